/** Windows and OS/2 bitmaps: palettes, RLE4, RLE8, and 16 to 32 bits with or without masks. */

import { OoglError } from "../../core/error.ts";
import { createImage, type Image } from "../../image/image.ts";
import type { Size } from "../../image/resize.ts";
import { ByteCursor } from "./bytes.ts";
import type { DecodeOptions } from "./codec.ts";
import {
  bitsAt,
  checkSize,
  lookUpColors,
  packRows,
  RGB_555,
  RGB_888,
  RGBA_8888,
  rowOf,
  unpackRow,
  withoutPadding,
} from "./raster.ts";

interface Header extends Size {
  readonly topDown: boolean;
  readonly bits: number;
  readonly compression: number;
  /** Entries in the palette, or 0 for as many as the bits can name. */
  readonly colors: number;
  readonly infoSize: number;
  /** Where the info header starts: after the file header, which a packed DIB lacks. */
  readonly infoAt: number;
  /** 0 if the pixels follow the palette. */
  readonly pixelsAt: number;
}

const SIGNATURE = 0x4d42, SRGB = 0x73524742;
const FILE_HEADER = 14, CORE_HEADER = 12, INFO_HEADER = 40, V4_HEADER = 108;
const PLAIN = 0, RLE8 = 1, RLE4 = 2, MASKS = 3, ALPHA_MASKS = 6;
const DEPTHS: Record<number, number[] | undefined> = {
  [PLAIN]: [1, 2, 4, 8, 16, 24, 32],
  [RLE8]: [8],
  [RLE4]: [4],
  [MASKS]: [16, 24, 32],
  [ALPHA_MASKS]: [16, 32],
};
const END_OF_ROW = 0, END_OF_IMAGE = 1, MOVE = 2;
/** Runs may skip any number of pixels. Past this many, the file must be able to cover them. */
const SPARSE_PIXELS = 2 ** 24, PIXELS_PER_RUN_BYTE = 128;

/** Rows are padded to four bytes. */
const strideOf = (width: number, bits: number): number => 4 * Math.ceil(width * bits / 32);

function readHeader(file: ByteCursor): Header {
  const infoAt = file.u16() === SIGNATURE ? FILE_HEADER : 0;
  file.seek(0);
  file.skip(infoAt);
  const pixelsAt = infoAt && file.view.getUint32(10, true);
  const infoSize = file.u32(), core = infoSize === CORE_HEADER;
  if (!core && (infoSize < 16 || infoSize > 124)) {
    const cause = infoAt
      ? `no BMP header is ${infoSize} bytes long`
      : 'a BMP file starts with "BM"';
    throw file.error(cause, infoAt);
  }
  file.need(infoSize - 4);
  const width = core ? file.u16() : file.i32(), rows = core ? file.u16() : file.i32();
  file.skip(2); // Planes
  // OS/2 lets a header stop after any field.
  const field = (at: number) => at + 4 > infoSize ? 0 : file.view.getUint32(infoAt + at, true);
  const bits = file.u16(), compression = field(16), colors = field(32);
  if (!DEPTHS[compression]?.includes(bits)) {
    const others = infoSize === 64 ? { 3: "Huffman", 4: "RLE24" } : { 4: "JPEG", 5: "PNG" };
    const name = others[compression as 4] ?? compression;
    throw file.error(
      `BMP with ${bits} bits a pixel and compression ${name} is not supported`,
      infoAt + 14,
    );
  }
  file.pos = infoAt + infoSize;
  const height = Math.abs(rows);
  return {
    width,
    height,
    topDown: rows < 0,
    bits,
    compression,
    colors,
    infoSize,
    infoAt,
    pixelsAt,
  };
}

function readMasks(
  file: ByteCursor,
  { bits, compression, infoSize, infoAt }: Header,
): readonly number[] {
  if (compression === PLAIN) return bits === 16 ? RGB_555 : bits === 24 ? RGB_888 : RGBA_8888;
  const headerEnd = file.pos;
  file.seek(infoAt + INFO_HEADER);
  const masks = [file.u32(), file.u32(), file.u32()];
  const alpha = infoSize >= 56 || compression === ALPHA_MASKS ? file.u32() : 0;
  if (alpha !== 0) masks.push(alpha);
  // Adding its lowest bit clears a mask, unless it has a gap.
  const bad = masks.some((mask) => mask >= 2 ** bits || (mask + (mask & -mask) & mask) !== 0);
  if (bad || !masks.some(Boolean)) {
    const shown = masks.map((mask) => `0x${mask.toString(16)}`).join(", ");
    throw file.error(
      `the masks ${shown} are not fields of ${bits} bits`,
      infoAt + INFO_HEADER,
    );
  }
  file.pos = Math.max(file.pos, headerEnd);
  return masks;
}

function readPalette(file: ByteCursor, { bits, colors, infoSize, pixelsAt }: Header): Uint8Array {
  const size = infoSize === CORE_HEADER ? 3 : 4;
  const room = pixelsAt > file.pos ? Math.floor((pixelsAt - file.pos) / size) : Infinity;
  const count = Math.min(colors || Infinity, 2 ** bits, room), palette = new Uint8Array(3 * count);
  file.part = "the palette";
  unpackRow(file.take(count * size), { size, masks: RGB_888 }, palette);
  return palette;
}

function seekPixels(file: ByteCursor, { pixelsAt }: Header): void {
  // Some writers leave the offset zero, or forget the palette in it.
  file.seek(Math.max(pixelsAt, file.pos), "the pixels");
}

/** Has `unpack` turn each stored row into `channels` bytes a pixel. */
function readRows(
  file: ByteCursor,
  { width, height, bits, topDown }: Header,
  channels: number,
  unpack: (stored: Uint8Array, row: Uint8Array) => void,
): Uint8Array {
  const stride = strideOf(width, bits);
  file.need(stride * (height - 1) + Math.ceil(width * bits / 8));
  const stored = file.bytes.subarray(file.pos), out = new Uint8Array(width * height * channels);
  for (let y = 0; y < height; y++) {
    unpack(rowOf(stored, y, stride), rowOf(out, topDown ? height - 1 - y : y, width * channels));
  }
  return out;
}

/** Expands runs into palette indices; without `out`, only checks them. */
function expandRuns(file: ByteCursor, header: Header, out?: Uint8Array): void {
  const { width, height, bits, topDown } = header, padded = strideOf(width, bits) * 8 / bits;
  for (let x = 0, y = 0; y < height;) {
    if (y === height - 1 && x >= width) return;
    const repeats = file.u8(), code = file.u8();
    if (repeats > 0 || code > MOVE) {
      const count = repeats || code, shown = Math.min(count, width - x);
      if (x + count > padded) throw file.error("a run goes past the end of its row", file.pos - 2);
      const from = repeats ? file.pos - 1 : file.skip(2 * Math.ceil(count * bits / 16));
      const to = (topDown ? height - 1 - y : y) * width + x, wrap = repeats ? 8 / bits - 1 : 255;
      if (out) {
        for (let i = 0; i < shown; i++) out[to + i] = bitsAt(file.bytes, from, i & wrap, bits);
      }
      x += count;
    } else if (code === END_OF_IMAGE) return;
    else {
      x = code === END_OF_ROW ? 0 : x + file.u8();
      y += code === END_OF_ROW ? 1 : file.u8();
    }
  }
}

/** Pixels that the runs skip keep the index 0. */
function readRuns(file: ByteCursor, header: Header): Uint8Array {
  const { width, height } = header, start = file.pos;
  if (width * height > SPARSE_PIXELS) file.need(Math.ceil(width * height / PIXELS_PER_RUN_BYTE));
  expandRuns(file, header);
  file.pos = start;
  const indices = new Uint8Array(width * height);
  expandRuns(file, header, indices);
  return indices;
}

function readMapped(file: ByteCursor, header: Header): Uint8Array {
  const palette = readPalette(file, header);
  seekPixels(file, header);
  const unpack = (stored: Uint8Array, row: Uint8Array): void => {
    for (let x = 0; x < row.length; x++) row[x] = bitsAt(stored, 0, x, header.bits);
  };
  const plain = header.compression === PLAIN;
  const indices = plain ? readRows(file, header, 1, unpack) : readRuns(file, header);
  return lookUpColors(indices, palette, 3);
}

function readTrueColor(file: ByteCursor, header: Header): Uint8Array {
  const packing = { size: header.bits / 8, masks: readMasks(file, header) };
  if (header.infoAt === 0) file.skip(4 * header.colors); // A palette for displays that need one.
  seekPixels(file, header);
  const channels = packing.masks.length;
  const data = readRows(file, header, channels, (stored, row) => unpackRow(stored, packing, row));
  // Without masks the fourth byte is meant to be unused, but many writers keep alpha there.
  return header.compression === PLAIN && channels === 4 ? withoutPadding(data) : data;
}

/** Reads a BMP file, or a packed DIB, as RGB or RGBA bytes. */
export function decodeBmp(bytes: Uint8Array, options: DecodeOptions = {}): Image {
  const file = new ByteCursor(bytes, { littleEndian: true });
  const header = readHeader(file), { width, height } = header;
  checkSize(file, header, options);
  const data = header.bits <= 8 ? readMapped(file, header) : readTrueColor(file, header);
  const channels = data.length / (width * height);
  return createImage({ width, height, channels, type: "byte", data }, options);
}

/** For 1 to 4 channels, the one that each byte of a stored pixel holds. */
const ORDERS = [[0], [0, 0, 0, 1], [2, 1, 0], [2, 1, 0, 3]];

/** Writes bytes as BMP. It has no greys: they become a palette or, with alpha, RGBA. */
export function encodeBmp(image: Image): Uint8Array {
  const { width, height, channels } = image, order = ORDERS[channels - 1];
  const bits = 8 * order.length, stride = strideOf(width, bits), colors = bits === 8 ? 256 : 0;
  const infoSize = bits === 32 ? V4_HEADER : INFO_HEADER, paletteAt = FILE_HEADER + infoSize;
  const pixelsAt = paletteAt + 4 * colors, size = pixelsAt + stride * height;
  if (size >= 2 ** 32) throw new OoglError(`BMP holds less than 4 GiB, not ${size} bytes`);
  const out = new Uint8Array(size), view = new DataView(out.buffer);
  const put = (at: number, words: readonly number[]) =>
    words.forEach((word, i) => view.setUint32(at + 4 * i, word, true));
  const planesAndBits = 1 | bits << 16, dotsPerMetre = 2835;
  put(0, [SIGNATURE]);
  put(2, [size, 0, pixelsAt, infoSize, width, height, planesAndBits, bits === 32 ? MASKS : PLAIN]);
  put(34, [stride * height, dotsPerMetre, dotsPerMetre, colors]);
  if (bits === 32) put(FILE_HEADER + INFO_HEADER, [...RGBA_8888, SRGB]);
  put(paletteAt, Array.from({ length: colors }, (_, grey) => grey * 0x010101));
  packRows(image, order, stride, out.subarray(pixelsAt));
  return out;
}
