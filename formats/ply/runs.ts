/** Reads a run of binary PLY records of one length a property at a time, which is most of a file. */

import type { NumberArray } from "../../core/lists.ts";
import type { Scanner } from "../stream/scanner.ts";
import type { Route, Table } from "./table.ts";
import { FLOAT, getNumber, INT, UCHAR, UINT } from "./types.ts";

/** A property's numbers in the window: `count` of them from `at` on, in the first record. */
interface Span {
  readonly route: Route;
  readonly at: number;
  readonly count: number;
}

/** `rows` records of `stride` bytes each. */
interface Run {
  readonly view: DataView;
  readonly little: boolean;
  readonly stride: number;
  rows: number;
}

/** Shorter runs are not worth the preparation. */
const LEAST_ROWS = 16;

/** The spans of the next record and its length, if the window holds it. */
function nextRecord(scan: Scanner, table: Table, little: boolean): [Span[], number] | undefined {
  const spans: Span[] = [];
  let at = scan.pos;
  for (const route of table.routes) {
    const { type, countType } = route.property;
    if (route.leastIndex < 0 || route.leastIndex === 0 && type.code > UINT) return undefined;
    if (at + (countType?.bytes ?? 0) > scan.end) return undefined;
    const count = countType ? getNumber(scan.view, at, countType.code, little) : 1;
    if (count >>> 0 !== count) return undefined;
    at += countType?.bytes ?? 0;
    spans.push({ route, at, count });
    at += count * type.bytes;
  }
  return [spans, at - scan.pos];
}

/** How many records in a row have the byte at `at` that the first has. */
function rowsAlike({ view, stride, rows }: Run, at: number): number {
  const first = view.getUint8(at);
  let row = 1;
  while (row < rows && view.getUint8(at + row * stride) === first) row++;
  return row;
}

/** Copies one number of each record, from `at` on, to every `step`th index from `to` on. */
type Copy = (
  run: Run,
  at: number,
  out: NumberArray,
  to: number,
  step: number,
  code: number,
) => void;

// The common types have loops of their own, which then see few kinds of array.
const copyFloats: Copy = ({ view, little, stride, rows }, at, out, to, step) => {
  for (; rows > 0; rows--, at += stride, to += step) out[to] = view.getFloat32(at, little);
};
const copyInts: Copy = ({ view, little, stride, rows }, at, out, to, step) => {
  for (; rows > 0; rows--, at += stride, to += step) out[to] = view.getInt32(at, little);
};
const copyBytes: Copy = ({ view, stride, rows }, at, out, to, step) => {
  for (; rows > 0; rows--, at += stride, to += step) out[to] = view.getUint8(at);
};
const copyAny: Copy = ({ view, little, stride, rows }, at, out, to, step, code) => {
  for (; rows > 0; rows--, at += stride, to += step) out[to] = getNumber(view, at, code, little);
};
const COPIES = new Map([[FLOAT, copyFloats], [INT, copyInts], [UCHAR, copyBytes]]);

function allBelow(indices: NumberArray, from: number, to: number, step: number, limit: number) {
  while (from < to && indices[from] < limit) from += step;
  return from >= to;
}

/** Copies a span's numbers to beyond the end of its column. Gives whether they are sound. */
function copySpan(run: Run, { route, at, count }: Span, vertexCount: number): boolean {
  const { column: { values, width }, slot, property: { type: { code, bytes } } } = route;
  const step = slot < 0 ? count : width, out = values.reserve(run.rows * step);
  const start = values.length + Math.max(slot, 0), copy = COPIES.get(code) ?? copyAny;
  for (let k = 0; k < count; k++) copy(run, at + k * bytes, out, start + k, step, code);
  if (route.leastIndex !== 0) return true;
  // A negative index has wrapped round to a huge one.
  const limit = Math.min(vertexCount, 2 ** 31);
  return allBelow(out, start, values.length + run.rows * step, slot < 0 ? 1 : step, limit);
}

function fillOffsets(out: Uint32Array, at: number, rows: number, step: number): void {
  for (let end = out[at - 1]; rows > 0; rows--) out[at++] = end += step;
}

function keepSpan(rows: number, { route: { column, slot }, count }: Span): void {
  const { values, offsets, width } = column;
  if (slot <= 0) values.length += rows * (slot < 0 ? count : width);
  if (slot >= 0) return;
  column.hasEmptyList ||= count === 0;
  fillOffsets(offsets.reserve(rows), offsets.length, rows, count);
  offsets.length += rows;
}

/** Takes the next records if they are many, sound and of one length. Gives whether it did. */
export function takeRun(scan: Scanner, table: Table, little: boolean): boolean {
  const record = nextRecord(scan, table, little);
  if (!record) return false;
  const [spans, stride] = record, left = table.element.count - table.rows;
  const rows = Math.min(left, Math.floor((scan.end - scan.pos) / stride));
  const run: Run = { view: scan.view, little, stride, rows };
  for (const { route: { property: { countType } }, at } of spans) {
    for (let k = countType?.bytes ?? 0; k > 0 && run.rows > 0; k--) {
      run.rows = rowsAlike(run, at - k);
    }
  }
  if (run.rows < LEAST_ROWS) return false;
  table.flush();
  if (!spans.every((span) => copySpan(run, span, table.vertexCount))) return false;
  for (const span of spans) keepSpan(run.rows, span);
  table.rows += run.rows;
  scan.pos += run.rows * stride;
  return true;
}
