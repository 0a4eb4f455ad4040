/** Planes, and how far vertices lie above them. */

import { OoglError } from "../../../core/error.ts";
import { warn, type WarningOptions } from "../../../core/warnings.ts";
import type { Vec3 } from "../../math/matrix.ts";
import { dot, unit } from "../../math/vector.ts";
import type { Floats } from "../../model/geom.ts";

/** A plane in space. The side to which its normal points is above it. */
export interface Plane {
  /** Any point in it; the origin if absent. */
  readonly point?: Vec3;
  /** Of any length but 0. */
  readonly normal: Vec3;
}

/** The vertices of a surface, measured along a plane's normal. */
export interface Heights {
  /** Of length 1. */
  readonly normal: Vec3;
  /** The coordinate along which the normal runs, or −1. */
  readonly axis: number;
  /** One for each vertex. Along an axis they are coordinates, but for the sign. */
  readonly values: Float64Array;
  /** The value in the plane. */
  readonly level: number;
  readonly least: number;
  readonly greatest: number;
  /** The greatest sum of the sizes of a vertex's coordinates. */
  readonly size: number;
  /** A vertex this near to a plane lies in it: the gap is rounding, or would be in a float32 file. */
  readonly tolerance: number;
}

/** @throws {OoglError} If the plane has no direction, or is not finite. */
export function measureHeights(p: Floats, { point = [0, 0, 0], normal: given }: Plane): Heights {
  if (!given.every(Number.isFinite) || given.every((x) => x === 0)) {
    throw new OoglError(`(${given}) is not a direction`);
  }
  if (!point.every(Number.isFinite)) throw new OoglError(`(${point}) is not a point`);
  const axis = given.filter((x) => x !== 0).length === 1 ? given.findIndex((x) => x !== 0) : -1;
  const normal = unit(given), [nx, ny, nz] = normal, values = new Float64Array(p.length / 3);
  let least = Infinity, greatest = -Infinity, reach = 0, size = 0;
  for (let i = 0; i < values.length; i++) {
    const x = p[3 * i], y = p[3 * i + 1], z = p[3 * i + 2];
    const value = values[i] = nx * x + ny * y + nz * z;
    const terms = Math.abs(nx * x) + Math.abs(ny * y) + Math.abs(nz * z);
    const all = Math.abs(x) + Math.abs(y) + Math.abs(z);
    if (value < least) least = value;
    if (value > greatest) greatest = value;
    if (terms > reach) reach = terms;
    if (all > size) size = all;
  }
  const single = p instanceof Float32Array ? reach : 0;
  const tolerance = Math.max(2 ** -23 * Math.max(single, greatest - least), 2 ** -49 * size);
  return { normal, axis, values, level: dot(normal, point), least, greatest, size, tolerance };
}

/** Says that a plane misses the model, where that lies instead, and with what `outcome`. */
export function warnOfMiss(heights: Heights, outcome: string, options: WarningOptions): void {
  const { normal, axis, level, least, greatest } = heights;
  const [from, to] = [least, greatest].map((value) =>
    axis < 0 ? value - level : value * normal[axis]
  )
    .sort((a, b) => a - b).map((x) => Number(x.toPrecision(Math.abs(x) < 1e4 ? 7 : 12)));
  const span = axis < 0 ? `${from} to ${to} above it` : `${"xyz"[axis]} = ${from} to ${to}`;
  const text = `the plane does not pass through the model, which lies from ${span}`;
  warn(options, "plane-misses", `${text}, so ${outcome}`);
}
