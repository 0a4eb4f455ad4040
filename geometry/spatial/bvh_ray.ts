/**
 * Where a ray meets the triangles in a BVH, after Woop, Benthin and Wald, "Watertight ray/triangle
 * intersection" (2013). A ray through an edge or a vertex counts as passing just beside it, so it
 * crosses a closed surface an even number of times. Nothing here allocates.
 */

import type { List } from "../../core/lists.ts";
import type { Floats } from "../model/geom.ts";
import { type Bvh, MAX_DEPTH, type TriangleHit } from "./bvh.ts";

/** The origin, the inverse of the direction, the shear that makes it an axis, and how far to look. */
const state = new Float64Array(9), INVERSE = 3, SHEAR = 6, REACH = 8;
/** The axis along which the ray runs most is `kz`. */
let kx = 0, ky = 0, kz = 0;
/** The nodes still to be seen, up to `top`, and where the ray enters them. */
const stack = new Uint32Array(MAX_DEPTH), entries = new Float64Array(MAX_DEPTH);
let top = -1;
/** Rounding must not make a ray miss a box (Ize, "Robust BVH ray traversal", 2013). */
const WIDER = 1 + 8 * Number.EPSILON;

function aim({ nodes }: Bvh, ray: Float64Array, reach: number): void {
  state[REACH] = reach, stack[0] = entries[0] = 0, top = nodes.length ? 0 : -1;
  kz = 0;
  for (let k = 0; k < 3; k++) {
    state[k] = ray[k], state[INVERSE + k] = 1 / ray[3 + k];
    if (Math.abs(ray[3 + k]) > Math.abs(ray[3 + kz])) kz = k;
  }
  kx = (kz + 1) % 3, ky = (kz + 2) % 3;
  state[SHEAR] = ray[3 + kx] / ray[3 + kz], state[SHEAR + 1] = ray[3 + ky] / ray[3 + kz];
}

/** Where the ray enters the box of `node`; infinite if it does not. */
function enter(boxes: Floats, node: number): number {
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

/** The next leaf that the ray enters within reach, or -1. */
function nextLeaf({ nodes, boxes }: Bvh): number {
  for (let at = top; at >= 0;) {
    const node = stack[at];
    if (!(entries[at--] < state[REACH])) continue;
    if (nodes[2 * node + 1] > 0) return top = at, node;
    // The nearer child goes on top.
    const first = nodes[2 * node];
    const left = enter(boxes, first), right = enter(boxes, first + 1), swap = +(left < right);
    stack[at + 1 + swap] = first, entries[at + 1 + swap] = left;
    stack[at + 2 - swap] = first + 1, entries[at + 2 - swap] = right;
    at += 2;
  }
  return -1;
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
  let hits = 0;
  aim(bvh, ray, reach);
  for (let node; (node = nextLeaf(bvh)) >= 0;) {
    for (let slot = bvh.nodes[2 * node], end = slot + bvh.nodes[2 * node + 1]; slot < end; slot++) {
      if (!meets(bvh, slot, hit)) continue;
      hits++;
      if (visit?.(hit)) state[REACH] = hit.distance;
    }
  }
  return hits;
}

/**
 * Fills `out` with the boxes that `ray` enters before `reach`. The `n`th is given to the hierarchy as
 * the segment from its least corner, vertex 2n, to its greatest, vertex 2n + 1.
 */
export function listCrossed(
  bvh: Bvh,
  ray: Float64Array,
  reach: number,
  out: List<Uint32Array>,
): void {
  out.length = 0;
  aim(bvh, ray, reach);
  for (let node; (node = nextLeaf(bvh)) >= 0;) {
    for (let slot = bvh.nodes[2 * node], end = slot + bvh.nodes[2 * node + 1]; slot < end; slot++) {
      if (enter(bvh.positions, bvh.order[slot]) < reach) out.push(bvh.order[slot]);
    }
  }
}
