/** Changes the size of an image. */

import { OoglError } from "../core/error.ts";
import type { LimitOptions } from "../core/limits.ts";
import { createImage, type Image, type Samples } from "./image.ts";
import { FULL_SCALE, toLinear, toSrgb } from "./types.ts";

/** A size in pixels. */
export interface Size {
  /** Pixels in a row. */
  readonly width: number;
  /** Rows. */
  readonly height: number;
}

/** Options of {@linkcode resizeImage}. */
export interface ResizeOptions extends Size, LimitOptions {
  /** Take bytes and shorts for sRGB colours, and average the light that they stand for. */
  readonly srgb?: boolean;
  /** Whether alpha weights the other channels. Default true. */
  readonly coverage?: boolean;
}

/** How samples are averaged. */
interface Averaging {
  /** The channels before alpha. */
  readonly colors: number;
  readonly isWeighted: boolean;
  /** For sRGB, the linear light of each value. */
  readonly light?: Float64Array;
}

/** The largest size within `box` that has the shape of `size` and is no larger than it. */
export function sizeWithin({ width, height }: Size, box: Size): Size {
  const scale = Math.min(1, box.width / width, box.height / height);
  const scaled = (side: number): number => side && Math.max(1, Math.round(side * scale));
  return { width: scaled(width), height: scaled(height) };
}

/**
 * The image at another size: each new pixel is the mean of the area that it covers. With two or four
 * channels the last is alpha, which weights the others, so clear pixels lend no colour.
 *
 * @throws {OoglError} If the size is not whole or is past a limit, or if there is no pixel to enlarge.
 * @example
 * ```ts
 * import { ok } from "node:assert";
 * import { createImage } from "./image.ts";
 * const pair = createImage({ width: 2, height: 1, channels: 1, data: Uint8Array.of(10, 30) });
 * ok(resizeImage(pair, { width: 1, height: 1 }).data[0] === 20);
 * ```
 */
export function resizeImage(image: Image, options: ResizeOptions): Image {
  const { width, height } = options, { channels, type, metadata } = image;
  if (width === image.width && height === image.height) return image;
  const result = createImage({ width, height, channels, type, metadata }, options);
  if (result.data.length === 0) return result;
  if (image.data.length === 0) throw new OoglError("an empty image cannot be enlarged");
  const row = new Float64Array(image.width * channels), pixel = new Float64Array(channels);
  const averaging = averagingOf(image, options);
  for (let y = 0; y < height; y++) {
    row.fill(0);
    // An old row is `height` units high and a new one `image.height`, so every overlap is whole.
    const start = y * image.height, end = start + image.height;
    for (let old = Math.floor(start / height); old * height < end; old++) {
      addRow(image, old, overlap(old, height, start, end), row, averaging);
    }
    putRow(image, row, pixel, result, y, averaging);
  }
  return result;
}

/** How much of the `index`th span of `length` lies between `start` and `end`. */
function overlap(index: number, length: number, start: number, end: number): number {
  return Math.min(end, (index + 1) * length) - Math.max(start, index * length);
}

function averagingOf(
  { channels, type }: Image,
  { srgb, coverage = true }: ResizeOptions,
): Averaging {
  const hasAlpha = channels === 2 || channels === 4, full = FULL_SCALE[type];
  const light = srgb && type !== "float"
    ? Float64Array.from({ length: full + 1 }, (_, value) => toLinear(value / full))
    : undefined;
  return { colors: channels - +hasAlpha, isWeighted: hasAlpha && coverage, light };
}

function addRow(
  { data, channels }: Image,
  y: number,
  weight: number,
  row: Float64Array,
  { colors, isWeighted, light }: Averaging,
): void {
  const samples: Samples = data.subarray(y * row.length, (y + 1) * row.length);
  if (!isWeighted && !light) {
    for (let i = 0; i < row.length; i++) row[i] += weight * samples[i];
    return;
  }
  for (let end = colors; end <= row.length; end += channels) {
    const cover = isWeighted ? weight * samples[end] : weight;
    for (let i = end - colors; i < end; i++) {
      row[i] += cover * (light ? light[samples[i]] : samples[i]);
    }
    if (colors < channels) row[end] += weight * samples[end];
  }
}

function putRow(
  old: Image,
  row: Float64Array,
  pixel: Float64Array,
  to: Image,
  y: number,
  { colors, isWeighted, light }: Averaging,
): void {
  const { width, channels, data } = to, area = old.width * old.height;
  const half = to.type === "float" ? 0 : 0.5, full = FULL_SCALE[to.type];
  for (let x = 0, at = y * width * channels; x < width; x++) {
    const start = x * old.width, end = start + old.width;
    for (let column = Math.floor(start / width); column * width < end; column++) {
      const weight = overlap(column, width, start, end);
      for (let k = 0; k < channels; k++) pixel[k] += weight * row[column * channels + k];
    }
    for (let k = 0; k < channels; k++) {
      const total = isWeighted && k < colors ? pixel[colors] : area;
      const mean = total === 0 ? 0 : pixel[k] / total;
      data[at++] = (light && k < colors ? full * toSrgb(mean) : mean) + half;
      pixel[k] = 0;
    }
  }
}
