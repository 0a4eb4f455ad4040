/** Calls meshoptimizer (Kapoulkine), which collapses edges by Garland and Heckbert's quadrics. */

import { spanOf } from "../../../core/arrays.ts";
import { OoglError } from "../../../core/error.ts";
import { loadSimplifier, type Simplifier } from "../../../core/wasm_packages.ts";
import type { Floats } from "../../model/geom.ts";
import { samePosition } from "../../spatial/same_position.ts";

/**
 * Triangles over wedges. A wedge is a vertex with one set of values, so a seam has two at each of its
 * positions. Simplifying only ever picks among the wedges, and moves none.
 */
export interface WedgeMesh {
  /** x, y, z for each wedge. */
  readonly positions: Floats;
  readonly triangles: Uint32Array;
  /** For each wedge, the first one at its position. Absent if all positions differ. */
  readonly vertexOf?: Uint32Array;
  /** Equally many numbers for each wedge, whose run over the faces is to be kept. 1 is a large change. */
  readonly values?: Float32Array;
}

/** Collapses edges until `count` triangles are left, or the error, as a rough distance, would pass `tolerance`. */
export type Collapse = (
  triangles: Uint32Array,
  count: number,
  tolerance: number,
  locked?: Uint8Array,
) => Uint32Array;

/** The library takes points that are equal for one vertex, and would tear the surface where rounding made them so. */
function keepApart(points: Float32Array, positions: Floats): void {
  const rounded = samePosition(points);
  if (3 * rounded.firsts.length === points.length) return;
  const { map, firsts } = samePosition(positions), counts = new Uint32Array(rounded.firsts.length);
  const ranks = firsts.map((wedge) => counts[rounded.map[wedge]]++);
  for (let wedge = 0; wedge < map.length; wedge++) {
    points[3 * wedge] += ranks[map[wedge]] * 2 ** -22;
  }
}

/** A float32 copy in the unit cube, where it has all its digits for the shape; and that cube's side. */
function inUnitCube(positions: Floats): { points: Float32Array; size: number } {
  const { lows, extent } = spanOf(positions, 3), size = extent || Number.MIN_VALUE;
  const points = new Float32Array(positions.length);
  for (let k = 0; k < 3; k++) {
    const low = lows[k];
    for (let at = k; at < positions.length; at += 3) points[at] = (positions[at] - low) / size;
  }
  keepApart(points, positions);
  return { points, size };
}

/**
 * V8 compiles WebAssembly well only once it has seen it run, and a call that has begun keeps the slow
 * code, which takes over twice as long. So a small job, well ahead of a large one, pays.
 */
export async function warmUp(): Promise<void> {
  const library = await loadSimplifier(),
    side = 48,
    points: number[] = [],
    triangles: number[] = [];
  for (let i = 0; i < side * side; i++) {
    points.push(i % side, Math.floor(i / side), Math.sin(i));
    if (i > side && i % side) triangles.push(i, i - 1, i - side, i - side, i - 1, i - side - 1);
  }
  library.simplify(Uint32Array.from(triangles), Float32Array.from(points), 3, 0, 1);
}

/** The way to collapse edges of `mesh`, and the longest side of its box. */
export function bindCollapse(
  library: Simplifier,
  { positions, values = new Float32Array(0) }: WedgeMesh,
): { collapse: Collapse; size: number } {
  const { points, size } = inUnitCube(positions), width = 3 * values.length / positions.length;
  const weights = new Array<number>(width).fill(1);
  const collapse: Collapse = (triangles, count, tolerance, locked) => {
    if (3 * count >= triangles.length) return triangles;
    // Without PreserveFolds the boundary of a two-sided sheet counts for nothing. Sparse would rescale a tolerance.
    const isSparse = tolerance === Infinity && triangles.length < points.length / 3;
    try {
      // deno-fmt-ignore
      return library.simplifyWithAttributes(
        triangles, points, 3, values, width, weights, locked ?? null, 3 * count, tolerance / size,
        isSparse ? ["PreserveFolds", "Sparse"] : ["PreserveFolds"],
      )[0];
    } catch (cause) {
      const reason = `simplifying ${
        triangles.length / 3
      } triangles failed, most likely for want of memory`;
      throw new OoglError(`${reason}: WebAssembly has 4 GiB`, {}, { cause });
    }
  };
  return { collapse, size };
}

/** As {@linkcode bindCollapse}, once the library is loaded. */
export async function prepareCollapse(mesh: WedgeMesh): Promise<ReturnType<typeof bindCollapse>> {
  return bindCollapse(await loadSimplifier(), mesh);
}
