/**
 * Many pictures or distances at once, on every core. This is the only part of the library that starts threads.
 *
 * @module
 */

import type { Floats, Geom } from "../../geometry/model/geom.ts";
import type { DistanceBatch } from "../../geometry/solid/distance/points.ts";
import type { Image } from "../../image/image.ts";
import type { RenderOptions } from "../../render/setup/options.ts";
import { OoglError } from "../../core/error.ts";
import { DistancePool, type MeasureDistancesOptions } from "./distances.ts";
import { renderBands } from "./bands.ts";
import { shootAll, type Shot } from "./frames.ts";

export type { MeasureDistancesOptions };

/** The threads that may be used. In a program's bundle, a worker would run the whole program again. */
function checkedJobs(jobs: number | undefined): number | undefined {
  if (jobs !== undefined && !(Number.isSafeInteger(jobs) && jobs >= 1)) {
    throw new OoglError(`jobs must be a whole number, 1 or more, not ${jobs}`);
  }
  return /\/io\/pool\/mod\.[jt]s$/.test(import.meta.url) ? jobs : 1;
}

/**
 * What a `DistanceProber` of `geom` finds at each x, y, z of `positions`, measured on as many cores as
 * the work is worth.
 *
 * @throws {OoglError} For a bad option, or as `DistanceProber` does.
 * @example
 * ```ts
 * import { strictEqual } from "node:assert";
 * const square = { kind: "quads", positions: Float64Array.of(0, 0, 0, 2, 0, 0, 2, 2, 0, 0, 2, 0) } as const;
 * strictEqual((await measureDistances(square, Float64Array.of(1, 1, 3))).distance[0], 3);
 * ```
 */
export async function measureDistances(
  geom: Geom,
  positions: Floats,
  options: MeasureDistancesOptions = {},
): Promise<DistanceBatch> {
  const pool = new DistancePool(geom, { ...options, jobs: checkedJobs(options.jobs) });
  try {
    return await pool.probe(positions, options);
  } finally {
    await pool.close();
  }
}

/** One picture of {@linkcode renderFrames}: geometry, and the options that are its own. */
export interface Frame extends Omit<RenderOptions, "onWarning"> {
  /** What is drawn. The parts that it shares with the frame before are sent to a thread only once. */
  readonly geom: Geom;
}

/** Options of {@linkcode renderFrames}: those of `render`, for every frame, and these. */
export interface RenderFramesOptions extends RenderOptions {
  /** The most threads that draw. Default: one for each core. */
  readonly jobs?: number;
  /** Has the threads encode the pictures too, as `writeImage` does. */
  readonly encode?: { readonly format: string; readonly quality?: number };
}

/**
 * The image that `render` gives, with its bands drawn on as many cores as the work is worth, or as the
 * option `jobs` allows.
 *
 * @throws {OoglError} For a bad option, a singular camera, or a size or geometry past a limit.
 * @example
 * ```ts
 * import { strictEqual } from "node:assert";
 * const ball = { kind: "sphere", radius: 1, center: [0, 0, 0] } as const;
 * strictEqual((await renderPicture(ball, { size: [1200, 900] })).width, 1200);
 * ```
 */
export async function renderPicture(
  geom: Geom,
  { jobs, ...options }: Omit<RenderFramesOptions, "encode"> = {},
): Promise<Image> {
  return await renderBands(geom, options, checkedJobs(jobs));
}

/** With `encode`, the bytes of a file for each frame. */
export function renderFrames(
  frames: Iterable<Frame> | AsyncIterable<Frame>,
  options: RenderFramesOptions & Required<Pick<RenderFramesOptions, "encode">>,
): AsyncGenerator<Uint8Array>;
/**
 * The images that `render` gives for `frames`, in order, drawn on as many cores as the work is worth.
 * Only a few frames are asked for ahead; their geometry must not be changed afterwards. Where no worker
 * can start, as in a browser or a bundle, this thread draws them all.
 *
 * @throws {OoglError} For a bad option, or in its turn for a frame that cannot be drawn.
 * @example
 * ```ts
 * import { strictEqual } from "node:assert";
 * const geom = { kind: "sphere", radius: 1, center: [0, 0, 0] } as const;
 * const frames = ["red", "gold"].map((color) => ({ geom, color }));
 * for await (const image of renderFrames(frames, { size: [32, 24] })) strictEqual(image.width, 32);
 * ```
 */
export function renderFrames(
  frames: Iterable<Frame> | AsyncIterable<Frame>,
  options?: RenderFramesOptions,
): AsyncGenerator<Image>;
export function renderFrames(
  frames: Iterable<Frame> | AsyncIterable<Frame>,
  { jobs, encode, onWarning, ...shared }: RenderFramesOptions = {},
): AsyncGenerator<Image | Uint8Array> {
  const threads = checkedJobs(jobs);
  async function* shots(): AsyncGenerator<Shot> {
    for await (const { geom, ...own } of frames) {
      yield { subject: geom, options: { ...shared, ...own }, encoding: encode };
    }
  }
  const count = Array.isArray(frames) ? frames.length : undefined;
  return shootAll(shots(), { jobs: threads, count, onWarning });
}
