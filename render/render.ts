/** Geometry to pictures. */

import { warningOnce } from "../core/warnings.ts";
import type { Geom } from "../geometry/model/geom.ts";
import type { Image } from "../image/image.ts";
import type { Picture } from "./picture.ts";
import { Compositor } from "./post/compositor.ts";
import { checkOptions, type RenderOptions, type SetupCache } from "./setup/options.ts";
import { planPicture } from "./setup/plan.ts";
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
