/** A k-d tree over points of any dimension, whose nodes are split only when a search asks. */

import { sequence } from "../model/cells.ts";

/** A split that leaves one side less than this share makes the next one count points, not length. */
const LOPSIDED = 1 / 16;
const START = 0, END = 1, CHILD = 2, AFTER_LOPSIDED = 3, LINKS = 4;

/** Node 0 is the root. A node holds the points from `start(node)` up to before `end(node)`. */
export class BoxTree {
  readonly points: Float64Array;
  readonly dimension: number;
  /** For each point, the place that it had at first. */
  readonly order: Uint32Array;
  /** For each node its least coordinates, then its greatest. Splitting may replace the array. */
  boxes: Float64Array;
  #links: Uint32Array = new Uint32Array(64 * LINKS);
  #nodes = 0;

  /** Takes over `points`, which must be finite, and reorders them. */
  constructor(points: Float64Array, dimension: number) {
    this.points = points;
    this.dimension = dimension;
    this.order = sequence(points.length / dimension);
    this.boxes = new Float64Array(64 * 2 * dimension);
    this.#add(0, this.order.length, false);
  }

  start(node: number): number {
    return this.#links[LINKS * node + START];
  }

  end(node: number): number {
    return this.#links[LINKS * node + END];
  }

  size(node: number): number {
    return this.end(node) - this.start(node);
  }

  /** The first of the two children of a node whose points are not all equal; the other is next. */
  child(node: number): number {
    return this.#links[LINKS * node + CHILD] || this.#split(node);
  }

  #add(start: number, end: number, afterLopsided: boolean): number {
    const node = this.#nodes++, { points, dimension } = this;
    if (LINKS * node === this.#links.length) this.#grow();
    this.#links[LINKS * node + START] = start;
    this.#links[LINKS * node + END] = end;
    this.#links[LINKS * node + AFTER_LOPSIDED] = +afterLopsided;
    for (let axis = 0; axis < dimension; axis++) {
      let low = Infinity, high = -Infinity;
      for (let at = start * dimension + axis; at < end * dimension; at += dimension) {
        if (points[at] < low) low = points[at];
        if (points[at] > high) high = points[at];
      }
      this.boxes[2 * dimension * node + axis] = low;
      this.boxes[2 * dimension * node + dimension + axis] = high;
    }
    return node;
  }

  #grow(): void {
    const links = this.#links, boxes = this.boxes;
    (this.#links = new Uint32Array(2 * links.length)).set(links);
    (this.boxes = new Float64Array(2 * boxes.length)).set(boxes);
  }

  #split(node: number): number {
    const { boxes, dimension } = this, start = this.start(node), end = this.end(node);
    const lows = 2 * dimension * node, highs = lows + dimension;
    let axis = 0;
    for (let k = 1; k < dimension; k++) {
      if (boxes[highs + k] - boxes[lows + k] > boxes[highs + axis] - boxes[lows + axis]) axis = k;
    }
    const low = boxes[lows + axis], high = boxes[highs + axis];
    // Halving alone would peel off one point at a time where they spread over many magnitudes.
    const pivot = this.#links[LINKS * node + AFTER_LOPSIDED]
      ? this
        .points[(start + (Math.imul(node, 0x9e3779b1) >>> 1) % (end - start)) * dimension + axis]
      : Math.min(Math.max(low / 2 + high / 2, low), high);
    const middle = this.#partition(start, end, axis, pivot, pivot < high);
    const lopsided = Math.min(middle - start, end - middle) < LOPSIDED * (end - start);
    const child = this.#add(start, middle, lopsided);
    this.#add(middle, end, lopsided);
    return this.#links[LINKS * node + CHILD] = child;
  }

  /** Moves the points below `pivot` to the front, and gives where the others begin. */
  #partition(start: number, end: number, axis: number, pivot: number, orEqual: boolean): number {
    const { points, dimension, order } = this;
    while (start < end) {
      const value = points[start * dimension + axis];
      if (value < pivot || orEqual && value === pivot) {
        start++;
        continue;
      }
      const last = points[--end * dimension + axis];
      if (last > pivot || !orEqual && last === pivot) continue;
      for (let k = 0, a = start * dimension, b = end * dimension; k < dimension; k++, a++, b++) {
        const kept = points[a];
        points[a] = points[b];
        points[b] = kept;
      }
      const place = order[start];
      order[start++] = order[end];
      order[end] = place;
    }
    return start;
  }
}
