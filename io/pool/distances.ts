/** Measures from many positions to a surface on every core. A worker runs this same module. */

import { type ProgressOptions, stageOf } from "../../core/progress.ts";
import type { Floats, Geom, Mesh } from "../../geometry/model/geom.ts";
import { blocksOf, type ResampleGrid } from "../../geometry/probe/resample.ts";
import {
  type DistanceBatch,
  type DistanceIndex,
  type DistanceOptions,
  indexSurface,
  measureRun,
  planField,
  splitIntoRuns,
} from "../../geometry/solid/distance/points.ts";
import type { Volume } from "../../geometry/volume/volume.ts";
import { Pool, serve, type Service } from "./pool.ts";

/** A low guess at the milliseconds that a position takes. */
const PER_POSITION = 1e-3;

const DISTANCES: Service<{ index: DistanceIndex; run: Floats }, DistanceBatch> = {
  name: "oogl distances",
  url: import.meta.url,
  // deno-lint-ignore require-await
  open: () => async ({ index, run }) => measureRun(index, run),
};

/** Options of {@linkcode measureDistances}. */
export interface MeasureDistancesOptions extends DistanceOptions {
  /** The most threads that measure. Default: one for each core. */
  readonly jobs?: number;
}

/** A `DistanceProber` whose threads share one index. Call `close` at the end. */
export class DistancePool {
  readonly #index: DistanceIndex;
  readonly #pool: Pool<{ index: DistanceIndex; run: Floats }, DistanceBatch>;

  constructor(geom: Geom, options: MeasureDistancesOptions) {
    // Browsers may have no shared memory, and then no worker starts.
    this.#index = indexSurface(geom, options, globalThis.SharedArrayBuffer);
    this.#pool = new Pool(DISTANCES, { threads: options.jobs, shared: this.#index });
  }

  /** `coming` is the number of positions that will be asked about afterwards. */
  async probe(
    positions: Floats,
    { onProgress }: ProgressOptions = {},
    coming: number = 0,
  ): Promise<DistanceBatch> {
    const { runs, batch, put } = splitIntoRuns(positions), count = positions.length / 3;
    if (runs.length === 0) return batch;
    this.#pool.add(runs.map((run) => ({ index: this.#index, run })), PER_POSITION * count);
    for (let k = 0; k < runs.length; k++) {
      onProgress?.(k / runs.length);
      put(k, await this.#pool.next(Math.floor(coming / count * runs.length)));
    }
    return batch;
  }

  close(): Promise<void> {
    return this.#pool.close();
  }
}

/** What `distanceField` gives. */
export async function measureField(
  geom: Geom,
  onto: Geom | ResampleGrid,
  options: MeasureDistancesOptions,
): Promise<Mesh | Volume> {
  const { surface, carrier, values, field } = planField(geom, onto, options);
  const pool = new DistancePool(surface, options), count = values.length;
  try {
    for (const [start, block] of blocksOf(carrier)) {
      const end = start + block.length / 3, stage = stageOf(options, start / count, end / count);
      values.set((await pool.probe(block, stage, count - end)).distance, start);
    }
    return field;
  } finally {
    await pool.close();
  }
}

serve(DISTANCES);
