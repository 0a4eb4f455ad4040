/** Vectors as small arrays, for code that is not hot. `packed.ts` has the forms that allocate nothing. */

import type { Matrix, Vec3 } from "./matrix.ts";

type Vector = ArrayLike<number>;

/** The vector numbered `index` in an array that has x, y, z for each. */
export function vectorAt(xyz: Vector, index: number): Vec3 {
  return [xyz[3 * index], xyz[3 * index + 1], xyz[3 * index + 2]];
}

/** The three values that `make` gives for the axes 0, 1 and 2. */
export function byAxis<T>(make: (axis: number) => T): [T, T, T] {
  return [make(0), make(1), make(2)];
}

export function add(a: Vector, b: Vector): Vec3 {
  return [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
}

export function subtract(a: Vector, b: Vector): Vec3 {
  return [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
}

export function scale(a: Vector, factor: number): Vec3 {
  return [a[0] * factor, a[1] * factor, a[2] * factor];
}

export function dot(a: Vector, b: Vector): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/** The upper 26 bits of a number, whose products are exact (Dekker, 1971). */
export function upperHalf(x: number): number {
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

export function cross(a: Vector, b: Vector): Vec3 {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** The first axis along which `a` is longest. */
export function dominantAxis(a: Vector): number {
  const sizes = byAxis((k) => Math.abs(a[k]));
  return sizes.indexOf(Math.max(...sizes));
}

/** The vector over its length, in any dimension. */
export function unit(vector: Vec3): Vec3;
export function unit(vector: readonly number[]): number[];
export function unit(vector: readonly number[]): readonly number[] {
  const length = Math.hypot(...vector);
  return vector.map((value) => value / length);
}

/** The row vector x, y, z, w times `m`. A point with no w has w = 1. */
export function multiplyPoint(point: Vector, m: Matrix): [number, number, number, number] {
  const x = point[0], y = point[1], z = point[2], w = point[3] ?? 1;
  const column = (k: number): number => x * m[k] + y * m[4 + k] + z * m[8 + k] + w * m[12 + k];
  return [column(0), column(1), column(2), column(3)];
}

/** The right-handed unit axes with z along `back`, and y as near to `up` as can be. */
export function axesAlong(back: readonly number[], up: Vector): number[][] {
  const z = unit(back), x = unit(cross(up, z));
  return [x, cross(z, x), z].map((axis) => [...axis]);
}
