/** GCL's tokens. Nothing here looks past a closing parenthesis. */

import { OoglError } from "../../core/error.ts";
import { LF } from "../stream/input.ts";
import { CLOSE_PAREN, OPEN_PAREN, readName } from "../oogl/read/words.ts";
import type { Parsing } from "../stream/parsing.ts";
import { END, type Scanner, stopsAt } from "../stream/scanner.ts";
import { type Word, word } from "./values.ts";

export const ENDS_WORD: Uint8Array = stopsAt("()");

function isQuote(byte: number): boolean {
  return byte === 34 || byte === 39;
}

/** Takes a word or a string. */
export function* readAtom(scan: Scanner): Parsing<Word | string> {
  if (isQuote(yield* scan.peek())) return yield* readName(scan, "a string");
  return word(yield* scan.word("a word", ENDS_WORD));
}

/** Passes over a word or a string of any length. */
function* skipAtom(scan: Scanner): Parsing<void> {
  if (!isQuote(scan.bytes[scan.pos])) {
    while ((yield* scan.has(1)) && !ENDS_WORD[scan.bytes[scan.pos]]) scan.pos++;
    return;
  }
  try {
    yield* readAtom(scan);
  } catch (error) {
    if (!(error instanceof OoglError)) throw error; // What is skipped has had its one message.
  }
}

/** Passes over the rest of `open` lists. */
export function* skipLists(scan: Scanner, open: number): Parsing<void> {
  for (let byte; open > 0 && (byte = yield* scan.peek()) !== END;) {
    if (byte === OPEN_PAREN || byte === CLOSE_PAREN) {
      open += byte === OPEN_PAREN ? 1 : -1;
      scan.pos++;
    } else yield* skipAtom(scan);
  }
}

/** Passes over what stands outside any command, up to the next one or the end of the line. */
export function* skipStrayText(scan: Scanner): Parsing<void> {
  for (let byte; (byte = yield* scan.peekInLine()) !== END && byte !== LF && byte !== OPEN_PAREN;) {
    scan.pos++;
  }
}
