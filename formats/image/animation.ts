/** Several images as one animated file. */

import { OoglError } from "../../core/error.ts";
import type { WarningOptions } from "../../core/warnings.ts";
import type { Image } from "../../image/image.ts";

/** Options of {@linkcode writeAnimation}. */
export interface AnimationOptions extends WarningOptions {
  /** Frames a second, from 0.01 to 50; browsers slow down a GIF that is any faster. Default 20. */
  readonly fps?: number;
  /** A few typical frames to take the palette from. Without them, all frames are held in memory. */
  readonly colorsFrom?: Iterable<Image>;
}

/**
 * The bytes of a GIF that shows `frames` in a loop. They share one palette of 256 colours.
 *
 * @throws {OoglError} For a bad `fps`, no frames, or frames that are not byte images of one size.
 * @example
 * ```ts
 * import { strictEqual } from "node:assert";
 * import { createImage } from "../../image/image.ts";
 * const frame = createImage({ width: 8, height: 8, channels: 3 });
 * const gif = await writeAnimation([frame, frame], { fps: 2 });
 * strictEqual(new TextDecoder().decode(gif.subarray(0, 6)), "GIF89a");
 * ```
 */
export async function writeAnimation(
  frames: Iterable<Image>,
  { fps = 20, ...options }: AnimationOptions = {},
): Promise<Uint8Array> {
  if (!(fps >= 0.01 && fps <= 50)) {
    throw new OoglError(`an animation has from 0.01 to 50 frames a second, not ${fps}`);
  }
  const { encodeAnimatedGif } = await import("./gif/encode.ts");
  return encodeAnimatedGif(frames, { ...options, delay: 1000 / fps });
}
