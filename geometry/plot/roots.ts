/** Roots of an equation, and the border of where it is defined, on many segments at once. */

import { dominantAxis } from "../math/vector.ts";
import { gather } from "../model/cells.ts";

/** Writes the left side less the right at each point, given as arrays of x, y and z. */
export type Equation = (points: readonly Float64Array[], out: Float64Array) => void;

const HALVINGS = 16, SECANTS = 2;
/** Segments at a time, so that the work stays in the cache. */
const BATCH = 1024;

/** A point on each of some segments. `ends` has six numbers for each. */
class Segments {
  readonly points: readonly Float64Array[];
  readonly #equation: Equation;
  readonly #ends: Float64Array;

  constructor(equation: Equation, ends: Float64Array) {
    this.#equation = equation, this.#ends = ends;
    this.points = [this.column(), this.column(), this.column()];
  }

  column(fill: number = 0): Float64Array {
    return new Float64Array(this.#ends.length / 6).fill(fill);
  }

  /** Moves the points to these shares of their segments. */
  evaluate(shares: Float64Array, out: Float64Array = this.column()): Float64Array {
    const ends = this.#ends;
    for (let k = 0; k < 3; k++) {
      for (let i = 0, along = this.points[k]; i < along.length; i++) {
        along[i] = ends[6 * i + k] + shares[i] * (ends[6 * i + 3 + k] - ends[6 * i + k]);
      }
    }
    this.#equation(this.points, out);
    return out;
  }
}

/** Each search leaves the points where it ends, and tells which of them count. */
function searchAll(
  equation: Equation,
  ends: Float64Array,
  search: (segments: Segments) => (i: number) => boolean,
): Float64Array {
  const found = new Float64Array(ends.length / 2);
  for (let at = 0; at < found.length; at += 3 * BATCH) {
    const segments = new Segments(equation, ends.subarray(2 * at, 2 * at + 6 * BATCH));
    const counts = search(segments), { points } = segments;
    for (let i = 0; i < points[0].length; i++) {
      for (let k = 0; k < 3; k++) found[at + 3 * i + k] = counts(i) ? points[k][i] : NaN;
    }
  }
  return found;
}

/** Bisection, which tells a root from a pole, and then false position for the last digits. */
function searchRoots(segments: Segments): (i: number) => boolean {
  const from = segments.column(0), to = segments.column(1), shares = segments.column();
  const lows = segments.evaluate(from), highs = segments.evaluate(to), values = segments.column();
  const rises = segments.column(), isRoot = new Uint8Array(from.length);
  for (let step = 0; step <= HALVINGS + SECANTS; step++) {
    for (let i = 0; i < from.length; i++) {
      const rise = Math.abs(highs[i] - lows[i]);
      if (step === HALVINGS / 2) rises[i] = Number.isNaN(rise) ? Infinity : rise;
      // Across a root the rise dwindles with the bracket; across a jump it stays, and at a pole it grows.
      if (step === HALVINGS) isRoot[i] = +(lows[i] >= 0 !== highs[i] >= 0 && rise < rises[i] / 2);
      shares[i] = from[i] + (to[i] - from[i]) * (step < HALVINGS ? 0.5 : Math.abs(lows[i]) / rise);
    }
    segments.evaluate(shares, values);
    for (let i = 0; i < from.length; i++) {
      if (lows[i] >= 0 ? values[i] >= 0 : values[i] < 0) lows[i] = values[i], from[i] = shares[i];
      else highs[i] = values[i], to[i] = shares[i];
    }
  }
  return (i) => isRoot[i] === 1;
}

/** For each segment a point where the sign changes by passing through zero; else NaN. */
export function findRoots(equation: Equation, ends: Float64Array): Float64Array {
  return searchAll(equation, ends, searchRoots);
}

/** For each segment the last point up to which `equation` is defined; NaN if it is not at the start. */
export function findBorders(equation: Equation, ends: Float64Array): Float64Array {
  return searchAll(equation, ends, (segments) => {
    const from = segments.column(), starts = segments.evaluate(from);
    const shares = segments.column(), values = segments.column();
    for (let step = 1 / 2; step >= 4 ** -HALVINGS; step /= 2) {
      for (let i = 0; i < from.length; i++) shares[i] = from[i] + step;
      segments.evaluate(shares, values);
      for (let i = 0; i < from.length; i++) if (!Number.isNaN(values[i])) from[i] = shares[i];
    }
    segments.evaluate(from);
    return (i) => !Number.isNaN(starts[i]);
  });
}

/** The value at each of `positions`. */
export function evaluateAt(equation: Equation, positions: Float64Array): Float64Array {
  const values = new Float64Array(positions.length / 3);
  equation([0, 1, 2].map((k) => values.map((_, i) => positions[3 * i + k])), values);
  return values;
}

/** For each of `positions` the nearest root along an axis, within `reach` on that axis; else NaN. */
export function findRootsNear(
  equation: Equation,
  positions: Float64Array,
  reach: readonly number[],
): Float64Array {
  const nearest = positions.map(() => NaN);
  const gaps = evaluateAt(equation, positions).map((value, i) => {
    if (value === 0) nearest.set(positions.subarray(3 * i, 3 * i + 3), 3 * i);
    return value === 0 ? 0 : Infinity;
  });
  for (let way = 0; way < 2 * reach.length; way++) {
    const k = way >> 1;
    if (reach[k] === 0) continue;
    const ends = new Float64Array(2 * positions.length).map((_, at) =>
      positions[3 * Math.floor(at / 6) + at % 3] + (at % 6 === 3 + k ? reach[k] * (-1) ** way : 0)
    );
    const roots = findRoots(equation, ends);
    for (let i = 0; i < gaps.length; i++) {
      const gap = Math.abs(roots[3 * i + k] - positions[3 * i + k]) / reach[k];
      if (gap < gaps[i]) gaps[i] = gap, nearest.set(roots.subarray(3 * i, 3 * i + 3), 3 * i);
    }
  }
  return nearest;
}

/** Each of `positions` moved to the border that lies within `step` of it along axis `k`; else NaN. */
function moveToBorder(
  equation: Equation,
  positions: Float64Array,
  k: number,
  step: number,
): Float64Array {
  const ends = new Float64Array(2 * positions.length);
  for (let at = 0; at < positions.length; at++) {
    const to = 2 * at - at % 3, shift = at % 3 === k ? step : 0;
    ends[to] = positions[at] - shift, ends[to + 3] = positions[at] + shift;
  }
  const values = evaluateAt(equation, ends), borders = findBorders(equation, ends);
  return borders.map((x, at) => Number.isNaN(values[2 * Math.floor(at / 3) + 1]) ? x : NaN);
}

/**
 * For each of `positions` on the border, a root on the border within about `reach`; else NaN. The border
 * is taken as a graph over the other axes than that which crosses it most squarely.
 */
export function findRootsOnBorder(
  equation: Equation,
  positions: Float64Array,
  reach: readonly number[],
): Float64Array {
  const found = positions.map(() => NaN), count = positions.length / 3;
  // How often a step along each axis, rather than against it, leads out to a corner of a small box.
  const slopes = new Float64Array(positions.length), side = 4, size = side ** reach.length;
  for (let corner = 0; corner < size; corner++) {
    const shares = [0, 1, 2].map((k) => Math.floor(corner / side ** k) % side / (side - 1) - 0.5);
    const moved = positions.map((x, at) => x + shares[at % 3] * (reach[at % 3] ?? 0));
    evaluateAt(equation, moved).forEach((value, i) => {
      for (let k = 0; Number.isNaN(value) && k < reach.length; k++) slopes[3 * i + k] += shares[k];
    });
  }
  const ways = Array.from({ length: count }, (_, i) => {
    const own = slopes.subarray(3 * i, 3 * i + 3), k = dominantAxis(own);
    return 2 * k + +(own[k] < 0);
  });
  for (const way of new Set(ways)) {
    const k = way >> 1, step = 2 * reach[k] * (-1) ** way;
    const picks = ways.flatMap((own, i) => own === way ? [i] : []);
    const onBorder: Equation = (points, out) => {
      const packed = new Float64Array(3 * out.length).map((_, at) => points[at % 3][at / 3 | 0]);
      const borders = moveToBorder(equation, packed, k, step);
      evaluateAt(equation, borders).forEach((x, i) =>
        out[i] = Number.isNaN(borders[3 * i]) ? NaN : x
      );
    };
    const along = reach.map((length, axis) => axis === k ? 0 : 1.5 * length);
    const roots = findRootsNear(onBorder, gather(positions, 3, picks), along);
    const moved = moveToBorder(equation, roots, k, step);
    picks.forEach((vertex, i) => found.set(moved.subarray(3 * i, 3 * i + 3), 3 * vertex));
  }
  return found;
}
