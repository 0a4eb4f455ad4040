import { sequence } from "../model/cells.ts";

/** The numbers below `size`, in sets that can be joined (union-find with path halving). */
export class DisjointSets {
  readonly #parents: Uint32Array;

  constructor(size: number) {
    this.#parents = sequence(size);
  }

  /** The least member of the set that holds `item`. */
  find(item: number): number {
    const parents = this.#parents;
    while (parents[item] !== item) {
      const grandparent = parents[parents[item]];
      parents[item] = grandparent;
      item = grandparent;
    }
    return item;
  }

  /** Joins the sets of `a` and `b`. Returns whether they were apart. */
  join(a: number, b: number): boolean {
    const rootA = this.find(a), rootB = this.find(b);
    if (rootA < rootB) this.#parents[rootB] = rootA;
    else this.#parents[rootA] = rootB;
    return rootA !== rootB;
  }
}
