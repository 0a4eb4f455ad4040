import { edgeTable } from "../mesh/edges.ts";
import { trails } from "../mesh/boundary.ts";
import { gather, sequence, uniformCells } from "../model/cells.ts";
import type { Cells } from "../model/geom.ts";
import { weldMap } from "../spatial/nearby.ts";

/**
 * `segments`, of two vertices each, without those that have no length or run back along another:
 * what is left is the boundary of whatever they bound together.
 */
export function cancelOpposites(segments: Uint32Array, vertexCount: number): Uint32Array {
  const surface = {
    positions: new Float32Array(3 * vertexCount),
    faces: uniformCells(segments, 2),
  };
  const { low, high, forward, backward } = edgeTable(surface, { segments: true });
  const left = new Uint32Array(segments.length);
  let end = 0;
  for (let edge = 0; edge < low.length; edge++) {
    for (let k = backward[edge]; k < forward[edge]; k++) {
      left[end++] = low[edge], left[end++] = high[edge];
    }
    for (let k = forward[edge]; k < backward[edge]; k++) {
      left[end++] = high[edge], left[end++] = low[edge];
    }
  }
  return left.subarray(0, end);
}

/** The share of their size by which rounding parts lines that should meet, as in STL files from CAD. */
const CRACK = 1e-6;

/**
 * The fewest polylines that `segments` make, also across cracks. Their vertex i is the point
 * `places[i]` of `points`.
 */
export function joinSegments(
  segments: Uint32Array,
  points: Float64Array,
  places: Uint32Array,
): Cells {
  const lines = trails(segments, places.length), { offsets, indices } = lines, loose: number[] = [];
  for (let line = 0; line + 1 < offsets.length; line++) {
    const first = indices[offsets[line]], last = indices[offsets[line + 1] - 1];
    if (first !== last) loose.push(first, last);
  }
  if (loose.length === 0) return lines;
  const p = gather(points, 3, places);
  const size = p.reduce((most, x, i) => Math.max(most, Math.abs(x - p[i % 3])), 0);
  const { map, firsts } = weldMap(gather(p, 3, loose), CRACK * size),
    numbers = sequence(places.length);
  if (firsts.length === loose.length) return lines;
  loose.forEach((vertex, i) => numbers[vertex] = loose[firsts[map[i]]]);
  return trails(cancelOpposites(gather(numbers, 1, segments), places.length), places.length);
}
