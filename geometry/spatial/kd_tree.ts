/**
 * A k-d tree over points of any dimension (Bentley, "Multidimensional binary search trees used for
 * associative searching", 1975), whose nodes are split only when a search asks.
 */

/** Nodes of up to this many points are searched point by point. */
export const LEAF = 16;
/** A split that leaves one side less than this share makes the next one count points, not length. */
const LOPSIDED = 1 / 16;
const START = 0, END = 1, CHILD = 2, AFTER_LOPSIDED = 3, AXIS = 4, LINKS = 5;

/** Node 0 is the root. A node holds the points from `start(node)` up to before `end(node)`. */
export class KdTree {
  readonly points: Float64Array;
  readonly dimension: number;
  /** For each point, the number that it had at first; those of a node that is one point rise. */
  readonly order: Uint32Array;
  /** For each node its least coordinates, then its greatest. Splitting may replace the array. */
  boxes: Float64Array;
  #links: Uint32Array = new Uint32Array(64 * LINKS);
  #nodes = 0;
  readonly #stack: number[] = [];

  /** Takes over `points` and reorders them. Those that are not finite are left out. */
  constructor(points: Float64Array, dimension: number) {
    const order = new Uint32Array(points.length / dimension);
    let count = 0;
    for (let i = 0; i < order.length; i++) {
      let zero = 0;
      for (let k = 0; k < dimension; k++) {
        zero += 0 * (points[dimension * count + k] = points[dimension * i + k]);
      }
      if (zero === 0) order[count++] = i;
    }
    this.points = points;
    this.dimension = dimension;
    this.order = order.subarray(0, count);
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

  isPoint(node: number): boolean {
    const { boxes, dimension } = this, low = 2 * dimension * node;
    for (let k = low; k < low + dimension; k++) if (boxes[k] !== boxes[k + dimension]) return false;
    return true;
  }

  /** Splits down to nodes of `size` points, so that points near in `order` are near in space. */
  refine(size: number, node: number = 0): this {
    if (this.size(node) <= size || this.isPoint(node)) return this;
    const child = this.child(node);
    return this.refine(size, child).refine(size, child + 1);
  }

  /** The nearest point of the leaf in which the position at `p[at]` falls. */
  findNear(p: Float64Array, at: number): number {
    const { points, dimension } = this;
    let node = 0, best = 0, least = Infinity;
    while (this.size(node) > LEAF && !this.isPoint(node)) {
      const child = this.child(node), axis = this.#links[LINKS * node + AXIS];
      node = child + +(p[at + axis] > this.boxes[(2 * child + 1) * dimension + axis]);
    }
    for (let i = this.start(node), end = this.end(node); i < end; i++) {
      let squared = 0;
      for (let k = 0; k < dimension; k++) squared += (points[dimension * i + k] - p[at + k]) ** 2;
      if (squared < least) least = squared, best = i;
    }
    return this.order[best];
  }

  /**
   * Lists in `out` the points within the box whose least and greatest coordinates start at `box[at]`,
   * and returns how many they are. It may stop once it has more than `enough`.
   */
  findInBox(box: Float64Array, at: number, out: Uint32Array, enough: number = Infinity): number {
    const { points, order, dimension } = this, stack = this.#stack, high = at + dimension;
    let count = 0, top = 0;
    for (stack[top++] = 0; top > 0 && count <= enough;) {
      const node = stack[--top], { boxes } = this, end = this.end(node);
      let meets = 1, within = 1;
      for (let k = 0, b = 2 * dimension * node; k < dimension; k++, b++) {
        meets &= +(boxes[b + dimension] >= box[at + k]) & +(boxes[b] <= box[high + k]);
        within &= +(boxes[b] >= box[at + k]) & +(boxes[b + dimension] <= box[high + k]);
      }
      if (!meets) continue;
      if (!within && this.size(node) > LEAF) {
        const child = this.child(node);
        stack[top++] = child, stack[top++] = child + 1;
        continue;
      }
      for (let i = this.start(node); i < end && count <= enough; i++) {
        let inside = 1;
        for (let k = within * dimension; k < dimension; k++) {
          const x = points[dimension * i + k];
          inside &= +(x >= box[at + k]) & +(x <= box[high + k]);
        }
        if (inside) out[count++] = order[i];
      }
    }
    return count;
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
    if (this.isPoint(node)) this.order.subarray(start, end).sort();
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
    this.#links[LINKS * node + AXIS] = axis;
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
      const number = order[start];
      order[start++] = order[end];
      order[end] = number;
    }
    return start;
  }
}
