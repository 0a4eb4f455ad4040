/** Tables of samples as people save them: CSV, XYZ and Leica's PTS. */

import { counted, quoted } from "../../core/error.ts";
import { List } from "../../core/lists.ts";
import { warn } from "../../core/warnings.ts";
import type { Field } from "../../geometry/model/geom.ts";
import { emit, type Parsing } from "../stream/parsing.ts";
import type { Scanner } from "../stream/scanner.ts";
import { uniqueName } from "../stream/text.ts";
import { columnsOf, pointCloud } from "./columns.ts";
import { type Heading, readHeading, rowFormatOf } from "./heading.ts";
import { type Gaps, groupingMark, isComment, peekRow, readRows, type RowFormat } from "./rows.ts";
import { isEmptyRow } from "./cells.ts";

interface NamedSlot {
  readonly name: string;
  /** Its slot in a record. */
  readonly slot: number;
}

/** The columns besides x, y and z that hold numbers. One with no more numbers than words is text. */
function numericColumns(
  scan: Scanner,
  { names }: Heading,
  slots: Int32Array,
  gaps: readonly Gaps[],
  rows: number,
): NamedSlot[] {
  const columns: NamedSlot[] = [], texts: string[] = [];
  slots.forEach((slot, column) => {
    const name = names[column] || `column${column + 1}`, { missing, words, firstWord } = gaps[slot];
    if (slot < 3 || !names[column] && missing === rows) return;
    if (firstWord && words >= rows - missing - words) return void texts.push(quoted(name));
    columns.push({ name, slot });
    if (!firstWord) return;
    const text = `${quoted(firstWord.text)} is not a number: ` +
      `${counted(words, "value")} of ${quoted(name)} read as missing`;
    warn(scan.options, "not-a-number", text, firstWord.location);
  });
  if (texts.length > 0) {
    const { source } = scan.options;
    warn(scan.options, "text-column", `left out columns of text: ${texts.join(", ")}`, { source });
  }
  return columns;
}

/** A field for each column, or for each run `NAME_0`, `NAME_1` and so on. */
function fieldsOf(columns: readonly NamedSlot[], records: Float64Array, stride: number): Field[] {
  const fields: Field[] = [], taken = new Map<string, number>();
  for (let at = 0, components; at < columns.length; at += components) {
    const { name: first, slot } = columns[at], stem = /^(.+)_0$/s.exec(first)?.[1];
    for (components = 1; stem !== undefined; components++) {
      const next = columns[at + components];
      if (next?.name !== `${stem}_${components}` || next.slot !== slot + components) break;
    }
    const wanted = components > 1 ? stem! : first;
    const name = uniqueName(taken, wanted, (number) => `${wanted} (${number})`);
    const values = columnsOf(records, stride, slot, components);
    fields.push({ name, on: "points", components, values });
  }
  return fields;
}

/** The rows under `heading`, as positions and the other numeric columns. */
function* readTable(
  scan: Scanner,
  heading: Heading,
  intercept?: RowFormat["intercept"],
): Parsing<{ positions: Float64Array; fields: Field[] }> {
  const grouping = yield* groupingMark(scan, heading.separator);
  const format = { ...rowFormatOf(heading, true), grouping, intercept }, { slots, stride } = format;
  const list = new List(Float64Array), gaps = yield* readRows(scan, format, list);
  const records = list.toArray();
  const columns = numericColumns(scan, heading, slots, gaps, records.length / stride);
  return {
    positions: columnsOf(records, stride, 0, 3),
    fields: fieldsOf(columns, records, stride),
  };
}

/** Reads a table as points without faces. Its other numeric columns are fields. */
export function* readCsv(scan: Scanner): Parsing<void> {
  const heading = yield* readHeading(scan);
  if (!heading) {
    scan.warn("no-rows", "the table has no rows");
    return yield* emit(pointCloud(new Float64Array(0), []));
  }
  const { positions, fields } = yield* readTable(scan, heading);
  yield* emit(pointCloud(positions, fields));
}

/** What follows x, y and z, by the number of columns. */
const LAYOUTS: Readonly<Record<number, string>> = {
  4: "intensity",
  6: "red green blue",
  7: "intensity red green blue",
  9: "red green blue nx ny nz",
  10: "intensity red green blue nx ny nz",
};

function countIn(row: string): number | undefined {
  const digits = /^\s*(\d+)[\s,;]*$/.exec(row)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

/** Reads the scans as one cloud. Without a count, the file is a table like any other. */
export function* readPts(scan: Scanner): Parsing<void> {
  let declared: number | undefined, row;
  const intercept = (text: string): boolean => {
    const count = countIn(text);
    if (count !== undefined) declared = (declared ?? 0) + count;
    return count !== undefined;
  };
  while ((row = yield* peekRow(scan))) {
    if (!isEmptyRow(row.text) && !isComment(row.text) && !intercept(row.text)) break;
    scan.pos += row.length;
  }
  if (declared === undefined || declared === 0 && !row) return yield* readCsv(scan);
  const heading = yield* readHeading(scan);
  if (!heading) throw scan.error(`the file ends before its ${counted(declared, "point")}`);
  const layout = heading.names.some((name) => name) ? undefined : LAYOUTS[heading.names.length];
  const names = layout ? `x y z ${layout}`.split(" ") : heading.names;
  const { positions, fields } = yield* readTable(scan, { ...heading, names }, intercept);
  if (positions.length !== 3 * declared) {
    const text = `the file declares ${counted(declared, "point")}, but has ${positions.length / 3}`;
    warn(scan.options, "point-count", text, { source: scan.options.source });
  }
  yield* emit(pointCloud(positions, fields, { white: 255 }));
}
