/** The tags and arrays of one of VTK's XML files, as it is written. */

import { quoted } from "../../../core/error.ts";
import type { NumberArray } from "../../../core/lists.ts";
import { warn, warningOnce } from "../../../core/warnings.ts";
import type { Field } from "../../../geometry/model/geom.ts";
import type { Note } from "../../../geometry/volume/volume.ts";
import type { Chunks, SerializeOptions } from "../../format.ts";
import { formatNumber, Printer } from "../../stream/printer.ts";
import { toBytes } from "../../stream/text.ts";
import { escapeXml, fitsXml } from "../../stream/xml.ts";
import { encodeNumbers, type NumberType, typeOf } from "../arrays.ts";
import { DEGREES } from "../details.ts";
import { findMarks } from "../roles.ts";
import { printPacked } from "./bytes.ts";

/** Those that are `undefined` are left out. */
export type Attributes = Record<string, string | number | readonly number[] | undefined>;

/** Indents and closes elements, and prints arrays as text or in compressed base 64. */
export class XmlOutput extends Printer {
  readonly #open: string[] = [];
  readonly #options: SerializeOptions;

  constructor(options: SerializeOptions) {
    super();
    this.#options = warningOnce(options);
  }

  open(name: string, attributes: Attributes = {}): void {
    this.text(`${"  ".repeat(this.#open.length)}<${name}`);
    for (const [key, value] of Object.entries(attributes)) {
      if (value === undefined) continue;
      const text = typeof value === "string" ? value : [value].flat().map(formatNumber).join(" ");
      if (!fitsXml(text)) {
        const what = `replaced characters that XML cannot hold in names such as ${quoted(text)}`;
        warn(this.#options, "changed-name", what);
      }
      this.text(` ${key}="${escapeXml(text)}"`);
    }
    this.text(">\n");
    this.#open.push(name);
  }

  close(): void {
    const name = this.#open.pop();
    this.text(`${"  ".repeat(this.#open.length)}</${name}>\n`);
  }

  /** An array of numbers, stored as `type`. */
  *array(
    name: string,
    values: NumberArray,
    components: number = 1,
    type: NumberType = typeOf(values),
  ): Chunks {
    const attributes = {
      type: type.xml,
      Name: name,
      NumberOfComponents: components > 1 ? components : undefined,
    };
    yield* this.#data("DataArray", attributes, values, type, components > 1 ? components : 6);
  }

  /** The arrays of the whole data set. */
  *notes(notes: readonly Note[]): Chunks {
    if (notes.length === 0) return;
    this.open("FieldData");
    for (const { name, components, values } of notes) {
      const isText = !ArrayBuffer.isView(values);
      const numbers = isText ? stringBytes(values) : values, type = typeOf(numbers);
      const attributes = {
        type: isText ? "String" : type.xml,
        Name: name,
        NumberOfComponents: components,
        NumberOfTuples: values.length / components,
      };
      yield* this.#data(isText ? "Array" : "DataArray", attributes, numbers, type, isText ? 16 : 6);
    }
    this.close();
  }

  /** The fields `on` points or cells. VTK shows and filters the ones that the tag names. */
  *fields(all: readonly Field[], on: Field["on"]): Chunks {
    const fields = all.filter((field) => field.on === on);
    if (fields.length === 0) return;
    const marks = Array.from(findMarks(fields), ([mark, { name }]) => [mark, name]);
    if (on === "cells" && fields.some(({ name }) => name === DEGREES)) {
      marks.push([DEGREES, DEGREES]);
    }
    this.open(on === "points" ? "PointData" : "CellData", Object.fromEntries(marks));
    for (const { name, values, components } of fields) yield* this.array(name, values, components);
    this.close();
  }

  *#data(
    tag: string,
    attributes: Attributes,
    values: NumberArray,
    type: NumberType,
    width: number,
  ): Chunks {
    const { binary } = this.#options;
    if (!binary && type.xml.startsWith("Float") && values.includes(-Infinity)) {
      warn(this.#options, "not-finite", "VTK 9.1 reads -inf in text as inf; binary keeps the sign");
    }
    this.open(tag, { ...attributes, format: binary ? "binary" : "ascii" });
    if (binary) yield* printPacked(this, encodeNumbers(values, type, true));
    else yield* this.table(values, width);
    if (binary || values.length % width !== 0) this.endLine();
    this.close();
    if (this.full) yield this.flush();
  }
}

/** Texts in UTF-8 with a zero after each. They are signed, as VTK reads them. */
function stringBytes(texts: readonly string[]): Int8Array {
  return new Int8Array(
    toBytes(texts.map((text) => `${text.replaceAll("\0", "\ufffd")}\0`).join("")),
  );
}
