/** Finds the point, line, plane or space in which points lie. */

import { byAxis, cross, dot, scale as times, subtract, unit, vectorAt } from "../math/vector.ts";
import { boundsOf } from "../model/bounds.ts";
import type { Floats } from "../model/geom.ts";
import type { Vec3 } from "../math/matrix.ts";

/** The affine span of points: orthonormal coordinates of `position · scale − origin`. */
export interface Span {
  /** How many of the coordinates vary. */
  readonly dimension: number;
  /** A power of two that keeps determinants from overflowing. The lengths below are scaled. */
  readonly scale: number;
  readonly origin: Vec3;
  readonly axes: readonly Vec3[];
  /** How far rounding may have moved a point, within the line, plane or space. */
  readonly slack: number;
  /** How far from the line or plane a position still is on it. */
  readonly thickness: number;
}

const AXES: readonly Vec3[] = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
/** Text often has only six digits. */
const TEXT_ROUNDING = 2e-5;
/** Smaller coordinates count as zero, or the exact predicates would underflow. */
const TINY = 2 ** -140;

/** `v` or its opposite, whichever points along the axis to which it is nearest. */
function forward(v: Vec3): Vec3 {
  return Math.max(...v) >= -Math.min(...v) ? v : times(v, -1);
}

/** Two axes that make a right-handed basis with `n`. They are coordinate axes if `n` is one. */
function across(n: Vec3): [Vec3, Vec3] {
  const axis = Math.abs(n[0]) < 0.7 ? 0 : 1;
  const u = unit(byAxis((i) => AXES[axis][i] - n[axis] * n[i]));
  return [u, cross(n, u)];
}

/** Writes from `out[at]` on the coordinates in `span` of the position at `p[from]`. */
export function toSpan(span: Span, p: Floats, from: number, out: Float64Array, at: number): void {
  const { scale, origin, axes } = span, x = p[from] * scale - origin[0];
  const y = p[from + 1] * scale - origin[1], z = p[from + 2] * scale - origin[2];
  for (let i = 0; i < 3; i++) {
    const axis = axes[i], along = x * axis[0] + y * axis[1] + z * axis[2];
    out[at + i] = Math.abs(along) < TINY ? 0 : along;
  }
}

/** A point amid the others, and the size of the crowd around it. Far points change neither. */
function findCrowd(p: Floats, scale: number): { origin: Vec3; size: number } {
  const count = p.length / 3, taken = Math.min(count, 255);
  const sample = Array.from({ length: taken }, (_, k) => {
    const point = taken === count ? k : Math.floor(k * Math.SQRT2 % 1 * count);
    return times(vectorAt(p, point), scale);
  });
  const median = (values: number[]) => Float64Array.from(values).sort()[values.length >> 1];
  const distancesTo = (c: Vec3) => sample.map((v) => Math.hypot(...subtract(v, c)));
  const distances = distancesTo(byAxis((i) => median(sample.map((v) => v[i]))));
  const origin = sample[distances.indexOf(Math.min(...distances))];
  return { origin, size: 4 * (median(distancesTo(origin).filter((d) => d > 0)) ?? Infinity) };
}

/** The longest offset from `origin` to a point, counting only its parts along `directions`. */
function farthest(p: Floats, scale: number, origin: Vec3, directions: readonly Vec3[]): Vec3 {
  let most = -1, best = 0;
  for (let at = 0; at < p.length; at += 3) {
    const x = p[at] * scale - origin[0], y = p[at + 1] * scale - origin[1];
    const z = p[at + 2] * scale - origin[2];
    let squared = 0;
    for (let k = 0; k < directions.length; k++) {
      const d = directions[k], along = x * d[0] + y * d[1] + z * d[2];
      squared += along * along;
    }
    if (squared > most) most = squared, best = at;
  }
  const offset = byAxis((i) => p[best + i] * scale - origin[i]);
  return byAxis((i) => directions.reduce((sum, d) => sum + dot(offset, d) * d[i], 0));
}

/**
 * The span of at least one point, all finite. Rounding moves a coordinate in proportion to its own
 * range, so a thin slab along the axes stays solid while a tilted plane of six digits is flat.
 */
export function findSpan(positions: Floats): Span {
  const { min, max } = boundsOf(positions)!;
  const reach = byAxis((i) => Math.max(-min[i], max[i])), most = Math.max(...reach) || 1;
  const scale = 2 ** Math.min(1000, -Math.ceil(Math.log2(most)));
  const { origin, size: crowd } = findCrowd(positions, scale);
  const range = byAxis((i) => Math.min(crowd, max[i] * scale - min[i] * scale));
  const size = Math.hypot(...range), noise = 16 * Number.EPSILON;
  const stored = positions instanceof Float32Array ? 2 ** -22 : 0;
  const error = byAxis((i) => TEXT_ROUNDING * range[i] + stored * reach[i] * scale);
  const isRounding = (offset: Vec3): boolean => {
    const length = Math.hypot(...offset);
    const allowed = noise + dot(byAxis((i) => Math.abs(offset[i]) / length), error);
    return length < TINY || length <= Math.min(allowed, 1e-3 * size);
  };
  const span = (dimension: number, axes: readonly Vec3[], off: Vec3 = [0, 0, 0]): Span => {
    const rounding = Math.min(stored, 1e-3 * size) + 2 * Math.hypot(...off) + noise;
    return {
      dimension,
      scale,
      // Exact predicates need no centring, which would only round.
      origin: dimension === 3 ? [0, 0, 0] : origin,
      axes,
      slack: rounding + 1e-9 * size,
      thickness: rounding + 1e-5 * size,
    };
  };

  const long = farthest(positions, scale, origin, AXES);
  if (Math.hypot(...long) < TINY) return span(0, AXES);
  const line = forward(unit(long)), wide = farthest(positions, scale, origin, across(line));
  if (isRounding(wide)) return span(1, [line, ...across(line)], wide);
  const normal = forward(unit(cross(line, wide)));
  const high = farthest(positions, scale, origin, [normal]);
  return isRounding(high) ? span(2, [...across(normal), normal], high) : span(3, AXES);
}
