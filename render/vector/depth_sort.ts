/**
 * The order in which to paint translucent facets: by their farthest points, as in Newell, Newell and
 * Sancha (1972). Where that is wrong, a later facet that is behind an earlier one is painted first,
 * and is cut if the two cross or are in a cycle. Where many cross, a binary space partition cuts less.
 */

import { warn, type WarningOptions } from "../../core/warnings.ts";
import type { Size } from "../../image/resize.ts";
import {
  areaOf,
  areApart,
  clipped,
  cutOut,
  greatest,
  least,
  type Linear,
  negated,
  type Polygon,
  thicknessOf,
  THINNEST,
} from "./convex.ts";
import type { Fill } from "./drawing.ts";
import { depthGap, type Facet } from "./facets.ts";
import { shadowOf } from "./hidden_faces.ts";
import { gridOf, type PolygonGrid } from "./lattice.ts";

/** Thousands of faces that all cross each other would take hours. These bound the work at seconds. */
const MOST_CUTS = 300_000, MOST_TESTS = 4e8;
/** How many parts may wait, each for the next. Past the first, they are cut rather than taken whole. */
const LONGEST_CHAIN = 64, DEEPEST = 1000;
/** The most facets for which a partition is tried. */
const FEW_FACETS = 1000;

class Painter {
  readonly fills: Fill[] = [];
  readonly #facets: readonly Facet[];
  readonly #grid: PolygonGrid;
  /** Of each facet, what is still to be painted. */
  readonly #parts: Polygon[][];
  /** The parts that are to be painted once those behind them are. */
  readonly #waiting: { index: number; facet: Facet }[] = [];
  #cutsLeft: number;
  #tests = 0;

  constructor(facets: readonly Facet[], size: Size, mostCuts: number) {
    this.#cutsLeft = mostCuts, this.#facets = facets, this.#grid = gridOf(facets, size);
    this.#parts = facets.map(({ polygon }) => [polygon]);
  }

  get isExhausted(): boolean {
    return this.#cutsLeft < 0 || this.#tests > MOST_TESTS;
  }

  paintRest(index: number): void {
    // One at a time, since painting it may take from the others.
    for (let part; (part = this.#parts[index].pop());) this.#paint(index, part);
  }

  #paint(index: number, polygon: Polygon): void {
    const whole = this.#facets[index], waiting = this.#waiting;
    const facet = polygon === whole.polygon ? whole : { ...whole, polygon };
    if (waiting.push({ index, facet }) > DEEPEST) this.#tests = Infinity;
    for (const other of this.isExhausted ? [] : this.#grid.near(polygon)) {
      this.#tests++;
      if (other === index || this.#parts[other].length === 0) continue;
      const sides = shadowOf(facet, this.#facets[other], index > other);
      for (let part; sides && !this.isExhausted && (part = this.#take(other, polygon, sides));) {
        this.#paint(other, part);
      }
    }
    waiting.pop(), this.fills.push(facet);
  }

  /** Takes from a facet a part that reaches into `sides`, which are within `polygon`, to paint now. */
  #take(index: number, polygon: Polygon, sides: readonly Linear[]): Polygon | undefined {
    const parts = this.#parts[index];
    for (let at = parts.length - 1; at >= 0; at--) {
      const part = parts[at], rest: Polygon[] = [];
      const behind = areApart(polygon, part) ? undefined : cutOut(part, sides, rest);
      this.#tests += 4;
      if (!behind) continue;
      parts.splice(at, 1);
      if (this.#isFree(index, part)) return part;
      this.#cutsLeft--;
      // Where two cross, one cut mostly does.
      const half = clipped(part, sides[0]);
      if (!this.#isFree(index, half)) return parts.push(...rest), behind;
      const other = clipped(part, negated(sides[0]));
      if (thicknessOf(other) >= THINNEST) parts.push(other);
      return half;
    }
    return undefined;
  }

  /** Whether a part of a facet is in front of none of those that wait. */
  #isFree(index: number, polygon: Polygon): boolean {
    const part = { ...this.#facets[index], polygon }, waiting = this.#waiting;
    this.#tests += 4 * waiting.length;
    return waiting.length < LONGEST_CHAIN &&
      waiting.every((other) => !shadowOf(part, other.facet, index > other.index));
  }
}

/**
 * Adds to `out` what is behind the largest facet's plane, in it, and before it (Fuchs, Kedem and
 * Naylor, 1980). Returns whether the cuts were few enough.
 */
function partition(facets: readonly Facet[], out: Fill[]): boolean {
  if (facets.length === 0) return out.length < MOST_CUTS;
  const root = facets.reduce((a, b) => areaOf(b.polygon) > areaOf(a.polygon) ? b : a);
  const behind: Facet[] = [], level: Facet[] = [], before: Facet[] = [];
  for (const facet of facets) {
    const { polygon, depth, slack } = facet, gap = depthGap(depth, root.depth);
    const isBehind = greatest(gap, polygon) > slack, isBefore = least(gap, polygon) < -slack;
    if (isBehind && isBefore) {
      behind.push({ ...facet, polygon: clipped(polygon, gap) });
      before.push({ ...facet, polygon: clipped(polygon, negated(gap)) });
    } else (isBehind ? behind : isBefore ? before : level).push(facet);
  }
  return partition(behind, out) && (out.push(...level), partition(before, out));
}

/** What to paint, from first to last. */
export function sortByDepth(facets: readonly Facet[], size: Size, options: WarningOptions): Fill[] {
  const pieces: Fill[] = [],
    isPartitioned = facets.length <= FEW_FACETS && partition(facets, pieces);
  const painter = new Painter(
    facets,
    size,
    isPartitioned ? pieces.length - facets.length : MOST_CUTS,
  );
  const fars = Float32Array.from(facets, ({ far }) => far);
  const order = facets.map((_, index) => index).sort((a, b) => fars[b] - fars[a]);
  for (const index of order) painter.paintRest(index);
  if (painter.isExhausted && isPartitioned) return pieces;
  if (painter.isExhausted) {
    warn(
      options,
      "uncut-faces",
      "too many translucent faces cross; some overlap in the wrong order",
    );
  }
  return painter.fills;
}
