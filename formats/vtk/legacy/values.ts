/** The words and arrays of a legacy VTK file. `scan.binary` tells which encoding it has. */

import { quoted } from "../../../core/error.ts";
import { List, type NumberArray } from "../../../core/lists.ts";
import type { Parsing } from "../../stream/parsing.ts";
import { type Scanner, WHITE_SPACE } from "../../stream/scanner.ts";
import { decodeText, latin1, percentDecoded } from "../../stream/text.ts";
import { decodeInto, isWide, narrowed, type NumberType, numberType, TYPES } from "../arrays.ts";

const LF = 10;

/** The title of our own files, in which the text of a `float` stands for just one 32-bit number. */
export const OWN_TITLE = "Written by oogl";
/** The files that have that title. Other programs declare `float` and print more digits than it holds. */
export const OWN_FILES: WeakSet<Scanner> = new WeakSet();

const ALIASES = new Map<string, NumberType>([
  ["char", TYPES.Int8],
  ["vtkidtype", TYPES.Int32],
  ["long", TYPES.Int64],
  ["unsigned_long", TYPES.UInt64],
]);

/** Unlike `peek`, this takes no `#` for a comment: a name may begin with one. */
function* skipBlanks(scan: Scanner): Parsing<void> {
  while ((yield* scan.has(1)) && WHITE_SPACE[scan.bytes[scan.pos]]) scan.pos++;
}

/** Takes the name of an array, still encoded. */
export function* readRawName(scan: Scanner): Parsing<string> {
  yield* skipBlanks(scan);
  const length = yield* scan.tokenLength(WHITE_SPACE);
  if (length === 0) throw scan.expected("the name of an array");
  return decodeText(scan.bytes.subarray(scan.pos, scan.pos += length));
}

export function* readName(scan: Scanner): Parsing<string> {
  return percentDecoded(yield* readRawName(scan));
}

/** Takes a word, and gives it in upper case. */
export function* readKeyword(scan: Scanner, what: string): Parsing<string> {
  return (yield* scan.word(what, WHITE_SPACE)).toUpperCase();
}

/** Takes one of `words`, in any letter case. */
export function* expectKeyword(scan: Scanner, ...words: string[]): Parsing<string> {
  const what = words.join(", ").replace(/, (?=\w+$)/, " or ");
  if (!words.includes((yield* scan.peekWord(WHITE_SPACE)).toUpperCase())) throw scan.expected(what);
  return yield* readKeyword(scan, what);
}

/** Whether what comes `skip` bytes on matches `pattern`. Takes nothing that could be binary data. */
export function* follows(scan: Scanner, pattern: RegExp, skip: number = 0): Parsing<boolean> {
  if (!scan.binary) yield* scan.peek();
  yield* scan.has(skip + 64);
  const start = scan.pos + skip;
  return pattern.test(latin1(scan.bytes.subarray(start, Math.min(start + 64, scan.end))));
}

/** Takes the rest of the line and its end. */
export function* readLine(scan: Scanner): Parsing<string> {
  const text = yield* scan.restOfLine();
  yield* scan.skipLineEnd();
  return text;
}

/** Moves to the first byte of binary data, which may itself look like white space. */
export function* startData(scan: Scanner): Parsing<void> {
  if (!scan.binary) return;
  if ((yield* scan.peekInLine()) > LF) throw scan.expected("the end of the line");
  yield* readLine(scan);
}

/** Takes the name of a type, in lower case. */
export function* readTypeName(scan: Scanner): Parsing<string> {
  const name = (yield* scan.peekWord(WHITE_SPACE)).toLowerCase();
  if (!numberType(name) && !ALIASES.has(name) && !/^(bit|variant)$/.test(name) && !isText(name)) {
    throw scan.expected("a type such as float or int");
  }
  yield* scan.word("a type", WHITE_SPACE);
  return name;
}

export function isText(typeName: string): boolean {
  return typeName === "string" || typeName === "utf8_string";
}

/** Moves to the start of `count` numbers, and gives their type. */
export function* startNumbers(scan: Scanner, typeName: string, count: number): Parsing<NumberType> {
  const type = ALIASES.get(typeName) ?? numberType(typeName);
  if (!type) throw scan.error(`expected a type of number, found ${quoted(typeName)}`);
  yield* startData(scan);
  if (!scan.binary || !typeName.endsWith("long")) return type;
  // On Windows a long has four bytes. Only the text that then comes early gives that away.
  const narrow = yield* follows(scan, /^\r?\n\s*([!-~]{4}|[!-~]+ \d|$)/, 4 * count);
  return !narrow ? type : type === TYPES.Int64 ? TYPES.Int32 : TYPES.UInt32;
}

/** Reads `count` binary numbers straight into an array of the type `into`. */
export function* readBinary<T extends NumberArray>(
  scan: Scanner,
  type: NumberType,
  count: number,
  into: new (length: number) => T,
  what: string,
): Parsing<T> {
  const list = new List(into, scan.plausible(count, type.size));
  while (list.length < count) {
    yield* scan.require(type.size, what);
    const taken = Math.min(count - list.length, Math.floor((scan.end - scan.pos) / type.size));
    const out = list.reserve(taken).subarray(list.length, list.length += taken);
    decodeInto(out, scan.bytes.subarray(scan.pos, scan.pos += taken * type.size), type, false);
  }
  return list.toArray();
}

function* readText(scan: Scanner, count: number, what: string): Parsing<Float64Array> {
  const list = new List(Float64Array, scan.plausible(count, 2));
  const found = yield* scan.numbers(list, count);
  if (found < count) throw scan.expected(`number ${found + 1} of ${count} in ${what}`);
  return list.toArray();
}

function* readBits(scan: Scanner, count: number, what: string): Parsing<NumberArray> {
  if (!scan.binary) return narrowed(yield* readText(scan, count, what), TYPES.UInt8);
  yield* startData(scan);
  const packed = yield* scan.take(Math.ceil(count / 8), what);
  return new Uint8Array(count).map((_, i) => packed[i >>> 3] >> 7 - (i & 7) & 1);
}

/** Reads `count` numbers of the named type. `what` names them for errors. */
export function* readNumbers(
  scan: Scanner,
  typeName: string,
  count: number,
  what: string,
): Parsing<NumberArray> {
  if (typeName === "bit") return yield* readBits(scan, count, what);
  const type = yield* startNumbers(scan, typeName, count);
  const values = scan.binary
    ? yield* readBinary(scan, type, count, type.array, what)
    : narrowed(yield* readText(scan, count, what), type);
  if (type === TYPES.Float32 && !scan.binary && OWN_FILES.has(scan)) {
    return new Float32Array(values);
  }
  if (isWide(type) && values.some((value) => Math.abs(value) > Number.MAX_SAFE_INTEGER)) {
    scan.warn("lost-precision", `integers beyond 2^53 in ${what} are rounded`);
  }
  return values;
}

/** Reads `count` parts of colours, which come out in 0..1. */
export function* readColors(scan: Scanner, count: number, what: string): Parsing<Float64Array> {
  if (!scan.binary) return yield* readText(scan, count, what);
  yield* startData(scan);
  const values = yield* readBinary(scan, TYPES.UInt8, count, Float64Array, what);
  for (let i = 0; i < count; i++) values[i] /= 255;
  return values;
}

/** Reads `count` strings. */
export function* readStrings(scan: Scanner, count: number, what: string): Parsing<string[]> {
  const texts: string[] = [];
  yield* readLine(scan);
  while (texts.length < count) {
    yield* scan.require(1, what);
    if (scan.binary) {
      const head = yield* scan.take(8 >> (scan.bytes[scan.pos] >> 6), what);
      head[0] &= 63;
      const length = head.reduce((sum, byte) => 256 * sum + byte);
      texts.push(decodeText(yield* scan.take(length, what)));
    } else texts.push(percentDecoded((yield* readLine(scan)).trim()));
  }
  return texts;
}

/** VTK's codes for the types of number. */
const NUMERIC_CODE = /^([2-9]|1[0-25-7])$/;

/** Reads `count` variants, a type's code and a value on each line: as text unless all are numbers. */
export function* readVariants(
  scan: Scanner,
  count: number,
  what: string,
): Parsing<Float64Array | string[]> {
  const texts: string[] = [];
  let numeric = true;
  while (texts.length < count) {
    yield* skipBlanks(scan);
    const code = yield* scan.peekWord(WHITE_SPACE);
    if (!/^\d+$/.test(code)) {
      throw scan.expected(`the type of value ${texts.length + 1} in ${what}`);
    }
    scan.pos += code.length;
    const text = percentDecoded((yield* scan.restOfLine()).trim());
    numeric &&= NUMERIC_CODE.test(code) && text !== "" && !Number.isNaN(Number(text));
    texts.push(text);
  }
  return numeric ? Float64Array.from(texts, Number) : texts;
}

/** Passes the `METADATA` that may follow an array of `components`. */
export function* skipMetadata(scan: Scanner, components: number): Parsing<void> {
  yield* skipBlanks(scan);
  yield* scan.has(16);
  const next = scan.bytes.subarray(scan.pos, Math.min(scan.pos + 16, scan.end));
  if (!/^metadata[ \t]*([\r\n]|$)/i.test(latin1(next))) return;
  yield* readLine(scan);
  for (let line; (line = (yield* readLine(scan)).trim().toUpperCase());) {
    if (/^(POINT_DATA|CELL_DATA|CELLS|SCALARS|VECTORS|FIELD)\s/.test(line)) {
      throw scan.error(`expected an empty line to end METADATA before ${quoted(line)}`);
    }
    if (line !== "COMPONENT_NAMES") continue;
    scan.warn("lost-data", "left out the names of components");
    for (let i = 0; i < components; i++) {
      yield* scan.require(1, "COMPONENT_NAMES");
      yield* readLine(scan);
    }
  }
}
