/**
 * The solutions of an equation on one grid. The grid's values are continued a little way into where
 * the equation is undefined, so that the level set reaches that border and can be cut along it.
 */

import type { LimitOptions } from "../../core/limits.ts";
import { List } from "../../core/lists.ts";
import { contourGrid } from "../contour/flying_edges.ts";
import { gather, sequence } from "../model/cells.ts";
import type { Floats } from "../model/geom.ts";
import {
  type Equation,
  evaluateAt,
  findBorders,
  findRoots,
  findRootsNear,
  findRootsOnBorder,
} from "./roots.ts";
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

function positionsAt({ axes: [xs, ys, zs] }: Grid, points: Uint32Array): Float64Array {
  const positions = new Float64Array(3 * points.length);
  points.forEach((point, at) => {
    const row = Math.floor(point / xs.length);
    positions[3 * at] = xs[point % xs.length], positions[3 * at + 1] = ys[row % ys.length];
    positions[3 * at + 2] = zs[Math.floor(row / ys.length)];
  });
  return positions;
}

/**
 * The grid's values, with the first layers of NaN replaced by the values on the border nearby. A slope
 * would not do: that of a square root is infinite there.
 */
function continueValues(equation: Equation, grid: Grid): Float64Array {
  const { axes, cell } = grid, values = grid.values.slice(), counts = new Uint8Array(values.length);
  const strides = [1, axes[0].length, axes[0].length * axes[1].length];
  const edges = new List(Uint32Array);
  function listEdgesOut(at: number): void {
    for (let k = 0; k < cell.length; k++) {
      for (let way = -1; way <= 1; way += 2) {
        const to = at + way * strides[k];
        if (to < 0 || to >= values.length || !Number.isNaN(values[to])) continue;
        if (axes[k][Math.floor(at / strides[k]) % axes[k].length + way] === undefined) continue;
        edges.push(at), edges.push(to);
      }
    }
  }
  for (let at = 0; at < values.length; at++) if (!Number.isNaN(values[at])) listEdgesOut(at);
  const onBorder = evaluateAt(equation, findBorders(equation, positionsAt(grid, edges.toArray())));
  for (let layer = 1; layer <= LAYERS; layer++) {
    const filled: number[] = [];
    for (let i = 0; 2 * i < edges.length; i++) {
      const at = edges.array[2 * i + 1];
      const guess = layer === 1 ? onBorder[i] : values[edges.array[2 * i]];
      if (!Number.isFinite(guess)) continue;
      if (counts[at]++ === 0) values[at] = 0, filled.push(at);
      values[at] += (guess - values[at]) / counts[at];
    }
    edges.length = 0;
    if (layer < LAYERS) filled.forEach(listEdgesOut);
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

/** Moves each of `vertices` to its place in `found`, unless that is NaN. */
function place(positions: Float64Array, vertices: readonly number[], found: Floats): void {
  vertices.forEach((vertex, i) => {
    if (!Number.isNaN(found[3 * i])) positions.set(found.subarray(3 * i, 3 * i + 3), 3 * vertex);
  });
}

export function findLevelSet(equation: Equation, grid: Grid, { limits }: LimitOptions): LevelSet {
  const { axes, cell } = grid, hasGaps = grid.values.includes(NaN);
  const values = hasGaps ? continueValues(equation, grid) : grid.values;
  const rough = contourGrid({ axes, values }, 0, { origins: true, limits });
  const points = rough.origins!.indices, count = points.length / 2;
  const whole = {
    positions: findRoots(equation, positionsAt(grid, points)),
    triangles: rough.triangles,
  };
  if (!hasGaps) return whole;

  // An edge that leaves the domain is searched up to the border.
  const isKnown = (at: number): boolean => !Number.isNaN(grid.values[points[at]]);
  const vertices = Array.from(sequence(count));
  const leaving = vertices.filter((v) => isKnown(2 * v) !== isKnown(2 * v + 1));
  const outward = leaving.flatMap((v) => isKnown(2 * v) ? [2 * v, 2 * v + 1] : [2 * v + 1, 2 * v]);
  const ends = positionsAt(grid, gather(points, 1, outward)), borders = findBorders(equation, ends);
  place(ends, leaving.map((_, i) => 2 * i + 1), borders);
  place(whole.positions, leaving, findRoots(equation, ends));

  // Other vertices that rest on continued values stay where the grid put them, until the cut is made.
  const guessed = vertices.filter((v) =>
    !(isKnown(2 * v) && isKnown(2 * v + 1)) && Number.isNaN(whole.positions[3 * v])
  );
  place(whole.positions, guessed, gather(rough.positions, 3, guessed));
  const inside = Array.from(evaluateAt(equation, whole.positions), (value) => !Number.isNaN(value));
  const cut = cutAtBorder(equation, whole, inside), { positions } = cut;
  const border = Array.from({ length: positions.length / 3 - count }, (_, i) => count + i);
  const loose = [...guessed.filter((vertex) => inside[vertex]), ...border];
  const onBorder = findRootsOnBorder(equation, gather(positions, 3, border), cell);
  const near = findRootsNear(equation, gather(positions, 3, loose), cell);
  loose.forEach((vertex) => positions.fill(NaN, 3 * vertex, 3 * vertex + 3));
  place(positions, loose, near), place(positions, border, onBorder);
  return cut;
}
