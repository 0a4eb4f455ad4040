/** Orders points so that neighbours in the order are near in space, however uneven they are. */

import { sequence } from "../model/cells.ts";
import { Random } from "../math/random.ts";

/** A k-d tree without nodes: the middle of each range of `order` splits it along its widest axis. */
export class MedianOrder {
  /** The points, leaf by leaf. */
  readonly order: Uint32Array;
  readonly #axes: Uint8Array;
  readonly #points: Float64Array;
  readonly #random = new Random(1);

  constructor(points: Float64Array, count: number = points.length / 3) {
    this.#points = points;
    this.order = sequence(count);
    this.#axes = new Uint8Array(count);
    this.#split(0, count);
  }

  #split(from: number, to: number): void {
    if (to - from < 2) return;
    const middle = from + to >>> 1, axis = this.#axes[middle] = this.#widestAxis(from, to);
    this.#select(from, to - 1, middle, axis);
    this.#split(from, middle);
    this.#split(middle + 1, to);
  }

  #widestAxis(from: number, to: number): number {
    const p = this.#points, order = this.order, step = 1 + (to - from >> 5);
    let widest = 0, most = 0;
    for (let axis = 0; axis < 3; axis++) {
      let low = Infinity, high = -Infinity;
      for (let i = from; i < to; i += step) {
        const x = p[3 * order[i] + axis];
        if (x < low) low = x;
        if (x > high) high = x;
      }
      if (high - low > most) most = high - low, widest = axis;
    }
    return widest;
  }

  /** Hoare's selection. */
  #select(left: number, right: number, rank: number, axis: number): void {
    const p = this.#points, order = this.order;
    while (left < right) {
      const pick = right - left < 16 ? rank : left + (this.#random.next() * (right - left) | 0);
      const pivot = p[3 * order[pick] + axis];
      let i = left, j = right;
      while (i <= j) {
        while (p[3 * order[i] + axis] < pivot) i++;
        while (p[3 * order[j] + axis] > pivot) j--;
        if (i > j) break;
        const held = order[i];
        order[i++] = order[j];
        order[j--] = held;
      }
      if (j < rank) left = i;
      if (rank < i) right = j;
    }
  }

  /** A point near the one whose coordinates start at `points[at]`; not always the nearest. */
  near(at: number): number {
    const p = this.#points;
    let best = 0, least = Infinity;
    for (let from = 0, to = this.order.length; from < to;) {
      const middle = from + to >>> 1, point = this.order[middle], axis = this.#axes[middle];
      const x = p[3 * point] - p[at], y = p[3 * point + 1] - p[at + 1];
      const z = p[3 * point + 2] - p[at + 2], squared = x * x + y * y + z * z;
      if (squared < least) least = squared, best = point;
      if (p[at + axis] < p[3 * point + axis]) to = middle;
      else from = middle + 1;
    }
    return best;
  }
}

/**
 * Random rounds, each eight times the one before and in spatial order: Amenta, Choi and Rote,
 * "Incremental constructions con BRIO" (2003).
 */
export function insertionOrder(points: Float64Array): Uint32Array {
  const { order } = new MedianOrder(points), random = new Random(2), last = 10;
  const rounds = new Uint8Array(order.length), starts = new Uint32Array(last + 2);
  for (let i = 0; i < order.length; i++) {
    rounds[i] = last - Math.floor(Math.clz32(random.next() * 2 ** 32) / 3);
    starts[rounds[i] + 1]++;
  }
  for (let round = 1; round <= last; round++) starts[round] += starts[round - 1];
  const result = new Uint32Array(order.length);
  for (let i = 0; i < order.length; i++) result[starts[rounds[i]]++] = order[i];
  return result;
}
