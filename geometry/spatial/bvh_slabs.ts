/**
 * Two parallel planes around the triangles of each node. A box around a slanted patch is as thick as
 * it is wide, so that from afar hundreds of boxes seem nearer than the nearest point; slabs are thin.
 */

import { dotAt, normalizeAt, triangleNormalInto } from "../math/packed.ts";
import type { Bvh } from "./bvh.ts";

/** A BVH that is ready for `findNearest`. */
export interface SlabBvh extends Bvh {
  /**
   * For each node a unit normal (or zeros), and the least and greatest height of its triangles along
   * that, measured from the least corner of its box.
   */
  readonly slabs: Float64Array;
}

export const SLAB = 5, LOW = 3, HIGH = 4;

const normal = new Float64Array(3);

/** Adds the vector at `from[i]` to the normal at `slabs[at]`, turned to agree: faces may be wound anyhow. */
function addNormal(slabs: Float64Array, at: number, from: Float64Array, i: number): void {
  const sign = dotAt(slabs, at, from, i) < 0 ? -1 : 1;
  for (let k = 0; k < 3; k++) slabs[at + k] += sign * from[i + k];
}

function fitLeaf({ positions: p, triangles: t, nodes, boxes, slabs }: SlabBvh, node: number): void {
  const start = 3 * nodes[2 * node], end = start + 3 * nodes[2 * node + 1], at = SLAB * node;
  for (let corner = start; corner < end; corner += 3) {
    triangleNormalInto(normal, 0, p, t[corner], t[corner + 1], t[corner + 2]);
    addNormal(slabs, at, normal, 0);
  }
  if (normalizeAt(slabs, at) === Infinity) slabs.fill(0, at, at + 3);
  let low = Infinity, high = -Infinity;
  for (let corner = start; corner < end; corner++) {
    let height = 0;
    for (let k = 0; k < 3; k++) {
      height += slabs[at + k] * (p[3 * t[corner] + k] - boxes[6 * node + k]);
    }
    low = Math.min(low, height), high = Math.max(high, height);
  }
  slabs[at + LOW] = low, slabs[at + HIGH] = high;
}

/** The normal is a share of a child's, which its slab bounds, and a rest, which its box bounds. */
function fitParent({ nodes, boxes, slabs }: SlabBvh, node: number): void {
  const first = nodes[2 * node], at = SLAB * node;
  addNormal(slabs, at, slabs, SLAB * first), addNormal(slabs, at, slabs, SLAB * (first + 1));
  normalizeAt(slabs, at);
  slabs[at + LOW] = Infinity, slabs[at + HIGH] = -Infinity;
  for (let child = first; child < first + 2; child++) {
    const from = SLAB * child, share = dotAt(slabs, at, slabs, from);
    let low = share * slabs[from + (share < 0 ? HIGH : LOW)];
    let high = share * slabs[from + (share < 0 ? LOW : HIGH)];
    for (let k = 0, box = 6 * child; k < 3; k++, box++) {
      const shift = slabs[at + k] * (boxes[box] - boxes[6 * node + k]);
      const rest = (slabs[at + k] - share * slabs[from + k]) * (boxes[box + 3] - boxes[box]);
      low += shift + Math.min(rest, 0), high += shift + Math.max(rest, 0);
    }
    slabs[at + LOW] = Math.min(slabs[at + LOW], low);
    slabs[at + HIGH] = Math.max(slabs[at + HIGH], high);
  }
}

export function addSlabs<T extends Bvh>(bvh: T): T & SlabBvh {
  const count = bvh.nodes.length / 2, result = { ...bvh, slabs: new Float64Array(SLAB * count) };
  for (let node = count - 1; node >= 0; node--) {
    if (bvh.nodes[2 * node + 1] > 0) fitLeaf(result, node);
    else fitParent(result, node);
  }
  return result;
}
