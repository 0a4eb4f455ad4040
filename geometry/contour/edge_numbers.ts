/** One number for each edge that is met, whichever end comes first. */
export class EdgeNumbers {
  /** How many edges have been met. */
  count = 0;
  /** Three numbers a slot: the lesser end, the greater, and the edge's number plus 1. */
  #slots = new Uint32Array(3 << 10);

  /** The number of the edge, which is `count` before the call if the edge is new. */
  numberOf(a: number, b: number): number {
    const low = Math.min(a, b),
      high = Math.max(a, b),
      slots = this.#slots,
      at = this.#find(low, high);
    if (slots[at + 2]) return slots[at + 2] - 1;
    slots[at] = low, slots[at + 1] = high, slots[at + 2] = ++this.count;
    if (6 * this.count > slots.length) this.#grow();
    return this.count - 1;
  }

  #find(low: number, high: number): number {
    const slots = this.#slots, mask = slots.length / 3 - 1;
    const mixed = Math.imul(Math.imul(low, 0x9e3779b1) + high | 0, 0x85ebca6b);
    for (let slot = mixed ^ mixed >>> 15;; slot++) {
      const at = 3 * (slot & mask);
      if (slots[at + 2] === 0 || slots[at] === low && slots[at + 1] === high) return at;
    }
  }

  #grow(): void {
    const old = this.#slots, slots = this.#slots = new Uint32Array(4 * old.length);
    for (let from = 0; from < old.length; from += 3) {
      if (old[from + 2] === 0) continue;
      const at = this.#find(old[from], old[from + 1]);
      slots[at] = old[from], slots[at + 1] = old[from + 1], slots[at + 2] = old[from + 2];
    }
  }
}
