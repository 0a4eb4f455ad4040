/** The elements of one of VTK's XML files, and the values of its arrays. */

import { counted, OoglError, quoted } from "../../../core/error.ts";
import { checkLimit } from "../../../core/limits.ts";
import { concatenate, List, type NumberArray } from "../../../core/lists.ts";
import { warn } from "../../../core/warnings.ts";
import type { ParseOptions } from "../../stream/parsing.ts";
import { Scanner } from "../../stream/scanner.ts";
import { decodeText } from "../../stream/text.ts";
import { afterBlanks, standsAt, XmlParser } from "../../stream/xml.ts";
import { decodeInto, narrowed, type NumberType, numberType, TYPES } from "../arrays.ts";
import { base64Bytes, rawBytes, type Storage, type Take, unpack } from "./bytes.ts";

/** An element with all that is in it. */
export interface Element {
  /** The file that it stands in. Those of a parallel run's pieces are assembled together. */
  readonly file: VtkDocument;
  readonly name: string;
  readonly offset: number;
  readonly attributes: ReadonlyMap<string, string>;
  readonly children: Element[];
  /** Where each run of its own text starts and ends. */
  readonly runs: [number, number][];
}

const UNDERSCORE = 95, LARGEST_COUNT = 2 ** 32 - 1;
const DECIMAL = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;

export function childrenNamed(parent: Element | undefined, ...names: string[]): Element[] {
  return parent?.children.filter(({ name }) => names.includes(name)) ?? [];
}

export function arraysIn(parent: Element | undefined): Element[] {
  return childrenNamed(parent, "DataArray", "Array");
}

/** An array's name, for messages. */
export function labelOf({ attributes }: Element): string {
  const name = attributes.get("Name");
  return name ? `the array ${quoted(name)}` : "the array";
}

function elementAt(file: VtkDocument, xml: XmlParser): Element {
  const names = xml.attributeNames.slice(0, xml.attributeCount);
  const attributes = new Map(names.map((name) => [name, xml.attribute(name)!]));
  return { file, name: xml.name, offset: xml.start, attributes, children: [], runs: [] };
}

/** A parsed file. Arrays are decoded when they are asked for. */
export class VtkDocument {
  readonly root: Element;
  readonly options: ParseOptions;
  readonly #xml: XmlParser;
  readonly #storage: Storage;
  readonly #text: Scanner;
  readonly #warned = new Set<string>();
  #appended?: { readonly data: Uint8Array; readonly raw: boolean };
  readonly #unpacked: { bytes: number };

  /** A piece shares the limit on bytes with the `list` that names it. */
  constructor(bytes: Uint8Array, options: ParseOptions, list?: VtkDocument) {
    this.#unpacked = list ? list.#unpacked : { bytes: 0 };
    this.options = options;
    const xml = this.#xml = new XmlParser(bytes, options);
    // NaN is an ordinary value of a field, and so is read in silence.
    this.#text = new Scanner({
      onWarning: ({ kind }) => {
        if (kind === "not-finite") return;
        this.warn(kind, "read numbers as having a decimal comma", this.#text.pos);
      },
    });
    Object.assign(this.#text, {
      bytes,
      view: xml.view,
      end: bytes.length,
      exhausted: true,
      binary: true,
    });
    xml.next();
    if (xml.name !== "VTKFile") throw xml.error(`expected <VTKFile>, found <${xml.name}>`);
    const root = this.root = elementAt(this, xml);
    this.#storage = {
      littleEndian: this.#choice(root, "byte_order", ["LittleEndian", "BigEndian"]) !== "BigEndian",
      header: TYPES[this.#choice(root, "header_type", ["UInt32", "UInt64"]) ?? "UInt32"],
      compressor: root.attributes.get("compressor"),
    };
    this.#readTree();
  }

  error(reason: string, { file, offset }: Element): OoglError {
    return file.#xml.error(reason, offset);
  }

  /** Warns once for each `kind`. */
  warn(kind: string, text: string, offset: number): void {
    if (this.#warned.has(kind)) return;
    this.#warned.add(kind);
    warn(this.options, kind, text, this.#xml.location(offset));
  }

  /** Runs `step`, and gives its errors the location of `element` if they have none. */
  within<T>(element: Element, step: () => T): T {
    try {
      return step();
    } catch (error) {
      if (!(error instanceof OoglError) || error.offset !== undefined) throw error;
      const prefix = element.name.endsWith("Array") ? `in ${labelOf(element)}, ` : "";
      throw this.error(prefix + error.reason, element);
    }
  }

  /** The child `name`, which must be there. */
  child(parent: Element, name: string): Element {
    const [child] = childrenNamed(parent, name);
    if (!child) throw this.error(`<${parent.name}> has no <${name}>`, parent);
    return child;
  }

  /** The `count` numbers of an attribute, which must be there unless it has a `fallback`. */
  tuple(element: Element, name: string, count: number, fallback?: number[]): number[] {
    const text = element.attributes.get(name)?.trim();
    if (!text && fallback) return fallback;
    if (!text) throw this.error(`<${element.name}> has no ${name}`, element);
    const numbers = text.split(/\s+/, count + 1).map((word) => DECIMAL.test(word) ? +word : NaN);
    if (numbers.length === count && numbers.every(Number.isFinite)) return numbers;
    throw this.error(`${name} must be ${counted(count, "number")}, not ${quoted(text)}`, element);
  }

  /** An attribute that is a whole number of at least `least`. */
  count(element: Element, name: string, fallback?: number, least: number = 0): number {
    const [value] = this.tuple(element, name, 1, fallback === undefined ? undefined : [fallback]);
    if (Number.isSafeInteger(value) && value >= least) return value;
    throw this.error(`${name} must be a whole number from ${least} on, but is ${value}`, element);
  }

  /** The numbers of an array, of which there must be `count` if that is given. */
  numbers(array: Element, count?: number): NumberArray {
    const name = array.attributes.get("type") ?? "", bits = name === "Bit";
    const type = bits ? TYPES.UInt8 : numberType(name);
    if (!type) throw this.error(`${labelOf(array)} has the unknown type ${quoted(name)}`, array);
    if (!bits || this.#isText(array)) return array.file.#values(array, type, count);
    const packed = array.file.#values(array, type, count && Math.ceil(count / 8));
    const length = count ?? 8 * packed.length;
    this.within(array, () => this.#spend(length));
    return new Uint8Array(length).map((_, i) => packed[i >>> 3] >> 7 - (i & 7) & 1);
  }

  /** The texts of an array of strings, each of which ends in a zero. */
  strings(array: Element): string[] {
    const bytes = new Uint8Array(array.file.#values(array, TYPES.UInt8)), texts: string[] = [];
    for (let at = 0, end = 0; at < bytes.length; at = end + 1) {
      if ((end = bytes.indexOf(0, at)) < 0) end = bytes.length;
      if (end - at > 1 << 28 || texts.length > 1 << 24) {
        throw this.error(`${labelOf(array)} has too much text`, array);
      }
      texts.push(decodeText(bytes.subarray(at, end)));
    }
    return texts;
  }

  #choice<T extends string>(element: Element, name: string, choices: T[]): T | undefined {
    const value = element.attributes.get(name) as T | undefined;
    if (value === undefined || choices.includes(value)) return value;
    throw this.error(`${name} must be ${choices.join(" or ")}, not ${quoted(value)}`, element);
  }

  #readTree(): void {
    const xml = this.#xml, open = [this.root];
    for (let event = xml.next(); event !== "end"; event = xml.next()) {
      const parent = open[open.length - 1];
      if (event === "close") open.pop();
      else if (event === "text") parent.runs.push([xml.start, xml.end]);
      else {
        const element = elementAt(this, xml);
        if (xml.name === "AppendedData" && this.#findAppended(element)) return;
        parent.children.push(element);
        open.push(element);
      }
    }
  }

  /** What follows the underscore is not XML, so parsing stops there. */
  #findAppended(element: Element): boolean {
    const xml = this.#xml, { bytes } = xml, mark = afterBlanks(bytes, xml.end);
    if (bytes[mark] !== UNDERSCORE) return false;
    let end = bytes.length - 1;
    while (end > mark && !standsAt(bytes, end, "</AppendedData")) end--;
    if (end <= mark) throw this.error("unexpected end of the file in <AppendedData>", element);
    const raw = this.#choice(element, "encoding", ["raw", "base64"]) === "raw";
    this.#appended = { data: bytes.subarray(mark + 1, end), raw };
    return true;
  }

  #isText(array: Element): boolean {
    return (this.#choice(array, "format", ["ascii", "binary", "appended"]) ?? "ascii") === "ascii";
  }

  #spend(bytes: number): void {
    checkLimit(this.options, "bytes", this.#unpacked.bytes += bytes, "bytes of arrays");
  }

  #values(array: Element, type: NumberType, count?: number): NumberArray {
    const check = (found: number): void => {
      if (Number.isInteger(found) && found === (count ?? Math.min(found, LARGEST_COUNT))) return;
      const rule = count === undefined ? "" : `, but should have ${count}`;
      throw this.error(`${labelOf(array)} has ${counted(found, "value")}${rule}`, array);
    };
    const values = this.#isText(array)
      ? narrowed(this.#textNumbers(array, count), type)
      : this.within(array, () => this.#binaryNumbers(array, type, check));
    check(values.length);
    return values;
  }

  #textNumbers({ runs }: Element, count: number = 8): Float64Array {
    const scan = this.#text, { bytes } = scan;
    const most = runs.reduce((sum, [start, end]) => sum + Math.ceil((end - start) / 2), 0);
    const list = new List(Float64Array, Math.min(count, most));
    for (const [start, end] of runs) {
      for (scan.pos = start; (scan.pos = afterBlanks(bytes, scan.pos)) < end;) {
        const out = list.reserve(1), from = list.length;
        list.length = scan.takePlainNumbers(out, from, Math.min(out.length, from + 4096), true);
        if (list.length === from) list.push(this.#rareNumber(end));
      }
    }
    return list.toArray();
  }

  #rareNumber(end: number): number {
    const scan = this.#text, { bytes, pos } = scan;
    let stop = pos + 1;
    while (stop < Math.min(end, pos + 1024) && bytes[stop] > 32) stop++;
    const value = stop < pos + 1024 ? scan.takeNumber(stop - pos) : undefined;
    if (value !== undefined) return value;
    const found = quoted(decodeText(bytes.subarray(pos, stop)));
    throw this.#xml.error(`expected a number, found ${found}`, pos);
  }

  #binaryNumbers(array: Element, type: NumberType, check: (count: number) => void): NumberArray {
    if (array.runs.length === 0 && array.attributes.get("format") === "binary") {
      return new type.array(0);
    }
    const bytes = unpack(this.#source(array), this.#storage, (length) => {
      this.#spend(length);
      check(length / type.size);
    });
    // Each number is as wide in memory as in the file, so it is converted where it lies.
    const values = Reflect.construct(type.array, [bytes.buffer]) as NumberArray;
    decodeInto(values, bytes, type, this.#storage.littleEndian);
    return values;
  }

  #source(array: Element): Take {
    if (array.attributes.get("format") === "binary") {
      const runs = array.runs.map(([start, end]) => this.#xml.bytes.subarray(start, end));
      return base64Bytes(runs.length === 1 ? runs[0] : concatenate(runs));
    }
    if (!this.#appended) throw new OoglError('there is no <AppendedData> that starts with "_"');
    const data = this.#appended.data.subarray(this.count(array, "offset"));
    return this.#appended.raw ? rawBytes(data) : base64Bytes(data);
  }
}
