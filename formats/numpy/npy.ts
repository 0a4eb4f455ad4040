/** NumPy's files of one array and of several, after NEP 1 (Kern, 2007). Nothing is ever unpickled. */

import { prepareDeflate } from "../../core/deflate.ts";
import { OoglError, quoted } from "../../core/error.ts";
import {
  arrayLike,
  bytesOf,
  concatenate,
  halfFloats,
  HOST_IS_LITTLE,
  type NdArray,
  type NumberArray,
} from "../../core/lists.ts";
import { latin1, toBytes } from "../stream/text.ts";
import { zipChunks } from "../zip/directory.ts";

const MAGIC = "\x93NUMPY", ALIGNMENT = 64;

/** By NumPy's kind and size. */
const TYPES = {
  i1: Int8Array,
  u1: Uint8Array,
  i2: Int16Array,
  u2: Uint16Array,
  i4: Int32Array,
  u4: Uint32Array,
  f4: Float32Array,
  f8: Float64Array,
} as const;

function integersOf(wide: BigInt64Array | BigUint64Array): NumberArray {
  const values = new Float64Array(wide.length);
  let most = 0;
  for (let i = 0; i < wide.length; i++) {
    most = Math.max(most, Math.abs(values[i] = Number(wide[i])));
  }
  if (most > Number.MAX_SAFE_INTEGER) throw new NotNumbers("integers of more than 53 bits");
  return most < 2 ** 31 ? new Int32Array(values) : values;
}

/** The types that are read as one of `TYPES`. */
const CONVERTED: Record<string, (buffer: ArrayBuffer) => NumberArray> = {
  b1: (buffer) => new Uint8Array(buffer),
  i8: (buffer) => integersOf(new BigInt64Array(buffer)),
  u8: (buffer) => integersOf(new BigUint64Array(buffer)),
  f2(buffer) {
    const halves = new Uint16Array(buffer), floats = halfFloats();
    return new Float32Array(halves.length).map((_, i) => floats[halves[i]]);
  },
};

/** A sound file whose array has no numbers that a geometry could take. */
export class NotNumbers extends OoglError {
  constructor(readonly content: string) {
    super(`the array holds ${content}; save plain numbers`);
  }
}

function contentOf(descr: string): string {
  if (descr.startsWith("[")) return "records";
  const known = { O: "pickled objects, which are never read", U: "text", S: "text" };
  return known[descr[2] as keyof typeof known] ?? `the type ${descr}`;
}

function readHeader(bytes: Uint8Array) {
  if (latin1(bytes.subarray(0, 6)) !== MAGIC) {
    throw new OoglError("not a NumPy array: it does not begin with \\x93NUMPY", { offset: 0 });
  }
  const version = bytes[6], first = version === 1 ? 10 : 12;
  if (version > 3) {
    throw new OoglError(`unknown version ${version} of NumPy's format`, { offset: 6 });
  }
  const start = first + bytes.subarray(8, first).reduceRight((sum, byte) => 256 * sum + byte, 0);
  if (!(start <= bytes.length)) {
    throw new OoglError("the header is cut short", { offset: bytes.length });
  }
  const text = latin1(bytes.subarray(first, start)).replaceAll('"', "'");
  const entry = (key: string, value: RegExp): string => {
    const found = new RegExp(`'${key}'\\s*:\\s*(${value.source})`).exec(text)?.[1];
    if (found) return found;
    throw new OoglError(`the header has no valid ${quoted(key)}`, { offset: first });
  };
  return {
    start,
    descr: entry("descr", /'[^']{1,30}'|\[/),
    isFortran: entry("fortran_order", /True|False/) === "True",
    // Python 2 wrote long integers as 3L.
    shape: (entry("shape", /\([\d\sL,]{0,999}\)/).match(/\d+/g) ?? []).map(Number),
  };
}

function swapBytes(bytes: Uint8Array, size: number): Uint8Array {
  for (let at = 0; at < bytes.length; at += size) {
    for (let i = at, j = at + size - 1; i < j; i++, j--) {
      const byte = bytes[i];
      bytes[i] = bytes[j], bytes[j] = byte;
    }
  }
  return bytes;
}

/** `values` of the given `shape` with its axes in reverse order. Each item has `width` numbers. */
export function transposed<T extends NumberArray>(
  values: T,
  shape: readonly number[],
  width = 1,
): T {
  const result = arrayLike(values, values.length), last = shape.length - 1;
  if (last < 1) return values;
  const index = new Uint32Array(shape.length), steps = [width];
  for (const size of shape) steps.push(steps.at(-1)! * size);
  for (let from = 0, to = 0; from < values.length;) {
    for (let k = 0; k < width; k++) result[to + k] = values[from++];
    for (let axis = last; axis >= 0; to -= steps[axis + 1], index[axis--] = 0) {
      to += steps[axis];
      if (++index[axis] < shape[axis]) break;
    }
  }
  return result;
}

/**
 * The array in a `.npy` file, in C order. Booleans become bytes, halves floats, and 64-bit integers
 * 32-bit ones or else doubles.
 *
 * @throws {OoglError} If the file is damaged, or holds objects, text or records.
 */
export function decodeNpy(bytes: Uint8Array): NdArray {
  const { start, descr, isFortran, shape } = readHeader(bytes);
  const [, order, type = ""] = /^'([<>|=]?)([a-z]\d)'$/.exec(descr) ?? [];
  const plain = TYPES[type as keyof typeof TYPES], size = Number(type[1]);
  if (!plain && !CONVERTED[type]) throw new NotNumbers(contentOf(descr));
  const needed = shape.reduce((product, length) => product * length, size);
  if (bytes.length - start !== needed) {
    const reason = `an array of shape ${shapeText(shape)} takes ${needed} bytes`;
    throw new OoglError(`${reason}, but ${bytes.length - start} follow the header`, {
      offset: start,
    });
  }
  const data = new Uint8Array(bytes.subarray(start));
  if (order === (HOST_IS_LITTLE ? ">" : "<")) swapBytes(data, size);
  const values = plain ? new plain(data.buffer) : CONVERTED[type](data.buffer);
  return { shape, values: isFortran ? transposed(values, shape.toReversed()) : values };
}

/** As Python prints it. */
export function shapeText(shape: readonly number[]): string {
  return `(${shape.join(", ")}${shape.length === 1 ? "," : ""})`;
}

export function npyChunks({ shape, values }: NdArray): Uint8Array[] {
  const type = Object.entries(TYPES).find(([, array]) => values instanceof array)?.[0];
  if (!type) throw new OoglError("the values of an array must be in a typed array of numbers");
  const isWhole = shape.every((length) => Number.isInteger(length) && length >= 0);
  if (!isWhole || shape.reduce((product, length) => product * length, 1) !== values.length) {
    throw new OoglError(`${values.length} numbers do not have the shape ${shapeText(shape)}`);
  }
  const descr = (type[1] === "1" ? "|" : HOST_IS_LITTLE ? "<" : ">") + type;
  const text = `{'descr': '${descr}', 'fortran_order': False, 'shape': ${shapeText(shape)}, }`;
  const length = ALIGNMENT * Math.ceil((text.length + 11) / ALIGNMENT) - 10;
  const lead = Uint8Array.of(0x93, ...toBytes(MAGIC.slice(1)), 1, 0, length, length >> 8);
  return [lead, toBytes(`${text.padEnd(length - 1)}\n`), bytesOf(values)];
}

export function* npzChunks(arrays: Iterable<readonly [string, NdArray]>): Generator<Uint8Array> {
  yield* zipChunks(Array.from(arrays, ([name, array]) => [`${name}.npy`, ...npyChunks(array)]));
}

/**
 * The bytes of a `.npy` file, which `numpy.load` reads.
 *
 * @throws {OoglError} If the values do not have the shape.
 * @example
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * const array = { shape: [2, 3], values: Float32Array.of(1, 2, 3, 4, 5, 6) };
 * deepStrictEqual(decodeNpy(encodeNpy(array)), array);
 * ```
 */
export function encodeNpy(array: NdArray): Uint8Array {
  return concatenate(npyChunks(array));
}

/**
 * The bytes of a compressed `.npz` file with arrays of these names.
 *
 * @throws {OoglError} If some values do not have their shape, or take 4 GiB or more.
 */
export async function encodeNpz(arrays: Readonly<Record<string, NdArray>>): Promise<Uint8Array> {
  await prepareDeflate();
  return concatenate(npzChunks(Object.entries(arrays)));
}
