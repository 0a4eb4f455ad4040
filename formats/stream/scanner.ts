import { type OoglError, quoted } from "../../core/error.ts";
import type { List } from "../../core/lists.ts";
import { parseNumber } from "./decimal.ts";
import { Input } from "./input.ts";
import { BLOCK, copyNumbers, kernels } from "./kernels.ts";
import type { Parsing } from "./parsing.ts";
import { decodeText } from "./text.ts";

/** What `peek` gives at the end of the input. */
export const END = -1;

// LF and CR are not imported: the compiler folds only a module's own constants into hot loops.
const LF = 10, CR = 13, HASH = 35, OPEN = 40, CLOSE = 41;

/** A table with 1 for white space and for each of `characters`. */
export function stopsAt(characters: string): Uint8Array {
  const table = new Uint8Array(256);
  for (const character of ` \t\n\v\f\r\x1a${characters}`) table[character.charCodeAt(0)] = 1;
  return table;
}

export const WHITE_SPACE: Uint8Array = stopsAt("");
/** 0xc2 begins a no-break space. */
const ENDS_TOKEN = stopsAt("#{}()<:@=\xc2");
/** No keyword, name or number is this long; it bounds the cost of a file that is not text. */
const LONGEST_TOKEN = 1 << 16;

export function isDigit(byte: number): boolean {
  return byte >= 48 && byte <= 57;
}

/** Bits for the blanks within a line, and for those that end one. */
const IN_LINE = 2, LINE_END = 4;

/** For `takeRun`: the `blanks` that stand between numbers, and the other bytes that may end one. */
export function runSyntax(blanks: string, stops: Uint8Array): Uint8Array {
  const table = stops.slice();
  for (const blank of blanks) {
    table[blank.charCodeAt(0)] = "\r\n".includes(blank) ? LINE_END : IN_LINE;
  }
  return table;
}

/** Not `#`, which may be part of a number: `1.#INF`. */
const ENDS_NUMBER = ENDS_TOKEN.map((ends, byte) => byte === HASH ? 0 : ends);
const PLAIN = runSyntax(" \t\r\n", ENDS_NUMBER), ONE_NUMBER = new Float64Array(1);
/** The table that the kernels hold. */
let sharedSyntax: Uint8Array | undefined;

/**
 * Words and numbers from an {@linkcode Input}; `#` starts a comment. Generator methods fetch bytes as
 * they need them. Plain methods see only the window, and are for hot loops.
 */
export class Scanner extends Input {
  /** Skips white space and comments, and gives the next byte without taking it, or `END`. */
  *peek(): Parsing<number> {
    while (true) {
      const byte = yield* this.peekInLine();
      if (byte !== LF) return byte;
      this.pos++;
    }
  }

  /** Like `peek`, but stops before a line end of any kind, for which it gives `LF`. */
  *peekInLine(): Parsing<number> {
    while (this.pos < this.end || (yield* this.more())) {
      const byte = this.bytes[this.pos];
      if (byte === LF || byte === CR) return LF;
      else if (WHITE_SPACE[byte]) this.pos++;
      else if (byte === HASH) yield* this.#skipToLineEnd();
      else if (byte === 0xc2 && (yield* this.#follows(0xa0))) this.pos += 2; // No-break space
      else if (byte === 0xef && (yield* this.#follows(0xbb, 0xbf))) this.pos += 3; // Byte order mark
      else return byte;
    }
    return END;
  }

  *#follows(...rest: number[]): Parsing<boolean> {
    if (!(yield* this.has(1 + rest.length))) return false;
    return rest.every((byte, i) => this.bytes[this.pos + 1 + i] === byte);
  }

  *#skipToLineEnd(): Parsing<void> {
    do {
      const { bytes, end } = this;
      let { pos } = this;
      while (pos < end && bytes[pos] !== LF && bytes[pos] !== CR) pos++;
      this.pos = pos;
    } while (this.pos === this.end && (yield* this.more()));
  }

  /** Takes the rest of the line, but not its end, as text. `#` is not special. */
  *restOfLine(longest: number = LONGEST_TOKEN): Parsing<string> {
    let length = 0;
    while (this.pos + length < this.end || (yield* this.more())) {
      const byte = this.bytes[this.pos + length];
      if (byte === LF || byte === CR) break;
      if (++length > longest) throw this.error("the line is too long to be text");
    }
    return decodeText(this.bytes.subarray(this.pos, this.pos += length));
  }

  /** Takes one line end of any kind, if one is just here. */
  *skipLineEnd(): Parsing<void> {
    if ((yield* this.has(1)) && this.bytes[this.pos] === CR) this.pos++;
    if ((yield* this.has(1)) && this.bytes[this.pos] === LF) this.pos++;
  }

  /** Brings the token that starts here wholly into the window, and gives its length. */
  *tokenLength(stops: Uint8Array = ENDS_TOKEN): Parsing<number> {
    let length = 0;
    while (this.pos + length < this.end || (yield* this.more())) {
      if (stops[this.bytes[this.pos + length]]) break;
      if (++length > LONGEST_TOKEN) throw this.error("a word is too long to be text");
    }
    return length;
  }

  /** The next word, without taking it. Empty at the end, or if one of `stops` comes first. */
  *peekWord(stops: Uint8Array = ENDS_TOKEN): Parsing<string> {
    yield* this.peek();
    const length = yield* this.tokenLength(stops);
    return decodeText(this.bytes.subarray(this.pos, this.pos + length));
  }

  /** Takes the next word, which a no-break space ends too. */
  *word(what: string, stops: Uint8Array = ENDS_TOKEN): Parsing<string> {
    yield* this.peek();
    const length = yield* this.tokenLength(stops), { bytes, pos } = this;
    if (length === 0) throw this.expected(what);
    do this.pos++; while (this.pos < pos + length && this.view.getUint16(this.pos) !== 0xc2a0);
    return decodeText(bytes.subarray(pos, this.pos));
  }

  /** Takes `character` if it comes next. */
  *accept(character: string): Parsing<boolean> {
    if ((yield* this.peek()) !== character.charCodeAt(0)) return false;
    this.pos++;
    return true;
  }

  /** The error for finding something other than `what` here. */
  expected(what: string): OoglError {
    const { bytes, pos, end } = this;
    let stop = pos;
    while (stop < end && stop < pos + 64 && !ENDS_TOKEN[bytes[stop]]) stop++;
    let found = quoted(decodeText(bytes.subarray(pos, Math.max(stop, pos + 1))));
    if (pos >= end) found = "the end of the file";
    else if (bytes[pos] === LF || bytes[pos] === CR) found = "the end of the line";
    return this.error(`expected ${what}, found ${found}`);
  }

  /** Takes a number if one comes next. */
  *optionalNumber(stops: Uint8Array = ENDS_TOKEN): Parsing<number | undefined> {
    const byte = yield* this.peek();
    if (byte === END || ENDS_TOKEN[byte]) return undefined;
    const length = yield* this.tokenLength(stops), stop = this.bytes[this.pos + length];
    const odd = stop === HASH || stop === OPEN || this.bytes[this.pos + length - 1] === CLOSE;
    return (odd ? yield* this.#windowsNumber() : undefined) ?? this.takeNumber(length);
  }

  /** Takes what Microsoft's C library prints for no finite number: `1.#INF`, `-1.#IND00`, `-nan(ind)`. */
  *#windowsNumber(): Parsing<number | undefined> {
    let length = 0;
    while (length < 24 && (yield* this.has(length + 1))) {
      if (WHITE_SPACE[this.bytes[this.pos + length++]]) break;
    }
    const start = decodeText(this.bytes.subarray(this.pos, this.pos + length));
    const [text] = /^[-+]?(1\.#(INF|IND|[QS]NAN)\d*(e[-+]\d+)?|nan\(\w+\))/.exec(start) ?? [];
    if (!text) return undefined;
    this.warn("not-finite", `${quoted(text)} is not a finite number`);
    this.pos += text.length;
    return text.includes("INF") ? (text[0] === "-" ? -Infinity : Infinity) : NaN;
  }

  /** Takes a number if one comes next on this line. */
  *numberInLine(): Parsing<number | undefined> {
    return (yield* this.peekInLine()) === LF ? undefined : yield* this.optionalNumber();
  }

  /** Takes a number. `what` names it for the error, as in "a radius". */
  *number(what: string): Parsing<number> {
    const value = yield* this.optionalNumber();
    if (value === undefined) throw this.expected(what);
    return value;
  }

  /** Takes bare digits in range that are at hand with a space or line feed after them; else -1. */
  takePlainInteger(least: number, most: number): number {
    const { bytes } = this;
    let start = this.pos;
    while (bytes[start] === 32 || bytes[start] === LF) start++;
    let end = start, value = 0;
    for (; isDigit(bytes[end]); end++) value = 10 * value + bytes[end] - 48;
    if (bytes[end] !== 32 && bytes[end] !== LF || value < least || value > most) return -1;
    this.pos = end;
    return value;
  }

  /** Takes a whole number from `least` to `most`. */
  *integer(what: string, least: number = 0, most: number = 2 ** 31 - 1): Parsing<number> {
    const plain = this.takePlainInteger(least, most);
    if (plain >= 0) return plain;
    yield* this.peek();
    const start = this.offset, value = yield* this.number(what);
    if (Number.isInteger(value) && value >= least && value <= most) return value + 0;
    const rule = Number.isInteger(value) ? `from ${least} to ${most}` : "a whole number";
    throw this.error(`${what} must be ${rule}, but is ${value}`, start);
  }

  /** Takes a few numbers. */
  *tuple(count: number, what: string): Parsing<number[]> {
    const values: number[] = [];
    while (values.length < count) values.push(yield* this.number(what));
    return values;
  }

  /** Appends numbers to `list` until it has `count` more, or they stop. Gives how many it took. */
  *numbers(list: List<Float64Array>, count: number): Parsing<number> {
    const start = list.length, stop = start + count;
    while (list.length < stop) {
      const out = list.reserve(1);
      list.length = this.takePlainNumbers(out, list.length, Math.min(stop, out.length), true);
      if (list.length === stop) break;
      const value = yield* this.optionalNumber();
      if (value === undefined) break;
      list.push(value);
    }
    return list.length - start;
  }

  /** `takeRun` for numbers that white space sets apart: within this line, or `acrossLines`. */
  takePlainNumbers(out: Float64Array, at: number, stop: number, acrossLines: boolean): number {
    return this.takeRun(out, at, stop, PLAIN, acrossLines);
  }

  /**
   * The hot loop: takes ordinary numbers into `out[at]` up to before `out[stop]`, and gives the next
   * free index. It stops early before anything else (a comment, a word, an unusual number, the
   * window's end), which is for the methods above.
   */
  takeRun(
    out: Float64Array,
    at: number,
    stop: number,
    syntax: Uint8Array,
    acrossLines: boolean = true,
  ): number {
    const { call, numbers, counts } = kernels(), blanks = IN_LINE | (acrossLines ? LINE_END : 0);
    if (syntax !== sharedSyntax) kernels().syntax.set(sharedSyntax = syntax);
    for (let taken = BLOCK; taken === BLOCK && at < stop; at += taken) {
      const shift = this.share();
      this.pos = call.takeNumbers(this.pos + shift, Math.min(stop - at, BLOCK), blanks) - shift;
      copyNumbers(numbers, 0, taken = counts[0], out, at);
    }
    return at;
  }

  /** Takes the token of `length` bytes that starts here, if it is a number in any spelling. */
  takeNumber(length: number): number | undefined {
    const { bytes, pos } = this;
    if (this.takePlainNumbers(ONE_NUMBER, 0, 1, false) === 1) return ONE_NUMBER[0];
    const text = decodeText(bytes.subarray(pos, pos + length)), value = parseNumber(text);
    if (value === undefined) return undefined;
    if (text.includes(",")) {
      this.warn("decimal-comma", `read ${quoted(text)} and its like as having a decimal comma`);
    }
    if (!Number.isFinite(value)) this.warn("not-finite", `${quoted(text)} is not a finite number`);
    this.pos = pos + length;
    return value;
  }
}
