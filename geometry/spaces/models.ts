/** Maps points between the models of a curved space. */

import { OoglError } from "../../core/error.ts";
import { exactDot } from "../math/vector.ts";
import type { Vec3 } from "../math/matrix.ts";
import { type Point, pointError, unitPoint, type Vec4 } from "./space.ts";

/**
 * Coordinates for a curved space. Hyperbolic: `klein` is the ball that files use, `hyperboloid` has
 * w² − x² − y² − z² = 1, `poincare` is the conformal ball, and `halfspace` has z > 0, with the origin at
 * (0, 0, 1). Spherical: `sphere` is the unit 3-sphere, and `stereographic` is p / (w − 1), which sends
 * the origin to infinity.
 */
export type Coordinates =
  | "klein"
  | "hyperboloid"
  | "poincare"
  | "halfspace"
  | "sphere"
  | "stereographic";

/** Options of {@linkcode convertPoint}. */
export interface ConvertPointOptions<To extends Coordinates = Coordinates> {
  /** The coordinates given. `klein` and `sphere` take any multiple of a point, with w = 1 if absent. */
  readonly from: Coordinates;
  /** The coordinates wanted, of the same space. */
  readonly to: To;
}

/** A model, by its maps from and to the hyperboloid or the unit 3-sphere. */
interface Chart {
  readonly space: "hyperbolic" | "spherical";
  /** How many numbers a point may have. */
  readonly sizes: readonly number[];
  lift(point: Point): Vec4;
  drop(point: Vec4): Point;
}

/** 1 − x² − y² − z², which keeps its digits next to the unit sphere. */
function gap([x, y, z]: Point): number {
  return exactDot([1, x, y, z], [1, -x, -y, -z]);
}

function over([x, y, z]: Point, divisor: number): Vec3 {
  return [x / divisor + 0, y / divisor + 0, z / divisor + 0];
}

const CHARTS: Record<Coordinates, Chart> = {
  klein: {
    space: "hyperbolic",
    sizes: [3, 4],
    lift: (p) => unitPoint(p, { space: "hyperbolic" }),
    drop: (p) => over(p, p[3]),
  },
  hyperboloid: {
    space: "hyperbolic",
    sizes: [4],
    lift(p) {
      // Far out w rounds to the length of x, y, z, so scaling the point would ruin it.
      const w = Math.hypot(1, p[0], p[1], p[2]);
      if (Math.abs(p[3]! - w) > 1e-4 * w) throw pointError(p, "is not on the hyperboloid");
      return [p[0], p[1], p[2], w];
    },
    drop: (p) => p,
  },
  poincare: {
    space: "hyperbolic",
    sizes: [3],
    lift(p) {
      const half = gap(p) / 2;
      if (!(half > 0)) throw pointError(p, "is not inside the unit ball");
      return [...over(p, half), 1 / half - 1];
    },
    drop: (p) => over(p, 1 + p[3]),
  },
  halfspace: {
    space: "hyperbolic",
    sizes: [3],
    lift(p) {
      const [x, y, height] = p, half = gap(p) / 2;
      if (!(height > 0)) throw pointError(p, "is not in the upper half-space z > 0");
      return [...over([x, y, -half], height), (1 - half) / height];
    },
    // The divisor is w − z, in a form that does not cancel.
    drop: ([x, y, z, w]) => over([x, y, 1], z > 0 ? (1 + x * x + y * y) / (w + z) : w - z),
  },
  sphere: {
    space: "spherical",
    sizes: [3, 4],
    lift: (p) => unitPoint(p, { space: "spherical" }),
    drop: (p) => p,
  },
  stereographic: {
    space: "spherical",
    sizes: [3],
    lift(p) {
      const half = gap(p) / 2;
      return [...over(p, half - 1), half / (half - 1) + 0];
    },
    drop: ([x, y, z, w]) => over([x, y, z], w > 0 ? -(x * x + y * y + z * z) / (1 + w) : w - 1),
  },
};

function chartOf(name: Coordinates): Chart {
  if (Object.hasOwn(CHARTS, name)) return CHARTS[name];
  throw new OoglError(`the coordinates "${name}" are none of ${Object.keys(CHARTS).join(", ")}`);
}

/**
 * The same point in another model of its space: four numbers for `hyperboloid` and `sphere`, else three.
 *
 * @throws {OoglError} If the point is outside its model or goes to infinity, or the models are of
 * different spaces.
 * @example
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * deepStrictEqual(convertPoint([0, 0, 0], { from: "poincare", to: "halfspace" }), [0, 0, 1]);
 * ```
 */
export function convertPoint<To extends Coordinates>(
  point: Point,
  { from, to }: ConvertPointOptions<To>,
): To extends "hyperboloid" | "sphere" ? Vec4 : Vec3 {
  const source = chartOf(from), target = chartOf(to);
  if (source.space !== target.space) {
    throw new OoglError(`${from} coordinates are ${source.space}, but ${to} are ${target.space}`);
  }
  if (!source.sizes.includes(point.length) || !point.every(Number.isFinite)) {
    throw pointError(point, `is not ${source.sizes.join(" or ")} finite numbers`);
  }
  const result = target.drop(source.lift(point));
  if (!result.every(Number.isFinite)) {
    throw pointError(point, `is at infinity in ${to} coordinates`);
  }
  return result as ReturnType<typeof convertPoint<To>>;
}
