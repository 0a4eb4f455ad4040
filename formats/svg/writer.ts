/** Flat outlines as SVG 1.1 in true size, for laser cutters, plotters and drawing programs. */

import { OoglError } from "../../core/error.ts";
import { cellCount, noCells } from "../../geometry/model/cells.ts";
import { flatten } from "../../geometry/model/flatten.ts";
import type { Geom } from "../../geometry/model/geom.ts";
import type { SerializeOptions } from "../format.ts";
import { warnOfLosses } from "../losses.ts";
import { Printer } from "../stream/printer.ts";
import { type Layer, type Outline, toLayers } from "./layers.ts";

/** A rectangle, with y upward. */
interface Frame {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

function frameOf(outlines: readonly Outline[]): Frame {
  let left = Infinity, right = -Infinity, bottom = Infinity, top = -Infinity;
  for (const { points } of outlines) {
    for (let i = 0; i < points.length; i += 2) {
      left = Math.min(left, points[i]), right = Math.max(right, points[i]);
      bottom = Math.min(bottom, points[i + 1]), top = Math.max(top, points[i + 1]);
    }
  }
  return { left, top, width: Math.max(right - left, 0), height: Math.max(top - bottom, 0) };
}

/** A part falls out of the sheet once its outline is cut, so whatever lies within must come first. */
function smallestFirst(outlines: readonly Outline[]): Outline[] {
  return outlines.map((outline) => ({ outline, ...frameOf([outline]) }))
    .sort((a, b) => a.width + a.height - b.width - b.height).map(({ outline }) => outline);
}

/** Where layers go on the page: in rows, each in the frame of all, so that they can be stacked again. */
class Page {
  readonly width: number;
  readonly height: number;
  /** A hairline, which cutters take as a cut. */
  readonly stroke: number;
  readonly #frame: Frame;
  readonly #gap: number;
  readonly #columns: number;
  readonly #scale: number;

  constructor(layers: readonly Layer[]) {
    const { width, height } = this.#frame = frameOf(layers.flatMap(({ outlines }) => outlines));
    const size = Math.max(width, height) || 1, count = Math.max(layers.length, 1);
    const gap = this.#gap = Math.min(size / 10, 5);
    const square = Math.round(Math.sqrt(count * (height + gap) / (width + gap)));
    const columns = this.#columns = Math.min(Math.max(square, 1), count);
    this.#scale = 10 ** Math.max(7 - Math.ceil(Math.log10(size)), 4);
    this.stroke = this.#rounded(Math.min(size / 200, 0.1));
    this.width = this.#rounded(columns * (width + gap) - gap) || this.stroke;
    this.height = this.#rounded(Math.ceil(count / columns) * (height + gap) - gap) || this.stroke;
  }

  #rounded(length: number): number {
    return Math.round(length * this.#scale) / this.#scale + 0;
  }

  print(out: Printer, { points, closed }: Outline, layer: number): void {
    const { left, top, width, height } = this.#frame;
    const x = layer % this.#columns * (width + this.#gap);
    const y = Math.floor(layer / this.#columns) * (height + this.#gap);
    for (let i = 0; i < points.length; i += 2) {
      if (i < 4) out.text(i === 0 ? "M " : "L ");
      out.number(this.#rounded(points[i] - left + x));
      out.number(this.#rounded(top - points[i + 1] + y));
      if (i % 16 === 14) out.endLine();
    }
    if (closed) out.text("Z");
    out.endLine();
  }
}

/**
 * Writes polylines that lie in parallel planes, a unit to a millimetre. Each plane is a group, whose
 * closed lines are one path, so that holes stay holes when it is filled.
 */
export function* writeSvg(source: Geom, options: SerializeOptions): Generator<Uint8Array> {
  const mesh = flatten(source, options), layers = toLayers(mesh.positions, mesh.lines ?? noCells());
  if (layers.length === 0 && mesh.positions.length > 0) {
    const what = cellCount(mesh.faces) ? "faces: slice makes outlines of them" : "points";
    throw new OoglError(`SVG holds flat lines, not ${what}`);
  }
  warnOfLosses(source, mesh, "SVG", ["lines"], options);
  const out = new Printer(), page = new Page(layers), { width, height, stroke } = page;
  out.text(
    '<?xml version="1.0" encoding="UTF-8"?>\n<svg xmlns="http://www.w3.org/2000/svg" version="1.1" ' +
      `width="${width}mm" height="${height}mm" viewBox="0 0 ${width} ${height}">\n`,
  );
  const style = `fill="none" fill-rule="evenodd" stroke="#000000" stroke-width="${stroke}"`;
  for (const [layer, { label, outlines }] of layers.entries()) {
    out.text(`<g id="layer-${layer + 1}">\n<title>${label}</title>\n`);
    for (const closed of [false, true]) {
      const own = smallestFirst(outlines.filter((outline) => outline.closed === closed));
      if (own.length === 0) continue;
      out.text(`<path ${style} d="`);
      for (const outline of own) {
        page.print(out, outline, layer);
        if (out.full) yield out.flush();
      }
      out.text('"/>\n');
    }
    out.text("</g>\n");
  }
  out.text("</svg>\n");
  yield out.flush();
}
