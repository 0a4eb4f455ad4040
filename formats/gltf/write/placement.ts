/** Matrices as glTF's nodes hold them: a scale, then a rotation, then a translation. */

import { axesAlong, dot, unit } from "../../../geometry/math/vector.ts";
import {
  determinant,
  IDENTITY,
  invert,
  isAffine,
  type Matrix,
  multiply,
} from "../../../geometry/math/matrix.ts";
import { quaternionOf } from "../../../geometry/math/quaternion.ts";

/** A node's transform. What changes nothing is absent. */
export interface Placement {
  translation?: number[];
  rotation?: number[];
  scale?: number[];
}

/** Files round their rotations to some six digits, which leaves less shear than this. */
const SLIGHT_SHEAR = 5e-6;

const rowsOf = (m: Matrix): number[][] => [0, 4, 8].map((at) => m.slice(at, at + 3));

function linearMatrix([x, y, z]: number[][]): Matrix {
  return [...x, 0, ...y, 0, ...z, 0, 0, 0, 0, 1];
}

function placementOf(translation: number[], axes?: number[][], scale?: number[]): Placement {
  const placement: Placement = {};
  if (translation.some((value) => value !== 0)) placement.translation = translation;
  if (axes?.some((axis, k) => axis.some((value, j) => value !== +(j === k)))) {
    placement.rotation = quaternionOf(linearMatrix(axes));
  }
  if (scale?.some((value) => Math.abs(value - 1) > 1e-15)) placement.scale = scale;
  return placement;
}

/** `m` as a `rest` that a node cannot hold, followed by a `placement` that it can. */
export function splitMatrix(m: Matrix): { rest: Matrix; placement: Placement } {
  if (m === IDENTITY || !isAffine(m) || !m.every(Number.isFinite)) {
    return { rest: m, placement: {} };
  }
  const rows = rowsOf(m), translation = m.slice(12, 15), linear = linearMatrix(rows);
  const [x, y, z] = rows.map(unit);
  const shear = Math.max(Math.abs(dot(x, y)), Math.abs(dot(y, z)), Math.abs(dot(z, x)));
  if (!(shear < SLIGHT_SHEAR)) return { rest: linear, placement: placementOf(translation) };
  const axes = axesAlong(z, y), scale = rows.map((row, k) => dot(row, axes[k]));
  const placement = placementOf(translation, axes, scale);
  if (shear < 1e-14) return { rest: IDENTITY, placement };
  const undo = invert(linearMatrix(axes.map((axis, k) => axis.map((value) => value * scale[k]))));
  return undo && determinant(undo)
    ? { rest: multiply(linear, undo), placement }
    : { rest: linear, placement: placementOf(translation) };
}

/** Whether `m` changes a shape too little to be worth a copy of its vertices. */
export function isSlight(m: Matrix): boolean {
  return m === IDENTITY ||
    isAffine(m) && m.every((value, i) => Math.abs(value - IDENTITY[i]) <= 2 * SLIGHT_SHEAR);
}

/** Stands at `position` and looks away from `back`; `undefined` if that makes no sense. */
export function aimed(position: number[], back: number[], up?: number[]): Placement | undefined {
  up ??= back[0] || back[2] ? [0, 1, 0] : [0, 0, 1];
  const axes = axesAlong(back, up);
  const isSound = [...position, ...axes.flat()].every(Number.isFinite);
  return isSound ? placementOf(position, axes) : undefined;
}
