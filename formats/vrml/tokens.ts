/** VRML's words, strings and numbers. A comma is white space. */

import { OoglError } from "../../core/error.ts";
import { List } from "../../core/lists.ts";
import type { Parsing } from "../stream/parsing.ts";
import { isDigit, runSyntax, type Scanner, stopsAt } from "../stream/scanner.ts";
import { decodeText } from "../stream/text.ts";

const QUOTE = 34, PLUS = 43, COMMA = 44, MINUS = 45, POINT = 46, BACKSLASH = 92;

export const ENDS_WORD: Uint8Array = stopsAt('#{}[],"');
const NUMBERS = runSyntax(" \t\r\n,", ENDS_WORD);

/** Skips blanks, commas and comments, and gives the next byte without taking it, or `END`. */
export function* peek(scan: Scanner): Parsing<number> {
  while (true) {
    const byte = yield* scan.peek();
    if (byte !== COMMA) return byte;
    scan.pos++;
  }
}

/** Takes `character` if it comes next. */
export function* accept(scan: Scanner, character: string): Parsing<boolean> {
  yield* peek(scan);
  return yield* scan.accept(character);
}

export function* word(scan: Scanner, what: string): Parsing<string> {
  yield* peek(scan);
  return yield* scan.word(what, ENDS_WORD);
}

/** Takes a string whose opening quotation mark comes next. */
export function* string(scan: Scanner): Parsing<string> {
  const place = scan.place(), bytes = new List(Uint8Array);
  scan.pos++;
  for (let escaping = false; scan.pos < scan.end || (yield* scan.more());) {
    const byte = scan.bytes[scan.pos++];
    if (byte === QUOTE && !escaping) return decodeText(bytes.toArray());
    // Windows paths are written with single backslashes.
    if (escaping && byte !== QUOTE && byte !== BACKSLASH) bytes.push(BACKSLASH);
    escaping = !escaping && byte === BACKSLASH;
    if (!escaping) bytes.push(byte);
  }
  throw new OoglError("this string has no closing quotation mark", place);
}

export function startsNumber(byte: number): boolean {
  return isDigit(byte) || byte === MINUS || byte === PLUS || byte === POINT;
}

/** Takes all the numbers that come next. */
export function* numbers(scan: Scanner): Parsing<Float64Array> {
  const list = new List(Float64Array);
  while (startsNumber(yield* peek(scan))) {
    const out = list.reserve(1), before = list.length;
    list.length = scan.takeRun(out, before, out.length, NUMBERS);
    if (list.length > before) continue;
    const text = yield* scan.peekWord(ENDS_WORD), value = Number(text);
    if (!Number.isFinite(value)) throw scan.expected("a finite number");
    yield* scan.word("a number", ENDS_WORD);
    list.push(value);
  }
  return list.toArray();
}
