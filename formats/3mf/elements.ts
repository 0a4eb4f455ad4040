/** Steps through the XML of a model, and takes numbers from its attributes. */

import { type OoglError, quoted } from "../../core/error.ts";
import { decimalAt, parseDecimal } from "../stream/decimal.ts";
import type { XmlParser } from "../stream/xml.ts";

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
  const value = parseDecimal(text.trim()) ?? NaN;
  return Number.isFinite(value) ? value : NaN;
}

/** The attribute `name` as a finite number. */
export function numberOf(xml: XmlParser, name: string): number {
  const index = xml.attributeIndex(name);
  const plain = index < 0
    ? NaN
    : decimalAt(xml.bytes, xml.valueStarts[index], xml.valueEnds[index]);
  if (!Number.isNaN(plain)) return plain;
  const value = toNumber(xml.attribute(name) ?? "");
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
