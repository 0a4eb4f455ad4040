import type { EdgeKind } from "./defects.ts";
import { flatten, type FlattenOptions } from "../model/flatten.ts";
import type { Geom, Polylines } from "../model/geom.ts";
import { meshBoundary } from "./mesh_boundary.ts";

/** Options of {@linkcode boundary}. */
export interface BoundaryOptions extends Omit<FlattenOptions, "infinite" | "homogeneous"> {
  /** Vertices no farther apart than this are one; 0 by default. */
  readonly precision?: number;
  /** Give each edge as a polyline of its own, as Geomview does. */
  readonly segments?: boolean;
  /** Which edges to find; `"open"` by default. For the other kinds, lines do not count. */
  readonly edges?: EdgeKind;
}

/**
 * The edges used exactly once after flattening and welding, as the fewest black polylines, with
 * loops closed. A line segment counts as one use.
 *
 * @throws {OoglError} For a bad option, or if expanding would pass a limit.
 * @example The rim of a square is one closed loop
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * const positions = Float64Array.of(0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0);
 * deepStrictEqual([...boundary({ kind: "quads", positions }).counts], [-4]);
 * ```
 */
export function boundary(geom: Geom, options: BoundaryOptions = {}): Polylines {
  return meshBoundary(flatten(geom, { ...options, infinite: "keep" }), options);
}
