/**
 * The solutions of an equation on one grid. The grid's values are continued a little way into where
 * the equation is undefined, so that the level set reaches that border and can be cut along it.
 */

import type { LimitOptions } from "../../core/limits.ts";
import { List } from "../../core/lists.ts";
import { contourGrid } from "../contour/flying_edges.ts";
import { gather } from "../model/cells.ts";
import { type Equation, evaluateAt, findBorders, findRoots, findRootsNear } from "./roots.ts";
import { type Interval, within } from "./window.ts";

/** Inner grid lines are shifted by these shares of a cell, off the round numbers where formulas are special. */
const SHIFTS = [0.137, -0.091, 0.059];
/** The far corner of a cell is three edges away. */
const LAYERS = 3;

export interface Grid {
  readonly axes: readonly [Float64Array, Float64Array, Float64Array];
  readonly values: Float64Array;
  /** The size of a cell along each range. */
  readonly cell: readonly number[];
}

/** Triangles, whose vertices are NaN where they are no solutions. */
export interface LevelSet {
  readonly positions: Float64Array;
  readonly triangles: Uint32Array;
}

/** Two ranges get two equal layers, at z = 0 and 1. */
export function sampleGrid(equation: Equation, ranges: readonly Interval[], cells: number): Grid {
  const shareOf = (i: number, k: number): number => (i % cells ? i + SHIFTS[k] : i) / cells;
  const [xs, ys, zs = Float64Array.of(0, 1)] = ranges.map((range, k) =>
    new Float64Array(cells + 1).map((_, i) => within(range, shareOf(i, k)))
  );
  const layer = xs.length * ys.length, values = new Float64Array(layer * zs.length);
  const [x, y, z] = [0, 1, 2].map(() => new Float64Array(layer));
  ys.forEach((along, j) => {
    x.set(xs, j * xs.length), y.fill(along, j * xs.length, (j + 1) * xs.length);
  });
  zs.forEach((height, k) => {
    if (k && !ranges[2]) values.copyWithin(layer, 0);
    else equation([x, y, z.fill(height)], values.subarray(k * layer, (k + 1) * layer));
  });
  return { axes: [xs, ys, zs], values, cell: ranges.map(([from, to]) => (to - from) / cells) };
}

/** The grid's values, with the first layers of NaN replaced by linear extrapolation along the axes. */
function continueValues({ axes, cell, values: known }: Grid): Float64Array {
  const values = known.slice(), counts = new Uint8Array(values.length);
  const strides = [1, axes[0].length, axes[0].length * axes[1].length];
  const targets = new List(Uint32Array), guesses = new List(Float64Array);
  function guessBeside(at: number): void {
    for (let k = 0; k < cell.length; k++) {
      const stride = strides[k], last = axes[k].length - 1;
      if (at < stride || at + stride >= values.length) continue;
      const before = values[at - stride], after = values[at + stride];
      if (Number.isNaN(before) === Number.isNaN(after)) continue;
      const guess = 2 * values[at] - (Number.isNaN(before) ? after : before);
      if (!Number.isFinite(guess) || Math.floor(at / stride) % (last + 1) % last === 0) continue;
      targets.push(Number.isNaN(before) ? at - stride : at + stride), guesses.push(guess);
    }
  }
  for (let at = 0; at < values.length; at++) if (!Number.isNaN(values[at])) guessBeside(at);
  for (let layer = 1; layer <= LAYERS; layer++) {
    const filled: number[] = [];
    for (let i = 0; i < targets.length; i++) {
      const at = targets.array[i];
      if (counts[at]++ === 0) values[at] = 0, filled.push(at);
      values[at] += (guesses.array[i] - values[at]) / counts[at];
    }
    targets.length = guesses.length = 0;
    if (layer < LAYERS) filled.forEach(guessBeside);
  }
  return values;
}

/** Keeps the parts of triangles on which the equation is defined; `inside` says where it is. */
function cutAtBorder(equation: Equation, whole: LevelSet, inside: readonly boolean[]): LevelSet {
  const { triangles } = whole, kept = new List(Uint32Array), cuts = new Map<number, number>();
  const ends: number[] = [], piece: number[] = [], count = inside.length;
  function cutOf(from: number, to: number): number {
    const key = from * count + to;
    if (!cuts.has(key)) cuts.set(key, count + cuts.size), ends.push(from, to);
    return cuts.get(key)!;
  }
  for (let t = 0; t < triangles.length; t += 3) {
    piece.length = 0;
    for (let k = 0; k < 3; k++) {
      const a = triangles[t + k], b = triangles[t + (k + 1) % 3];
      if (inside[a]) piece.push(a);
      if (inside[a] !== inside[b]) piece.push(inside[a] ? cutOf(a, b) : cutOf(b, a));
    }
    for (let k = 2; k < piece.length; k++) {
      kept.push(piece[0]), kept.push(piece[k - 1]), kept.push(piece[k]);
    }
  }
  const positions = new List(Float64Array);
  positions.append(whole.positions);
  positions.append(findBorders(equation, gather(whole.positions, 3, ends)));
  return { positions: positions.toArray(), triangles: kept.toArray() };
}

export function findLevelSet(equation: Equation, grid: Grid, { limits }: LimitOptions): LevelSet {
  const { axes, axes: [xs, ys, zs] } = grid, hasGaps = grid.values.includes(NaN);
  const values = hasGaps ? continueValues(grid) : grid.values;
  const rough = contourGrid({ axes, values }, 0, { origins: true, limits });
  const points = rough.origins!.indices, ends = new Float64Array(3 * points.length);
  points.forEach((point, at) => {
    const row = Math.floor(point / xs.length);
    ends[3 * at] = xs[point % xs.length], ends[3 * at + 1] = ys[row % ys.length];
    ends[3 * at + 2] = zs[Math.floor(row / ys.length)];
  });
  const whole = { positions: findRoots(equation, ends), triangles: rough.triangles };
  if (!hasGaps) return whole;

  // Vertices that rest on continued values stay where the grid put them, until the cut is made.
  const guessed: number[] = [], count = points.length / 2;
  for (let vertex = 0; vertex < count; vertex++) {
    const isKnown = !Number.isNaN(
      grid.values[points[2 * vertex]] + grid.values[points[2 * vertex + 1]],
    );
    if (isKnown || !Number.isNaN(whole.positions[3 * vertex])) continue;
    whole.positions.set(rough.positions.subarray(3 * vertex, 3 * vertex + 3), 3 * vertex);
    guessed.push(vertex);
  }
  const inside = Array.from(evaluateAt(equation, whole.positions), (value) => !Number.isNaN(value));
  const cut = cutAtBorder(equation, whole, inside),
    loose = guessed.filter((vertex) => inside[vertex]);
  for (let vertex = count; 3 * vertex < cut.positions.length; vertex++) loose.push(vertex);
  const roots = findRootsNear(equation, gather(cut.positions, 3, loose), grid.cell);
  loose.forEach((vertex, i) => cut.positions.set(roots.subarray(3 * i, 3 * i + 3), 3 * vertex));
  return cut;
}
