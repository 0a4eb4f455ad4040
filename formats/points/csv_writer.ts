/** Points with their normals, colours and fields as a table. */

import type { NumberArray } from "../../core/lists.ts";
import type { Field, Geom, Mesh } from "../../geometry/model/geom.ts";
import { shortestFloat32 } from "../stream/decimal.ts";
import type { SerializeOptions } from "../format.ts";
import { NUMBER_BYTES, Printer, putNumber } from "../stream/printer.ts";
import { columnNames, nameCell } from "./cells.ts";
import { pointsFor } from "./losses.ts";

/** Columns side by side. */
type Block = Pick<Field, "components" | "values">;

function putItem(
  view: DataView,
  at: number,
  values: NumberArray,
  start: number,
  stop: number,
  separator: number,
): number {
  const single = values instanceof Float32Array;
  for (let i = start; i < stop; i++) {
    at = putNumber(view, at, single ? shortestFloat32(values[i]) : values[i]);
    view.setUint8(at++, separator);
  }
  return at;
}

function putRows(
  out: Printer,
  blocks: readonly Block[],
  start: number,
  stop: number,
  separator: number,
  filled: Uint8Array | undefined,
): void {
  const { view } = out;
  for (let row = start; row < stop; row++) {
    let at = out.length;
    for (let k = 0; k < blocks.length; k++) {
      const { values, components } = blocks[k];
      if (k > 0 && filled?.[row] === 0) out.bytes.fill(separator, at, at += components);
      else at = putItem(view, at, values, row * components, (row + 1) * components, separator);
    }
    view.setUint8(at - 1, 10);
    out.length = at;
  }
}

/** `header`, then `count` rows. Where `filled` has 0, only the first block has values. */
export function* printTable(
  header: string,
  blocks: readonly Block[],
  count: number,
  separator: "," | " ",
  filled?: Uint8Array,
): Generator<Uint8Array> {
  const out = new Printer(), width = blocks.reduce((sum, { components }) => sum + components, 0);
  const step = Math.ceil(2048 / width);
  out.text(header);
  for (let start = 0; start < count; start += step) {
    out.reserve(step * width * NUMBER_BYTES);
    putRows(out, blocks, start, Math.min(start + step, count), separator.charCodeAt(0), filled);
    if (out.full) yield out.flush();
  }
  yield out.flush();
}

function tableOf(mesh: Mesh): { names: string[]; blocks: Block[] } {
  const names: string[] = [], blocks: Block[] = [];
  const add = (values: NumberArray | undefined, columns: string[]): void => {
    if (!values) return;
    for (const name of columns) names.push(name);
    blocks.push({ values, components: columns.length });
  };
  add(mesh.positions, ["x", "y", "z"]);
  add(mesh.normals, ["nx", "ny", "nz"]);
  add(mesh.colors, ["red", "green", "blue", "alpha"]);
  for (const field of mesh.fields ?? []) add(field.values, columnNames(field));
  return { names, blocks };
}

/** Writes the vertices as rows with commas, under a header. Colours run from 0 to 1. */
export function* writeCsv(geom: Geom, options: SerializeOptions): Generator<Uint8Array> {
  const mesh = pointsFor(geom, "CSV", options), { names, blocks } = tableOf(mesh);
  const header = `${names.map((name) => nameCell(name, ",")).join(",")}\n`;
  yield* printTable(header, blocks, mesh.positions.length / 3, ",");
}

/** Writes the vertices as rows with spaces. If there is more than x, y and z, a comment names it. */
export function* writeXyz(geom: Geom, options: SerializeOptions): Generator<Uint8Array> {
  const mesh = pointsFor(geom, "XYZ", options), { names, blocks } = tableOf(mesh);
  const count = mesh.positions.length / 3;
  const line = names.map((name) => nameCell(name.replace(/[\r\n]/g, " "), " ")).join(" ");
  yield* printTable(names.length > 3 || count === 0 ? `# ${line}\n` : "", blocks, count, " ");
}
