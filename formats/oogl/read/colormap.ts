import { List } from "../../../core/lists.ts";
import { scannerOf } from "../../stream/parse.ts";
import { type Parsing, requestFile } from "../../stream/parsing.ts";
import { END, type Scanner } from "../../stream/scanner.ts";
import { PALETTE_SIZE, paletteColor } from "../palette.ts";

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
