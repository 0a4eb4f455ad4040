/** What the codecs share: sizes, packed pixels and palettes. */

import { OoglError } from "../../core/error.ts";
import { checkLimit, type LimitOptions } from "../../core/limits.ts";
import type { Image } from "../../image/image.ts";
import type { Size } from "../../image/resize.ts";
import type { ByteCursor } from "./bytes.ts";

/** Of the lossy formats. */
export const DEFAULT_QUALITY = 95;

/** Refuses the size in a header if it is empty or past the limit. */
export function checkSize(file: ByteCursor, { width, height }: Size, options: LimitOptions): void {
  if (width < 1 || height < 1) throw file.error(`the header gives a size of ${width}x${height}`);
  checkLimit(options, "pixels", width * height, "pixels");
}

/** Refuses an image with a side that `format` cannot count. */
export function checkSides({ width, height }: Size, format: string, longest: number): void {
  if (Math.max(width, height) <= longest) return;
  throw new OoglError(`${format} holds at most ${longest} pixels a side, not ${width}x${height}`);
}

/** A file that starts with the text `header` and has room for `size` more bytes. */
export function withHeader(header: string, size: number): Uint8Array {
  const file = new Uint8Array(header.length + size);
  new TextEncoder().encodeInto(header, file);
  return file;
}

/** Little-endian pixels of `size` bytes each, with a mask of adjacent bits for each channel. */
export interface Packing {
  readonly size: number;
  readonly masks: readonly number[];
}

export const RGB_555: readonly number[] = [0x7c00, 0x3e0, 0x1f];
export const RGB_888: readonly number[] = [0xff0000, 0xff00, 0xff];
export const RGBA_8888: readonly number[] = [...RGB_888, 0xff000000];

/** Unpacks the pixels of `row` into `out`, stretching each channel to 0..255. */
export function unpackRow(row: Uint8Array, { size, masks }: Packing, out: Uint8Array): void {
  const channels = masks.length;
  for (let c = 0; c < channels; c++) {
    const shift = 31 - Math.clz32(masks[c] & -masks[c]), top = masks[c] >>> shift;
    if (top === 255 && shift % 8 === 0) copyChannel(row, shift / 8, size, out, c, channels);
    else if (top > 0) {
      for (let from = 0, to = c; to < out.length; to += channels) {
        let pixel = 0;
        for (let bit = 0; bit < 8 * size; bit += 8) pixel |= row[from++] << bit;
        out[to] = Math.round(((pixel & masks[c]) >>> shift) * 255 / top);
      }
    }
  }
}

/** Fills every `toStep`th byte of `out` with every `fromStep`th byte of `row`. */
export function copyChannel(
  row: Uint8Array,
  from: number,
  fromStep: number,
  out: Uint8Array,
  to: number,
  toStep: number,
): void {
  for (; to < out.length; from += fromStep, to += toStep) out[to] = row[from];
}

/** Writes rows upwards, `stride` bytes apart, with the image's channels in the given `order`. */
export function packRows(image: Image, order: number[], stride: number, out: Uint8Array): void {
  const { width, height, channels } = image, size = order.length;
  for (let y = 0; y < height; y++) {
    const row = rowOf(image.data as Uint8Array, y, width * channels);
    const packed = out.subarray(y * stride, y * stride + width * size);
    order.forEach((channel, to) => copyChannel(row, channel, channels, packed, to, size));
  }
}

/** Row `y` of rows that are `length` samples long, not copied. */
export function rowOf<T extends Image["data"]>(data: T, y: number, length: number): T {
  return data.subarray(y * length, (y + 1) * length) as T;
}

/** The `x`th of the numbers of 1, 2, 4 or 8 `bits` that start at the top of `bytes[at]`. */
export function bitsAt(bytes: Uint8Array, at: number, x: number, bits: number): number {
  const bit = x * bits;
  return bytes[at + (bit >>> 3)] >> (8 - bits - (bit & 7)) & ((1 << bits) - 1);
}

/** The colours of `indices`. The palette's first entry has the index `first`. */
export function lookUpColors(
  indices: Uint8Array | Uint16Array,
  palette: Uint8Array,
  channels: number,
  first: number = 0,
): Uint8Array {
  const out = new Uint8Array(indices.length * channels);
  for (let i = 0, to = 0; i < indices.length; i++) {
    const from = (indices[i] - first) * channels;
    if (from < 0 || from >= palette.length) {
      throw new OoglError(`a pixel has colour ${indices[i]}, which the palette lacks`);
    }
    for (let c = 0; c < channels; c++) out[to++] = palette[from + c];
  }
  return out;
}

/** RGB if the fourth channel is `idle` throughout, as padding is 0; otherwise `rgba` itself. */
export function withoutPadding(rgba: Uint8Array, idle: number = 0): Uint8Array {
  for (let i = 3; i < rgba.length; i += 4) if (rgba[i] !== idle) return rgba;
  const rgb = new Uint8Array(rgba.length / 4 * 3);
  for (let c = 0; c < 3; c++) copyChannel(rgba, c, 4, rgb, c, 3);
  return rgb;
}

/** A byte image as RGBA, top row first. */
export function rgbaRows({ width, height, channels, data }: Image): Uint8Array<ArrayBuffer> {
  const out = new Uint8Array(4 * width * height), step = channels < 3 ? 0 : 1;
  for (let y = height - 1, o = 0; y >= 0; y--) {
    for (let x = 0, i = y * width * channels; x < width; x++, i += channels) {
      out[o++] = data[i];
      out[o++] = data[i + step];
      out[o++] = data[i + 2 * step];
      out[o++] = channels & 1 ? 255 : data[i + channels - 1];
    }
  }
  return out;
}
