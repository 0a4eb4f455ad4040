/** The answers of `probe` as CSV, TSV or JSON. */

import { printable } from "../../core/error.ts";
import { columnNames, nameCell, type Separator } from "../../formats/points/cells.ts";
import { printTable } from "../../formats/points/csv_writer.ts";
import { NUMBER_BYTES, Printer, putNumber } from "../../formats/stream/printer.ts";
import type { Prober } from "../../geometry/probe/probe.ts";
import type { ProbeBatch } from "../../geometry/probe/method.ts";
import { jsonText } from "../io/console.ts";

export type Fields = readonly { readonly name: string; readonly components: number }[];
type Block = Parameters<typeof printTable>[1][number];

/** Prints batches of answers as one document. A chunk is valid until the next is asked for. */
export interface AnswerPrinter<End = string> {
  batch(positions: Float64Array, answers: ProbeBatch, time?: number): Iterable<Uint8Array>;
  end(): End;
}

export const NEAREST_FIELDS: Fields = [
  { name: "index", components: 1 },
  { name: "point", components: 3 },
  { name: "distance", components: 1 },
];

/** The columns that every row has, found or not. */
function placesOf(positions: Float64Array, time?: number): Block {
  if (time === undefined) return { values: positions, components: 3 };
  const values = new Float64Array(positions.length / 3 * 4).fill(time);
  positions.forEach((x, i) => values[i + Math.floor(i / 3) + 1] = x);
  return { values, components: 4 };
}

/** Where there are no fields, the nearest point itself fills the columns. */
export function csvPrinter(
  { fields, method }: { readonly fields: Fields; readonly method?: Prober["method"] },
  separator: Separator,
  toTerminal: boolean,
  timed: boolean = false,
): AnswerPrinter {
  const bare = fields.length === 0 && method === "nearest", shown = bare ? NEAREST_FIELDS : fields;
  const names = [...timed ? ["time"] : [], "x", "y", "z", ...shown.flatMap(columnNames)];
  const line = names.map((name) => nameCell(name, separator)).join(separator);
  let header = `${toTerminal ? printable(line) : line}\n`;
  return {
    *batch(positions, { found, values, index, point, distance }, time) {
      const blocks = (bare ? [index!, point!, distance!] : values)
        .map((values, k): Block => ({ values, components: shown[k].components }));
      blocks.unshift(placesOf(positions, time));
      yield* printTable(header, blocks, found.length, separator, found);
      header = "";
    },
    end: () => header,
  };
}

/** Puts in item `row` of `values`, as a list if it is several numbers. JSON has no NaN or infinity. */
export function putJsonItem(
  out: Printer,
  values: ArrayLike<number>,
  row: number,
  width: number,
): void {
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
  const out = new Printer();
  const keys = fields.map(({ name }, k) => `${k ? ", " : ""}${jsonText(name)}: `);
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
    *batch(positions, answers, time) {
      const lead = time === undefined ? '{"at": ' : `{"time": ${time}, "at": `;
      for (let row = 0; row < answers.found.length; row++) {
        out.text(started ? ", " : "[ ");
        out.text(lead);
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
