/** The Point Cloud Library's PCD files: text, binary and compressed. */

import { counted, quoted } from "../../core/error.ts";
import { limitError, limitOf } from "../../core/limits.ts";
import { allFinite, bytesOf, List, type NumberArray } from "../../core/lists.ts";
import { warn } from "../../core/warnings.ts";
import type { Field, Floats, Mesh } from "../../geometry/model/geom.ts";
import { filterVertices } from "../../geometry/model/select.ts";
import { emit, type Parsing } from "../stream/parsing.ts";
import type { Scanner } from "../stream/scanner.ts";
import { latin1 } from "../stream/text.ts";
import { isEmptyRow, separatorOf } from "./cells.ts";
import { columnsOf, fieldsNamed, interleaved, pointCloud } from "./columns.ts";
import { LZF_MOST_GROWTH, unpackLzf } from "./lzf.ts";
import {
  copyItems,
  PCD_ARRAYS,
  type PcdField,
  type PcdHeader,
  readPcdHeader,
} from "./pcd_header.ts";
import { cellsOf, isComment, peekRow, readRows } from "./rows.ts";

const PADDING = "_";

function total(fields: readonly PcdField[], key: "bytes" | "components"): number {
  return fields.reduce((sum, field) => sum + field[key], 0);
}

function isPackedColor({ name, components, bytes }: PcdField): boolean {
  return /^rgba?$/i.test(name) && components === 1 && bytes === 4;
}

/** A packed colour is written as the float that has its bits, or as a whole number. */
function colorBits(values: Float64Array, { type }: PcdField): NumberArray {
  // Under TYPE F, no float with an alpha of 0 or 255 is a whole number in this range.
  const whole = type !== "F4" || values.every((v) => v % 1 === 0 && v >= 0xff000000 && v < 2 ** 32);
  return whole ? new Uint32Array(values) : new Float32Array(values);
}

function* readText(scan: Scanner, { fields, count }: PcdHeader): Parsing<Field[]> {
  const columns = total(fields, "components");
  let row = yield* peekRow(scan, columns);
  for (
    ;
    row && (isEmptyRow(row.text) || isComment(row.text));
    row = yield* peekRow(scan, columns)
  ) {
    scan.pos += row.length;
  }
  const first = row?.text ?? "", separator = separatorOf(first);
  // PCL leaves padding out of text; other writers keep it.
  const padded = cellsOf(first, separator).length === columns;
  const present = fields.filter(({ name }) => padded || name !== PADDING);
  const stride = total(present, "components"), list = new List(Float64Array);
  const slots = Int32Array.from({ length: stride }, (_, column) => column);
  yield* readRows(scan, { separator, slots, stride, strict: true }, list);
  const records = list.toArray(), rows = records.length / stride;
  if (rows < count) throw scan.error(`the file ends after ${rows} of ${counted(count, "point")}`);
  if (rows > count) scan.warn("extra-points", `read all ${rows} points, though POINTS is ${count}`);
  let slot = 0;
  return present.map((field) => {
    const { name, components } = field, values = columnsOf(records, stride, slot, components);
    slot += components;
    const typed = isPackedColor(field) ? colorBits(values, field) : values;
    return { name, on: "points", components, values: typed };
  });
}

/** Turns the 64-bit integers whose bits `values` holds into doubles. */
function widen(scan: Scanner, values: NumberArray, { name, type }: PcdField): void {
  const integers = new (type === "I8" ? BigInt64Array : BigUint64Array)(
    values.buffer as ArrayBuffer,
  );
  let exact = true;
  for (let i = 0; i < values.length; i++) {
    const integer = integers[i];
    values[i] = Number(integer);
    exact &&= BigInt(values[i]) === integer;
  }
  if (!exact) scan.warn("lost-precision", `rounded the integers of ${quoted(name)} to doubles`);
}

/** The fields in `data`, which holds one point after another, or else one field after another. */
function decode(scan: Scanner, data: Uint8Array, header: PcdHeader, byPoint: boolean): Field[] {
  const { fields, count } = header, recordBytes = total(fields, "bytes");
  let start = 0;
  return fields.map((field) => {
    const { name, components, bytes, type } = field;
    const values = new (PCD_ARRAYS[type] ?? Float64Array)(count * components);
    const step = byPoint ? recordBytes : bytes;
    copyItems(data.subarray(start), step, bytesOf(values), bytes, bytes, count);
    if (!PCD_ARRAYS[type] && name !== PADDING) widen(scan, values, field);
    start += byPoint ? bytes : bytes * count;
    return { name, on: "points", components, values };
  });
}

function* readBinary(scan: Scanner, header: PcdHeader): Parsing<Field[]> {
  const size = header.count * total(header.fields, "bytes");
  yield* scan.require(size, counted(header.count, "point"));
  return decode(scan, scan.bytes.subarray(scan.pos, scan.pos += size), header, true);
}

function* readCompressed(scan: Scanner, header: PcdHeader): Parsing<Field[]> {
  if (header.count === 0) return decode(scan, new Uint8Array(0), header, false);
  yield* scan.require(8, "the sizes of the compressed data");
  const packed = scan.view.getUint32(scan.pos, true),
    size = scan.view.getUint32(scan.pos + 4, true);
  const fields = header.fields.filter(({ name }) =>
    name !== PADDING || size === header.count * total(header.fields, "bytes")
  );
  const needed = header.count * total(fields, "bytes");
  if (size !== needed) {
    throw scan.error(`the compressed data holds ${size} bytes, but the points need ${needed}`);
  }
  if (size > limitOf(scan.options, "bytes")) {
    throw limitError(scan.options, "bytes", `${size} bytes`, scan.location());
  }
  scan.pos += 8;
  yield* scan.require(packed, "the compressed data");
  const data = size <= packed * LZF_MOST_GROWTH &&
    unpackLzf(scan.bytes.subarray(scan.pos, scan.pos + packed), size);
  if (!data) throw scan.error("the compressed data is damaged");
  return decode(scan, data, { ...header, fields }, false);
}

/** Whether lines of numbers and comments follow. */
function* textFollows(scan: Scanner): Parsing<boolean> {
  yield* scan.has(4096);
  const head = latin1(scan.bytes.subarray(scan.pos, Math.min(scan.end, scan.pos + 4096)));
  const rows = head.replace(/#[^\r\n\0]*/g, "");
  return /^[-+\d\s.,;eEnNaAiIfF]*$/.test(rows) && /\d[ \t,;]+[-+\d.]+[ \t,;]+[-+\d.]/.test(rows);
}

function* readFields(scan: Scanner, header: PcdHeader): Parsing<Field[]> {
  if (header.data === "ascii") return yield* readText(scan, header);
  if (yield* textFollows(scan)) {
    scan.warn("text-as-binary", `DATA says ${header.data}, but text follows; read it as ascii`);
    return yield* readText(scan, header);
  }
  yield* scan.skipLineEnd();
  scan.binary = true;
  return yield* (header.data === "binary" ? readBinary : readCompressed)(scan, header);
}

/** From bytes in the order blue, green, red, alpha. In `rgb` the last one means nothing. */
function unpackColors({ name, values }: Field): Floats {
  const bytes = bytesOf(values),
    colors = new Float64Array(bytes.length),
    opaque = name.length === 3;
  for (let at = 0; at < bytes.length; at += 4) {
    for (let k = 0; k < 3; k++) colors[at + k] = bytes[at + 2 - k] / 255;
    colors[at + 3] = opaque ? 1 : bytes[at + 3] / 255;
  }
  return colors;
}

/** Scanners mark a ray that met nothing with NaN. */
function measuredPoints(scan: Scanner, mesh: Mesh): Mesh {
  const { positions: p } = mesh;
  if (allFinite(p)) return mesh;
  const kept = filterVertices(
    mesh,
    (i) => 0 * p[3 * i] + 0 * p[3 * i + 1] + 0 * p[3 * i + 2] === 0,
  );
  const lost = counted((p.length - kept.positions.length) / 3, "point");
  const { source } = scan.options;
  warn(scan.options, "not-finite", `left out ${lost} with no finite position`, { source });
  return kept;
}

/** Reads a PCD file as points without faces. Numbers in text are doubles, whatever TYPE says. */
export function* readPcd(scan: Scanner): Parsing<void> {
  const header = yield* readPcdHeader(scan);
  if (header.count > limitOf(scan.options, "elements")) {
    throw limitError(scan.options, "elements", `${header.count} points`, scan.location());
  }
  const fields = yield* readFields(scan, header);
  const axes = fieldsNamed(fields, "x y z") ?? fieldsNamed(fields, "x y")!;
  if (axes.length < 3) {
    const { source } = scan.options;
    warn(scan.options, "no-z", "the points have only x and y; took z as 0", { source });
  }
  const colorName = header.fields.find(isPackedColor)?.name;
  const color = fields.find(({ name, values }) =>
    name === colorName && values.BYTES_PER_ELEMENT === 4
  );
  const rest = fields.filter((field) =>
    field.name !== PADDING && field !== color && !axes.includes(field)
  );
  yield* emit(
    measuredPoints(
      scan,
      pointCloud(interleaved(axes, 3), rest, { packed: color && unpackColors(color) }),
    ),
  );
}
