/** Turns one strip or tile of a TIFF into samples. */
import { inflate } from "../../../core/deflate.ts";
import { OoglError } from "../../../core/error.ts";
import { concatenate } from "../../../core/lists.ts";
import type { Samples } from "../../../image/types.ts";
import { jpegRows } from "../jpeg/decode.ts";
import { LZW_MAX_RATIO, unpackLzw } from "../lzw.ts";
import { type Directory, unsupported } from "./directory.ts";
import { type FaxCoding, unpackFax } from "./fax.ts";

/** What all the blocks of a picture share. */
export interface BlockShape {
  readonly width: number;
  /** The last strip may be shorter. */
  readonly height: number;
  readonly channels: number;
  readonly bits: number;
}

interface Compression {
  /** No data unpacks to more than this many times its size. */
  readonly maxRatio: number;
  /** The unpacked bytes, in memory of their own; `length` are needed and `most` allowed. */
  unpack(data: Uint8Array, length: number, most: number): Uint8Array;
}

export const JPEG = 7;
const REFUSED: Record<number, string> = {
  6: "old-style JPEG",
  34712: "JPEG 2000",
  34887: "LERC",
  34925: "LZMA",
  50000: "Zstandard",
  50001: "WebP",
};

function compressionOf(tags: Directory, shape: BlockShape): Compression {
  const code = tags.value("Compression", 1);
  switch (code) {
    case 1:
      return { maxRatio: 1, unpack: (data, length) => new Uint8Array(data.subarray(0, length)) };
    case 2:
      return faxCompression(shape, "runs");
    case 3:
      return faxCompression(shape, tags.value("T4Options", 0) & 1 ? "group3-2d" : "group3");
    case 4:
      return faxCompression(shape, "group4");
    case 5:
      return { maxRatio: LZW_MAX_RATIO, unpack: unpackEitherLzw };
    case JPEG:
      return { maxRatio: 1 << 15, unpack: jpegUnpacker(tags, shape) };
    case 8:
    case 32946:
      return { maxRatio: 1032, unpack: (data, _, most) => inflate(data, most) };
    case 32773:
      return { maxRatio: 64, unpack: unpackBits };
  }
  throw unsupported(REFUSED[code] ? `${REFUSED[code]} compression` : `compression ${code}`);
}

function faxCompression({ width, channels, bits }: BlockShape, coding: FaxCoding): Compression {
  if (channels * bits !== 1) {
    throw unsupported(`fax compression of ${channels * bits} bits a pixel`);
  }
  // One bit can stand for a whole row.
  return { maxRatio: width + 7, unpack: (data, length) => unpackFax(data, length, width, coding) };
}

function reverseBits(byte: number): number {
  byte = byte >> 4 | (byte & 0x0f) << 4;
  byte = (byte & 0xcc) >> 2 | (byte & 0x33) << 2;
  return (byte & 0xaa) >> 1 | (byte & 0x55) << 1;
}

/** Early versions of libtiff packed their codes as GIF does. */
function unpackEitherLzw(data: Uint8Array, length: number): Uint8Array {
  return unpackLzw(data, length, 8, data[0] === 0 && data[1] & 1 ? "gif" : "tiff");
}

function unpackBits(data: Uint8Array, length: number): Uint8Array {
  const out = new Uint8Array(length);
  let n = 0;
  for (let i = 0; i + 1 < data.length && n < length;) {
    const code = data[i++];
    if (code > 128) out.fill(data[i++], n, n += 257 - code);
    else if (code < 128) {
      for (let k = 0; k <= code && i < data.length; k++) out[n++] = data[i++];
    }
  }
  return out.subarray(0, n);
}

function jpegUnpacker(tags: Directory, shape: BlockShape): Compression["unpack"] {
  const { width, height, channels, bits } = shape;
  if (bits !== 8 || channels === 2 || channels > 4) {
    throw unsupported(`JPEG compression of ${channels} channels of ${bits} bits`);
  }
  const tables = Uint8Array.from(tags.list("JPEGTables")).subarray(0, -2);
  const isPlain = tags.value("Photometric", 1) !== 6, limits = { pixels: width * height };
  return (data) => {
    const stream = tables.length ? concatenate([tables, data.subarray(2)]) : data;
    const block = jpegRows(stream, { limits }, isPlain);
    if (block.width === width && block.channels === channels) return block.data;
    throw new OoglError("a JPEG block does not have the shape that the TIFF's tags give");
  };
}

/** `fits` says whether `data` could hold so many rows; `read` gives their samples. */
export function blockReader(tags: Directory, shape: BlockShape): {
  fits(data: Uint8Array, rows: number): boolean;
  read(data: Uint8Array, rows: number): Samples;
} {
  const { maxRatio, unpack } = compressionOf(tags, shape), { channels, bits } = shape;
  const perRow = shape.width * channels, rowBytes = Math.ceil(perRow * bits / 8);
  const predicts = [5, 8, 32946].includes(tags.value("Compression", 1));
  const predictor = predicts ? tags.value("Predictor", 1) : 1;
  if (!(predictor === 1 || (predictor === 2 && bits >= 8) || (predictor === 3 && bits === 32))) {
    throw unsupported(`predictor ${predictor} on ${bits}-bit samples`);
  }
  const reversed = tags.value("FillOrder", 1) === 2 && tags.value("Compression", 1) !== JPEG;
  const read = (data: Uint8Array, rows: number): Samples => {
    const length = rows * rowBytes, packed = reversed ? data.map(reverseBits) : data;
    const bytes = unpack(packed, length, shape.height * rowBytes).subarray(0, length);
    if (bytes.length < length) throw new OoglError("a strip or tile of the TIFF is cut short");
    if (bits < 8) return spreadBits(bytes, rows, perRow, bits);
    if (predictor === 3) return joinFloatBytes(bytes, perRow, channels);
    const words = bits === 8 ? bytes : wordsOf(bytes, bits, tags.at.littleEndian);
    if (predictor === 2) accumulate(words, perRow, channels);
    return words instanceof Uint32Array ? new Float32Array(words.buffer) : words;
  };
  return { fits: (data, rows) => rows * rowBytes <= data.length * maxRatio, read };
}

function spreadBits(bytes: Uint8Array, rows: number, perRow: number, bits: number): Uint8Array {
  const out = new Uint8Array(rows * perRow), mask = (1 << bits) - 1;
  for (let y = 0, o = 0; y < rows; y++) {
    const row = y * bytes.length / rows;
    for (let bit = 0; bit < perRow * bits; bit += bits) {
      out[o++] = bytes[row + (bit >>> 3)] >> (8 - bits - (bit & 7)) & mask;
    }
  }
  return out;
}

function wordsOf(bytes: Uint8Array, bits: number, little: boolean): Uint16Array | Uint32Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const out = bits === 16 ? new Uint16Array(bytes.length / 2) : new Uint32Array(bytes.length / 4);
  for (let i = 0; i < out.length; i++) {
    out[i] = bits === 16 ? view.getUint16(2 * i, little) : view.getUint32(4 * i, little);
  }
  return out;
}

/** Undoes the differences along each row. */
function accumulate(
  values: Uint8Array | Uint16Array | Uint32Array,
  perRow: number,
  step: number,
): void {
  for (let row = 0; row < values.length; row += perRow) {
    for (let i = row + step; i < row + perRow; i++) values[i] += values[i - step];
  }
}

/** The floating-point predictor stores a row's highest bytes first, then the next, as differences. */
function joinFloatBytes(bytes: Uint8Array, perRow: number, channels: number): Float32Array {
  accumulate(bytes, 4 * perRow, channels);
  const words = new Uint32Array(bytes.length / 4);
  for (let row = 0; row < words.length; row += perRow) {
    for (let x = 0, i = 4 * row; x < perRow; x++, i++) {
      words[row + x] = bytes[i] << 24 | bytes[i + perRow] << 16 | bytes[i + 2 * perRow] << 8 |
        bytes[i + 3 * perRow];
    }
  }
  return new Float32Array(words.buffer);
}
