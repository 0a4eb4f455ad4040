/** Flat outlines as SVG 1.1 in true size, for laser cutters, plotters and drawing programs. */

import { OoglError } from "../../core/error.ts";
import { cellCount, noCells } from "../../geometry/model/cells.ts";
import { flatten } from "../../geometry/model/flatten.ts";
import type { Cells, Floats, Geom } from "../../geometry/model/geom.ts";
import type { SerializeOptions } from "../format.ts";
import { warnOfLosses } from "../losses.ts";
import { Printer } from "../stream/printer.ts";
import type { Vec3 } from "../../geometry/math/matrix.ts";
import { cross, dot, scale, subtract, unit, vectorAt } from "../../geometry/math/vector.ts";

/** A polyline in its plane. A closed one does not repeat its first point. */
interface Outline {
  /** Two numbers a point: to the right, and up. */
  readonly points: Float64Array;
  readonly closed: boolean;
}

/** The polylines of one plane. */
interface Layer {
  /** Where the plane is, such as "z = 2". */
  readonly label: string;
  readonly outlines: Outline[];
}

/** From the top, the front and the right, as in a technical drawing. */
const VIEWS: readonly Vec3[] = [[0, 0, 1], [0, -1, 0], [1, 0, 0]];

/** The greatest of the vectors that `measure` makes of the offsets of a line's points from its first. */
function longest(p: Floats, line: Uint32Array, measure: (offset: Vec3) => Vec3): Vec3 {
  let best: Vec3 = [0, 0, 0];
  for (const vertex of line) {
    const next = measure(subtract(vectorAt(p, vertex), vectorAt(p, line[0])));
    if (dot(next, next) > dot(best, best)) best = next;
  }
  return best;
}

/** The normal of the widest triangle in any line, turned upward; if all are straight, any will do. */
function findNormal(p: Floats, lines: readonly Uint32Array[]): Vec3 {
  let best: Vec3 = [0, 0, 0];
  for (const line of lines) {
    const chord = longest(p, line, (offset) => offset);
    const across = longest(p, line, (offset) => cross(chord, offset));
    const isBent = Math.hypot(...across) > 1e-9 * dot(chord, chord);
    const next = isBent ? across : scale(cross(chord, [0, 0, Math.hypot(...chord)]), 1e-9);
    if (dot(next, next) > dot(best, best)) best = next;
  }
  return scale(unit(best), best[2] < 0 ? -1 : 1);
}

function along(p: Floats, vertex: number, [x, y, z]: Vec3): number {
  return x * p[3 * vertex] + y * p[3 * vertex + 1] + z * p[3 * vertex + 2];
}

/** How far lines may stray from their planes: a share of their size, and what float32 does to them. */
function toleranceOf(p: Floats): number {
  let extent = 0, size = 0;
  for (let i = 0; i < p.length; i++) {
    extent = Math.max(extent, Math.abs(p[i] - p[i % 3])), size = Math.max(size, Math.abs(p[i]));
  }
  return 1e-5 * extent + (p instanceof Float32Array ? 1e-6 * size : 0);
}

/**
 * The lines of two vertices or more, in true size, from the lowest plane up. Planes along z are seen
 * from the top, and others with z upward.
 *
 * @throws {OoglError} Unless each line is flat, and their planes are parallel.
 */
function toLayers(p: Floats, { offsets, indices }: Cells): Layer[] {
  const lines = Array.from(offsets.subarray(1), (end, i) => indices.subarray(offsets[i], end))
    .filter((line) => line.length > 1);
  const isFlat = (normal: Vec3, tolerance: number): boolean =>
    lines.every((line) => {
      const height = along(p, line[0], normal);
      return line.every((vertex) => Math.abs(along(p, vertex, normal) - height) <= tolerance);
    });
  const view = VIEWS.findIndex((normal) => isFlat(normal, 0));
  const normal = VIEWS[view] ?? findNormal(p, lines), tolerance = view < 0 ? toleranceOf(p) : 0;
  if (view < 0 && !isFlat(normal, tolerance)) {
    throw new OoglError("SVG holds only lines that lie in parallel planes, such as slice makes");
  }
  const right = Math.hypot(normal[0], normal[1]) < 1e-5 ? VIEWS[2] : unit(cross(VIEWS[0], normal));
  const up = cross(normal, right), layers: Layer[] = [];
  const heightOf = (line: Uint32Array): number => along(p, line[0], normal) * (view === 1 ? -1 : 1);
  let last = -Infinity;
  for (const line of lines.sort((a, b) => heightOf(a) - heightOf(b))) {
    if (heightOf(line) - last > tolerance) {
      last = heightOf(line);
      const label = `${"zyx"[view] ?? "height"} = ${Number(last.toPrecision(12))}`;
      layers.push({ label, outlines: [] });
    }
    const closed = [0, 1, 2].every((k) => p[3 * line[0] + k] === p[3 * line.at(-1)! + k]);
    const points = new Float64Array(2 * (line.length - +closed))
      .map((_, i) => along(p, line[i >> 1], i & 1 ? up : right));
    layers.at(-1)!.outlines.push({ points, closed });
  }
  return layers;
}

/** A rectangle, with y upward. */
interface Rectangle {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

function frameOf(outlines: readonly Outline[]): Rectangle {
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
  readonly #frame: Rectangle;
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
    throw new OoglError(
      `SVG holds flat lines, not ${what}; for a picture, use "oogl render" or renderFigure`,
    );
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
