/**
 * Solids: checking, repairing, combining, cutting and comparing surfaces. Each function takes any
 * geometry as it comes, triangle soups included.
 *
 * @module
 */

export type { ProgressOptions } from "../../core/progress.ts";
export type { SolidOptions } from "./surface.ts";

export { check, type CheckOptions, type Fault, type SolidCheck } from "./check/check.ts";
export { cut, type CutOptions } from "./cut/cut.ts";
export type { Plane } from "./cut/plane.ts";
export { slice, type SliceOptions } from "./cut/slice.ts";
export { distanceBetween, type OneWayDistance, type SurfaceDistance } from "./distance/between.ts";
export {
  type DistanceBatch,
  distanceField,
  type DistanceOptions,
  DistanceProber,
} from "./distance/points.ts";
export { repair, type RepairOptions } from "./repair/repair.ts";
export { type BooleanOptions, intersect, subtract, union } from "./boolean/boolean.ts";
export { fit, hull, layFlat } from "./parts/hull.ts";
export { split, type SplitOptions } from "./parts/split.ts";
export { simplify, type SimplifyOptions } from "./simplify/simplify.ts";
export type { RoundingOptions } from "./smooth/creases.ts";
export { smooth, type SmoothingOptions } from "./smooth/smooth.ts";
export { subdivide, type SubdivideOptions } from "./smooth/subdivide.ts";
