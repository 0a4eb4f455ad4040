/** MetaImage, the format of ITK: `.mha` with its data after the header, `.mhd` with it elsewhere. */
import { inflate } from "../../../core/deflate.ts";
import { OoglError, quoted, withSource } from "../../../core/error.ts";
import { checkLimit } from "../../../core/limits.ts";
import { warn } from "../../../core/warnings.ts";
import { type ChannelType, checkPixels, createImage, type Image } from "../../../image/image.ts";
import { resolvedFile } from "../../stream/parse.ts";
import type { ResolvedFile } from "../../stream/parsing.ts";
import { decodeText, latin1 } from "../../stream/text.ts";
import { ByteCursor } from "../bytes.ts";
import type { DecodeOptions } from "../codec.ts";

/** Lines of `Key = Value`, the last of which is `ElementDataFile`. */
interface MetaHeader {
  readonly fields: ReadonlyMap<string, { readonly value: string; readonly offset: number }>;
  /** The offset of what follows it. */
  readonly end: number;
}

function readMetaHeader(bytes: Uint8Array): MetaHeader {
  const fields = new Map<string, { value: string; offset: number }>();
  let offset = 0;
  while (!fields.has("ElementDataFile")) {
    if (offset >= bytes.length) {
      throw new OoglError("the header ends without an ElementDataFile", { offset: bytes.length });
    }
    const end = bytes.indexOf(10, offset) + 1 || bytes.length;
    if (end - offset > 1 << 20) throw new OoglError("this is too long for a field", { offset });
    const line = decodeText(bytes.subarray(offset, end)).trim(), split = line.search(/[=:]/);
    if (split > 0) {
      fields.set(line.slice(0, split).trim(), { value: line.slice(split + 1).trim(), offset });
    } else if (line !== "" && !line.startsWith("#")) {
      throw new OoglError(`expected "Key = Value", found ${quoted(line)}`, { offset });
    }
    offset = end;
  }
  return { fields, end: offset };
}

/** The error for a field that is missing, or is not the `expected` thing. */
function fieldError({ fields, end }: MetaHeader, key: string, expected: string): OoglError {
  const field = fields.get(key);
  if (!field) return new OoglError(`the header has no ${key}`, { offset: end });
  const reason = `${key} must be ${expected}, not ${quoted(field.value)}`;
  return new OoglError(reason, { offset: field.offset });
}

function textField(header: MetaHeader, key: string): string | undefined {
  return header.fields.get(key)?.value;
}

function flagField(header: MetaHeader, key: string): boolean | undefined {
  const value = textField(header, key);
  if (value === undefined) return undefined;
  if (!/^(t|true|1|f|false|0)$/i.test(value)) throw fieldError(header, key, "True or False");
  return /^[t1]/i.test(value);
}

/** Exactly `count` integers, each `least` or more. */
function integerFields(
  header: MetaHeader,
  key: string,
  count: number,
  least: number,
): number[] {
  const words = textField(header, key)?.split(/\s+/) ?? [];
  const valid = (word: string): boolean => /^[-+]?\d{1,15}$/.test(word) && Number(word) >= least;
  if (words.length === count && words.every(valid)) return words.map(Number);
  const what = count === 1 ? "an integer" : `${count} integers`;
  throw fieldError(header, key, `${what} of at least ${least}`);
}

function integerField(header: MetaHeader, key: string, least: number): number | undefined {
  return header.fields.has(key) ? integerFields(header, key, 1, least)[0] : undefined;
}

interface Element {
  /** In bytes. */
  readonly size: number;
  readonly type: ChannelType;
  readonly read: (view: DataView, at: number, littleEndian: boolean) => number;
}

const INT: Element = { size: 4, type: "float", read: (v, at, le) => v.getInt32(at, le) };
const UINT: Element = { size: 4, type: "float", read: (v, at, le) => v.getUint32(at, le) };
const ELEMENTS = new Map<string, Element>([
  ["MET_UCHAR", { size: 1, type: "byte", read: (v, at) => v.getUint8(at) }],
  ["MET_CHAR", { size: 1, type: "float", read: (v, at) => v.getInt8(at) }],
  ["MET_USHORT", { size: 2, type: "short", read: (v, at, le) => v.getUint16(at, le) }],
  ["MET_SHORT", { size: 2, type: "float", read: (v, at, le) => v.getInt16(at, le) }],
  ["MET_UINT", UINT],
  ["MET_INT", INT],
  ["MET_ULONG", UINT],
  ["MET_LONG", INT],
  ["MET_ULONG_LONG", { size: 8, type: "float", read: (v, i, le) => Number(v.getBigUint64(i, le)) }],
  ["MET_LONG_LONG", { size: 8, type: "float", read: (v, at, le) => Number(v.getBigInt64(at, le)) }],
  ["MET_FLOAT", { size: 4, type: "float", read: (v, at, le) => v.getFloat32(at, le) }],
  ["MET_DOUBLE", { size: 8, type: "float", read: (v, at, le) => v.getFloat64(at, le) }],
]);

/** What the header says of the data. */
interface VoxelStorage {
  readonly width: number;
  readonly height: number;
  readonly channels: number;
  readonly sizes: readonly number[];
  readonly element: Element;
  readonly binary: boolean;
  readonly littleEndian: boolean;
  readonly compressed: boolean;
  readonly compressedSize?: number;
  /** Where the data starts in its file; -1 if it is whatever ends the file. */
  readonly headerSize: number;
}

/** Where the first slice is. */
interface DataFile extends Partial<ResolvedFile> {
  readonly bytes: Uint8Array;
  readonly start: number;
  /** How many of the image's dimensions it holds. */
  readonly dimensions: number;
}

/**
 * A MetaImage, or with a warning the first slice of a volume. Unsigned bytes and shorts stay as they
 * are; other elements become floats of the same value. A separate data file comes from `resolve`.
 *
 * @throws {OoglError} If the header or the data is damaged, or the data file is not found.
 */
export async function decodeMha(bytes: Uint8Array, options: DecodeOptions = {}): Promise<Image> {
  const header = readMetaHeader(bytes), storage = storageOf(header);
  const file = await findData(bytes, header, storage.sizes.length, options);
  let image: Image;
  try {
    image = readSlice(file, storage, options);
  } catch (error) {
    throw withSource(error, file.source);
  }
  const slices = product(storage.sizes.slice(2));
  if (slices > 1) warn(options, "extra-slices", `only the first of ${slices} slices is read`);
  return image;
}

function product(factors: readonly number[]): number {
  return factors.reduce((a, b) => a * b, 1);
}

function storageOf(header: MetaHeader): VoxelStorage {
  if ((textField(header, "ObjectType") ?? "Image").toLowerCase() !== "image") {
    throw fieldError(header, "ObjectType", "Image");
  }
  const sizes = integerFields(header, "DimSize", integerFields(header, "NDims", 1, 1)[0], 1);
  const element = ELEMENTS.get(textField(header, "ElementType")?.replace(/_ARRAY$/, "") ?? "");
  if (!element) throw fieldError(header, "ElementType", "a number, such as MET_UCHAR or MET_FLOAT");
  return {
    width: sizes[0],
    height: sizes[1] ?? 1,
    channels: integerField(header, "ElementNumberOfChannels", 1) ?? 1,
    sizes,
    element,
    binary: flagField(header, "BinaryData") ?? true,
    littleEndian:
      !(flagField(header, "BinaryDataByteOrderMSB") ?? flagField(header, "ElementByteOrderMSB")),
    compressed: flagField(header, "CompressedData") ?? false,
    compressedSize: integerField(header, "CompressedDataSize", 0),
    headerSize: integerField(header, "HeaderSize", -1) ?? 0,
  };
}

async function findData(
  bytes: Uint8Array,
  header: MetaHeader,
  dimensions: number,
  options: DecodeOptions,
): Promise<DataFile> {
  const { value, offset } = header.fields.get("ElementDataFile")!;
  if (/^local$/i.test(value)) return { bytes, start: header.end, dimensions };
  let name = value;
  const list = /^LIST(?:\s+(\d+)D?)?$/.exec(value);
  // A numbered series is given as "slice%03d.raw FIRST LAST STEP".
  const series = /^([^%]*)%(0?)(\d{0,2})[di]([^%\s]*)(?:\s+(\d+)(?:\s+\d+){0,2})?$/.exec(value);
  if (list) {
    name = decodeText(bytes.subarray(header.end, header.end + 4096)).trim().split(/\r?\n/)[0];
  } else if (series) {
    const [, before, zero, digits, after, first = "1"] = series;
    name = before + first.padStart(Number(digits), zero || " ") + after;
  }
  if (list || series) {
    dimensions = Math.min(dimensions, Number(list?.[1] ?? 0) || dimensions - 1);
    if (dimensions < 2) throw new OoglError("a slice split among files is not read", { offset });
  }
  if (name === "") throw new OoglError("ElementDataFile names no file", { offset });
  const file = resolvedFile(await options.resolve?.(name, options.source), name);
  if (!file) throw new OoglError(`cannot find the data file ${quoted(name)}`, { offset });
  return { ...file, start: 0, dimensions };
}

function readSlice(file: DataFile, storage: VoxelStorage, options: DecodeOptions): Image {
  const { width, height, channels, element, headerSize, littleEndian } = storage;
  const cursor = new ByteCursor(file.bytes, storage);
  const count = channels * product(storage.sizes.slice(0, file.dimensions));
  const size = count * element.size;
  const stored = storage.compressed ? storage.compressedSize || undefined : size;
  const last = headerSize < 0 && storage.binary && stored ? file.bytes.length - stored : 0;
  cursor.seek(Math.max(file.start, headerSize, last), "the pixels");

  let next: () => number;
  if (storage.binary) {
    const data = storage.compressed ? unpack(cursor, size, storage, options) : cursor.take(size);
    const view = new DataView(data.buffer, data.byteOffset, data.length);
    let at = -element.size;
    next = () => element.read(view, at += element.size, littleEndian);
  } else {
    cursor.need(2 * count - 1);
    next = () => readNumber(cursor, element.type);
  }
  checkPixels(width, height, options);
  const image = createImage({ width, height, channels, type: element.type }, options);
  if (!fill(image.data, next) && element !== ELEMENTS.get("MET_FLOAT")) {
    warn(options, "rounded-samples", "values were rounded to 32-bit floats");
  }
  return image;
}

/** Says whether every value was held exactly. */
function fill(data: Image["data"], next: () => number): boolean {
  let exact = true;
  for (let i = 0; i < data.length; i++) {
    const value = data[i] = next();
    if (data[i] !== value && !Number.isNaN(value)) exact = false;
  }
  return exact;
}

function unpack(
  cursor: ByteCursor,
  size: number,
  storage: VoxelStorage,
  options: DecodeOptions,
): Uint8Array {
  const offset = cursor.pos, packed = cursor.take(storage.compressedSize || cursor.remaining);
  const tooShort = (): OoglError =>
    cursor.error(`the compressed data holds less than the ${size} bytes expected`, offset);
  if (size > 1032 * packed.length) throw tooShort(); // Deflate does no better than that.
  checkPixels(storage.width, storage.height, options);
  checkLimit(options, "bytes", size, "bytes of pixels");
  let data: Uint8Array;
  try {
    data = inflate(packed, size);
  } catch (error) {
    throw error instanceof OoglError ? cursor.error(error.reason, offset) : error;
  }
  if (data.length < size) throw tooShort();
  return data;
}

/** The next word of text data. */
function readNumber(cursor: ByteCursor, type: ChannelType): number {
  const { bytes } = cursor;
  while (bytes[cursor.pos] <= 32) cursor.pos++;
  const start = cursor.skip(1);
  while (bytes[cursor.pos] > 32 && cursor.pos - start < 400) cursor.pos++;
  const word = latin1(bytes.subarray(start, cursor.pos)), value = Number(word);
  const mask = type === "byte" ? 0xff : 0xffff;
  const fits = type === "float" || (value & mask) === value;
  if (fits && !(bytes[cursor.pos] > 32) && /^[-+]?[\d.]+(e[-+]?\d+)?$/i.test(word)) {
    if (Number.isFinite(value)) return value;
  }
  const expected = type === "float" ? "a number" : `an integer from 0 to ${mask}`;
  throw cursor.error(`expected ${expected}, found ${quoted(word)}`, start);
}
