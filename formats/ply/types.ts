/** PLY's number types, and the property names that have a meaning. */

import type { NumberArray } from "../../core/lists.ts";

export const CHAR = 0, UCHAR = 1, SHORT = 2, USHORT = 3, INT = 4, UINT = 5, FLOAT = 6, DOUBLE = 7;
const INT64 = 8;

export interface PlyType {
  /** One of the constants above, for the switches of hot loops. */
  readonly code: number;
  readonly name: string;
  readonly alias: string;
  readonly bytes: number;
  readonly array: new (length: number) => NumberArray;
}

/** By code. The 64-bit integers are no part of the standard, but NumPy's users write them. */
export const TYPES: readonly PlyType[] = ([
  ["char", "int8", Int8Array],
  ["uchar", "uint8", Uint8Array],
  ["short", "int16", Int16Array],
  ["ushort", "uint16", Uint16Array],
  ["int", "int32", Int32Array],
  ["uint", "uint32", Uint32Array],
  ["float", "float32", Float32Array],
  ["double", "float64", Float64Array],
  ["int64", "long", Float64Array],
  ["uint64", "ulong", Float64Array],
] as const).map(([name, alias, array], code) => {
  return { code, name, alias, array, bytes: array.BYTES_PER_ELEMENT };
});

/** The number at `at`, of the type that has `code`. */
export function getNumber(view: DataView, at: number, code: number, little: boolean): number {
  if (code === FLOAT) return view.getFloat32(at, little);
  if (code === INT) return view.getInt32(at, little);
  if (code === UCHAR) return view.getUint8(at);
  if (code === DOUBLE) return view.getFloat64(at, little);
  if (code === UINT) return view.getUint32(at, little);
  if (code === USHORT) return view.getUint16(at, little);
  if (code === SHORT) return view.getInt16(at, little);
  if (code === CHAR) return view.getInt8(at);
  return Number(code === INT64 ? view.getBigInt64(at, little) : view.getBigUint64(at, little));
}

/** The spellings of a group of scalar properties, the usual one first. */
export type Spellings = readonly (readonly string[])[];

function spellings(...groups: string[]): Spellings {
  return groups.map((group) => group.split(" "));
}

export const POSITION: Spellings = spellings("x y z", "x y");
export const NORMAL: Spellings = spellings("nx ny nz", "normal_x normal_y normal_z");
export const UV: Spellings = spellings("s t", "u v", "texture_u texture_v", "texture_s texture_t");
export const ENDS: Spellings = spellings("vertex1 vertex2", "v1 v2");
export const TEXTURE_NUMBER: Spellings = spellings("texnumber");
export const COLOR: Spellings = spellings(
  "red green blue alpha",
  "red green blue",
  "diffuse_red diffuse_green diffuse_blue diffuse_alpha",
  "diffuse_red diffuse_green diffuse_blue alpha",
  "diffuse_red diffuse_green diffuse_blue",
  "r g b a",
  "r g b",
);

/** Names of the lists of a face. */
export const INDICES: readonly string[] = ["vertex_indices", "vertex_index"], TEXCOORD = "texcoord";
