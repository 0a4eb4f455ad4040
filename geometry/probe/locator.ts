/** Answers positions one by one, from an index of the cells that grows where it is asked. */

import { BoxTree } from "../spatial/box_tree.ts";
import { type Containment, INSIDE, NEAR } from "./containment.ts";
import type { ProbeBatch } from "./method.ts";
import { boxHolds, writeBoxes } from "./pieces.ts";

const LEAF = 16;

/** Gives the same answers as `sweep`. */
export class Locator {
  readonly #containment: Containment;
  /** Each box is a point in six dimensions, so that large and small cells part as far ones do. */
  readonly #tree: BoxTree;
  readonly #stack: number[] = [];
  readonly #candidates: Uint32Array;

  constructor(containment: Containment) {
    const count = containment.pieces.types.length, boxes = new Float64Array(6 * count);
    writeBoxes(containment.pieces, 0, count, boxes);
    emptyUnbounded(boxes);
    this.#containment = containment;
    this.#tree = new BoxTree(boxes, 6);
    this.#candidates = new Uint32Array(count);
  }

  /** Gives up, and returns false, once it has tried more than `budget` pieces. */
  probe(positions: Float64Array, batch: ProbeBatch, budget: number): boolean {
    for (let index = 0; 3 * index < positions.length; index++) {
      if (budget < 0) return false;
      const count = this.#gather(positions, 3 * index);
      this.#answer(count, positions, index, batch);
      budget -= count;
    }
    return true;
  }

  #answer(count: number, xyz: Float64Array, index: number, batch: ProbeBatch): void {
    const containment = this.#containment, candidates = this.#candidates, at = 3 * index;
    let best = -1, near = 0, least = Infinity;
    for (let i = 0; i < count; i++) {
      const piece = candidates[i];
      if (best >= 0 && piece > best) continue;
      const verdict = containment.classify(piece, xyz, at);
      if (verdict === NEAR) candidates[near++] = piece;
      if (verdict === INSIDE) containment.write(best = piece, batch, index);
    }
    if (best >= 0) return;
    for (let i = 0; i < near; i++) {
      const piece = candidates[i], distance = containment.distance(piece, xyz, at);
      if (!(distance < least || distance === least && piece < best)) continue;
      least = distance;
      containment.write(best = piece, batch, index);
    }
  }

  /** Lists the pieces whose boxes hold the position, and returns how many they are. */
  #gather(xyz: Float64Array, at: number): number {
    const tree = this.#tree, stack = this.#stack, { points, order } = tree;
    let count = 0, top = 0;
    stack[top++] = 0;
    while (top > 0) {
      const node = stack[--top], { boxes } = tree, o = 12 * node;
      // Of a node's twelve numbers, the first three and the last three bound all of its boxes.
      if (!boxHolds(boxes, o, o + 9, xyz, at)) continue;
      if (tree.size(node) <= LEAF || boxHolds(boxes, o + 6, o + 3, xyz, at)) {
        for (let i = tree.start(node), end = tree.end(node); i < end; i++) {
          if (boxHolds(points, 6 * i, 6 * i + 3, xyz, at)) this.#candidates[count++] = order[i];
        }
      } else {
        const child = tree.child(node);
        stack[top++] = child;
        stack[top++] = child + 1;
      }
    }
    return count;
  }
}

/** The tree takes only finite numbers, so a box that has others becomes one that holds nothing. */
function emptyUnbounded(boxes: Float64Array): void {
  for (let at = 0; at < boxes.length; at += 6) {
    if (!Number.isFinite(boxes[at + 3] - boxes[at])) boxes.fill(0, at, at + 6)[at] = 1;
  }
}
