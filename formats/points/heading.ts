/** What comes before the first row of numbers in a table: titles, comments and the columns' names. */

import { OoglError, quoted, type SourceLocation } from "../../core/error.ts";
import type { Parsing } from "../stream/parsing.ts";
import type { Scanner } from "../stream/scanner.ts";
import {
  isEmptyRow,
  nameOf,
  type Separator,
  separatorOf,
  SEPARATORS,
  shapeOf,
  splitRow,
} from "./cells.ts";
import { cellsOf, isComment, isNumbered, peekRow, type RowFormat } from "./rows.ts";

/** The columns of a table. */
export interface Heading {
  readonly separator: Separator;
  /** Empty for a column without one. */
  readonly names: readonly string[];
  /** The columns of x, y and z, or of x and y for points in a plane. */
  readonly axes: readonly number[];
  /** The row that names them. */
  readonly header?: string;
}

/** `x (m)`, `X [mm]`, `x/m`, `POINT_X`, and ParaView's `Points:0`. */
function loosePattern(axis: string, index: number): RegExp {
  const prefix = "(?:(?:points?|pos|position|coord|coordinate)[ _.:-]?)?";
  const unit = "(?:\\s*[[(/].*|[ _-](?:[mckµu]?m|ft|in|coord\\w*|pos\\w*))?";
  return new RegExp(`^(?:${prefix}${axis}${unit}|points[:_]${index})$`, "i");
}

/** The columns named x, y and z; -1 for each that is not there. */
function namedAxes(names: readonly string[]): number[] {
  return ["x", "y", "z"].map((axis, index) => {
    const exact = names.findIndex((name) => name.trim().toLowerCase() === axis);
    if (exact >= 0) return exact;
    const pattern = loosePattern(axis, index);
    return names.findIndex((name) => pattern.test(name.trim()));
  });
}

function namesIn(row: string, separator: Separator): string[] {
  const bare = row.replace(/^\s*(#+(?![,;\t])|\/\/|%)/, ""), names: string[] = [];
  for (const { text, start } of splitRow(bare, separator)) {
    const isUnit = separator === " " && names.length > 0 && "([".includes(bare[start]);
    if (isUnit) names[names.length - 1] += ` ${text}`;
    else names.push(nameOf(text));
  }
  return names;
}

/** Names of a column that stands for a missing z. */
const HEIGHT = /^\s*(z|(h|el|alt|rl|up)(?![a-z])|elev|altit|height|depth|level|h(ö|oe)he)/i;

/** The heading that `row` is, if it names x and y at least. */
function namedHeading(row: string): Heading | undefined {
  if (!/x|points/i.test(row)) return undefined;
  let partial: Heading | undefined;
  for (const separator of SEPARATORS) {
    if (separator !== " " && !row.includes(separator)) continue;
    const names = namesIn(row, separator), axes = namedAxes(names);
    if (!axes.includes(-1)) return { separator, names, axes, header: row };
    if (axes[0] >= 0 && axes[1] >= 0) partial ??= { separator, names, axes, header: row };
  }
  return partial;
}

/** Whether `row` is data, perhaps with a fault or a label, and not a title with a number in it. */
function isData(row: string): boolean {
  const separator = separatorOf(row), shape = shapeOf(cellsOf(row, separator));
  return (separator === " " ? /^(t?nnn|nn$|ntn+$|t?nnt?$)/ : /nnn|^t?nn|^ntn/).test(shape) &&
    !(separator === " " && shape === "tnnt");
}

/** `heading` as it applies to the first row of data, unless the two do not belong together. */
function fitted(scan: Scanner, heading: Heading, row: string, sure: boolean): Heading | undefined {
  const { names } = heading, [x, y, z] = heading.axes;
  const own = shapeOf(cellsOf(row, heading.separator));
  const separator = own[x] === "n" && own[y] === "n" ? heading.separator : separatorOf(row);
  const shape = shapeOf(cellsOf(row, separator));
  if (!sure && shape.length !== names.length) return undefined;
  if (z >= 0) return { ...heading, separator };
  const height = [...shape].findIndex((c, k) =>
    c === "n" && k !== x && k !== y && (k >= names.length || HEIGHT.test(names[k]))
  );
  if (height < 0) return flatHeading(scan, { ...heading, separator, axes: [x, y] });
  scan.warn("no-z-column", `no column is named z: took ${quoted(names[height] ?? "")} for it`);
  return { ...heading, separator, axes: [x, y, height] };
}

function flatHeading(scan: Scanner, heading: Heading): Heading {
  scan.warn("no-z-column", "there is no column of z: the points lie at z = 0");
  return heading;
}

/** The first three columns after any labels, or the only two, with names from the row `above` if they fit. */
function unnamedHeading(scan: Scanner, row: string, above: string): Heading {
  const separator = separatorOf(row), shape = shapeOf(cellsOf(row, separator));
  const first = /^t+(?=nnn)/.exec(shape)?.[0].length ?? 0, given = namesIn(above, separator);
  const fits = given.length === shape.length || separator !== " " && given.length > shape.length;
  const isFlat = shape === "nn" && !(fits && given.length > 2);
  const names = Array.from(
    { length: Math.max(isFlat ? 2 : 3, shape.length, fits ? given.length : 0) },
    (_, column) => fits && given[column] || "",
  );
  if (isFlat) return flatHeading(scan, { separator, names, axes: [0, 1] });
  return { separator, names, axes: [first, first + 1, first + 2] };
}

/** Reads up to the first row of data. Gives nothing for a table that has no rows. */
export function* readHeading(scan: Scanner): Parsing<Heading | undefined> {
  let named: Heading | undefined, sure = false, above = "", skipped = 0;
  let title: { text: string; location: SourceLocation } | undefined;
  for (let row; (row = yield* peekRow(scan)); scan.pos += row.length) {
    const { text } = row;
    if (isEmptyRow(text)) continue;
    const comment = isComment(text) && !(named && isNumbered(text, named.separator, named.axes));
    const heading = namedHeading(text);
    const under = named && shapeOf(cellsOf(text, named.separator));
    const started = sure && !heading && named!.axes.some((column) => under![column] === "n");
    if (!comment && (started || isData(text) && !(heading && !heading.axes.includes(-1)))) {
      if (skipped > 0) scan.warn("skipped-row", "skipped text between the header and this row");
      return named && fitted(scan, named, text, sure) || unnamedHeading(scan, text, above);
    }
    if (heading && !(comment && sure)) {
      // Names that only spaces part may be the words of a title.
      sure = !comment && (heading.separator !== " " || heading.axes.includes(0));
      named = heading, skipped = 0, title = undefined;
    } else if (!comment) {
      title ??= { text, location: scan.location() };
      if (sure) skipped++;
    }
    if (!comment || !above || isComment(above)) above = text;
  }
  if (!title) return undefined;
  throw new OoglError(`expected rows of x, y and z, found ${quoted(title.text)}`, title.location);
}

/**
 * Records that begin with x, y and z; the other columns follow if they are to be kept. A missing z
 * is never written, so it keeps the 0 of a new list.
 */
export function rowFormatOf(heading: Heading, keepOthers: boolean): RowFormat {
  const { separator, names, axes, header } = heading;
  const slots = new Int32Array(Math.max(names.length, ...axes.map((column) => column + 1)));
  let stride = 3;
  for (let column = 0; column < slots.length; column++) {
    slots[column] = axes.includes(column) ? axes.indexOf(column) : keepOthers ? stride++ : 3;
  }
  return { separator, slots, stride, header };
}
