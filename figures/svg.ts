/** A drawing as SVG 1.1. */

import { warn, type WarningOptions } from "../core/warnings.ts";
import { escapeXml, fitsXml } from "../formats/stream/xml.ts";
import { base64 } from "../image/base64.ts";
import { encodePng } from "../image/png.ts";
import { haloWidth } from "../render/post/font.ts";
import { middleOf, valueAt } from "../render/vector/convex.ts";
import { packed } from "../render/vector/draw_figure.ts";
import {
  type Drawing,
  type Fill,
  type Fills,
  inUnits,
  type Raster,
  type Strokes,
  type Text,
  UNITS,
} from "../render/vector/drawing.ts";
import { channelOf, type Gradient, isOpaque } from "../render/vector/paint.ts";
import { regionsOf } from "../render/vector/regions.ts";

/** A capital's share of the font's size. */
const CAPITAL = 0.72;
/** Some readers refuse a very long attribute. */
const MOST_SUBPATHS = 1000;

function hex(color: number): string {
  const bytes = 1 << 24 | channelOf(color, 0) << 16 | color & 0xff00 | channelOf(color, 2);
  return `#${bytes.toString(16).slice(1)}`;
}

function opacity(name: string, color: number): string {
  return isOpaque(color) ? "" : ` ${name}-opacity="${+(channelOf(color, 3) / 255).toFixed(3)}"`;
}

function rounded(pixels: number): number {
  return +pixels.toFixed(2);
}

function stop(offset: number, color: number): string {
  return `<stop offset="${offset}" stop-color="${hex(color)}"${opacity("stop", color)}/>`;
}

class SvgWriter {
  readonly lines: string[] = [];
  /** The y of the layer's origin, from the top. */
  #base = 0;
  #left = 0;
  /** Figures that are put into one page share their names, so each has its own prefix. */
  readonly #prefix: string;
  #gradients = 0;

  constructor(prefix: string) {
    this.#prefix = prefix;
  }

  moveOrigin(left: number, base: number): void {
    this.#left = left, this.#base = base;
  }

  /** Opens a group in which lengths are whole numbers, and y is up. */
  open(): void {
    const step = 1 / UNITS;
    this.lines.push(
      `<g transform="matrix(${step} 0 0 ${-step} ${this.#left} ${this.#base})" ` +
        'stroke-linecap="round" stroke-linejoin="round">',
    );
  }

  fills({ fills, seam }: Fills): void {
    let isSharp = false;
    for (const { fill, loops } of regionsOf(fills)) {
      const { paint } = fill, isSolid = isOpaque(paint), isPlain = typeof paint === "number";
      // Translucent fills can have no undercoat. Edges that are not smoothed leave no hairline.
      if (isSharp === isSolid) {
        this.lines.push(isSolid ? "</g>" : '<g shape-rendering="crispEdges">');
      }
      isSharp = !isSolid;
      const color = isPlain ? hex(paint) : this.#gradient(paint, fill);
      const outline = seam ? ` stroke="${color}" stroke-width="${inUnits(seam)}"` : "";
      const more = isPlain ? opacity("fill", paint) + outline : "";
      this.lines.push(`<path d="${loops.map(pathData).join("z")}z" fill="${color}"${more}/>`);
    }
    if (isSharp) this.lines.push("</g>");
  }

  strokes({ paths, color, width, dashes }: Strokes): void {
    const pen = `fill="none" stroke="${hex(color)}" stroke-width="${Math.max(inUnits(width), 1)}"` +
      (dashes ? ` stroke-dasharray="${dashes.map(inUnits).join(" ")}"` : "");
    for (let from = 0; from < paths.length; from += MOST_SUBPATHS) {
      const data = paths.slice(from, from + MOST_SUBPATHS).map((path) =>
        pathData(path.map(inUnits))
      ).join("");
      this.lines.push(`<path d="${data}" ${pen}/>`);
    }
  }

  text({ text, size, color, halo, anchor, upward, ...at }: Text): void {
    const x = rounded(this.#left + at.x), y = rounded(this.#base - at.y);
    const turn = upward ? ` transform="rotate(-90 ${x} ${y})"` : "";
    const outline = halo
      ? ` stroke="${hex(packed(halo))}" stroke-width="${rounded(2 * haloWidth(size))}" ` +
        'stroke-linejoin="round" paint-order="stroke"'
      : "";
    this.lines.push(
      `<text x="${x}" y="${y}"${turn} text-anchor="${anchor}" font-size="${
        rounded(size / CAPITAL)
      }" ` +
        `fill="${hex(packed(color))}"${outline} xml:space="preserve">${escapeXml(text)}</text>`,
    );
  }

  raster({ image, x, y, width, height }: Raster): void {
    this.lines.push(
      `<image x="${this.#left + x}" y="${this.#base - y - height}" width="${width}" ` +
        `height="${height}" xlink:href="data:image/png;base64,${base64(encodePng(image))}"/>`,
    );
  }

  #gradient({ share, start, end }: Gradient, { polygon }: Fill): string {
    const id = this.#prefix + (this.#gradients++).toString(36), [a, b] = share;
    const x = middleOf(polygon, 0), y = middleOf(polygon, 1), middle = valueAt(share, x, y);
    const point = (n: number, value: number): string => {
      const step = (value - middle) / (a * a + b * b);
      // Finer than the corners, since across a sliver it is short and must keep its direction.
      const digits = Math.hypot(a, b) > 0.2 ? 2 : 0;
      const [u, v] = [x + step * a, y + step * b].map((at) => +(UNITS * at).toFixed(digits));
      return `x${n}="${u}" y${n}="${v}"`;
    };
    this.lines.push(
      `<linearGradient id="${id}" gradientUnits="userSpaceOnUse" ${point(1, 0)} ${point(2, 1)}>` +
        `${stop(0, start)}${stop(1, end)}</linearGradient>`,
    );
    return `url(#${id})`;
  }
}

function pathData(points: readonly number[]): string {
  let data = `M${points[0]} ${points[1]}l`;
  for (let i = 2; i < points.length; i++) {
    const step = Math.round(10 * (points[i] - points[i - 2])) / 10;
    data += step < 0 || i === 2 ? step : ` ${step}`;
  }
  return data;
}

/** A name that two different drawings are unlikely to share. */
function prefixOf({ layers }: Drawing): string {
  let hash = 0;
  for (const mark of layers.flatMap(({ marks }) => marks)) {
    for (const { polygon, paint } of mark.kind === "fills" ? mark.fills : []) {
      if (typeof paint === "number") continue;
      hash = Math.imul(hash, 31) + inUnits(polygon[0] + polygon[3]) + paint.start | 0;
    }
  }
  return `g${((hash >>> 0) % 36 ** 3).toString(36)}-`;
}

export function svgOf(drawing: Drawing, options: WarningOptions): Uint8Array {
  const { width, height, background, layers } = drawing, out = new SvgWriter(prefixOf(drawing));
  const size = `width="${width}" height="${height}"`;
  out.lines.push(
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" ' +
      `version="1.1" ${size} viewBox="0 0 ${width} ${height}" ` +
      'font-family="Helvetica, Arial, Liberation Sans, Nimbus Sans, sans-serif">',
  );
  if (background !== undefined) out.lines.push(`<rect ${size} fill="${hex(background)}"/>`);
  for (const { x, y, marks } of layers) {
    let isOpen = false;
    out.moveOrigin(x, height - y);
    for (const mark of marks) {
      const isPath = mark.kind === "fills" || mark.kind === "strokes";
      if (isPath && !isOpen) out.open();
      if (isOpen && !isPath) out.lines.push("</g>");
      isOpen = isPath;
      if (mark.kind === "fills") out.fills(mark);
      else if (mark.kind === "strokes") out.strokes(mark);
      else if (mark.kind === "raster") out.raster(mark);
      else out.text(mark);
      if (mark.kind === "text" && !fitsXml(mark.text)) {
        warn(options, "not-xml", "replaced characters that SVG cannot hold");
      }
    }
    if (isOpen) out.lines.push("</g>");
  }
  out.lines.push("</svg>\n");
  return new TextEncoder().encode(out.lines.join("\n"));
}
