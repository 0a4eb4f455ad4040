/**
 * Exact signs for points of one array, which has x, y, z for each. Clear cases are settled here, since
 * a call that passes a dozen doubles allocates every one of them.
 */

import { orient2d, orient3d } from "npm:robust-predicates@^3.0.3";

export { insphere } from "npm:robust-predicates@^3.0.3";

const { abs } = Math;
/** Above the error of each determinant, relative to a bound on the sum of its terms' sizes. */
export const ROUNDING = 4e-15;

/** Twice the area of a triangle seen from above: positive if counter-clockwise. */
export function area(p: Float64Array, a: number, b: number, c: number): number {
  return -orient2d(p[3 * a], p[3 * a + 1], p[3 * b], p[3 * b + 1], p[3 * c], p[3 * c + 1]);
}

/** The same as seen from far along x, y or z, which are the axes 0, 1 and 2. */
export function areaAlong(p: Float64Array, axis: number, a: number, b: number, c: number): number {
  const u = axis === 2 ? 0 : axis + 1, v = axis === 0 ? 2 : axis - 1;
  a *= 3, b *= 3, c *= 3;
  const left = (p[a + u] - p[c + u]) * (p[b + v] - p[c + v]);
  const right = (p[a + v] - p[c + v]) * (p[b + u] - p[c + u]);
  if (abs(left - right) >= ROUNDING * abs(left + right)) return left - right;
  return -orient2d(p[a + u], p[a + v], p[b + u], p[b + v], p[c + u], p[c + v]);
}

/** Six times the volume of a tetrahedron: positive if right-handed. */
export function volume(p: Float64Array, a: number, b: number, c: number, d: number): number {
  a *= 3, b *= 3, c *= 3, d *= 3;
  const ax = p[a] - p[d], ay = p[a + 1] - p[d + 1], az = p[a + 2] - p[d + 2];
  const bx = p[b] - p[d], by = p[b + 1] - p[d + 1], bz = p[b + 2] - p[d + 2];
  const cx = p[c] - p[d], cy = p[c + 1] - p[d + 1], cz = p[c + 2] - p[d + 2];
  const det = az * (cx * by - bx * cy) + bz * (ax * cy - cx * ay) + cz * (bx * ay - ax * by);
  const bound = (abs(ax) + abs(bx) + abs(cx)) * (abs(ay) + abs(by) + abs(cy)) *
    (abs(az) + abs(bz) + abs(cz));
  if (abs(det) >= ROUNDING * bound) return det;
  // deno-fmt-ignore
  return -orient3d(
    p[a], p[a + 1], p[a + 2], p[b], p[b + 1], p[b + 2],
    p[c], p[c + 1], p[c + 2], p[d], p[d + 1], p[d + 2],
  );
}
