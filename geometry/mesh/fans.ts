/**
 * Parts the faces around a vertex into fans that no sharp edge divides, and gives each a normal. It
 * pairs half-edges one vertex at a time, in the cache: on the table of all half-edges, the normals
 * of a million triangles that are creased throughout take a third longer.
 */

import type { Cells, Floats } from "../model/geom.ts";
import { dotAt, norm } from "../math/packed.ts";
import type { Corners } from "./corners.ts";

/** On an edge of very many faces, each is compared with only so many, which keeps the time linear. */
const MOST_COMPARED = 8;

/** Where the corners of each rough vertex begin once sorted; the last entry is their total. */
function countCorners(indices: Uint32Array, rough: Uint8Array): Uint32Array {
  const starts = new Uint32Array(rough.length + 1);
  for (let at = 0; at < indices.length; at++) starts[indices[at] + 1] += rough[indices[at]];
  for (let vertex = 0; vertex < rough.length; vertex++) starts[vertex + 1] += starts[vertex];
  return starts;
}

/** Each corner and its face, by vertex. Moves each of `cursors` from the start of its run to the end. */
function sortCorners(
  { offsets, indices }: Cells,
  rough: Uint8Array,
  cursors: Uint32Array,
): Uint32Array {
  const pairs = new Uint32Array(2 * cursors[rough.length]);
  for (let face = 0, at = 0; face + 1 < offsets.length; face++) {
    for (const end = offsets[face + 1]; at < end; at++) {
      if (!rough[indices[at]]) continue;
      const slot = 2 * cursors[indices[at]]++;
      pairs[slot] = at, pairs[slot + 1] = face;
    }
  }
  return pairs;
}

/**
 * Disjoint sets of the corners at one vertex, numbered from 0, that also know which of them are wound
 * against each other. Corner `i` has the half-edges `2 i`, which arrives, and `2 i + 1`, which leaves.
 * An edge is smooth if the cosine between its faces' normals is at least `leastCosine`.
 */
export class Fans {
  readonly #corners: Corners;
  readonly #pairs: Uint32Array;
  /** Where the pairs of each vertex end. */
  readonly #ends: Uint32Array;
  readonly #leastCosine: number;
  /** For each other vertex, the latest half-edge that joins it to this one, counted through all vertices. */
  readonly #latest: Int32Array;
  /** The half-edges of the vertices done so far. */
  #passed = 0;
  /** For each half-edge, the one before it on the same edge, or a negative number. */
  readonly #earlier: Int32Array;
  readonly #parents: Uint32Array;
  /** 1 if a corner is wound as its parent is, else −1. */
  readonly #signs: Int8Array;
  readonly #sums: Float64Array;
  /** The sign of the corner last given to `#root` against that root. */
  #sign = 1;

  constructor(corners: Corners, rough: Uint8Array, leastCosine: number) {
    const ends = this.#ends = countCorners(corners.faces.indices, rough);
    const pairs = sortCorners(corners.faces, rough, ends);
    const most = ends.reduce((most, end, i) => Math.max(most, end - (i ? ends[i - 1] : 0)), 0);
    this.#corners = corners;
    this.#pairs = pairs;
    this.#leastCosine = leastCosine;
    this.#latest = new Int32Array(ends.length).fill(-1);
    this.#earlier = new Int32Array(2 * most);
    this.#parents = new Uint32Array(most);
    this.#signs = new Int8Array(most);
    this.#sums = new Float64Array(3 * most);
  }

  #root(i: number): number {
    const parents = this.#parents, signs = this.#signs;
    let sign = 1;
    for (; parents[i] !== i; i = parents[i]) {
      signs[i] *= signs[parents[i]];
      parents[i] = parents[parents[i]];
      sign *= signs[i];
    }
    this.#sign = sign;
    return i;
  }

  /** Joins the corner of `h` to those that have a smooth edge with it towards the vertex `other`. */
  #meet(from: number, h: number, other: number): void {
    const n = this.#corners.faceNormals, pairs = this.#pairs, f = 3 * pairs[2 * from + (h | 1)];
    let met = this.#earlier[h] = Math.max(this.#latest[other] - this.#passed, -1);
    this.#latest[other] = this.#passed + h;
    for (let k = 0; met >= 0 && k < MOST_COMPARED; k++, met = this.#earlier[met]) {
      const g = 3 * pairs[2 * from + (met | 1)], sign = (met ^ h) & 1 ? 1 : -1;
      if (sign * dotAt(n, f, n, g) < this.#leastCosine) continue;
      const a = this.#root(h >> 1), signOfA = this.#sign, b = this.#root(met >> 1);
      if (a !== b) this.#parents[a] = b, this.#signs[a] = sign * signOfA * this.#sign;
    }
  }

  /**
   * Writes into `out` the normal of each corner at a rough vertex, unless its face has no area. `prepare`
   * is given each of those faces first.
   */
  smooth(vertex: number, out: Floats, prepare?: (face: number) => void): void {
    const from = vertex === 0 ? 0 : this.#ends[vertex - 1], count = this.#ends[vertex] - from;
    for (let i = 0; prepare && i < count; i++) prepare(this.#pairs[2 * (from + i) + 1]);
    this.#join(from, count);
    this.#write(from, count, out);
    this.#passed += 2 * count;
  }

  /** Finds the fans among the `count` sorted corners that begin at `from`. */
  #join(from: number, count: number): void {
    const { faces: { offsets, indices }, faceNormals: n } = this.#corners, sums = this.#sums;
    for (let i = 0; i < count; i++) {
      this.#parents[i] = i, this.#signs[i] = 1;
      sums[3 * i] = sums[3 * i + 1] = sums[3 * i + 2] = 0;
      const at = this.#pairs[2 * (from + i)], face = this.#pairs[2 * (from + i) + 1];
      if (n[3 * face] === 0 && n[3 * face + 1] === 0 && n[3 * face + 2] === 0) continue;
      // A half-edge of no length leads to this very vertex, and so joins the corners of a repeated vertex.
      const start = offsets[face], last = offsets[face + 1] - 1;
      const before = indices[at > start ? at - 1 : last];
      const after = indices[at < last ? at + 1 : start];
      this.#meet(from, 2 * i, before);
      this.#meet(from, 2 * i + 1, after);
    }
  }

  /** Writes the normals of the corners just joined. */
  #write(from: number, count: number, out: Floats): void {
    const { faceNormals: n, weights } = this.#corners, pairs = this.#pairs, sums = this.#sums;
    for (let i = 0, slot = 2 * from; i < count; i++, slot += 2) {
      const s = 3 * this.#root(i), weight = this.#sign * weights[pairs[slot]];
      const f = 3 * pairs[slot + 1];
      sums[s] += weight * n[f], sums[s + 1] += weight * n[f + 1], sums[s + 2] += weight * n[f + 2];
    }
    for (let i = 0, slot = 2 * from; i < count; i++, slot += 2) {
      const s = 3 * this.#root(i), to = 3 * pairs[slot], f = 3 * pairs[slot + 1];
      const x = sums[s], y = sums[s + 1], z = sums[s + 2], length = this.#sign * norm(x, y, z);
      if (length !== 0 && Number.isFinite(length)) {
        out[to] = x / length + 0, out[to + 1] = y / length + 0, out[to + 2] = z / length + 0;
      } else if (n[f] || n[f + 1] || n[f + 2]) {
        out[to] = n[f], out[to + 1] = n[f + 1], out[to + 2] = n[f + 2];
      }
    }
  }
}

/** Smooths the corners at every `rough` vertex. */
export function smoothFans(
  corners: Corners,
  rough: Uint8Array,
  leastCosine: number,
  out: Floats,
): void {
  const fans = new Fans(corners, rough, leastCosine);
  for (let vertex = 0; vertex < rough.length; vertex++) if (rough[vertex]) fans.smooth(vertex, out);
}
