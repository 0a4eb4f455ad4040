/** Gives equal corners one vertex as they are read, which takes a third of the memory of doing so later. */

import { List } from "../../core/lists.ts";
import { hashSingles, prefetch, tableFor } from "../../geometry/spatial/same_position.ts";

const EXPONENT = 0x7f800000;

/** Corners hashed at a time. */
const BATCH = 512;

/** Numbers vertices as `samePosition` numbers places. Points are given by the bits of their floats. */
export class SharedCorners {
  readonly indices: List<Uint32Array>;
  readonly #points: List<Int32Array>;
  readonly #hashes = new Int32Array(BATCH + 1);
  /** Open addressing: 0, or a vertex plus one under those bits of its hash that choose no slot. */
  #slots: Int32Array;

  constructor(expected: number) {
    this.indices = new List(Uint32Array, expected);
    // A closed surface has six corners at a vertex.
    this.#points = new List(Int32Array, 3 * Math.ceil(expected / 5));
    this.#slots = tableFor(expected / 5);
  }

  get positions(): Float32Array {
    const { buffer, length } = this.#points.toArray();
    return new Float32Array(buffer, 0, length);
  }

  add(corners: Int32Array): void {
    const count = corners.length / 3, hashes = this.#hashes;
    this.indices.reserve(count), this.#points.reserve(corners.length);
    const most = this.#points.length / 3 + count;
    if (4 * most > 3 * this.#slots.length) this.#rehash(2 * most);
    for (let from = 0; from < count; from += BATCH) {
      const size = Math.min(BATCH, count - from);
      hashSingles(corners, from, size, hashes);
      prefetch(this.#slots, size, hashes);
      this.#number(corners, from, size);
    }
  }

  #number(corners: Int32Array, from: number, count: number): void {
    const slots = this.#slots, mask = slots.length - 1, hashes = this.#hashes;
    const points = this.#points, p = points.array, indices = this.indices.array;
    const start = this.indices.length;
    this.indices.length += count;
    for (let i = 0, at = 3 * from; i < count; i++, at += 3) {
      const x = corners[at], y = corners[at + 1], z = corners[at + 2];
      const hash = hashes[i];
      let slot = hash & mask, held = slots[slot];
      for (; held !== 0; held = slots[slot = slot + 1 & mask]) {
        if ((held ^ hash) & ~mask) continue;
        const other = 3 * (held & mask) - 3;
        if ((differ(p[other], x) | differ(p[other + 1], y) | differ(p[other + 2], z)) === 0) break;
      }
      if (held === 0) {
        const end = points.length;
        p[end] = x, p[end + 1] = y, p[end + 2] = z;
        held = hash & ~mask | (points.length = end + 3) / 3;
        if (areFinite(x, y, z)) slots[slot] = held;
      }
      indices[start + i] = (held & mask) - 1;
    }
  }

  #rehash(room: number): void {
    const slots = this.#slots = tableFor(room), mask = slots.length - 1, hashes = this.#hashes;
    const p = this.#points.array;
    for (let vertex = 0, at = 0; at < this.#points.length; vertex++, at += 3) {
      if (!areFinite(p[at], p[at + 1], p[at + 2])) continue;
      hashSingles(p, vertex, 1, hashes);
      let slot = hashes[0] & mask;
      while (slots[slot] !== 0) slot = slot + 1 & mask;
      slots[slot] = hashes[0] & ~mask | vertex + 1;
    }
  }
}

/** 0 if the floats with these bits are equal, as 0 and −0 are. */
function differ(a: number, b: number): number {
  const size = (a | b) & 0x7fffffff;
  return (a ^ b) & (0 - size | 0) >> 31;
}

function areFinite(x: number, y: number, z: number): boolean {
  return (~x & EXPONENT) !== 0 && (~y & EXPONENT) !== 0 && (~z & EXPONENT) !== 0;
}
