/** The vertex and cell records of OOGL's shapes, as text or as big-endian binary. */

import { cellCount } from "../../../geometry/model/cells.ts";
import type { Cells, Floats } from "../../../geometry/model/geom.ts";
import { type Printer, putBinaryCells } from "../../stream/printer.ts";

/** An array that gives `width` numbers to each row; an absent one gives none. */
export type RowSource = readonly [values: Floats | undefined, width: number];

/** Puts in what follows the indices of a binary cell: its colour, which starts at `colors[at]`. */
type ColorPrinter = (out: Printer, colors: Floats, at: number) => void;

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

function printFloats(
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
  all: readonly RowSource[],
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

// No colour of a cell is written as a colormap index, which would stand for another colour in each
// program that reads it.

/** Prints the faces of an OFF, each as its size, its indices and its colour, if it has one. */
export function printFaces(
  out: Printer,
  faces: Cells,
  colors: Floats | undefined,
  binary: boolean,
): Generator<Uint8Array> {
  return binary
    ? printBinaryCells(out, faces, colors, printBinaryFaceColor)
    : out.cells(faces, colors);
}

/** The same for the polylines of a SKEL, whose colours are never bytes. */
export function printPolylines(
  out: Printer,
  lines: Cells,
  colors: Floats | undefined,
  binary: boolean,
): Generator<Uint8Array> {
  if (binary) return printBinaryCells(out, lines, colors, printBinaryColor);
  if (!colors) return out.cells(lines);
  const { offsets, indices } = lines;
  return out.lines(cellCount(lines), (line) => {
    const size = offsets[line + 1] - offsets[line];
    out.number(size);
    out.numbers(indices, offsets[line], size);
    if (!Number.isNaN(colors[4 * line])) out.numbers(colors, 4 * line, 4);
  });
}

function* printBinaryCells(
  out: Printer,
  cells: Cells,
  colors: Floats | undefined,
  printColor: ColorPrinter,
): Generator<Uint8Array> {
  const { offsets } = cells, count = cellCount(cells), step = colors ? 1 : 256;
  for (let first = 0; first < count; first += step) {
    const last = Math.min(first + step, count);
    const numbers = offsets[last] - offsets[first] + 2 * (last - first);
    out.length = putBinaryCells(out.reserve(4 * numbers), out.length, cells, first, last, 1);
    if (colors && !Number.isNaN(colors[4 * first])) {
      // Take back the ending of a cell without a colour.
      out.length -= 4;
      printColor(out, colors, 4 * first);
    }
    if (out.full) yield out.flush();
  }
}

function printBinaryColor(out: Printer, colors: ArrayLike<number>, at: number): void {
  out.reserve(4).setInt32(out.length, 4);
  out.length += 4;
  printFloats(out, colors, at, 4);
}

function printBinaryFaceColor(out: Printer, colors: Floats, at: number): void {
  // A reader divides by 255 if any component exceeds 1.
  if (Math.max(colors[at], colors[at + 1], colors[at + 2], colors[at + 3]) > 1) {
    printBinaryColor(out, colors.slice(at, at + 4).map((value) => 255 * value), 0);
  } else printBinaryColor(out, colors, at);
}
