/** The gradient of a field that has one value for each cell, as finite volumes give it. */

import type { NumberArray } from "../../core/lists.ts";
import type { Field } from "../model/geom.ts";
import { pointCount } from "../volume/layout_parts.ts";
import type { UnstructuredLayout } from "../volume/volume.ts";
import { dualize } from "./elements.ts";

/** A variance up to this share of the greatest is rounding: the centres do not spread that way. */
const NO_SPREAD = 1e-11;

/**
 * For each point, over the cells at it: their number; the mean of their `samples`, whose first three
 * numbers are a position; and the sum of (position − mean) ⊗ (sample − mean), by Welford's method.
 */
function gatherMoments(
  layout: UnstructuredLayout,
  cells: Uint32Array,
  samples: Float64Array,
  width: number,
): { counts: Uint32Array; means: Float64Array; moments: Float64Array } {
  const { offsets, indices } = layout.cells, counts = new Uint32Array(pointCount(layout));
  const means = new Float64Array(width * counts.length);
  const moments = new Float64Array(3 * means.length), step = new Float64Array(width);
  for (const cell of cells) {
    for (let at = offsets[cell]; at < offsets[cell + 1]; at++) {
      const point = indices[at], n = ++counts[point];
      for (let j = 0, to = width * point; j < width; j++, to++) {
        step[j] = samples[width * cell + j] - means[to];
        means[to] += step[j] / n;
      }
      addOuterProduct(moments, 3 * width * point, step, (n - 1) / n);
    }
  }
  return { counts, means, moments };
}

function addOuterProduct(out: Float64Array, at: number, step: Float64Array, weight: number): void {
  const x = weight * step[0], y = weight * step[1], z = weight * step[2];
  for (let j = 0; j < step.length; j++, at += 3) {
    out[at] += x * step[j], out[at + 1] += y * step[j], out[at + 2] += z * step[j];
  }
}

/**
 * Solves the normal equations in `sums` by Cholesky's method with pivoting, stopped at `dimension`
 * directions or where the centres have no spread. The gradient has no part along the others.
 */
function solveFit(sums: Float64Array, dimension: number, work: Float64Array, out: Float64Array) {
  const width = sums.length / 3, least = NO_SPREAD * (sums[0] + sums[4] + sums[8]);
  let rank = 0;
  for (; rank < dimension; rank++) {
    const p = sums[0] >= Math.max(sums[4], sums[8]) ? 0 : sums[4] >= sums[8] ? 1 : 2;
    if (!(sums[4 * p] > least)) break;
    const root = Math.sqrt(sums[4 * p]);
    for (let j = 0; j < width; j++) {
      const entry = sums[3 * j + p] / root;
      work[j < 3 ? 3 * rank + j : 3 * j + rank] = entry;
    }
    for (let j = 0; j < width; j++) {
      const entry = work[j < 3 ? 3 * rank + j : 3 * j + rank];
      for (let k = 0; k < 3; k++) sums[3 * j + k] -= entry * work[3 * rank + k];
    }
  }
  out.fill(dualize(work, rank) ? 0 : NaN);
  for (let j = 3; j < width; j++) {
    for (let a = 0; a < rank; a++) {
      for (let k = 0; k < 3; k++) out[3 * j - 9 + k] += work[3 * j + a] * work[3 * a + k];
    }
  }
}

/**
 * For a field on cells: the slope that best fits, by least squares, the values at the `centers` of
 * the cells that share a point with each. Only `cells` count, which are all of one `dimension`.
 */
export function fitCells(
  layout: UnstructuredLayout,
  { cells, dimension, centers }: { cells: Uint32Array; dimension: number; centers: NumberArray },
  { components, values }: Pick<Field, "components" | "values">,
  out: Float64Array,
): void {
  const width = 3 + components, samples = new Float64Array(width * layout.cellTypes.length);
  for (const cell of cells) {
    for (let j = 0; j < width; j++) {
      samples[width * cell + j] = j < 3 ? centers[3 * cell + j] : values[components * cell + j - 3];
    }
  }
  const { counts, means, moments } = gatherMoments(layout, cells, samples, width);
  const { offsets, indices } = layout.cells, step = new Float64Array(width);
  const sums = new Float64Array(3 * width), work = sums.slice();
  const gradient = new Float64Array(3 * components);
  for (const cell of cells) {
    sums.fill(0);
    for (let at = offsets[cell]; at < offsets[cell + 1]; at++) {
      const from = width * indices[at];
      for (let j = 0; j < width; j++) step[j] = means[from + j] - samples[width * cell + j];
      for (let j = 0; j < sums.length; j++) sums[j] += moments[3 * from + j];
      addOuterProduct(sums, 0, step, counts[indices[at]]);
    }
    solveFit(sums, dimension, work, gradient);
    out.set(gradient, gradient.length * cell);
  }
}
