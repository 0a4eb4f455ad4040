/** Leica's PTS: for each scan, a count on a line of its own and then a row for each point. */

import { counted } from "../../core/error.ts";
import { warn } from "../../core/warnings.ts";
import { emit, type Parsing } from "../stream/parsing.ts";
import type { Scanner } from "../stream/scanner.ts";
import { isEmptyRow } from "./cells.ts";
import { pointCloud } from "./columns.ts";
import { readCsv, readTable } from "./csv_reader.ts";
import { readHeading } from "./heading.ts";
import { isComment, peekRow } from "./rows.ts";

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
