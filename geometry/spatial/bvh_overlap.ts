/** The triangles in a BVH whose boxes reach a region, or each other. Nothing here allocates. */

import { type Bvh, enclose, LEAF_SIZE } from "./bvh.ts";

/** Whether the boxes at `a[i]` and `b[j]` share a point. Each has its least x, y, z, then its greatest. */
export function boxesMeet(a: Float64Array, i: number, b: Float64Array, j: number): boolean {
  return a[i] <= b[j + 3] && b[j] <= a[i + 3] && a[i + 1] <= b[j + 4] && b[j + 1] <= a[i + 4] &&
    a[i + 2] <= b[j + 5] && b[j + 2] <= a[i + 5];
}

/** The box of one triangle, and those of the triangles of a leaf. */
const one = new Float64Array(6), others = new Float64Array(6 * LEAF_SIZE);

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

/**
 * Visits each pair of a triangle of `a` and one of `b` whose boxes share a point. If they are one
 * tree, each pair of distinct triangles comes once. `visit` must start no other overlap query.
 */
export function visitPairs(
  a: Bvh,
  b: Bvh,
  visit: (ofA: number, ofB: number) => void,
  i: number = 0,
  j: number = 0,
): void {
  if (!a.nodes.length || !b.nodes.length || !boxesMeet(a.boxes, 6 * i, b.boxes, 6 * j)) return;
  const firstA = a.nodes[2 * i], countA = a.nodes[2 * i + 1];
  const firstB = b.nodes[2 * j], countB = b.nodes[2 * j + 1], isSame = a === b && i === j;
  if (countA > 0 && countB > 0) {
    for (let t = 0; t < countB; t++) enclose(b, firstB + t, firstB + t + 1, others, 6 * t);
    for (let s = 0; s < countA; s++) {
      enclose(a, firstA + s, firstA + s + 1, one, 0);
      if (!boxesMeet(one, 0, b.boxes, 6 * j)) continue;
      for (let t = isSame ? s + 1 : 0; t < countB; t++) {
        if (boxesMeet(one, 0, others, 6 * t)) visit(a.order[firstA + s], b.order[firstB + t]);
      }
    }
  } else if (isSame) {
    visitPairs(a, a, visit, firstA, firstA);
    visitPairs(a, a, visit, firstA, firstA + 1);
    visitPairs(a, a, visit, firstA + 1, firstA + 1);
  } else if (countB > 0 || countA === 0 && girth(a, i) > girth(b, j)) {
    visitPairs(a, b, visit, firstA, j), visitPairs(a, b, visit, firstA + 1, j);
  } else visitPairs(a, b, visit, i, firstB), visitPairs(a, b, visit, i, firstB + 1);
}
