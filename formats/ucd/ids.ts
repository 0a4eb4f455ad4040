/** One `Map` holds only 2²⁴ keys, so the ids are spread over several. */
const SHARDS = 61;

/** The indices of arbitrary whole-number ids, in the order added. Consecutive ids take no memory. */
export class Ids {
  count = 0;
  #first = 0;
  #shards?: Map<number, number>[];

  /** Gives `id` the next index. False if it has one already. */
  add(id: number): boolean {
    if (this.count === 0) this.#first = id;
    if (this.#shards || id !== this.#first + this.count) {
      if (this.indexOf(id) >= 0) return false;
      if (!this.#shards) {
        this.#shards = Array.from({ length: SHARDS }, () => new Map());
        for (let i = 0; i < this.count; i++) this.#shard(this.#first + i).set(this.#first + i, i);
      }
      this.#shard(id).set(id, this.count);
    }
    this.count++;
    return true;
  }

  /** -1 if there is no such id. */
  indexOf(id: number): number {
    if (!Number.isInteger(id)) return -1;
    if (this.#shards) return this.#shard(id).get(id) ?? -1;
    const index = id - this.#first;
    return index >= 0 && index < this.count ? index : -1;
  }

  #shard(id: number): Map<number, number> {
    return this.#shards![Math.abs(id) % SHARDS];
  }
}
