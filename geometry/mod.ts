/**
 * The data model and its mathematics: pure, synchronous functions.
 *
 * @module
 */

export type {
  Appearance,
  EncodedImage,
  ImageLayer,
  Inheritable,
  Light,
  Lighting,
  Material,
  PhysicalLight,
  PhysicalMaterial,
  Sampler,
  Shading,
  Texture,
  TextureMap,
} from "./model/appearance.ts";
export type { Bounds } from "./model/bounds.ts";
export type { Camera, CameraWindow } from "./model/camera.ts";
export {
  describe,
  type DescribeOptions,
  type Description,
  type FieldSummary,
} from "./model/describe.ts";
export type { AttributeKey } from "./model/attributes.ts";
export { createMesh, type MeshParts, type Numbers } from "./model/create_mesh.ts";
export { type BufferOptions, type Buffers, toBuffers } from "./mesh/buffers.ts";
export { keepingScene } from "./model/keep_scene.ts";
export { flatten, type FlattenOptions, merge } from "./model/flatten.ts";
export type {
  Asset,
  Box,
  Cells,
  Comment,
  DiscreteGroup,
  Field,
  Floats,
  Geom,
  GeomBase,
  GeomList,
  Grid,
  GroupElement,
  Instance,
  Location,
  Mesh,
  NTransform,
  Patch,
  Patches,
  Polylines,
  Quads,
  Shape,
  Skeleton,
  Space,
  Sphere,
  SphereMapping,
  Transform,
  TransformList,
  Unbound,
  Vertices,
} from "./model/geom.ts";
export type {
  Animation,
  Channel,
  Deformation,
  Keyframes,
  MaterialChannel,
  MorphTarget,
  NodeTransform,
  Rig,
  SceneNode,
  Skin,
} from "./model/rig.ts";
export type { NumberArray } from "../core/lists.ts";
export type { ExpandedSize } from "./model/expansion.ts";
export type { ContentOptions } from "./spaces/group_content.ts";
export type { GroupOptions } from "./spaces/group_elements.ts";
export type { MeshSize } from "./model/mesh_size.ts";
export type { DiceOptions } from "./shapes/tessellate.ts";
export type { Matrix, Vec3 } from "./math/matrix.ts";
export type { Topology } from "./mesh/topology.ts";
export { triangulate, type TriangulateOptions } from "./mesh/triangulate.ts";
export { type Leaf, type Path, type Walk, walk, type WalkOptions } from "./model/walk.ts";
export {
  type Axis,
  compose,
  inverse,
  rotation,
  scaling,
  type SpaceOptions,
  translation,
} from "./transform/motions.ts";
export { transform, type TransformOptions } from "./transform/transform.ts";
export {
  normalize,
  type NormalizeMode,
  normalizer,
  type NormalizerOptions,
} from "./transform/normalize.ts";
export { bounds, type BoundsOptions } from "./model/extent.ts";
export { clip, type ClipOptions, clipRange, type RibbonOptions, ribbons } from "./mesh/clip.ts";
export { mergeFaces, type MergeFacesOptions } from "./mesh/merge_faces.ts";
export { faceNormals, type SmoothOptions, vertexNormals } from "./mesh/normals.ts";
export { type NormalsOptions, withNormals } from "./mesh/with_normals.ts";
export { area, centroid, type MeasureOptions, volume } from "./mesh/measures.ts";
export { sample, type SampleOptions } from "./mesh/sample.ts";
export { boundary, type BoundaryOptions } from "./mesh/boundary.ts";
export type { Defect, EdgeKind } from "./mesh/defects.ts";
export { type EdgeTable, edgeTable, type EdgeTableOptions } from "./mesh/edges.ts";
export { orient, type OrientOptions } from "./mesh/orient.ts";
export { weld, type Welded, type WeldOptions } from "./mesh/weld.ts";
export {
  curvatureOf,
  distance,
  innerProduct,
  isIsometry,
  type IsometryOptions,
  orthonormalize,
  type Point,
  pointBetween,
  reflection,
  rotationAbout,
  translationBetween,
  unitPoint,
  type Vec4,
} from "./spaces/space.ts";
export { convertPoint, type ConvertPointOptions, type Coordinates } from "./spaces/models.ts";
export { dirichletDomain, type DirichletOptions } from "./spaces/dirichlet.ts";
export { project, type ProjectOptions } from "./spaces/project.ts";
export type { ArcOptions } from "./spaces/conformal.ts";
export type { RefineOptions } from "./spaces/refine.ts";
export { tube, type TubeOptions } from "./shapes/tube.ts";
export { wireframe, type WireframeOptions } from "./mesh/wireframe.ts";
export { type DimensionOptions, planeRotation, transformN } from "./spaces/dimensions.ts";
export { projectN, type ProjectNOptions } from "./spaces/project_n.ts";
export { CELL } from "./volume/cell_types.ts";
export { asVolume } from "./volume/layout.ts";
export { outerSurface } from "./volume/outer_surface.ts";
export { positionsOf } from "./volume/layout_parts.ts";
export type {
  Layout,
  Note,
  RectilinearLayout,
  StructuredLayout,
  UniformLayout,
  UnstructuredLayout,
  Volume,
} from "./volume/volume.ts";
export { delaunay, type DelaunayOptions } from "./delaunay/delaunay.ts";
export {
  probe,
  type ProbeBatch,
  type ProbeMethod,
  type ProbeOptions,
  Prober,
  type ProbeResult,
} from "./probe/probe.ts";
export { resample, type ResampleGrid } from "./probe/resample.ts";
export { type NearestPoint, NearestSearch } from "./spatial/nearest.ts";
