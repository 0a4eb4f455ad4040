/** A set of matrices in which close ones count as equal. */

import type { Matrix } from "../math/matrix.ts";

/** Matrices whose entries all differ by less than this are one element. */
export const SAME_ELEMENT = 0.005;
/** The side of a cell of the hash. Round numbers lie in the middle of theirs. */
const CELL = 0.05;
const MARGIN = 0.5 - SAME_ELEMENT / CELL;
/** Entries that tell isometries apart: the image of the origin, and enough of the rotation. */
const HASHED = Int32Array.of(12, 13, 14, 15, 0, 1, 2, 6);
const FACTORS = HASHED.map((_, i) => Math.floor(Math.sqrt(2 + 3 * i + 0.1) * 2 ** 32) | 1);

const scrambled = (key: number): number => Math.imul(key ^ (key >>> 15), 0x85ebca6b) >>> 2;

/** Matrices in order of arrival, hashed by the cell of a grid in which they lie. */
export class MatrixSet {
  size = 0;
  /** 16 numbers for each matrix. Adding may replace the array. */
  values: Float64Array = new Float64Array(16 * 16);
  /** Open addressing, at most half full: pairs of a cell's key and one more than an index. */
  #slots = new Int32Array(4 * 16);
  readonly #keys = new Int32Array(2 ** HASHED.length);
  readonly #entries = new Float64Array(16);

  at(index: number): Matrix {
    const matrix = new Array<number>(16);
    for (let i = 0; i < 16; i++) matrix[i] = this.values[16 * index + i];
    return matrix;
  }

  toArray(): Matrix[] {
    return Array.from({ length: this.size }, (_, i) => this.at(i));
  }

  /** Adds `m` unless it is not finite or a close matrix is there already; says whether it did. */
  add(m: Matrix): boolean {
    const entries = this.#entries;
    for (let i = 0; i < 16; i++) entries[i] = m[i];
    return this.addEntries(entries);
  }

  /** As `add`, for loops that reuse one array. */
  addEntries(m: Float64Array): boolean {
    const count = this.#findKeys(m);
    for (let k = 0; k < count; k++) if (this.#cellHas(this.#keys[k], m)) return false;
    for (let i = 0; i < 16; i++) if (m[i] - m[i] !== 0) return false;
    if (16 * this.size === this.values.length) this.#grow();
    this.values.set(m, 16 * this.size);
    this.#insert(this.#keys[0], ++this.size);
    return true;
  }

  #cellHas(key: number, m: Float64Array): boolean {
    const slots = this.#slots, values = this.values, mask = slots.length - 2;
    for (let at = scrambled(key) & mask; slots[at + 1] !== 0; at = (at + 2) & mask) {
      if (slots[at] !== key) continue;
      const start = 16 * (slots[at + 1] - 1);
      let i = 15;
      while (i >= 0 && Math.abs(values[start + i] - m[i]) < SAME_ELEMENT) i--;
      if (i < 0) return true;
    }
    return false;
  }

  #insert(key: number, entry: number): void {
    const slots = this.#slots, mask = slots.length - 2;
    let at = scrambled(key) & mask;
    while (slots[at + 1] !== 0) at = (at + 2) & mask;
    slots[at] = key;
    slots[at + 1] = entry;
  }

  #grow(): void {
    const values = this.values, slots = this.#slots;
    this.values = new Float64Array(4 * values.length);
    this.values.set(values);
    this.#slots = new Int32Array(4 * slots.length);
    for (let at = 0; at < slots.length; at += 2) {
      if (slots[at + 1] !== 0) this.#insert(slots[at], slots[at + 1]);
    }
  }

  /** Lists the key of the cell of `m`, then those of the other cells within the tolerance. */
  #findKeys(m: Float64Array): number {
    const keys = this.#keys;
    let count = 1, own = 0;
    keys[0] = 0;
    for (let j = 0; j < HASHED.length; j++) {
      let x = m[HASHED[j]] * (1 / CELL);
      // The low 32 bits of huge numbers are all zero, and would share one cell.
      if (Math.abs(x) > 2 ** 53) x = Math.log(Math.abs(x)) * Math.sign(x) * 2 ** 40;
      const cell = Math.floor(x + 0.5);
      own = (own + Math.imul(cell, FACTORS[j])) | 0;
      if (!(Math.abs(x - cell) >= MARGIN)) continue;
      const step = x > cell ? FACTORS[j] : -FACTORS[j];
      for (let k = 0; k < count; k++) keys[count + k] = keys[k] + step;
      count *= 2;
    }
    for (let k = 0; k < count; k++) keys[k] += own;
    return count;
  }
}
