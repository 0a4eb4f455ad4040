/** Geometry as NumPy's arrays. */

import { quoted } from "../../core/error.ts";
import type { NdArray, NumberArray } from "../../core/lists.ts";
import { warn } from "../../core/warnings.ts";
import { triangulate } from "../../geometry/mesh/triangulate.ts";
import { ATTRIBUTES } from "../../geometry/model/attributes.ts";
import { joinCells, listSegments } from "../../geometry/model/cells.ts";
import type { Cells, Field, Geom, Mesh } from "../../geometry/model/geom.ts";
import { filterFaces } from "../../geometry/model/select.ts";
import { CELL } from "../../geometry/volume/cell_types.ts";
import { isTurned, positionsOf, solidCount } from "../../geometry/volume/layout_parts.ts";
import type { UniformLayout, Volume } from "../../geometry/volume/volume.ts";
import type { SerializeOptions } from "../format.ts";
import { type Feature, flattenFor, meshFeatures, warnOfLosses, warnOfLost } from "../losses.ts";
import { pointsFor } from "../points/csv_writer.ts";
import { npyChunks, npzChunks, transposed } from "./npy.ts";
import {
  ATTRIBUTE_ARRAYS,
  type AttributeArray,
  CELL_PREFIX,
  GRID_NAMES,
  MESH_NAMES,
} from "./reader.ts";

type Arrays = Map<string, NdArray>;

const HELD: readonly Feature[] = [
  ...meshFeatures("line colours", "corner normals", "corner texture coordinates"),
  "fields",
];

/** `values` in the `shape` of their items, with one more axis unless each item is one number. */
function arrayOf(values: NumberArray, width: number, shape = [values.length / width]): NdArray {
  return { shape: width === 1 ? shape : [...shape, width], values };
}

/** Signed, as PyTorch takes no other indices. */
function indexArray(indices: Uint32Array, width: number): NdArray {
  return arrayOf(new Int32Array(indices.buffer, indices.byteOffset, indices.length), width);
}

/** Adds each field under its name, or one that is free and that reads back as a field. */
function addFields(
  arrays: Arrays,
  fields: readonly Field[],
  toArray: (field: Field) => NdArray,
  options: SerializeOptions,
): Arrays {
  const renamed: string[] = [], points = arrays.get("positions")?.shape[0];
  const reserved = points === undefined ? GRID_NAMES : MESH_NAMES;
  for (const field of fields) {
    const array = toArray(field);
    const isDoubtful = array.shape[0] === points ||
      fields.some(({ name, on }) => on === "points" && name === field.name);
    const wanted = (field.on === "cells" && isDoubtful ? CELL_PREFIX : "") + field.name;
    let name = wanted.replace(/[/\\\p{Cc}]|^$/gu, "_");
    while (arrays.has(name) || reserved.includes(name)) name += "_";
    if (name !== wanted) renamed.push(`${quoted(field.name)} as ${quoted(name)}`);
    arrays.set(name, array);
  }
  if (renamed.length > 0) {
    warn(options, "renamed-field", `npz cannot hold some names: wrote ${renamed.join(", ")}`);
  }
  return arrays;
}

const listed = ({ values, components }: Field): NdArray => arrayOf(values, components);

function meshArrays(source: Mesh, options: SerializeOptions): Arrays {
  const { offsets } = source.faces,
    isPolygon = (face: number) => offsets[face + 1] - offsets[face] > 2;
  const mesh = triangulate(filterFaces(source, isPolygon), options);
  const arrays: Arrays = new Map([["positions", arrayOf(mesh.positions, 3)]]);
  const { faces: { indices }, lines, fields = [] } = mesh;
  if (indices.length > 0) arrays.set("triangles", indexArray(indices, 3));
  const { ends } = listSegments(lines ? joinCells([lines, thinFaces(source)]) : thinFaces(source));
  if (ends.length > 0) arrays.set("lines", indexArray(ends, 2));
  for (const [key, name] of Object.entries(ATTRIBUTE_ARRAYS) as [AttributeArray, string][]) {
    const values = mesh[key];
    if (values?.length) arrays.set(name, arrayOf(values, ATTRIBUTES[key].width));
  }
  return addFields(arrays, fields, listed, options);
}

function thinFaces(mesh: Mesh): Cells {
  const { offsets } = mesh.faces;
  return filterFaces({ ...mesh, fields: undefined }, (f) => offsets[f + 1] - offsets[f] === 2)
    .faces;
}

/** A field of a grid, indexed by x, y and z. */
function gridArray({ size }: UniformLayout, { values, components, on }: Field): NdArray {
  const shape = size.map((length) => on === "points" ? length : Math.max(1, length - 1));
  return arrayOf(transposed(values, shape.toReversed(), components), components, shape);
}

function gridArrays(
  layout: UniformLayout,
  fields: readonly Field[],
  options: SerializeOptions,
): Arrays {
  const vector = (numbers: readonly number[]) => arrayOf(Float64Array.from(numbers), 1);
  const arrays: Arrays = new Map([["origin", vector(layout.origin)], [
    "spacing",
    vector(layout.spacing),
  ]]);
  if (isTurned(layout)) arrays.set("direction", arrayOf(Float64Array.from(layout.direction!), 3));
  if (fields.every(({ on }) => on === "cells")) {
    arrays.set("grid_size", arrayOf(Int32Array.from(layout.size), 1));
  }
  return addFields(arrays, fields, (field) => gridArray(layout, field), options);
}

function volumeArrays(volume: Volume, options: SerializeOptions): Arrays {
  const { layout, fields = [] } = volume;
  const isGrid = layout.type === "uniform" && fields.length > 0;
  const isTetrahedral = layout.type === "unstructured" &&
    layout.cellTypes.every((type) => type === CELL.tetrahedron);
  if (!isGrid && !isTetrahedral) return meshArrays(pointsFor(volume, "npz", options), options);
  warnOfLosses(volume, undefined, "npz", ["fields", "volume cells"], options);
  if (layout.type === "uniform") return gridArrays(layout, fields, options);
  const arrays: Arrays = new Map([
    ["positions", arrayOf(layout.positions, 3)],
    ["tetrahedra", indexArray(layout.cells.indices, 4)],
  ]);
  return addFields(arrays, fields, listed, options);
}

export function writeNpz(geom: Geom, options: SerializeOptions): Iterable<Uint8Array> {
  return npzChunks(
    geom.kind === "volume" && solidOrGrid(geom)
      ? volumeArrays(geom, options)
      : meshArrays(flattenFor(geom, "npz", HELD, options), options),
  );
}

function solidOrGrid({ layout }: Volume): boolean {
  return layout.type === "uniform" || solidCount(layout) > 0;
}

/** The points, or a uniform grid's first field. */
export function writeNpy(geom: Geom, options: SerializeOptions): Iterable<Uint8Array> {
  if (geom.kind !== "volume") {
    return npyChunks(arrayOf(flattenFor(geom, "npy", ["points"], options).positions, 3));
  }
  const { layout, fields = [] } = geom, isGrid = layout.type === "uniform" && fields.length > 0;
  const lost = fields.slice(+isGrid).map(({ name }) => `the field ${quoted(name)}`);
  if (!isGrid) lost.unshift("cells");
  else if (isTurned(layout) || `${layout.origin} ${layout.spacing}` !== "0,0,0 1,1,1") {
    lost.unshift("the origin and spacing, which npz keeps");
  }
  warnOfLost(lost, "npy", options);
  return npyChunks(
    isGrid ? gridArray(layout, fields[0]) : arrayOf(positionsOf(layout, options), 3),
  );
}
