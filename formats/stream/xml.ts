/** A strict pull parser for XML in UTF-8, and escaping for writers. No DTD is ever expanded. */

import { OoglError, quoted, type SourceLocation } from "../../core/error.ts";
import { limitError, limitOf } from "../../core/limits.ts";
import type { ParseOptions } from "./parsing.ts";
import { decodeText } from "./text.ts";

/** What the parser stands at. An empty element gives `"open"`, then `"close"`. */
export type XmlEvent = "open" | "close" | "text" | "end";

const LF = 10, CR = 13, BANG = 33, QUOTE = 34, APOSTROPHE = 39, SLASH = 47;
const LESS = 60, EQUALS = 61, GREATER = 62, QUESTION = 63;
/** These bound the search for a repeated attribute, and the strings that are made. */
const MOST_ATTRIBUTES = 256, LONGEST_NAME = 1024, LONGEST_TEXT = 1 << 28;
const KNOWN_NAMES = 512;

const IN_NAME = new Uint8Array(256).fill(1, 128).fill(1, 48, 59).fill(1, 65, 91).fill(1, 97, 123);
IN_NAME[45] = IN_NAME[46] = IN_NAME[95] = 1;

const ENTITIES = new Map([["lt", "<"], ["gt", ">"], ["amp", "&"], ["quot", '"'], ["apos", "'"]]);

/** The first position from `at` on that is not white space. */
export function afterBlanks(bytes: Uint8Array, at: number): number {
  for (; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte !== 32 && byte !== LF && byte !== 9 && byte !== CR) break;
  }
  return at;
}

/** Whether the ASCII `text` stands at `at`. */
export function standsAt(bytes: Uint8Array, at: number, text: string): boolean {
  for (let i = 0; i < text.length; i++) if (bytes[at + i] !== text.charCodeAt(i)) return false;
  return true;
}

/** The character that `&name;` stands for, if any. */
function entity(name: string): string | undefined {
  if (!/^#(\d+|x[\da-fA-F]+)$/.test(name)) return ENTITIES.get(name);
  const code = Number(`0${name.slice(1)}`);
  const valid = code > 0 && code <= 0x10ffff && (code < 0xd800 || code > 0xdfff);
  return valid ? String.fromCodePoint(code) : undefined;
}

/**
 * Steps through a document with `next`. Nothing is allocated for an element whose names have been
 * seen before: values and text are ranges of `bytes` until they are asked for. Prefixes stay in names.
 */
export class XmlParser {
  readonly bytes: Uint8Array;
  readonly view: DataView;
  /** The element that was opened or closed last. */
  name = "";
  /** Where the present tag or text begins. */
  start = 0;
  /** Where it ends. */
  end = 0;
  /** How many attributes the element that was opened last has. */
  attributeCount = 0;
  /** Their names. Like the two below, it has stale items from `attributeCount` on. */
  readonly attributeNames: string[] = [];
  /** Where their values begin, after the quote. */
  readonly valueStarts: number[] = [];
  /** Where their closing quotes are. */
  readonly valueEnds: number[] = [];

  readonly #options: ParseOptions;
  readonly #deepest: number;
  readonly #open: string[] = [];
  readonly #known: string[] = new Array(KNOWN_NAMES).fill("");
  #pos: number;
  #empty = false;
  #literal = false;
  #rooted = false;

  constructor(bytes: Uint8Array, options: ParseOptions = {}) {
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.#options = options;
    this.#deepest = limitOf(options, "depth");
    this.#pos = standsAt(bytes, 0, "\xef\xbb\xbf") ? 3 : 0;
  }

  /** How many elements are open. */
  get depth(): number {
    return this.#open.length;
  }

  /** Moves on, past comments, processing instructions and text that is all white space. */
  next(): XmlEvent {
    if (this.#empty) return this.#empty = false, this.#open.pop(), "close";
    const { bytes } = this;
    while (true) {
      const at = afterBlanks(bytes, this.#pos);
      if (at === bytes.length) return this.#finish();
      if (bytes[at] !== LESS) return this.#plainText(at);
      this.start = at;
      const second = bytes[at + 1];
      if (second === SLASH) return this.#closeTag();
      if (second === QUESTION) this.#skipPast("?>", at + 2, "a processing instruction");
      else if (second !== BANG) return this.#openTag();
      else if (standsAt(bytes, at, "<!--")) this.#skipPast("-->", at + 4, "a comment");
      else if (standsAt(bytes, at, "<![CDATA[") && this.depth > 0) return this.#literalText();
      else this.#skipDoctype();
    }
  }

  /** After `"open"`, moves to the end of that element. */
  skip(): void {
    for (const { depth } = this; this.depth >= depth && this.next() !== "end";);
  }

  /** After `"open"`, which of the attributes is `name`, or -1. */
  attributeIndex(name: string): number {
    for (let i = 0; i < this.attributeCount; i++) if (this.attributeNames[i] === name) return i;
    return -1;
  }

  /** After `"open"`, the value of the attribute `name`. */
  attribute(name: string): string | undefined {
    const index = this.attributeIndex(name);
    if (index < 0) return undefined;
    const start = this.valueStarts[index], raw = this.#decoded(start, this.valueEnds[index]);
    return this.#expanded(raw.replace(/\r\n|[\t\n\r]/g, " "), start);
  }

  /** After `"text"`, that text. */
  text(): string {
    const raw = this.#decoded(this.start, this.end).replace(/\r\n?/g, "\n");
    return this.#literal ? raw : this.#expanded(raw, this.start);
  }

  /** The location of `offset`. Lines are counted from the top, so this is for messages only. */
  location(offset: number = this.start): SourceLocation {
    const { bytes } = this;
    let line = 1, lineStart = 0;
    for (let at = 0; at < offset; at++) {
      if (bytes[at] === LF || bytes[at] === CR && bytes[at + 1] !== LF) line++, lineStart = at + 1;
    }
    return { source: this.#options.source, line, column: offset - lineStart + 1, offset };
  }

  /** An error at the present tag or text, or at `offset`. */
  error(reason: string, offset: number = this.start): OoglError {
    return new OoglError(reason, this.location(offset));
  }

  #expected(what: string, at: number): OoglError {
    const found = at < this.bytes.length
      ? quoted(decodeText(this.bytes.subarray(at, at + 20)).split(/(?<=.)\s/s)[0])
      : "the end of the file";
    return this.error(`expected ${what}, found ${found}`, Math.min(at, this.bytes.length));
  }

  #decoded(start: number, end: number): string {
    if (end - start > LONGEST_TEXT) throw this.error("the text is too long", start);
    return decodeText(this.bytes.subarray(start, end));
  }

  #expanded(raw: string, start: number): string {
    if (!raw.includes("&")) return raw;
    return raw.replace(/&([^\s&;]*)(;?)/g, (whole, name: string, semicolon: string) => {
      const character = semicolon ? entity(name) : undefined;
      if (character) return character;
      throw this.error(`unknown entity ${quoted(whole)}; an ampersand is written &amp;`, start);
    });
  }

  #finish(): XmlEvent {
    const { length } = this.bytes;
    if (!this.#rooted) throw this.#expected("an XML element", length);
    if (this.depth === 0) return "end";
    throw this.error(`unexpected end of the file in <${this.#open.at(-1)}>`, length);
  }

  #plainText(first: number): XmlEvent {
    if (this.depth === 0) {
      throw this.#expected(this.#rooted ? "the end of the file" : "an XML element", first);
    }
    const end = this.bytes.indexOf(LESS, first);
    if (end < 0) return this.#finish();
    this.start = this.#pos;
    this.end = this.#pos = end;
    this.#literal = false;
    return "text";
  }

  #literalText(): XmlEvent {
    this.#skipPast("]]>", this.start += "<![CDATA[".length, "a CDATA section");
    this.end = this.#pos - 3;
    this.#literal = true;
    return "text";
  }

  #skipPast(mark: string, from: number, what: string): void {
    const { bytes } = this;
    for (let at = from; at < bytes.length; at++) {
      if (standsAt(bytes, at, mark)) return void (this.#pos = at + mark.length);
    }
    throw this.error(`unexpected end of the file in ${what}`);
  }

  #skipDoctype(): void {
    const { bytes, start } = this;
    if (this.#rooted || !standsAt(bytes, start, "<!DOCTYPE")) throw this.#expected("a tag", start);
    this.#skipPast(">", start, "the document type");
    if (bytes.subarray(start, this.#pos).includes("[".charCodeAt(0))) {
      throw this.error("a document type with declarations of its own (a DTD) is not supported");
    }
  }

  /** Takes the name at `start`, as the same string as last time if it can. */
  #takeName(start: number, what: string): string {
    const { bytes } = this;
    let end = start, hash = 0;
    while (end < bytes.length && IN_NAME[bytes[end]] === 1) {
      hash = Math.imul(hash, 31) + bytes[end++] | 0;
    }
    this.#pos = end;
    const slot = hash & KNOWN_NAMES - 1, known = this.#known[slot];
    if (end > start && known.length === end - start && standsAt(bytes, start, known)) return known;
    if (end === start || bytes[start] < 58 || end - start > LONGEST_NAME) {
      throw this.#expected(what, start);
    }
    // As a property key the string is interned, and so compares with a literal by its address.
    return this.#known[slot] = Object.keys({ [this.#decoded(start, end)]: 0 })[0];
  }

  #openTag(): XmlEvent {
    const { bytes } = this, open = this.#open;
    if (open.length === 0 && this.#rooted) throw this.#expected("the end of the file", this.start);
    if (open.length >= this.#deepest) {
      throw limitError(this.#options, "depth", "nested elements", this.location());
    }
    this.#rooted = true;
    open.push(this.name = this.#takeName(this.start + 1, "the name of an element"));
    this.attributeCount = 0;
    let at = afterBlanks(bytes, this.#pos);
    while (bytes[at] !== GREATER && bytes[at] !== SLASH) {
      if (at === this.#pos) throw this.#expected(`a space or ">" in <${this.name}>`, at);
      this.#takeAttribute(at);
      at = afterBlanks(bytes, this.#pos);
    }
    this.#empty = bytes[at] === SLASH;
    if (this.#empty && bytes[++at] !== GREATER) throw this.#expected('">"', at);
    this.end = this.#pos = at + 1;
    return "open";
  }

  #takeAttribute(start: number): void {
    const { bytes } = this, name = this.#takeName(start, 'an attribute or ">"');
    if (this.attributeIndex(name) >= 0) throw this.error(`${name} is given twice`, start);
    let at = afterBlanks(bytes, this.#pos);
    if (bytes[at] !== EQUALS) throw this.#expected(`"=" after ${name}`, at);
    const quote = bytes[at = afterBlanks(bytes, at + 1)], first = at + 1;
    if (quote !== QUOTE && quote !== APOSTROPHE) throw this.#expected("a value in quotes", at);
    for (at = first; bytes[at] !== quote; at++) {
      if (at >= bytes.length || bytes[at] === LESS) throw this.#expected("a closing quote", at);
    }
    const index = this.attributeCount++;
    if (index === MOST_ATTRIBUTES) throw this.error(`<${this.name}> has too many attributes`);
    this.attributeNames[index] = name;
    this.valueStarts[index] = first;
    this.valueEnds[index] = at;
    this.#pos = at + 1;
  }

  #closeTag(): XmlEvent {
    this.name = this.#takeName(this.start + 2, "the name of an element");
    const at = afterBlanks(this.bytes, this.#pos), opened = this.#open.pop();
    if (this.bytes[at] !== GREATER) throw this.#expected('">"', at);
    if (opened !== this.name) {
      throw this.#expected(opened ? `</${opened}>` : "no closing tag", this.start);
    }
    this.end = this.#pos = at + 1;
    return "close";
  }
}

// deno-lint-ignore no-control-regex
const NOT_IN_XML = /[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]/gu;

/** Whether XML can hold every character of `text`. */
export function fitsXml(text: string): boolean {
  return text.search(NOT_IN_XML) < 0;
}

/** `text` for an element or an attribute. Characters that XML cannot hold become U+FFFD. */
export function escapeXml(text: string): string {
  return text.replace(NOT_IN_XML, "\ufffd").replace(/[<>&"'\t\n\r]/g, (character) => {
    for (const [name, meaning] of ENTITIES) if (meaning === character) return `&${name};`;
    return `&#${character.charCodeAt(0)};`;
  });
}
