/** Joins segments into the fewest polylines, by Hierholzer's method for Euler circuits. */

import { List } from "../../core/lists.ts";
import type { Cells } from "../model/geom.ts";

/** Adds a segment from `hub` to each vertex of odd degree, so that every degree is even. */
function evenDegrees(ends: Uint32Array, hub: number): Uint32Array {
  const odd = new Uint8Array(hub);
  for (let end = 0; end < ends.length; end++) odd[ends[end]] ^= 1;
  if (!odd.includes(1)) return ends;
  const all = new List(Uint32Array, ends.length);
  all.append(ends);
  for (let vertex = 0; vertex < hub; vertex++) if (odd[vertex]) all.append([hub, vertex]);
  return all.toArray();
}

/** The ends at each vertex as a linked list, in which those that arrive come first. */
function linkEnds(ends: Uint32Array, vertexCount: number): { heads: Int32Array; next: Int32Array } {
  const heads = new Int32Array(vertexCount).fill(-1), next = new Int32Array(ends.length);
  for (let arrives = 0; arrives < 2; arrives++) {
    for (let end = arrives; end < ends.length; end += 2) {
      next[end] = heads[ends[end]];
      heads[ends[end]] = end;
    }
  }
  return { heads, next };
}

/**
 * The fewest polylines that use each segment once: one for each two vertices of odd degree, and a
 * closed one for each piece that has none. `segments` has two vertices each. A simple loop whose
 * segments all run one way keeps that direction.
 */
export function trails(segments: Uint32Array, vertexCount: number): Cells {
  const hub = vertexCount,
    ends = evenDegrees(segments, hub),
    { heads, next } = linkEnds(ends, hub + 1);
  const used = new Uint8Array(ends.length / 2), stack = new Uint32Array(used.length + 1);
  const offsets = new List(Uint32Array), indices = new List(Uint32Array, stack.length + 8);
  const finish = (): void => {
    if (indices.length > offsets.array[offsets.length - 1]) offsets.push(indices.length);
  };
  offsets.push(0);
  for (let start = hub; start >= 0; start--) {
    if (heads[start] < 0) continue;
    stack[0] = start;
    // The walk goes against the segments, since vertices leave the stack in reverse.
    for (let top = 0; top >= 0;) {
      const vertex = stack[top], end = heads[vertex];
      if (end >= 0) {
        heads[vertex] = next[end];
        if (!used[end >> 1]) stack[++top] = ends[end ^ 1];
        used[end >> 1] = 1;
        continue;
      }
      top--;
      if (vertex === hub) finish();
      else indices.reserve(1)[indices.length++] = vertex;
    }
    finish();
  }
  return { offsets: offsets.toArray(), indices: indices.toArray() };
}
