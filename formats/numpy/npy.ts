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
  swapBytes,
} from "../../core/lists.ts";
import { columnsOf } from "../points/columns.ts";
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

/** Python 2 wrote long integers as 3L. */
const shapeIn = (text = ""): number[] => (text.match(/\d+/g) ?? []).map(Number);

/** The number of items in an array of this shape. */
export function productOf(shape: readonly number[]): number {
  return shape.reduce((product, length) => product * length, 1);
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
  const text = new TextDecoder(version < 3 ? "latin1" : "utf-8").decode(
    bytes.subarray(first, start),
  ).replaceAll('"', "'");
  const entry = (key: string, value: RegExp): string => {
    const found = new RegExp(`'${key}'\\s*:\\s*(${value.source})`).exec(text)?.[1];
    if (found) return found;
    throw new OoglError(`the header has no valid ${quoted(key)}`, { offset: first });
  };
  return {
    start,
    descr: entry("descr", /'[^']{1,30}'|\[.*\]/),
    isFortran: entry("fortran_order", /True|False/) === "True",
    shape: shapeIn(entry("shape", /\([\d\sL,]{0,999}\)/)),
  };
}

type Header = ReturnType<typeof readHeader>;

/** The bytes after the header, which must be those of items of this `size`. */
function dataOf(bytes: Uint8Array, { start, shape }: Header, size: number): Uint8Array {
  const needed = productOf(shape) * size;
  if (bytes.length - start === needed) return bytes.subarray(start);
  const reason = `an array of shape ${shapeText(shape)} takes ${needed} bytes`;
  throw new OoglError(`${reason}, but ${bytes.length - start} follow the header`, {
    offset: start,
  });
}

const WORDS = { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array, 8: BigUint64Array };

/** The size of a number of the type `descr`, and how a copy of the bytes of some becomes their values. */
function numberType(descr: string) {
  const [, order, type = ""] = /^'([<>|=]?)([a-z]\d)'$/.exec(descr) ?? [];
  const plain = TYPES[type as keyof typeof TYPES], size = Number(type[1]);
  if (!plain && !CONVERTED[type]) return undefined;
  const decode = (data: Uint8Array<ArrayBuffer>): NumberArray => {
    if (order === (HOST_IS_LITTLE ? ">" : "<")) {
      swapBytes(new WORDS[size as keyof typeof WORDS](data.buffer));
    }
    return plain ? new plain(data.buffer) : CONVERTED[type](data.buffer);
  };
  return { size, decode };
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
  const header = readHeader(bytes), { descr, isFortran, shape } = header, type = numberType(descr);
  if (!type) throw new NotNumbers(contentOf(descr));
  const values = type.decode(new Uint8Array(dataOf(bytes, header, type.size)));
  return { shape, values: isFortran ? transposed(values, shape.toReversed()) : values };
}

/** A record's member: its name, its type, and its shape if it is several numbers. */
const MEMBER = /\('([^']*)',\s*('[^']*')(?:,\s*(\([\d\sL,]*\)))?\)/g;

/** The array of a `.npy` file under its `name`; or if it holds records, one for each of their members. */
export function namedArrays(bytes: Uint8Array, name: string): [string, NdArray][] {
  const header = readHeader(bytes), { descr, isFortran, shape } = header;
  if (!descr.startsWith("[")) return [[name, decodeNpy(bytes)]];
  if (/[^[\],\s]|\[.*\[/.test(descr.replace(MEMBER, ""))) throw new NotNumbers("nested records");
  let stride = 0;
  const members = [...descr.matchAll(MEMBER)].flatMap(([, name, text, lengths]) => {
    const type = numberType(text), own = shapeIn(lengths), first = stride;
    const padding = name === "" && /V(\d+)/.exec(text)?.[1];
    if (!type && !padding) throw new NotNumbers(contentOf(text));
    stride += (type?.size ?? Number(padding)) * productOf(own);
    return type && stride > first ? [{ name, type, own, first, width: stride - first }] : [];
  });
  const data = dataOf(bytes, header, stride);
  return members.map(({ name, type, own, first, width }) => {
    const values = type.decode(new Uint8Array(columnsOf(data, stride, first, width)));
    return [name, {
      shape: [...shape, ...own],
      values: isFortran ? transposed(values, shape.toReversed(), productOf(own)) : values,
    }];
  });
}

/** As Python prints it. */
export function shapeText(shape: readonly number[]): string {
  return `(${shape.join(", ")}${shape.length === 1 ? "," : ""})`;
}

export function npyChunks({ shape, values }: NdArray): Uint8Array[] {
  const type = Object.entries(TYPES).find(([, array]) => values instanceof array)?.[0];
  if (!type) throw new OoglError("the values of an array must be in a typed array of numbers");
  const isWhole = shape.every((length) => Number.isInteger(length) && length >= 0);
  if (!isWhole || productOf(shape) !== values.length) {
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
