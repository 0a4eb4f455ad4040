/**
 * Images from and to bytes, with no access to files.
 *
 * @module
 */

export type { DecodeOptions, EncodeOptions, ImageCodec } from "./codec.ts";
export { type CodecOptions, type ImageFormatInfo, listImageFormats } from "./detect.ts";
export {
  type AnimationOptions,
  readImage,
  type ReadImageOptions,
  writeAnimation,
  writeImage,
  type WriteImageOptions,
} from "./read_write.ts";
