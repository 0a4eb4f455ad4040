/** The rows of a table as numbers: a hot loop for clean ones, and text for all the rest. */

import { counted, OoglError, quoted, type SourceLocation } from "../../core/error.ts";
import { limitError, limitOf } from "../../core/limits.ts";
import type { List } from "../../core/lists.ts";
import { warn } from "../../core/warnings.ts";
import type { InputOptions } from "../stream/input.ts";
import { BLOCK, copyNumbers, kernels } from "../stream/kernels.ts";
import { awaited, type Parsing } from "../stream/parsing.ts";
import type { Scanner } from "../stream/scanner.ts";
import { decodeText, toBytes } from "../stream/text.ts";
import { type Cell, isEmptyRow, isMissing, numberOf, type Separator, splitRow } from "./cells.ts";

const TOTAL =
  "(grand[ _]?|sub[ -]?)?total(s|e|es| général| general)?|sum|summe|gesamt(summe|ergebnis)?|somme|suma|totaal|итого|合計|合计|Σ";
const AVERAGE = "average|avg\\.?|mean|mittelwert|moyenne";
const STATISTIC = "median|min(imum)?|max(imum)?|count|std\\.? ?(dev\\.?)?|stdev";

const whole = (words: string): RegExp => new RegExp(`^(${words})( ?\\(.*\\))? ?:?$`, "i");
const IS_TOTAL = whole(TOTAL), IS_AVERAGE = whole(AVERAGE), IS_STATISTIC = whole(STATISTIC);
const ANY = new RegExp(`${TOTAL}|${AVERAGE}|${STATISTIC}`, "i");

/** A quick test, which few other rows pass. */
function mayBeSummary(row: string): boolean {
  return ANY.test(row);
}

/**
 * The cell that marks a row as a summary. Unless the row lacks its `axes`, "average" counts only in
 * the first column, since it may be a grade; and "Max", which may be a name, only under numbers.
 */
function summaryLabel(
  cells: readonly Cell[],
  axes: readonly number[],
  isUnderNumbers: boolean,
): string | undefined {
  const isPoint = axes.every((column) => numberOf(cells[column]?.text ?? "") !== undefined);
  return cells.find(({ text }, column) =>
    IS_TOTAL.test(text) ||
    IS_AVERAGE.test(text) && (column === 0 || !isPoint) ||
    IS_STATISTIC.test(text) && (column === 0 && isUnderNumbers || !isPoint)
  )?.text;
}

const LF = 10, CR = 13, SPACE = 32, QUOTE = 34, HASH = 35;
const COMMA = 44, POINT = 46, SEMICOLON = 59;
/** In bytes. A row of very many columns may have `LONGEST_NUMBER` for each. */
const LONGEST_ROW = 1 << 20, LONGEST_NUMBER = 32;

/** To start spans anew takes long. So when they end, the reader goes on alone for ever more bytes. */
const LEAST_PAUSE = 1 << 12, PAUSE_GROWTH = 16;

/** A row that has been seen and not yet taken: the scanner stands at its start. */
export interface Row {
  readonly text: string;
  /** In bytes, without the line end. */
  readonly length: number;
}

/** How rows become records of numbers. */
export interface RowFormat {
  readonly separator: Separator;
  /** For each column, its slot in a record. Slots from `stride` on are thrown away. */
  readonly slots: Int32Array;
  /** Numbers in a record. */
  readonly stride: number;
  /** Whether every cell must be a number. If not, only the first three slots, and finite. */
  readonly strict?: boolean;
  /** The row of names, which comes again where files were joined. */
  readonly header?: string;
  /** Is shown each row that is not plainly one of numbers, and says whether it has dealt with it. */
  readonly intercept?: (row: string) => boolean;
  /** The mark that sets thousands apart, if the table has shown one. */
  readonly grouping?: string;
}

/** All that the hot loop knows of a table, as plain data. */
export interface RowLayout extends Pick<RowFormat, "slots" | "stride"> {
  /** The bytes that stand between cells, and before decimals. */
  readonly separator: number;
  readonly mark: number;
}

/** Whole lines that are all clean rows: their records, their `length` in bytes, and their line ends. */
export interface Span {
  readonly numbers: Float64Array;
  readonly length: number;
  readonly lines: number;
}

/** What the command adds to the options of a long file. */
export interface SpanningOptions {
  /** Parses spans in the reader's place, from after the line end at `offset` on, for as long as it can. */
  readonly parseSpans?: (layout: RowLayout, offset: number) => AsyncGenerator<Span>;
}

/** The cells of a column that hold no number. */
export interface Gaps {
  missing: number;
  words: number;
  firstWord?: { readonly text: string; readonly location: SourceLocation };
}

/** The decimal marks that a table has shown so far, as a sum of `BY_POINT` and `BY_COMMA`. */
interface Marks {
  seen: number;
}

const BY_POINT = 1, BY_COMMA = 2, NO_MARK = -1;

/** The next row that is not blank. A quoted cell may hold line ends. */
export function* peekRow(scan: Scanner, columns: number = 0): Parsing<Row | undefined> {
  const longest = Math.max(LONGEST_ROW, LONGEST_NUMBER * columns);
  while (scan.pos < scan.end || (yield* scan.more())) {
    if (scan.bytes[scan.pos] !== LF && scan.bytes[scan.pos] !== CR) break;
    scan.pos++;
  }
  let length = 0, lineLength = 0, open = false, mayOpen = true;
  while (scan.pos + length < scan.end || (yield* scan.more())) {
    const byte = scan.bytes[scan.pos + length];
    if (byte === LF || byte === CR) {
      if (!open || scan.bytes[scan.pos] === HASH) break;
      lineLength ||= length;
    }
    if (byte === QUOTE) open = !open && mayOpen;
    else mayOpen = open || byte === COMMA || byte === SEMICOLON || byte <= SPACE || byte === 0xbf;
    if (byte === 0) throw scan.error("expected a table of text, found binary data");
    if (++length > longest) break;
  }
  if (open && lineLength > 0) throw scan.error("a quotation mark in this row is never closed");
  if (length > longest) throw scan.error("the line is too long to be a row of a table");
  if (length === 0) return undefined;
  const bytes = scan.bytes.subarray(scan.pos, scan.pos + length);
  return { text: decodeText(bytes), length };
}

export function isComment(row: string): boolean {
  return /^\s*(#(?!N\/A|[A-Z/0]+[!?])|\/\/|```)/.test(row);
}

/** Whether a row that looks like a comment is data with a label such as `#12` before its `axes`. */
export function isNumbered(row: string, separator: Separator, axes: readonly number[]): boolean {
  if (!/^#\w/.test(row) || axes.includes(0)) return false;
  const cells = splitRow(row, separator);
  return axes.every((column) => numberOf(cells[column]?.text ?? "") !== undefined);
}

function axesOf({ slots }: RowFormat): number[] {
  return [0, 1, 2].map((slot) => slots.indexOf(slot)).filter((column) => column >= 0);
}

function holdsData(row: string, format: RowFormat): boolean {
  if (!isComment(row)) return !isEmptyRow(row) && row !== format.header && !format.intercept?.(row);
  return isNumbered(row, format.separator, axesOf(format));
}

/** Only a decimal mark that has been seen is ordinary, so that `takeRow` notes each. */
function layoutOf({ slots, stride, separator }: RowFormat, { seen }: Marks): RowLayout {
  const mark = seen & BY_POINT ? POINT : seen && separator !== "," ? COMMA : NO_MARK;
  return { slots, stride, separator: separator.charCodeAt(0), mark };
}

/**
 * The hot loop: takes rows of ordinary numbers from `address` in the kernels' text on, until `list` is
 * `stop` long. Gives the address of the last one's line end.
 */
export function takeRowsAt(
  address: number,
  { slots, stride, separator, mark }: RowLayout,
  list: List<Float64Array>,
  stop: number,
): number {
  const { call, counts, numbers, indices } = kernels(), most = (stop - list.length) / stride;
  if (slots.length > BLOCK || stride > BLOCK) return address;
  indices.set(slots);
  const end = call.takeRows(address, most, slots.length, stride, separator, mark);
  copyNumbers(numbers, 0, counts[0] * stride, list.array, list.length);
  list.length += counts[0] * stride;
  return end;
}

/** A list this long tells how long it will be, up to so many numbers. */
const FAIR_SAMPLE = 1 << 16, GREATEST_GUESS = 1 << 27;

/** Makes room for `extra` numbers, and for the rest of a long file: to grow by steps takes long. */
function makeRoom({ offset, options }: Scanner, list: List<Float64Array>, extra: number): void {
  if (list.length + extra <= list.array.length) return;
  const rest = list.length > FAIR_SAMPLE ? list.length * ((options.size ?? 0) / offset - 1) : 0;
  list.reserve(extra + Math.max(0, Math.min(Math.ceil(1.25 * rest), GREATEST_GUESS)));
}

/** Takes what others parse from the line end here on, while `list` stays within `most` numbers. */
function* takeSpans(
  scan: Scanner,
  layout: RowLayout,
  list: List<Float64Array>,
  most: number,
): Parsing<void> {
  const { parseSpans, size } = scan.options as InputOptions & SpanningOptions;
  // Unpacked or recoded text has no size, and its offsets are not those of the file.
  if (!parseSpans || size === undefined) return;
  const spans = parseSpans(layout, scan.offset);
  scan.pos++;
  try {
    while (true) {
      const { done, value: span } = yield* awaited(spans.next());
      if (done || list.length + span.numbers.length > most) return;
      makeRoom(scan, list, span.numbers.length);
      list.append(span.numbers);
      yield* scan.passOver(span.length, span.lines);
    }
  } finally {
    yield* awaited(spans.return(undefined));
  }
}

function locationOf(scan: Scanner, row: Row, cell: Cell | undefined): SourceLocation {
  const before = cell ? toBytes(row.text.slice(0, cell.start)).length : row.length;
  const start = scan.location(), shift = Math.min(before, row.length);
  return { ...start, column: (start.column ?? 1) + shift, offset: scan.offset + shift };
}

function unexpected(scan: Scanner, row: Row, cell: Cell | undefined, what: string): OoglError {
  const found = !cell ? "the end of the line" : cell.text ? quoted(cell.text) : "an empty cell";
  return new OoglError(`expected ${what}, found ${found}`, locationOf(scan, row, cell));
}

/** The cells of a row of data, which may end in a comment. */
export function cellsOf(row: string, separator: Separator): Cell[] {
  const comment = row.includes('"') ? -1 : row.search(/\s#(\s|$)/);
  return splitRow(comment < 0 ? row : row.slice(0, comment), separator);
}

/** The decimal mark that a number shows. A mark that comes twice sets thousands apart. */
function markOf(number: string): number {
  const marks = number.replace(/[^.,]/g, "");
  if (marks === "") return 0;
  return marks.endsWith(".") !== /\.\.$|,,$/.test(marks) ? BY_POINT : BY_COMMA;
}

/** A number such as 1.500 or 1,500, whose mark may be decimal or set thousands apart. */
const AMBIGUOUS = /^[-+\u2212]?[1-9]\d{0,2}[.,]\d{3}$/;
const SAMPLE_BYTES = 1 << 16;

/** The mark that the next rows use for thousands, as in 1.234,5, and never as a decimal one. */
export function* groupingMark(scan: Scanner, separator: Separator): Parsing<string | undefined> {
  yield* scan.has(SAMPLE_BYTES);
  const end = Math.min(scan.end, scan.pos + SAMPLE_BYTES);
  const sample = decodeText(scan.bytes.subarray(scan.pos, end));
  // Between commas, only a quoted number can hold a comma.
  if (!(separator === "," ? /"[^"\d]?\d+[.,]\d{3}[.,]\d/ : /[.,]\d{3}[.,]\d/).test(sample)) return;
  const rows = sample.split(/[\r\n]+/).filter((row) => !isComment(row));
  if (end - scan.pos === SAMPLE_BYTES) rows.pop();
  const numbers = rows.flatMap((row) => cellsOf(row, separator).map(({ text }) => text))
    .filter((text) => numberOf(text) !== undefined && !AMBIGUOUS.test(text));
  if (!numbers.some((text) => /[.,].*[.,]/.test(text))) return;
  const seen = numbers.reduce((marks, text) => marks | markOf(text), 0);
  return seen === BY_COMMA ? "." : seen === BY_POINT ? "," : undefined;
}

/** The cell without `mark`, if that is all that keeps it from being a whole number of thousands. */
function ungrouped(scan: Scanner, cell: Cell, mark: string): Cell {
  if (!AMBIGUOUS.test(cell.text) || !cell.text.includes(mark)) return cell;
  const text = cell.text.replace(mark, "");
  const why = `other cells set thousands apart with "${mark}"`;
  scan.warn("thousands", `read ${quoted(cell.text)} as ${text}, and others like it: ${why}`);
  return { ...cell, text };
}

function warnOfMarks({ options }: Scanner, separator: Separator, { seen }: Marks): void {
  const location = { source: options.source };
  if (seen === BY_POINT + BY_COMMA) {
    const text = "the table has both decimal points and decimal commas: " +
      "numbers such as 1.500 and 1,500 are read as one and a half";
    warn(options, "decimal-marks", text, location);
  } else if (seen === BY_COMMA && separator === " ") {
    warn(options, "decimal-comma", "read the commas in numbers as decimal commas", location);
  }
}

function takeRow(
  scan: Scanner,
  row: Row,
  format: RowFormat,
  list: List<Float64Array>,
  gaps: Gaps[],
  marks: Marks,
): void {
  const { separator, slots, stride, strict, grouping } = format;
  let cells = cellsOf(row.text, separator);
  const isUnderNumbers = list.length > 0 && gaps[slots[0]]?.words === 0;
  const label = !strict && mayBeSummary(row.text) &&
    summaryLabel(cells, axesOf(format), isUnderNumbers);
  if (label) return scan.warn("summary-row", `left out the row ${quoted(label)}: it is no point`);
  if (grouping) cells = cells.map((cell) => ungrouped(scan, cell, grouping));
  if (cells.length > slots.length) {
    const end = `the end of the line after ${counted(slots.length, "column")}`;
    throw unexpected(scan, row, cells[slots.length], end);
  }
  slots.forEach((slot, column) => {
    const cell: Cell | undefined = cells[column], value = cell && numberOf(cell.text);
    if (value !== undefined) marks.seen |= markOf(cell.text);
    if (slot >= stride) return;
    if (strict ? value === undefined : slot < 3 && !Number.isFinite(value)) {
      const what = strict ? "a number" : `${["an x", "a y", "a z"][slot]} coordinate`;
      throw unexpected(scan, row, cell, what);
    }
    list.array[list.length + slot] = value ?? NaN;
    if (value !== undefined) {
      if (separator !== "," || !/^[-+]?[1-9]\d{0,2},\d{3}$/.test(cell.text)) return;
      scan.warn(
        "decimal-comma",
        `read ${quoted(cell.text)} and its like as having a decimal comma`,
      );
    } else if (!cell || isMissing(cell.text)) gaps[slot].missing++;
    else if (gaps[slot].words++ === 0) {
      gaps[slot].firstWord = { text: cell.text, location: locationOf(scan, row, cell) };
    }
  });
  list.length += stride;
  // A cell is added, so that empty ones at the end count.
  const short = cells.length < slots.length && stride > 3 &&
    splitRow(`${row.text}${separator}0`, separator).length <= slots.length;
  if (short) scan.warn("short-row", "this row ends early; its last values are read as missing");
}

/**
 * Appends a record to `list` for each row that is left, and gives the gaps in each slot. Whenever it
 * yields, `list` holds whole records, which the caller may take out.
 */
export function* readRows(
  scan: Scanner,
  format: RowFormat,
  list: List<Float64Array>,
): Parsing<Gaps[]> {
  const { slots, stride } = format;
  const gaps = Array.from({ length: stride }, (): Gaps => ({ missing: 0, words: 0 }));
  const block = Math.ceil(768 / stride), most = limitOf(scan.options, "elements") * stride;
  const marks: Marks = { seen: 0 };
  for (let warned = 0, aloneTo = 0, pause = LEAST_PAUSE;;) {
    const layout = layoutOf(format, marks), before = list.length;
    const full = Math.min(before + block * stride, most + stride);
    makeRoom(scan, list, (block + 1) * stride + 1);
    if (!format.grouping) {
      const shift = scan.share();
      scan.pos = takeRowsAt(scan.pos + shift, layout, list, full) - shift;
    }
    if (marks.seen !== warned) warnOfMarks(scan, format.separator, marks), warned = marks.seen;
    if (list.length > most) throw limitError(scan.options, "elements", "the rows", scan.location());
    if (list.length > before && scan.offset > aloneTo) {
      const start = scan.offset;
      yield* takeSpans(scan, layout, list, most);
      pause = PAUSE_GROWTH * Math.max(pause, scan.offset - start);
      aloneTo = scan.offset + pause;
    } else if (list.length < full) {
      const row = yield* peekRow(scan, slots.length);
      if (!row) return gaps;
      if (holdsData(row.text, format)) takeRow(scan, row, format, list, gaps, marks);
      scan.pos += row.length;
    }
  }
}
