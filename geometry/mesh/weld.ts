import { flatten, type FlattenOptions } from "../model/flatten.ts";
import type { Geom, Mesh } from "../model/geom.ts";
import { weldMesh } from "./weld_mesh.ts";

/** Options of {@linkcode weld}. */
export interface WeldOptions extends Omit<FlattenOptions, "infinite" | "homogeneous"> {
  /** The greatest distance at which vertices merge, in the geometry's units; 0 by default. */
  readonly precision?: number;
  /**
   * What becomes of polygons whose corners merge. By default every face and corner stays. `"drop"`
   * removes each corner that repeats the one before it, and polygons left with under three vertices.
   */
  readonly collapsed?: "keep" | "drop";
}

/** What {@linkcode weld} gives. */
export interface Welded {
  /** The geometry as one mesh. Its vertices are in the order in which they first appeared. */
  readonly mesh: Mesh;
  /** For each vertex of the input (once flattened, if it is no mesh), its index in `mesh`. */
  readonly map: Uint32Array;
}

/**
 * Any geometry as one mesh in which vertices no farther apart than the precision are one. Merging is
 * transitive, so a chain of near vertices becomes a single one, which lies where its first did.
 *
 * - Distance is Euclidean, in all of a point's dimensions, after division by w. Points whose w differ
 *   in sign stay apart, as do those that are not finite. The mesh keeps w and higher coordinates.
 * - A merged vertex has the colour, normal, texture coordinates and field values of its first member
 *   that has any. Where normals or texture coordinates differ, the faces keep theirs on their corners;
 *   any other difference is lost, with a warning.
 * - Faces and polylines stay, in order. Polygons that collapse to a line or a point get a warning.
 *
 * @throws {OoglError} If the precision is negative or NaN, or as {@linkcode flatten} does.
 * @example Two squares that nearly share a side
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * const square = (x: number) => [x, 0, 0, x + 1, 0, 0, x + 1, 1, 0, x, 1, 0];
 * const positions = Float64Array.of(...square(0), ...square(1.001));
 * const { map } = weld({ kind: "quads", positions }, { precision: 0.01 });
 * deepStrictEqual([...map], [0, 1, 2, 3, 1, 4, 5, 2]);
 * ```
 */
export function weld(geom: Geom, options: WeldOptions = {}): Welded {
  return weldMesh(flatten(geom, { ...options, homogeneous: true, infinite: "keep" }), options);
}
