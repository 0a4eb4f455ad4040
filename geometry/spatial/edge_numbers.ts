/** One number for each edge that is met, whichever end comes first. */
export class EdgeNumbers {
  /** How many edges have been met. */
  count = 0;
  /** The lesser and the greater end of each. */
  #ends: Uint32Array;
  /** An open hash table of their numbers plus 1, at most half full. */
  #slots: Uint32Array;

  constructor(expected: number = 0) {
    const size = 2 ** Math.ceil(Math.log2(2 * expected + 1024));
    this.#ends = new Uint32Array(size), this.#slots = new Uint32Array(size);
  }

  /** The number of the edge, which is `count` before the call if the edge is new. */
  numberOf(a: number, b: number): number {
    const low = Math.min(a, b), high = Math.max(a, b), slot = this.#find(low, high);
    if (this.#slots[slot]) return this.#slots[slot] - 1;
    const edge = this.count++;
    this.#ends[2 * edge] = low, this.#ends[2 * edge + 1] = high, this.#slots[slot] = edge + 1;
    if (2 * this.count === this.#slots.length) this.#grow();
    return edge;
  }

  /** Two points for each edge. */
  ends(): Uint32Array {
    return this.#ends.subarray(0, 2 * this.count);
  }

  #find(low: number, high: number): number {
    const slots = this.#slots, ends = this.#ends, mask = slots.length - 1;
    const mixed = Math.imul(Math.imul(low, 0x9e3779b1) + high | 0, 0x85ebca6b);
    for (let slot = (mixed ^ mixed >>> 15) & mask;; slot = slot + 1 & mask) {
      const at = 2 * slots[slot] - 2;
      if (at < 0 || ends[at] === low && ends[at + 1] === high) return slot;
    }
  }

  #grow(): void {
    const old = this.#ends;
    this.#ends = new Uint32Array(4 * old.length), this.#slots = new Uint32Array(4 * old.length);
    this.#ends.set(old);
    for (let edge = 0; edge < this.count; edge++) {
      this.#slots[this.#find(old[2 * edge], old[2 * edge + 1])] = edge + 1;
    }
  }
}
