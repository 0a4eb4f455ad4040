/** What a ray caster needs of a volume: a grid of places in the colour range, and how each looks. */

import { isMonotonic } from "../../core/arrays.ts";
import { warn } from "../../core/warnings.ts";
import type { Matrix } from "../../geometry/math/matrix.ts";
import { byAxis, subtract } from "../../geometry/math/vector.ts";
import { boundsOf } from "../../geometry/model/bounds.ts";
import type { Field } from "../../geometry/model/geom.ts";
import { resample } from "../../geometry/probe/resample.ts";
import { findHiddenCells, GHOST_FIELD } from "../../geometry/volume/hidden.ts";
import { cellTotal, stepsOf } from "../../geometry/volume/layout_parts.ts";
import type { Layout, UniformLayout, Volume } from "../../geometry/volume/volume.ts";
import { colormapTable, parseColormap } from "../../options/colormap.ts";
import { clamped } from "../shading/fragment.ts";
import type { Scalars } from "./color_by.ts";
import { placeOnScale, type Scale } from "./color_scale.ts";
import type { SetupOptions } from "./options.ts";

/**
 * For each of {@linkcode LEVELS} even steps of the colour range: red, green, blue, and the
 * extinction for each unit of length, before any instance moves the volume.
 */
export type TransferFunction = Float64Array;

export const LEVELS = 1024;
/** The points on which the volumes that are no regular grids are resampled, all together. */
const POINTS_A_CELL = 30, FEWEST_POINTS = 2e5, MOST_POINTS = 1e6;
/** By default: the optical depth across a volume, on average and for values as rare as this. */
const MEAN_DEPTH = 1.3, RARE_DEPTH = 30, RARE = 0.002;
/** The opacities that are given are those of one of this many layers. */
const LAYERS = 10;

/** To a regular grid's coordinates from those in which it spans 0 to `size - 1` along each axis. */
export function gridMatrix(layout: Layout): Matrix | undefined {
  if (layout.type === "uniform") {
    return [...stepsOf(layout).flatMap((step) => [...step, 0]), ...layout.origin, 1];
  }
  if (layout.type !== "rectilinear" || !layout.axes.every(isMonotonic)) return undefined;
  const [x, y, z] = layout.axes.map((axis) => (axis.at(-1)! - axis[0]) / (axis.length - 1));
  return [x, 0, 0, 0, 0, y, 0, 0, 0, 0, z, 0, ...layout.axes.map((axis) => axis[0]), 1];
}

function resampled(volume: Volume, points: number, options: SetupOptions): Volume | undefined {
  const { layout } = volume,
    box = boundsOf("positions" in layout ? layout.positions : new Float64Array());
  const sides = box ? subtract(box.max, box.min) : [0], longest = Math.max(...sides);
  if (!sides.every((side) => side > 0)) return undefined;
  const density = Math.cbrt(points / sides.reduce((product, side) => product * side / longest, 1));
  const size = byAxis((k) => Math.max(8, Math.min(512, Math.round(density * sides[k] / longest))));
  return resample(volume, { size }, {
    method: "linear",
    fields: ["place"],
    limits: options.limits,
  }) as Volume;
}

/**
 * The volume as a uniform or rectilinear grid. Its first field has the place of each value on the
 * scale, or NaN for none; a second, if any, has 1 for each hidden cell. `all` are drawn with it.
 */
export function toVoxels(
  volume: Volume,
  { on, values }: Scalars,
  scale: Scale,
  all: readonly Volume[],
  options: SetupOptions,
): Volume | undefined {
  const { layout } = volume, places = placeOnScale(values, scale, new Float32Array(values.length));
  const field: Field = { name: "place", on, components: 1, values: places };
  const hidden = findHiddenCells(volume);
  const marks = hidden
    ? [{ name: GHOST_FIELD, on: "cells", components: 1, values: hidden } as const]
    : [];
  const own: Volume = { kind: "volume", layout, fields: [field, ...marks] };
  if (gridMatrix(layout)) return own;
  const cells = all.reduce((sum, other) => sum + cellTotal(other.layout), 0);
  const points = Math.max(FEWEST_POINTS, Math.min(MOST_POINTS, POINTS_A_CELL * cells));
  const grid = resampled(own, points * cellTotal(layout) / cells, options);
  const found = grid && Float32Array.from(grid.fields![0].values);
  if (found?.some(Number.isFinite)) {
    return { ...grid!, fields: [{ ...field, on: "points", values: found }] };
  }
  warn(options, "thin-volume", "left out the inside of a volume that is too thin or has no values");
}

/** How much of the grids lies at each level, in shares that sum to 1; going by a sample. */
function histogramOf(grids: readonly Volume[]): Float64Array {
  const counts = new Float64Array(LEVELS);
  let total = 0;
  for (const { values } of grids.map(({ fields }) => fields![0])) {
    const count = Math.min(values.length, 2 ** 18);
    for (let i = 0; i < count; i++) {
      // Steps of the golden ratio do not fall in with the rows of a grid.
      const place =
        values[count < values.length ? Math.floor(i * 0.6180339887498949 % 1 * values.length) : i];
      if (!Number.isNaN(place)) counts[Math.round(clamped(place) * (LEVELS - 1))]++, total++;
    }
  }
  return counts.map((count) => count / (total || 1));
}

/** The level below which `share` of all lies. */
function quantileOf(shares: Float64Array, share: number): number {
  let level = 0;
  for (let below = shares[0]; below < share && level < LEVELS - 1;) below += shares[++level];
  return level;
}

/** Optical depths that leave the median value clear, and grow as the square of the distance from it. */
function depthsToSuit(shares: Float64Array): Float64Array {
  const median = quantileOf(shares, 0.5), squares = shares.map((_, level) => (level - median) ** 2);
  const variance = squares.reduce((sum, square, level) => sum + square * shares[level], 0);
  if (variance === 0) return squares.fill(MEAN_DEPTH);
  // A few wild values must not make all the rest faint.
  const far = Math.max(squares[quantileOf(shares, RARE)], squares[quantileOf(shares, 1 - RARE)]);
  const factor = Math.min(MEAN_DEPTH / variance, RARE_DEPTH / far);
  return squares.map((square) => Math.min(factor * square, 3 * RARE_DEPTH));
}

function depthsOf(opacities: readonly number[]): Float64Array {
  return Float64Array.from({ length: LEVELS }, (_, level) => {
    const at = level / (LEVELS - 1) * (opacities.length - 1), below = Math.floor(at);
    const opacity = opacities[below] + (at - below) * (opacities[Math.ceil(at)] - opacities[below]);
    return -LAYERS * Math.log(Math.max(1 - opacity, 1e-9));
  });
}

/** The side of a cube of the grids, or where they are thin, three times their thickness. */
function depthOf(grids: readonly Volume[]): number {
  let volume = 0, area = 0;
  for (const { layout } of grids) {
    const m = gridMatrix(layout)!, { size } = layout as UniformLayout;
    const [a, b, c] = size.map((n, k) => (n - 1) * Math.hypot(...m.slice(4 * k, 4 * k + 3)));
    volume += a * b * c, area += 2 * (a * b + b * c + c * a);
  }
  return Math.cbrt(grids.length) * 6 * volume / area;
}

/** How the grids from {@linkcode toVoxels} look. */
export function transferFunctionFor(
  grids: readonly Volume[],
  { colormap = parseColormap("viridis"), volumeOpacity }: SetupOptions,
): TransferFunction {
  const side = depthOf(grids);
  const depths = volumeOpacity ? depthsOf(volumeOpacity) : depthsToSuit(histogramOf(grids));
  const colors = colormapTable(colormap, LEVELS), table = new Float64Array(4 * LEVELS);
  for (let level = 0; level < LEVELS; level++) {
    table.set([...colors.subarray(3 * level, 3 * level + 3), depths[level] / side], 4 * level);
  }
  return table;
}
