/** The exact in-sphere test. It stands apart from the other predicates, which every command loads. */

import { insphere, ROUNDING } from "../math/predicates.ts";
import { upperHalf } from "../math/vector.ts";

const { abs } = Math;
/** `ROUNDING` for the determinant in about 30 digits. */
const FINE_ROUNDING = 1e-28;

/**
 * The in-sphere determinant to about 30 digits decides for points that share a sphere only up to
 * rounding, several times sooner than exact arithmetic. Each number is a sum of two doubles, the high
 * part first (Dekker, 1971). The matrix leads, with rows of x, y, z, w.
 */
const numbers = new Float64Array(40);
const ROW = 8, X = 0, Y = 2, Z = 4, W = 6, LEFT = 32, RIGHT = 34, SUM = 36;
/** Laplace's expansion: the rows of a minor in x and y, and of its cofactor in z and w. */
const MINORS = [0, 1, 3, 2, 0, 2, 1, 3, 0, 3, 2, 1, 1, 2, 3, 0, 1, 3, 0, 2, 2, 3, 1, 0];

function clear(at: number): void {
  numbers[at] = numbers[at + 1] = 0;
}

/** Adds `sign` times the product of the numbers at `i` and `j` to the one at `to`. */
function addProduct(to: number, sign: number, i: number, j: number): void {
  const n = numbers, a = sign * n[i], b = n[j], product = a * b;
  const a1 = upperHalf(a), a2 = a - a1;
  const b1 = upperHalf(b), b2 = b - b1;
  const rest = a1 * b1 - product + a1 * b2 + a2 * b1 + a2 * b2 +
    (a * n[j + 1] + sign * n[i + 1] * b);
  const sum = n[to] + product, taken = sum - n[to];
  n[to + 1] += n[to] - (sum - taken) + (product - taken) + rest;
  n[to] = sum;
}

function setRow(row: number, p: Float64Array, point: number, origin: number): void {
  clear(row + W);
  for (let axis = 0, at = row; axis < 3; axis++, at += 2) {
    const a = p[point + axis], b = p[origin + axis], difference = a - b, taken = a - difference;
    numbers[at] = difference;
    numbers[at + 1] = a - (difference + taken) + (taken - b);
    addProduct(row + W, 1, at, at);
  }
}

function setMinor(to: number, upper: number, lower: number, first: number, second: number): void {
  clear(to);
  addProduct(to, 1, ROW * upper + first, ROW * lower + second);
  addProduct(to, -1, ROW * lower + first, ROW * upper + second);
}

/** The determinant of the four rows that were set. */
function expandDeterminant(): number {
  clear(SUM);
  for (let k = 0; k < MINORS.length; k += 4) {
    setMinor(LEFT, MINORS[k], MINORS[k + 1], X, Y);
    setMinor(RIGHT, MINORS[k + 2], MINORS[k + 3], Z, W);
    addProduct(SUM, 1, LEFT, RIGHT);
  }
  return numbers[SUM] + numbers[SUM + 1];
}

function atMostTwoValues(a: number, b: number, c: number, d: number, e: number): boolean {
  const other = b !== a ? b : c !== a ? c : d !== a ? d : e;
  return (c === a || c === other) && (d === a || d === other) && (e === a || e === other);
}

/** Whether `e` is strictly inside the sphere through a right-handed tetrahedron. */
export function inSphere(
  p: Float64Array,
  a: number,
  b: number,
  c: number,
  d: number,
  e: number,
): boolean {
  a *= 3, b *= 3, c *= 3, d *= 3, e *= 3;
  const ax = p[a] - p[e], ay = p[a + 1] - p[e + 1], az = p[a + 2] - p[e + 2];
  const bx = p[b] - p[e], by = p[b + 1] - p[e + 1], bz = p[b + 2] - p[e + 2];
  const cx = p[c] - p[e], cy = p[c + 1] - p[e + 1], cz = p[c + 2] - p[e + 2];
  const dx = p[d] - p[e], dy = p[d + 1] - p[e + 1], dz = p[d + 2] - p[e + 2];
  const aw = ax * ax + ay * ay + az * az, bw = bx * bx + by * by + bz * bz;
  const cw = cx * cx + cy * cy + cz * cz, dw = dx * dx + dy * dy + dz * dz;
  const det = (ax * by - bx * ay) * (dz * cw - cz * dw) +
    (ax * cy - cx * ay) * (bz * dw - dz * bw) +
    (ax * dy - dx * ay) * (cz * bw - bz * cw) + (bx * cy - cx * by) * (dz * aw - az * dw) +
    (bx * dy - dx * by) * (az * cw - cz * aw) + (cx * dy - dx * cy) * (bz * aw - az * bw);
  const bound = (abs(ax) + abs(bx) + abs(cx) + abs(dx)) * (abs(ay) + abs(by) + abs(cy) + abs(dy)) *
    (abs(az) + abs(bz) + abs(cz) + abs(dz)) * (aw + bw + cw + dw);
  return abs(det) > ROUNDING * bound ? det > 0 : barelyInSphere(p, a, b, c, d, e, bound);
}

/** The same for a close call. Here `a` to `e` are offsets into `p`. */
function barelyInSphere(
  p: Float64Array,
  a: number,
  b: number,
  c: number,
  d: number,
  e: number,
  bound: number,
): boolean {
  // The corners of a box share a sphere. Lattices are full of them, and an exact zero is slow to prove.
  if (
    atMostTwoValues(p[a], p[b], p[c], p[d], p[e]) &&
    atMostTwoValues(p[a + 1], p[b + 1], p[c + 1], p[d + 1], p[e + 1]) &&
    atMostTwoValues(p[a + 2], p[b + 2], p[c + 2], p[d + 2], p[e + 2])
  ) return false;
  setRow(0, p, a, e), setRow(ROW, p, b, e), setRow(2 * ROW, p, c, e), setRow(3 * ROW, p, d, e);
  const det = expandDeterminant();
  if (abs(det) > FINE_ROUNDING * bound) return det > 0;
  // deno-fmt-ignore
  return insphere(
    p[a], p[a + 1], p[a + 2], p[b], p[b + 1], p[b + 2], p[c], p[c + 1], p[c + 2],
    p[d], p[d + 1], p[d + 2], p[e], p[e + 1], p[e + 2],
  ) > 0;
}
