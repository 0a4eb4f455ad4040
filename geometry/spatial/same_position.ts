/** The vertex hash: finds the vertices whose coordinates are exactly equal. */

import { isFiniteAt } from "../model/bounds.ts";
import type { Floats } from "../model/geom.ts";

/** Groups of vertices that lie together, numbered in the order in which they first appear. */
export interface Welding {
  /** For each vertex, the number of its group. */
  readonly map: Uint32Array;
  /** For each group, its first vertex. */
  readonly firsts: Uint32Array;
}

const BATCH = 512, SAMPLE = 16 * BATCH;
const MOST_LOAD = 0.75, NEGATIVE_ZERO = 1 << 31;
/** The hashes of one batch, and a spare element for `prefetch`. */
const hashes = /* @__PURE__ */ new Int32Array(BATCH + 1);

/** Folds high bits down: the coordinates of a lattice differ in those only. */
function mix(a: number, b: number): number {
  const product = Math.imul(a ^ b ^ b >>> 16, 0x9e3779b1);
  return product ^ product >>> 15;
}

/** The word of a float that holds its sign, made the same for −0 as for 0. */
function signWord(word: number): number {
  return word === NEGATIVE_ZERO ? 0 : word;
}

function hashSingles(words: Int32Array, from: number, count: number): void {
  for (let i = 0, at = 3 * from; i < count; i++, at += 3) {
    const xy = mix(mix(0, signWord(words[at])), signWord(words[at + 1]));
    hashes[i] = mix(mix(xy, signWord(words[at + 2])), 0);
  }
}

/** The two words of a double as one. */
function fold(words: Int32Array, at: number): number {
  return Math.imul(signWord(words[at]), 0x85ebca6b) + signWord(words[at + 1]) | 0;
}

function hashDoubles(words: Int32Array, from: number, count: number): void {
  for (let i = 0, at = 6 * from; i < count; i++, at += 6) {
    const x = fold(words, at), y = fold(words, at + 2), z = fold(words, at + 4);
    hashes[i] = mix(mix(mix(mix(0, x), y), z), 0);
  }
}

/** A function that fills `hashes` for `count` vertices of `positions`. */
function hasherOf(positions: Floats): (from: number, count: number) => void {
  const words = new Int32Array(positions.buffer, positions.byteOffset, positions.byteLength / 4);
  const hash = positions instanceof Float32Array ? hashSingles : hashDoubles;
  return (from, count) => hash(words, from, count);
}

/** A hash of each vertex. Equal positions hash alike. */
export function hashPositions(positions: Floats): Int32Array {
  const all = new Int32Array(positions.length / 3), hash = hasherOf(positions);
  for (let from = 0; from < all.length; from += BATCH) {
    const count = Math.min(BATCH, all.length - from);
    hash(from, count);
    all.set(hashes.subarray(0, count), from);
  }
  return all;
}

/** Reads the slots of a batch in a loop with no branch, so that its cache misses overlap. */
function prefetch(slots: Int32Array, count: number): void {
  const mask = slots.length - 1;
  let bits = 0;
  for (let i = 0; i < count; i++) bits |= slots[hashes[i] & mask];
  hashes[BATCH] = bits; // Keeps the compiler from removing the loop.
}

function emptySlots(groups: number): Int32Array {
  // A fresh page that is read before it is written faults twice.
  return new Int32Array(2 ** Math.ceil(Math.log2(groups / MOST_LOAD + 1))).fill(0);
}

/**
 * Numbers distinct positions as they come, by open addressing. −0 equals 0, and a vertex that is not
 * finite equals no other. The table holds no coordinates, but looks them up in the caller's array.
 */
export class VertexHash {
  /** How many groups there are so far. */
  count = 0;
  readonly #expected: number;
  readonly #firsts?: Uint32Array;
  /** 0, or a group plus one under the high bits of its hash, which spare most looks at positions. */
  #slots: Int32Array;

  /**
   * @param expected A guess at the number of vertices.
   * @param firsts Gets the first vertex of each group. Without it, that vertex is moved down to the
   * index of its group, so that a reader need never hold the repeated ones.
   */
  constructor(expected: number, firsts?: Uint32Array) {
    this.#expected = expected, this.#firsts = firsts;
    // Enough for separate triangles, which have six corners at a point; a small table is a fast one.
    this.#slots = emptySlots(Math.max(expected / 5, Math.min(expected, BATCH)));
  }

  /** Makes room for so many groups. With a true guess, the table grows once at most. */
  reserve(p: Floats, groups: number): void {
    if (groups <= MOST_LOAD * this.#slots.length) return;
    const slots = this.#slots = emptySlots(groups > this.#expected ? 2 * groups : this.#expected);
    const mask = slots.length - 1, hash = hasherOf(p);
    for (let group = 0; group < this.count; group++) {
      const first = this.#firsts ? this.#firsts[group] : group;
      if (!isFiniteAt(p, first)) continue;
      hash(first, 1);
      let slot = hashes[0] & mask;
      while (slots[slot] !== 0) slot = slot + 1 & mask;
      slots[slot] = hashes[0] & ~mask | group + 1;
    }
  }

  /** Writes into `map` the group of each vertex of `p` from `from` on, until `map` is full. */
  add(p: Floats, from: number, map: Uint32Array): void {
    const hash = hasherOf(p);
    for (let done = 0; done < map.length; done += BATCH) {
      const count = Math.min(BATCH, map.length - done);
      this.reserve(p, this.count + count);
      hash(from + done, count);
      prefetch(this.#slots, count);
      this.#number(p, from + done, count, map, done);
    }
  }

  #number(p: Floats, from: number, count: number, map: Uint32Array, to: number): void {
    const slots = this.#slots, mask = slots.length - 1, firsts = this.#firsts;
    for (let i = 0, vertex = from; i < count; i++, vertex++) {
      const hash = hashes[i], x = p[3 * vertex], y = p[3 * vertex + 1], z = p[3 * vertex + 2];
      let slot = hash & mask, held = slots[slot];
      for (; held !== 0; held = slots[slot = slot + 1 & mask]) {
        if ((held ^ hash) & ~mask) continue;
        const group = (held & mask) - 1, at = 3 * (firsts === undefined ? group : firsts[group]);
        if (p[at] === x && p[at + 1] === y && p[at + 2] === z) break;
      }
      if (held === 0) {
        const group = this.count++;
        held = hash & ~mask | group + 1;
        if (isFiniteAt(p, vertex)) slots[slot] = held;
        if (firsts !== undefined) firsts[group] = vertex;
        else p[3 * group] = x, p[3 * group + 1] = y, p[3 * group + 2] = z;
      }
      map[to + i] = (held & mask) - 1;
    }
  }
}

/** Groups the vertices whose x, y and z are exactly equal, in linear time. */
export function samePosition(positions: Floats): Welding {
  const count = positions.length / 3, map = new Uint32Array(count), firsts = new Uint32Array(count);
  const table = new VertexHash(count, firsts);
  table.add(positions, 0, map.subarray(0, SAMPLE));
  // If few of the first vertices repeat, grow while there is little to move.
  if (table.count > 0.9 * SAMPLE) table.reserve(positions, count);
  table.add(positions, SAMPLE, map.subarray(SAMPLE));
  return { map, firsts: firsts.subarray(0, table.count) };
}
