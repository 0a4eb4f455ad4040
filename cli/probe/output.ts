/** The answers of `probe` as CSV or JSON. */

import { printable } from "../../core/error.ts";
import { columnNames, nameCell } from "../../formats/points/cells.ts";
import { NUMBER_BYTES, Printer, putNumber } from "../../formats/stream/printer.ts";
import type { Prober } from "../../geometry/probe/probe.ts";
import type { ProbeBatch } from "../../geometry/probe/method.ts";
import { jsonText } from "../io/console.ts";

type Fields = readonly { readonly name: string; readonly components: number }[];

/** Prints batches of answers as one document. A chunk is valid until the next is asked for. */
export interface AnswerPrinter {
  batch(positions: Float64Array, answers: ProbeBatch): Iterable<Uint8Array>;
  end(): string | Uint8Array;
}

const COMMA = 44, LF = 10;

function putCsvRows(
  out: Printer,
  columns: readonly Float64Array[],
  widths: Int32Array,
  found: Uint8Array,
  start: number,
  stop: number,
): void {
  const { view } = out;
  let at = out.length;
  for (let row = start; row < stop; row++) {
    const filled = found[row] ? widths.length : 1;
    for (let column = 0; column < widths.length; column++) {
      const values = columns[column], width = widths[column];
      for (let i = row * width, end = i + width; i < end; i++) {
        if (column < filled) at = putNumber(view, at, values[i]);
        view.setUint8(at++, COMMA);
      }
    }
    view.setUint8(at - 1, LF);
    out.length = at;
  }
}

const NEAREST_FIELDS: Fields = [
  { name: "index", components: 1 },
  { name: "point", components: 3 },
  { name: "distance", components: 1 },
];

/** Where there are no fields, the nearest point itself fills the columns. */
export function csvPrinter({ fields, method }: Prober, toTerminal: boolean): AnswerPrinter {
  const bare = fields.length === 0 && method === "nearest", shown = bare ? NEAREST_FIELDS : fields;
  const names = ["x", "y", "z", ...shown.flatMap(columnNames)], out = new Printer();
  const widths = Int32Array.from([3, ...shown.map(({ components }) => components)]);
  const header = names.map((name) => nameCell(name, ",")).join(",");
  const block = Math.ceil(1024 / names.length);
  out.text(`${toTerminal ? printable(header) : header}\n`);
  return {
    *batch(positions, { found, values, index, point, distance }) {
      const columns = [
        positions,
        ...bare ? [Float64Array.from(index!), point!, distance!] : values,
      ];
      for (let start = 0; start < found.length; start += block) {
        out.reserve(block * names.length * NUMBER_BYTES);
        putCsvRows(out, columns, widths, found, start, Math.min(start + block, found.length));
        if (out.full) yield out.flush();
      }
      yield out.flush();
    },
    end: () => out.flush(),
  };
}

/** Puts in item `row` of `values`, as a list if it is several numbers. JSON has no NaN or infinity. */
function putJsonItem(out: Printer, values: ArrayLike<number>, row: number, width: number): void {
  if (width > 1) out.text("[");
  for (let k = 0; k < width; k++) {
    const value = values[row * width + k];
    if (k > 0) out.text(", ");
    if (!Number.isFinite(value)) out.text("null");
    else out.length = putNumber(out.reserve(NUMBER_BYTES), out.length, value);
  }
  if (width > 1) out.text("]");
}

/** Each answer is a whole line at once, so the commas between them lead the lines. */
export function jsonPrinter(fields: Fields): AnswerPrinter {
  const out = new Printer(),
    keys = fields.map(({ name }, k) => `${k ? ", " : ""}${jsonText(name)}: `);
  let started = false;
  function putFound({ values, index, point, distance }: ProbeBatch, row: number): void {
    out.text(', "found": true, "values": {');
    for (let k = 0; k < keys.length; k++) {
      out.text(keys[k]);
      putJsonItem(out, values[k], row, fields[k].components);
    }
    if (!index) return out.text("}}\n");
    out.text('}, "index": ');
    putJsonItem(out, index, row, 1);
    out.text(', "point": ');
    putJsonItem(out, point!, row, 3);
    out.text(', "distance": ');
    putJsonItem(out, distance!, row, 1);
    out.text("}\n");
  }
  return {
    *batch(positions, answers) {
      for (let row = 0; row < answers.found.length; row++) {
        out.text(started ? ', {"at": ' : '[ {"at": ');
        started = true;
        putJsonItem(out, positions, row, 3);
        if (answers.found[row]) putFound(answers, row);
        else out.text(', "found": false, "values": null}\n');
        if (out.full) yield out.flush();
      }
      yield out.flush();
    },
    end: () => started ? "]\n" : "[]\n",
  };
}
