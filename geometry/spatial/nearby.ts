/**
 * Groups the points that lie within a distance of each other, by walking a k-d tree against itself
 * (Gray and Moore, "N-body problems in statistical learning", 2000). Unlike a grid, the tree has no
 * cell numbers to overflow, and it deals with a whole cluster in one step.
 */

import { OoglError } from "../../core/error.ts";
import { KdTree, LEAF } from "./kd_tree.ts";
import { gather, sequence } from "../model/cells.ts";
import { DisjointSets } from "../math/disjoint_sets.ts";
import type { Floats } from "../model/geom.ts";
import { samePosition, type Welding } from "./same_position.ts";

/**
 * Joins the sets of near points. All lengths are scaled by a power of two that brings the precision
 * near 1, so that the squares that matter neither overflow nor vanish. Rounding is monotonic, so a
 * bound from boxes never contradicts the distance of two points in them.
 */
class Linker {
  readonly #tree: KdTree;
  readonly #sets: DisjointSets;
  readonly #scale: number;
  readonly #reach: number;
  /** For each node, whether its points are known to be in one set. A tree has under 2n nodes. */
  readonly #united: Uint8Array;
  readonly #direction: Float64Array;

  constructor(tree: KdTree, sets: DisjointSets, precision: number) {
    this.#tree = tree;
    this.#sets = sets;
    this.#scale = 2 ** Math.min(Math.max(-Math.round(Math.log2(precision)), -1000), 1000);
    this.#reach = precision * this.#scale;
    this.#united = new Uint8Array(2 * tree.order.length);
    this.#direction = new Float64Array(tree.dimension);
  }

  /** Joins the near pairs inside a node. */
  within(node: number): void {
    const tree = this.#tree;
    if (this.#span(node, node) <= this.#reach) return this.#unite(node);
    if (tree.size(node) <= LEAF) return this.#pairs(node, node);
    const left = tree.child(node), right = left + 1;
    this.within(left);
    this.within(right);
    this.#between(left, right);
    if (this.#inOneSet(left, right)) this.#united[node] = 1;
  }

  /** Joins the near pairs that have a point in each node. */
  #between(a: number, b: number): void {
    const tree = this.#tree, reach = this.#reach;
    if (this.#span(a, b, true) > reach || this.#inOneSet(a, b)) return;
    if (this.#span(a, b) <= reach) {
      this.#unite(a);
      this.#unite(b);
      this.#sets.join(this.#member(a), this.#member(b));
      return;
    }
    const widthA = this.#span(a, a), widthB = this.#span(b, b);
    const splitsA = tree.size(a) > LEAF && widthA > 0, splitsB = tree.size(b) > LEAF && widthB > 0;
    if (!splitsA && !splitsB) return this.#pairs(a, b, widthA === 0, widthB === 0);
    if (widthA <= reach && widthB <= reach && this.#areSlabsApart(a, b)) return;
    const parent = splitsA && (!splitsB || widthA >= widthB) ? a : b, other = a + b - parent;
    const child = tree.child(parent);
    if (this.#united[parent]) this.#united[child] = this.#united[child + 1] = 1;
    this.#between(child, other);
    this.#between(child + 1, other);
  }

  #member(node: number): number {
    return this.#tree.order[this.#tree.start(node)];
  }

  #inOneSet(a: number, b: number): boolean {
    return this.#united[a] === 1 && this.#united[b] === 1 &&
      this.#sets.find(this.#member(a)) === this.#sets.find(this.#member(b));
  }

  #unite(node: number): void {
    if (this.#united[node]) return;
    const tree = this.#tree, first = this.#member(node), end = tree.end(node);
    for (let i = tree.start(node) + 1; i < end; i++) this.#sets.join(first, tree.order[i]);
    this.#united[node] = 1;
  }

  /** Tries each pair. One point stands for all of a node that is a single position. */
  #pairs(a: number, b: number, singleA = false, singleB = false): void {
    const tree = this.#tree, { points, dimension, order } = tree;
    const scale = this.#scale, reach = this.#reach, startA = tree.start(a), startB = tree.start(b);
    const endA = singleA ? startA + 1 : tree.end(a), endB = singleB ? startB + 1 : tree.end(b);
    let joins = 0;
    for (let i = startA; i < endA; i++) {
      for (let j = a === b ? i + 1 : startB; j < endB; j++) {
        let sum = 0;
        for (let k = 0; k < dimension; k++) {
          const step = (points[i * dimension + k] - points[j * dimension + k]) * scale;
          sum += step * step;
        }
        if (Math.sqrt(sum) <= reach && this.#sets.join(order[i], order[j])) joins++;
      }
    }
    if (a === b && joins === endA - startA - 1) this.#united[a] = 1;
  }

  /** The greatest distance between the boxes of two nodes; or, if `least`, the gap between them. */
  #span(a: number, b: number, least: boolean = false): number {
    const { boxes, dimension } = this.#tree, to = least ? 0 : dimension, from = dimension - to;
    let sum = 0;
    for (let k = 0, i = 2 * dimension * a, j = 2 * dimension * b; k < dimension; k++, i++, j++) {
      const step = Math.max(boxes[i + to] - boxes[j + from], boxes[j + to] - boxes[i + from], 0) *
        this.#scale;
      sum += step * step;
    }
    return Math.sqrt(sum);
  }

  /**
   * Whether two small nodes are too far apart along the line between their centres. Boxes alone
   * cannot tell that of two slanted sheets. Nodes of unlike size are not tried: the larger would be
   * gone through once for each of many small ones.
   */
  #areSlabsApart(a: number, b: number): boolean {
    const tree = this.#tree, { boxes, dimension } = tree, direction = this.#direction;
    if (tree.size(a) > 8 * tree.size(b) || tree.size(b) > 8 * tree.size(a)) return false;
    let sum = 0;
    for (let k = 0, i = 2 * dimension * a, j = 2 * dimension * b; k < dimension; k++, i++, j++) {
      direction[k] = (boxes[j] - boxes[i]) * this.#scale +
        (boxes[j + dimension] - boxes[i + dimension]) * this.#scale;
      sum += direction[k] * direction[k];
    }
    const origin = tree.start(a), gap = -this.#extent(b, origin, -1) - this.#extent(a, origin, 1);
    const rounding = 32 * dimension * Number.EPSILON;
    return gap > Math.sqrt(sum) * this.#reach * (1 + rounding);
  }

  /** How far a node's points get from the point `origin`, along or against the direction. */
  #extent(node: number, origin: number, sign: number): number {
    const tree = this.#tree, { points, dimension } = tree, end = tree.end(node);
    const direction = this.#direction, scale = this.#scale;
    let most = -Infinity;
    for (let i = tree.start(node); i < end; i++) {
      let sum = 0;
      for (let k = 0; k < dimension; k++) {
        sum += (points[i * dimension + k] - points[origin * dimension + k]) * scale * direction[k];
      }
      most = Math.max(most, sign * sum);
    }
    return most;
  }
}

/** Merges those groups of `exact` that are near each other, reusing its arrays. */
function coarsened(exact: Welding, coordinates: Floats, dimension: number, precision: number) {
  const { map, firsts } = exact, picked = gather(coordinates, dimension, firsts);
  const tree = new KdTree(
    picked instanceof Float64Array ? picked : new Float64Array(picked),
    dimension,
  );
  if (tree.size(0) < 2) return exact;
  const sets = new DisjointSets(firsts.length);
  new Linker(tree, sets, precision).within(0);

  // A set is named by its least member, which has thus been renumbered before the others.
  const numbers = new Uint32Array(firsts.length);
  let count = 0;
  for (let group = 0; group < numbers.length; group++) {
    const least = sets.find(group);
    numbers[group] = least === group ? count : numbers[least];
    if (least === group) firsts[count++] = firsts[group];
  }
  if (count === numbers.length) return exact;
  for (let vertex = 0; vertex < map.length; vertex++) map[vertex] = numbers[map[vertex]];
  return { map, firsts: firsts.subarray(0, count) };
}

/**
 * Groups the points that are no farther apart than `precision`, and so on from those to their own
 * neighbours. A point that is not finite stays alone. `coordinates` has `dimension` numbers a point.
 *
 * @throws {OoglError} If the precision is negative or NaN.
 */
export function weldMap(coordinates: Floats, precision: number, dimension: number = 3): Welding {
  if (!(precision >= 0)) throw new OoglError(`the precision must be 0 or more, not ${precision}`);
  if (dimension === 3) {
    const exact = samePosition(coordinates);
    return precision === 0 ? exact : coarsened(exact, coordinates, 3, precision);
  }
  const count = coordinates.length / dimension;
  const apart = { map: sequence(count), firsts: sequence(count) };
  return coarsened(apart, coordinates, dimension, precision);
}
