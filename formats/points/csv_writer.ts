/** Points with their normals, colours and fields as a table. */

import type { NumberArray } from "../../core/lists.ts";
import type { Field, Geom, Mesh } from "../../geometry/model/geom.ts";
import type { SerializeOptions } from "../format.ts";
import { Printer } from "../stream/printer.ts";
import { columnNames, nameCell, type Separator } from "./cells.ts";
import { quoted } from "../../core/error.ts";
import { warn } from "../../core/warnings.ts";
import { noCells } from "../../geometry/model/cells.ts";
import { withoutHidden } from "../../geometry/volume/hidden.ts";
import { asVolume } from "../../geometry/volume/layout.ts";
import { positionsOf } from "../../geometry/volume/layout_parts.ts";
import { type Feature, flattenFor } from "../losses.ts";

const HELD: readonly Feature[] = ["points", "vertex colours", "vertex normals", "fields"];

function hasVolume(geom: Geom): boolean {
  return geom.kind === "volume" ||
    geom.kind === "list" && geom.items.length > 0 &&
      geom.items.every(({ kind }) => kind === "volume");
}

/** All the points of a volume, the inner ones too. */
function innerPoints(geom: Geom, format: string, options: SerializeOptions): Mesh {
  const { layout, fields, notes } = withoutHidden(asVolume(geom, options));
  if (layout.type !== "unstructured" || layout.cellTypes.some((type) => type > 2)) {
    warn(options, "lost-data", `left out what ${format} cannot hold: cells`);
  }
  if (notes?.length) {
    warn(
      options,
      "lost-notes",
      `left out what ${format} cannot hold: arrays of the whole data set`,
    );
  }
  return { kind: "mesh", positions: positionsOf(layout, options), faces: noCells(), fields };
}

/** The vertices of `geom` with the fields on them. It warns of all else. */
export function pointsFor(geom: Geom, format: string, options: SerializeOptions): Mesh {
  const mesh = hasVolume(geom)
    ? innerPoints(geom, format, options)
    : flattenFor(geom, format, HELD, options);
  const lost = mesh.fields?.filter(({ on }) => on === "cells").map(({ name }) => quoted(name));
  if (!lost?.length) return mesh;
  warn(options, "lost-fields", `${format} has no cells: left out their fields ${lost.join(", ")}`);
  return { ...mesh, fields: mesh.fields!.filter(({ on }) => on === "points") };
}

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
