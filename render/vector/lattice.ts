/** Two ways to find what is at a place on the screen: a map of depths, and a grid of polygons. */

import { OoglError } from "../../core/error.ts";
import { List } from "../../core/lists.ts";
import type { Size } from "../../image/resize.ts";
import {
  greatest,
  least,
  lengthOf,
  type Linear,
  middleOf,
  type Polygon,
  thicknessOf,
  THINNEST,
  valueAt,
} from "./convex.ts";

/** The samples of a depth map: as many as this, and up to the most for a larger picture's pixels. */
const SAMPLES = 2e6, MOST_SAMPLES = 16e6;
/** Where a sample is in its square: off the lines along which a model's edges tend to fall. */
const ACROSS = 0.4871, UP = 0.5193;
/** Two steps of a 32-bit depth. */
const ROUNDING = 2 ** -23;

const X: Linear = [1, 0, 0], Y: Linear = [0, 1, 0];

/** Sets `span` to the least and greatest x of the part of `p` from y = `low` to `high`. */
function findSpan(p: Polygon, low: number, high: number, span: Float64Array): void {
  let left = Infinity, right = -Infinity;
  for (let i = 0, j = p.length - 2; i < p.length; j = i, i += 2) {
    const lower = p[i + 1] < p[j + 1] ? i : j, upper = i + j - lower;
    const bottom = p[lower + 1], top = p[upper + 1];
    if (top < low || bottom > high) continue;
    const slope = (p[upper] - p[lower]) / (top - bottom);
    const from = bottom >= low ? p[lower] : p[lower] + (low - bottom) * slope;
    const to = top <= high ? p[upper] : p[lower] + (high - bottom) * slope;
    left = Math.min(left, from, to), right = Math.max(right, from, to);
  }
  span[0] = left, span[1] = right;
}

/** What is done at the samples of a polygon. */
const WRITE = 0, TEST = 1, MARK = 2;

/** The depth of the nearest opaque face at points that are `grain` apart. */
export class DepthMap {
  readonly grain: number;
  readonly #columns: number;
  readonly #rows: number;
  readonly #depths: Float32Array;
  readonly #span = new Float64Array(2);
  #marks: Uint8Array | undefined;

  constructor({ width, height }: Size) {
    const grainOf = (samples: number): number => Math.sqrt(width * height / samples);
    this.grain = Math.min(grainOf(SAMPLES), Math.max(1, grainOf(MOST_SAMPLES)));
    this.#columns = Math.ceil(width / this.grain), this.#rows = Math.ceil(height / this.grain);
    this.#depths = new Float32Array(this.#columns * this.#rows).fill(Infinity);
  }

  add(p: Polygon, depth: Linear): void {
    this.#scan(p, depth, 0, WRITE);
  }

  /** Whether some of `p` is no more than `slack` behind the nearest face, going by the samples. */
  mayShow(p: Polygon, depth: Linear, slack: number): boolean {
    const thickness = thicknessOf(p), { grain } = this;
    if (thickness < THINNEST / 100) return false;
    if (this.#scan(p, depth, slack, TEST)) return true;
    // It may have fallen between the samples. A speck is lost in the undercoat of its neighbours.
    if (thickness < THINNEST || thickness > 2 * grain || lengthOf(p) < grain) return false;
    const x = middleOf(p, 0), y = middleOf(p, 1);
    return valueAt(depth, x, y) - slack <= this.#mostAround(this.#depths, x, y);
  }

  /** Marks each sample of `p` that shows. */
  mark(p: Polygon, depth: Linear, slack: number): void {
    this.#marks ??= new Uint8Array(this.#depths.length);
    this.#scan(p, depth, slack, MARK);
  }

  get hasMarks(): boolean {
    return this.#marks !== undefined;
  }

  /** Whether a sample around the point is marked. */
  isMarked(x: number, y: number): boolean {
    return this.#mostAround(this.#marks!, x, y) > 0;
  }

  /** The depth at each pixel, as a framebuffer has it. */
  atPixels({ width, height }: Size): Float32Array {
    const depths = new Float32Array(width * height), { grain } = this;
    for (let y = 0, at = 0; y < height; y++) {
      const row = Math.floor((y + 0.5) / grain) * this.#columns;
      for (let x = 0; x < width; x++) depths[at++] = this.#depths[row + ((x + 0.5) / grain | 0)];
    }
    return depths;
  }

  #mostAround(values: Float32Array | Uint8Array, x: number, y: number): number {
    const columns = this.#columns;
    const column = Math.max(0, Math.min(x / this.grain - ACROSS, columns - 2)) | 0;
    const at = (Math.max(0, Math.min(y / this.grain - UP, this.#rows - 2)) | 0) * columns + column;
    return Math.max(values[at], values[at + 1], values[at + columns], values[at + columns + 1]);
  }

  #scan(p: Polygon, depth: Linear, slack: number, action: number): boolean {
    const { grain } = this, per = 1 / grain, span = this.#span, depths = this.#depths;
    const columns = this.#columns, step = depth[0] * grain;
    const top = Math.min(greatest(Y, p) * per - UP, this.#rows - 1);
    for (let row = Math.max(Math.ceil(least(Y, p) * per - UP), 0) | 0; row <= top; row++) {
      const y = (row + UP) * grain, start = valueAt(depth, ACROSS * grain, y);
      findSpan(p, y, y, span);
      const right = Math.min(span[1] * per - ACROSS, columns - 1);
      for (let x = Math.max(Math.ceil(span[0] * per - ACROSS), 0) | 0; x <= right; x++) {
        const at = row * columns + x, z = start + x * step;
        if (action === WRITE) {
          if (z < depths[at]) depths[at] = z;
        } else if (z - slack - ROUNDING <= depths[at]) {
          if (action === TEST) return true;
          this.#marks![at] = 1;
        }
      }
    }
    return false;
  }
}

/** Polygons by the square cells that they touch. */
export class PolygonGrid {
  /** Of polygons that share a cell, summed over the cells. */
  pairs = 0;
  readonly #side: number;
  readonly #columns: number;
  readonly #rows: number;
  /** For each cell its last entry, and for each entry its polygon and the entry before it. */
  readonly #lasts: Int32Array;
  readonly #counts: Int32Array;
  readonly #entries = new List(Int32Array);
  /** For each polygon, the last search that found it. */
  readonly #foundBy = new List(Int32Array);
  #search = 0;
  readonly #span = new Float64Array(2);

  /** For about `count` polygons. */
  constructor({ width, height }: Size, count: number) {
    this.#side = Math.sqrt(width * height / Math.max(count, 256));
    this.#columns = Math.ceil(width / this.#side), this.#rows = Math.ceil(height / this.#side);
    this.#lasts = new Int32Array(this.#columns * this.#rows).fill(-1);
    this.#counts = new Int32Array(this.#lasts.length);
  }

  /** They are numbered from 0 as they are added. */
  add(p: Polygon): void {
    this.#visit(p, undefined), this.#foundBy.push(0);
  }

  /** The number of each polygon that may touch `p`, which can be a segment or a point. */
  near(p: Polygon): number[] {
    const found: number[] = [];
    this.#search++, this.#visit(p, found);
    return found;
  }

  #cellOf(length: number, count: number): number {
    return Math.max(0, Math.min(length / this.#side, count - 1)) | 0;
  }

  #visit(p: Polygon, found: number[] | undefined): void {
    const index = this.#foundBy.length;
    const span = this.#span, side = this.#side, lasts = this.#lasts, entries = this.#entries;
    const bottom = this.#cellOf(least(Y, p), this.#rows);
    const top = this.#cellOf(greatest(Y, p), this.#rows), isTall = top - bottom > 1;
    span[0] = least(X, p), span[1] = greatest(X, p);
    for (let row = bottom; row <= top; row++) {
      if (isTall) findSpan(p, row * side, (row + 1) * side, span);
      const start = row * this.#columns, last = start + this.#cellOf(span[1], this.#columns);
      for (let cell = start + this.#cellOf(span[0], this.#columns); cell <= last; cell++) {
        if (found) this.#collect(cell, found);
        else {
          entries.push(index), entries.push(lasts[cell]), lasts[cell] = entries.length - 2;
          this.pairs += this.#counts[cell]++;
        }
      }
    }
  }

  #collect(cell: number, found: number[]): void {
    const entries = this.#entries.array, foundBy = this.#foundBy.array;
    for (let at = this.#lasts[cell]; at >= 0; at = entries[at + 1]) {
      if (foundBy[entries[at]] === this.#search) continue;
      foundBy[entries[at]] = this.#search, found.push(entries[at]);
    }
  }
}

/** Seconds' worth of pairs to compare, and more for each thing: a fan of some 10,000 slivers has as many. */
const MOST_PAIRS = 1e8, PAIRS_EACH = 300;

/** @throws {OoglError} If `count` faces or lines make so many `pairs` that comparing them would take very long. */
export function checkCrowding(pairs: number, count: number): void {
  if (pairs <= MOST_PAIRS + PAIRS_EACH * count) return;
  throw new OoglError(
    "the faces are too crowded for a vector figure, with thousands at one place; " +
      "simplify the model, or draw a PNG",
  );
}

export function gridOf(all: readonly { readonly polygon: Polygon }[], size: Size): PolygonGrid {
  const grid = new PolygonGrid(size, all.length);
  for (const { polygon } of all) grid.add(polygon), checkCrowding(grid.pairs, all.length);
  return grid;
}
