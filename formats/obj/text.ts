/** The syntax that OBJ and MTL share: a keyword a line, `\` to continue one, and free-text names. */

import { quoted } from "../../core/error.ts";
import { warn, type WarningOptions } from "../../core/warnings.ts";
import { LF } from "../stream/input.ts";
import type { Parsing } from "../stream/parsing.ts";
import { END, type Scanner, stopsAt } from "../stream/scanner.ts";

/** Blender's name for no material. A bare `usemtl` means the same, but assimp skips that. */
export const NO_MATERIAL = "(null)";

const BACKSLASH = 92;
/** 0xc2 begins a no-break space. */
export const ENDS_WORD: Uint8Array = stopsAt("#\\\xc2");
/** In a name, `#` starts a comment only as a word, and not in 3ds Max's `Material #25`. */
const COMMENT = /(^|\s)#(?!\d)/g;

/** Binary data, or numbers that have lost their keyword: to skip them would renumber the rest. */
const DAMAGE = /\0|\p{Cc}(?<!\t).|^[-+.\d][-+.\deE/]*\s+[-+.]*\d|^[^ -~]+[vf]\w?\s+[-+.\d]/u;

/**
 * Takes the keyword of the next statement, in lower case. Empty at the end of the input. Of a stray
 * line it takes the first character.
 */
export function* nextKeyword(scan: Scanner): Parsing<string> {
  // Some exporters write the terminator of their C string too.
  for (let byte; (byte = yield* scan.peek()) === 0 || byte === END; scan.pos++) {
    if (byte === END) return "";
  }
  const word = yield* scan.peekWord(ENDS_WORD);
  if (!/^[a-z][\w.-]*$/i.test(word)) {
    const line = yield* scan.lookAhead(scan.restOfLine());
    if (DAMAGE.test(line)) throw scan.expected("a keyword");
    return scan.pos++, line[0];
  }
  if (word === "version" && (yield* scan.lookAhead(scan.restOfLine())).includes("git-lfs")) {
    throw scan.error("this is a Git LFS pointer, not the file itself: run git lfs pull");
  }
  scan.pos += word.length;
  return word.toLowerCase();
}

/** Whether the statement goes on. Skips blanks, comments and continued line ends. */
export function* hasArgument(scan: Scanner): Parsing<boolean> {
  while (true) {
    const byte = yield* scan.peekInLine();
    if (byte !== BACKSLASH) return byte !== LF && byte !== END;
    scan.pos++;
    if ((yield* scan.peekInLine()) !== LF) throw scan.expected("a new line after the backslash");
    yield* scan.skipLineEnd();
  }
}

/** Takes the rest of the statement, which is at least `least` numbers. `what` names one. */
export function* restAsNumbers(scan: Scanner, least: number, what: string): Parsing<number[]> {
  const values: number[] = [];
  while (yield* hasArgument(scan)) {
    const value = yield* scan.optionalNumber(ENDS_WORD);
    if (value === undefined) throw scan.expected(what);
    values.push(value);
  }
  if (values.length < least) throw scan.expected(what);
  return values;
}

/** Takes the rest of the statement as text, which may hold spaces. */
export function* restAsName(scan: Scanner): Parsing<string> {
  const pieces: string[] = [];
  while (true) {
    const line = yield* scan.restOfLine(), comment = line.search(COMMENT);
    const text = (comment < 0 ? line : line.slice(0, comment)).replaceAll("\x1a", "").trim();
    const continued = comment < 0 && text.endsWith("\\");
    pieces.push(continued ? text.slice(0, -1).trimEnd() : text);
    if (!continued) return pieces.join(" ").trim();
    yield* scan.skipLineEnd();
  }
}

/** `name` with `_` for whatever would end or continue its statement, or start a comment. */
export function safeName(name: string, options: WarningOptions = {}): string {
  const oneLine = name.trim().replace(/[\p{Cc}\u2028\u2029]|\\$/gu, "_");
  const safe = oneLine.replace(COMMENT, "$1_") || "_";
  if (name && safe !== name) {
    warn(
      options,
      "changed-name",
      `wrote ${quoted(name)} as ${quoted(safe)}, and others like it: OBJ cannot hold such names`,
    );
  }
  return safe;
}
