/**
 * Bowyer and Watson's insertion, with a vertex at infinity over every face of the hull.
 *
 * A point on a sphere counts as outside it. That is a symbolic perturbation, in which each point is
 * lifted infinitely more than those before it. It makes no flat tetrahedron: a point in the plane of
 * a face is inside the spheres on both its sides or on neither, so that face never bounds its cavity.
 */

import { checkLimit, limitError, limitOf, type LimitOptions } from "../../core/limits.ts";
import { gather } from "../model/cells.ts";
import { area, volume } from "../math/predicates.ts";
import { inSphere } from "./in_sphere.ts";
import { Random } from "../math/random.ts";
import { KdTree } from "../spatial/kd_tree.ts";

/**
 * Random rounds, each eight times the one before and in spatial order: Amenta, Choi and Rote,
 * "Incremental constructions con BRIO" (2003). The points before each of `ends` are a random sample.
 */
function orderForInsertion(points: Float64Array): { order: Uint32Array; ends: Uint32Array } {
  const { order } = new KdTree(points.slice(), 3).refine(4), random = new Random(2), last = 10;
  const rounds = new Uint8Array(order.length), starts = new Uint32Array(last + 2);
  for (let i = 0; i < order.length; i++) {
    rounds[i] = last - Math.floor(Math.clz32(random.next() * 2 ** 32) / 3);
    starts[rounds[i] + 1]++;
  }
  for (let round = 1; round <= last; round++) starts[round] += starts[round - 1];
  const result = new Uint32Array(order.length);
  for (let i = 0; i < order.length; i++) result[starts[rounds[i]]++] = order[i];
  return { order: result, ends: starts.subarray(0, last + 1) };
}

/** Segments, triangles or tetrahedra that fill a convex hull; each has positive orientation. */
export interface Simplices {
  /** Two, three or four points for each. */
  readonly corners: Uint32Array;
  /** For each corner, the simplex beyond the opposite face, or −1 at the hull. */
  readonly neighbors: Int32Array;
}

const INFINITE = -1, FREE = -2;
/** Scattered points have seven tetrahedra each. With this many, their number is foretold. */
const CROWDED = 64;

function grown(array: Int32Array, length: number): Int32Array {
  const larger = new Int32Array(length);
  larger.set(array);
  return larger;
}

/** Face `4t + i` is the one opposite corner `i` of tetrahedron `t`. */
class Builder {
  readonly #points: Float64Array;
  readonly #options: LimitOptions;
  #corners: Int32Array;
  /** For each face, the same face in the tetrahedron beyond it. */
  #twins: Int32Array;
  /** For each tetrahedron, the last point tested against it; negated if that was outside. */
  #marks: Int32Array;
  #count = 0;
  /** The first unused tetrahedron; each names the next in its first twin. */
  #free = -1;
  #latest = 0;
  #cavity: Int32Array = new Int32Array(256);
  #cavitySize = 0;
  #walls: Int32Array = new Int32Array(1024);
  #wallCount = 0;
  /** A hash table of new faces that wait for their twins: the two ends of an edge, and the face. */
  #waiting = new Int32Array(3 * 1024);

  /** Starts with the first four points, which must be right-handed. */
  constructor(points: Float64Array, options: LimitOptions) {
    const room = 7 * (points.length / 3) + 64;
    this.#points = points;
    this.#options = options;
    this.#corners = new Int32Array(4 * room);
    this.#twins = new Int32Array(4 * room);
    this.#marks = new Int32Array(room);
    this.#corners.set([0, 1, 2, 3]);
    this.#count = 5;
    const mask = this.#clearWaiting(4);
    for (let i = 0; i < 4; i++) {
      const t = i + 1, corners = [0, 1, 2, 3], j = i + 1 & 3, k = i + 2 & 3;
      corners[i] = INFINITE, corners[j] = k, corners[k] = j;
      this.#corners.set(corners, 4 * t);
      this.#join(i, 4 * t + i);
      this.#joinFaces(t, i, mask);
    }
  }

  /** The most tetrahedra that there have been at one time. */
  get count(): number {
    return this.#count;
  }

  insert(point: number): void {
    this.#dig(this.#locate(point), point);
    this.#fill(point);
    this.#release();
  }

  /** The volume of tetrahedron `t` with `point` in place of corner `i`. */
  #volumeWith(t: number, i: number, point: number): number {
    const c = this.#corners, at = 4 * t;
    return volume(
      this.#points,
      i === 0 ? point : c[at],
      i === 1 ? point : c[at + 1],
      i === 2 ? point : c[at + 2],
      i === 3 ? point : c[at + 3],
    );
  }

  #infiniteCorner(t: number): number {
    const c = this.#corners, at = 4 * t;
    return c[at] < 0 ? 0 : c[at + 1] < 0 ? 1 : c[at + 2] < 0 ? 2 : c[at + 3] < 0 ? 3 : -1;
  }

  /** Walks to a tetrahedron that holds `point`, or to an infinite one that faces it. */
  #locate(point: number): number {
    const twins = this.#twins, outer = this.#infiniteCorner(this.#latest);
    let t = outer < 0 ? this.#latest : twins[4 * this.#latest + outer] >> 2, entry = -1;
    for (let i = 0; i < 4; i++) {
      if (i === entry || this.#volumeWith(t, i, point) >= 0) continue;
      const twin = twins[4 * t + i];
      t = twin >> 2, entry = twin & 3, i = -1;
      if (this.#corners[twin] === INFINITE) break;
    }
    return t;
  }

  #conflicts(t: number, point: number): boolean {
    const outer = this.#infiniteCorner(t);
    if (outer >= 0) {
      const side = this.#volumeWith(t, outer, point);
      if (side !== 0) return side > 0;
      t = this.#twins[4 * t + outer] >> 2;
    }
    const c = this.#corners, at = 4 * t;
    return inSphere(this.#points, c[at], c[at + 1], c[at + 2], c[at + 3], point);
  }

  /** Lists the tetrahedra whose spheres hold `point`, and the faces around them. */
  #dig(start: number, point: number): void {
    const twins = this.#twins, marks = this.#marks;
    let size = 1, wallCount = 0;
    this.#cavity[0] = start;
    marks[start] = point;
    for (let next = 0; next < size; next++) {
      if (size + 4 > this.#cavity.length) {
        this.#cavity = grown(this.#cavity, 2 * this.#cavity.length);
        this.#walls = grown(this.#walls, 4 * this.#cavity.length);
      }
      for (let face = 4 * this.#cavity[next], end = face + 4; face < end; face++) {
        const other = twins[face] >> 2;
        if (marks[other] === point) continue;
        if (marks[other] !== -point && this.#conflicts(other, point)) {
          marks[other] = point;
          this.#cavity[size++] = other;
        } else {
          marks[other] = -point;
          this.#walls[wallCount++] = face;
        }
      }
    }
    this.#cavitySize = size;
    this.#wallCount = wallCount;
  }

  /** Joins `point` to every wall of the cavity. */
  #fill(point: number): void {
    const mask = this.#clearWaiting(this.#wallCount);
    for (let w = 0; w < this.#wallCount; w++) {
      const wall = this.#walls[w], apex = wall & 3, t = this.#allocate(), c = this.#corners;
      for (let i = 0; i < 4; i++) c[4 * t + i] = c[wall - apex + i];
      c[4 * t + apex] = point;
      this.#join(4 * t + apex, this.#twins[wall]);
      this.#joinFaces(t, apex, mask);
      this.#latest = t;
    }
  }

  #release(): void {
    for (let i = 0; i < this.#cavitySize; i++) {
      const t = this.#cavity[i];
      this.#corners[4 * t] = FREE;
      this.#twins[4 * t] = this.#free;
      this.#free = t;
    }
  }

  #allocate(): number {
    const t = this.#free;
    if (t >= 0) {
      this.#free = this.#twins[4 * t];
      return t;
    }
    if (this.#count === this.#marks.length) {
      checkLimit(this.#options, "elements", this.#count, "tetrahedra");
      const room = Math.ceil(1.5 * this.#count);
      this.#corners = grown(this.#corners, 4 * room);
      this.#twins = grown(this.#twins, 4 * room);
      this.#marks = grown(this.#marks, room);
    }
    return this.#count++;
  }

  #join(face: number, twin: number): void {
    this.#twins[face] = twin;
    this.#twins[twin] = face;
  }

  /** Empties enough of the table for the edges of `walls` triangles, and returns its mask. */
  #clearWaiting(walls: number): number {
    const mask = (1 << 32 - Math.clz32(4 * walls)) - 1;
    if (3 * mask >= this.#waiting.length) this.#waiting = new Int32Array(3 * (mask + 1));
    const waiting = this.#waiting;
    for (let slot = 0; slot <= mask; slot++) waiting[3 * slot + 2] = -1;
    return mask;
  }

  /** Pairs the three faces at corner `apex` of `t` with those that share their far edges. */
  #joinFaces(t: number, apex: number, mask: number): void {
    const c = this.#corners, at = 4 * t;
    const i = at + (apex ^ 1), j = at + (apex ^ 2), k = at + (apex ^ 3);
    this.#pair(i, c[j], c[k], mask);
    this.#pair(j, c[k], c[i], mask);
    this.#pair(k, c[i], c[j], mask);
  }

  /** The twin of a face runs along the edge from `a` to `b` the other way. */
  #pair(face: number, a: number, b: number, mask: number): void {
    const waiting = this.#waiting;
    let slot = (Math.imul(a + b, 0x9e3779b1) ^ Math.imul(Math.imul(a, b), 0x85ebca6b)) >>> 8 & mask;
    for (; waiting[3 * slot + 2] >= 0; slot = slot + 1 & mask) {
      if (waiting[3 * slot] === b && waiting[3 * slot + 1] === a) {
        return this.#join(face, waiting[3 * slot + 2]);
      }
    }
    waiting[3 * slot] = a;
    waiting[3 * slot + 1] = b;
    waiting[3 * slot + 2] = face;
  }

  /** The finite tetrahedra, with point `i` called `names[i]`. This uses the builder up. */
  finish(names: Uint32Array): Simplices {
    const numbers = this.#marks, c = this.#corners, twins = this.#twins;
    const count = this.#numberFinite();
    checkLimit(this.#options, "elements", count, "tetrahedra");
    for (let face = 0, to = 0; face < 4 * this.#count; face++) {
      if (numbers[face >> 2] < 0) continue;
      c[to] = names[c[face]];
      twins[to++] = numbers[twins[face] >> 2];
    }
    return {
      corners: new Uint32Array(c.buffer, 0, 4 * count),
      neighbors: twins.subarray(0, 4 * count),
    };
  }

  #numberFinite(): number {
    let count = 0;
    for (let t = 0; t < this.#count; t++) {
      this.#marks[t] = this.#infiniteCorner(t) < 0 ? count++ : -1;
    }
    return count;
  }
}

function collinear(p: Float64Array, a: number, b: number, c: number): boolean {
  const rows = gather(p, 3, [a, b, c]);
  return [0, 1, 2].every((turn) =>
    area(rows.map((_, i) => rows[i - i % 3 + (i + turn) % 3]), 0, 1, 2) === 0
  );
}

/** Brings four right-handed points to the front of `order`, unless all are coplanar. */
function seed(p: Float64Array, order: Uint32Array): boolean {
  const swap = (i: number, j: number) => [order[i], order[j]] = [order[j], order[i]];
  const [a, b] = order, third = order.findIndex((c, i) => i > 1 && !collinear(p, a, b, c));
  if (third < 0) return false;
  swap(2, third);
  const fourth = order.findIndex((d) => volume(p, a, b, order[2], d) !== 0);
  if (fourth < 0) return false;
  swap(3, fourth);
  if (volume(p, a, b, order[2], order[3]) < 0) swap(0, 1);
  return true;
}

/** The Delaunay tetrahedra of distinct points; none if they are coplanar. */
export function tetrahedralize(points: Float64Array, options: LimitOptions): Simplices {
  const { order, ends } = orderForInsertion(points);
  if (!seed(points, order)) return { corners: new Uint32Array(), neighbors: new Int32Array() };
  const builder = new Builder(gather(points, 3, order), options);
  let point = 4;
  for (const end of ends) {
    const pointsBefore = point, countBefore = builder.count;
    while (point < end) builder.insert(point++);
    if (point === order.length || builder.count < CROWDED * point) continue;
    // Points along two skew lines have quadratically many: reaching the limit would take gigabytes.
    const power = Math.log(builder.count / countBefore) / Math.log(point / pointsBefore);
    const foretold = builder.count * (order.length / point) ** Math.min(power, 2);
    if (foretold > limitOf(options, "elements")) {
      const what = `about ${Number(foretold.toPrecision(2))} tetrahedra`;
      throw limitError(options, "elements", what);
    }
  }
  return builder.finish(order);
}
