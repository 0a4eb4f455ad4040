/**
 * Finds the simplex around a position, by walking from a point near it (Devillers, Pion and
 * Teillaud, "Walking in a triangulation", 2002).
 */

import { toSpan } from "./span.ts";
import { KdTree } from "../spatial/kd_tree.ts";
import { norm } from "../math/packed.ts";
import { cross, dot, subtract, vectorAt } from "../math/vector.ts";
import { area, volume } from "../math/predicates.ts";
import type { Triangulation } from "./triangulation.ts";

/** How far a negative weight may reach, in slacks. Slanted faces magnify rounding. */
const MOST_OVERREACH = 100;

export class Locator {
  /** The barycentric coordinates of the position last found. */
  readonly weights: Float64Array;
  readonly #mesh: Triangulation;
  readonly #size: number;
  /** The points, and after them the position sought, which is point `#sought`. */
  readonly #points: Float64Array;
  readonly #sought: number;
  readonly #tree: KdTree;
  /** A simplex at each point. */
  readonly #starts: Uint32Array;
  #turn = 1;

  constructor(mesh: Triangulation) {
    const { points, corners } = this.#mesh = mesh;
    this.#size = mesh.span.dimension + 1;
    this.weights = new Float64Array(this.#size);
    this.#sought = points.length / 3;
    this.#points = new Float64Array(points.length + 3);
    this.#points.set(points);
    this.#tree = new KdTree(points.slice(), 3);
    this.#starts = new Uint32Array(this.#sought);
    for (let at = 0; at < corners.length; at++) this.#starts[corners[at]] = at / this.#size;
  }

  /** The simplex that holds position number `index` of `xyz`, or −1. */
  find(xyz: Float64Array, index: number): number {
    const { span } = this.#mesh, p = this.#points, at = 3 * this.#sought;
    toSpan(span, xyz, 3 * index, p, at);
    // In its coordinates no point is this far out. NaN fails too.
    if (!(Math.abs(p[at]) + Math.abs(p[at + 1]) + Math.abs(p[at + 2]) < 16)) return -1;
    for (let i = span.dimension; i < 3; i++) {
      if (Math.abs(p[at + i]) > span.thickness) return -1;
      p[at + i] = 0;
    }
    const reached = this.#walk(this.#starts[this.#tree.findNear(p, at)]);
    if (reached < 0) return this.#isPastHull(~reached) ? -1 : this.#searchAround(~reached);
    this.#normalize();
    if (this.#reproduces(reached)) return reached;
    const sturdier = this.#searchAround(reached);
    if (sturdier >= 0) return sturdier;
    this.#walk(reached);
    this.#normalize();
    return reached;
  }

  /** The signed size of `simplex` with the position in place of corner `i`. */
  #share(simplex: number, i: number): number {
    const { corners } = this.#mesh, p = this.#points, size = this.#size, at = size * simplex;
    if (size === 1) return 1;
    const q = this.#sought, a = i === 0 ? q : corners[at], b = i === 1 ? q : corners[at + 1];
    if (size === 2) return p[3 * b] - p[3 * a];
    const c = i === 2 ? q : corners[at + 2];
    return size === 3 ? area(p, a, b, c) : volume(p, a, b, c, i === 3 ? q : corners[at + 3]);
  }

  /**
   * Returns the simplex that holds the position, with its shares in `weights`, or the complement of
   * the one by which the hull was left. Faces are tried in a random order, which breaks any cycle.
   */
  #walk(simplex: number): number {
    const { neighbors } = this.#mesh, size = this.#size;
    // The same position always gets the same answer.
    this.#turn = 1;
    for (let tried = 0, i = 0; tried < size;) {
      if ((this.weights[i] = this.#share(simplex, i)) >= 0) {
        tried++, i = i + 1 === size ? 0 : i + 1;
        continue;
      }
      const next = neighbors[size * simplex + i];
      if (next < 0) return ~simplex;
      this.#turn = Math.imul(this.#turn, 1664525) + 1013904223 | 0;
      simplex = next, tried = 0, i = (this.#turn >>> 16) * size >>> 16;
    }
    return simplex;
  }

  /** Makes the shares sum to 1. */
  #normalize(): void {
    const { weights } = this, size = this.#size;
    let sum = 0;
    for (let i = 0; i < size; i++) sum += weights[i];
    for (let i = 0; i < size; i++) weights[i] /= sum;
  }

  /** Whether the weights give the position back without extrapolating; in a sliver they may not. */
  #reproduces(simplex: number): boolean {
    const { corners, span } = this.#mesh, p = this.#points, size = this.#size;
    for (let axis = 0; axis < span.dimension; axis++) {
      const sought = p[3 * this.#sought + axis];
      let miss = 0;
      for (let i = 0; i < size; i++) {
        const pull = this.weights[i] * (p[3 * corners[size * simplex + i] + axis] - sought);
        if (this.weights[i] < 0 && Math.abs(pull) > MOST_OVERREACH * span.slack) return false;
        miss += pull;
      }
      if (!(Math.abs(miss) <= span.slack)) return false;
    }
    return true;
  }

  /** Whether the position is beyond face `i` by more than rounding explains. */
  #isPast(simplex: number, i: number): boolean {
    const share = this.#share(simplex, i);
    if (share >= 0) return false;
    const { corners, span } = this.#mesh, p = this.#points, size = this.#size, at = size * simplex;
    if (size === 2) return -share > span.slack;
    const corner = (k: number) => vectorAt(p, corners[at + (i + k) % size]);
    const u = subtract(corner(2), corner(1)), v = subtract(corner(3), corner(1));
    if (size === 3) return -share > span.slack * norm(...u);
    return -share > span.slack * norm(...cross(u, v)) + 1e-14 * (dot(u, u) + dot(v, v));
  }

  #isPastHull(simplex: number): boolean {
    for (let i = 0; i < this.#size; i++) {
      if (this.#mesh.neighbors[this.#size * simplex + i] < 0 && this.#isPast(simplex, i)) {
        return true;
      }
    }
    return false;
  }

  /**
   * The rare case: a position in a sliver or within rounding of the hull. Walks on through faces that
   * it is clearly past, and spreads where there is none.
   */
  #searchAround(start: number): number {
    const { neighbors } = this.#mesh, size = this.#size, queue = new Set([start]);
    for (const simplex of queue) {
      if (simplex < 0) continue;
      if (this.#isPastHull(simplex)) return -1;
      let exit = 0;
      while (exit < size && !this.#isPast(simplex, exit)) exit++;
      if (exit < size) {
        queue.add(neighbors[size * simplex + exit]);
        continue;
      }
      for (let i = 0; i < size; i++) this.weights[i] = this.#share(simplex, i);
      this.#normalize();
      if (this.#reproduces(simplex)) return simplex;
      for (let i = 0; i < size; i++) queue.add(neighbors[size * simplex + i]);
    }
    return -1;
  }
}
