/**
 * The triangles round a vertex are its star. A star is plain if, seen along some axis, they all face
 * one way and go round exactly once. Then no two of them can meet, and nearly all pairs of triangles
 * whose boxes meet are in such a star.
 */

import { areaAlong } from "../../math/predicates.ts";
import type { EdgeTable } from "../../mesh/edges.ts";

/** For each vertex, bit 2 k if all its triangles face along axis k, and bit 2 k + 1 if against it. */
function findFacings(p: Float64Array, t: Uint32Array): Uint8Array {
  const facings = new Uint8Array(p.length / 3).fill(63);
  for (let at = 0; at < t.length; at += 3) {
    const a = t[at], b = t[at + 1], c = t[at + 2];
    let bits = 0;
    for (let axis = 0; axis < 3; axis++) {
      const area = areaAlong(p, axis, a, b, c);
      bits |= (+(area > 0) | +(area < 0) << 1) << 2 * axis;
    }
    facings[a] &= bits, facings[b] &= bits, facings[c] &= bits;
  }
  return facings;
}

/**
 * For each vertex, the number of triangles in its star if that is plain, and else 0. `t` are the
 * triangles of the faces of `table`, but for some whose vertices are marked in `torn`.
 */
export function findPlainStars(
  p: Float64Array,
  t: Uint32Array,
  table: EdgeTable,
  torn: Uint8Array,
): Uint32Array {
  const facings = findFacings(p, t), { low, high, forward, backward } = table;
  for (let edge = 0; edge < low.length; edge++) {
    if (forward[edge] !== backward[edge]) facings[low[edge]] = facings[high[edge]] = 0;
  }
  // The far sides of a closed star form loops. Each time that they go round, they rise past the vertex once.
  const sizes = new Uint32Array(facings.length), rises = new Uint32Array(facings.length);
  for (let at = 0; at < t.length; at += 3) {
    for (let k = 0, a = t[at + 1], b = t[at + 2]; k < 3; a = b, b = t[at + k++]) {
      const vertex = t[at + k],
        bits = facings[vertex],
        up = bits & 3 ? 1 : 0,
        level = p[3 * vertex + up];
      rises[vertex] += +(p[3 * a + up] <= level) & +(p[3 * b + up] > level);
      sizes[vertex]++;
    }
  }
  for (let vertex = 0; vertex < sizes.length; vertex++) {
    if (!facings[vertex] || torn[vertex] || rises[vertex] !== 1) sizes[vertex] = 0;
  }
  return sizes;
}

/** The vertex of the triangle at `t[i]` that has the largest plain star, or −1. */
export function findHub(stars: Uint32Array, t: Uint32Array, i: number): number {
  let hub = t[i];
  for (let at = i + 1; at < i + 3; at++) if (stars[t[at]] > stars[hub]) hub = t[at];
  return stars[hub] > 0 ? hub : -1;
}

/** Whether the triangles at `t[i]` and `t[j]` are in one plain star. */
export function shareStar(stars: Uint32Array, t: Uint32Array, i: number, j: number): boolean {
  const a = t[j], b = t[j + 1], c = t[j + 2];
  for (let at = i; at < i + 3; at++) {
    const vertex = t[at];
    if ((vertex === a || vertex === b || vertex === c) && stars[vertex] > 0) return true;
  }
  return false;
}
