/**
 * The nearest point of the triangles in a BVH; queries allocate nothing. Each node gets a slab: two
 * parallel planes around its triangles. A box around a slanted patch is as thick as it is wide, so
 * that from afar hundreds of boxes seem nearer than the nearest point; slabs are thin.
 */

import { dotAt, normalizeAt, saturate, triangleNormalInto } from "../math/packed.ts";
import type { Floats } from "../model/geom.ts";
import { type Bvh, doublesFor, MAX_DEPTH, type TriangleHit } from "./bvh.ts";

/** A BVH that is ready for `findNearest`. */
export interface SlabBvh extends Bvh {
  /**
   * For each node a unit normal (or zeros), and the least and greatest height of its triangles along
   * that, measured from the least corner of its box.
   */
  readonly slabs: Float64Array;
}

const SLAB = 5, LOW = 3, HIGH = 4;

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
  const count = bvh.nodes.length / 2, result = { ...bvh, slabs: doublesFor(bvh, SLAB * count) };
  for (let node = count - 1; node >= 0; node--) {
    if (bvh.nodes[2 * node + 1] > 0) fitLeaf(result, node);
    else fitParent(result, node);
  }
  return result;
}

/** The query's x, y, z and the least squared distance so far. As arguments they would be boxed. */
const query = new Float64Array(4), BEST = 3;
/** The nodes still to be searched, and their squared distances. */
const stack = new Uint32Array(MAX_DEPTH), gaps = new Float64Array(MAX_DEPTH);

type Triangles = Pick<Bvh, "positions" | "triangles" | "order">;

/**
 * Takes the triangle in `slot` if it is the nearest so far. The regions are those of Eberly,
 * "Distance between point and triangle in 3D" (1999).
 */
function tryTriangle(
  { positions: p, triangles, order }: Triangles,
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
  if (v < 0 && (u >= 0 || qb > 0) && (within || qb < bb)) u = saturate(qb / bb), v = 0;
  else if (u < 0 && (within || qc < cc)) u = 0, v = saturate(qc / cc);
  else if (!within) {
    const ex = cx - bx, ey = cy - by, ez = cz - bz;
    v = saturate(
      ((qx - bx) * ex + (qy - by) * ey + (qz - bz) * ez) / (ex * ex + ey * ey + ez * ez),
    );
    u = 1 - v;
  }
  const x = qx - u * bx - v * cx, y = qy - u * by - v * cy, z = qz - u * bz - v * cz;
  const squared = x * x + y * y + z * z;
  if (squared < query[BEST]) {
    query[BEST] = squared, hit.triangle = order[slot], hit.u = u, hit.v = v;
  }
}

/** Fills in `hit` with the point of the triangle in `slot` that is nearest to the one at `points[at]`. */
export function findNearestOn(
  bvh: Triangles,
  slot: number,
  points: Floats,
  at: number,
  hit: TriangleHit,
): void {
  query[0] = points[at], query[1] = points[at + 1], query[2] = points[at + 2];
  query[BEST] = Infinity;
  tryTriangle(bvh, slot, hit);
  hit.distance = Math.sqrt(query[BEST]);
}

/** Max(x, 0), with no branch to mispredict. */
function positivePart(x: number): number {
  return (Math.abs(x) + x) * 0.5;
}

/**
 * Writes a squared distance that no triangle of `node` is within: of the step onto its slab, and then
 * of the one from there to its box. The two meet at a right angle or wider.
 */
function measureGap({ boxes, slabs }: SlabBvh, node: number, to: number): void {
  const box = 6 * node, at = SLAB * node, nx = slabs[at], ny = slabs[at + 1], nz = slabs[at + 2];
  const qx = query[0] - boxes[box], qy = query[1] - boxes[box + 1], qz = query[2] - boxes[box + 2];
  const height = nx * qx + ny * qy + nz * qz;
  const step = positivePart(height - slabs[at + HIGH]) - positivePart(slabs[at + LOW] - height);
  const sx = qx - step * nx, sy = qy - step * ny, sz = qz - step * nz;
  const x = positivePart(-sx) + positivePart(sx - (boxes[box + 3] - boxes[box]));
  const y = positivePart(-sy) + positivePart(sy - (boxes[box + 4] - boxes[box + 1]));
  const z = positivePart(-sz) + positivePart(sz - (boxes[box + 5] - boxes[box + 2]));
  gaps[to] = step * step + x * x + y * y + z * z;
}

/**
 * Finds the point of the triangles that is nearest to the one at `points[at]`, and tells whether
 * there is any closer than `reach`. Only then is `hit` changed. Many points are about twice as quick
 * in a spatial order, such as that of a BVH of the points, since the nodes then stay in the cache.
 */
export function findNearest(
  bvh: SlabBvh,
  points: Floats,
  at: number,
  hit: TriangleHit,
  reach: number = Infinity,
): boolean {
  const { nodes } = bvh;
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
    measureGap(bvh, first, top + 1), measureGap(bvh, first + 1, top + 2);
    const left = gaps[top + 1], right = gaps[top + 2], swap = +(left < right);
    stack[top + 1 + swap] = first, gaps[top + 1 + swap] = left;
    stack[top + 2 - swap] = first + 1, gaps[top + 2 - swap] = right;
    top += 2;
  }
  if (!(query[BEST] < reach * reach)) return false;
  hit.distance = Math.sqrt(query[BEST]);
  return true;
}
