/** The words and arrays of a legacy VTK file, as they are written. */

import type { NumberArray } from "../../../core/lists.ts";
import { cellCount } from "../../../geometry/model/cells.ts";
import type { Cells } from "../../../geometry/model/geom.ts";
import { NUMBER_BYTES, Printer, putBinaryCells, putTextCells } from "../../stream/printer.ts";
import { latin1, toBytes } from "../../stream/text.ts";
import { encodeNumbers, type NumberType, typeOf } from "../arrays.ts";

/** Numbers, or cells, written at a time. */
const BLOCK = 8192;

/** Text as one word. It cannot begin like a comment, or like a word that may stand for an array. */
export function encodeName(text: string): string {
  return latin1(toBytes(text)).replace(
    /[^!-~]|["%#]|^(n(?=ull_array)|m(?=etadata))/gi,
    (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`,
  );
}

/** A printer for one of the two encodings. */
export class LegacyOutput extends Printer {
  constructor(readonly binary: boolean) {
    super();
  }

  line(text: string): void {
    this.text(`${text}\n`);
  }

  /** Puts in `values`: in text `width` to a line, in binary as `type`. */
  *array(
    values: NumberArray,
    width: number,
    type: NumberType = typeOf(values),
  ): Generator<Uint8Array> {
    if (!this.binary) return yield* this.table(values, width);
    for (let at = 0; at < values.length; at += BLOCK) {
      this.raw(encodeNumbers(values.subarray(at, at + BLOCK), type, false));
      if (this.full) yield this.flush();
    }
    this.line("");
  }

  *strings(texts: readonly string[]): Generator<Uint8Array> {
    for (const text of texts) {
      if (this.binary) {
        const bytes = toBytes(text), { length } = bytes, view = this.reserve(4);
        // The top two bits of a length tell how wide it is.
        if (length < 64) view.setUint8(this.length++, 0xc0 | length);
        else view.setUint32(this.length, 2 ** 30 + length), this.length += 4;
        this.raw(bytes);
      } else this.line(encodeName(text));
      if (this.full) yield this.flush();
    }
    this.line("");
  }

  /** Puts in a list of cells under `keyword`, as records of a length and indices. */
  *cells(keyword: string, cells: Cells): Generator<Uint8Array> {
    const { offsets, indices } = cells, count = cellCount(cells);
    const put = this.binary ? putBinaryCells : putTextCells;
    this.line(`${keyword} ${count} ${count + indices.length}`);
    for (let at = 0; at < count; at += BLOCK) {
      const last = Math.min(at + BLOCK, count), numbers = last - at + offsets[last] - offsets[at];
      const view = this.reserve(numbers * (this.binary ? 4 : 11) + NUMBER_BYTES);
      this.length = put(view, this.length, cells, at, last, 0);
      if (this.full) yield this.flush();
    }
    if (this.binary) this.line("");
  }
}
