/** The vertex and cell records of OOGL's shapes, as text or as big-endian binary. */

import { cellCount } from "../../../geometry/model/cells.ts";
import type { Cells, Floats } from "../../../geometry/model/geom.ts";
import { NUMBER_BYTES, type Printer, putBinaryCells, putTextCells } from "../../stream/printer.ts";
import { shortestFloat32 } from "../../stream/decimal.ts";

/** An array that gives `width` numbers to each row; an absent one gives none. */
export type Column = readonly [values: Floats | undefined, width: number];

/** Puts in what follows the indices of a cell: its colour, which starts at `colors[at]`. */
export type ColorPrinter = (out: Printer, colors: Floats, at: number) => void;

/** About how many numbers are printed between two checks for a full buffer. */
const BLOCK = 4096;

/** Puts in a line of counts, or each as an integer of `size` bytes. */
export function printCounts(
  out: Printer,
  counts: ArrayLike<number>,
  binary: boolean,
  size: 2 | 4 = 4,
): void {
  if (!binary) {
    out.numbers(counts);
    return out.endLine();
  }
  const view = out.reserve(size * counts.length);
  for (let i = 0; i < counts.length; i++, out.length += size) {
    if (size === 2) view.setInt16(out.length, counts[i]);
    else view.setInt32(out.length, counts[i]);
  }
}

export function printFloats(
  out: Printer,
  values: ArrayLike<number>,
  start: number,
  count: number,
): void {
  const view = out.reserve(4 * count), at = out.length;
  for (let i = 0; i < count; i++) view.setFloat32(at + 4 * i, values[start + i]);
  out.length += 4 * count;
}

/** Prints a row for each item of the columns. */
export function* printRows(
  out: Printer,
  all: readonly Column[],
  binary: boolean,
): Generator<Uint8Array> {
  const columns = all.filter((column): column is [Floats, number] => !!column[0]);
  if (columns.length === 0) return;
  const [values, width] = columns[0];
  if (!binary) {
    const arrays = columns.map(([values, components]) => ({ values, components }));
    yield* out.rows(arrays, values.length / width);
  } else if (columns.length > 1) {
    for (let row = 0; row * width < values.length; row++) {
      printBinaryRow(out, columns, row);
      if (out.full) yield out.flush();
    }
  } else {
    for (let start = 0; start < values.length; start += BLOCK) {
      printFloats(out, values, start, Math.min(BLOCK, values.length - start));
      if (out.full) yield out.flush();
    }
  }
}

function printBinaryRow(out: Printer, columns: [Floats, number][], row: number): void {
  for (let k = 0; k < columns.length; k++) {
    printFloats(out, columns[k][0], row * columns[k][1], columns[k][1]);
  }
}

/** Prints each cell as its size, its indices and its colour, if it has one. */
export function* printCells(
  out: Printer,
  cells: Cells,
  colors: Floats | undefined,
  printColor: ColorPrinter,
  binary: boolean,
): Generator<Uint8Array> {
  const { offsets } = cells, count = cellCount(cells), step = colors ? 1 : 2048;
  const put = binary ? putBinaryCells : putTextCells;
  for (let first = 0; first < count; first += step) {
    const last = Math.min(first + step, count);
    const numbers = offsets[last] - offsets[first] + 2 * (last - first);
    const view = out.reserve(12 * numbers + NUMBER_BYTES);
    out.length = put(view, out.length, cells, first, last, 1);
    if (colors && !Number.isNaN(colors[4 * first])) {
      // Take back the ending of a cell without a colour.
      if (binary) out.length -= 4;
      else out.bytes[out.length - 1] = 32;
      printColor(out, colors, 4 * first);
    }
    if (out.full) yield out.flush();
  }
}

// The colours that follow the faces of an OFF and the polylines of a SKEL. None is written as a
// colormap index, which would stand for another colour in each program that reads it.

/** Whether the colour is exactly four bytes, one of them large enough to show that it is. */
function isBytes(colors: Floats, at: number): boolean {
  const single = colors instanceof Float32Array;
  let largest = 0;
  for (let i = at; i < at + 4; i++) {
    const byte = Math.round(255 * colors[i]), back = byte / 255;
    if ((single ? Math.fround(back) : back) !== colors[i]) return false;
    largest = Math.max(largest, byte);
  }
  return largest > 1;
}

/** A reader divides by 255 if any component exceeds 1. */
function scaleOf(colors: Floats, at: number): number {
  return Math.max(colors[at], colors[at + 1], colors[at + 2], colors[at + 3]) > 1 ? 255 : 1;
}

/** Other programs take a number without a point for a byte. */
function printWithPoint(out: Printer, value: number): void {
  out.number(value);
  if (!Number.isInteger(value) || Math.abs(value) > 1e20) return;
  out.length--;
  out.text(".0 ");
}

function printTextFaceColor(out: Printer, colors: Floats, at: number): void {
  if (isBytes(colors, at)) {
    for (let i = at; i < at + 4; i++) out.number(Math.round(255 * colors[i]));
  } else {
    const scale = scaleOf(colors, at), single = colors instanceof Float32Array;
    for (let i = at; i < at + 4; i++) {
      printWithPoint(out, scale * (single ? shortestFloat32(colors[i]) : colors[i]));
    }
  }
  out.endLine();
}

function printBinaryColor(out: Printer, colors: ArrayLike<number>, at: number): void {
  out.reserve(4).setInt32(out.length, 4);
  out.length += 4;
  printFloats(out, colors, at, 4);
}

function printBinaryFaceColor(out: Printer, colors: Floats, at: number): void {
  if (scaleOf(colors, at) === 1) printBinaryColor(out, colors, at);
  else printBinaryColor(out, colors.slice(at, at + 4).map((value) => 255 * value), 0);
}

function printTextLineColor(out: Printer, colors: Floats, at: number): void {
  out.numbers(colors, at, 4);
  out.endLine();
}

export function faceColorPrinter(binary: boolean): ColorPrinter {
  return binary ? printBinaryFaceColor : printTextFaceColor;
}

export function lineColorPrinter(binary: boolean): ColorPrinter {
  return binary ? printBinaryColor : printTextLineColor;
}
