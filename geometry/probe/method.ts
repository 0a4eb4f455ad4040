/** What every method of probing implements, and the weighted sums that they share. */

import type { LimitOptions } from "../../core/limits.ts";
import type { WarningOptions } from "../../core/warnings.ts";
import type { Field } from "../model/geom.ts";

/** What was found at a batch of positions. */
export interface ProbeBatch {
  /** For each position 1, or 0 if it is outside the data. */
  readonly found: Uint8Array;
  /** For each field, its components at each position in turn; NaN where nothing was found. */
  readonly values: Float64Array[];
  /** With `nearest`: the number of the closest stored point, counted from 0. */
  readonly index?: Uint32Array;
  /** With `nearest`: x, y, z of that point. */
  readonly point?: Float64Array;
  /** With `nearest`: how far away it is. */
  readonly distance?: Float64Array;
}

export interface MethodOptions extends LimitOptions, WarningOptions {
  /** What to report. Only `linear` is ever given fields on cells. */
  readonly fields: readonly Field[];
  /** In a regular grid, 1 for each cell that holds nothing. */
  readonly hidden?: Uint8Array;
}

/**
 * Answers each x, y, z of `positions`, which are finite. `batch` arrives with nothing found and all
 * values NaN, so a position outside is simply passed over.
 */
export type Method = (positions: Float64Array, batch: ProbeBatch) => void;

/** The points around one position and their weights: fill both arrays, then call `write`. */
export class Stencil {
  readonly nodes: Uint32Array;
  readonly weights: Float64Array;
  readonly #fields: readonly Field[];

  constructor(fields: readonly Field[], capacity: number) {
    this.#fields = fields;
    this.nodes = new Uint32Array(capacity);
    this.weights = new Float64Array(capacity);
  }

  /**
   * Marks position number `at` as found. Fields on points get Σ weights[i] · values[nodes[i]] over the
   * first `count` nodes, and fields on cells the value of `cell`. A NaN without weight does no harm.
   */
  write(batch: ProbeBatch, at: number, count: number, cell: number = 0): void {
    const fields = this.#fields, { nodes, weights } = this;
    batch.found[at] = 1;
    for (let f = 0; f < fields.length; f++) {
      const { on, components, values } = fields[f], out = batch.values[f];
      for (let c = 0; c < components; c++) {
        let sum = on === "cells" ? values[cell * components + c] : 0;
        for (let i = on === "cells" ? count : 0; i < count; i++) {
          if (weights[i] !== 0) sum += weights[i] * values[nodes[i] * components + c];
        }
        out[at * components + c] = sum;
      }
    }
  }
}
