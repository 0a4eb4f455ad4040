import { isFiniteAt } from "../model/bounds.ts";
import type { Floats } from "../model/geom.ts";

/** Which vertices lie at one place. Places are numbered in the order in which they first appear. */
export interface Welding {
  /** For each vertex, the number of its place. */
  readonly map: Uint32Array;
  /** For each place, the first vertex that lies there. */
  readonly firsts: Uint32Array;
}

const BATCH = 512, SAMPLE = 16 * BATCH;
const batchHashes = new Int32Array(BATCH + 1);
const MOST_LOAD = 0.75, NEGATIVE_ZERO = 1 << 31;

/** Folds high bits down: the coordinates of a lattice differ in those only. */
function mix(a: number, b: number): number {
  const product = Math.imul(a ^ b ^ b >>> 16, 0x9e3779b1);
  return product ^ product >>> 15;
}

/** The word of a float that holds its sign, made the same for −0 as for 0. */
function signWord(word: number): number {
  return word === NEGATIVE_ZERO ? 0 : word;
}

/** Hashes `count` float32 points, given by their bits. */
export function hashSingles(
  words: Int32Array,
  from: number,
  count: number,
  hashes: Int32Array,
): void {
  for (let i = 0, at = 3 * from; i < count; i++, at += 3) {
    const xy = mix(mix(0, signWord(words[at])), signWord(words[at + 1]));
    hashes[i] = mix(mix(xy, signWord(words[at + 2])), 0);
  }
}

function hashDoubles(words: Int32Array, from: number, count: number, hashes: Int32Array): void {
  for (let i = 0, at = 6 * from; i < count; i++, at += 6) {
    const x = mix(mix(1, signWord(words[at])), signWord(words[at + 1]));
    const y = mix(mix(2, signWord(words[at + 2])), signWord(words[at + 3]));
    const z = mix(mix(3, signWord(words[at + 4])), signWord(words[at + 5]));
    hashes[i] = mix(mix(mix(mix(0, x), y), z), 0);
  }
}

/**
 * Open addressing. A slot is 0, or holds a vertex plus one under the high bits of its hash, which
 * spare most looks at the positions of other vertices.
 */
class Places {
  readonly map: Uint32Array;
  readonly firsts: Uint32Array;
  count = 0;
  readonly #positions: Floats;
  readonly #vertexMask: number;
  /** The hash of each place. */
  readonly #hashes: Int32Array;
  #slots: Int32Array;

  constructor(positions: Floats) {
    const vertices = positions.length / 3;
    this.#positions = positions;
    this.map = new Uint32Array(vertices);
    this.firsts = new Uint32Array(vertices);
    this.#hashes = new Int32Array(vertices);
    this.#vertexMask = -1 >>> Math.clz32(vertices) | 0;
    // Enough for separate triangles, which have six corners at a place; a small table is a fast one.
    this.#slots = tableFor(Math.max(vertices / 5, Math.min(vertices, BATCH)));
  }

  /**
   * Makes room for `more` places, after `seen` vertices. The table grows once at most, to hold every
   * vertex: early if few of the first ones repeat, while there is little to move.
   */
  reserve(more: number, seen: number): void {
    const needed = seen === SAMPLE && this.count > 0.9 * seen ? this.map.length : this.count + more;
    if (needed <= MOST_LOAD * this.#slots.length) return;
    const slots = this.#slots = tableFor(this.map.length), mask = slots.length - 1;
    for (let place = 0; place < this.count; place++) {
      const first = this.firsts[place], hash = this.#hashes[place];
      if (!isFiniteAt(this.#positions, first)) continue;
      let slot = hash & mask;
      while (slots[slot] !== 0) slot = slot + 1 & mask;
      slots[slot] = hash & ~this.#vertexMask | first + 1;
    }
  }

  /** Finds or adds the places of `count` vertices. */
  add(from: number, count: number, hashes: Int32Array): void {
    const p = this.#positions, slots = this.#slots, mask = slots.length - 1, map = this.map;
    const vertexMask = this.#vertexMask;
    prefetch(slots, count, hashes);
    vertices: for (let i = 0, vertex = from; i < count; i++, vertex++) {
      const hash = hashes[i], x = p[3 * vertex], y = p[3 * vertex + 1], z = p[3 * vertex + 2];
      let slot = hash & mask;
      for (let held = slots[slot]; held !== 0; held = slots[slot = slot + 1 & mask]) {
        if ((held ^ hash) & ~vertexMask) continue;
        const other = (held & vertexMask) - 1;
        if (p[3 * other] !== x || p[3 * other + 1] !== y || p[3 * other + 2] !== z) continue;
        map[vertex] = map[other];
        continue vertices;
      }
      if (isFiniteAt(p, vertex)) slots[slot] = hash & ~vertexMask | vertex + 1;
      this.#hashes[this.count] = hash;
      this.firsts[this.count] = vertex;
      map[vertex] = this.count++;
    }
  }
}

/** Reads the slots of a batch in a loop with no branch, so that its cache misses overlap. */
export function prefetch(slots: Int32Array, count: number, hashes: Int32Array): void {
  const mask = slots.length - 1;
  let bits = 0;
  for (let i = 0; i < count; i++) bits |= slots[hashes[i] & mask];
  // Storing the result in a spare last place keeps the compiler from removing the loop.
  hashes[hashes.length - 1] = bits;
}

/** An empty hash table with room for so many places. */
export function tableFor(places: number): Int32Array {
  // A fresh page that is read before it is written faults twice.
  return new Int32Array(2 ** Math.ceil(Math.log2(places / MOST_LOAD + 1))).fill(0);
}

/**
 * Groups the vertices whose x, y and z are exactly equal, in linear time. −0 equals 0, and a vertex
 * that is not finite equals no other.
 */
export function samePosition(positions: Floats): Welding {
  const count = positions.length / 3, places = new Places(positions);
  const words = new Int32Array(positions.buffer, positions.byteOffset, positions.byteLength / 4);
  const hash = positions instanceof Float32Array ? hashSingles : hashDoubles;
  for (let from = 0; from < count; from += BATCH) {
    const size = Math.min(BATCH, count - from);
    hash(words, from, size, batchHashes);
    places.reserve(size, from);
    places.add(from, size, batchHashes);
  }
  return { map: places.map, firsts: places.firsts.subarray(0, places.count) };
}
