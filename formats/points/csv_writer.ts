/** Points with their normals, colours and fields as a table. */

import type { NumberArray } from "../../core/lists.ts";
import type { Field, Geom, Mesh } from "../../geometry/model/geom.ts";
import type { SerializeOptions } from "../format.ts";
import { Printer } from "../stream/printer.ts";
import { columnNames, nameCell, type Separator } from "./cells.ts";
import { pointsFor } from "./losses.ts";

/** Columns side by side. */
type Block = Pick<Field, "components" | "values">;

/** `header`, then `count` rows. Where `filled` has 0, only the first block has values. */
export function* printTable(
  header: string,
  blocks: readonly Block[],
  count: number,
  separator: Separator,
  filled?: Uint8Array,
): Generator<Uint8Array> {
  const out = new Printer();
  out.separator = separator.charCodeAt(0);
  out.text(header);
  yield* out.rows(blocks, count, { filled });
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

function printWithHeader(mesh: Mesh, separator: Separator): Generator<Uint8Array> {
  const { names, blocks } = tableOf(mesh);
  const header = `${names.map((name) => nameCell(name, separator)).join(separator)}\n`;
  return printTable(header, blocks, mesh.positions.length / 3, separator);
}

/** Writes the vertices as rows with commas, under a header. Colours run from 0 to 1. */
export function* writeCsv(geom: Geom, options: SerializeOptions): Generator<Uint8Array> {
  yield* printWithHeader(pointsFor(geom, "CSV", options), ",");
}

/** The same with tabs. */
export function* writeTsv(geom: Geom, options: SerializeOptions): Generator<Uint8Array> {
  yield* printWithHeader(pointsFor(geom, "TSV", options), "\t");
}

/** Writes the vertices as rows with spaces. If there is more than x, y and z, a comment names it. */
export function* writeXyz(geom: Geom, options: SerializeOptions): Generator<Uint8Array> {
  const mesh = pointsFor(geom, "XYZ", options), { names, blocks } = tableOf(mesh);
  const count = mesh.positions.length / 3;
  const line = names.map((name) => nameCell(name.replace(/[\r\n]/g, " "), " ")).join(" ");
  yield* printTable(names.length > 3 || count === 0 ? `# ${line}\n` : "", blocks, count, " ");
}
