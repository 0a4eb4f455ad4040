/** Reads a PLY header: the encoding, and the properties of each element. */

import { OoglError, quoted, type SourceLocation } from "../../core/error.ts";
import { CR, LF } from "../stream/input.ts";
import type { Parsing } from "../stream/parsing.ts";
import { END, type Scanner, WHITE_SPACE } from "../stream/scanner.ts";
import { decodeText } from "../stream/text.ts";
import { type PlyType, TYPES } from "./types.ts";

export interface Property {
  readonly name: string;
  readonly type: PlyType;
  /** Present for a list. */
  readonly countType?: PlyType;
}

export interface Element {
  /** In lower case. */
  readonly name: string;
  readonly count: number;
  readonly properties: Property[];
  readonly location: SourceLocation;
}

const ENCODINGS = ["ascii", "binary_little_endian", "binary_big_endian"] as const;

export interface Header {
  readonly encoding: typeof ENCODINGS[number];
  readonly elements: readonly Element[];
  /** From `comment TextureFile NAME`. */
  readonly textureFiles: readonly string[];
}

/** What may follow a property's name. The format's own description has remarks in braces. */
const REMARK = /\s(?:#(?!\d)|\{|\/\/|comment\s)/;

/** The next word on this line. */
function* wordInLine(scan: Scanner, what: string): Parsing<string> {
  if ((yield* scan.peekInLine()) === LF) throw scan.expected(what);
  const length = yield* scan.tokenLength(WHITE_SPACE);
  if (length === 0) throw scan.expected(what);
  const token = scan.bytes.subarray(scan.pos, scan.pos + length);
  const noBreakSpace = token.findIndex((byte, i) => byte === 0xc2 && token[i + 1] === 0xa0);
  const word = noBreakSpace < 0 ? token : token.subarray(0, noBreakSpace);
  scan.pos += word.length;
  return decodeText(word);
}

function* readChoice<T>(scan: Scanner, what: string, find: (word: string) => T | undefined) {
  yield* scan.peekInLine();
  const start = scan.offset, word = yield* wordInLine(scan, what), found = find(word.toLowerCase());
  if (found === undefined) throw scan.error(`expected ${what}, found ${quoted(word)}`, start);
  return found;
}

function readType(scan: Scanner): Parsing<PlyType> {
  const find = (word: string) => TYPES.find(({ name, alias }) => word === name || word === alias);
  return readChoice(scan, 'a type such as "float"', find);
}

function* readProperty(scan: Scanner): Parsing<Property> {
  let countType: PlyType | undefined;
  if ((yield* scan.peekInLine()) !== LF && (yield* scan.peekWord()).toLowerCase() === "list") {
    scan.pos += "list".length;
    countType = yield* readType(scan);
  }
  const type = yield* readType(scan);
  const word = yield* wordInLine(scan, "the name of the property");
  const [rest] = (yield* scan.restOfLine()).split(REMARK, 1);
  return { type, countType, name: word + rest.trimEnd() };
}

/** Takes `x (mm)` for `x` where there is no other: without these properties there is no shape. */
function shortenEssentials({ properties }: Element): void {
  const words = properties.map(({ name }) => name.split(/\s/, 1)[0].toLowerCase());
  for (const name of ["x", "y", "z", "vertex_index", "vertex_indices"]) {
    const i = words.indexOf(name);
    if (i >= 0 && i === words.lastIndexOf(name)) properties[i] = { ...properties[i], name };
  }
}

function* readElement(scan: Scanner): Parsing<Element> {
  const location = scan.location();
  const name = (yield* wordInLine(scan, "the name of the element")).toLowerCase();
  return { name, location, count: yield* scan.integer("the element's count"), properties: [] };
}

/** Takes one line end. A binary body may begin with a line feed, which a lone CR must leave. */
function* takeLineEnd(scan: Scanner, loneReturns: boolean): Parsing<boolean> {
  const hasReturn = (yield* scan.has(1)) && scan.bytes[scan.pos] === CR;
  if (hasReturn) scan.pos++;
  if (hasReturn && loneReturns) return true;
  if (!(yield* scan.has(1)) || scan.bytes[scan.pos] !== LF) return hasReturn;
  scan.pos++;
  return false;
}

export function* readHeader(scan: Scanner): Parsing<Header> {
  if ((yield* scan.peekWord()).toLowerCase() !== "ply") throw scan.expected('"ply"');
  const elements: Element[] = [], textureFiles: string[] = [];
  let encoding: Header["encoding"] | undefined, loneReturns = false, keyword: string;
  do {
    if ((yield* scan.peek()) === END) throw scan.expected('"end_header"');
    const start = scan.offset, word = yield* wordInLine(scan, "a keyword");
    keyword = word.toLowerCase();
    if (keyword === "format") {
      const what = "ascii, binary_little_endian or binary_big_endian";
      encoding = yield* readChoice(scan, what, (name) => ENCODINGS.find((one) => one === name));
    } else if (keyword === "element") elements.push(yield* readElement(scan));
    else if (keyword === "property") {
      if (!elements.length) throw scan.error("a property stands before any element", start);
      elements.at(-1)!.properties.push(yield* readProperty(scan));
    } else if (keyword === "end_header") {
      if (!encoding) throw scan.error('the header has no "format" line', start);
    } else if (!/^(ply$|comment|obj_info)/.test(keyword)) {
      if (!/^\p{L}/u.test(word)) {
        throw scan.error(`expected "end_header" or a keyword, found ${quoted(word)}`, start);
      }
      scan.warn("unknown-keyword", `ignored the header line that begins with ${quoted(word)}`);
    }
    const rest = yield* scan.restOfLine();
    if (keyword === "end_header" && rest.trim()) throw scan.error('"end_header" must end its line');
    const texture = keyword === "comment" && /^TextureFile\s+(.+)/i.exec(rest.trim());
    if (texture) textureFiles.push(texture[1]);
    loneReturns = yield* takeLineEnd(scan, keyword === "end_header" && loneReturns);
  } while (keyword !== "end_header");
  for (const name of ["vertex", "face", "edge", "tristrips"]) {
    const [, second] = elements.filter((element) => element.name === name && element.count > 0);
    if (second) throw new OoglError(`there is a second element "${name}"`, second.location);
  }
  for (const element of elements) {
    if (element.name === "vertex" || element.name === "face") shortenEssentials(element);
  }
  return { encoding: encoding!, elements, textureFiles };
}
