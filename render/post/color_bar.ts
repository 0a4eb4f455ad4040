/** A labelled colour bar at the right of a picture. */

import type { Vec3 } from "../../geometry/math/matrix.ts";
import { createImage, type Image } from "../../image/image.ts";
import { convertImage, normalizedPixel } from "../../image/pixels.ts";
import type { Size } from "../../image/resize.ts";
import { type Colormap, colormapTable, parseColormap } from "../../options/colormap.ts";
import { checkRange, type ValueRange } from "../setup/color_by.ts";
import { blendPixel, drawText, shortenedText, textColorsOn, textWidth } from "./font.ts";

/** Options of {@linkcode withColorBar}. */
export interface ColorBarOptions {
  /** Default: viridis. */
  readonly colormap?: Colormap;
  /** The values at the bottom and at the top. */
  readonly range: ValueRange;
  /** Written along the bar. */
  readonly label?: string;
}

/** A mark on the bar. */
export interface Tick {
  /** From 0 at the bottom to 1 at the top. */
  readonly fraction: number;
  readonly text: string;
}

/** Lengths in pixels. */
interface BarMetrics {
  /** The height of a capital. */
  readonly size: number;
  /** Of the outline and the ticks. */
  readonly line: number;
  readonly thickness: number;
  readonly length: number;
  /** From the left of the bar to the numbers, and to the baseline of the label. */
  readonly numbersAt: number;
  readonly labelAt: number;
  /** From the left of the bar to the right of the picture. */
  readonly width: number;
  readonly ticks: readonly Tick[];
}

const SMALLEST_TEXT = 6, LARGEST_SHARE = 0.35;

/** Numbers that are multiples of 10 to the power `last`, all in one notation. */
function numberTexts(values: readonly number[], last: number): string[] {
  const largest = Math.max(...values.map(Math.abs));
  const first = Number(largest.toExponential().split("e")[1]);
  const isPlain = first >= -3 && (first < 6 || (first < 15 && last < 3));
  return values.map((value) => {
    if (isPlain) return value.toFixed(Math.min(20, Math.max(0, -last)));
    if (value === 0) return "0";
    const own = Number(value.toExponential().split("e")[1]);
    return value.toExponential(Math.max(0, Math.min(16, own - last))).replace("+", "");
  }).map((text) => text.replaceAll("-", "−"));
}

/** Ticks at the multiples of 1, 2 or 5 times a power of ten: as many as fit in `most` steps. */
export function roundTicks([from, to]: ValueRange, most: number): Tick[] {
  const low = Math.min(from, to), high = Math.max(from, to), half = high / 2 - low / 2;
  const asItIs = (value: number, fraction: number): Tick => ({
    fraction,
    text: `${value}`.replace("+", "").replaceAll("-", "−"),
  });
  if (from === to) return [asItIs(Number(from.toPrecision(7)), 0.5)];
  const ends = [asItIs(from, 0), asItIs(to, 1)];
  if (half < Math.max(1e-300, 1e-14 * Math.max(-low, high))) return ends;
  const least = half / most * 2 * (1 - 1e-9), power = Math.floor(Math.log10(least));
  const factor = [1, 2, 5].find((k) => k * 10 ** power >= least);
  const [digit, last] = factor ? [factor, power] : [1, power + 1], step = digit * 10 ** last;
  // The slack keeps a tick at an end that float32 has rounded.
  const first = Math.ceil(low / step - 1e-5), count = Math.floor(high / step + 1e-5) - first + 1;
  if (!(count >= 2)) return most < 8 ? roundTicks([from, to], most + 1) : ends;
  const values = Array.from({ length: count }, (_, k) => Number(`${(first + k) * digit}e${last}`));
  return numberTexts(values, last).map((text, k) => ({
    fraction: Math.max(0, Math.min(1, (values[k] / 2 - from / 2) / (to / 2 - from / 2))),
    text,
  }));
}

function measureBar(size: number, height: number, { range, label }: ColorBarOptions): BarMetrics {
  const length = Math.max(2, Math.round(Math.min(0.8 * height, Math.max(0.6 * height, 16 * size))));
  const ticks = roundTicks(range, Math.max(2, Math.min(8, Math.floor(length / (2.5 * size)))));
  const thickness = Math.round(1.5 * size), numbersAt = thickness + Math.round(0.8 * size);
  const numbersEnd = numbersAt + Math.max(...ticks.map(({ text }) => textWidth(text, size)));
  const labelAt = numbersEnd + (label ? Math.round(1.8 * size) : 0);
  const line = Math.max(1, Math.round(size / 12)), width = labelAt + Math.round(1.4 * size);
  return { size, line, thickness, length, numbersAt, labelAt, width, ticks };
}

/** Text grows with the picture, but gives way where the bar would crowd it. */
function fitBar({ width, height }: Size, options: ColorBarOptions): BarMetrics {
  checkRange(options.range);
  for (let size = Math.max(9, Math.round(Math.min(width, height) / 54));; size--) {
    const bar = measureBar(size, height, options);
    if (bar.width <= LARGEST_SHARE * width || size === SMALLEST_TEXT) return bar;
  }
}

/**
 * The pixels at the right of a picture of this size that {@linkcode withColorBar} takes, with a gap
 * before the bar. It is 0 if the picture is too small for a bar.
 */
export function colorBarWidth(picture: Size, options: ColorBarOptions): number {
  const { width, size } = fitBar(picture, options);
  return width + size > 0.6 * picture.width || picture.height < 6 * size ? 0 : width + size;
}

/** The median of each channel along the right side. */
function backgroundOf(image: Image): number[] {
  const pixels = Array.from(
    { length: 15 },
    (_, k) => normalizedPixel(image, image.width - 1, Math.floor((k + 0.5) / 15 * image.height)),
  );
  return pixels[0].map((_, k) => pixels.map((pixel) => pixel[k]).sort((a, b) => a - b)[7]);
}

function fill(canvas: Image, [left, bottom, width, height]: number[], color: Vec3): void {
  for (let y = bottom; y < bottom + height; y++) {
    for (let x = left; x < left + width; x++) blendPixel(canvas, x, y, color, 1);
  }
}

/**
 * A copy of the picture, in bytes and in colour, with a colour bar over its right side. A picture
 * too small for a legible bar is returned as it is.
 *
 * @throws {OoglError} If the range is not finite.
 */
export function withColorBar(image: Image, options: ColorBarOptions): Image {
  if (colorBarWidth(image, options) === 0) return image;
  const { size, line, thickness, length, ticks, ...bar } = fitBar(image, options);
  const bytes = convertImage(image, { type: "byte", channels: image.channels % 2 ? 3 : 4 });
  const canvas = createImage({ ...bytes, data: Uint8Array.from(bytes.data) });
  const style = { size, ...textColorsOn(backgroundOf(canvas)) };
  const left = image.width - bar.width, bottom = image.height - length >> 1;
  const rowAt = (fraction: number): number =>
    bottom + Math.round(fraction * (length + line)) - line;
  for (const [outline, color] of [[line, style.halo], [0, style.color]] as const) {
    const box = (x: number, y: number, width: number, height: number): void =>
      fill(canvas, [x - outline, y - outline, width + 2 * outline, height + 2 * outline], color);
    box(left - line, bottom - line, thickness + 2 * line, length + 2 * line);
    for (const { fraction } of ticks) box(left + thickness, rowAt(fraction), size >> 1, line);
  }
  const table = colormapTable(options.colormap ?? parseColormap("viridis"), length);
  for (let row = 0; row < length; row++) {
    const color = [table[3 * row], table[3 * row + 1], table[3 * row + 2]] as const;
    fill(canvas, [left, bottom + row, thickness, 1], color);
  }
  const widest = Math.max(...ticks.map(({ text }) => textWidth(text, size)));
  for (const { fraction, text } of ticks) {
    const x = left + bar.numbersAt + widest - textWidth(text, size);
    drawText(canvas, text, [x, rowAt(fraction) - (size - line >> 1)], style);
  }
  const label = shortenedText(options.label ?? "", size, image.height - 2 * size);
  const along = textWidth(label, size), right = left + bar.labelAt;
  // A lone letter is not turned: a z on its side is an N.
  if (label.length === 1) drawText(canvas, label, [right - size, image.height - size >> 1], style);
  else drawText(canvas, label, [right, image.height - along >> 1], { ...style, upward: true });
  return canvas;
}
