/** A labelled colour bar at the right of a picture. */

import type { Vec3 } from "../../geometry/math/matrix.ts";
import { createImage, type Image } from "../../image/image.ts";
import { convertImage, normalizedPixel } from "../../image/pixels.ts";
import type { Size } from "../../image/resize.ts";
import { type Colormap, colormapTable, parseColormap } from "../../options/colormap.ts";
import { checkScale, logTicks, roundTicks, type Scale, type Tick } from "../setup/color_scale.ts";
import {
  blendPixel,
  drawText,
  type PlacedText,
  shortenedText,
  startOf,
  textColorsOn,
  textWidth,
} from "./font.ts";

/** Options of {@linkcode withColorBar}. */
export interface ColorBarOptions extends Scale {
  /** Default: viridis. */
  readonly colormap?: Colormap;
  /** Written along the bar. */
  readonly label?: string;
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

function measureBar(size: number, height: number, options: ColorBarOptions): BarMetrics {
  const { range, log, label } = options;
  const length = Math.max(2, Math.round(Math.min(0.8 * height, Math.max(0.6 * height, 16 * size))));
  const most = Math.max(2, Math.min(8, Math.floor(length / (2.5 * size))));
  const ticks = (log ? logTicks : roundTicks)(range, most);
  const thickness = Math.round(1.5 * size), numbersAt = thickness + Math.round(0.8 * size);
  const numbersEnd = numbersAt + Math.max(...ticks.map(({ text }) => textWidth(text, size)));
  const labelAt = numbersEnd + (label ? Math.round(1.8 * size) : 0);
  const line = Math.max(1, Math.round(size / 12)), width = labelAt + Math.round(1.4 * size);
  return { size, line, thickness, length, numbersAt, labelAt, width, ticks };
}

/** Text grows with the picture, but gives way where the bar would crowd it. */
function fitBar({ width, height }: Size, options: ColorBarOptions): BarMetrics {
  checkScale(options);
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

/** A rectangle of whole pixels: left, bottom, width and height. */
export interface ColoredBox {
  readonly box: readonly [number, number, number, number];
  readonly color: Vec3;
}

/** What to draw, in order, for the bar of a picture that has room for one. */
export function layOutColorBar(
  picture: Size,
  options: ColorBarOptions,
  background: readonly number[],
): { boxes: ColoredBox[]; texts: PlacedText[] } {
  const { size, line, thickness, length, ticks, ...bar } = fitBar(picture, options);
  const style = { size, ...textColorsOn(background) }, boxes: ColoredBox[] = [];
  const left = picture.width - bar.width, bottom = picture.height - length >> 1;
  const rowAt = (fraction: number): number =>
    bottom + Math.round(fraction * (length + line)) - line;
  for (const [outline, color] of [[line, style.halo], [0, style.color]] as const) {
    const add = (x: number, y: number, width: number, height: number) =>
      boxes.push({
        box: [x - outline, y - outline, width + 2 * outline, height + 2 * outline],
        color,
      });
    add(left - line, bottom - line, thickness + 2 * line, length + 2 * line);
    for (const { fraction, text } of ticks) {
      add(left + thickness, rowAt(fraction), text ? size >> 1 : line + (size >> 2), line);
    }
  }
  const table = colormapTable(options.colormap ?? parseColormap("viridis"), length);
  for (let row = 0; row < length; row++) {
    // Each reaches under the next few, so that no hairline shows in a figure.
    const box = [left, bottom + row, thickness, Math.min(4, length - row)] as const;
    boxes.push({ box, color: [table[3 * row], table[3 * row + 1], table[3 * row + 2]] });
  }
  const x = left + bar.numbersAt + Math.max(...ticks.map(({ text }) => textWidth(text, size)));
  const texts = ticks.map(({ fraction, text }): PlacedText => (
    { ...style, text, x, y: rowAt(fraction) - (size - line >> 1), anchor: "end" }
  ));
  const text = shortenedText(options.label ?? "", size, picture.height - 2 * size);
  const right = left + bar.labelAt;
  // A lone letter is not turned: a z on its side is an N.
  texts.push(
    text.length === 1
      ? { ...style, text, x: right - size, y: picture.height - size >> 1, anchor: "start" }
      : { ...style, text, x: right, y: picture.height / 2, anchor: "middle", upward: true },
  );
  return { boxes, texts: texts.filter(({ text }) => text) };
}

/**
 * A copy of the picture, in bytes and in colour, with a colour bar over its right side. A picture
 * too small for a legible bar is returned as it is.
 *
 * @throws {OoglError} If the range is not finite.
 */
export function withColorBar(image: Image, options: ColorBarOptions): Image {
  if (colorBarWidth(image, options) === 0) return image;
  const bytes = convertImage(image, { type: "byte", channels: image.channels % 2 ? 3 : 4 });
  const canvas = createImage({ ...bytes, data: Uint8Array.from(bytes.data) });
  const { boxes, texts } = layOutColorBar(image, options, backgroundOf(canvas));
  for (const { box: [left, bottom, width, height], color } of boxes) {
    for (let y = bottom; y < bottom + height; y++) {
      for (let x = left; x < left + width; x++) blendPixel(canvas, x, y, color, 1);
    }
  }
  for (const placed of texts) {
    const [x, y] = startOf(placed, textWidth(placed.text, placed.size));
    drawText(canvas, placed.text, [x, Math.floor(y)], placed);
  }
  return canvas;
}
