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

// Values come from their own modules, since by URL a folder's mod.ts would fetch the whole folder.
export { OoglError, type Place, type SourceLocation } from "./core/error.ts";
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
export { type BufferOptions, type Buffers, toBuffers } from "./geometry/mesh/buffers.ts";
export { createMesh, type MeshParts } from "./geometry/model/create_mesh.ts";

// Measuring and probing
export { area, centroid, type MeasureOptions, volume } from "./geometry/mesh/measures.ts";
export { bounds, type BoundsOptions } from "./geometry/model/extent.ts";
export { describe, type DescribeOptions, type Description } from "./geometry/model/describe.ts";
export { type EdgeTable, edgeTable, type EdgeTableOptions } from "./geometry/mesh/edges.ts";
export { type Leaf, walk, type WalkOptions } from "./geometry/model/walk.ts";
export { type NearestPoint, NearestSearch } from "./geometry/spatial/nearest.ts";
export { probe, type ProbeOptions, Prober, type ProbeResult } from "./geometry/probe/probe.ts";
export { resample, type ResampleGrid } from "./geometry/probe/resample.ts";

// Moving and reshaping
export { boundary, type BoundaryOptions } from "./geometry/mesh/boundary.ts";
export { clip, type ClipOptions } from "./geometry/mesh/clip.ts";
export { compose, inverse, rotation, scaling, translation } from "./geometry/transform/motions.ts";
export { delaunay, type DelaunayOptions } from "./geometry/delaunay/delaunay.ts";
export { flatten, type FlattenOptions, merge } from "./geometry/model/flatten.ts";
export { normalize } from "./geometry/transform/normalize.ts";
export { type NormalsOptions, withNormals } from "./geometry/mesh/with_normals.ts";
export { orient, type OrientOptions } from "./geometry/mesh/orient.ts";
export { outerSurface } from "./geometry/volume/outer_surface.ts";
export { project, type ProjectOptions } from "./geometry/spaces/project.ts";
export { sample, type SampleOptions } from "./geometry/mesh/sample.ts";
export { transform, type TransformOptions } from "./geometry/transform/transform.ts";
export { triangulate, type TriangulateOptions } from "./geometry/mesh/triangulate.ts";
export { tube, type TubeOptions } from "./geometry/shapes/tube.ts";
export { weld, type Welded, type WeldOptions } from "./geometry/mesh/weld.ts";
export { wireframe, type WireframeOptions } from "./geometry/mesh/wireframe.ts";

// Pictures
export { compareImages } from "./image/compare.ts";
export { convertImage, type ConvertImageOptions, normalizedPixel } from "./image/pixels.ts";
export { createImage, type Image, type ImageParts } from "./image/image.ts";
export { resizeImage } from "./image/resize.ts";
export { terminalText } from "./image/terminal.ts";
export { contactSheet, type ContactSheetOptions, type Tile } from "./render/post/contact_sheet.ts";
export type { Picture } from "./render/post/compositor.ts";
export {
  render,
  Renderer,
  steadyOptions,
  turntable,
  type TurntableOptions,
} from "./render/render.ts";
export type { RenderOptions } from "./render/setup/options.ts";
