/**
 * Where a ray meets the triangles in a BVH, after Woop, Benthin and Wald, "Watertight ray/triangle
 * intersection" (2013). A ray through an edge or a vertex counts as passing just beside it, so it
 * crosses a closed surface an even number of times. Nothing here allocates.
 */

import { type Bvh, MAX_DEPTH, type TriangleHit } from "./bvh.ts";

/** The origin, the inverse of the direction, the shear that makes it an axis, and how far to look. */
const state = new Float64Array(9), INVERSE = 3, SHEAR = 6, REACH = 8;
/** The axis along which the ray runs most is `kz`. */
let kx = 0, ky = 0, kz = 0;
const stack = new Uint32Array(MAX_DEPTH), entries = new Float64Array(MAX_DEPTH);
/** Rounding must not make a ray miss a box (Ize, "Robust BVH ray traversal", 2013). */
const WIDER = 1 + 8 * Number.EPSILON;

function aim(ray: Float64Array): void {
  kz = 0;
  for (let k = 0; k < 3; k++) {
    state[k] = ray[k], state[INVERSE + k] = 1 / ray[3 + k];
    if (Math.abs(ray[3 + k]) > Math.abs(ray[3 + kz])) kz = k;
  }
  kx = (kz + 1) % 3, ky = (kz + 2) % 3;
  state[SHEAR] = ray[3 + kx] / ray[3 + kz], state[SHEAR + 1] = ray[3 + ky] / ray[3 + kz];
}

/** Where the ray enters the box of `node`; infinite if it does not. */
function enter(boxes: Float64Array, node: number): number {
  let near = 0, far = Infinity;
  for (let k = 0, at = 6 * node; k < 3; k++, at++) {
    const inverse = state[INVERSE + k], front = inverse < 0 ? 3 : 0;
    // A ray that lies in a wall of the box gives NaN, which limits nothing.
    const from = (boxes[at + front] - state[k]) * inverse;
    const to = (boxes[at + 3 - front] - state[k]) * inverse;
    if (from > near) near = from;
    if (to < far) far = to;
  }
  return near <= far * WIDER ? near / WIDER : Infinity;
}

/** Whether the ray meets the triangle in `slot` within reach. If so, it fills in `hit`. */
function meets({ positions: p, triangles, order }: Bvh, slot: number, hit: TriangleHit): boolean {
  const a = 3 * triangles[3 * slot],
    b = 3 * triangles[3 * slot + 1],
    c = 3 * triangles[3 * slot + 2];
  const ox = state[kx], oy = state[ky], oz = state[kz], sx = state[SHEAR], sy = state[SHEAR + 1];
  const az = p[a + kz] - oz, ax = p[a + kx] - ox - sx * az, ay = p[a + ky] - oy - sy * az;
  const bz = p[b + kz] - oz, bx = p[b + kx] - ox - sx * bz, by = p[b + ky] - oy - sy * bz;
  const cz = p[c + kz] - oz, cx = p[c + kx] - ox - sx * cz, cy = p[c + ky] - oy - sy * cz;
  // Swapping the ends of an edge negates its area exactly, and what breaks a tie too.
  const w = bx * cy - by * cx, u = cx * ay - cy * ax, v = ax * by - ay * bx;
  const isLeft = (w || by - cy || cx - bx) > 0;
  if ((u || cy - ay || ax - cx) > 0 !== isLeft || (v || ay - by || bx - ax) > 0 !== isLeft) {
    return false;
  }
  const sum = w + u + v, distance = (w * az + u * bz + v * cz) / sum * state[INVERSE + kz];
  if (!(distance > 0 && distance < state[REACH])) return false;
  hit.triangle = order[slot], hit.u = u / sum, hit.v = v / sum, hit.distance = distance;
  return true;
}

/**
 * Counts the hits of `ray` (an origin and then a direction) beyond its origin and before `reach`, in
 * no order. Each is written into `hit` and shown to `visit`, which must cast no ray itself. If that
 * returns true, only nearer hits follow.
 */
export function visitHits(
  bvh: Bvh,
  ray: Float64Array,
  hit: TriangleHit,
  visit?: (hit: TriangleHit) => boolean | void,
  reach: number = Infinity,
): number {
  const { nodes, boxes } = bvh;
  let hits = 0;
  aim(ray);
  state[REACH] = reach;
  stack[0] = entries[0] = 0;
  for (let top = nodes.length ? 0 : -1; top >= 0;) {
    const node = stack[top];
    if (!(entries[top--] < state[REACH])) continue;
    const first = nodes[2 * node], count = nodes[2 * node + 1];
    for (let slot = first; slot < first + count; slot++) {
      if (!meets(bvh, slot, hit)) continue;
      hits++;
      if (visit?.(hit)) state[REACH] = hit.distance;
    }
    if (count > 0) continue;
    // The nearer child goes on top.
    const left = enter(boxes, first), right = enter(boxes, first + 1), swap = +(left < right);
    stack[top + 1 + swap] = first, entries[top + 1 + swap] = left;
    stack[top + 2 - swap] = first + 1, entries[top + 2 - swap] = right;
    top += 2;
  }
  return hits;
}

const onlyNearer = (): boolean => true;

/** Whether `ray` meets a triangle before `reach`. If so, `hit` is the first place. */
export function castRay(
  bvh: Bvh,
  ray: Float64Array,
  hit: TriangleHit,
  reach: number = Infinity,
): boolean {
  return visitHits(bvh, ray, hit, onlyNearer, reach) > 0;
}
