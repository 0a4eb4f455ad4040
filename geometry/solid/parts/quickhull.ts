/**
 * Quickhull (Barber, Dobkin and Huhdanpaa, "The Quickhull algorithm for convex hulls", 1996), with
 * exact signs in place of its merging of facets.
 */

import { List } from "../../../core/lists.ts";
import type { ProgressOptions } from "../../../core/progress.ts";
import { triangleNormalInto } from "../../math/packed.ts";
import { areaAlong, volume } from "../../math/predicates.ts";
import { add, byAxis, scale, subtract, vectorAt } from "../../math/vector.ts";
import { boundsOf } from "../../model/bounds.ts";
import { gather, nextCorner, sequence } from "../../model/cells.ts";
import type { Floats } from "../../model/geom.ts";
import { compact } from "../../model/unused.ts";
import { forPredicates } from "../check/intersections.ts";
import { facingAxis } from "../check/triangle_pair.ts";

/** Triangles that face outward. Half-edge `h` leaves `corners[h]`, and is opposite to `twins[h]`. */
export interface Polytope {
  readonly corners: Uint32Array;
  readonly twins: Uint32Array;
}

const NONE = -1, GONE = -2;

/** Four points that span a large right-handed tetrahedron. */
function findSeed(p: Float64Array): number[] {
  const best = (score: (point: number) => number): number => {
    let most = -Infinity, found = 0;
    for (let point = 0; 3 * point < p.length; point++) {
      const own = score(point);
      if (own > most) most = own, found = point;
    }
    return found;
  };
  const apart = (a: number) => (b: number): number =>
    (p[3 * a] - p[3 * b]) ** 2 + (p[3 * a + 1] - p[3 * b + 1]) ** 2 +
    (p[3 * a + 2] - p[3 * b + 2]) ** 2;
  const a = best(apart(0)), b = best(apart(a)), n = new Float64Array(3);
  const c = best((c) => (triangleNormalInto(n, 0, p, a, b, c), n[0] ** 2 + n[1] ** 2 + n[2] ** 2));
  const d = best((d) => Math.abs(volume(p, a, b, c, d)));
  return volume(p, a, b, c, d) > 0 ? [a, b, c, d] : [b, a, c, d];
}

/** A hull as it grows. Each face has a list of the points beyond it, led by the farthest. */
class Builder {
  readonly #p: Float64Array;
  readonly #corners = new List(Uint32Array);
  readonly #twins = new List(Uint32Array);
  /** For each face the first point of its list, `NONE`, or `GONE` once it is inside the hull. */
  readonly #heads = new List(Int32Array);
  /** For each point the next in its list, and six times the volume between it and its face. */
  readonly #next: Int32Array;
  readonly #heights: Float64Array;
  /** For each vertex on the horizon, the new face whose base leaves it. */
  readonly #faceFrom: Uint32Array;
  #settled = 0;

  constructor(p: Float64Array) {
    const count = p.length / 3, [a, b, c, d] = findSeed(p);
    this.#p = p, this.#next = new Int32Array(count), this.#heights = new Float64Array(count);
    this.#faceFrom = new Uint32Array(count);
    this.#addFace(a, c, b), this.#addFace(a, b, d), this.#addFace(b, c, d), this.#addFace(c, a, d);
    this.#twins.array.set([9, 6, 3, 2, 8, 10, 1, 11, 4, 0, 5, 7]);
    for (let point = 0; point < count; point++) this.#assign(point, 0);
  }

  #addFace(a: number, b: number, c: number): number {
    this.#corners.push(a), this.#corners.push(b), this.#corners.push(c);
    this.#twins.reserve(3), this.#twins.length += 3;
    this.#heads.push(NONE);
    return this.#heads.length - 1;
  }

  #height(face: number, point: number): number {
    const t = this.#corners.array;
    return volume(this.#p, t[3 * face], t[3 * face + 1], t[3 * face + 2], point);
  }

  /** Puts `point` in the list of a face from `first` on that it lies beyond, if there is one. */
  #assign(point: number, first: number): void {
    const heads = this.#heads.array, next = this.#next, heights = this.#heights;
    for (let face = first; face < this.#heads.length; face++) {
      const height = heights[point] = this.#height(face, point), head = heads[face];
      if (height <= 0) continue;
      if (head === NONE || height > heights[head]) next[point] = head, heads[face] = point;
      else next[point] = next[head], next[head] = point;
      return;
    }
    this.#settled++;
  }

  /** Replaces the faces that the farthest point of `start` sees by a cone to that point. */
  #expand(start: number): void {
    const apex = this.#heads.array[start], first = this.#heads.length;
    const seen = [start], lists = [this.#next[apex]];
    this.#heads.array[start] = GONE;
    for (const face of seen) {
      for (let h = 3 * face; h < 3 * face + 3; h++) {
        const twin = this.#twins.array[h], other = twin / 3 | 0, head = this.#heads.array[other];
        if (head === GONE) continue;
        if (this.#height(other, apex) > 0) {
          seen.push(other), lists.push(head), this.#heads.array[other] = GONE;
          continue;
        }
        const from = this.#corners.array[h];
        const added = this.#addFace(from, this.#corners.array[nextCorner(h)], apex);
        this.#faceFrom[from] = added, this.#pair(3 * added, twin);
      }
    }
    for (let face = first; face < this.#heads.length; face++) {
      this.#pair(3 * face + 1, 3 * this.#faceFrom[this.#corners.array[3 * face + 1]] + 2);
    }
    this.#settled++;
    for (let point of lists) {
      for (let following; point !== NONE; point = following) {
        following = this.#next[point], this.#assign(point, first);
      }
    }
  }

  #pair(h: number, twin: number): void {
    this.#twins.array[h] = twin, this.#twins.array[twin] = h;
  }

  /** Faces take turns by age, which keeps the hull evenly coarse and so the cones small. */
  finish({ onProgress }: ProgressOptions): Polytope {
    for (let face = 0; face < this.#heads.length; face++) {
      if (this.#heads.array[face] >= 0) this.#expand(face);
      if (face % 16384 === 0) onProgress?.(this.#settled / this.#next.length);
    }
    const heads = this.#heads.toArray(), numbers = new Uint32Array(heads.length);
    const faces = sequence(heads.length).filter((face) => heads[face] !== GONE);
    faces.forEach((face, i) => numbers[face] = i);
    return {
      corners: gather(this.#corners.array, 3, faces),
      twins: gather(this.#twins.array, 3, faces).map((h) => 3 * numbers[h / 3 | 0] + h % 3),
    };
  }
}

/**
 * The points about their middle, each pushed outward by a trace that grows with its distance. That
 * hollows flat sides by a little more than rounding has roughened them, so only their corners stand out.
 */
function bend(p: Float64Array): Float64Array {
  const { min, max } = boundsOf(p)!, size = Math.hypot(...subtract(max, min));
  const reach = Math.max(...max, ...scale(min, -1)), trace = 2 ** -36 + 2 ** -44 * reach / size;
  const sum = findSeed(p).map((point) => vectorAt(p, point)).reduce(add);
  const [cx, cy, cz] = byAxis((k) => sum[k] / 4), bent = new Float64Array(p.length);
  for (let at = 0; at < p.length; at += 3) {
    const x = p[at] - cx, y = p[at + 1] - cy, z = p[at + 2] - cz;
    const factor = 1 + trace * (x * x + y * y + z * z) / (size * size);
    bent[at] = x * factor, bent[at + 1] = y * factor, bent[at + 2] = z * factor;
  }
  return bent;
}

function isConvex(p: Float64Array, { corners: t, twins }: Polytope): boolean {
  for (let h = 0; h < t.length; h++) {
    const a = t[h], b = t[nextCorner(h)], c = t[nextCorner(nextCorner(h))];
    if (h > twins[h]) continue;
    const lean = volume(p, a, b, c, t[nextCorner(nextCorner(twins[h]))]);
    if (lean > 0 || lean === 0 && isFolded(p, a, b, c, t[nextCorner(nextCorner(twins[h]))])) {
      return false;
    }
  }
  return true;
}

/** Whether `c` and `d`, in one plane with the edge from `a` to `b`, fail to lie on either side of it. */
function isFolded(p: Float64Array, a: number, b: number, c: number, d: number): boolean {
  const axis = facingAxis(p, a, b, c);
  return axis < 0 || Math.sign(areaAlong(p, axis, a, b, c)) * areaAlong(p, axis, a, b, d) >= 0;
}

/** The hull of finite points that span space. Those that only rounding lifts off a side are left out. */
export function quickhull(positions: Floats, options: ProgressOptions = {}): Polytope {
  const p = forPredicates(positions), rough = new Builder(bend(p)).finish(options);
  if (isConvex(p, rough)) return rough;
  const { picks = sequence(p.length / 3) } = compact(rough.corners, p.length / 3);
  const { corners, twins } = new Builder(gather(p, 3, picks)).finish({});
  return { corners: gather(picks, 1, corners), twins };
}
