/** Fits geometry into the unit ball, as Geomview does. */

import { type Bounds, centerOf } from "../model/bounds.ts";
import { bounds, type BoundsOptions, unionOf } from "../model/extent.ts";
import type { Geom } from "../model/geom.ts";
import type { Matrix } from "../math/matrix.ts";
import { compose, scaling, translation } from "./motions.ts";
import { transform } from "./transform.ts";

/**
 * The box by which an object of a sequence is fitted: its own (`each`), that around it and all before
 * it (`all`), or the first there was (`keep`). `none` moves nothing.
 */
export type NormalizeMode = "each" | "all" | "keep" | "none";

/** Options of {@linkcode normalizer}. */
export interface NormalizerOptions extends BoundsOptions {
  /** `"each"` if absent. */
  readonly mode?: NormalizeMode;
}

/** The matrix that centres a box on the origin and gives it a diagonal of 2. */
export function fitting({ min, max }: Bounds): Matrix {
  const [x, y, z] = centerOf({ min, max });
  const radius = Math.hypot(...min.map((low, k) => max[k] / 2 - low / 2));
  return compose(translation([-x, -y, -z]), scaling(1 / (radius || 1)));
}

/** A function that normalizes the objects of a sequence in turn, remembering what the mode needs. */
export function normalizer(options: NormalizerOptions = {}): (geom: Geom) => Geom {
  const { mode = "each", limits } = options;
  let box: Bounds | null = null;
  return (geom) => {
    if (mode === "each") box = bounds(geom, options);
    else if (mode === "all") box = unionOf(box, bounds(geom, options));
    else if (mode === "keep") box ??= bounds(geom, options);
    return box ? transform(geom, fitting(box), { limits }) : geom;
  };
}

/**
 * The geometry moved and scaled so that its bounding box is centred on the origin and has a diagonal
 * of 2. A single point is only centred. Kinds and hierarchy stay, as in {@linkcode transform}.
 *
 * @example
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * const fitted = normalize({ kind: "box", positions: Float64Array.of(0, 0, 0, 8, 0, 0) });
 * deepStrictEqual(fitted, { kind: "box", positions: Float64Array.of(-1, 0, 0, 1, 0, 0) });
 * ```
 */
export function normalize(geom: Geom, options: BoundsOptions = {}): Geom {
  return normalizer({ ...options, mode: "each" })(geom);
}
