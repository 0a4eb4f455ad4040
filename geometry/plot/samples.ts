/** Points of a parametric curve or surface, and what lies between two of them. */

import type { LimitOptions } from "../../core/limits.ts";
import { List } from "../../core/lists.ts";
import { warn, type WarningOptions } from "../../core/warnings.ts";
import { norm } from "../math/packed.ts";
import { findWindow, type Parametric, type Window, within } from "./window.ts";

export interface SamplingOptions extends LimitOptions, WarningOptions {
  readonly tolerance: number;
}

/** The last sample that is reached from each end of a broken edge; −1 for an undefined end. */
export type Break = readonly [number, number];

/** The share of the size within which points are one. */
export const NEAR = 1e-5;
/** x, y, z, and the shares s and t of the ranges. */
const STRIDE = 5;
const HALVINGS = 44;

export function warnOfCoarseness(options: WarningOptions): void {
  const advice = "narrow the ranges, or give another tolerance";
  warn(options, "coarse", `the formula varies too fast to be followed everywhere; ${advice}`);
}

/** Samples are known by number. Distances take the window's extent along each axis as 1. */
export class Samples {
  readonly #data = new List(Float64Array, 1 << 16);
  readonly #point = new Float64Array(3);
  readonly #map: Parametric;
  readonly #window: Window;
  readonly #scale: Float64Array;
  readonly #tolerance: number;

  constructor(map: Parametric, options: SamplingOptions) {
    this.#map = map, this.#window = findWindow(map, options), this.#tolerance = options.tolerance;
    this.#scale = Float64Array.from(this.#window.sizes, (size) => 1 / size);
  }

  get count(): number {
    return this.#data.length / STRIDE;
  }

  #evaluate(s: number, t: number): boolean {
    const { ranges } = this.#window, p = this.#point;
    this.#map.evaluate(within(ranges[0], s), ranges.length > 1 ? within(ranges[1], t) : 0, p);
    return Number.isFinite(p[0] + p[1] + p[2]);
  }

  /** Fills a removable singularity, such as that of sin(x)/x, from its two sides. */
  #evaluateLimit(s: number, t: number): boolean {
    const p = this.#point, scale = this.#scale;
    if (!this.#evaluate(s + 1e-6, t + 0.7e-6)) return false;
    const x = p[0], y = p[1], z = p[2];
    if (!this.#evaluate(s - 1e-6, t - 0.7e-6)) return false;
    const gap = norm((p[0] - x) * scale[0], (p[1] - y) * scale[1], (p[2] - z) * scale[2]);
    p[0] = (p[0] + x) / 2, p[1] = (p[1] + y) / 2, p[2] = (p[2] + z) / 2;
    return gap < 1e-3;
  }

  /** A new sample, at these shares of the ranges. */
  add(s: number, t: number): number {
    const p = this.#point, { box } = this.#window, at = this.#data.length;
    let isDrawn = this.#evaluate(s, t) || this.#evaluateLimit(s, t);
    for (let k = 0; k < 3; k++) isDrawn &&= p[k] >= box[k][0] && p[k] <= box[k][1];
    const data = this.#data.reserve(STRIDE);
    data[at] = isDrawn ? p[0] : NaN, data[at + 1] = p[1], data[at + 2] = p[2];
    data[at + 3] = s, data[at + 4] = t, this.#data.length += STRIDE;
    return at / STRIDE;
  }

  /** A new sample, halfway between two by their parameters. */
  between(a: number, b: number): number {
    const data = this.#data.array, i = STRIDE * a, j = STRIDE * b;
    return this.add((data[i + 3] + data[j + 3]) / 2, (data[i + 4] + data[j + 4]) / 2);
  }

  isDefined(a: number): boolean {
    return !Number.isNaN(this.#data.array[STRIDE * a]);
  }

  /** NaN if either is undefined. */
  distance(a: number, b: number): number {
    const p = this.#data.array, scale = this.#scale, i = STRIDE * a, j = STRIDE * b;
    const x = p[i] - p[j], y = p[i + 1] - p[j + 1], z = p[i + 2] - p[j + 2];
    return norm(x * scale[0], y * scale[1], z * scale[2]);
  }

  /** Whether `middle` is farther than the tolerance from the segment between `a` and `b`. */
  bends(a: number, middle: number, b: number): boolean {
    const chord = this.distance(a, b), first = this.distance(a, middle);
    const along = chord && (chord ** 2 + first ** 2 - this.distance(middle, b) ** 2) / (2 * chord);
    const foot = Math.max(0, Math.min(chord, along));
    return first ** 2 - 2 * foot * along + foot ** 2 > this.#tolerance ** 2;
  }

  /** Forgets the samples from number `count` on, but for `kept`, whose new numbers it gives. */
  #keepOnly(count: number, kept: readonly number[]): number[] {
    const rows = kept.map((a) => this.#data.array.slice(STRIDE * a, STRIDE * (a + 1)));
    this.#data.length = STRIDE * count;
    return kept.map((a, k) => a < count ? a : (this.#data.append(rows[k]), this.count - 1));
  }

  /** The last defined point on the way from `start` to the undefined `outside`, by bisection. */
  #border(start: number, outside: number): number {
    if (!this.isDefined(start)) return -1;
    let inside = start;
    for (let step = 0; step < HALVINGS; step++) {
      const middle = this.between(inside, outside);
      if (this.isDefined(middle)) inside = middle;
      else outside = middle;
    }
    return inside;
  }

  /** Follows the longer half of an edge, which shrinks away unless it holds a jump or a gap. */
  #search(a: number, middle: number, b: number): Break | undefined {
    if (!this.isDefined(a) || !this.isDefined(b)) return [this.#border(a, b), this.#border(b, a)];
    for (let step = 0, low = a, high = b; step < HALVINGS; step++) {
      if (!this.isDefined(middle)) return [this.#border(low, middle), this.#border(high, middle)];
      const first = this.distance(low, middle), second = this.distance(middle, high);
      const longer = Math.max(first, second);
      if (longer < this.#tolerance || longer < 0.6 * this.distance(low, high)) return;
      if (first > second) high = middle;
      else low = middle;
      if (step === HALVINGS - 1) return [low, high];
      middle = this.between(low, high);
    }
  }

  /** Where the edge from `a` over `middle` to `b` jumps or is undefined, if it does. */
  findBreak(a: number, middle: number, b: number): Break | undefined {
    const { count } = this, found = this.#search(a, middle, b);
    if (!found) return void (this.#data.length = STRIDE * count);
    const ends = [a, b].map((end, k) =>
      found[k] >= 0 && this.distance(end, found[k]) < NEAR / 10 ? end : found[k]
    );
    const [first, second] = this.#keepOnly(count, ends);
    return [first, second];
  }

  /** Whether what is left of a broken edge bends. */
  bendsBefore(a: number, ends: Break, b: number): boolean {
    return [a, b].some((end, k) =>
      ends[k] >= 0 && this.bends(end, this.between(end, ends[k]), ends[k])
    );
  }

  /** x, y and z of the samples numbered in `picks`; if `scaled`, as distances take them. */
  positions(picks: ArrayLike<number>, scaled: boolean = false): Float64Array {
    const out = new Float64Array(3 * picks.length), data = this.#data.array;
    for (let at = 0, i = 0; i < picks.length; i++) {
      for (let k = 0; k < 3; k++) {
        out[at++] = data[STRIDE * picks[i] + k] * (scaled ? this.#scale[k] : 1);
      }
    }
    return out;
  }
}
