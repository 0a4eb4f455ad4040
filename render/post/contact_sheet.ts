/** Lays pictures out in a captioned grid. */

import { OoglError } from "../../core/error.ts";
import { checkLimit, type LimitOptions } from "../../core/limits.ts";
import { checkPixels, createImage, type Image } from "../../image/image.ts";
import { convertImage } from "../../image/pixels.ts";
import type { Size } from "../../image/resize.ts";
import { blankBytes } from "./compositor.ts";
import { blendPixel, drawText, shortenedText, textColorsOn, textWidth } from "./font.ts";

/** One picture of a contact sheet. */
export interface Tile {
  /** Centred in its cell, which is as large as the largest picture. */
  readonly image: Image;
  /** Written under it, and shortened in the middle if it is wider than the cell. */
  readonly caption?: string;
}

/** Options of {@linkcode contactSheet}. */
export interface ContactSheetOptions extends LimitOptions {
  /** Pictures in a row. Default: as many as make the grid about square. */
  readonly columns?: number;
  /** Red, green, blue and perhaps alpha, in 0..1. Default: white. */
  readonly background?: readonly number[];
}

/** Lengths in pixels. */
interface SheetGrid extends Size {
  readonly columns: number;
  /** The height of a capital. */
  readonly size: number;
  readonly gap: number;
  /** The room for a caption. */
  readonly strip: number;
}

function gridOf(
  count: number,
  cell: Size,
  captions: boolean,
  options: ContactSheetOptions,
): SheetGrid {
  if (count === 0) throw new OoglError("a contact sheet needs at least one picture");
  const { columns: wanted = Math.ceil(Math.sqrt(count)) } = options;
  if (!Number.isInteger(wanted) || wanted < 1) {
    throw new OoglError(`a contact sheet cannot have ${wanted} columns`);
  }
  const columns = Math.min(wanted, count), rows = Math.ceil(count / columns);
  const size = Math.round(6 + Math.min(cell.width, 2 * cell.height) / 64);
  const gap = size, strip = captions ? 2 * size : 0;
  const width = columns * (cell.width + gap) + gap;
  const height = rows * (cell.height + strip + gap) + gap;
  checkPixels(width, height, options);
  return { width, height, columns, size, gap, strip };
}

/**
 * The size of a sheet of `count` captioned pictures of the size `cell`, known before any is drawn.
 *
 * @throws {OoglError} As {@linkcode contactSheet} does.
 */
export function contactSheetSize(
  count: number,
  cell: Size,
  options: ContactSheetOptions = {},
): Size {
  const { width, height } = gridOf(count, cell, true, options);
  return { width, height };
}

function paste(canvas: Image, image: Image, left: number, bottom: number): void {
  const { width, height, data } = convertImage(image, { type: "byte", channels: 4 });
  const color: [number, number, number] = [0, 0, 0];
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at += 4) {
      for (let k = 0; k < 3; k++) color[k] = data[at + k] / 255;
      blendPixel(canvas, left + x, bottom + y, color, data[at + 3] / 255);
    }
  }
}

function blankSheet(size: Size, options: ContactSheetOptions): Image {
  const { background = [1, 1, 1] } = options;
  if (![3, 4].includes(background.length) || !background.every((x) => x >= 0 && x <= 1)) {
    throw new OoglError(`a background is three or four numbers from 0 to 1, not [${background}]`);
  }
  const channels = background[3] < 1 ? 4 : 3;
  checkLimit(options, "bytes", size.width * size.height * channels, "bytes");
  return createImage({ ...size, channels, data: blankBytes(size, background, channels) });
}

/**
 * One picture of all the tiles, in rows from the top left. It has alpha only if its background does.
 *
 * @throws {OoglError} If there is no tile, or the sheet would be past the limit on pixels.
 * @example
 * ```ts
 * import { ok } from "node:assert";
 * import { createImage } from "../../image/image.ts";
 * const image = createImage({ width: 100, height: 80, channels: 3 });
 * ok(contactSheet([{ image, caption: "before" }, { image, caption: "after" }]).width > 200);
 * ```
 */
export function contactSheet(tiles: readonly Tile[], options: ContactSheetOptions = {}): Image {
  const largest = (side: keyof Size): number =>
    tiles.reduce((most, { image }) => Math.max(most, image[side]), 0);
  const cell = { width: largest("width"), height: largest("height") };
  const grid = gridOf(tiles.length, cell, tiles.some(({ caption }) => caption), options);
  const { columns, size, gap, strip } = grid, sheet = blankSheet(grid, options);
  const style = { size, ...textColorsOn(options.background ?? [1, 1, 1]) };
  tiles.forEach(({ image, caption = "" }, k) => {
    const left = gap + k % columns * (cell.width + gap);
    const floor = sheet.height - (Math.floor(k / columns) + 1) * (gap + cell.height + strip);
    const centered = (width: number): number => left + (cell.width - width >> 1);
    paste(sheet, image, centered(image.width), floor + strip + (cell.height - image.height >> 1));
    const text = shortenedText(caption, size, cell.width);
    drawText(sheet, text, [centered(textWidth(text, size)), floor + Math.round(size / 3)], style);
  });
  return sheet;
}
