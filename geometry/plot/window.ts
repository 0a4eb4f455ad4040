/** Where a parametric curve or surface lies: the box that it is drawn in, which keeps poles short. */

import { OoglError } from "../../core/error.ts";
import { warn, type WarningOptions } from "../../core/warnings.ts";

export type Interval = readonly [number, number];

/** A curve or a surface, as a map from parameters to space. */
export interface Parametric {
  /** Writes x, y and z at the start of `out`. A curve ignores `v`. */
  readonly evaluate: (u: number, v: number, out: Float64Array) => void;
  /** The one or two parameters. */
  readonly names: readonly string[];
  readonly ranges: readonly Interval[];
  /** What is kept of x, y and z, where the user said. */
  readonly clip: readonly (Interval | undefined)[];
  /** A graph's parameters are coordinates, so it cannot meet itself. */
  readonly isGraph: boolean;
}

/** What a first look at a {@linkcode Parametric} finds. */
export interface Window {
  /** The ranges, narrowed to about where there is something to draw. */
  readonly ranges: readonly Interval[];
  /** Points outside are left out. */
  readonly box: readonly Interval[];
  /** The extent along each axis, above 0. */
  readonly sizes: readonly number[];
}

/** Samples along a parameter of a curve, and of a surface. */
const SAMPLES = [4093, 97];
/** A climb past this is taken to end only because the numbers do. */
const OVERFLOWING = 1e200;

/** The point `share` of the way through an interval; exact at its ends. */
export function within([from, to]: Interval, share: number): number {
  return share === 1 ? to : from + share * (to - from);
}

export function describeRanges(names: readonly string[], ranges: readonly Interval[]): string {
  const brief = (x: number): number => Number(x.toPrecision(6));
  return names.map((name, k) => `${name} from ${ranges[k].map(brief).join(" to ")}`).join(", ");
}

/** The parts of `ranges` that hold the `spans`, if one of those is much the shorter. */
export function narrowed(ranges: readonly Interval[], spans: readonly Interval[]) {
  const parts = ranges.map(([from, to], k): Interval => [
    Math.max(from, spans[k][0]),
    Math.min(to, spans[k][1]),
  ]);
  const gains = parts.some(([from, to], k) => to - from < 0.6 * (ranges[k][1] - ranges[k][0]));
  return gains ? parts : undefined;
}

/** Rows of x, y, z, u and v for the points of a grid that are to be drawn. */
function sampleGrid({ evaluate, clip }: Parametric, ranges: readonly Interval[]): number[][] {
  const steps = SAMPLES[ranges.length - 1] - 1, rows: number[][] = [], p = new Float64Array(3);
  for (let j = 0; j <= (ranges[1] ? steps : 0); j++) {
    for (let i = 0; i <= steps; i++) {
      const u = within(ranges[0], i / steps), v = ranges[1] ? within(ranges[1], j / steps) : 0;
      evaluate(u, v, p);
      const isOut = clip.some((range, k) => range && (p[k] < range[0] || p[k] > range[1]));
      if (!isOut && Number.isFinite(p[0] + p[1] + p[2])) rows.push([p[0], p[1], p[2], u, v]);
    }
  }
  return rows;
}

function sortedColumn(rows: readonly number[][], k: number): Float64Array {
  return new Float64Array(rows.length).map((_, i) => rows[i][k]).sort();
}

/**
 * Climbs `height` from a sample in ever shorter steps. The last of them gain next to nothing on a peak,
 * however sharp, and much at a pole, even a logarithm's. Gives the height reached at a pole, else NaN.
 */
function climbPole(
  height: (u: number, v: number) => number,
  [[u0, u1], [v0, v1] = [0, 0]]: readonly Interval[],
  [, , , startU, startV]: readonly number[],
): number {
  let u = startU, v = startV, best = -Infinity, early = best, later = best;
  function visit(s: number, t: number): void {
    const value = s < u0 || s > u1 || t < v0 || t > v1 ? NaN : height(s, t);
    if (value > best && value < Infinity) best = value, u = s, v = t;
  }
  // From beside the sample, which may lie as near to the pole as numbers can.
  for (const i of [-1e-4, 1e-4]) {
    for (const j of [-7e-5, 7e-5]) visit(startU + i * (u1 - u0), startV + j * (v1 - v0));
  }
  for (let halvings = 6; halvings < 44; halvings++) {
    const du = (u1 - u0) / 2 ** halvings, dv = (v1 - v0) / 2 ** halvings;
    for (let move = 0; move < 18; move++) {
      visit(u + (move % 3 - 1) * du, v + (Math.floor(move / 3) % 3 - 1) * dv);
    }
    if (halvings === 12) early = best;
    if (halvings === 28) later = best;
  }
  return best - later > (later - early) / 20 || best > OVERFLOWING ? best : NaN;
}

/** Whether coordinate `k` runs past `cut` toward `sign` × ∞, near the highest sample or the sharpest. */
function hasPole(
  map: Parametric,
  ranges: readonly Interval[],
  rows: readonly number[][],
  { k, sign, cut }: { k: number; sign: number; cut: number },
): boolean {
  const p = new Float64Array(3), heights = rows.map((row) => sign * row[k]);
  const height = (u: number, v: number): number => (map.evaluate(u, v, p), sign * p[k]);
  const peak = (by: number) => (i: number) => 2 * heights[i] - heights[i - by] - heights[i + by];
  return [(i: number) => heights[i], peak(1), peak(SAMPLES[1])].some((score) => {
    let top = 0, most = -Infinity;
    for (let i = 0; i < rows.length; i++) if (score(i) > most) most = score(top = i);
    return climbPole(height, ranges, rows[top]) > sign * cut;
  });
}

/** @throws {OoglError} If no sample is defined and within the clip. */
export function findWindow(map: Parametric, options: WarningOptions): Window {
  let { ranges } = map, rows = sampleGrid(map, ranges);
  if (!rows.length) {
    const isClipped = sampleGrid({ ...map, clip: [] }, ranges).length > 0;
    const what = isClipped ? "stays outside the ranges of x, y and z" : "is nowhere defined";
    throw new OoglError(`the formula ${what} for ${describeRanges(map.names, ranges)}`);
  }
  for (let round = 0; round < 3; round++) {
    const spans = ranges.map(([from, to], k): Interval => {
      const values = sortedColumn(rows, 3 + k), margin = (to - from) / 24;
      return [values[0] - margin, values.at(-1)! + margin];
    });
    const parts = narrowed(ranges, spans), closer = parts ? sampleGrid(map, parts) : [];
    if (closer.length <= rows.length) break;
    ranges = parts!, rows = closer;
  }

  const columns = [0, 1, 2].map((k) => sortedColumn(rows, k)), tenth = Math.floor(rows.length / 10);
  const spreads = columns.map((values) => values.at(-1 - tenth)! - values[tenth]);
  const reach = Math.max(...spreads) / 2;
  const box = columns.map((values, k): Interval => {
    if (map.clip[k]) return map.clip[k];
    const [low, high] = [-1, 1].map((sign) => {
      const cut = values.at(sign > 0 ? -1 - tenth : tenth)! + sign * reach;
      return hasPole(map, ranges, rows, { k, sign, cut }) ? cut : sign * Infinity;
    });
    const ends = [low, high].filter(Number.isFinite).map((x) => Number(x.toPrecision(4)));
    const name = "xyz"[k], advice = `give a range of ${name} to choose where`;
    if (ends.length) {
      warn(options, "pole", `${name} is unbounded, and is cut at ${ends.join(" and ")}; ${advice}`);
    }
    return [low, high];
  });
  const extents = columns.map((values, k) =>
    Math.min(values.at(-1)!, box[k][1]) - Math.max(values[0], box[k][0])
  );
  // An extent that is only rounding must not be magnified.
  const largest = Math.max(...extents) || 1;
  const sizes = extents.map((extent, k) =>
    extent > 1e-9 * Math.max(largest, Math.abs(columns[k][tenth])) ||
      map.isGraph && map.names.includes("xyz"[k])
      ? extent || largest
      : largest
  );
  return { ranges, box, sizes };
}
