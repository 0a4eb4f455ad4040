/** Reads Mathematica's graphics, also as the bare words and numbers that Geomview's OOGL.m writes. */

import type { Geom, Grid, Patches } from "../../geometry/model/geom.ts";
import { emit, type Parsing } from "../stream/parsing.ts";
import type { Scanner } from "../stream/scanner.ts";
import { parseExpressions } from "./expressions.ts";
import { drawGraphics } from "./graphics.ts";
import { Shapes, type Vertex, WHITE } from "./shapes.ts";
import { readSource, type Source } from "./source.ts";
import { type Color, colorFrom, rgbaOf } from "./style.ts";

const OBJECT_WORD = /^(Graphics3D|SurfaceGraphics|MeshGraphics|BezierPatch)$/;
const COLOR_WORD = /^(RGBColor|GrayLevel|Hue|CMYKColor)$/;
const LIST_WORD = /List\b/y;
const MOST_DEGREE = 12;

/** Skips separators, and gives the next character. */
function skipSeparators(source: Source): string {
  while (true) {
    const next = source.peek();
    if (next && "(){},".includes(next)) source.at++;
    else if (next !== "L" || !source.match(LIST_WORD)) return next;
  }
}

/** The next word, without taking it. */
function peekWord(source: Source): string {
  skipSeparators(source);
  const { at } = source, word = source.name();
  source.at = at;
  return word ?? "";
}

/** Takes numbers until there are `most`, or a word comes. */
function readNumbers(source: Source, most: number = Infinity): number[] {
  const numbers: number[] = [];
  while (numbers.length < most && /[-+.\d]/.test(skipSeparators(source))) {
    const { at } = source, negative = source.accept("-");
    if (!negative) source.accept("+");
    const value = source.number();
    if (value === undefined || /[^\s(){},\xc2]/.test(source.text.charAt(source.at))) {
      source.at = at;
      throw source.expected("a number");
    }
    numbers.push(negative ? -value : value);
  }
  return numbers;
}

function readExactly(source: Source, count: number, what: string): number[] {
  const numbers = readNumbers(source, count);
  if (numbers.length < count) throw source.expected(`${count} numbers for ${what}`);
  return numbers;
}

function readAfter(source: Source, word: string, count: number): number[] {
  if (peekWord(source) !== word) throw source.expected(word);
  source.name();
  return readExactly(source, count, word);
}

/** Just after `word(`, skips to the matching parenthesis; false if none opens here. */
function skipArguments(source: Source): boolean {
  if (source.text[source.at] !== "(") return false;
  let depth = 0;
  do {
    const mark = source.match(/[^()]*([()])/y)?.[1];
    if (!mark) throw source.error("this parenthesis is never closed");
    depth += mark === "(" ? 1 : -1;
  } while (depth > 0);
  return true;
}

/** Without parentheses, only the usual count tells a colour from the numbers that follow it. */
function readColor(source: Source): Color {
  const { at } = source, word = source.name()!;
  const count = /^\([^()]*\)/.exec(source.text.slice(source.at, source.at + 200))?.[0]
    .split(/[\s,()]+/).filter(Boolean).length ?? { RGBColor: 3, CMYKColor: 4 }[word] ?? 1;
  const color = colorFrom(word, readExactly(source, count, word));
  if (!color) throw source.error(`${word} cannot have ${count} numbers`, at);
  return rgbaOf({ color }, WHITE)!;
}

function readVertices(source: Source, word: string, at: number): Vertex[] {
  const xyz = readNumbers(source);
  if (xyz.length % 3 !== 0 || xyz.length === 0) {
    throw source.error(`${word} needs 3 numbers for each point, but has ${xyz.length}`, at);
  }
  return Array.from({ length: xyz.length / 3 }, (_, i) => ({
    position: xyz.slice(3 * i, 3 * i + 3),
  }));
}

/** A colour holds until the next, whatever the brackets. */
function readGraphics(source: Source): Geom[] {
  const shapes = new Shapes();
  let color: Color | undefined;
  while (skipSeparators(source)) {
    const word = peekWord(source), { at } = source;
    if (OBJECT_WORD.test(word)) break;
    if (!word) throw source.expected("Polygon, Line, Point or a colour");
    if (COLOR_WORD.test(word)) {
      color = readColor(source);
      continue;
    }
    source.name();
    if (word === "Polygon") shapes.polygon(readVertices(source, word, at), color);
    else if (word === "Line") shapes.line(readVertices(source, word, at), color);
    else if (word === "Point") {
      for (const vertex of readVertices(source, word, at)) shapes.line([vertex], color);
    } else if (word !== "SurfaceColor") {
      source.unknown(word, at);
      if (!skipArguments(source)) readNumbers(source);
    }
  }
  return shapes.toGeoms();
}

/** Mathematica counts the rows first, and u runs along a row. */
function readSizes(source: Source, least: number, most: number): { nu: number; nv: number } {
  const { at } = source, [nv, nu] = readAfter(source, "Dimensions", 2);
  if (![nu, nv].every((n) => Number.isInteger(n) && n >= least && n <= most)) {
    const rule = `whole numbers from ${least} to ${most}`;
    throw source.error(`Dimensions must be ${rule}, but are ${nv} and ${nu}`, at);
  }
  return { nu, nv };
}

/** Colours for each vertex, or for each cell: that then goes to the cell's first corner. */
function readGridColors(source: Source, nu: number, nv: number): Color[] {
  const colors: Color[] = [];
  while (COLOR_WORD.test(peekWord(source))) colors.push(readColor(source));
  if (colors.length === 0 || colors.length === nu * nv) return colors;
  if (colors.length !== (nu - 1) * (nv - 1)) {
    throw source.error(`${colors.length} colours fit neither the points nor the cells of the grid`);
  }
  return Array.from({ length: nu * nv }, (_, i) => {
    const u = Math.min(i % nu, nu - 2), v = Math.min(Math.floor(i / nu), nv - 2);
    return colors[u + (nu - 1) * v];
  });
}

function heightPoints(heights: number[], nu: number, [x0, x1, y0, y1]: number[]): Float64Array {
  const xyz = new Float64Array(3 * heights.length), nv = heights.length / nu;
  heights.forEach((z, i) => {
    xyz[3 * i] = x0 + (x1 - x0) * (i % nu) / (nu - 1 || 1);
    xyz[3 * i + 1] = y0 + (y1 - y0) * Math.floor(i / nu) / (nv - 1 || 1);
    xyz[3 * i + 2] = z;
  });
  return xyz;
}

function readGrid(source: Source, ofHeights: boolean): Grid {
  const { nu, nv } = readSizes(source, 1, 2 ** 31 - 1);
  const range = ofHeights && readAfter(source, "MeshRange", 4);
  const colors = readGridColors(source, nu, nv);
  const positions = range
    ? heightPoints(readExactly(source, nu * nv, "the heights"), nu, range)
    : Float64Array.from(readExactly(source, 3 * nu * nv, "the points"));
  const painted = colors.length > 0 && { colors: Float64Array.from(colors.flat()) };
  return { kind: "grid", nu, nv, positions, ...painted };
}

function readPatch(source: Source): Patches {
  const { nu, nv } = readSizes(source, 2, MOST_DEGREE + 1), { at } = source;
  const points = Float64Array.from(readNumbers(source)), rational = points.length === 4 * nu * nv;
  if (!rational && points.length !== 3 * nu * nv) {
    throw source.error(`the patch needs ${3 * nu * nv} numbers, but has ${points.length}`, at);
  }
  return { kind: "patches", patches: [{ degreeU: nu - 1, degreeV: nv - 1, rational, points }] };
}

/** The shapes of all the objects. */
function readWords(source: Source): Geom[] {
  const objects: Geom[][] = [];
  while (skipSeparators(source)) {
    const word = peekWord(source);
    if (!OBJECT_WORD.test(word)) {
      throw source.expected("Graphics3D, SurfaceGraphics, MeshGraphics or BezierPatch");
    }
    source.name();
    skipSeparators(source);
    if (word === "Graphics3D") objects.push(readGraphics(source));
    else if (word === "BezierPatch") objects.push([readPatch(source)]);
    else objects.push([readGrid(source, word === "SurfaceGraphics")]);
  }
  return objects.flat();
}

/** Reads Mathematica's graphics as one list: InputForm, or the words that `math2oogl` takes. */
export function* readMathematica(scan: Scanner): Parsing<void> {
  const source = yield* readSource(scan);
  skipSeparators(source);
  const inWords = OBJECT_WORD.test(source.name() ?? "") && source.peek() !== "[";
  source.at = 0;
  const items = inWords ? readWords(source) : drawGraphics(parseExpressions(source), source);
  source.warnOfUnknown();
  yield* emit({ kind: "list", items });
}
