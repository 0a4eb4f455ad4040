/**
 * The in-sphere determinant to about 30 digits, on sums of two doubles (Dekker, 1971). That decides
 * for points that share a sphere only up to rounding, several times sooner than exact arithmetic.
 */

/** Each number is a high part and then a low one. The matrix is first, with rows of x, y, z, w. */
const numbers = new Float64Array(40);
const ROW = 8, X = 0, Y = 2, Z = 4, W = 6, LEFT = 32, RIGHT = 34, SUM = 36;
const SPLITTER = 2 ** 27 + 1;
/** Laplace's expansion: the rows of a minor in x and y, and of its cofactor in z and w. */
const MINORS = [0, 1, 3, 2, 0, 2, 1, 3, 0, 3, 2, 1, 1, 2, 3, 0, 1, 3, 0, 2, 2, 3, 1, 0];

function clear(at: number): void {
  numbers[at] = numbers[at + 1] = 0;
}

/** Adds `sign` times the product of the numbers at `i` and `j` to the one at `to`. */
function addProduct(to: number, sign: number, i: number, j: number): void {
  const n = numbers, a = sign * n[i], b = n[j], product = a * b;
  const a1 = SPLITTER * a - (SPLITTER * a - a), a2 = a - a1;
  const b1 = SPLITTER * b - (SPLITTER * b - b), b2 = b - b1;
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

/** Positive if the point at `p[e]` is inside the sphere of the right-handed four at `p[a]` to `p[d]`. */
export function liftedDeterminant(
  p: Float64Array,
  a: number,
  b: number,
  c: number,
  d: number,
  e: number,
): number {
  setRow(0, p, a, e);
  setRow(ROW, p, b, e);
  setRow(2 * ROW, p, c, e);
  setRow(3 * ROW, p, d, e);
  clear(SUM);
  for (let k = 0; k < MINORS.length; k += 4) {
    setMinor(LEFT, MINORS[k], MINORS[k + 1], X, Y);
    setMinor(RIGHT, MINORS[k + 2], MINORS[k + 3], Z, W);
    addProduct(SUM, 1, LEFT, RIGHT);
  }
  return numbers[SUM] + numbers[SUM + 1];
}

/** The upper 26 bits of a number, whose products are exact (Dekker, 1971). */
function upperHalf(x: number): number {
  const spread = 134217729 * x;
  return spread - (spread - x);
}

/**
 * The dot product over the length of `a`, as if worked in twice the precision, so that it survives
 * cancellation (Ogita, Rump and Oishi, "Accurate sum and dot product", 2005).
 */
export function exactDot(a: readonly number[], b: readonly number[]): number {
  let sum = 0, lost = 0;
  for (let i = 0; i < a.length; i++) {
    const ah = upperHalf(a[i]), al = a[i] - ah, bh = upperHalf(b[i]), bl = b[i] - bh;
    const product = a[i] * b[i], next = sum + product, added = next - sum;
    lost += al * bl - (product - ah * bh - al * bh - ah * bl);
    lost += sum - (next - added) + (product - added);
    sum = next;
  }
  return sum + lost;
}
