/** Keeps the part of geometry between two planes, spheres or cylinders. */

import { OoglError } from "../../core/error.ts";
import { checkLimit } from "../../core/limits.ts";
import { cutMesh, type ImplicitFunction } from "./cut.ts";
import { flatten, type FlattenOptions } from "../model/flatten.ts";
import type { Floats, Geom, GeomList, Mesh } from "../model/geom.ts";
import type { Vec3 } from "../math/matrix.ts";

/** Options of {@linkcode clip}: a function f of position, and the range of it to keep. */
export interface ClipOptions extends Omit<FlattenOptions, "homogeneous" | "infinite"> {
  /**
   * For `"plane"`, the default, f is the dot product with `axis`. Otherwise it is the distance from
   * `center`, or from the line through `center` along `axis`.
   */
  readonly by?: "plane" | "sphere" | "cylinder";
  /** Not normalized; (1, 0, 0) if absent. */
  readonly axis?: Vec3;
  /** The origin if absent. */
  readonly center?: Vec3;
  /** The least f to keep. A point stands for f there. */
  readonly min?: number | Vec3;
  /** The greatest f to keep. A point stands for f there. */
  readonly max?: number | Vec3;
}

/** Options of {@linkcode ribbons}. */
export interface RibbonOptions extends ClipOptions {
  /** How many ribbons. */
  readonly count: number;
  /** The part of each period that is kept, above 0 and at most 1; 0.5 if absent. */
  readonly fraction?: number;
}

function linearFunction(axis: Vec3): ImplicitFunction {
  const [x, y, z] = axis;
  return { axis, at: (p, i) => x * p[3 * i] + y * p[3 * i + 1] + z * p[3 * i + 2] };
}

/** The distance from `center`, leaving out the part along `unit`, which is zero for a sphere. */
function radialFunction([cx, cy, cz]: Vec3, [ux, uy, uz]: readonly number[]): ImplicitFunction {
  const a = new Float64Array(3), b = new Float64Array(3);
  const radial = (p: ArrayLike<number>, i: number, out: Float64Array): number => {
    const x = p[3 * i] - cx, y = p[3 * i + 1] - cy, z = p[3 * i + 2] - cz;
    const along = x * ux + y * uy + z * uz;
    out[0] = x - along * ux, out[1] = y - along * uy, out[2] = z - along * uz;
    return Math.sqrt(out[0] * out[0] + out[1] * out[1] + out[2] * out[2]);
  };
  const crossing = (p: Floats, from: number, to: number, level: number): number => {
    const start = radial(p, from, a), end = radial(p, to, b);
    const x = b[0] - a[0], y = b[1] - a[1], z = b[2] - a[2];
    const squared = x * x + y * y + z * z, half = x * a[0] + y * a[1] + z * a[2];
    const root = Math.sqrt(Math.max(half * half - squared * (start - level) * (start + level), 0));
    return Math.min(Math.max(((start < end ? root : -root) - half) / squared, 0), 1);
  };
  return { at: (p, i) => radial(p, i, a), crossing };
}

/** The function f that the options describe. */
export function implicitFunction(
  { by = "plane", axis = [1, 0, 0], center = [0, 0, 0] }: ClipOptions,
): ImplicitFunction {
  const length = Math.hypot(...axis);
  if (!(length > 0 && length < Infinity)) throw new OoglError(`(${axis}) is not a direction`);
  if (by === "plane") return linearFunction(axis);
  return radialFunction(center, axis.map((x) => by === "sphere" ? 0 : x / length));
}

function between(mesh: Mesh, f: ImplicitFunction, min?: number | Vec3, max?: number | Vec3): Mesh {
  for (const [bound, side] of [[min, 1], [max, -1]] as const) {
    if (bound === undefined) continue;
    const level = typeof bound === "number" ? bound : f.at(bound, 0);
    if (Number.isNaN(level)) throw new OoglError(`cannot clip at ${bound}`);
    mesh = cutMesh(mesh, f, level, side);
  }
  return mesh;
}

function rangeOf({ positions }: Mesh, f: ImplicitFunction): [number, number] | null {
  let least = Infinity, greatest = -Infinity;
  for (let vertex = 0; 3 * vertex < positions.length; vertex++) {
    const value = f.at(positions, vertex);
    least = Math.min(least, value), greatest = Math.max(greatest, value);
  }
  return positions.length ? [least, greatest] : null;
}

/**
 * The faces, lines and points where `min` ≤ f ≤ `max`, as one mesh without caps. Colours, normals,
 * texture coordinates and fields are interpolated. An edge is cut only if its ends lie on opposite
 * sides, so curved cuts are chords.
 *
 * @throws {OoglError} If `axis` is no direction, or a bound is NaN.
 * @example The upper half of a sphere
 * ```ts
 * import { ok } from "node:assert";
 * const dome = clip({ kind: "sphere", radius: 1, center: [0, 0, 0] }, { axis: [0, 0, 1], min: 0 });
 * ok(dome.positions.every((x, i) => i % 3 < 2 || x >= 0));
 * ```
 */
export function clip(geom: Geom, options: ClipOptions): Mesh {
  return between(flatten(geom, options), implicitFunction(options), options.min, options.max);
}

/** The least and greatest f at the vertices that {@linkcode clip} keeps, or `null` if there are none. */
export function clipRange(geom: Geom, options: ClipOptions = {}): [number, number] | null {
  return rangeOf(clip(geom, options), implicitFunction(options));
}

/** Evenly spaced strips of what {@linkcode clip} keeps, from the least f to the greatest. */
export function ribbons(geom: Geom, options: RibbonOptions): GeomList {
  const { count, fraction = 0.5 } = options;
  if (!(Number.isInteger(count) && count > 0 && fraction > 0 && fraction <= 1)) {
    throw new OoglError(`cannot cut ${count} ribbons that each fill ${fraction} of a period`);
  }
  const mesh = clip(geom, options), f = implicitFunction(options), range = rangeOf(mesh, f);
  if (!range) return { kind: "list", items: [] };
  const [least, greatest] = range, period = (greatest - least) / (count - 1 + fraction);
  if (period === 0) return { kind: "list", items: [mesh] };
  // Each ribbon looks at every vertex, and costs as much again as some hundreds of them.
  const work = count * (mesh.positions.length / 3 + 256);
  checkLimit(options, "elements", work, "vertices' worth of ribbons");
  const items = Array.from({ length: count }, (_, i) => {
    const max = i + 1 < count ? least + (i + fraction) * period : undefined;
    return between(mesh, f, i ? least + i * period : undefined, max);
  });
  return { kind: "list", items };
}
