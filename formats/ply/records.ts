/** Reads a PLY element's records. Hot loops take the ordinary ones, and leave errors to the rest. */

import { counted, type OoglError, quoted } from "../../core/error.ts";
import { List } from "../../core/lists.ts";
import { CR, LF } from "../stream/input.ts";
import type { Parsing } from "../stream/parsing.ts";
import { END, type Scanner } from "../stream/scanner.ts";
import { takeLineBlocks } from "./lines.ts";
import { takeRun } from "./runs.ts";
import type { Route, Table } from "./table.ts";
import { getNumber } from "./types.ts";

function nameOfRecord({ element, rows }: Table): string {
  return `${element.name} ${rows + 1} of ${element.count}`;
}

function badIndex(scan: Scanner, table: Table, value: number, offset: number): OoglError {
  const fault = Number.isInteger(value)
    ? `is out of range: the file has ${counted(table.vertexCount, "vertex", "vertices")}`
    : "is not a whole number";
  return scan.error(`vertex index ${value} in ${nameOfRecord(table)} ${fault}`, offset);
}

/** Takes the next record if the window holds it and gives 0, or gives the bytes it needs at least. */
function takeBinaryRecord(scan: Scanner, table: Table, list: List<Float64Array>, little: boolean) {
  const { view, end } = scan, { routes } = table;
  let { pos } = scan, row = list.array, length = 0;
  for (let p = 0; p < routes.length; p++) {
    const route = routes[p], { type: { code, bytes }, countType } = route.property;
    let count = 1;
    if (countType !== undefined) {
      if (pos + countType.bytes > end) return pos + countType.bytes - scan.pos;
      count = row[length++] = getNumber(view, pos, countType.code, little);
      if (count >>> 0 !== count) {
        const reason = `a list in ${nameOfRecord(table)} has the length ${count}`;
        throw scan.error(reason, scan.offset + pos - scan.pos);
      }
      pos += countType.bytes;
    }
    const stop = pos + count * bytes;
    if (stop > end) return stop - scan.pos;
    if (length + count + routes.length > row.length) {
      list.length = length;
      row = list.reserve(count + routes.length);
    }
    for (; pos < stop; pos += bytes) {
      const value = row[length++] = getNumber(view, pos, code, little);
      if (!table.allows(route, value)) {
        throw badIndex(scan, table, value, scan.offset + pos - scan.pos);
      }
    }
  }
  table.store(row);
  scan.pos = pos;
  return 0;
}

function takeBinaryRecords(scan: Scanner, table: Table, row: List<Float64Array>, little: boolean) {
  let needed = 0;
  for (let taken = 0; needed === 0 && table.rows < table.element.count; taken++) {
    // Where lengths vary, looking for a run at every record would cost more than it saves.
    if (taken % 256 === 0 && takeRun(scan, table, little)) continue;
    if (table.rows === table.element.count) break;
    needed = takeBinaryRecord(scan, table, row, little);
  }
  return needed;
}

export function* readBinaryRecords(scan: Scanner, table: Table, little: boolean): Parsing<void> {
  const row = new List(Float64Array, table.routes.length + 64);
  for (let needed; (needed = takeBinaryRecords(scan, table, row, little));) {
    yield* scan.require(needed, nameOfRecord(table));
  }
}

/** Takes records for as long as each is one line of ordinary numbers. */
function takePlainLines(scan: Scanner, table: Table, row: Float64Array): void {
  const { bytes } = scan, { count } = table.element;
  while (table.rows < count) {
    const start = scan.pos;
    while (bytes[scan.pos] === LF || bytes[scan.pos] === CR) scan.pos++;
    const length = scan.takePlainNumbers(row, 0, row.length, false), next = bytes[scan.pos];
    if (next !== LF && next !== CR || !table.isRecord(row, length)) {
      scan.pos = start;
      return;
    }
    table.store(row);
  }
}

function* countNumbersInLine(scan: Scanner, most: number): Parsing<number> {
  let count = 0;
  while (count < most && (yield* scan.numberInLine()) !== undefined) count++;
  return count;
}

/** Reads text records. Most files have one a line, but the standard only asks for white space. */
export class TextRecords {
  #scan: Scanner;
  #row = new List(Float64Array, 1024);
  /** Whether lines have turned out to hold many records each. */
  #flowing = false;

  constructor(scan: Scanner) {
    this.#scan = scan;
  }

  *read(table: Table): Parsing<void> {
    while (true) {
      if (!this.#flowing) {
        takeLineBlocks(this.#scan, table);
        takePlainLines(this.#scan, table, this.#row.array);
      }
      if (table.rows === table.element.count) return;
      yield* this.#readRecord(table);
    }
  }

  *#readRecord(table: Table): Parsing<void> {
    const scan = this.#scan, row = this.#row;
    let cut: OoglError | undefined;
    row.length = 0;
    yield* scan.peek();
    for (const route of table.routes) {
      const what = `${quoted(route.property.name)} of ${nameOfRecord(table)}`;
      for (let i = route.slot < 0 ? -1 : 0, count = i + 1; i < count; i++) {
        if ((yield* scan.peekInLine()) === LF && !this.#flowing) cut ??= scan.expected(what);
        if ((yield* scan.peek()) === END) throw cut ?? scan.expected(what);
        if (i < 0) row.push(count = yield* scan.integer(`the length of ${what}`));
        else row.push(yield* this.#readValue(table, route, what));
      }
    }
    const next = yield* scan.peekInLine();
    if (next !== LF && next !== END && !this.#flowing) {
      // A record that goes on into the middle of a later line has taken its successor's numbers.
      if (cut) throw cut;
      yield* this.#handleSurplus(table);
    }
    table.store(row.array);
  }

  *#readValue(table: Table, route: Route, what: string): Parsing<number> {
    const scan = this.#scan, start = scan.offset, value = yield* scan.number(what);
    if (!table.allows(route, value)) throw badIndex(scan, table, value, start);
    return value;
  }

  *#handleSurplus(table: Table): Parsing<void> {
    const scan = this.#scan, many = Math.max(2 * this.#row.length, 10);
    const surplus = yield* scan.lookAhead(countNumbersInLine(scan, many));
    this.#flowing = surplus === many;
    if (this.#flowing || scan.bytes[scan.pos] === 0) return;
    if (surplus === 0) throw scan.expected(`the end of the line after ${nameOfRecord(table)}`);
    scan.warn("surplus-numbers", "ignored numbers for which the header declares no property");
    yield* scan.restOfLine();
  }
}
