/** The nearest point of the triangles in a BVH. Nothing here allocates. */

import type { Floats } from "../model/geom.ts";
import { type Bvh, MAX_DEPTH, type TriangleHit } from "./bvh.ts";

/** The query's x, y, z and the least squared distance so far. As arguments they would be boxed. */
const query = new Float64Array(4), BEST = 3;
/** The nodes still to be searched, and their squared distances. */
const stack = new Uint32Array(MAX_DEPTH), gaps = new Float64Array(MAX_DEPTH);

/** To the range from 0 to 1; NaN becomes 0. */
function clamp(t: number): number {
  return t > 0 ? t < 1 ? t : 1 : 0;
}

/**
 * Takes the triangle in `slot` if it is the nearest so far. The regions are those of Eberly,
 * "Distance between point and triangle in 3D" (1999).
 */
function tryTriangle(
  { positions: p, triangles, order }: Bvh,
  slot: number,
  hit: TriangleHit,
): void {
  const a = 3 * triangles[3 * slot],
    b = 3 * triangles[3 * slot + 1],
    c = 3 * triangles[3 * slot + 2];
  const ax = p[a], ay = p[a + 1], az = p[a + 2];
  const bx = p[b] - ax, by = p[b + 1] - ay, bz = p[b + 2] - az;
  const cx = p[c] - ax, cy = p[c + 1] - ay, cz = p[c + 2] - az;
  const qx = query[0] - ax, qy = query[1] - ay, qz = query[2] - az;
  const bb = bx * bx + by * by + bz * bz, bc = bx * cx + by * cy + bz * cz;
  const cc = cx * cx + cy * cy + cz * cz;
  const qb = qx * bx + qy * by + qz * bz, qc = qx * cx + qy * cy + qz * cz;

  // Project on the plane, by way of the height h of c over b: Cramer's rule fails on slivers.
  const foot = bc / bb, hx = cx - foot * bx, hy = cy - foot * by, hz = cz - foot * bz;
  const hh = hx * hx + hy * hy + hz * hz;
  let v = hh > 0 ? (qx * hx + qy * hy + qz * hz) / hh : 0, u = qb / bb - v * foot;
  const within = u + v <= 1;
  if (v < 0 && (u >= 0 || qb > 0) && (within || qb < bb)) u = clamp(qb / bb), v = 0;
  else if (u < 0 && (within || qc < cc)) u = 0, v = clamp(qc / cc);
  else if (!within) {
    const ex = cx - bx, ey = cy - by, ez = cz - bz;
    v = clamp(((qx - bx) * ex + (qy - by) * ey + (qz - bz) * ez) / (ex * ex + ey * ey + ez * ez));
    u = 1 - v;
  }
  const x = qx - u * bx - v * cx, y = qy - u * by - v * cy, z = qz - u * bz - v * cz;
  const squared = x * x + y * y + z * z;
  if (squared < query[BEST]) {
    query[BEST] = squared, hit.triangle = order[slot], hit.u = u, hit.v = v;
  }
}

/** The squared distance to the box of `node`. */
function gapTo(boxes: Float64Array, node: number): number {
  // |d| + d is twice max(d, 0), with no branch to mispredict.
  const { abs } = Math, at = 6 * node;
  const x0 = boxes[at] - query[0], x1 = query[0] - boxes[at + 3];
  const y0 = boxes[at + 1] - query[1], y1 = query[1] - boxes[at + 4];
  const z0 = boxes[at + 2] - query[2], z1 = query[2] - boxes[at + 5];
  const x = (abs(x0) + x0) + (abs(x1) + x1), y = (abs(y0) + y0) + (abs(y1) + y1);
  const z = (abs(z0) + z0) + (abs(z1) + z1);
  return (x * x + y * y + z * z) * 0.25;
}

/**
 * Finds the point of the triangles that is nearest to the one at `points[at]`, and tells whether
 * there is any closer than `reach`. Only then is `hit` changed.
 */
export function findNearest(
  bvh: Bvh,
  points: Floats,
  at: number,
  hit: TriangleHit,
  reach: number = Infinity,
): boolean {
  const { nodes, boxes } = bvh;
  query[0] = points[at], query[1] = points[at + 1], query[2] = points[at + 2];
  query[BEST] = reach * reach;
  stack[0] = gaps[0] = 0;
  for (let top = nodes.length ? 0 : -1; top >= 0;) {
    const node = stack[top];
    if (!(gaps[top--] < query[BEST])) continue;
    const first = nodes[2 * node], count = nodes[2 * node + 1];
    if (count > 0) {
      for (let slot = first; slot < first + count; slot++) tryTriangle(bvh, slot, hit);
      continue;
    }
    // The nearer child goes on top.
    const left = gapTo(boxes, first), right = gapTo(boxes, first + 1), swap = +(left < right);
    stack[top + 1 + swap] = first, gaps[top + 1 + swap] = left;
    stack[top + 2 - swap] = first + 1, gaps[top + 2 - swap] = right;
    top += 2;
  }
  if (!(query[BEST] < reach * reach)) return false;
  hit.distance = Math.sqrt(query[BEST]);
  return true;
}
