/** Geometry to pictures. */

import { warningOnce } from "../core/warnings.ts";
import type { Bounds } from "../geometry/model/bounds.ts";
import { noCells } from "../geometry/model/cells.ts";
import type { Geom } from "../geometry/model/geom.ts";
import type { Image } from "../image/image.ts";
import { Compositor, type Picture } from "./post/compositor.ts";
import { checkOptions, type RenderOptions, type SetupCache } from "./setup/options.ts";
import { showFields } from "./setup/fields.ts";
import { planPicture } from "./setup/plan.ts";
import { cornersOf, statisticsOf } from "./setup/statistics.ts";
import { OoglError } from "../core/error.ts";

export type { Picture, RenderOptions };

/**
 * Draws one picture after another. It keeps its buffers, and for as long as a geometry lives, its
 * triangles, normals and framing.
 *
 * @example The distance to what is in the middle of the picture
 * ```ts
 * import { ok } from "node:assert";
 * const ball = { kind: "sphere", radius: 1, center: [0, 0, 0] } as const;
 * const { depth } = new Renderer().draw(ball, { camera: {}, size: [9, 9], depth: true });
 * ok(Math.abs(depth![4 * 9 + 4] - 2) < 0.05);
 * ```
 */
export class Renderer {
  readonly #compositor = new Compositor();
  readonly #cache: SetupCache = new WeakMap();

  /**
   * The image that {@linkcode render} gives, with its camera and, if asked for, depth and picks.
   *
   * @throws {OoglError} For a bad option, a singular camera, or a size or geometry past a limit.
   */
  draw(geom: Geom, options: RenderOptions = {}): Picture {
    const checked = { ...checkOptions(warningOnce(options)), cache: this.#cache };
    return this.#compositor.draw(planPicture(geom, checked), checked);
  }
}

/**
 * A picture of `geom`, which a notebook shows. Without the option `camera` it is framed and lit to
 * suit the geometry; with one it is Geomview's.
 *
 * @throws {OoglError} For a bad option, a singular camera, or a size or geometry past a limit.
 * @example
 * ```ts
 * import { strictEqual } from "node:assert";
 * const ball = { kind: "sphere", radius: 1, center: [0, 0, 0] } as const;
 * const image = render(ball, { size: [160, 120], direction: "+x", edges: true, color: "gold" });
 * strictEqual(image.width, 160);
 * ```
 */
export function render(geom: Geom, options: RenderOptions = {}): Image {
  return new Renderer().draw(geom, options).image;
}

/** Options of {@linkcode turntable}. */
export interface TurntableOptions extends RenderOptions {
  /** The number of pictures in the whole turn. Default 36. */
  readonly frames?: number;
}

/**
 * Pictures of `geom` at even steps of one turn, from the option `turn` on. All are framed alike, and
 * each is drawn when it is asked for.
 *
 * @throws {OoglError} At once, for a bad option.
 * @example
 * ```ts
 * import { strictEqual } from "node:assert";
 * import { read } from "../formats/read.ts";
 * const square = await read("QUAD 0 0 0  1 0 0  1 0 1  0 0 1");
 * strictEqual([...turntable(square, { frames: 4, size: [32, 32] })].length, 4);
 * ```
 */
export function turntable(geom: Geom, options: TurntableOptions = {}): Generator<Image> {
  const { frames = 36, ...rest } = warningOnce(options), start = checkOptions(rest).turn ?? 0;
  if (!Number.isSafeInteger(frames) || frames < 1) {
    throw new OoglError(`a turntable needs a whole number of frames, 1 or more, not ${frames}`);
  }
  function* pictures(renderer: Renderer): Generator<Image> {
    for (let frame = 0; frame < frames; frame++) {
      yield renderer.draw(geom, { ...rest, turn: start + 360 * frame / frames }).image;
    }
  }
  return pictures(new Renderer());
}

/**
 * The options of `count` views that look at the model's centre from one distance, spread evenly by
 * the Fibonacci lattice (González, 2010).
 *
 * @throws {OoglError} Unless `count` is a whole number.
 */
export function sphereViews(count: number): RenderOptions[] {
  if (!Number.isSafeInteger(count) || count < 1) {
    throw new OoglError(`the number of views must be whole and 1 or more, not ${count}`);
  }
  return Array.from({ length: count }, (_, i) => {
    const z = 1 - (2 * i + 1) / count, radius = Math.sqrt(1 - z * z);
    const longitude = i * Math.PI * (3 - Math.sqrt(5));
    return {
      direction: [radius * Math.cos(longitude), radius * Math.sin(longitude), z],
      fitBall: true,
    };
  });
}

/**
 * `options`, completed so that `render` draws each of `steps` with one colour range and one framing,
 * which suit them all. Only the first step is kept in memory.
 *
 * @throws {OoglError} For a bad option, or a field that a step lacks.
 * @example
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * const boxAt = (z: number) => ({ kind: "box", positions: Float64Array.of(0, 0, z, 1, 1, z + 1) } as const);
 * const options = await steadyOptions([boxAt(0), boxAt(4)], { field: "z" });
 * deepStrictEqual(options.range, [0, 5]);
 * ```
 */
export async function steadyOptions(
  steps: Iterable<Geom> | AsyncIterable<Geom>,
  options: RenderOptions = {},
): Promise<RenderOptions> {
  const cache: SetupCache = new WeakMap();
  const checked = { ...checkOptions({ ...options, onWarning: undefined }), cache };
  const boxes = new Map<string, Bounds>();
  let first: Geom | undefined, range: [number, number] | undefined;
  for await (const step of steps) {
    const { geom, legend } = showFields(step, checked, false),
      { box } = statisticsOf(geom, checked);
    const [low, high] = legend?.range ?? [];
    if (low !== undefined && high !== undefined) {
      range = [Math.min(low, range?.[0] ?? low), Math.max(high, range?.[1] ?? high)];
    }
    if (box) boxes.set(JSON.stringify(box), box), first ??= geom;
  }
  // A model that stays in its place is framed more closely than its box would be.
  const positions = Float64Array.from([...boxes.values()].flatMap((box) => [...cornersOf(box)]));
  const framed: Geom | undefined = boxes.size > 1
    ? { kind: "mesh", positions, faces: noCells() }
    : first;
  return { ...options, range: options.range ?? range, framed: options.framed ?? framed };
}
