/**
 * Where triangles pass each of many levels. One pass counts the segments of each level and another
 * puts them in their places, so the mesh is read in order, and the cost is its size plus theirs.
 */

import { checkLimit, type LimitOptions } from "../../core/limits.ts";
import type { Floats } from "../model/geom.ts";

/** Values on the vertices of triangles, and the rising levels at which to cross them. */
export interface Relief {
  readonly positions: Floats;
  /** Three vertices each. */
  readonly triangles: Uint32Array;
  /** One for each vertex, and all finite. */
  readonly values: Float64Array;
  readonly levels: Float64Array;
  /** Above 0. A vertex whose value is this near to a level lies on it. */
  readonly tolerance: number;
}

/** Separate segments, level by level. Higher values lie to their left. */
export interface Crossings {
  /** The first segment of each level; then the number of all. */
  readonly starts: Uint32Array;
  /** Two ends for each segment. Those on copies of an edge are equal to the last bit. */
  readonly points: Float64Array;
  /** For each level, 1 if a segment ends at a vertex. */
  readonly meetsVertex: Uint8Array;
  /** If asked for, of each end: the low and high places in `triangles` that it lies between, and how far up. */
  readonly edges?: { readonly corners: Uint32Array; readonly shares: Float64Array };
}

/** What a value must exceed to be above each level. One on the level is above, unless it is the least. */
function chooseThresholds({ values, levels, tolerance }: Relief): Float64Array {
  let least = Infinity;
  for (let i = 0; i < values.length; i++) if (values[i] < least) least = values[i];
  return levels.map((level) =>
    level + tolerance < least ? level : Math.max(level - tolerance, least + tolerance)
  );
}

/** For each value, how many of the rising `thresholds` it exceeds. */
function rank(values: Float64Array, thresholds: Float64Array): Int32Array {
  const ranks = new Int32Array(values.length), last = thresholds.length - 1;
  const first = thresholds[0], density = last / (thresholds[last] - first) || 0;
  for (let i = 0; i < values.length; i++) {
    // The guess is right if the levels are evenly spaced.
    const value = values[i], guess = Math.min(Math.max((value - first) * density, 0), last) | 0;
    let low = guess, high = Math.min(guess + 1, last);
    if (value <= thresholds[low]) high = low, low = -1;
    else if (value > thresholds[high]) low = high, high = last + 1;
    while (high - low > 1) {
      const middle = low + high >> 1;
      if (value > thresholds[middle]) low = middle;
      else high = middle;
    }
    ranks[i] = high;
  }
  return ranks;
}

/** For each level, how many more triangles span it than the one before. */
function countChanges(triangles: Uint32Array, ranks: Int32Array, count: number): Int32Array {
  const changes = new Int32Array(count + 1);
  for (let at = 0; at < triangles.length; at += 3) {
    const a = ranks[triangles[at]], b = ranks[triangles[at + 1]], c = ranks[triangles[at + 2]];
    if (a !== b || b !== c) changes[Math.min(a, b, c)]++, changes[Math.max(a, b, c)]--;
  }
  return changes;
}

/** For each set of corners above a level, as bits: the low and high ends of the side that falls, and of the one that rises. */
const SIDES = /* @__PURE__ */ listSides();

function listSides(): Uint8Array {
  const sides = new Uint8Array(4 * 8);
  for (let above = 0; above < 8; above++) {
    for (let from = 2, to = 0; to < 3; from = to++) {
      const rise = (above >> to & 1) - (above >> from & 1);
      if (rise < 0) sides.set([to, from], 4 * above);
      if (rise > 0) sides.set([from, to], 4 * above + 2);
    }
  }
  return sides;
}

function fill(relief: Relief, ranks: Int32Array, crossings: Crossings): void {
  const { positions: p, triangles, values, levels, tolerance } = relief;
  const { starts, points, meetsVertex, edges } = crossings, cursors = starts.slice();
  // Always measured from the low end, so that copies of an edge are cut alike.
  const place = (end: number, low: number, high: number, k: number): void => {
    let a = triangles[low], b = triangles[high];
    const below = levels[k] - values[a], above = values[b] - levels[k];
    let t = below / (below + above);
    if (below <= tolerance) b = a, t = 0, meetsVertex[k] = 1;
    else if (above <= tolerance) a = b, t = 1, meetsVertex[k] = 1;
    points[3 * end] = p[3 * a] + t * (p[3 * b] - p[3 * a]);
    points[3 * end + 1] = p[3 * a + 1] + t * (p[3 * b + 1] - p[3 * a + 1]);
    points[3 * end + 2] = p[3 * a + 2] + t * (p[3 * b + 2] - p[3 * a + 2]);
    if (!edges) return;
    edges.corners[2 * end] = low, edges.corners[2 * end + 1] = high, edges.shares[end] = t;
  };
  for (let at = 0; at < triangles.length; at += 3) {
    const a = ranks[triangles[at]], b = ranks[triangles[at + 1]], c = ranks[triangles[at + 2]];
    if (a === b && b === c) continue;
    for (let k = Math.min(a, b, c), stop = Math.max(a, b, c); k < stop; k++) {
      // A segment starts on the side that falls, and ends on the one that rises.
      const sides = 4 * (+(a > k) | +(b > k) << 1 | +(c > k) << 2), end = 2 * cursors[k]++;
      place(end, at + SIDES[sides], at + SIDES[sides + 1], k);
      place(end + 1, at + SIDES[sides + 2], at + SIDES[sides + 3], k);
    }
  }
}

/** @throws {OoglError} If the segments would pass the limit on elements. */
export function findCrossings(
  relief: Relief,
  options: LimitOptions & { readonly edges: boolean },
): Crossings {
  const count = relief.levels.length, ranks = rank(relief.values, chooseThresholds(relief));
  const changes = countChanges(relief.triangles, ranks, count), starts = new Uint32Array(count + 1);
  let total = 0;
  for (let k = 0, spanning = 0; k < count; k++) starts[k + 1] = total += spanning += changes[k];
  checkLimit(options, "elements", total, "segments of sections");
  const crossings = {
    starts,
    points: new Float64Array(6 * total),
    meetsVertex: new Uint8Array(count),
    edges: options.edges
      ? { corners: new Uint32Array(4 * total), shares: new Float64Array(2 * total) }
      : undefined,
  };
  fill(relief, ranks, crossings);
  return crossings;
}
