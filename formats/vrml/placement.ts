/** The fields of a Transform node as a matrix, and a matrix as such fields. */

import {
  determinant,
  IDENTITY,
  invert,
  isAffine,
  type Matrix,
  multiply,
  transpose,
  type Vec3,
} from "../../geometry/math/matrix.ts";
import { quaternionOf } from "../../geometry/math/quaternion.ts";
import { compose, rotation, scaling, translation } from "../../geometry/transform/motions.ts";

/** An axis, and an angle in radians. */
export type Turn = readonly number[];

export const NO_TURN: Turn = [0, 0, 1, 0];

export interface TransformFields {
  readonly translation: Vec3;
  readonly rotation: Turn;
  readonly scale: Vec3;
  readonly scaleOrientation: Turn;
}

export function turnMatrix([x, y, z, angle]: Turn): Matrix {
  return angle && (x || y || z)
    ? rotation([x, y, z], angle % (2 * Math.PI) / Math.PI * 180)
    : IDENTITY;
}

export function placementMatrix(placement: TransformFields, center: Vec3 = [0, 0, 0]): Matrix {
  const axes = turnMatrix(placement.scaleOrientation);
  return compose(
    translation([-center[0], -center[1], -center[2]]),
    transpose(axes),
    scaling(placement.scale),
    axes,
    turnMatrix(placement.rotation),
    translation(center),
    translation(placement.translation),
  );
}

function turnOf(m: Matrix): Turn {
  const [x, y, z, w] = quaternionOf(m), axis = [x, y, z], sine = Math.hypot(x, y, z);
  return sine < 2.5e-15 ? NO_TURN : [...axis.map((x) => x / sine + 0), 2 * Math.atan2(sine, w)];
}

/** The rotation that makes the rows of `linear` perpendicular (one-sided Jacobi). */
function principalAxes(linear: Matrix): Matrix {
  let axes = IDENTITY;
  for (let step = 0, idle = 0; step < 60 && idle < 3; step++) {
    const rows = multiply(axes, linear), dots = multiply(rows, transpose(rows));
    const p = step % 3, q = (step + 1) % 3, pq = dots[4 * p + q];
    idle++;
    if (Math.abs(pq) <= 1e-14 * Math.sqrt(dots[5 * p] * dots[5 * q])) continue;
    const angle = Math.atan(2 * pq / (dots[5 * p] - dots[5 * q])) / 2, turn = [...IDENTITY];
    turn[5 * p] = turn[5 * q] = Math.cos(angle);
    turn[4 * q + p] = -(turn[4 * p + q] = Math.sin(angle));
    axes = multiply(turn, axes);
    idle = 0;
  }
  return axes;
}

/** The polar decomposition. There is none for a matrix that mirrors, flattens or is projective. */
export function decompose(m: Matrix): TransformFields | undefined {
  if (!isAffine(m) || !(determinant(m) > 0)) return undefined;
  const linear = [...m.slice(0, 12), 0, 0, 0, 1], axes = principalAxes(linear);
  const rows = multiply(axes, linear);
  const length = (at: number): number => Math.hypot(rows[at], rows[at + 1], rows[at + 2]);
  const scale: Vec3 = [length(0), length(4), length(8)], shrink = invert(scaling(scale));
  if (!shrink) return undefined;
  const placement: TransformFields = {
    translation: [m[12], m[13], m[14]],
    rotation: turnOf(compose(transpose(axes), shrink, rows)),
    scale,
    scaleOrientation: turnOf(axes),
  };
  const tolerance = 1e-11 * Math.max(...scale);
  const agrees = placementMatrix(placement).every((x, i) => Math.abs(x - m[i]) <= tolerance);
  return agrees ? placement : undefined;
}
