/** The faces of an OFF and the polylines of a SKEL: a count, indices, and perhaps a colour. */

import { List } from "../../../core/lists.ts";
import type { Cells, Floats } from "../../../geometry/model/geom.ts";
import { copyNumbers, kernels } from "../../stream/kernels.ts";
import type { Parsing } from "../../stream/parsing.ts";
import type { Scanner } from "../../stream/scanner.ts";
import { PALETTE_SIZE, readColormap } from "../palette.ts";
import { floatList, readCount } from "./numbers.ts";

/** What the header says of a list of cells. */
export interface CellHeader {
  readonly count: number;
  /** Every index is below this. */
  readonly vertices: number;
  /** What a cell and the things that it lists are called in messages. */
  readonly noun: string;
  readonly members?: string;
}

/** The cells so far. */
interface Progress extends CellHeader {
  readonly offsets: List<Uint32Array>;
  readonly indices: List<Uint32Array>;
  /** Cells whose red is still an index into the colormap. */
  readonly indexed: List<Uint32Array>;
  colors: List<Floats> | undefined;
}

/** The colour of the cell being read. */
const COLOR = new Float64Array(4);

/** Gives `cell` the colour of `given` numbers from `values[from]` on. */
function setColor(
  scan: Scanner,
  cells: Progress,
  cell: number,
  given: number,
  values: Float64Array = COLOR,
  from: number = 0,
): void {
  const colors = cells.colors ??= floatList(scan, 4 * cells.count);
  colors.padTo(4 * cell, NaN);
  const out = colors.reserve(4), at = colors.length, red = values[from];
  colors.length += 4;
  if (given === 1) {
    out[at] = red;
    return cells.indexed.push(cell);
  }
  const green = values[from + 1], blue = given > 2 ? values[from + 2] : green;
  const full = red > 1 || green > 1 || blue > 1 || given > 3 && values[from + 3] > 1 ? 255 : 1;
  out[at] = red / full;
  out[at + 1] = green / full;
  out[at + 2] = blue / full;
  out[at + 3] = given > 3 ? values[from + 3] / full : 1;
}

function* lookUpColors(scan: Scanner, colors: Floats, indexed: Uint32Array): Parsing<void> {
  const colormap = yield* readColormap(scan);
  for (let i = 0; i < indexed.length; i++) {
    const at = 4 * indexed[i], index = colors[at];
    const from = index >= 0 && index < PALETTE_SIZE ? 4 * Math.floor(index) : 0;
    for (let k = 0; k < 4; k++) colors[at + k] = colormap[from + k];
  }
}

/** Takes the ordinary cells that come next in the window, and stops before any other. */
function takePlainCells(scan: Scanner, cells: Progress): void {
  const { call, counts, offsets, indices, marks, colors } = kernels();
  while (true) {
    const first = cells.offsets.length - 1, base = cells.indices.length;
    const shift = scan.binary ? scan.shareBytes() : scan.share();
    const pos = scan.pos + shift, most = cells.count - first;
    scan.pos = (scan.binary
      ? call.takeBinaryCells(pos, scan.sharedEnd + shift, most, cells.vertices, base)
      : call.takeCells(pos, most, cells.vertices, base)) - shift;
    const taken = counts[0], corners = counts[1], colored = counts[2] !== 0;
    if (taken === 0) {
      return;
    }
    copyNumbers(offsets, 0, taken, cells.offsets.reserve(taken), first + 1);
    copyNumbers(indices, 0, corners, cells.indices.reserve(corners), base);
    cells.offsets.length += taken;
    cells.indices.length += corners;
    for (let i = 0; colored && i < taken; i++) {
      if (marks[i] > 0) {
        setColor(scan, cells, first + i, marks[i], colors, 4 * i);
      }
    }
  }
}

function* readIndex(scan: Scanner, cells: Progress, name: string): Parsing<number> {
  const { vertices, members = "vertices" } = cells;
  const plain = scan.binary ? -1 : scan.takePlainInteger(0, vertices - 1);
  if (plain >= 0) return plain;
  if (!scan.binary) yield* scan.peek();
  const start = scan.offset, index = yield* readCount(scan, `an index of ${name}`, -(2 ** 31));
  if (index >= 0 && index < vertices) return index;
  const range = `there are ${vertices} ${members}, counted from 0`;
  throw scan.error(`the index ${index} in ${name} is out of range: ${range}`, start);
}

function* readColor(scan: Scanner, name: string): Parsing<number[]> {
  const color: number[] = [];
  if (scan.binary) {
    const given = yield* readCount(scan, `the count of colour numbers of ${name}`, 0, 4);
    yield* scan.require(4 * given, `the colour of ${name}`);
    for (; color.length < given; scan.pos += 4) color.push(scan.view.getFloat32(scan.pos));
    return color;
  }
  while (color.length < 4) {
    const value = yield* scan.numberInLine();
    if (value === undefined) break;
    color.push(value);
  }
  return color;
}

/** Takes one cell in any spelling, or says what is wrong with it. */
function* readCell(scan: Scanner, cells: Progress): Parsing<void> {
  const cell = cells.offsets.length - 1, name = `${cells.noun} ${cell + 1} of ${cells.count}`;
  const size = yield* readCount(scan, `the count of indices of ${name}`, 1);
  if (cell === 0) {
    // Most meshes are all triangles or all quads, which then fit exactly.
    cells.indices.reserve(scan.plausible(cells.count * Math.min(size, 4), 2));
  }
  for (let i = 0; i < size; i++) cells.indices.push(yield* readIndex(scan, cells, name));
  cells.offsets.push(cells.indices.length);
  const color = yield* readColor(scan, name);
  if (color.length === 0) return;
  COLOR.set(color);
  setColor(scan, cells, cell, color.length);
}

/** Takes cells and, if any has one, their colours. Reads no further than the last one's line. */
export function* readCells(
  scan: Scanner,
  { count, vertices, noun, members }: CellHeader,
): Parsing<{ cells: Cells; colors?: Floats }> {
  const offsets = new List(Uint32Array, scan.plausible(count, 4) + 1);
  const indices = new List(Uint32Array, 0), indexed = new List(Uint32Array, 0);
  const progress: Progress = {
    count,
    vertices,
    noun,
    members,
    offsets,
    indices,
    indexed,
    colors: undefined,
  };
  offsets.push(0);
  while (offsets.length <= count) {
    yield* readCell(scan, progress);
    takePlainCells(scan, progress);
  }
  progress.colors?.padTo(4 * count, NaN);
  const colors = progress.colors?.toArray();
  if (colors && indexed.length > 0) yield* lookUpColors(scan, colors, indexed.toArray());
  return { cells: { offsets: offsets.toArray(), indices: indices.toArray() }, colors };
}
