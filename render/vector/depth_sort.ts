/**
 * The order in which to paint facets: by their farthest points, as in Newell, Newell and Sancha (1972).
 * Where that is wrong, the part of a later facet that is behind an earlier one is cut out. It is
 * painted first if it can be seen through the other. So crossings and cycles need no case of their own.
 */

import { warn, type WarningOptions } from "../../core/warnings.ts";
import type { Size } from "../../image/resize.ts";
import { areApart, cutOut, greatest, least, type Linear, type Polygon, sidesOf } from "./convex.ts";
import type { Fill } from "./drawing.ts";
import { depthGap, type Facet } from "./facets.ts";
import { PolygonGrid } from "./lattice.ts";
import { isOpaque } from "./paint.ts";

/** Thousands of faces that all cross each other would take hours. These bound the work at seconds. */
const MOST_CUTS = 400_000, MOST_TESTS = 3e8;
/** How many facets may wait at once for those behind them. */
const DEEPEST = 500;
const NONE: Polygon[] = [], EVERYWHERE: Linear = [0, 0, 1];

export function gridOf(fills: readonly Fill[], size: Size): PolygonGrid {
  const grid = new PolygonGrid(size, fills.length);
  for (const { polygon } of fills) grid.add(polygon);
  return grid;
}

class Painter {
  readonly fills: Fill[] = [];
  readonly #facets: readonly Facet[];
  readonly #grid: PolygonGrid;
  /** Of each facet, what is still to be painted. */
  readonly #parts: Polygon[][];
  #cuts = 0;
  #tests = 0;

  constructor(facets: readonly Facet[], grid: PolygonGrid) {
    this.#facets = facets, this.#grid = grid, this.#parts = facets.map(({ polygon }) => [polygon]);
  }

  get isExhausted(): boolean {
    return this.#cuts > MOST_CUTS || this.#tests > MOST_TESTS;
  }

  paintRest(index: number): void {
    // One at a time, since painting it may take from the others.
    for (let part; (part = this.#parts[index].pop());) this.#paint(index, part, 0);
    this.#parts[index] = NONE;
  }

  #paint(index: number, polygon: Polygon, level: number): void {
    const facet = this.#facets[index], { paint } = facet;
    for (const other of this.isExhausted || level > DEEPEST ? [] : this.#grid.near(polygon)) {
      this.#tests++;
      if (other === index || this.#parts[other].length === 0) continue;
      const behind = this.#cutBehind(index, polygon, other);
      if (!isOpaque(paint)) { for (const part of behind) this.#paint(other, part, level + 1); }
    }
    this.fills.push(polygon === facet.polygon ? facet : { polygon, paint });
  }

  /** Takes from the facet `other` what is behind `polygon`, a part of the facet `index`. */
  #cutBehind(index: number, polygon: Polygon, other: number): Polygon[] {
    const front = this.#facets[index], back = this.#facets[other];
    const slack = Math.max(front.slack, back.slack);
    if (back.far < front.near - slack || areApart(polygon, back.polygon)) return NONE;
    const gap = depthGap(back.depth, front.depth);
    const most = Math.min(greatest(gap, polygon), greatest(gap, back.polygon));
    const isLevel = Math.max(least(gap, polygon), least(gap, back.polygon)) >= -slack;
    // In one plane, the later face shows.
    if (most <= slack && !(isLevel && most >= -slack && other < index)) return NONE;
    const sides = [isLevel ? EVERYWHERE : gap, ...sidesOf(polygon)];
    const rest: Polygon[] = [], behind: Polygon[] = [];
    for (const part of this.#parts[other]) {
      const inside = areApart(polygon, part) ? undefined : cutOut(part, sides, rest);
      if (inside) behind.push(inside);
      else rest.push(part);
    }
    this.#tests += 4 * rest.length, this.#cuts += behind.length, this.#parts[other] = rest;
    return behind;
  }
}

/** What to paint, from first to last. `grid` holds the facets. */
export function sortByDepth(
  facets: readonly Facet[],
  grid: PolygonGrid,
  options: WarningOptions,
): Fill[] {
  const painter = new Painter(facets, grid), fars = Float32Array.from(facets, ({ far }) => far);
  const order = facets.map((_, index) => index).sort((a, b) => fars[b] - fars[a]);
  for (const index of order) painter.paintRest(index);
  if (painter.isExhausted) {
    warn(options, "uncut-faces", "too many faces cross to cut them all; some overlap wrongly");
  }
  return painter.fills;
}
