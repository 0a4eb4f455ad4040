/** Geometry as NumPy's arrays. */

import { quoted } from "../../core/error.ts";
import type { NdArray, NumberArray } from "../../core/lists.ts";
import { warn } from "../../core/warnings.ts";
import { triangulate } from "../../geometry/mesh/triangulate.ts";
import { ATTRIBUTES } from "../../geometry/model/attributes.ts";
import { joinCells, listSegments } from "../../geometry/model/cells.ts";
import type { Cells, Field, Geom, Mesh } from "../../geometry/model/geom.ts";
import { nodesOf } from "../../geometry/model/hierarchy.ts";
import { filterFaces } from "../../geometry/model/select.ts";
import { CELL } from "../../geometry/volume/cell_types.ts";
import { asVolume } from "../../geometry/volume/layout.ts";
import { isTurned, positionsOf, solidCount } from "../../geometry/volume/layout_parts.ts";
import type {
  RectilinearLayout,
  StructuredLayout,
  UniformLayout,
  Volume,
} from "../../geometry/volume/volume.ts";
import type { SerializeOptions } from "../format.ts";
import { type Feature, flattenFor, meshFeatures, warnOfLosses, warnOfLost } from "../losses.ts";
import { pointsFor } from "../points/csv_writer.ts";
import { npyChunks, npzChunks, transposed } from "./npy.ts";
import {
  ATTRIBUTE_ARRAYS,
  type AttributeArray,
  AXES,
  CELL_PREFIX,
  GRID_NAMES,
  MESH_NAMES,
} from "./reader.ts";

type Arrays = Map<string, NdArray>;
type GridLayout = UniformLayout | RectilinearLayout | StructuredLayout;

const HELD: readonly Feature[] = [
  ...meshFeatures("line colours"),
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
  const renamed: string[] = [], shape = arrays.get("positions")?.shape;
  const points = shape?.length === 2 ? shape[0] : undefined;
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
    const { on, width } = ATTRIBUTES[key],
      corners = on === "corners" ? [indices.length / 3, 3] : undefined;
    if (values?.length) arrays.set(name, arrayOf(values, width, corners));
  }
  return addFields(arrays, fields, listed, options);
}

function thinFaces(mesh: Mesh): Cells {
  const { offsets } = mesh.faces;
  return filterFaces({ ...mesh, fields: undefined }, (f) => offsets[f + 1] - offsets[f] === 2)
    .faces;
}

/** A field of a grid, indexed by x, y and z. */
function gridArray({ size }: GridLayout, { values, components, on }: Field): NdArray {
  const shape = size.map((length) => on === "points" ? length : Math.max(1, length - 1));
  return arrayOf(transposed(values, shape.toReversed(), components), components, shape);
}

/** The arrays that say where the points of a grid are. */
function placeArrays(layout: GridLayout, fields: readonly Field[]): Arrays {
  if (layout.type === "structured") {
    const positions = gridArray(layout, {
      name: "",
      on: "points",
      components: 3,
      values: layout.positions,
    });
    return new Map([["positions", positions]]);
  }
  if (layout.type === "rectilinear") {
    return new Map(AXES.map((name, k) => [name, arrayOf(layout.axes[k], 1)]));
  }
  const arrays: Arrays = new Map();
  for (const name of ["origin", "spacing"] as const) {
    arrays.set(name, arrayOf(Float64Array.from(layout[name]), 1));
  }
  if (isTurned(layout)) arrays.set("direction", arrayOf(Float64Array.from(layout.direction!), 3));
  if (fields.every(({ on }) => on === "cells")) {
    arrays.set("grid_size", arrayOf(Int32Array.from(layout.size), 1));
  }
  return arrays;
}

/** The layout, if the volume is written as a grid. */
function gridOf({ layout, fields }: Volume): GridLayout | undefined {
  return layout.type !== "unstructured" && fields?.length ? layout : undefined;
}

/** A scene that holds nothing but volumes as one volume; any other as it is. */
function unwrapped(geom: Geom, options: SerializeOptions): Geom {
  const shapes = nodesOf(geom, options).filter(({ kind }) =>
    kind !== "list" && kind !== "instance"
  );
  const isVolumes = shapes.length > 0 &&
    shapes.every((shape) => shape.kind === "volume" && solidOrGrid(shape));
  return isVolumes ? asVolume(geom, options) : geom;
}

function volumeArrays(volume: Volume, options: SerializeOptions): Arrays {
  const { layout, fields = [] } = volume;
  const grid = gridOf(volume);
  const isTetrahedral = layout.type === "unstructured" &&
    layout.cellTypes.every((type) => type === CELL.tetrahedron);
  if (!grid && !isTetrahedral) return meshArrays(pointsFor(volume, "npz", options), options);
  warnOfLosses(volume, undefined, "npz", ["fields", "volume cells"], options);
  if (!isTetrahedral) {
    return addFields(
      placeArrays(grid!, fields),
      fields,
      (field) => gridArray(grid!, field),
      options,
    );
  }
  const arrays: Arrays = new Map([
    ["positions", arrayOf(layout.positions, 3)],
    ["tetrahedra", indexArray(layout.cells.indices, 4)],
  ]);
  return addFields(arrays, fields, listed, options);
}

export function writeNpz(scene: Geom, options: SerializeOptions): Iterable<Uint8Array> {
  const geom = unwrapped(scene, options);
  return npzChunks(
    geom.kind === "volume" && solidOrGrid(geom)
      ? volumeArrays(geom, options)
      : meshArrays(flattenFor(geom, "npz", HELD, options), options),
  );
}

function solidOrGrid({ layout }: Volume): boolean {
  return !("positions" in layout) || solidCount(layout) > 0;
}

/** The points, or a grid's first field. */
export function writeNpy(scene: Geom, options: SerializeOptions): Iterable<Uint8Array> {
  const geom = unwrapped(scene, options);
  if (geom.kind !== "volume") {
    return npyChunks(arrayOf(flattenFor(geom, "npy", ["points"], options).positions, 3));
  }
  const { layout, fields = [] } = geom, grid = gridOf(geom);
  const lost = fields.slice(grid ? 1 : 0).map(({ name }) => `the field ${quoted(name)}`);
  if (!grid) lost.unshift("cells");
  else if (grid.type !== "uniform") lost.unshift("the positions, which npz keeps");
  else if (isTurned(grid) || `${grid.origin} ${grid.spacing}` !== "0,0,0 1,1,1") {
    lost.unshift("the origin and spacing, which npz keeps");
  }
  warnOfLost(lost, "npy", options);
  return npyChunks(grid ? gridArray(grid, fields[0]) : arrayOf(positionsOf(layout, options), 3));
}
