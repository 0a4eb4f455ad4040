import { OoglError } from "../../../core/error.ts";
import { checkLimit } from "../../../core/limits.ts";
import { contourSurface } from "../../contour/isolines.ts";
import type { Floats, Geom, Mesh } from "../../model/geom.ts";
import { withoutUnused } from "../../model/unused.ts";
import { type SolidOptions, toSurface } from "../surface.ts";
import { type Heights, measureHeights, type Plane, warnOfMiss } from "./plane.ts";

/** Options of {@linkcode slice}. */
export interface SliceOptions extends SolidOptions {
  /** Where to slice; with `count`, only its normal matters. */
  readonly plane: Plane;
  /** Divide the model into so many equal layers, and slice each at its middle. */
  readonly count?: number;
}

/** Rounds `values` to twelve digits of `size`, which drops only noise and makes their text shorter. */
function round(values: Floats, size: number): void {
  const scale = 10 ** (12 - Math.ceil(Math.log10(size)));
  if (!(scale >= 1 && scale < 1e22)) return;
  for (let i = 0; i < values.length; i++) values[i] = Math.floor(values[i] * scale + 0.5) / scale;
}

/** @throws {OoglError} If `count` is no number of layers, or passes a limit. */
export function checkLayers(options: SliceOptions): void {
  const { count } = options;
  if (count !== undefined && !(Number.isInteger(count) && count > 0)) {
    throw new OoglError(`the count of layers must be a whole number from 1, not ${count}`);
  }
  checkLimit(options, "elements", count ?? 1, "layers");
}

export function middlesOfLayers({ least, greatest }: Heights, count: number): Float64Array {
  const height = greatest - least;
  const middles = new Float64Array(count).map((_, k) => least + (k + 0.5) / count * height);
  round(middles, height);
  return middles;
}

/**
 * The lines in which planes meet a surface, joined, from the lowest plane up. Those of a solid are
 * closed: seen from above, outlines run counter-clockwise and holes clockwise. Where faces lie in a
 * plane, the section is the one just below them, or just above the model's base. Colours, texture
 * coordinates and fields come along on the vertices. A plane that misses gives a warning.
 *
 * @throws {OoglError} If there is no surface or no plane, or the lines would pass a limit.
 * @example Five circles of latitude
 * ```ts
 * import { strictEqual } from "node:assert";
 * const ball = { kind: "sphere", radius: 1, center: [0, 0, 0] } as const;
 * strictEqual(slice(ball, { plane: { normal: [0, 0, 1] }, count: 5 }).lines?.offsets.length, 5 + 1);
 * ```
 */
export function slice(geom: Geom, options: SliceOptions): Mesh {
  const { plane, count } = options;
  checkLayers(options);
  const whole = toSurface(geom, options), surface = count ? withoutUnused(whole) : whole;
  const heights = measureHeights(surface.positions, plane);
  const { normal, axis, values, tolerance } = heights;
  const levels = count ? middlesOfLayers(heights, count) : Float64Array.of(heights.level);
  const { mesh, starts } = contourSurface(surface, { ...options, values, levels, tolerance });
  if (mesh.positions.length === 0) warnOfMiss(heights, "there is no section", options);
  if (surface.positions instanceof Float32Array) round(mesh.positions, heights.size);
  for (let k = 0; axis >= 0 && k < levels.length; k++) {
    const coordinate = levels[k] * normal[axis] + 0;
    for (let i = starts[k]; i < starts[k + 1]; i++) mesh.positions[3 * i + axis] = coordinate;
  }
  return mesh;
}
