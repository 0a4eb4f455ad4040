/** Builds matrices. They act on row vectors, so the first of a product applies first. */

import { OoglError } from "../../core/error.ts";
import type { Space } from "../model/geom.ts";
import { IDENTITY, invert, isSingular, type Matrix, multiply, type Vec3 } from "../math/matrix.ts";

/** The option of whatever depends on the curvature of space. */
export interface SpaceOptions {
  /** `"euclidean"` if absent. */
  readonly space?: Space;
}

/** A coordinate axis, or any direction from the origin. */
export type Axis = "x" | "y" | "z" | Vec3;

const AXES = { x: [1, 0, 0], y: [0, 1, 0], z: [0, 0, 1] } as const;

/**
 * The translation along `vector` through its length, which in a curved space is measured there: the
 * origin goes to tanh(length), or tan(length), in projective coordinates.
 *
 * @example
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * deepStrictEqual(translation([1, 2, 3]).slice(12), [1, 2, 3, 1]);
 * ```
 */
export function translation(vector: Vec3, { space = "euclidean" }: SpaceOptions = {}): Matrix {
  const distance = Math.hypot(...vector);
  if (space === "euclidean" || distance === 0) return [...IDENTITY.slice(0, 12), ...vector, 1];
  const [curvature, cos, sin] = space === "spherical"
    ? [1, Math.cos(distance), Math.sin(distance)]
    : [-1, Math.cosh(distance), Math.sinh(distance)];
  const unit = vector.map((value) => value / distance);
  const rows = unit.flatMap((a, i) => [
    ...unit.map((b, j) => (i === j ? 1 : 0) + (cos - 1) * a * b),
    0 - curvature * sin * a,
  ]);
  return [...rows, ...unit.map((a) => sin * a + 0), cos];
}

/** The cosine and sine. Whole right angles are taken out first, since π/2 is not exact. */
export function cosineAndSine(degrees: number): [number, number] {
  const turn = degrees % 360, quarters = Math.round(turn / 90);
  const rest = (turn - 90 * quarters) * Math.PI / 180;
  let cos = Math.cos(rest), sin = Math.sin(rest);
  for (let left = quarters & 3; left > 0; left--) [cos, sin] = [-sin, cos];
  return [cos, sin];
}

/**
 * The right-handed rotation about an axis through the origin, the same in all three spaces, by
 * Rodrigues' formula. About x, y or z it is exact at multiples of 90 degrees.
 *
 * @throws {OoglError} If the axis has no direction.
 * @example A quarter turn about z takes x to y
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * deepStrictEqual(rotation("z", 90).slice(0, 3), [0, 1, 0]);
 * ```
 */
export function rotation(axis: Axis, degrees: number): Matrix {
  const direction: Vec3 = typeof axis === "string" ? AXES[axis] ?? [0, 0, 0] : axis;
  const length = Math.hypot(...direction);
  if (!(length > 0 && length < Infinity)) throw new OoglError(`the axis ${axis} has no direction`);
  const [x, y, z] = direction.map((value) => value / length);
  const [cos, sin] = cosineAndSine(degrees), rest = 1 - cos;
  return [
    [x * x + cos * (1 - x * x), rest * x * y + sin * z, rest * x * z - sin * y, 0],
    [rest * x * y - sin * z, y * y + cos * (1 - y * y), rest * y * z + sin * x, 0],
    [rest * x * z + sin * y, rest * y * z - sin * x, z * z + cos * (1 - z * z), 0],
    [0, 0, 0, 1],
  ].flat().map((value) => value + 0);
}

/** The scaling about the origin, by one factor or by one for each axis. A negative factor mirrors. */
export function scaling(factor: number | Vec3): Matrix {
  const [x, y, z] = typeof factor === "number" ? [factor, factor, factor] : factor;
  return [x, 0, 0, 0, 0, y, 0, 0, 0, 0, z, 0, 0, 0, 0, 1];
}

/** The matrix that applies `matrices` in the order given; with none, the identity. */
export function compose(...matrices: readonly Matrix[]): Matrix {
  return matrices.reduce(multiply, IDENTITY).map((value) => value + 0);
}

/**
 * The matrix that undoes `matrix`.
 *
 * @throws {OoglError} If it is singular.
 */
export function inverse(matrix: Matrix): Matrix {
  const result = isSingular(matrix) ? undefined : invert(matrix);
  if (!result) throw new OoglError("a singular matrix has no inverse");
  return result;
}
