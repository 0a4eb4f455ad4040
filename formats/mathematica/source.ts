/** Mathematica's text, with the location of everything in it. */

import { listed, type OoglError, quoted } from "../../core/error.ts";
import { warn } from "../../core/warnings.ts";
import type { Parsing } from "../stream/parsing.ts";
import type { Scanner } from "../stream/scanner.ts";
import { decodeText, latin1 } from "../stream/text.ts";

/** JavaScript has no longer strings. */
const MOST_BYTES = 500_000_000;
const MOST_NAMES = 12;

const BLANKS = /(?:\xc2\xa0|\xef\xbb\xbf)?[\s\cZ]*/y;
/** Digits, a precision after backquotes, and an exponent in Mathematica's or C's spelling. */
const NUMBER = /(\d+\.?\d*|\.\d+)(?:``?(?:\d+\.?\d*|\.\d+)?)?(?:(?:\*\^|[eE])([-+]?\d+))?/y;
const NAME = /[A-Za-z$][A-Za-z$\d`]*/y;

/** A cursor on the whole input, in which continued lines have been joined. */
export class Source {
  readonly scan: Scanner;
  readonly text: string;
  at = 0;
  /** Where each line was joined, and how many bytes that took out. */
  readonly #joins: [at: number, length: number][] = [];
  readonly #unknown = new Set<string>();
  #firstUnknown = Infinity;

  constructor(scan: Scanner) {
    this.scan = scan;
    let removed = 0;
    const whole = latin1(scan.bytes.subarray(scan.pos, scan.end));
    this.text = whole.replace(/\\\\|\\(?:\r\n?|\n)[ \t]*/g, (join, at) => {
      if (join === "\\\\") return join;
      this.#joins.push([at - removed, join.length]);
      removed += join.length;
      return "";
    });
  }

  /** Skips blanks and comments, and gives the next character without taking it; "" at the end. */
  peek(): string {
    while (true) {
      const next = this.text.charAt(this.at), start = this.at;
      if (next === "(" && this.text[start + 1] === "*") this.#skipComment();
      else if (next > " " && next <= "~") return next;
      else if (next === " ") this.at++;
      else if (this.match(BLANKS), this.at === start) return next;
    }
  }

  #skipComment(): void {
    const marks = /\(\*|\*\)/g;
    marks.lastIndex = this.at;
    let depth = 0;
    do {
      const mark = marks.exec(this.text);
      if (!mark) throw this.error("this comment is never closed");
      depth += mark[0] === "(*" ? 1 : -1;
    } while (depth > 0);
    this.at = marks.lastIndex;
  }

  /** Takes what a sticky `pattern` matches just here. */
  match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text);
    if (found) this.at = pattern.lastIndex;
    return found;
  }

  /** Takes `token` if it comes next. */
  accept(token: string): boolean {
    if (this.peek() !== token[0] || !this.text.startsWith(token, this.at)) return false;
    this.at += token.length;
    return true;
  }

  /** Takes a number without a sign, if one is just here. */
  number(): number | undefined {
    const start = this.at, found = this.match(NUMBER);
    if (!found) return undefined;
    const value = Number(found[2] ? `${found[1]}e${found[2]}` : found[1]);
    if (value === Infinity) throw this.error(`${quoted(found[0])} is too large`, start);
    return value;
  }

  /** Takes a name, if one is just here. */
  name(): string | undefined {
    return this.match(NAME)?.[0];
  }

  #offset(at: number): number {
    return this.#joins.reduce((sum, join) => join[0] <= at ? sum + join[1] : sum, at) +
      this.scan.offset;
  }

  error(reason: string, at: number = this.at): OoglError {
    return this.scan.error(reason, this.#offset(at));
  }

  /** The error for finding something other than `what` here. */
  expected(what: string): OoglError {
    const [word] = /^([^\s,(){}[\]]+|[^])?/.exec(this.text.slice(this.at, this.at + 30))!;
    const bytes = Uint8Array.from(word, (character) => character.charCodeAt(0));
    const found = word ? quoted(decodeText(bytes)) : "the end of the file";
    return this.error(`expected ${what}, found ${found}`);
  }

  /** Notes something that is left out, for {@linkcode Source.warnOfUnknown}. */
  unknown(name: string, at: number): void {
    this.#unknown.add(name);
    this.#firstUnknown = Math.min(this.#firstUnknown, at);
  }

  /** Gives one warning for all that was left out. */
  warnOfUnknown(): void {
    if (this.#unknown.size === 0) return;
    const location = this.scan.location(this.#offset(this.#firstUnknown));
    const text = `left out what is not understood: ${listed(this.#unknown, MOST_NAMES)}`;
    warn(this.scan.options, "not-understood", text, location);
  }
}

/** Takes in the whole input: options come after what they apply to. */
export function* readSource(scan: Scanner): Parsing<Source> {
  while (yield* scan.more()) {
    if (scan.end > MOST_BYTES) throw scan.error("Mathematica text cannot be longer than 500 MB");
  }
  return new Source(scan);
}
