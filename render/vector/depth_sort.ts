/**
 * The order in which to paint translucent facets: by their farthest points, as in Newell, Newell and
 * Sancha (1972). Where that is wrong, the part of a later facet that is behind an earlier one is cut
 * out and painted first.
 */

import { warn, type WarningOptions } from "../../core/warnings.ts";
import type { Size } from "../../image/resize.ts";
import { areApart, cutOut, type Polygon } from "./convex.ts";
import type { Fill } from "./drawing.ts";
import type { Facet } from "./facets.ts";
import { shadowOf } from "./hidden_faces.ts";
import { gridOf, type PolygonGrid } from "./lattice.ts";

/** Thousands of faces that all cross each other would take hours. These bound the work at seconds. */
const MOST_CUTS = 300_000, MOST_TESTS = 1e8;
/** How many facets may wait at once for those behind them. */
const DEEPEST = 500;

class Painter {
  readonly fills: Fill[] = [];
  readonly #facets: readonly Facet[];
  readonly #grid: PolygonGrid;
  /** Of each facet, what is still to be painted. */
  readonly #parts: Polygon[][];
  #cuts = 0;
  #tests = 0;

  constructor(facets: readonly Facet[], size: Size) {
    this.#facets = facets, this.#grid = gridOf(facets, size);
    this.#parts = facets.map(({ polygon }) => [polygon]);
  }

  get isExhausted(): boolean {
    return this.#cuts > MOST_CUTS || this.#tests > MOST_TESTS;
  }

  paintRest(index: number): void {
    // One at a time, since painting it may take from the others.
    for (let part; (part = this.#parts[index].pop());) this.#paint(index, part, 0);
  }

  #paint(index: number, polygon: Polygon, level: number): void {
    const whole = this.#facets[index];
    const facet = polygon === whole.polygon ? whole : { ...whole, polygon };
    for (const other of this.isExhausted || level > DEEPEST ? [] : this.#grid.near(polygon)) {
      this.#tests++;
      if (other === index || this.#parts[other].length === 0) continue;
      const sides = shadowOf(facet, this.#facets[other], index > other);
      if (!sides) continue;
      const rest: Polygon[] = [], behind: Polygon[] = [];
      for (const part of this.#parts[other]) {
        const inside = areApart(polygon, part) ? undefined : cutOut(part, sides, rest);
        if (inside) behind.push(inside);
        else rest.push(part);
      }
      this.#tests += 4 * rest.length, this.#cuts += behind.length, this.#parts[other] = rest;
      for (const part of behind) this.#paint(other, part, level + 1);
    }
    this.fills.push(facet);
  }
}

/** What to paint, from first to last. */
export function sortByDepth(facets: readonly Facet[], size: Size, options: WarningOptions): Fill[] {
  const painter = new Painter(facets, size), fars = Float32Array.from(facets, ({ far }) => far);
  const order = facets.map((_, index) => index).sort((a, b) => fars[b] - fars[a]);
  for (const index of order) painter.paintRest(index);
  if (painter.isExhausted) {
    warn(
      options,
      "uncut-faces",
      "too many translucent faces cross; some overlap in the wrong order",
    );
  }
  return painter.fills;
}
