/** The types of glTF's accessors (section 3.6.2 of its specification). */

import type { NumberArray } from "../../core/lists.ts";
import type { MorphTarget } from "../../geometry/model/rig.ts";

export interface ArrayType {
  new (length: number): NumberArray;
  new (buffer: ArrayBuffer, offset: number, length: number): NumberArray;
  readonly BYTES_PER_ELEMENT: number;
}

/** By `componentType`. */
export const ARRAY_TYPES: ReadonlyMap<number, ArrayType> = new Map<number, ArrayType>([
  [5120, Int8Array],
  [5121, Uint8Array],
  [5122, Int16Array],
  [5123, Uint16Array],
  [5125, Uint32Array],
  [5126, Float32Array],
]);

/** The `type` of items of one to four numbers. */
export const VECTOR_TYPES: readonly string[] = ["SCALAR", "VEC2", "VEC3", "VEC4"];

/** The far plane of a camera that has none, in distances of the near plane. */
export const ENDLESS = 1e7;

/** The attributes that morph targets change, and our names for them. */
export const MORPHED: ReadonlyMap<string, keyof MorphTarget> = new Map([
  ["POSITION", "positions"],
  ["NORMAL", "normals"],
  ["TANGENT", "tangents"],
]);

export const INSTANCING = "EXT_mesh_gpu_instancing", POINTER = "KHR_animation_pointer";
export const XMP: readonly string[] = ["KHR_xmp_json_ld", "KHR_xmp"];

/** The names of the fields that hold further colours, and the alpha of opaque vertices, where games keep masks. */
export const FURTHER_COLOR = /^COLOR_[1-9]\d*$/, IDLE_ALPHA = "COLOR_0_ALPHA";

export const QUANTIZATION = "KHR_mesh_quantization", DRACO = "KHR_draco_mesh_compression";
/** The first is the one that is written, since more readers know it. */
export const MESHOPT = ["EXT_meshopt_compression", "KHR_meshopt_compression"];

/** Draco's name for each `componentType`. */
export const DRACO_TYPES: ReadonlyMap<number, string> = new Map([
  [5120, "Int8"],
  [5121, "UInt8"],
  [5122, "Int16"],
  [5123, "UInt16"],
  [5125, "UInt32"],
  [5126, "Float32"],
]);
