/** What goes behind a framebuffer: a colour, a picture or nothing. */

import type { Vec3 } from "../../geometry/math/matrix.ts";
import type { Image } from "../../image/image.ts";
import { convertImage } from "../../image/pixels.ts";
import type { Size } from "../../image/resize.ts";
import type { Framebuffer } from "../raster/sample_buffer.ts";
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
  const pixels = new Int32Array(color.buffer, color.byteOffset, color.length / 4);
  const under = new Int32Array(256), [red, green, blue] = Array.from(background, clamped);
  for (let alpha = 0; alpha < 256; alpha++) {
    const share = 1 - alpha / 255;
    under[alpha] = packColor(share * red, share * green, share * blue, 0);
  }
  const whole = out.byteOffset % 4 === 0 ? pixels.length & ~3 : 0;
  const words = new Int32Array(out.buffer, out.byteOffset & ~3, whole / 4 * 3);
  for (let from = 0; from < whole; from += 4096) {
    addUnder(pixels, under, words, from, Math.min(from + 4096, whole));
  }
  for (let i = whole; i < pixels.length; i++) {
    const sum = pixels[i] + under[pixels[i] >>> 24];
    out[3 * i] = sum, out[3 * i + 1] = sum >> 8, out[3 * i + 2] = sum >> 16;
  }
  return out;
}

/** No channel exceeds its coverage, so one addition serves all three. Four pixels fill three words. */
function addUnder(
  pixels: Int32Array,
  under: Int32Array,
  out: Int32Array,
  from: number,
  to: number,
): void {
  const bare = under[0];
  for (let i = from, at = 3 * (from >> 2); i < to; i += 4, at += 3) {
    let a = pixels[i], b = pixels[i + 1], c = pixels[i + 2], d = pixels[i + 3];
    if ((a | b | c | d) === 0) {
      a = bare, b = bare, c = bare, d = bare;
    } else if ((a & b & c & d) >> 24 !== -1) {
      a = a + under[a >>> 24] | 0, b = b + under[b >>> 24] | 0;
      c = c + under[c >>> 24] | 0, d = d + under[d >>> 24] | 0;
    }
    out[at] = a & 0xffffff | b << 24, out[at + 1] = b >> 8 & 0xffff | c << 16;
    out[at + 2] = c >> 16 & 0xff | d << 8;
  }
}
