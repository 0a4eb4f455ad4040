/** An image and its ever smaller copies: Williams, "Pyramidal Parametrics" (1983). */

import { remembered } from "../../geometry/model/remembered.ts";
import { convertImage } from "../../image/pixels.ts";
import { type Image, type Samples, toLinear } from "../../image/types.ts";

/** Red, green, blue and perhaps alpha bytes, bottom row first. */
type Level = Pick<Image, "width" | "height" | "channels"> & { readonly data: Samples };

/** The whole number that stands for 1 while texels are averaged: 64 to each step of a byte. */
export const UNIT = 255 * 64;

/** What the bytes of a colour channel stand for. */
export interface Coding {
  /** For each byte, its amount out of 255. */
  readonly values: Float64Array;
  /** The same out of `UNIT`. */
  readonly amounts: Uint16Array;
  /** The nearest byte to each of those. */
  readonly bytes: Uint8Array;
}

const codings = new Map<boolean, Coding>();

/** Of sRGB, or else of plain amounts. */
export function codingOf(isSrgb: boolean): Coding {
  return remembered(codings, isSrgb, () => {
    const valueOf = (byte: number): number => isSrgb ? 255 * toLinear(byte / 255) : byte;
    const values = Float64Array.from({ length: 256 }, (_, byte) => valueOf(byte));
    const bytes = new Uint8Array(UNIT + 1), edge = (byte: number) => Math.ceil(64 * valueOf(byte));
    for (let byte = 1; byte < 256; byte++) bytes.fill(byte, edge(byte - 0.5), edge(byte + 0.5) + 1);
    return { values, bytes, amounts: Uint16Array.from(values, (value) => 64 * value + 0.5) };
  });
}

/** Each texel of row `y` is the mean of the one to three rows and columns that it covers. */
function shrinkRow(from: Level, to: Level, y: number, { amounts, bytes }: Coding): void {
  const { width, height, channels, data } = to, source = from.data, step = from.channels;
  const bottom = Math.floor(y * from.height / height);
  const top = Math.floor((y + 1) * from.height / height);
  for (let x = 0, left = 0, out = channels * y * width; x < width; x++, out += channels) {
    const right = Math.floor((x + 1) * from.width / width), count = (top - bottom) * (right - left);
    let red = 0, green = 0, blue = 0, alpha = 0;
    for (let row = bottom; row < top; row++) {
      const start = step * row * from.width;
      for (let at = start + step * left; at < start + step * right; at += step) {
        red += amounts[source[at]], green += amounts[source[at + 1]];
        blue += amounts[source[at + 2]], alpha += step === 4 ? source[at + 3] : 255;
      }
    }
    data[out] = bytes[red / count | 0], data[out + 1] = bytes[green / count | 0];
    data[out + 2] = bytes[blue / count | 0], data[out + 3] = alpha / count + 0.5;
    left = right;
  }
}

/** The same where each covers two by two: `count` texels from the rows at `at`, a word at a time. */
function halveRow(
  from: DataView,
  at: number,
  channels: number,
  to: Int32Array,
  out: number,
  count: number,
  coding: Coding | undefined,
): void {
  // The second of two RGB texels is read from a byte earlier, so that no word runs past the end.
  const up = 2 * channels * count, next = 2 * channels - 4, shift = 32 - 8 * channels;
  const opaque = channels === 4 ? 0 : 255 << 24, pair = 0xff00ff;
  for (const end = out + count; out < end; out++, at += 2 * channels) {
    const a = from.getInt32(at, true), b = from.getInt32(at + next, true) >> shift;
    const c = from.getInt32(at + up, true), d = from.getInt32(at + up + next, true) >> shift;
    const odd = (a >> 8 & pair) + (b >> 8 & pair) + (c >> 8 & pair) + (d >> 8 & pair) + 0x20002 <<
      6;
    if (coding === undefined) {
      const even = (a & pair) + (b & pair) + (c & pair) + (d & pair) + 0x20002 >> 2;
      to[out] = even & pair | odd & ~pair | opaque;
      continue;
    }
    const { amounts: of, bytes } = coding;
    const red = of[a & 255] + of[b & 255] + of[c & 255] + of[d & 255];
    const green = of[a >> 8 & 255] + of[b >> 8 & 255] + of[c >> 8 & 255] + of[d >> 8 & 255];
    const blue = of[a >> 16 & 255] + of[b >> 16 & 255] + of[c >> 16 & 255] + of[d >> 16 & 255];
    to[out] = bytes[red >> 2] | bytes[green >> 2] << 8 | bytes[blue >> 2] << 16 |
      odd & 255 << 24 | opaque;
  }
}

function halved(from: Level, isSrgb: boolean): Level {
  const width = Math.max(from.width >> 1, 1), height = Math.max(from.height >> 1, 1);
  const words = new Int32Array(width * height), coding = codingOf(isSrgb);
  const level = { width, height, channels: 4, data: new Uint8Array(words.buffer) };
  const { channels, data: { buffer, byteOffset, byteLength } } = from;
  const source = new DataView(buffer, byteOffset, byteLength), curve = isSrgb ? coding : undefined;
  for (let y = 0; y < height; y++) {
    if ((from.width | from.height) & 1) shrinkRow(from, level, y, coding);
    else halveRow(source, 2 * y * from.width * channels, channels, words, y * width, width, curve);
  }
  return level;
}

/** The levels of an image, each made when it is first used. */
export class Mipmap {
  /** The number of the level that is one texel. */
  readonly last: number;
  readonly hasAlpha: boolean;
  /** As in {@linkcode Coding}. */
  readonly values: Float64Array;
  readonly #isSrgb: boolean;
  readonly #levels: Level[];

  /** The colours of an image that `isSrgb` are averaged as light. */
  constructor(image: Image, isSrgb: boolean) {
    this.hasAlpha = image.channels % 2 === 0;
    const channels = this.hasAlpha ? 4 : 3;
    const { width, height, data } = convertImage(image, { type: "byte", channels });
    this.#levels = [{ width, height, channels, data }];
    this.last = 31 - Math.clz32(Math.max(width, height));
    this.values = codingOf(isSrgb).values, this.#isSrgb = isSrgb;
  }

  level(number: number): Level {
    const levels = this.#levels;
    while (levels.length <= number) levels.push(halved(levels[levels.length - 1], this.#isSrgb));
    return levels[number];
  }
}

/** Texels are kept for as long as the caller holds their image. */
const mipmaps = new WeakMap<Image, Mipmap[]>();

export function mipmapOf(image: Image, isSrgb: boolean): Mipmap {
  return remembered(mipmaps, image, () => [])[+isSrgb] ??= new Mipmap(image, isSrgb);
}
