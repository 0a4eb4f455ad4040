/**
 * Bytes to values and back, with no access to files. Unlike the main module, this loads every format
 * at once, and so has synchronous forms too.
 *
 * @module
 */

export type { FormatHints } from "./detect/detect.ts";
export type { ByteSource } from "./stream/feed.ts";
export type { SerializeOptions } from "./format.ts";
export { canRead, type FormatInfo, listFormats } from "./detect/detect.ts";
export {
  appearanceText as serializeAppearance,
  cameraText as serializeCamera,
  ntransformText as serializeNTransform,
  transformText as serializeTransform,
  windowText as serializeWindow,
} from "./oogl/write/values.ts";
export * from "./image/mod.ts";
export type { NdArray } from "../core/lists.ts";
export { decodeNpy, encodeNpy, encodeNpz } from "./numpy/npy.ts";
export type { ParseOptions, Resolution, ResolvedFile } from "./stream/parsing.ts";
export { read, readObjects, type ReadOptions, readSeries, type Series } from "./read.ts";
export { ParseStream, SerializeStream } from "./streams.ts";
export * from "./sync.ts";
export * from "./values.ts";
export { type Objects, write, writeObjects, type WriteOptions } from "./write.ts";
