/** A drawing in the operators of PDF, which PostScript is taught under the same names. */

import type { WarningOptions } from "../core/warnings.ts";
import { remembered } from "../geometry/model/remembered.ts";
import type { Image } from "../image/image.ts";
import { haloWidth, penStrokes, startOf, warnOfMissingGlyphs } from "../render/post/font.ts";
import { rectangle } from "../render/vector/convex.ts";
import { packed } from "../render/vector/draw_figure.ts";
import {
  type Drawing,
  type Fills,
  inUnits,
  type Raster,
  type Strokes,
  type Text,
  UNITS,
} from "../render/vector/drawing.ts";
import { banded, channelOf } from "../render/vector/paint.ts";
import { regionsOf } from "../render/vector/regions.ts";
import { CAPITAL, type Font, type Glyph, glyphOf, inHex } from "./type1.ts";

/** What the two languages say differently. */
export interface Dialect {
  /** Makes "r g b" the colour of fills, and if asked of strokes too. */
  color(levels: string, isStroked: boolean): string;
  /** Makes fills this opaque, out of 255. */
  alpha(level: number): string;
  /** Paints RGBA bytes over the unit square. */
  image(image: Image): string;
}

const LEVELS = Array.from({ length: 256 }, (_, level) => `${+(level / 255).toFixed(3)}`);

function pathOf(points: readonly number[]): string {
  let text = `${points[0]} ${points[1]} m`;
  // Lines of PostScript are to be short.
  for (let i = 2; i < points.length; i += 2) {
    text += `${i % 24 ? " " : "\n"}${points[i]} ${points[i + 1]} l`;
  }
  return text;
}

class PageWriter {
  readonly lines: string[] = [];
  /** By their numbers, 256 to a font. An ASCII character has its own. */
  readonly glyphs: Map<number, Glyph> = new Map();
  readonly #numbers = new Map<string, number>();
  readonly #dialect: Dialect;
  #color: number | undefined;
  #alpha = 255;

  constructor(dialect: Dialect) {
    this.#dialect = dialect;
  }

  /** Calls `draw` with the origin at `x`, `y`. */
  at(x: number, y: number, draw: () => void): void {
    this.lines.push(`q ${1 / UNITS} 0 0 ${1 / UNITS} ${x} ${y} cm 1 J 1 j`);
    draw();
    this.lines.push("Q"), this.#color = undefined, this.#alpha = 255;
  }

  fills({ fills, seam }: Fills): void {
    this.lines.push(`${inUnits(seam)} w`);
    for (const { fill, loops } of regionsOf(banded(fills))) {
      const paths = loops.map(pathOf);
      this.#setColor(fill.paint as number, seam > 0);
      this.lines.push(seam ? `${paths.join(" h\n")} b` : `${paths.join("\n")} f`);
    }
  }

  strokes({ paths, color, width, dashes }: Strokes): void {
    this.#setColor(color, true);
    this.lines.push(`${Math.max(inUnits(width), 1)} w`);
    if (dashes) this.lines.push(`[${dashes.map(inUnits).join(" ")}] 0 d`);
    for (const path of paths) this.lines.push(`${pathOf(path.map(inUnits))} S`);
    if (dashes) this.lines.push("[] 0 d");
  }

  text(mark: Text): void {
    const { size, color, halo, upward } = mark,
      text = mark.text.normalize("NFC").replace(/\s/g, " ");
    const { strokes, pen, advance } = penStrokes(text, CAPITAL), scale = size / CAPITAL;
    const [x, y] = startOf(mark, scale * advance);
    if (halo) {
      const paths = strokes.map((stroke) =>
        stroke.map((v, i) =>
          i % 2 ? y + scale * stroke[upward ? i - 1 : i] : x + scale * (upward ? -stroke[i + 1] : v)
        )
      );
      const width = scale * pen + 2 * haloWidth(size);
      this.strokes({ kind: "strokes", paths, color: packed(halo), width });
    }
    this.#setColor(packed(color));
    this.lines.push(`BT ${upward ? "0 1 -1 0" : "1 0 0 1"} ${inUnits(x)} ${inUnits(y)} Tm`);
    const numbers = Array.from(text, (letter) => this.#numberOf(letter));
    for (let from = 0, to = 0; from < numbers.length; from = to) {
      const font = numbers[from] >> 8;
      while (to < Math.min(numbers.length, from + 100) && numbers[to] >> 8 === font) to++;
      const codes = numbers.slice(from, to).map((number) => inHex(number & 255, 2)).join("");
      this.lines.push(`/F${font} ${inUnits(1000 * scale)} Tf <${codes}> Tj`);
    }
    this.lines.push("ET");
  }

  raster({ image, x, y, width, height }: Raster): void {
    this.#setColor(-1);
    this.lines.push(
      `q ${[width, 0, 0, height, x, y].map(inUnits).join(" ")} cm`,
      this.#dialect.image(image),
      "Q",
    );
  }

  #numberOf(letter: string): number {
    const numbers = this.#numbers, isAscii = letter < "\x80";
    if (!isAscii && !numbers.has(letter)) numbers.set(letter, 128 + numbers.size);
    const number = isAscii ? letter.charCodeAt(0) : numbers.get(letter)!;
    if (!this.glyphs.has(number)) this.glyphs.set(number, glyphOf(letter));
    return number;
  }

  #setColor(color: number, isStroked = false): void {
    const alpha = channelOf(color, 3), rgb = color & 0xffffff, key = isStroked ? ~rgb : rgb;
    if (alpha !== this.#alpha) this.lines.push(this.#dialect.alpha(this.#alpha = alpha));
    if (key === this.#color) return;
    const levels = `${LEVELS[rgb & 255]} ${LEVELS[rgb >> 8 & 255]} ${LEVELS[rgb >> 16]}`;
    this.lines.push(this.#dialect.color(levels, isStroked)), this.#color = key;
  }
}

/** The page, a point to a pixel, and each font `F0`, `F1`, ... that it uses. */
export function pageOf(
  { width, height, background, layers }: Drawing,
  dialect: Dialect,
  options: WarningOptions,
): { content: string; fonts: Map<string, Font> } {
  const out = new PageWriter(dialect), fonts = new Map<string, Map<number, Glyph>>();
  if (background !== undefined) {
    const fills = [{ polygon: rectangle(0, 0, width, height), paint: background }];
    out.at(0, 0, () => out.fills({ kind: "fills", fills, seam: 0 }));
  }
  for (const { x, y, marks } of layers) {
    out.at(x, y, () => {
      for (const mark of marks) {
        if (mark.kind === "fills") out.fills(mark);
        else if (mark.kind === "strokes") out.strokes(mark);
        else if (mark.kind === "raster") out.raster(mark);
        else warnOfMissingGlyphs(mark.text, options), out.text(mark);
      }
    });
  }
  for (const [number, glyph] of [...out.glyphs].sort(([a], [b]) => a - b)) {
    remembered(fonts, `F${number >> 8}`, () => new Map()).set(number & 255, glyph);
  }
  return { content: out.lines.join("\n"), fonts };
}

/** Some channels of RGBA bytes, from the top row down. */
export function channelsOf(
  { width, height, data }: Image,
  first: number,
  count: number,
): Uint8Array {
  const out = new Uint8Array(width * height * count);
  for (let y = height - 1, to = 0; y >= 0; y--) {
    for (let at = 4 * y * width + first, x = 0; x < width; x++, at += 4) {
      for (let k = 0; k < count; k++) out[to++] = data[at + k];
    }
  }
  return out;
}
