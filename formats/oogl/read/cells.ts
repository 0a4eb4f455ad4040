/** The faces of an OFF and the polylines of a SKEL: a count, indices, and perhaps a colour. */

import { List } from "../../../core/lists.ts";
import type { Cells, Floats } from "../../../geometry/model/geom.ts";
import { scanIndex } from "../../stream/digits.ts";
import { endsLine } from "../../stream/input.ts";
import type { Parsing } from "../../stream/parsing.ts";
import type { Scanner } from "../../stream/scanner.ts";
import { PALETTE_SIZE, readColormap } from "../palette.ts";
import { floatList, readCount } from "./numbers.ts";

// Not imported: the compiler folds only a module's own constants into hot loops.
const TAB = 9, LF = 10, CR = 13, SPACE = 32, HASH = 35, ZERO = 48;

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

/** The colour and the count of indices of the cell being read. */
const COLOR = new Float64Array(4), SIZE = new Uint32Array(1);

/** Gives `cell` the first `given` numbers of `COLOR`. */
function setColor(scan: Scanner, cells: Progress, cell: number, given: number): void {
  const colors = cells.colors ??= floatList(scan, 4 * cells.count);
  colors.padTo(4 * cell, NaN);
  const out = colors.reserve(4), at = colors.length;
  colors.length += 4;
  if (given === 1) {
    out[at] = COLOR[0];
    return cells.indexed.push(cell);
  }
  const red = COLOR[0], green = COLOR[1], blue = given > 2 ? COLOR[2] : green;
  const full = red > 1 || green > 1 || blue > 1 || given > 3 && COLOR[3] > 1 ? 255 : 1;
  out[at] = red / full;
  out[at + 1] = green / full;
  out[at + 2] = blue / full;
  out[at + 3] = given > 3 ? COLOR[3] / full : 1;
}

function* lookUpColors(scan: Scanner, colors: Floats, indexed: Uint32Array): Parsing<void> {
  const colormap = yield* readColormap(scan);
  for (let i = 0; i < indexed.length; i++) {
    const at = 4 * indexed[i], index = colors[at];
    const from = index >= 0 && index < PALETTE_SIZE ? 4 * Math.floor(index) : 0;
    for (let k = 0; k < 4; k++) colors[at + k] = colormap[from + k];
  }
}

/** Sets any plain colour at `pos` if at most a comment follows. Gives the line's end, or -1. */
function takePlainColor(scan: Scanner, pos: number, cells: Progress, cell: number): number {
  const { bytes, pos: start } = scan;
  scan.pos = pos;
  const given = scan.takePlainNumbers(COLOR, 0, 4, false);
  for (pos = scan.pos; bytes[pos] === SPACE || bytes[pos] === TAB;) pos++;
  if (bytes[pos] === HASH) {
    while (pos < scan.end && bytes[pos] !== LF && bytes[pos] !== CR) {
      pos++;
    }
  }
  scan.pos = start;
  if (bytes[pos] !== LF && bytes[pos] !== CR) return -1;
  if (given > 0) setColor(scan, cells, cell, given);
  return pos;
}

/**
 * The hot loop for text: takes ordinary lines for which there is room, and stops before any other,
 * a wrong one included. Progress is stored inside the loop: code after it would be compiled before
 * it had ever run, and send each call back to the interpreter. Gives how many line ends it passed.
 */
function takeTextCells(scan: Scanner, cells: Progress): number {
  const { view } = scan, vertices = cells.vertices | 0;
  const offsets = cells.offsets.array, indices = cells.indices.array;
  const stop = Math.min(cells.count + 1, offsets.length) | 0, room = indices.length | 0;
  let cell = cells.offsets.length | 0, at = cells.indices.length | 0, pos = scan.pos | 0;
  let lineEnds = 0;
  lines: while (cell < stop) {
    let byte = view.getUint8(pos), ends = 0;
    for (let last = 0; byte === LF || byte === SPACE || byte === CR || byte === TAB;) {
      ends = ends + endsLine(byte, last) | 0;
      last = byte, byte = view.getUint8(pos = pos + 1 | 0);
    }
    let start = pos, size = byte ^ ZERO;
    if (size >= 10) break;
    if ((view.getUint8(pos = pos + 1 | 0) ^ ZERO) < 10) {
      if ((pos = scanIndex(view, start, SIZE, 0)) === start) break;
      size = SIZE[0] | 0;
    }
    if (size === 0 || size > (room - at | 0)) break;
    byte = view.getUint8(pos);
    for (const last = at + size | 0; at < last; at = at + 1 | 0) {
      while (byte === SPACE || byte === TAB) byte = view.getUint8(pos = pos + 1 | 0);
      pos = scanIndex(view, start = pos, indices, at);
      if (pos === start || (indices[at] | 0) >= vertices) break lines;
      byte = view.getUint8(pos);
    }
    if (byte === 0) break;
    if (byte !== LF && byte !== CR) {
      if (byte !== SPACE && byte !== TAB) break;
      if ((pos = takePlainColor(scan, pos, cells, cell - 1)) < 0) break;
    }
    offsets[cell] = cells.indices.length = at;
    cells.offsets.length = cell = cell + 1 | 0;
    scan.pos = pos;
    lineEnds = lineEnds + ends | 0;
  }
  return lineEnds;
}

/** The hot loop for binary data, with the same duty. */
function takeBinaryCells(scan: Scanner, cells: Progress): void {
  const { view, end } = scan, { vertices } = cells;
  const offsets = cells.offsets.array, indices = cells.indices.array;
  const stop = Math.min(cells.count + 1, offsets.length), room = indices.length;
  let cell = cells.offsets.length, taken = cells.indices.length, start = scan.pos;
  records: for (; cell < stop && start + 12 <= end; cell++) {
    const size = view.getInt32(start);
    if (size < 1 || size > room - taken || size > (end - start >> 2) - 2) break;
    let pos = start + 4, at = taken;
    for (const last = at + size; at < last; at++, pos += 4) {
      const index = view.getInt32(pos);
      if (index < 0 || index >= vertices) break records;
      indices[at] = index;
    }
    const given = view.getInt32(pos);
    pos += 4;
    if (given !== 0) {
      if (given < 0 || given > 4 || pos + 4 * given > end) break;
      for (let k = 0; k < given; k++, pos += 4) COLOR[k] = view.getFloat32(pos);
      setColor(scan, cells, cell - 1, given);
    }
    offsets[cell] = cells.indices.length = taken = at;
    cells.offsets.length = cell + 1;
    scan.pos = start = pos;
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
    if (scan.binary) takeBinaryCells(scan, progress);
    else scan.tookLines(scan.pos, takeTextCells(scan, progress));
  }
  progress.colors?.padTo(4 * count, NaN);
  const colors = progress.colors?.toArray();
  if (colors && indexed.length > 0) yield* lookUpColors(scan, colors, indexed.toArray());
  return { cells: { offsets: offsets.toArray(), indices: indices.toArray() }, colors };
}
