/** The triangles in a BVH whose boxes reach a region, or each other. */

import { type Bvh, enclose } from "./bvh.ts";

/** Whether the boxes at `a[i]` and `b[j]` share a point. Each has its least x, y, z, then its greatest. */
export function boxesMeet(a: Float64Array, i: number, b: Float64Array, j: number): boolean {
  // Six branches would be mispredicted more often than one.
  return (+(a[i] <= b[j + 3]) & +(b[j] <= a[i + 3]) & +(a[i + 1] <= b[j + 4]) &
    +(b[j + 1] <= a[i + 4]) & +(a[i + 2] <= b[j + 5]) & +(b[j + 2] <= a[i + 5])) === 1;
}

/** The box of one triangle. */
const one = new Float64Array(6);

/**
 * Visits each triangle whose box is one that `reaches` accepts, given as an array and an offset. It
 * must accept every box that holds an accepted one, as `boxesMeet` with a fixed box does.
 */
export function visitRegion(
  bvh: Bvh,
  reaches: (boxes: Float64Array, at: number) => boolean,
  visit: (triangle: number) => void,
  node: number = 0,
): void {
  if (!bvh.nodes.length || !reaches(bvh.boxes, 6 * node)) return;
  const first = bvh.nodes[2 * node], count = bvh.nodes[2 * node + 1];
  if (count === 0) {
    visitRegion(bvh, reaches, visit, first), visitRegion(bvh, reaches, visit, first + 1);
  }
  for (let slot = first; slot < first + count; slot++) {
    enclose(bvh, slot, slot + 1, one, 0);
    if (reaches(one, 0)) visit(bvh.order[slot]);
  }
}

function girth({ boxes }: Bvh, node: number): number {
  const at = 6 * node;
  return boxes[at + 3] - boxes[at] + boxes[at + 4] - boxes[at + 1] + boxes[at + 5] - boxes[at + 2];
}

/** The box of each slot. A triangle is in many pairs, and its vertices lie all over the memory. */
function encloseSlots(bvh: Bvh): Float64Array {
  const boxes = new Float64Array(6 * bvh.order.length);
  for (let slot = 0; slot < bvh.order.length; slot++) enclose(bvh, slot, slot + 1, boxes, 6 * slot);
  return boxes;
}

/** For each node, the group that all its triangles are in, or −1. */
function groupNodes({ nodes, order }: Bvh, groups: Int32Array): Int32Array {
  const common = new Int32Array(nodes.length / 2);
  for (let node = common.length - 1; node >= 0; node--) {
    const first = nodes[2 * node], count = nodes[2 * node + 1];
    let group = count > 0 ? groups[order[first]] : common[first];
    if (count === 0 && common[first + 1] !== group) group = -1;
    for (let slot = first; slot < first + count; slot++) {
      if (groups[order[slot]] !== group) group = -1;
    }
    common[node] = group;
  }
  return common;
}

/**
 * Visits each pair of a triangle of `a` and one of `b` whose boxes share a point. If they are one
 * tree, each pair of distinct triangles comes once, and `groups` may give each triangle a number, or
 * −1 for none: pairs within a group are of no interest, and are passed over by whole nodes.
 * It stops once `isTooLong` accepts the count of pairs of nodes so far, and tells whether it was whole.
 */
export function visitPairs(
  a: Bvh,
  b: Bvh,
  visit: (ofA: number, ofB: number) => void,
  groups?: Int32Array,
  isTooLong?: (steps: number) => boolean,
): boolean {
  if (!a.nodes.length || !b.nodes.length) return true;
  let steps = 0, stopped = false;
  const boxesA = encloseSlots(a), boxesB = a === b ? boxesA : encloseSlots(b);
  const common = groups && groupNodes(a, groups);
  const visitLeaves = (i: number, j: number): void => {
    const firstB = b.nodes[2 * j], endB = firstB + b.nodes[2 * j + 1], isSame = a === b && i === j;
    for (let s = a.nodes[2 * i], endA = s + a.nodes[2 * i + 1]; s < endA; s++) {
      if (!boxesMeet(boxesA, 6 * s, b.boxes, 6 * j)) continue;
      for (let t = isSame ? s + 1 : firstB; t < endB; t++) {
        if (boxesMeet(boxesA, 6 * s, boxesB, 6 * t)) visit(a.order[s], b.order[t]);
      }
    }
  };
  const descend = (i: number, j: number): void => {
    if (!boxesMeet(a.boxes, 6 * i, b.boxes, 6 * j)) return;
    if (common && common[i] >= 0 && common[i] === common[j]) return;
    if (isTooLong && (stopped ||= isTooLong(++steps))) return;
    const firstA = a.nodes[2 * i], isLeafA = a.nodes[2 * i + 1] > 0;
    const firstB = b.nodes[2 * j], isLeafB = b.nodes[2 * j + 1] > 0;
    if (isLeafA && isLeafB) visitLeaves(i, j);
    else if (a === b && i === j) {
      descend(firstA, firstA), descend(firstA, firstA + 1), descend(firstA + 1, firstA + 1);
    } else if (isLeafB || !isLeafA && girth(a, i) > girth(b, j)) {
      descend(firstA, j), descend(firstA + 1, j);
    } else descend(i, firstB), descend(i, firstB + 1);
  };
  descend(0, 0);
  return !stopped;
}
