/** Frames of unit vectors at right angles. */

import type { Vec3 } from "./matrix.ts";

type Vector = readonly number[];

export function dot(a: Vector, b: Vector): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function cross([a, b, c]: Vector, [x, y, z]: Vector): Vec3 {
  return [b * z - c * y, c * x - a * z, a * y - b * x];
}

/** The vector over its length, in any dimension. */
export function unit(vector: Vec3): Vec3;
export function unit(vector: Vector): number[];
export function unit(vector: Vector): Vector {
  const length = Math.hypot(...vector);
  return vector.map((value) => value / length);
}

/** The right-handed unit axes with z along `back`, and y as near to `up` as can be. */
export function axesAlong(back: Vector, up: Vector): number[][] {
  const z = unit(back), x = unit(cross(up, z));
  return [x, cross(z, x), z].map((axis) => [...axis]);
}
