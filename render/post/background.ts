/** What goes behind a framebuffer: a colour, a picture or nothing. */

import type { Vec3 } from "../../geometry/math/matrix.ts";
import type { Image } from "../../image/image.ts";
import { convertImage } from "../../image/pixels.ts";
import type { Size } from "../../image/resize.ts";
import { type Framebuffer, SampleBuffer } from "../raster/sample_buffer.ts";
import { clamped, packColor } from "../shading/fragment.ts";

/** RGBA bytes that are not multiplied by their alpha. Where that is 0, they have `background`. */
export function overNothing({ color }: Framebuffer, background: Vec3): Uint8Array {
  const out = new Uint8ClampedArray(color.length);
  for (let at = 0; at < color.length; at += 4) {
    const alpha = out[at + 3] = color[at + 3];
    for (let k = 0; k < 3; k++) out[at + k] = 255 * (alpha ? color[at + k] / alpha : background[k]);
  }
  return new Uint8Array(out.buffer);
}

/** RGB bytes of the framebuffer over `image`, which is centred, unscaled, on the colour `background`. */
export function overImage(drawn: Framebuffer, background: Vec3, image: Image): Uint8Array {
  const { width, height, color } = drawn, out = overColor(drawn, background);
  const { data } = convertImage(image, { type: "byte", channels: 4 });
  const left = (width - image.width) >> 1, bottom = (height - image.height) >> 1;
  for (let y = Math.max(bottom, 0); y < Math.min(bottom + image.height, height); y++) {
    for (let x = Math.max(left, 0); x < Math.min(left + image.width, width); x++) {
      const pixel = y * width + x, from = 4 * ((y - bottom) * image.width + x - left);
      const clear = 1 - color[4 * pixel + 3] / 255, alpha = data[from + 3] / 255;
      for (let k = 0; k < 3; k++) {
        const behind = alpha * data[from + k] + (1 - alpha) * 255 * Math.min(background[k], 1);
        out[3 * pixel + k] = color[4 * pixel + k] + clear * behind + 0.5;
      }
    }
  }
  return out;
}

/** The bytes of a picture of one colour, whose alpha is 0 unless it has one. */
export function blankBytes(
  { width, height }: Size,
  color: readonly number[],
  channels: number,
): Uint8Array {
  const out = new Uint8Array(width * height * channels);
  out.set(color.slice(0, channels).map((part) => Math.round(255 * Math.min(part, 1))));
  for (let done = channels; done < out.length; done *= 2) out.copyWithin(done, 0, done);
  return out;
}

/** Red, green and blue bytes of the framebuffer over a plain colour, in `out` if that is given. */
export function overColor(
  { color }: Pick<Framebuffer, "color">,
  background: ArrayLike<number>,
  out: Uint8Array = new Uint8Array(color.length / 4 * 3),
): Uint8Array {
  const { kernel, inputs: { colors: { buffer, byteOffset, byteLength } } } = SampleBuffer.spare();
  const batch = new Uint8Array(buffer, byteOffset, byteLength),
    full = batch.subarray(0, byteLength / 4 * 3);
  const [red, green, blue] = Array.from(background, clamped),
    packed = packColor(red, green, blue, 0);
  for (let from = 0; from < color.length; from += byteLength) {
    const count = Math.min(byteLength, color.length - from) / 4;
    batch.set(color.subarray(from, from + 4 * count));
    kernel.addBackground(count, packed);
    out.set(4 * count === byteLength ? full : batch.subarray(0, 3 * count), from / 4 * 3);
  }
  return out;
}
