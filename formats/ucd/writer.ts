import { quoted } from "../../core/error.ts";
import type { NumberArray } from "../../core/lists.ts";
import { warn } from "../../core/warnings.ts";
import { isColors, isNormals } from "../../geometry/volume/attribute_fields.ts";
import { sequence } from "../../geometry/model/cells.ts";
import type { Field, Geom } from "../../geometry/model/geom.ts";
import { cellType } from "../../geometry/volume/cell_types.ts";
import { withoutHidden } from "../../geometry/volume/hidden.ts";
import { carry } from "../../geometry/model/carry.ts";
import { asVolume } from "../../geometry/volume/layout.ts";
import { unstructured } from "../../geometry/volume/layout_parts.ts";
import type { SplitCells } from "../../geometry/volume/split_cells.ts";
import type { SerializeOptions } from "../format.ts";
import { VOLUME_HOLDS, warnOfLosses } from "../losses.ts";
import { Printer } from "../stream/printer.ts";
import { DEFAULT_MATERIAL, MATERIAL_FIELD, toUcdCells } from "./cells.ts";

function isMaterials({ name, on, components, values }: Field): boolean {
  return on === "cells" && components === 1 && name === MATERIAL_FIELD &&
    values.every((id: number) => (id | 0) === id);
}

/** Other readers stop at `nan`, so `filler` stands where an item has no colour or normal. */
function filled(values: NumberArray, filler: number, options: SerializeOptions): NumberArray {
  if (!values.some(Number.isNaN)) return values;
  warn(options, "filled-in", "wrote white for missing colours, and zero for missing normals");
  return values.map((x: number) => Number.isNaN(x) ? filler : x);
}

/** The fields with names that fit a label; colours and normals get the ones that Geomview reads. */
function labelled(fields: readonly Field[], options: SerializeOptions): Field[] {
  const colors = fields.find(isColors), normals = fields.find(isNormals);
  const given = new Set(fields.map(({ name }) => name));
  return fields.map((field) => {
    const { values } = field, or = (name: string): string => given.has(name) ? field.name : name;
    let name = field.name, data = values;
    if (field === colors) {
      name = or(field.components === 4 ? "rgba" : "rgb");
      data = values instanceof Uint8Array
        ? Float64Array.from(values, (x) => x / 255)
        : filled(values, 1, options);
    } else if (field === normals) name = or("normal"), data = filled(values, 0, options);
    const label = name.replace(/[,\p{Cc}]|^[#\s]|\s$/gu, "_") || "_";
    if (label !== name) {
      warn(options, "renamed-field", `wrote the field ${quoted(name)} as ${quoted(label)}`);
    }
    return { ...field, name: label, values: data };
  });
}

/** A line for each of `items`: an id from 1, and then the values of every field. */
function* printRows(
  out: Printer,
  fields: readonly Pick<Field, "components" | "values">[],
  items: Uint32Array,
): Generator<Uint8Array> {
  for (let i = 0; i < items.length; i++) {
    out.number(i + 1);
    for (const { values, components } of fields) {
      out.numbers(values, components * items[i], components);
    }
    out.endLine();
    if (out.full) yield out.flush();
  }
}

function* printCells(out: Printer, plain: SplitCells, materials?: Field): Generator<Uint8Array> {
  const { cells: { offsets, indices }, cellTypes, sources } = plain;
  for (let i = 0; i < cellTypes.length; i++) {
    const { word, nodes } = cellType(cellTypes[i]).ucd!;
    out.number(i + 1);
    out.number(materials?.values[sources?.[i] ?? i] ?? DEFAULT_MATERIAL);
    out.text(`${word} `);
    for (let k = 0; k < nodes.length; k++) out.number(indices[offsets[i] + nodes[k]] + 1);
    out.endLine();
    if (out.full) yield out.flush();
  }
}

function* printFields(out: Printer, fields: Field[], items: Uint32Array): Generator<Uint8Array> {
  if (fields.length === 0) return;
  out.numbers([fields.length, ...fields.map(({ components }) => components)]);
  out.endLine();
  for (const { name } of fields) out.text(`${name}, NULL\n`);
  yield* printRows(out, fields, items);
}

function width(fields: readonly Field[]): number {
  return fields.reduce((sum, { components }) => sum + components, 0);
}

/** Writes any geometry as AVS UCD text. */
export function* writeUcd(geom: Geom, options: SerializeOptions): Generator<Uint8Array> {
  const volume = withoutHidden(asVolume(geom, options));
  warnOfLosses(geom, undefined, "UCD", VOLUME_HOLDS, options);
  const layout = unstructured(volume.layout, options), plain = toUcdCells(layout, options);
  const { positions, fields } = carry(
    { positions: layout.positions, fields: volume.fields ?? [] },
    { vertices: plain.added },
  );
  const nodes = sequence(positions.length / 3), materials = fields.find(isMaterials);
  const cells = plain.sources ?? sequence(plain.cellTypes.length);
  const [onNodes, onCells] = ["points", "cells"].map((on) =>
    labelled(fields.filter((field) => field.on === on && field !== materials), options)
  );
  const out = new Printer();
  out.numbers([nodes.length, cells.length, width(onNodes), width(onCells), 0]);
  out.endLine();
  yield* printRows(out, [{ components: 3, values: positions }], nodes);
  yield* printCells(out, plain, materials);
  yield* printFields(out, onNodes, nodes);
  yield* printFields(out, onCells, cells);
  yield out.flush();
}
