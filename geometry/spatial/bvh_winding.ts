/**
 * The generalized winding number: how often triangles wrap round a point. Far nodes of the BVH count by
 * three terms of a Taylor series (Barill et al., "Fast winding numbers for soups and clouds", 2018).
 * Nothing in a query allocates.
 */

import { triangleNormalInto } from "../math/packed.ts";
import type { Floats } from "../model/geom.ts";
import { type Bvh, doublesFor, MAX_DEPTH } from "./bvh.ts";

/** A BVH that is ready for `findWindingNumber`. */
export interface WindingBvh extends Bvh {
  /**
   * For each node with children, the coefficients of three polynomials in r: the integrals over its
   * triangles of (n · r), (n · r)(d · r) and (n · r)(d · r)², where n is the unit normal and d the
   * offset from the centre of the box. Their monomials are x y z; xx xy xz yy yz zz; and xxx xxy xxz
   * xyy xyz xzz yyy yyz yzz zzz.
   */
  readonly moments: Float64Array;
}

const QUADRATIC = 3, CUBIC = 9, MOMENTS = 19;
/** A node is far beyond this many of its radii. Errors fall with the third power and more. */
const FAR = 2;

/** Where the moments of a node begin. Children come in pairs, so the first one numbers its parent. */
function momentsAt(firstChild: number): number {
  return MOMENTS * (firstChild >> 1);
}

/** Adds the product of the linear forms at `u[i]` and `v[j]`. */
function addQuadratic(
  out: Float64Array,
  to: number,
  u: Float64Array,
  i: number,
  v: Float64Array,
  j: number,
): void {
  const x = u[i], y = u[i + 1], z = u[i + 2], vx = v[j], vy = v[j + 1], vz = v[j + 2];
  out[to] += x * vx, out[to + 1] += x * vy + y * vx, out[to + 2] += x * vz + z * vx;
  out[to + 3] += y * vy, out[to + 4] += y * vz + z * vy, out[to + 5] += z * vz;
}

/** Adds the product of the linear form `u` and the quadratic form `q`. */
function addCubic(out: Float64Array, to: number, u: Float64Array, q: Float64Array): void {
  const x = u[0],
    y = u[1],
    z = u[2],
    xx = q[0],
    xy = q[1],
    xz = q[2],
    yy = q[3],
    yz = q[4],
    zz = q[5];
  out[to] += x * xx, out[to + 1] += x * xy + y * xx, out[to + 2] += x * xz + z * xx;
  out[to + 3] += x * yy + y * xy, out[to + 4] += x * yz + y * xz + z * xy;
  out[to + 5] += x * zz + z * xz, out[to + 6] += y * yy, out[to + 7] += y * yz + z * yy;
  out[to + 8] += y * zz + z * yz, out[to + 9] += z * zz;
}

const centre = new Float64Array(3), normal = new Float64Array(3), offset = new Float64Array(3);
const sum = new Float64Array(3), square = new Float64Array(6);

function addTriangle(
  { positions: p, triangles: t, moments }: WindingBvh,
  slot: number,
  to: number,
): void {
  for (let k = 0; k < 3; k++) sum[k] = square[k] = square[k + 3] = 0;
  for (let corner = 3 * slot; corner < 3 * slot + 3; corner++) {
    for (let k = 0; k < 3; k++) sum[k] += offset[k] = p[3 * t[corner] + k] - centre[k];
    addQuadratic(square, 0, offset, 0, offset, 0);
  }
  addQuadratic(square, 0, sum, 0, sum, 0);
  // Over a triangle, d has the mean Σ d / 3, and d² the mean (Σ d² + (Σ d)²) / 12.
  triangleNormalInto(normal, 0, p, t[3 * slot], t[3 * slot + 1], t[3 * slot + 2]);
  for (let k = 0; k < 3; k++) moments[to + k] += normal[k] / 2, normal[k] /= 24, sum[k] *= 4;
  addQuadratic(moments, to + QUADRATIC, normal, 0, sum, 0);
  addCubic(moments, to + CUBIC, normal, square);
}

/** Moved by s, the polynomials L, Q and C become L, Q + s L and C + s (2 Q + s L). */
function addChild({ nodes, boxes, moments }: WindingBvh, child: number, to: number): void {
  const from = momentsAt(nodes[2 * child]);
  for (let k = 0; k < 3; k++) {
    offset[k] = (boxes[6 * child + k] + boxes[6 * child + 3 + k]) / 2 - centre[k];
  }
  for (let k = 0; k < MOMENTS; k++) moments[to + k] += moments[from + k];
  addQuadratic(moments, to + QUADRATIC, offset, 0, moments, from);
  for (let k = 0; k < 6; k++) square[k] = 2 * moments[from + QUADRATIC + k];
  addQuadratic(square, 0, offset, 0, moments, from);
  addCubic(moments, to + CUBIC, offset, square);
}

export function addMoments<T extends Bvh>(bvh: T): T & WindingBvh {
  const { nodes, boxes } = bvh, count = nodes.length / 2;
  const result = { ...bvh, moments: doublesFor(bvh, momentsAt(count)) };
  for (let node = count - 1; node >= 0; node--) {
    if (nodes[2 * node + 1] > 0) continue;
    const first = nodes[2 * node], to = momentsAt(first);
    for (let k = 0; k < 3; k++) centre[k] = (boxes[6 * node + k] + boxes[6 * node + 3 + k]) / 2;
    for (let child = first; child < first + 2; child++) {
      const start = nodes[2 * child], size = nodes[2 * child + 1];
      if (size === 0) addChild(result, child, to);
      for (let slot = start; slot < start + size; slot++) addTriangle(result, slot, to);
    }
  }
  return result;
}

/** The query's x, y, z and the solid angle so far. As arguments they would be boxed. */
const query = new Float64Array(4), ANGLE = 3;
const stack = new Uint32Array(MAX_DEPTH);

/**
 * Van Oosterom and Strackee, "The solid angle of a plane triangle" (1983). With `crossInto` and `dotAt`,
 * whose vectors pass through memory, a whole query takes 6% longer.
 */
function addSolidAngle({ positions: p, triangles: t }: Bvh, slot: number): void {
  const i = 3 * t[3 * slot], j = 3 * t[3 * slot + 1], k = 3 * t[3 * slot + 2];
  const ax = p[i] - query[0], ay = p[i + 1] - query[1], az = p[i + 2] - query[2];
  const bx = p[j] - query[0], by = p[j + 1] - query[1], bz = p[j + 2] - query[2];
  const cx = p[k] - query[0], cy = p[k + 1] - query[1], cz = p[k + 2] - query[2];
  const sine = ax * (by * cz - bz * cy) + ay * (bz * cx - bx * cz) + az * (bx * cy - by * cx);
  // On the triangle itself the angle jumps, and the middle of the jump is 0.
  if (sine === 0) return;
  const a = Math.sqrt(ax * ax + ay * ay + az * az), b = Math.sqrt(bx * bx + by * by + bz * bz);
  const c = Math.sqrt(cx * cx + cy * cy + cz * cz);
  const cosine = a * b * c + (ax * bx + ay * by + az * bz) * c + (bx * cx + by * cy + bz * cz) * a +
    (cx * ax + cy * ay + cz * az) * b;
  // Most angles are small, and `atan2` would take half of the time. The series errs by under 1e-10.
  const tangent = sine / cosine, s = tangent * tangent;
  query[ANGLE] += cosine > 0 && s < 0.01
    ? 2 * tangent * (1 - s * (1 / 3 - s * (1 / 5 - s * (1 / 7 - s / 9))))
    : 2 * Math.atan2(sine, cosine);
}

/** Adds the solid angle of a node with children, if it is far enough for the series. */
function addIfFar({ nodes, boxes, moments: m }: WindingBvh, node: number): boolean {
  const box = 6 * node, hx = (boxes[box + 3] - boxes[box]) / 2;
  const hy = (boxes[box + 4] - boxes[box + 1]) / 2, hz = (boxes[box + 5] - boxes[box + 2]) / 2;
  let x = boxes[box] - query[0] + hx,
    y = boxes[box + 1] - query[1] + hy,
    z = boxes[box + 2] - query[2] + hz;
  const squared = x * x + y * y + z * z;
  if (squared <= FAR * FAR * (hx * hx + hy * hy + hz * hz)) return false;
  const inverse = 1 / Math.sqrt(squared),
    l = momentsAt(nodes[2 * node]),
    q = l + QUADRATIC,
    c = l + CUBIC;
  x *= inverse, y *= inverse, z *= inverse;
  const linear = m[l] * x + m[l + 1] * y + m[l + 2] * z;
  const quadratic = x * (m[q] * x + m[q + 1] * y + m[q + 2] * z) +
    y * (m[q + 3] * y + m[q + 4] * z) + m[q + 5] * z * z;
  const cubic = x *
      (x * (m[c] * x + m[c + 1] * y + m[c + 2] * z) + y * (m[c + 3] * y + m[c + 4] * z) +
        m[c + 5] * z * z) +
    y * y * (m[c + 6] * y + m[c + 7] * z) + z * z * (m[c + 8] * y + m[c + 9] * z);
  // Each trace is half the Laplacian of its polynomial.
  const trace = m[q] + m[q + 3] + m[q + 5];
  const cubicTrace = x * (3 * m[c] + m[c + 3] + m[c + 5]) +
    y * (m[c + 1] + 3 * m[c + 6] + m[c + 8]) +
    z * (m[c + 2] + m[c + 7] + 3 * m[c + 9]);
  query[ANGLE] += inverse * inverse *
    (linear + inverse * (trace - 3 * quadratic + inverse * (7.5 * cubic - 1.5 * cubicTrace)));
  return true;
}

/**
 * The winding number at `points[at]`, to about 0.01: 1 inside a solid and 0 outside, ½ on a face, 2
 * where solids overlap and −1 in one that is inside out. Across a hole it changes smoothly.
 */
export function findWindingNumber(bvh: WindingBvh, points: Floats, at: number): number {
  const { nodes } = bvh;
  query[0] = points[at], query[1] = points[at + 1], query[2] = points[at + 2];
  query[ANGLE] = stack[0] = 0;
  for (let top = nodes.length ? 0 : -1; top >= 0;) {
    const node = stack[top--], first = nodes[2 * node], count = nodes[2 * node + 1];
    for (let slot = first; slot < first + count; slot++) addSolidAngle(bvh, slot);
    if (count === 0 && !addIfFar(bvh, node)) stack[++top] = first + 1, stack[++top] = first;
  }
  return query[ANGLE] / (4 * Math.PI);
}
