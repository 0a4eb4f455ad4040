/** Steps through the XML of a model, and takes numbers from its attributes. */

import { type OoglError, quoted } from "../../core/error.ts";
import { POWERS_OF_TEN } from "../stream/decimal.ts";
import { rareDecimal } from "../stream/scanner.ts";
import type { XmlParser } from "../stream/xml.ts";

const NUMBER = /^\s*[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?\s*$/i;

/** A name without the prefix of its namespace. */
export function localName(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}

/** Moves to the next child of the element at `depth`, past what is left of the last one. */
export function nextChild(xml: XmlParser, depth: number): boolean {
  while (true) {
    const event = xml.next();
    if (event === "open" && xml.depth === depth + 1) return true;
    if (event === "end" || xml.depth < depth) return false;
  }
}

/** The local name of each child of the element that has just been opened. */
export function* children(xml: XmlParser): Generator<string> {
  for (const { depth } = xml; nextChild(xml, depth);) yield localName(xml.name);
}

/** The text in the element that has just been opened. */
export function textOf(xml: XmlParser): string {
  let text = "";
  for (const { depth } = xml; xml.depth >= depth;) {
    const event = xml.next();
    if (event === "end") break;
    if (event === "text") text += xml.text();
  }
  return text.trim();
}

/** The error for an attribute that is missing, or is not `what` it should be. */
export function badAttribute(xml: XmlParser, name: string, what: string): OoglError {
  const value = xml.attribute(name);
  if (value === undefined) return xml.error(`<${xml.name}> has no ${name}`);
  const start = xml.valueStarts[xml.attributeIndex(name)];
  return xml.error(`expected ${what} for ${name}, found ${quoted(value)}`, start);
}

/** NaN unless `text` is a finite decimal number. */
export function toNumber(text: string): number {
  const value = NUMBER.test(text) ? Number(text) : NaN;
  return Number.isFinite(value) ? value : NaN;
}

/** The value of digits with at most a minus sign and a point; else NaN. */
function plainDecimal(bytes: Uint8Array, start: number, end: number): number {
  const negative = bytes[start] === 45;
  let value = 0, digits = 0, point = -1;
  for (let at = negative ? start + 1 : start; at < end; at++) {
    const digit = bytes[at] - 48;
    if (digit >= 0 && digit <= 9) value = 10 * value + digit, digits++;
    else if (digit === -2 && point < 0) point = digits;
    else return NaN;
  }
  if (digits === 0 || digits > 300) return NaN;
  const decimals = point < 0 ? 0 : digits - point;
  if (digits > 15) value = rareDecimal(bytes, negative ? start + 1 : start, end, end, decimals);
  else if (decimals > 0) value /= POWERS_OF_TEN[decimals];
  return negative ? -value : value;
}

/** The attribute `name` as a finite number. */
export function numberOf(xml: XmlParser, name: string): number {
  const index = xml.attributeIndex(name);
  let value = index < 0
    ? NaN
    : plainDecimal(xml.bytes, xml.valueStarts[index], xml.valueEnds[index]);
  if (Number.isNaN(value)) value = toNumber(xml.attribute(name) ?? "");
  if (Number.isNaN(value)) throw badAttribute(xml, name, "a number");
  return value;
}

/** The attribute `name` as a whole number below `bound`, or `absent` if it is optional. */
export function indexOf(xml: XmlParser, name: string, bound: number, absent?: number): number {
  if (absent !== undefined && xml.attributeIndex(name) < 0) return absent;
  const value = numberOf(xml, name);
  if (value >= 0 && value < bound && Number.isInteger(value)) return value;
  throw badAttribute(xml, name, `a whole number below ${bound}`);
}

/** The attribute `name` as the id of a resource, or `absent` if it is optional. */
export function idOf(xml: XmlParser, name: string, absent?: number): number {
  return indexOf(xml, name, 2 ** 31, absent);
}
