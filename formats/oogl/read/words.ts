/** The small pieces of OOGL's object grammar. */

import { quoted, type SourceLocation } from "../../../core/error.ts";
import { LF } from "../../stream/input.ts";
import type { Parsing } from "../../stream/parsing.ts";
import { END, isDigit, type Scanner, stopsAt } from "../../stream/scanner.ts";
import { decodeText } from "../../stream/text.ts";

export const OPEN_BRACE = 123, CLOSE_BRACE = 125, OPEN_PAREN = 40, CLOSE_PAREN = 41;
export const COLON = 58, LESS_THAN = 60, EQUALS = 61;
const HASH = 35, BACKSLASH = 92, DOUBLE_QUOTE = 34, SINGLE_QUOTE = 39;

const ENDS_NAME = stopsAt("{}()");
const ESCAPES: Readonly<Record<string, number>> = { n: 10, t: 9, r: 13, b: 8 };
const LONGEST_STRING = 1 << 20;

/** Whether a number may begin with `byte`; 0xe2 begins a typographic minus. */
export function startsNumber(byte: number): boolean {
  return isDigit(byte) || byte === 43 || byte === 45 || byte === 46 || byte === 0xe2;
}

/** Whether `byte` ends whatever is being read. */
export function isCloser(byte: number): boolean {
  return byte === END || byte === CLOSE_BRACE || byte === CLOSE_PAREN;
}

/**
 * `scan.peek()` where only blanks come before a plain byte, else `undefined`. A scene of many small
 * objects would otherwise spend most of its time making generators.
 */
export function quickPeek(scan: Scanner): number | undefined {
  const { bytes } = scan;
  let byte = bytes[scan.pos];
  while (byte === 32 || byte === LF) byte = bytes[++scan.pos];
  return byte > 32 && byte < 127 && byte !== HASH ? byte : undefined;
}

/** False if it is plain at once that `text` does not come next. */
export function mayFollow(scan: Scanner, text: string): boolean {
  const byte = quickPeek(scan);
  return byte === undefined || byte === text.charCodeAt(0);
}

/** Takes `keyword` if it comes next. */
export function* acceptWord(scan: Scanner, keyword: string): Parsing<boolean> {
  if ((yield* scan.peekWord()) !== keyword) return false;
  scan.pos += keyword.length;
  return true;
}

/** Takes one of `words`. */
export function* readChoice<T extends string>(scan: Scanner, words: readonly T[]): Parsing<T> {
  const word = (yield* scan.peekWord()) as T;
  if (!words.includes(word)) throw scan.expected(`one of ${words.join(", ")}`);
  scan.pos += word.length;
  return word;
}

/** Takes the brace that matches the one at `opening`. */
export function* closeBrace(scan: Scanner, { line }: SourceLocation): Parsing<void> {
  if ((quickPeek(scan) ?? (yield* scan.peek())) !== CLOSE_BRACE) {
    throw scan.expected(line ? `"}" to close the brace of line ${line}` : 'a closing "}"');
  }
  scan.pos++;
}

/** Takes exactly one line end, after which raw bytes begin. */
export function* takeLineEnd(scan: Scanner, where: string): Parsing<void> {
  if ((yield* scan.peekInLine()) !== LF) throw scan.expected(`a line end ${where}`);
  yield* scan.skipLineEnd();
}

/** Warns if the input goes on after `what`. */
export function* warnOfLeftovers(scan: Scanner, what: string): Parsing<void> {
  if ((yield* scan.peek()) === END) return;
  const word = (yield* scan.peekWord()) || String.fromCharCode(scan.bytes[scan.pos]);
  scan.warn("leftover", `ignored what is left over after ${what}, from ${quoted(word)} on`);
}

/** Takes the name of a file or a handle, or any other text that may be quoted. */
export function* readName(scan: Scanner, what: string): Parsing<string> {
  const quote = yield* scan.peek();
  if (quote !== DOUBLE_QUOTE && quote !== SINGLE_QUOTE) return yield* scan.word(what, ENDS_NAME);
  const { line } = scan.location(), bytes: number[] = [];
  scan.pos++;
  while (bytes.length <= LONGEST_STRING && (yield* scan.has(1))) {
    const byte = scan.bytes[scan.pos++];
    if (byte === quote) return decodeText(Uint8Array.from(bytes));
    bytes.push(byte === BACKSLASH ? yield* readEscape(scan) : byte);
  }
  throw scan.error(`the quotation mark${line ? ` of line ${line}` : ""} is never closed`);
}

function* readEscape(scan: Scanner): Parsing<number> {
  let value = 0, digits = 0;
  for (; digits < 3 && (yield* scan.has(1)) && scan.bytes[scan.pos] >> 3 === 6; digits++) {
    value = 8 * value + (scan.bytes[scan.pos++] & 7);
  }
  if (digits > 0) return value;
  yield* scan.require(1, "a quoted string");
  const byte = scan.bytes[scan.pos++];
  return ESCAPES[String.fromCharCode(byte)] ?? byte;
}
