/** The solutions of an equation: the level set of a grid, with its vertices moved onto the roots. */

import { finiteRange } from "../../core/arrays.ts";
import { OoglError } from "../../core/error.ts";
import { limitOf } from "../../core/limits.ts";
import { DisjointSets } from "../math/disjoint_sets.ts";
import { norm, normalizeAt, triangleNormalInto } from "../math/packed.ts";
import { trails } from "../mesh/boundary.ts";
import { gather, nextCorner, noCells, uniformCells } from "../model/cells.ts";
import type { Mesh } from "../model/geom.ts";
import { findLevelSet, sampleGrid } from "./level_set.ts";
import { type Equation, evaluateAt } from "./roots.ts";
import type { SamplingOptions } from "./samples.ts";
import { contract, renumber } from "./seams.ts";
import { describeRanges, type Interval, narrowed, within } from "./window.ts";

/** Along a side of a grid in space, and in the plane. */
const MOST_CELLS = 400, MOST_IN_PLANE = 4000;

interface Solutions {
  readonly positions: Float64Array;
  /** Triangles, or in the plane segments. */
  readonly indices: Uint32Array;
  readonly isDefined: boolean;
}

/** In the plane the level set is a wall, and the curve is its lower border. */
function solve(
  equation: Equation,
  ranges: readonly Interval[],
  cells: number,
  options: SamplingOptions,
): Solutions {
  const grid = sampleGrid(equation, ranges, cells), kept: number[] = [];
  const { positions, triangles } = findLevelSet(equation, grid, options);
  const isRoot = (vertex: number): boolean => !Number.isNaN(positions[3 * vertex]);
  const isLow = (vertex: number): boolean => isRoot(vertex) && positions[3 * vertex + 2] === 0;
  for (let t = 0; t < triangles.length; t += 3) {
    const a = triangles[t], b = triangles[t + 1], c = triangles[t + 2];
    if (ranges[2] && isRoot(a) && isRoot(b) && isRoot(c)) kept.push(a, b, c);
    if (ranges[2]) continue;
    for (const [p, q] of [[a, b], [b, c], [c, a]]) if (isLow(p) && isLow(q)) kept.push(p, q);
  }
  const indices = Uint32Array.from(kept), picks = renumber(indices, positions.length / 3);
  const isDefined = grid.values.some(Number.isFinite);
  return { positions: gather(positions, 3, picks), indices, isDefined };
}

/** The extent of `positions` along the axes of `ranges`, and a margin of some cells. */
function spansOf(positions: Float64Array, ranges: readonly Interval[], cells: number): Interval[] {
  return ranges.map(([from, to], k) => {
    const [low, high] = finiteRange(positions, k, 3);
    return [low - 3 * (to - from) / cells, high + 3 * (to - from) / cells];
  });
}

/** Drops the pairs of triangles that lie back to back at a `merged` vertex. */
function withoutFins(triangles: Uint32Array, merged: Uint8Array): Uint32Array {
  const seen = new Map<string, number>(), fins = new Set<number>();
  for (let t = 0; t < triangles.length; t += 3) {
    if (!(merged[triangles[t]] | merged[triangles[t + 1]] | merged[triangles[t + 2]])) continue;
    const key = triangles.slice(t, t + 3).sort().join();
    if (seen.has(key)) fins.add(t).add(seen.get(key)!);
    else seen.set(key, t);
  }
  return fins.size ? triangles.filter((_, at) => !fins.has(at - at % 3)) : triangles;
}

/** Contracts the edges so short that float32 could not tell their ends apart. */
function withoutSpecks({ positions: p, indices }: Solutions, cell: readonly number[]): Mesh {
  const sets = new DisjointSets(p.length / 3), merged = new Uint8Array(p.length / 3);
  for (let at = 0; at < indices.length; at++) {
    const a = indices[at], b = indices[nextCorner(at)];
    const x = p[3 * a] - p[3 * b], y = p[3 * a + 1] - p[3 * b + 1], z = p[3 * a + 2] - p[3 * b + 2];
    if (norm(x / cell[0], y / cell[1], z / cell[2]) < 0.01) {
      sets.join(a, b), merged[a] = merged[b] = 1;
    }
  }
  const triangles = withoutFins(contract(indices, sets), merged);
  const positions = gather(p, 3, renumber(triangles, p.length / 3));
  return { kind: "mesh", positions, faces: uniformCells(triangles, 3) };
}

/** The share of the triangles that have no change of sign within `reach` of their centres. */
function shareAstray(
  equation: Equation,
  { positions: p, indices }: Solutions,
  reach: number,
): number {
  const sides = new Float64Array(2 * indices.length), normal = new Float64Array(3);
  for (let t = 0; t < indices.length; t += 3) {
    const a = indices[t], b = indices[t + 1], c = indices[t + 2];
    triangleNormalInto(normal, 0, p, a, b, c), normalizeAt(normal, 0);
    for (let k = 0; k < 3; k++) {
      const centre = (p[3 * a + k] + p[3 * b + k] + p[3 * c + k]) / 3;
      sides[2 * t + k] = centre - reach * normal[k],
        sides[2 * t + 3 + k] = centre + reach * normal[k];
    }
  }
  const values = evaluateAt(equation, sides);
  let astray = 0;
  for (let at = 0; at < values.length; at += 2) astray += +(values[at] * values[at + 1] > 0);
  return 2 * astray / values.length;
}

/** Two ranges give a curve. Three give a surface, which faces where `equation` is positive. */
export function plotImplicit(
  equation: Equation,
  ranges: readonly Interval[],
  options: SamplingOptions,
): Mesh {
  // A chord strays by the square of its length.
  const [factor, mostCells] = ranges[2] ? [4.5, MOST_CELLS] : [25, MOST_IN_PLANE];
  let cells = Math.max(8, Math.ceil(Math.sqrt(factor / options.tolerance)));
  if (cells > mostCells) {
    const least = (factor / mostCells ** 2).toPrecision(1);
    throw new OoglError(`the tolerance of this equation must be at least ${least}`);
  }
  let found = solve(equation, ranges, cells, options);
  // A small shape about the middle can slip between the grid's points.
  for (const share of found.indices.length ? [] : [1 / 40, 1 / 1600]) {
    const middle = ranges.map((
      range,
    ): Interval => [within(range, 0.5 - share), within(range, 0.5 + share)]);
    const closer = solve(equation, middle, cells, options);
    if (!closer.indices.length) continue;
    ranges = middle, found = closer;
    break;
  }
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
  if (!ranges[2]) {
    const { positions, indices } = found, lines = trails(indices, positions.length / 3);
    return { kind: "mesh", positions, faces: noCells(), lines };
  }
  // A surface that bends sharply gets a finer grid, as far as its triangles can be afforded.
  const sizes = ranges.map(([from, to]) => to - from), { tolerance } = options;
  const most = Math.min(limitOf(options, "elements") / 2, 70 / tolerance);
  const finer = Math.floor(
    Math.min(2 * cells, MOST_CELLS, cells * Math.sqrt(3 * most / found.indices.length)),
  );
  if (finer > 1.3 * cells && shareAstray(equation, found, tolerance * Math.max(...sizes)) > 0.01) {
    found = solve(equation, ranges, cells = finer, options);
  }
  return withoutSpecks(found, sizes.map((size) => size / cells));
}
