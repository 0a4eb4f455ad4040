import { OoglError } from "../../core/error.ts";
import { isFiniteAt } from "../model/bounds.ts";
import { BoxTree } from "./box_tree.ts";
import type { Floats } from "../model/geom.ts";
import type { Vec3 } from "../math/matrix.ts";

/** Nodes of at most this many points are searched point by point. */
const LEAF = 16;

/** The stored point that is closest to a position. */
export interface NearestPoint {
  /** Its number, counted from 0. Of equally close points, the lowest. */
  readonly index: number;
  /** Where it is. */
  readonly point: Vec3;
  /** How far it is from the position. */
  readonly distance: number;
}

/**
 * Finds the closest of a set of points, exactly. Its k-d tree is refined only where it is asked,
 * and follows the points however unevenly they lie. Points that are not finite are passed over.
 *
 * @example
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * const search = new NearestSearch(Float64Array.of(0, 0, 0, 4, 0, 0));
 * deepStrictEqual(search.find([3, 0, 0]), { index: 1, point: [4, 0, 0], distance: 1 });
 * ```
 */
export class NearestSearch {
  readonly #positions: Floats;
  readonly #tree: BoxTree;
  /** The number in `positions` of each point given to the tree, if some were left out. */
  readonly #kept?: Uint32Array;
  /** The lowest number in each large node whose points all coincide. */
  readonly #lowest = new Map<number, number>();
  readonly #pending: number[] = [];

  /**
   * A search among `positions` (x, y, z each), which must not change afterwards.
   *
   * @throws {OoglError} If there is no finite point.
   */
  constructor(positions: Floats) {
    checkTriples(positions);
    const count = positions.length / 3, kept = new Uint32Array(count);
    const points = new Float64Array(positions), finite = packFinite(points, kept);
    if (finite === 0) throw new OoglError("there are no points to search");
    this.#positions = positions;
    this.#tree = new BoxTree(points.subarray(0, 3 * finite), 3);
    if (finite < count) this.#kept = kept;
  }

  /** The point closest to `position`. */
  find(position: Vec3): NearestPoint {
    const [x, y, z] = position, index = this.indexAt(x, y, z), p = this.#positions, at = 3 * index;
    const point: Vec3 = [p[at], p[at + 1], p[at + 2]];
    return { index, point, distance: lengthOf(x - point[0], y - point[1], z - point[2]) };
  }

  /** Only the number of the closest point; for loops. */
  indexAt(x: number, y: number, z: number): number {
    if (x * 0 + y * 0 + z * 0 !== 0) throw new OoglError(`(${x}, ${y}, ${z}) is not a position`);
    const tree = this.#tree, { points, order } = tree, pending = this.#pending;
    let best = Infinity, winner = order.length, top = 0;
    pending[top++] = 0;
    while (top > 0) {
      const node = pending[--top], gap = squaredGap(tree.boxes, node, x, y, z);
      if (gap > best) continue;
      const start = tree.start(node), end = tree.end(node);
      if (end - start <= LEAF) {
        for (let i = start; i < end; i++) {
          const dx = points[3 * i] - x, dy = points[3 * i + 1] - y, dz = points[3 * i + 2] - z;
          const squared = dx * dx + dy * dy + dz * dz;
          if (squared < best || squared === best && order[i] < winner) {
            best = squared;
            winner = order[i];
          }
        }
      } else if (isPoint(tree.boxes, node)) {
        const lowest = this.#lowestIn(node);
        if (gap < best || lowest < winner) winner = lowest;
        best = gap;
      } else {
        const child = tree.child(node), { boxes } = tree;
        const swap = +(squaredGap(boxes, child + 1, x, y, z) < squaredGap(boxes, child, x, y, z));
        pending[top++] = child + 1 - swap;
        pending[top++] = child + swap;
      }
    }
    return this.#kept ? this.#kept[winner] : winner;
  }

  #lowestIn(node: number): number {
    let lowest = this.#lowest.get(node);
    if (lowest === undefined) {
      const tree = this.#tree, members = tree.order.subarray(tree.start(node), tree.end(node));
      this.#lowest.set(node, lowest = members.reduce((a, b) => Math.min(a, b)));
    }
    return lowest;
  }
}

export function checkTriples({ length }: Floats): void {
  if (length % 3 !== 0) throw new OoglError(`positions take three numbers each; found ${length}`);
}

/** `Math.hypot`, which is slow, only where the squares leave the range of doubles. */
export function lengthOf(x: number, y: number, z: number): number {
  const squared = x * x + y * y + z * z;
  return squared > 1e-290 && squared < Infinity ? Math.sqrt(squared) : Math.hypot(x, y, z);
}

/** Moves the finite points to the front, notes their numbers in `kept`, and counts them. */
function packFinite(points: Float64Array, kept: Uint32Array): number {
  let count = 0;
  for (let i = 0; i < kept.length; i++) {
    if (!isFiniteAt(points, i)) continue;
    if (count < i) { for (let k = 0; k < 3; k++) points[3 * count + k] = points[3 * i + k]; }
    kept[count++] = i;
  }
  return count;
}

function squaredGap(boxes: Float64Array, node: number, x: number, y: number, z: number): number {
  const at = 6 * node;
  const dx = x < boxes[at] ? boxes[at] - x : x > boxes[at + 3] ? x - boxes[at + 3] : 0;
  const dy = y < boxes[at + 1] ? boxes[at + 1] - y : y > boxes[at + 4] ? y - boxes[at + 4] : 0;
  const dz = z < boxes[at + 2] ? boxes[at + 2] - z : z > boxes[at + 5] ? z - boxes[at + 5] : 0;
  return dx * dx + dy * dy + dz * dz;
}

function isPoint(boxes: Float64Array, node: number): boolean {
  const at = 6 * node;
  return boxes[at] === boxes[at + 3] && boxes[at + 1] === boxes[at + 4] &&
    boxes[at + 2] === boxes[at + 5];
}
