/** Prints nodes, with DEF and USE for those that occur more than once. */

import type { Cells, Floats } from "../../geometry/model/geom.ts";
import { formatNumber, Printer, putInteger } from "../stream/printer.ts";
import { uniqueName } from "../stream/text.ts";
import { identifier } from "./node.ts";

/** A list of items of `width` numbers, which lie `stride` apart. */
export interface Rows {
  readonly values: Floats;
  readonly width: number;
  readonly stride: number;
}

/** Text is printed as it is, and a field without a value not at all. */
export type Content = string | number | readonly number[] | Rows | Cells | Element | undefined;

/** A node to be written. */
export interface Element {
  readonly type: string;
  readonly name?: string;
  readonly fields?: Readonly<Record<string, Content>>;
  readonly children?: readonly Element[];
}

const isElement = (value: Content): value is Element =>
  typeof value === "object" && "type" in value;

/** Deeper nodes are indented no further, so that the size stays linear. */
const MOST_INDENT = 32;

/** A string in quotation marks. */
export function stringOf(text: string): string {
  return `"${text.replace(/["\\]/g, "\\$&")}"`;
}

function sharedElements(root: Element): Set<Element> {
  const seen = new Set<Element>(), shared = new Set<Element>(), pending = [root];
  for (let element; (element = pending.pop());) {
    if (seen.has(element)) {
      shared.add(element);
      continue;
    }
    seen.add(element);
    for (const child of element.children ?? []) pending.push(child);
    pending.push(...Object.values(element.fields ?? {}).filter(isElement));
  }
  return shared;
}

/** Prints rows from `at` on until `out` is full, and gives the next. VRML 1.0 needs the commas. */
function putRows(out: Printer, { values, width, stride }: Rows, at: number): number {
  for (; at < values.length && !out.full; at += stride) {
    out.numbers(values, at, width);
    out.reserve(1).setUint16(out.length++ - 1, 0x2c0a);
  }
  return at;
}

function putCells(out: Printer, { offsets, indices }: Cells, cell: number): number {
  for (; cell + 1 < offsets.length && !out.full; cell++) {
    const view = out.reserve(12 * (offsets[cell + 1] - offsets[cell] + 4));
    let at = out.length;
    for (let corner = offsets[cell]; corner < offsets[cell + 1]; corner++) {
      at = putInteger(view, at, indices[corner]);
      view.setUint8(at++, 44);
    }
    view.setUint32(at, 0x2d312c0a); // "-1,\n"
    out.length = at + 4;
  }
  return cell;
}

function* printList(out: Printer, list: Rows | Cells): Generator<Uint8Array> {
  const count = "values" in list ? list.values.length : list.offsets.length - 1;
  out.text("[\n");
  for (
    let at = 0;
    (at = "values" in list ? putRows(out, list, at) : putCells(out, list, at)) < count;
  ) {
    yield out.flush();
  }
}

/** The whole file, with `root` as its one top-level node. */
export function* printVrml(root: Element, version: 1 | 2): Generator<Uint8Array> {
  const out = new Printer(), shared = sharedElements(root);
  const ids = new Map<Element, string>(), taken = new Map<string, number>();
  const define = (element: Element): string => {
    const wish = element.name
      ? identifier(element.name, { ascii: version === 1 })
      : `_${ids.size + 1}`;
    const id = uniqueName(taken, wish);
    ids.set(element, id);
    return id;
  };
  function* print(element: Element, outer: string): Generator<Uint8Array> {
    if (out.full) yield out.flush();
    if (ids.has(element)) return out.text(`USE ${ids.get(element)}\n`);
    const { type, name, fields = {}, children } = element;
    const indent = outer.length < MOST_INDENT ? `${outer}  ` : outer;
    out.text(`${name || shared.has(element) ? `DEF ${define(element)} ` : ""}${type} {\n`);
    for (const [field, value] of Object.entries(fields)) {
      if (value === undefined) continue;
      out.text(`${indent}${field} `);
      if (typeof value !== "object") out.text(`${value}\n`);
      else if ("length" in value) out.text(`${value.map((x) => formatNumber(x + 0)).join(" ")}\n`);
      else if (isElement(value)) yield* print(value, indent);
      else yield* printList(out, value), out.text(`${indent}]\n`);
    }
    const isList = children && version === 2;
    if (isList) out.text(`${indent}children [\n`);
    for (const child of children ?? []) {
      out.text(isList ? `${indent}  ` : indent);
      yield* print(child, isList && indent !== outer ? `${indent}  ` : indent);
    }
    out.text(`${isList ? `${indent}]\n` : ""}${outer}}\n`);
  }
  out.text(version === 1 ? "#VRML V1.0 ascii\n" : "#VRML V2.0 utf8\n");
  yield* print(root, "");
  yield out.flush();
}
