/** Pictures of a model that turns once about its up axis. */

import { OoglError } from "../core/error.ts";
import { warningOnce } from "../core/warnings.ts";
import type { Geom } from "../geometry/model/geom.ts";
import type { Image } from "../image/image.ts";
import { checkOptions, type RenderOptions } from "./setup/options.ts";
import { Renderer } from "./render.ts";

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
