/** VTK's number types, and their conversion from and to bytes in either order. */

import {
  arrayLike,
  bytesOf,
  HOST_IS_LITTLE,
  type NumberArray,
  swapBytes,
} from "../../core/lists.ts";

/** How a number is stored. */
export interface NumberType {
  /** Its name in XML files. */
  readonly xml: string;
  /** Its name in legacy files. */
  readonly legacy: string;
  /** Bytes a number. */
  readonly size: number;
  /** What holds it in memory. 64-bit integers become doubles, which are exact up to 2⁵³. */
  readonly array: new (length: number) => NumberArray;
}

/** The types by their XML names. */
export const TYPES = {
  Int8: { xml: "Int8", legacy: "signed_char", size: 1, array: Int8Array },
  UInt8: { xml: "UInt8", legacy: "unsigned_char", size: 1, array: Uint8Array },
  Int16: { xml: "Int16", legacy: "short", size: 2, array: Int16Array },
  UInt16: { xml: "UInt16", legacy: "unsigned_short", size: 2, array: Uint16Array },
  Int32: { xml: "Int32", legacy: "int", size: 4, array: Int32Array },
  UInt32: { xml: "UInt32", legacy: "unsigned_int", size: 4, array: Uint32Array },
  Float32: { xml: "Float32", legacy: "float", size: 4, array: Float32Array },
  Float64: { xml: "Float64", legacy: "double", size: 8, array: Float64Array },
  Int64: { xml: "Int64", legacy: "vtktypeint64", size: 8, array: Float64Array },
  UInt64: { xml: "UInt64", legacy: "vtktypeuint64", size: 8, array: Float64Array },
} as const;

/** Numbers converted at a time: few enough to stay in the cache. */
const BLOCK = 4096;

/** The type with this XML or legacy name, in any letter case. */
export function numberType(name: string): NumberType | undefined {
  const lower = name.toLowerCase(), bare = lower.replace(/^vtktype/, "");
  return Object.values(TYPES).find((type) =>
    type.legacy === lower || type.xml.toLowerCase() === bare
  );
}

/** The type that stores `values` as they are. */
export function typeOf(values: NumberArray): NumberType {
  return Object.values(TYPES).find((type) => values instanceof type.array)!;
}

/** `values` in the integer type that the header names, unless that would change one of them. */
export function narrowed(values: Float64Array, type: NumberType): NumberArray {
  if (type.size === 8 || type === TYPES.Float32) return values;
  const integers = new type.array(values.length);
  integers.set(values);
  for (let i = 0; i < values.length; i++) if (integers[i] !== values[i]) return values;
  return integers;
}

/** Points of x and y as points in the plane z = 0. */
export function withZeroZ(xy: NumberArray): NumberArray {
  const xyz = arrayLike(xy, xy.length / 2 * 3);
  for (let i = 0; 2 * i < xy.length; i++) xyz[3 * i] = xy[2 * i], xyz[3 * i + 1] = xy[2 * i + 1];
  return xyz;
}

/** Whether `type` is a 64-bit integer. */
export function isWide(type: NumberType): boolean {
  return type === TYPES.Int64 || type === TYPES.UInt64;
}

function decodeWide(out: NumberArray, view: DataView, signed: boolean, little: boolean): void {
  const high = little ? 4 : 0, low = 4 - high;
  for (let i = 0; i < out.length; i++) {
    const upper = view.getInt32(8 * i + high, little);
    out[i] = (signed ? upper : upper >>> 0) * 2 ** 32 + view.getUint32(8 * i + low, little);
  }
}

/** Fills `out` from the start of `bytes`. If it is not a `type.array`, numbers are cast as by `set`. */
export function decodeInto(
  out: NumberArray,
  bytes: Uint8Array,
  type: NumberType,
  littleEndian: boolean,
): void {
  const cast = isWide(type) || out instanceof type.array ? undefined : new type.array(BLOCK);
  for (let at = 0; at < out.length; at += BLOCK) {
    const count = Math.min(BLOCK, out.length - at);
    const from = bytes.subarray(at * type.size, (at + count) * type.size);
    const to = cast ? cast.subarray(0, count) : out.subarray(at, at + count);
    if (isWide(type)) {
      const view = new DataView(from.buffer, from.byteOffset, from.length);
      decodeWide(to, view, type === TYPES.Int64, littleEndian);
    } else {
      bytesOf(to).set(from);
      if (littleEndian !== HOST_IS_LITTLE) swapBytes(to);
      if (cast) out.set(to, at);
    }
  }
}

/** A new array of all the whole numbers of `type` in `bytes`, which need not be aligned. */
export function decodeNumbers(
  bytes: Uint8Array,
  type: NumberType,
  littleEndian: boolean,
): NumberArray {
  const out = new type.array(Math.floor(bytes.length / type.size));
  decodeInto(out, bytes, type, littleEndian);
  return out;
}

/** The bytes of `values` as `type`. Where nothing needs changing, they share its memory. */
export function encodeNumbers(
  values: NumberArray,
  type: NumberType,
  littleEndian: boolean,
): Uint8Array {
  if (isWide(type)) {
    const view = new DataView(new ArrayBuffer(8 * values.length)), high = littleEndian ? 4 : 0;
    for (let i = 0; i < values.length; i++) {
      view.setInt32(8 * i + high, Math.floor(values[i] / 2 ** 32), littleEndian);
      view.setUint32(8 * i + 4 - high, values[i], littleEndian);
    }
    return new Uint8Array(view.buffer);
  }
  const inOrder = littleEndian === HOST_IS_LITTLE;
  if (inOrder && values instanceof type.array) return bytesOf(values);
  const copy = new type.array(values.length);
  copy.set(values);
  if (!inOrder) swapBytes(copy);
  return bytesOf(copy);
}
