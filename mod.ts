/**
 * Converts, measures, probes and draws 3-D geometry, with no display and no GPU. This is what most
 * programs need; the module of each folder has the rest.
 *
 * @example
 * ```ts
 * import { strictEqual } from "node:assert";
 * import { describe, read, write } from "./mod.ts";
 *
 * const square = await read("QUAD 0 0 0  1 0 0  1 1 0  0 1 0");
 * strictEqual(describe(square).area, 1);
 * strictEqual((await write(square, { format: "stl" })).length, 184);
 * ```
 *
 * @module
 */

export { OoglError, type Place } from "./core/error.ts";
export type { LimitOptions, Limits } from "./core/limits.ts";
export type { Warning, WarningOptions } from "./core/warnings.ts";

// Files and URLs
export { load, loadSeries, save } from "./io.ts";
export { loadImage, saveAnimation, saveImage } from "./io/images.ts";
export { loadModel, type LoadModelOptions, reloadModel } from "./io/scenes.ts";
export type { LoadOptions } from "./io/sources.ts";

// Bytes and streams
export type { ByteSource } from "./formats/stream/feed.ts";
export {
  type AnimationOptions,
  readImage,
  type ReadImageOptions,
  writeAnimation,
  writeImage,
  type WriteImageOptions,
} from "./formats/image/read_write.ts";
export { type ImageFormatInfo, listImageFormats } from "./formats/image/detect.ts";
export { canRead, type FormatInfo, listFormats } from "./formats/detect/detect.ts";
export type { Resolution, ResolvedFile } from "./formats/stream/parsing.ts";
export { read, readObjects, type ReadOptions, readSeries, type Series } from "./formats/read.ts";
export { ParseStream, SerializeStream } from "./formats/streams.ts";
export { readCamera, readTransform } from "./formats/values.ts";
export { type Objects, write, writeObjects, type WriteOptions } from "./formats/write.ts";

// Data
export type {
  Appearance,
  Bounds,
  Box,
  Camera,
  Cells,
  Comment,
  DiscreteGroup,
  Field,
  Geom,
  GeomList,
  Grid,
  Instance,
  Material,
  Matrix,
  Mesh,
  Patches,
  Polylines,
  Quads,
  Shape,
  Skeleton,
  Space,
  Sphere,
  TransformList,
  Unbound,
  Vec3,
  Volume,
} from "./geometry/mod.ts";

// From and to a program's own arrays
export {
  type BufferOptions,
  type Buffers,
  createMesh,
  type MeshParts,
  toBuffers,
} from "./geometry/mod.ts";

// Measuring and probing
export {
  area,
  bounds,
  type BoundsOptions,
  centroid,
  describe,
  type DescribeOptions,
  type Description,
  type EdgeTable,
  edgeTable,
  type EdgeTableOptions,
  type Leaf,
  type MeasureOptions,
  type NearestPoint,
  NearestSearch,
  probe,
  type ProbeOptions,
  Prober,
  type ProbeResult,
  resample,
  type ResampleGrid,
  volume,
  walk,
  type WalkOptions,
} from "./geometry/mod.ts";

// Moving and reshaping
export {
  boundary,
  type BoundaryOptions,
  clip,
  type ClipOptions,
  compose,
  delaunay,
  type DelaunayOptions,
  flatten,
  type FlattenOptions,
  inverse,
  merge,
  normalize,
  type NormalsOptions,
  orient,
  type OrientOptions,
  outerSurface,
  project,
  type ProjectOptions,
  rotation,
  sample,
  type SampleOptions,
  scaling,
  transform,
  type TransformOptions,
  translation,
  triangulate,
  type TriangulateOptions,
  tube,
  type TubeOptions,
  weld,
  type Welded,
  type WeldOptions,
  wireframe,
  type WireframeOptions,
  withNormals,
} from "./geometry/mod.ts";

// Pictures
export {
  compareImages,
  convertImage,
  type ConvertImageOptions,
  createImage,
  type Image,
  type ImageParts,
  normalizedPixel,
  resizeImage,
  terminalText,
} from "./image/mod.ts";
export {
  contactSheet,
  type ContactSheetOptions,
  type Picture,
  render,
  Renderer,
  type RenderOptions,
  steadyOptions,
  type Tile,
  turntable,
  type TurntableOptions,
} from "./render/mod.ts";
