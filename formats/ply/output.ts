/** Turns columns of numbers into the bytes of a PLY file. */

import { HOST_IS_LITTLE, type NumberArray } from "../../core/lists.ts";
import { isUniform } from "../../geometry/model/cells.ts";
import { CHUNK_SIZE } from "../stream/input.ts";
import { Printer } from "../stream/printer.ts";
import { DOUBLE, FLOAT, INT, type PlyType } from "./types.ts";

/** Scalar properties that lie side by side in `values`, or one list. */
export interface OutputColumn {
  readonly names: readonly string[];
  readonly type: PlyType;
  readonly values: NumberArray;
  readonly list?: { readonly countType: PlyType; readonly offsets: Uint32Array };
}

export interface OutputElement {
  readonly name: string;
  readonly count: number;
  readonly columns: readonly OutputColumn[];
}

const BLOCK_ROWS = 4096, TRIANGLE_BYTES = 13;

/** Signed and unsigned integers of one size have the same bits. */
function putValue(view: DataView, at: number, code: number, bytes: number, value: number): void {
  if (code === FLOAT) view.setFloat32(at, value, true);
  else if (code === DOUBLE) view.setFloat64(at, value, true);
  else if (bytes === 4) view.setInt32(at, value, true);
  else if (bytes === 1) view.setInt8(at, value);
  else view.setInt16(at, value, true);
}

/** Writes a column's part of each record from row `first` on, and moves the records' `cursors`. */
function putScalars(view: DataView, cursors: Uint32Array, first: number, column: OutputColumn) {
  const { values, type: { code, bytes }, names: { length: width } } = column;
  for (let row = 0, from = first * width; row < cursors.length; row++) {
    let at = cursors[row];
    for (let k = 0; k < width; k++, at += bytes) putValue(view, at, code, bytes, values[from++]);
    cursors[row] = at;
  }
}

function putLists(view: DataView, cursors: Uint32Array, first: number, column: OutputColumn) {
  const { values, type: { code, bytes } } = column, { offsets, countType } = column.list!;
  const { code: countCode, bytes: countBytes } = countType;
  for (let row = 0, from = offsets[first]; row < cursors.length; row++) {
    const stop = offsets[first + row + 1];
    let at = cursors[row];
    putValue(view, at, countCode, countBytes, stop - from);
    for (at += countBytes; from < stop; at += bytes) {
      putValue(view, at, code, bytes, values[from++]);
    }
    cursors[row] = at;
  }
}

/** Sets where each record from row `first` on begins, and where the last one ends. */
function layOut(starts: Uint32Array, first: number, columns: readonly OutputColumn[]): void {
  let fixed = 0;
  for (const { list, names, type } of columns) {
    fixed += list ? list.countType.bytes : names.length * type.bytes;
  }
  for (let row = 0; row < starts.length; row++) starts[row] = row * fixed;
  for (const { list, type } of columns) if (list) addLists(starts, first, list.offsets, type.bytes);
}

function addLists(starts: Uint32Array, first: number, offsets: Uint32Array, bytes: number): void {
  const base = offsets[first];
  for (let row = 1; row < starts.length; row++) {
    starts[row] += (offsets[first + row] - base) * bytes;
  }
}

/** The usual face record, a uchar 3 and three ints, for the corners `from` up to before `to`. */
function putTriangles(view: DataView, indices: NumberArray, from: number, to: number): void {
  for (let at = 0; from < to; from += 3, at += TRIANGLE_BYTES) {
    view.setUint8(at, 3);
    view.setInt32(at + 1, indices[from], true);
    view.setInt32(at + 5, indices[from + 1], true);
    view.setInt32(at + 9, indices[from + 2], true);
  }
}

function* triangleRecords(out: Printer, indices: NumberArray): Generator<Uint8Array> {
  for (let from = 0; from < indices.length; from += 3 * BLOCK_ROWS) {
    const to = Math.min(from + 3 * BLOCK_ROWS, indices.length);
    const length = (to - from) / 3 * TRIANGLE_BYTES;
    putTriangles(out.reserve(length), indices, from, to);
    out.length = length;
    yield out.flush();
  }
}

/** Puts rows of `width` values into `block`, at `start` and then every `stride`. */
function interleave(
  block: NumberArray,
  start: number,
  stride: number,
  values: NumberArray,
  width: number,
): void {
  for (let k = 0; k < width; k++) {
    for (let from = k, at = start + k; from < values.length; from += width, at += stride) {
      block[at] = values[from];
    }
  }
}

/** Records of one type of number are an array of it. The engine converts a lone column faster than a loop. */
function* plainRecords({ count, columns }: OutputElement): Generator<Uint8Array> {
  const { type } = columns[0], stride = columns.reduce((sum, { names }) => sum + names.length, 0);
  const most = Math.ceil(CHUNK_SIZE / type.bytes / stride),
    block = new type.array(Math.min(count, most) * stride);
  for (let first = 0; first < count; first += most) {
    const rows = Math.min(most, count - first);
    let start = 0;
    for (const { values, names: { length: width } } of columns) {
      const part = values.subarray(first * width, (first + rows) * width);
      if (width === stride) block.set(part);
      else interleave(block, start, stride, part, width);
      start += width;
    }
    yield new Uint8Array(block.buffer, 0, rows * stride * type.bytes);
  }
}

function binaryRecords(out: Printer, element: OutputElement): Iterable<Uint8Array> {
  const [{ list, type, values }, second] = element.columns;
  const isPlain = element.columns.every((column) => !column.list && column.type === type);
  if (isPlain && HOST_IS_LITTLE) return plainRecords(element);
  if (second || !list) return mixedRecords(out, element);
  const triangles = type.code === INT && list.countType.bytes === 1 &&
    isUniform({ offsets: list.offsets, indices: values as Uint32Array }, 3);
  return triangles ? triangleRecords(out, values) : mixedRecords(out, element);
}

function* mixedRecords(out: Printer, { count, columns }: OutputElement): Generator<Uint8Array> {
  const starts = new Uint32Array(BLOCK_ROWS + 1);
  for (let first = 0; first < count; first += BLOCK_ROWS) {
    const rows = Math.min(BLOCK_ROWS, count - first), cursors = starts.subarray(0, rows);
    layOut(starts.subarray(0, rows + 1), first, columns);
    const view = out.reserve(starts[rows]);
    for (const column of columns) {
      (column.list ? putLists : putScalars)(view, cursors, first, column);
    }
    out.length = starts[rows];
    yield out.flush();
  }
}

function textLines(out: Printer, { count, columns }: OutputElement): Generator<Uint8Array> {
  if (columns.every(({ list }) => !list)) {
    return out.rows(
      columns.map(({ values, names }) => ({ values, components: names.length })),
      count,
    );
  }
  const [{ list, values }] = columns;
  if (list && columns.length === 1 && values instanceof Uint32Array) {
    return out.cells({ offsets: list.offsets, indices: values });
  }
  return out.lines(count, (row) => {
    for (const { list, names, values } of columns) {
      const start = list ? list.offsets[row] : row * names.length;
      const length = list ? list.offsets[row + 1] - start : names.length;
      if (list) out.number(length);
      out.numbers(values, start, length);
    }
  });
}

function* textRecords(out: Printer, element: OutputElement): Generator<Uint8Array> {
  yield* textLines(out, element);
  if (out.length > 0) yield out.flush();
}

export function* plyChunks(
  elements: readonly OutputElement[],
  comments: readonly string[],
  binary: boolean,
): Generator<Uint8Array> {
  const out = new Printer();
  out.text(`ply\nformat ${binary ? "binary_little_endian" : "ascii"} 1.0\n`);
  for (const comment of comments) out.text(`comment ${comment}\n`);
  for (const { name, count, columns } of elements) {
    out.text(`element ${name} ${count}\n`);
    for (const { list, names, type } of columns) {
      const declaration = list ? `list ${list.countType.name} ${type.name}` : type.name;
      for (const name of names) out.text(`property ${declaration} ${name}\n`);
    }
  }
  out.text("end_header\n");
  yield out.flush();
  for (const element of elements) yield* (binary ? binaryRecords : textRecords)(out, element);
}
