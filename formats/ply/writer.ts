/** Writes PLY: chooses the elements, properties and types that hold a mesh. */

import { quoted } from "../../core/error.ts";
import { warn } from "../../core/warnings.ts";
import type { Appearance, ImageLayer } from "../../geometry/model/appearance.ts";
import { cellCount, gather, listSegments } from "../../geometry/model/cells.ts";
import { flatten } from "../../geometry/model/flatten.ts";
import type { Field, Floats, Geom, Mesh } from "../../geometry/model/geom.ts";
import { vertexCount } from "../../geometry/model/select.ts";
import { fitsFloat32 } from "../stream/decimal.ts";
import type { SerializeOptions } from "../format.ts";
import { type Feature, meshFeatures, warnOfLosses } from "../losses.ts";
import { bytesToCarry, imageSuffix } from "../companions.ts";
import { type OutputColumn, type OutputElement, plyChunks } from "./output.ts";
import {
  COLOR,
  DOUBLE,
  ENDS,
  FLOAT,
  INDICES,
  INT,
  NORMAL,
  POSITION,
  type Spellings,
  TEXCOORD,
  TEXTURE_NUMBER,
  TYPES,
  UCHAR,
  UV,
} from "./types.ts";

const HOLDS: readonly Feature[] = [...meshFeatures("corner normals"), "fields"];

function floatColumn([names]: Spellings, values: Floats | undefined): OutputColumn[] {
  return values ? [{ names, values, type: TYPES[fitsFloat32(values) ? FLOAT : DOUBLE] }] : [];
}

/** Bytes, the one form of colour that every program reads. Alpha is there only if it matters. */
function colorColumn(colors: Floats | undefined, options: SerializeOptions): OutputColumn[] {
  if (!colors) return [];
  let width = 3, gaps = false, bright = false;
  for (let i = 0; i < colors.length; i += 4) {
    if (colors[i + 3] < 1) width = 4;
    if (colors[i] !== colors[i]) gaps = true;
    if (Math.max(colors[i], colors[i + 1], colors[i + 2]) > 1.01) bright = true;
  }
  if (bright) warn(options, "clamped-colors", "cut colours off at white: PLY stores them as bytes");
  if (gaps) {
    warn(options, "filled-colors", "PLY colours all items or none: the rest are made white");
  }
  const values = new Uint8Array(colors.length / 4 * width);
  for (let i = 0, at = 0; i < colors.length; i += 4) {
    for (let k = 0; k < width; k++) {
      const value = colors[i + k];
      values[at++] = value < 1 ? Math.max(value, 0) * 255 + 0.5 : 255;
    }
  }
  return [{ names: COLOR[0].slice(0, width), values, type: TYPES[UCHAR] }];
}

/** `columns`, and then the fields, each under names that are single words and not yet taken. */
function withFields(
  columns: readonly OutputColumn[],
  fields: readonly Field[],
  options: SerializeOptions,
): OutputColumn[] {
  const taken = new Set(columns.flatMap(({ names }) => names));
  // A field named alpha would be read as part of the colours before it.
  if (taken.has("red")) taken.add("alpha");
  const claim = (wanted: string): string => {
    const word = wanted.replace(/[\s\p{Cc}#]/gu, "_") || "field";
    let name = word;
    for (let n = 2; taken.has(name.toLowerCase()); n++) name = `${word}_${n}`;
    if (name !== wanted) {
      warn(options, "renamed-field", `wrote the field ${quoted(wanted)} as ${quoted(name)}`);
    }
    taken.add(name.toLowerCase());
    return name;
  };
  return columns.concat(fields.map(({ name, components: length, values }) => ({
    names: length === 1 ? [claim(name)] : Array.from({ length }, (_, k) => claim(`${name}_${k}`)),
    type: TYPES.find(({ array }) => values instanceof array)!,
    values,
  })));
}

function listOf(offsets: Uint32Array): OutputColumn["list"] {
  let at = 1;
  // If 32 lists together are short enough, each is.
  while (at + 31 < offsets.length && offsets[at + 31] - offsets[at - 1] <= 255) at += 32;
  while (at < offsets.length && offsets[at] - offsets[at - 1] <= 255) at++;
  return { offsets, countType: TYPES[at < offsets.length ? INT : UCHAR] };
}

/** MeshLab's list of two numbers a corner; it is empty for a face that has none. */
function texcoordColumn({ cornerUvs, uvs, faces }: Mesh): OutputColumn[] {
  if (!cornerUvs) return [];
  const offsets = new Uint32Array(faces.offsets.length), values = cornerUvs.slice();
  for (let face = 0, at = 0; face < cellCount(faces); face++) {
    let mapped = false;
    for (let corner = faces.offsets[face]; corner < faces.offsets[face + 1]; corner++) {
      const own = !Number.isNaN(cornerUvs[2 * corner]), vertex = faces.indices[corner];
      for (let k = 0; k < 2; k++) {
        values[at++] = own ? cornerUvs[2 * corner + k] : uvs?.[2 * vertex + k] ?? 0;
      }
      mapped ||= own || uvs !== undefined;
    }
    offsets[face + 1] = at = mapped ? at : offsets[face];
  }
  const [column] = floatColumn([[TEXCOORD]], values.subarray(0, offsets.at(-1)));
  return [{ ...column, list: listOf(offsets) }];
}

/** Each segment of a polyline is an edge, and a point is an edge from its vertex to itself. */
function edgeElement({ lines, lineColors }: Mesh, options: SerializeOptions): OutputElement[] {
  if (!lines || cellCount(lines) === 0) return [];
  const { ends, sources } = listSegments(lines);
  const columns = [
    { names: ENDS[0], type: TYPES[INT], values: ends },
    ...colorColumn(lineColors && gather(lineColors, 4, sources), options),
  ];
  return [{ name: "edge", count: sources.length, columns }];
}

/** The texture of a material, if it is one ordinary image file. */
function pictureOf({ texture }: Appearance): ImageLayer | undefined {
  const [layer, second] = texture?.image?.layers ?? [];
  return layer?.file && !second && !layer.filter?.startsWith("raw") ? layer : undefined;
}

/** Hands on a picture as a companion file if that can be done, and gives the name to refer to. */
function textureFile(layer: ImageLayer, number: number, options: SerializeOptions) {
  const { file } = layer, bytes = bytesToCarry(layer, options);
  const { onFile, stem = "model" } = options,
    oneLine = (name: string) => name.replace(/\p{Cc}/gu, "_");
  if (!bytes || !onFile) {
    if (bytes) warn(options, "lost-file", `the texture ${quoted(file!)} is named but not written`);
    return oneLine(file!);
  }
  const name = oneLine(`${stem}-${number + 1}${imageSuffix(bytes, file)}`);
  onFile(name, bytes);
  return name;
}

/** The distinct pictures, and for each face the number of its own unless all have the first. */
function texturesOf({ materials = [], faceMaterials }: Mesh): [ImageLayer[], OutputColumn[]] {
  const pictures: ImageLayer[] = [];
  const numbers = materials.map(pictureOf).map((picture) => {
    if (!picture) return -1;
    const known = pictures.findIndex((one) =>
      one.file === picture.file && one.bytes === picture.bytes
    );
    return known >= 0 ? known : pictures.push(picture) - 1;
  });
  const values = pictures.length ? faceMaterials?.map((one) => numbers[one] ?? -1) : undefined;
  if (!values?.some((number) => number !== 0)) return [pictures, []];
  return [pictures, [{ names: TEXTURE_NUMBER[0], type: TYPES[INT], values }]];
}

function featuresHeld({ materials = [] }: Mesh): Feature[] {
  const holds = [...HOLDS], textured = materials.filter(({ texture }) => texture);
  if (textured.length && textured.every(pictureOf)) holds.push("textures");
  if (materials.length && materials.every(({ material }) => !material)) holds.push("materials");
  return holds;
}

/** Writes any geometry as one PLY mesh; little-endian binary unless told otherwise. */
export function* writePly(source: Geom, options: SerializeOptions): Generator<Uint8Array> {
  const mesh = flatten(source, options);
  const { faces } = mesh;
  warnOfLosses(source, mesh, "PLY", featuresHeld(mesh), options);
  const [pictures, textureNumbers] = texturesOf(mesh);
  const element = (name: string, count: number, on: Field["on"], columns: OutputColumn[]) => {
    const fields = mesh.fields?.filter((field) => field.on === on) ?? [];
    return { name, count, columns: withFields(columns, fields, options) };
  };
  const elements = [
    element("vertex", vertexCount(mesh), "points", [
      ...floatColumn(POSITION, mesh.positions),
      ...floatColumn(NORMAL, mesh.normals),
      ...floatColumn(UV, mesh.uvs),
      ...colorColumn(mesh.colors, options),
    ]),
    element("face", cellCount(faces), "cells", [
      { names: [INDICES[0]], type: TYPES[INT], values: faces.indices, list: listOf(faces.offsets) },
      ...texcoordColumn(mesh),
      ...textureNumbers,
      ...colorColumn(mesh.faceColors, options),
      ...floatColumn(NORMAL, mesh.faceNormals),
    ]),
    ...edgeElement(mesh, options),
  ];
  const comments = pictures.map((one, i) => `TextureFile ${textureFile(one, i, options)}`);
  yield* plyChunks(elements, comments, options.binary ?? true);
}
