/** Matrices on N-dimensional points, which have w first. */

import { checkLimit, type LimitOptions } from "../../core/limits.ts";
import type { NTransform } from "../model/geom.ts";
import { IDENTITY, type Matrix } from "./matrix.ts";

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
