import { OoglError } from "../../core/error.ts";
import { KdTree, LEAF } from "./kd_tree.ts";
import type { Floats } from "../model/geom.ts";
import type { Vec3 } from "../math/matrix.ts";
import { norm } from "../math/packed.ts";
import { subtract, vectorAt } from "../math/vector.ts";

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
  readonly #tree: KdTree;
  readonly #pending: number[] = [];

  /**
   * A search among `positions` (x, y, z each), which must not change afterwards.
   *
   * @throws {OoglError} If there is no finite point.
   */
  constructor(positions: Floats) {
    checkTriples(positions);
    this.#positions = positions;
    this.#tree = new KdTree(new Float64Array(positions), 3);
    if (this.#tree.size(0) === 0) throw new OoglError("there are no points to search");
  }

  /** The point closest to `position`. */
  find(position: Vec3): NearestPoint {
    return this.#describe(this.indexAt(position[0], position[1], position[2]), position);
  }

  /** The `count` closest points that are within `radius`, closest first. By default neither limits. */
  findAll(
    position: Vec3,
    { count = Infinity, radius = Infinity }: { count?: number; radius?: number } = {},
  ): NearestPoint[] {
    if (!(count >= 1 && Math.floor(count) === count && radius >= 0)) {
      const rule = "a whole count from 1 and a radius from 0";
      throw new OoglError(`expected ${rule}, not ${count} and ${radius}`);
    }
    const found: { index: number; squared: number }[] = [];
    const prune = () =>
      found.sort((a, b) => a.squared - b.squared || a.index - b.index).splice(count);
    let reach = radius * radius * (1 + 4 * Number.EPSILON);
    this.#search(position[0], position[1], position[2], count, reach, (index, squared) => {
      if (found.push({ index, squared }) === 2 * count) prune(), reach = found[count - 1].squared;
      return reach;
    });
    prune();
    const points = found.map(({ index }) => this.#describe(index, position));
    return points.filter(({ distance }) => distance <= radius);
  }

  /** Only the number of the closest point; for loops. */
  indexAt(x: number, y: number, z: number): number {
    return this.#search(x, y, z, 1, Infinity);
  }

  #describe(index: number, position: Vec3): NearestPoint {
    const point = vectorAt(this.#positions, index);
    return { index, point, distance: norm(...subtract(position, point)) };
  }

  /**
   * Gives the closest point. With `offer`, it hands that every point whose squared distance is within
   * `reach`, and gets back the new reach. Of many points that coincide, it tries the first `count`.
   */
  #search(
    x: number,
    y: number,
    z: number,
    count: number,
    reach: number,
    offer?: (index: number, squared: number) => number,
  ): number {
    if (x * 0 + y * 0 + z * 0 !== 0) throw new OoglError(`(${x}, ${y}, ${z}) is not a position`);
    const tree = this.#tree, { points, order } = tree, pending = this.#pending;
    let top = 0, winner = this.#positions.length;
    for (pending[top++] = 0; top > 0;) {
      const node = pending[--top], start = tree.start(node), size = tree.size(node);
      if (squaredGap(tree.boxes, node, x, y, z) > reach) continue;
      if (size <= LEAF || tree.isPoint(node)) {
        const end = start + (size > LEAF && count < size ? count : size);
        for (let i = start; i < end; i++) {
          const dx = points[3 * i] - x, dy = points[3 * i + 1] - y, dz = points[3 * i + 2] - z;
          const squared = dx * dx + dy * dy + dz * dz;
          if (squared > reach) continue;
          if (squared < reach || order[i] < winner) winner = order[i];
          reach = offer ? offer(order[i], squared) : squared;
        }
      } else {
        const child = tree.child(node), { boxes } = tree;
        const swap = +(squaredGap(boxes, child + 1, x, y, z) < squaredGap(boxes, child, x, y, z));
        pending[top++] = child + 1 - swap;
        pending[top++] = child + swap;
      }
    }
    return winner;
  }
}

export function checkTriples({ length }: Floats): void {
  if (length % 3 !== 0) throw new OoglError(`positions take three numbers each; found ${length}`);
}

function squaredGap(boxes: Float64Array, node: number, x: number, y: number, z: number): number {
  const at = 6 * node;
  const dx = x < boxes[at] ? boxes[at] - x : x > boxes[at + 3] ? x - boxes[at + 3] : 0;
  const dy = y < boxes[at + 1] ? boxes[at + 1] - y : y > boxes[at + 4] ? y - boxes[at + 4] : 0;
  const dz = z < boxes[at + 2] ? boxes[at + 2] - z : z > boxes[at + 5] ? z - boxes[at + 5] : 0;
  return dx * dx + dy * dy + dz * dz;
}
