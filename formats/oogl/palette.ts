/** The colours that an OFF face's index stands for: those of `cmap.fmap`, or else a palette. */

import { List } from "../../core/lists.ts";
import { scannerOf } from "../stream/parse.ts";
import { type Parsing, requestFile } from "../stream/parsing.ts";
import { END, type Scanner } from "../stream/scanner.ts";
/** Indices run from 0 to before this; any other means 0. */
export const PALETTE_SIZE = 256;

const LEVELS = [1, 0, 0.6, 0.2, 0.8, 0.4];
/** The first entries, as places in the 6×6×6 cube of `LEVELS`: white, then the pure hues. */
const FIRST = [0, 7, 37, 42, 1, 6, 36];
const CUBE_SIZE = LEVELS.length ** 3;

let entries: number[][] | undefined;

/** Every colour of the cube once, in an order that keeps neighbours apart, and then greys. */
function buildPalette(): number[][] {
  const places = new Set(FIRST);
  for (let i = 0; i < CUBE_SIZE; i++) places.add((i * 89 + 92) % CUBE_SIZE);
  const colors = [...places].map((place) =>
    [36, 6, 1].map((step) => LEVELS[Math.floor(place / step) % 6])
  );
  for (let i = 1; colors.length < PALETTE_SIZE; i++) colors.push(Array(3).fill((6 * i + 4) / 256));
  return colors;
}

/** Red, green, blue and alpha of a colormap index. */
export function paletteColor(index: number): [number, number, number, number] {
  entries ??= buildPalette();
  const [red, green, blue] = entries[index] ?? entries[0];
  return [red, green, blue, 1];
}

/** One input may hold thousands of objects with indexed colours. */
const colormaps = new WeakMap<Scanner, Float64Array>();

/** RGBA for each of `PALETTE_SIZE` indices: from `cmap.fmap` as far as it goes, else our own. */
export function* readColormap(scan: Scanner): Parsing<Float64Array> {
  const known = colormaps.get(scan);
  if (known) return known;
  const colors = new List(Float64Array, 4 * PALETTE_SIZE);
  const file = yield* requestFile("cmap.fmap", scan.options.source, { unpack: true });
  if (file) {
    const map = scannerOf(file.bytes, { onWarning: scan.options.onWarning, source: file.source });
    const count = yield* map.numbers(colors, 4 * PALETTE_SIZE);
    if (count % 4 !== 0 || count < 4 * PALETTE_SIZE && (yield* map.peek()) !== END) {
      throw map.expected("four numbers for each colour of the colormap");
    }
  }
  while (colors.length < 4 * PALETTE_SIZE) colors.append(paletteColor(colors.length / 4));
  colormaps.set(scan, colors.array);
  return colors.array;
}
