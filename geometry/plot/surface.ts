/**
 * A parametric surface as triangles. Right triangles on a lattice of parameters are halved across
 * their hypotenuses, and a vertex brings those that it depends on, so there are no cracks (Lindstrom
 * and Pascucci, "Visualization of large terrains made easy", 2001).
 */

import { checkLimit, limitOf } from "../../core/limits.ts";
import { List } from "../../core/lists.ts";
import type { Mesh } from "../model/geom.ts";
import { type Break, Samples, type SamplingOptions, warnOfCoarseness } from "./samples.ts";
import { closeSeams, matchEdges, meshOfSamples } from "./seams.ts";
import type { Parametric } from "./window.ts";

/** The first squares along a side. A seam may be shifted by any of these many parts of a turn. */
const SQUARES = 48;
/** Lattice steps along a first square, and along the whole side. */
const STEP = 256, SIDE = SQUARES * STEP;
/** Point (i, j) has the number i + ROW j, so the middle of two is their mean. */
const ROW = 16384;
/** How often a triangle is halved at most, and how often at least if it is cut. */
const ROUNDS = 14, ROUNDS_AT_BREAKS = 4;

/** What is known of an edge. */
const FLAT = 1, BENT = 2, BROKEN = 4, VOID = 8;

class Lattice {
  readonly #samples: Samples;
  readonly #numbers = new Map<number, number>();
  /** Edges go by their middles. A break runs from the end with the lower number. */
  readonly #states = new Map<number, number>();
  readonly #breaks = new Map<number, Break>();
  readonly #halved = new Set<number>();
  /** The ends of the first edges along the border, and the ends that they meet. */
  readonly #border: number[] = [];
  readonly #partners?: Int32Array;

  constructor(samples: Samples, hasSeams: boolean) {
    this.#samples = samples;
    if (!hasSeams) return;
    for (const [start, step] of [[0, 1], [SIDE * ROW, 1], [0, ROW], [SIDE, ROW]]) {
      for (let i = 0; i < SIDE; i += STEP) {
        this.#border.push(start + i * step, start + (i + STEP) * step);
      }
    }
    this.#partners = matchEdges(samples, this.#border.map((point) => this.#sampleAt(point)));
  }

  #sampleAt(point: number): number {
    let sample = this.#numbers.get(point);
    if (sample === undefined) {
      sample = this.#samples.add(point % ROW / SIDE, Math.floor(point / ROW) / SIDE);
      this.#numbers.set(point, sample);
    }
    return sample;
  }

  #stateOf(from: number, to: number): number {
    const key = (from + to) >> 1, known = this.#states.get(key), samples = this.#samples;
    if (known) return known;
    const a = this.#sampleAt(Math.min(from, to)), b = this.#sampleAt(Math.max(from, to));
    const middle = this.#sampleAt(key), isVoid = !samples.isDefined(a) && !samples.isDefined(b);
    const ends = isVoid ? undefined : samples.findBreak(a, middle, b);
    let state = samples.bends(a, middle, b) ? BENT : FLAT;
    if (isVoid) state = samples.isDefined(middle) ? VOID | BENT : VOID;
    if (ends) {
      state = samples.bendsBefore(a, ends, b) ? BROKEN | BENT : BROKEN;
      this.#breaks.set(key, ends);
    }
    this.#states.set(key, state);
    return state;
  }

  /** Whether a triangle that has been halved `depth` times is too coarse. */
  isCoarse(a: number, b: number, c: number, depth: number): boolean {
    const ab = this.#stateOf(a, b), bc = this.#stateOf(b, c), ca = this.#stateOf(c, a);
    if (depth >= ROUNDS) return false;
    const breaks = ((ab & BROKEN) + (bc & BROKEN) + (ca & BROKEN)) / BROKEN;
    return ((ab | bc | ca) & BENT) > 0 || breaks % 2 === 1 ||
      breaks > 0 && depth < ROUNDS_AT_BREAKS;
  }

  isHalvedAt(point: number): boolean {
    return this.#halved.has(point);
  }

  /** Makes `point` a vertex, with the right angles that face it and its twin across a seam. */
  halveAt(point: number): void {
    const i = point % ROW, j = (point - i) / ROW, size = (i | j) & -(i | j);
    if (point < 0 || i > SIDE || j > SIDE || size % STEP === 0 || this.#halved.has(point)) return;
    this.#halved.add(point);
    // Diagonals point at the middle of the square of twice the size.
    const rises = ((i ^ j) & 2 * size) === 0;
    const toApex = size * (i & j & size ? (rises ? ROW - 1 : ROW + 1) : i & size ? ROW : 1);
    this.halveAt(point + toApex), this.halveAt(point - toApex);

    const side = j === 0 ? 0 : j === SIDE ? 1 : i === 0 ? 2 : i === SIDE ? 3 : -1;
    if (side < 0 || !this.#partners) return;
    const along = side < 2 ? i : j;
    const other = this.#partners[2 * (side * SQUARES + Math.floor(along / STEP))];
    if (other < 0) return;
    const from = this.#border[other], to = this.#border[other ^ 1];
    this.halveAt(from + (to - from) / STEP * (along % STEP));
  }

  /** Adds the triangles of samples that are left of one after its edges' breaks. */
  addPieces(a: number, b: number, c: number, out: List<Uint32Array>): void {
    const state = this.#stateOf(a, b) | this.#stateOf(b, c) | this.#stateOf(c, a);
    if (!(state & (BROKEN | VOID))) {
      out.push(this.#sampleAt(a)), out.push(this.#sampleAt(b)), out.push(this.#sampleAt(c));
    }
    if (!(state & BROKEN)) return;
    const pieces: number[][] = [[]];
    for (const [from, to] of [[a, b], [b, c], [c, a]]) {
      const ends = this.#breaks.get((from + to) >> 1), near = from < to ? 0 : 1;
      pieces.at(-1)!.push(this.#sampleAt(from));
      if (ends) pieces.at(-1)!.push(ends[near]), pieces.push([ends[1 - near]]);
    }
    // A jump that ends in this triangle would be bridged by it.
    if (pieces.length === 2) return;
    pieces[0].unshift(...pieces.pop()!);
    for (const piece of pieces) {
      if (piece.includes(-1)) continue;
      const [first, ...rest] = new Set(piece);
      for (let k = 1; k < rest.length; k++) out.append([first, rest[k - 1], rest[k]]);
    }
  }
}

/** Each triangle is the ends of its hypotenuse, its right angle and its depth. */
function firstTriangles(): List<Uint32Array> {
  const triangles = new List(Uint32Array);
  for (let j = 0; j < SQUARES; j++) {
    for (let i = 0; i < SQUARES; i++) {
      const a = STEP * (i + ROW * j), b = a + STEP, d = a + STEP * ROW, c = d + STEP;
      triangles.append((i + j) % 2 ? [b, d, a, 0, d, b, c, 0] : [c, a, b, 0, a, c, d, 0]);
    }
  }
  return triangles;
}

function halveAll(lattice: Lattice, { array, length }: List<Uint32Array>): List<Uint32Array> {
  const halves = new List(Uint32Array, 2 * length);
  function add(a: number, b: number, c: number, depth: number): void {
    const middle = (a + b) >> 1;
    if (lattice.isHalvedAt(middle)) add(c, a, middle, depth + 1), add(b, c, middle, depth + 1);
    else halves.push(a), halves.push(b), halves.push(c), halves.push(depth);
  }
  for (let t = 0; t < length; t += 4) add(array[t], array[t + 1], array[t + 2], array[t + 3]);
  return halves;
}

export function plotSurface(map: Parametric, options: SamplingOptions): Mesh {
  const samples = new Samples(map, options), lattice = new Lattice(samples, !map.isGraph);
  // Cuts add some triangles, so half of the limit is left to them.
  const most = Math.min(limitOf(options, "elements") / 2, 150 / options.tolerance);
  let leaves = firstTriangles();
  for (;;) {
    const { array, length } = leaves;
    for (let t = 0; t < length; t += 4) {
      const a = array[t], b = array[t + 1];
      if (lattice.isCoarse(a, b, array[t + 2], array[t + 3])) lattice.halveAt((a + b) >> 1);
    }
    const finer = halveAll(lattice, leaves);
    if (finer.length === length) break;
    if (finer.length / 4 > most) {
      warnOfCoarseness(options);
      break;
    }
    leaves = finer;
  }

  const triangles = new List(Uint32Array), { array, length } = leaves;
  for (let t = 0; t < length; t += 4) {
    lattice.addPieces(array[t], array[t + 1], array[t + 2], triangles);
  }
  checkLimit(options, "elements", triangles.length / 3, "triangles in a plot");
  const indices = triangles.toArray();
  return map.isGraph ? meshOfSamples(samples, indices).mesh : closeSeams(samples, indices);
}
