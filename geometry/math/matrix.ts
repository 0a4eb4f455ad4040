import { checkLimit, type LimitOptions } from "../../core/limits.ts";
import type { NTransform } from "../model/geom.ts";

/** x, y, z; or red, green, blue. */
export type Vec3 = readonly [number, number, number];

/**
 * A 4×4 matrix, row by row. As in OOGL it acts on row vectors, `p' = p A`, so the translation is
 * its last row.
 */
export type Matrix = readonly number[];

/** The matrix that moves nothing. */
export const IDENTITY: Matrix = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];

/** The product `a b`, which applies `a` first. */
export function multiply(a: Matrix, b: Matrix): Matrix {
  if (a === IDENTITY) return b;
  if (b === IDENTITY) return a;
  const product: number[] = [];
  for (let row = 0; row < 16; row += 4) {
    for (let k = 0; k < 4; k++) {
      product.push(
        a[row] * b[k] + a[row + 1] * b[k + 4] + a[row + 2] * b[k + 8] + a[row + 3] * b[k + 12],
      );
    }
  }
  return product;
}

export function isIdentity(m: Matrix): boolean {
  return m === IDENTITY || m.every((value, i) => value === IDENTITY[i]);
}

/** Whether `m` is 16 finite numbers. */
export function isFiniteMatrix(m: Matrix): boolean {
  return m.length === 16 && m.every(Number.isFinite);
}

/** Whether the matrix leaves w alone. */
export function isAffine(m: Matrix): boolean {
  return m[3] === 0 && m[7] === 0 && m[11] === 0 && m[15] === 1;
}

export function transpose(m: Matrix): Matrix {
  return m.map((_, i) => m[4 * (i & 3) + (i >> 2)]);
}

/** For each row or column, the other three. */
const OTHERS = [[1, 2, 3], [0, 2, 3], [0, 1, 3], [0, 1, 2]];

function cofactor(m: Matrix, row: number, column: number): number {
  const rows = OTHERS[row], columns = OTHERS[column];
  const a = 4 * rows[0], b = 4 * rows[1], c = 4 * rows[2];
  const i = columns[0], j = columns[1], k = columns[2];
  const minor = m[a + i] * (m[b + j] * m[c + k] - m[b + k] * m[c + j]) -
    m[a + j] * (m[b + i] * m[c + k] - m[b + k] * m[c + i]) +
    m[a + k] * (m[b + i] * m[c + j] - m[b + j] * m[c + i]);
  return (row + column) & 1 ? -minor : minor;
}

/** The inverse transpose times the determinant: it moves planes, and exists for singular matrices. */
export function cofactors(m: Matrix): Matrix {
  return m.map((_, i) => cofactor(m, i >> 2, i & 3));
}

/** Negative for a matrix that mirrors. */
export function determinant(m: Matrix): number {
  let sum = 0;
  // The last column is mostly zeros, and a far translation then costs no digits.
  for (let row = 0; row < 4; row++) {
    if (m[4 * row + 3] !== 0) sum += m[4 * row + 3] * cofactor(m, row, 3);
  }
  return sum;
}

/** The inverse, or `undefined` if the matrix is singular. */
export function invert(m: Matrix): Matrix | undefined {
  const det = determinant(m);
  const inverse = transpose(cofactors(m)).map((value) => value / det + 0);
  return inverse.every(Number.isFinite) ? inverse : undefined;
}

/** The sum of the sizes of the determinant's terms, over the rows from `row` on and unused columns. */
function termSizes(m: Matrix, row = 0, used = 0): number {
  if (row === 4) return 1;
  let sum = 0;
  for (let k = 0; k < 4; k++) {
    const entry = used >> k & 1 ? 0 : Math.abs(m[4 * row + k]);
    if (entry !== 0) sum += entry * termSizes(m, row + 1, used | 1 << k);
  }
  return sum;
}

/** Whether the determinant is zero but for rounding. A small scale alone is not singular. */
export function isSingular(m: Matrix): boolean {
  return Math.abs(determinant(m)) < 4 * Number.EPSILON * termSizes(m) + Number.MIN_VALUE;
}

/** Whether the matrix is affine and takes each axis to an axis, so that boxes stay boxes. */
export function keepsAxes(m: Matrix): boolean {
  const single = (a: number, b: number, c: number): boolean =>
    +(m[a] !== 0) + +(m[b] !== 0) + +(m[c] !== 0) === 1;
  return isAffine(m) && single(0, 1, 2) && single(4, 5, 6) && single(8, 9, 10) &&
    single(0, 4, 8) && single(1, 5, 9) && single(2, 6, 10);
}

/** Whether each axis keeps its direction. */
export function isUpright(m: Matrix): boolean {
  return keepsAxes(m) && m[0] > 0 && m[5] > 0 && m[10] > 0;
}

/** The entry in any row and column: rows beyond the last are those of the identity. */
export function entryOf({ rows, columns, values }: NTransform, i: number, j: number): number {
  if (i >= rows) return i === j ? 1 : 0;
  return j < columns ? values[i * columns + j] : 0;
}

/** How many numbers, w included, the image of a point of `size` numbers has. */
export function imageSize({ rows, columns }: NTransform, size: number): number {
  return size > rows ? Math.max(size, columns) : columns;
}

/** Writes the product of the row vector `point` and `t` into `image`. */
export function transformPoint(point: ArrayLike<number>, t: NTransform, image: Float64Array): void {
  const { rows, columns, values } = t, width = Math.min(columns, image.length);
  image.fill(0);
  for (let i = 0; i < point.length; i++) {
    if (i >= rows) image[i] += point[i];
    else for (let j = 0; j < width; j++) image[j] += point[i] * values[i * columns + j];
  }
}

/** The product `a b`, which applies `a` first. */
export function multiplyN(a: NTransform, b: NTransform, options: LimitOptions = {}): NTransform {
  const rows = Math.max(a.rows, b.rows), columns = imageSize(b, a.columns);
  checkLimit(options, "elements", rows * columns * a.columns, "terms in a product of ntransforms");
  const values: number[] = [], image = new Float64Array(columns);
  for (let i = 0; i < rows; i++) {
    if (i < a.rows) transformPoint(a.values.slice(i * a.columns, (i + 1) * a.columns), b, image);
    for (let j = 0; j < columns; j++) values.push(i < a.rows ? image[j] : entryOf(b, i, j));
  }
  return { rows, columns, values };
}

/** A 4×4 matrix as a transform that leaves higher coordinates alone. */
export function toNTransform(m: Matrix): NTransform {
  const values = m.map((_, i) => m[4 * (((i >> 2) + 3) & 3) + ((i + 3) & 3)]);
  return { rows: 4, columns: 4, values };
}

/** What `t` does among x, y, z and w. */
export function toMatrix(t: NTransform): Matrix {
  return IDENTITY.map((_, i) => entryOf(t, ((i >> 2) + 1) & 3, (i + 1) & 3));
}
