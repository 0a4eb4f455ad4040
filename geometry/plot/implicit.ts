/** The solutions of an equation: the level set of a grid, with its vertices moved onto the roots. */

import { OoglError } from "../../core/error.ts";
import { checkLimit } from "../../core/limits.ts";
import { contourGrid } from "../contour/flying_edges.ts";
import { DisjointSets } from "../math/disjoint_sets.ts";
import { norm } from "../math/packed.ts";
import { trails } from "../mesh/trails.ts";
import { gather, noCells, uniformCells } from "../model/cells.ts";
import type { Mesh } from "../model/geom.ts";
import { type Equation, findRoots } from "./roots.ts";
import type { SamplingOptions } from "./samples.ts";
import { contract, renumber } from "./seams.ts";
import { describeRanges, type Interval, narrowed, within } from "./window.ts";

/** Inner grid lines are shifted by these shares of a cell, off the round numbers where formulas are special. */
const SHIFTS = [0.137, -0.091, 0.059];

interface Solutions {
  readonly positions: Float64Array;
  /** Triangles, or in the plane segments. */
  readonly indices: Uint32Array;
  readonly isDefined: boolean;
}

/** A plane gets two equal layers, and its curve is the lower border of the wall between them. */
function sampleGrid(equation: Equation, ranges: readonly Interval[], cells: number) {
  const [xs, ys, zs = Float64Array.of(0, 1)] = ranges.map((range, k) =>
    new Float64Array(cells + 1).map((_, i) =>
      within(range, (i % cells ? i + SHIFTS[k] : i) / cells)
    )
  );
  const layer = xs.length * ys.length, values = new Float64Array(layer * zs.length);
  const x = new Float64Array(layer).map((_, i) => xs[i % xs.length]);
  const y = x.map((_, i) => ys[Math.floor(i / xs.length)]), z = new Float64Array(layer);
  zs.forEach((height, k) => {
    if (k && !ranges[2]) values.copyWithin(layer, 0);
    else equation([x, y, z.fill(height)], values.subarray(k * layer, (k + 1) * layer));
  });
  return { axes: [xs, ys, zs], values } as const;
}

function solve(
  equation: Equation,
  ranges: readonly Interval[],
  cells: number,
  { limits }: SamplingOptions,
): Solutions {
  const grid = sampleGrid(equation, ranges, cells), [xs, ys, zs] = grid.axes;
  const { triangles, origins } = contourGrid(grid, 0, { origins: true, limits });
  const ends = new Float64Array(3 * origins!.indices.length);
  origins!.indices.forEach((point, at) => {
    const row = Math.floor(point / xs.length);
    ends[3 * at] = xs[point % xs.length], ends[3 * at + 1] = ys[row % ys.length];
    ends[3 * at + 2] = zs[Math.floor(row / ys.length)];
  });
  const positions = findRoots(equation, ends), kept: number[] = [];
  const isRoot = (vertex: number): boolean => !Number.isNaN(positions[3 * vertex]);
  const isLow = (vertex: number): boolean => isRoot(vertex) && positions[3 * vertex + 2] === 0;
  for (let t = 0; t < triangles.length; t += 3) {
    const a = triangles[t], b = triangles[t + 1], c = triangles[t + 2];
    if (ranges[2]) { if (isRoot(a) && isRoot(b) && isRoot(c)) kept.push(a, b, c); }
    else for (const [p, q] of [[a, b], [b, c], [c, a]]) if (isLow(p) && isLow(q)) kept.push(p, q);
  }
  const indices = Uint32Array.from(kept), picks = renumber(indices, positions.length / 3);
  const isDefined = grid.values.some(Number.isFinite);
  return { positions: gather(positions, 3, picks), indices, isDefined };
}

/** The extent of `positions` along the axes of `ranges`, and a margin of some cells. */
function spansOf(positions: Float64Array, ranges: readonly Interval[], cells: number): Interval[] {
  return ranges.map(([from, to], k) => {
    let low = Infinity, high = -Infinity;
    for (let at = k; at < positions.length; at += 3) {
      low = Math.min(low, positions[at]), high = Math.max(high, positions[at]);
    }
    return [low - 3 * (to - from) / cells, high + 3 * (to - from) / cells];
  });
}

/** Contracts the edges so short that float32 could not tell their ends apart. */
function withoutSpecks({ positions: p, indices }: Solutions, cell: readonly number[]): Mesh {
  const sets = new DisjointSets(p.length / 3);
  for (let at = 0; at < indices.length; at++) {
    const a = indices[at], b = indices[at % 3 === 2 ? at - 2 : at + 1];
    const x = p[3 * a] - p[3 * b], y = p[3 * a + 1] - p[3 * b + 1], z = p[3 * a + 2] - p[3 * b + 2];
    if (norm(x / cell[0], y / cell[1], z / cell[2]) < 0.01) sets.join(a, b);
  }
  const triangles = contract(indices, sets);
  const positions = gather(p, 3, renumber(triangles, p.length / 3));
  return { kind: "mesh", positions, faces: uniformCells(triangles, 3) };
}

/** Two ranges give a curve. Three give a surface, which faces where `equation` is positive. */
export function plotImplicit(
  equation: Equation,
  ranges: readonly Interval[],
  options: SamplingOptions,
): Mesh {
  // A chord strays by the square of its length.
  const cells = Math.max(8, Math.ceil(Math.sqrt((ranges[2] ? 4.5 : 25) / options.tolerance)));
  checkLimit({}, "elements", (cells + 1) ** ranges.length, "samples for this tolerance");
  let found = solve(equation, ranges, cells, options);
  if (!found.indices.length) {
    const where = describeRanges(["x", "y", "z"].slice(0, ranges.length), ranges);
    throw new OoglError(
      found.isDefined
        ? `found no solutions for ${where}: the two sides of the equation do not cross there`
        : `the formula is nowhere defined for ${where}`,
    );
  }
  // Solutions that fill little of the ranges get a grid of their own.
  for (let round = 0; round < 3; round++) {
    const parts = narrowed(ranges, spansOf(found.positions, ranges, cells));
    const closer = parts && solve(equation, parts, cells, options);
    if (!closer?.indices.length) break;
    ranges = parts!, found = closer;
  }
  if (ranges[2]) return withoutSpecks(found, ranges.map(([from, to]) => (to - from) / cells));
  const { positions, indices } = found;
  return {
    kind: "mesh",
    positions,
    faces: noCells(),
    lines: trails(indices, positions.length / 3),
  };
}
