/** Reads PLY: gives the elements and properties their meaning in a mesh. */

import { counted, OoglError, quoted } from "../../core/error.ts";
import { allFinite, asFloats, List } from "../../core/lists.ts";
import type { Appearance } from "../../geometry/model/appearance.ts";
import {
  cellCount,
  isUniform,
  joinCells,
  noCells,
  segmentCells,
  sequence,
  uniformCells,
} from "../../geometry/model/cells.ts";
import type { Cells, Draft, Field, Floats, Mesh } from "../../geometry/model/geom.ts";
import { filterFaces, withFaces } from "../../geometry/model/select.ts";
import type { Reader } from "../format.ts";
import { emit, type Parsing } from "../stream/parsing.ts";
import { type Scanner, WHITE_SPACE } from "../stream/scanner.ts";
import { findFile, plainPath } from "../companions.ts";
import { type Element, type Header, readHeader } from "./header.ts";
import { readBinaryRecords, TextRecords } from "./records.ts";
import { type PropertyValues, type Route, Table } from "./table.ts";
import {
  COLOR,
  DOUBLE,
  ENDS,
  FLOAT,
  INDICES,
  NORMAL,
  POSITION,
  TEXCOORD,
  TEXTURE_NUMBER,
  USHORT,
  UV,
} from "./types.ts";

/** The spherical harmonic of degree 0. */
const Y00 = 0.5 / Math.sqrt(Math.PI);

/** Each splat's colour averaged over all directions, if `fields` are those of splats. */
function splatColors(fields: readonly Field[]): Float32Array | undefined {
  const terms = [0, 1, 2].flatMap((k) =>
    fields.find(({ name, on, components }) =>
      name === `f_dc_${k}` && on === "points" && components === 1
    ) ?? []
  );
  if (terms.length < 3) return undefined;
  const colors = new Float32Array(4 * terms[0].values.length).fill(1);
  terms.forEach(({ values }, k) => {
    for (let i = 0; i < values.length; i++) {
      colors[4 * i + k] = Math.min(Math.max(0.5 + Y00 * values[i], 0), 1);
    }
  });
  return colors;
}

/** What has been read so far. */
interface Model {
  readonly mesh: Draft<Mesh>;
  readonly header: Header;
  /** Descriptions of what a mesh has no place for. */
  readonly ignored: string[];
  strips?: Cells;
  hasEmptyFaces?: boolean;
}

/** Claims an element's properties, and gives the step that uses them once they have been read. */
type Meaning = (table: Table, model: Model) => (rest: readonly Route[]) => void;

const floatsOf = ({ values }: PropertyValues): Floats => asFloats(values.toArray());

function cellsOf({ offsets, values }: PropertyValues): Cells {
  return { offsets: offsets.toArray(), indices: values.toArray() as Uint32Array };
}

/** Integers are in 0..255 (ushort: 0..65535) and floats in 0..1, unless the values belie it. */
function colorsOf(column: PropertyValues, { routes }: Table): Floats {
  const values = column.values.toArray(), { width } = column, count = values.length / width;
  let most = 0;
  for (let i = 0; i < values.length; i++) if (values[i] > most) most = values[i];
  const colors = new (values instanceof Float32Array ? Float32Array : Float64Array)(4 * count);
  if (width === 3) colors.fill(1);
  for (const { slot, property: { type } } of routes.filter((route) => route.column === column)) {
    const isFloat = type.code === FLOAT || type.code === DOUBLE;
    let scale = type.code === USHORT || type.bytes > 1 && most > 255 ? 65535 : 255;
    if (isFloat && (type !== column.type || most < 2)) scale = 1;
    for (let i = 0; i < count; i++) colors[4 * i + slot] = values[width * i + slot] / scale;
  }
  return colors;
}

function ignore({ ignored }: Model, { element }: Table, routes: readonly Route[]): void {
  for (const { property } of routes) ignored.push(`${element.name} ${quoted(property.name)}`);
}

/** A scalar is a field, and so is a list that has the same length in every record. */
function addFields(model: Model, table: Table, routes: readonly Route[], on: Field["on"]): void {
  const fields = routes.flatMap((route): Field[] => {
    const { column, slot, property: { name } } = route;
    const components = slot < 0 ? column.offsets.array[1] : 1;
    if (slot >= 0 || components > 0 && isUniform(cellsOf(column), components)) {
      return [{ name, on, components, values: column.declaredValues() }];
    }
    if (column.values.length > 0) ignore(model, table, [route]);
    return [];
  });
  if (fields.length) model.mesh.fields = [...model.mesh.fields ?? [], ...fields];
}

function lacking({ element }: Table, what: string): never {
  throw new OoglError(`the element "${element.name}" has no ${what}`, element.location);
}

const vertexMeaning: Meaning = (table, model) => {
  const positions = table.claim(POSITION, { width: 3 }) ?? lacking(table, "properties x, y and z");
  const normals = table.claim(NORMAL), colors = table.claim(COLOR), uvs = table.claim(UV);
  return (rest) => {
    const { mesh } = model;
    mesh.positions = floatsOf(positions);
    if (normals) mesh.normals = floatsOf(normals);
    if (colors) mesh.colors = colorsOf(colors, table);
    if (uvs) mesh.uvs = floatsOf(uvs);
    addFields(model, table, rest, "points");
    const splats = colors ? undefined : splatColors(mesh.fields ?? []);
    if (splats) mesh.colors = splats;
  };
};

/** Two numbers for each corner; NaN in faces whose list has another length. */
function cornerUvsOf(
  column: PropertyValues,
  { offsets, indices }: Cells,
  { ignored }: Model,
): Floats {
  const values = floatsOf(column), starts = column.offsets.array;
  if (offsets.every((offset, face) => starts[face] === 2 * offset)) return values;
  const uvs = new Float64Array(2 * indices.length).fill(NaN);
  let misfits = 0;
  for (let face = 0; face + 1 < offsets.length; face++) {
    const own = values.subarray(starts[face], starts[face + 1]);
    if (own.length === 2 * (offsets[face + 1] - offsets[face])) uvs.set(own, 2 * offsets[face]);
    else if (own.length > 0) misfits++;
  }
  if (misfits) ignored.push(`${counted(misfits, `"${TEXCOORD}" list`)} of the wrong length`);
  return uvs;
}

const faceMeaning: Meaning = (table, model) => {
  const indices = table.claimList(INDICES, { width: 3, leastIndex: 0 }) ??
    lacking(table, `list "${INDICES[0]}"`);
  const normals = table.claim(NORMAL), colors = table.claim(COLOR);
  const uvs = table.claimList([TEXCOORD]), textures = model.header.textureFiles.length;
  const numbers = textures ? table.claim(TEXTURE_NUMBER) : undefined;
  return (rest) => {
    const { mesh } = model;
    mesh.faces = cellsOf(indices), model.hasEmptyFaces = indices.hasEmptyList;
    if (normals) mesh.faceNormals = floatsOf(normals);
    if (colors) mesh.faceColors = colorsOf(colors, table);
    if (uvs) mesh.cornerUvs = cornerUvsOf(uvs, mesh.faces, model);
    if (numbers) {
      const known = (number: number): number => number >= 0 && number < textures ? number : -1;
      mesh.faceMaterials = new Int32Array(numbers.values.toArray()).map(known);
    }
    addFields(model, table, rest, "cells");
  };
};

const edgeMeaning: Meaning = (table, model) => {
  const pairs = table.claim(ENDS, { leastIndex: 0 });
  const ends = pairs ?? table.claimList(INDICES, { leastIndex: 0 }) ??
    lacking(table, "properties vertex1 and vertex2");
  const colors = table.claim(COLOR);
  return (rest) => {
    const lists = cellsOf(ends);
    model.mesh.lines = pairs ? segmentCells(lists.indices, (a, b) => a === b) : lists;
    if (colors) model.mesh.lineColors = colorsOf(colors, table);
    ignore(model, table, rest);
  };
};

/** -1 starts a new strip. Triangles with a repeated vertex only join strips, and are left out. */
function stripTriangles({ offsets, values }: PropertyValues): Cells {
  const strips = values.toArray(), triangles = new List(Uint32Array);
  for (let record = 0; record + 1 < offsets.length; record++) {
    for (let at = offsets.array[record], start = at; at < offsets.array[record + 1]; at++) {
      if (strips[at] < 0) start = at + 1;
      if (at < start + 2) continue;
      const odd = (at - start) % 2, a = strips[at - 2 + odd], b = strips[at - 1 - odd];
      if (a === b || a === strips[at] || b === strips[at]) continue;
      triangles.push(a);
      triangles.push(b);
      triangles.push(strips[at]);
    }
  }
  return uniformCells(triangles.toArray(), 3);
}

const stripMeaning: Meaning = (table, model) => {
  const indices = table.claimList(INDICES, { leastIndex: -1 }) ??
    lacking(table, `list "${INDICES[0]}"`);
  return (rest) => {
    model.strips = stripTriangles(indices);
    ignore(model, table, rest);
  };
};

const noMeaning: Meaning = ({ element }, { ignored }) => () =>
  ignored.push(`element ${quoted(element.name)}`);

const MEANINGS = new Map([
  ["vertex", vertexMeaning],
  ["face", faceMeaning],
  ["edge", edgeMeaning],
  ["tristrips", stripMeaning],
]);

/** The mesh with `extra` after its faces. They have NaN or 0 for whatever the others carry. */
function withMoreFaces(mesh: Mesh, extra: Cells): Mesh {
  if (cellCount(mesh.faces) === 0) return { ...mesh, faces: extra };
  const faces = joinCells([mesh.faces, extra]);
  const corners = { ...faces, indices: sequence(faces.indices.length) };
  return withFaces({ ...mesh, faces }, corners, sequence(cellCount(faces)));
}

function withoutEmptyFaces(scan: Scanner, mesh: Mesh): Mesh {
  const { offsets } = mesh.faces;
  scan.warn("empty-face", "left out faces that have no vertices");
  return filterFaces(mesh, (face) => offsets[face + 1] > offsets[face]);
}

function* withTextures(scan: Scanner, mesh: Mesh, files: readonly string[]): Parsing<Mesh> {
  const materials: Appearance[] = [];
  for (const file of files) {
    const found = yield* findFile(plainPath(file), scan.options.source, { unpack: false });
    if (!found) scan.warn("missing-texture", `cannot find the texture ${quoted(file)}`);
    const layer = { mask: "AUTO", file, ...found && { bytes: found.bytes } };
    materials.push({ texturing: true, texture: { image: { layers: [layer] } } });
  }
  const faceMaterials = mesh.faceMaterials ?? new Int32Array(cellCount(mesh.faces));
  return { ...mesh, materials, faceMaterials };
}

function* warnOfSurplus(scan: Scanner): Parsing<void> {
  while (yield* scan.has(1)) {
    const byte = scan.binary ? scan.bytes[scan.pos] : yield* scan.peek();
    if (byte > 0 && !WHITE_SPACE[byte]) {
      return scan.warn("surplus-data", "ignored data after the records that the header announces");
    }
    if (byte >= 0) scan.pos++;
  }
}

function leastBytes({ properties }: Element, text: boolean): number {
  return properties.reduce((sum, one) => sum + (text ? 2 : (one.countType ?? one.type).bytes), 0);
}

function* readElements(scan: Scanner, model: Model): Parsing<void> {
  const { encoding } = model.header, text = encoding === "ascii", records = new TextRecords(scan);
  const elements = model.header.elements.filter(({ count }) => count > 0);
  const vertexCount = elements.find(({ name }) => name === "vertex")?.count ?? 0;
  scan.binary = !text;
  for (const element of elements) {
    const expected = scan.plausible(element.count, leastBytes(element, text) || Infinity);
    const table = new Table(element, vertexCount, expected, text);
    const finish = (MEANINGS.get(element.name) ?? noMeaning)(table, model);
    const rest = table.claimRest();
    if (table.routes.length === 0) continue;
    if (text) yield* records.read(table);
    else yield* readBinaryRecords(scan, table, encoding === "binary_little_endian");
    finish(rest);
  }
}

/** Reads PLY in any of its three encodings as a mesh. Properties of the user's own become fields. */
export const readPly: Reader = function* (scan) {
  const header = yield* readHeader(scan);
  let mesh: Mesh = { kind: "mesh", positions: new Float64Array(0), faces: noCells() };
  const model: Model = { mesh, header, ignored: [] };
  yield* readElements(scan, model);
  yield* warnOfSurplus(scan);
  if (model.ignored.length) scan.warn("ignored-data", `ignored ${model.ignored.join(", ")}`);
  if (scan.binary && !allFinite(mesh.positions)) {
    scan.warn("not-finite", "some coordinates are not finite numbers");
  }
  if (model.strips) mesh = withMoreFaces(mesh, model.strips);
  if (model.hasEmptyFaces) mesh = withoutEmptyFaces(scan, mesh);
  if (header.textureFiles.length) mesh = yield* withTextures(scan, mesh, header.textureFiles);
  yield* emit(mesh);
};
