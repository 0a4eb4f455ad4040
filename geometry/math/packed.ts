/**
 * Vectors packed in typed arrays, for hot loops: nothing here allocates. `to`, `i` and `j` are
 * offsets into an array, while `a`, `b` and `c` number the vertices of `p`, which has x, y, z for each.
 */

import type { Floats } from "../model/geom.ts";

/** The length of a vector. Many times quicker than `Math.hypot`, which serves where the squares leave the range. */
export function norm(x: number, y: number, z: number): number {
  const square = x * x + y * y + z * z;
  if (square > 1e-300 && square < Infinity) return Math.sqrt(square);
  const length = Math.hypot(x, y, z);
  return Number.isNaN(length) ? Infinity : length;
}

/** The value within 0..1; 0 for NaN. */
export function saturate(t: number): number {
  return t > 0 ? t < 1 ? t : 1 : 0;
}

/** The dot product of the vectors at `u[i]` and `v[j]`. */
export function dotAt(u: Floats, i: number, v: Floats, j: number): number {
  return u[i] * v[j] + u[i + 1] * v[j + 1] + u[i + 2] * v[j + 2];
}

/** Writes the cross product of the vectors at `u[i]` and `v[j]`, either of which it may replace. */
export function crossInto(
  out: Floats,
  to: number,
  u: Floats,
  i: number,
  v: Floats,
  j: number,
): void {
  const ux = u[i], uy = u[i + 1], uz = u[i + 2], vx = v[j], vy = v[j + 1], vz = v[j + 2];
  out[to] = uy * vz - uz * vy;
  out[to + 1] = uz * vx - ux * vz;
  out[to + 2] = ux * vy - uy * vx;
}

/** Writes the vector from vertex `a` to vertex `b`. */
export function edgeInto(out: Floats, to: number, p: Floats, a: number, b: number): void {
  out[to] = p[3 * b] - p[3 * a];
  out[to + 1] = p[3 * b + 1] - p[3 * a + 1];
  out[to + 2] = p[3 * b + 2] - p[3 * a + 2];
}

/** Writes (b − a) × (c − a): the normal of a triangle, as long as twice its area. */
export function triangleNormalInto(
  out: Floats,
  to: number,
  p: Floats,
  a: number,
  b: number,
  c: number,
): void {
  const x = p[3 * a], y = p[3 * a + 1], z = p[3 * a + 2];
  const ux = p[3 * b] - x, uy = p[3 * b + 1] - y, uz = p[3 * b + 2] - z;
  const vx = p[3 * c] - x, vy = p[3 * c + 1] - y, vz = p[3 * c + 2] - z;
  out[to] = uy * vz - uz * vy;
  out[to + 1] = uz * vx - ux * vz;
  out[to + 2] = ux * vy - uy * vx;
}

const term = new Float64Array(3);

/**
 * Writes the normal of the polygon whose vertices are `indices[start]` up to before `indices[end]`,
 * as long as twice its area. It is Newell's, summed from the first vertex so as to keep its digits
 * far from the origin.
 */
export function polygonNormalInto(
  out: Floats,
  to: number,
  p: Floats,
  indices: Uint32Array,
  start: number,
  end: number,
): void {
  let x = 0, y = 0, z = 0;
  for (let corner = start + 2; corner < end; corner++) {
    triangleNormalInto(term, 0, p, indices[start], indices[corner - 1], indices[corner]);
    x += term[0], y += term[1], z += term[2];
  }
  out[to] = x, out[to + 1] = y, out[to + 2] = z;
}

/** (a − o) · ((b − o) × (c − o)): six times the volume of a tetrahedron, positive if right-handed. */
export function tripleProduct(p: Floats, o: number, a: number, b: number, c: number): number {
  triangleNormalInto(term, 0, p, o, b, c);
  return (p[3 * a] - p[3 * o]) * term[0] + (p[3 * a + 1] - p[3 * o + 1]) * term[1] +
    (p[3 * a + 2] - p[3 * o + 2]) * term[2];
}

/** Scales the vector at `v[i]` to length 1, unless it is zero. Returns the length that it had. */
export function normalizeAt(v: Floats, i: number): number {
  const length = norm(v[i], v[i + 1], v[i + 2]);
  if (length > 0) v[i] /= length, v[i + 1] /= length, v[i + 2] /= length;
  return length;
}

/** Writes x, y and z of the row vector (x, y, z, w) times the 4×4 matrix `m`, and returns its w. */
export function multiplyPointInto(
  out: Floats,
  to: number,
  x: number,
  y: number,
  z: number,
  w: number,
  m: ArrayLike<number>,
): number {
  out[to] = x * m[0] + y * m[4] + z * m[8] + w * m[12];
  out[to + 1] = x * m[1] + y * m[5] + z * m[9] + w * m[13];
  out[to + 2] = x * m[2] + y * m[6] + z * m[10] + w * m[14];
  return x * m[3] + y * m[7] + z * m[11] + w * m[15];
}

/** Writes the texture coordinates at `uvs[i]`, moved by `m` as the point (s, t, 0, 1). */
export function multiplyUvInto(
  out: Floats,
  to: number,
  uvs: ArrayLike<number>,
  i: number,
  m: ArrayLike<number>,
): void {
  const s = uvs[i], t = uvs[i + 1], w = s * m[3] + t * m[7] + m[15];
  out[to] = (s * m[0] + t * m[4] + m[12]) / w;
  out[to + 1] = (s * m[1] + t * m[5] + m[13]) / w;
}
