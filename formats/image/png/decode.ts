/**
 * Reads PNG of every colour type and depth. The package fast-png is not used: version 8 inflates
 * without a bound, and misreads interlaced files of fewer than 8 bits.
 */

import { OoglError } from "../../../core/error.ts";
import { checkLimit } from "../../../core/limits.ts";
import { checkPixels, createImage, type Image, type Samples } from "../../../image/image.ts";
import { type Kernel, startKernel } from "../../../image/png.ts";
import type { DecodeOptions } from "../codec.ts";
import { applyExif } from "../exif.ts";
import { bitsAt } from "../raster.ts";
import { parsePng, type PngFile } from "./chunks.ts";

const PAGE = 65536;
/** What a match may reach back to and more, so that the window seldom slides; and a stream's best ratio. */
const WINDOW = 1 << 18, MOST_PACKED = 1032;

/** Pictures that are read together use one memory, which is then given back. */
let recent: WeakRef<Kernel> | undefined;

/** The stored rows of a file, one after another, unpacked and unfiltered by `kernels/image/`. */
class Rows {
  readonly #kernel: Kernel;
  readonly #memory: Uint8Array;
  /** The bytes of a pixel, of all rows, and of those that have been read. */
  readonly #step: number;
  readonly #size: number;
  #done = 0;
  #row: number;
  #above: number;

  constructor({ packed, samples, depth }: PngFile, passes: readonly Pass[], size: number) {
    const length = packed.reduce((sum, piece) => sum + piece.length, 0);
    if (size > MOST_PACKED * length) {
      throw new OoglError(`${length} packed bytes are too few for ${size} bytes of pixels`);
    }
    const kernel = this.#kernel = recent?.deref() ?? startKernel(), { memory } = kernel;
    const widest = Math.max(...passes.map(({ stride }) => stride)) + 16;
    recent = new WeakRef(kernel);
    this.#step = Math.ceil(samples * depth / 8), this.#size = size;
    this.#row = kernel.PACKED.value, this.#above = this.#row + widest;
    const window = this.#above + widest, input = window + WINDOW + widest;
    const end = input + length + 1024;
    if (end >= 2 ** 32) throw new OoglError("the PNG is too large");
    memory.grow(Math.max(Math.ceil((end - memory.buffer.byteLength) / PAGE), 0));
    this.#memory = new Uint8Array(memory.buffer);
    packed.reduce((at, piece) => (this.#memory.set(piece, at), at + piece.length), input);
    kernel.startInflating(input, length, window, WINDOW + widest);
  }

  /** The next row, which is stored as `stride` bytes led by its filter. It lasts until the next but one. */
  next(stride: number, isFirst: boolean): Uint8Array {
    const kernel = this.#kernel, memory = this.#memory, at = kernel.unpack(stride) >>> 0;
    const above = this.#row, row = this.#above;
    if (at === 0) throw this.#cutShort();
    if (memory[at] > 4) throw new OoglError(`a row has the unknown filter ${memory[at]}`);
    if (isFirst) memory.fill(0, above, above + stride);
    kernel.unfilter(memory[at], at + 1, above, row, stride - 1, this.#step);
    this.#row = row, this.#above = above, this.#done += stride;
    return memory.subarray(row, row + stride - 1);
  }

  #cutShort(): OoglError {
    const left = this.#kernel.leftOver();
    if (left < 0) return new OoglError("the compressed data is damaged or cut short");
    return new OoglError(`the pixels end after ${this.#done + left} of ${this.#size} bytes`);
  }

  /** Throws unless the stream ends here, and is whole. */
  end(): void {
    if (this.#kernel.unpack(1)) {
      throw new OoglError(`the compressed data holds more than the ${this.#size} bytes expected`);
    }
    if (this.#kernel.leftOver() < 0) throw this.#cutShort();
  }
}

/** The pixels at `x + i dx`, `y + j dy`, stored as `height` rows of `stride` bytes. */
type Pass = Record<"x" | "y" | "dx" | "dy" | "width" | "height" | "stride", number>;

/** Turns a stored row into the samples of `width` whole pixels. */
type Expand = (row: Uint8Array, width: number) => Samples;

const ADAM7 = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
];

function passesOf(png: PngFile): Pass[] {
  return (png.interlaced ? ADAM7 : [[0, 0, 1, 1]]).map(([x, y, dx, dy]) => {
    const width = Math.ceil((png.width - x) / dx), height = Math.ceil((png.height - y) / dy);
    const stride = 1 + Math.ceil(width * png.samples * png.depth / 8);
    return { x, y, dx, dy, width, height, stride };
  }).filter(({ width, height }) => width > 0 && height > 0);
}

function unpacker({ width, samples, depth }: PngFile): Expand {
  if (depth === 8) return (row) => row;
  const out = new (depth === 16 ? Uint16Array : Uint8Array)(width * samples);
  if (depth === 16) {
    return (row, count) => {
      for (let i = 0; i < count * samples; i++) out[i] = row[2 * i] << 8 | row[2 * i + 1];
      return out;
    };
  }
  return (row, count) => {
    for (let i = 0; i < count; i++) out[i] = bitsAt(row, 0, i, depth);
    return out;
  };
}

/** The sample values that stand for a clear pixel. */
function clearColor({ transparency: t, samples, depth }: PngFile): number[] | undefined {
  if (!t || samples % 2 === 0) return undefined;
  if (t.length !== 2 * samples) throw new OoglError(`a tRNS chunk has ${t.length} bytes`);
  return Array.from({ length: samples }, (_, k) => (t[2 * k] << 8 | t[2 * k + 1]) % 2 ** depth);
}

/** The pixel for each index, or for each grey level of at most 8 bits. */
function paletteOf(png: PngFile, channels: number): Uint8Array {
  const { palette, transparency, depth } = png;
  if (png.indexed && (!palette || palette.length % 3 !== 0 || palette.length > 768)) {
    throw new OoglError("the palette is missing or damaged");
  }
  const count = png.indexed ? palette!.length / 3 : 1 << depth;
  const table = new Uint8Array(count * channels), clear = !png.indexed && clearColor(png);
  for (let i = 0; i < count; i++) {
    const pixel = png.indexed
      ? [...palette!.subarray(3 * i, 3 * i + 3), transparency?.[i] ?? 255]
      : [i * 255 / (count - 1), clear && clear[0] === i ? 0 : 255];
    table.set(pixel.slice(0, channels), i * channels);
  }
  return table;
}

function throughPalette(png: PngFile, channels: number): Expand {
  const unpack = unpacker(png), table = paletteOf(png, channels);
  const out = new Uint8Array(png.width * channels);
  return (row, count) => {
    const indices = unpack(row, count);
    for (let i = 0, o = 0; i < count; i++) {
      const at = indices[i] * channels;
      if (at >= table.length) throw new OoglError(`the palette has no colour ${indices[i]}`);
      for (let k = 0; k < channels; k++) out[o++] = table[at + k];
    }
    return out;
  };
}

function withAlpha(png: PngFile, clear: readonly number[]): Expand {
  const unpack = unpacker(png), { samples, depth, width } = png, opaque = 2 ** depth - 1;
  const out = new (depth === 16 ? Uint16Array : Uint8Array)(width * (samples + 1));
  return (row, count) => {
    const values = unpack(row, count);
    for (let i = 0, o = 0; i < count * samples; i += samples) {
      let differs = 0;
      for (let k = 0; k < samples; k++) differs |= (out[o++] = values[i + k]) ^ clear[k];
      out[o++] = differs ? opaque : 0;
    }
    return out;
  };
}

function expander(png: PngFile, channels: number): Expand {
  if (png.indexed || png.depth < 8) return throughPalette(png, channels);
  const clear = clearColor(png);
  return clear ? withAlpha(png, clear) : unpacker(png);
}

function placeRow(row: Samples, { x, dx, width }: Pass, y: number, image: Image): void {
  const { data, channels } = image, start = (y * image.width + x) * channels;
  if (dx === 1) return data.set(row.subarray(0, width * channels), start);
  for (let i = 0, o = start; i < width * channels; i += channels, o += dx * channels) {
    for (let k = 0; k < channels; k++) data[o + k] = row[i + k];
  }
}

/** Palettes become RGB, `tRNS` an alpha channel, and depths under 8 bits whole bytes. */
export function decodePng(bytes: Uint8Array, options: DecodeOptions = {}): Image {
  const png = parsePng(bytes, options), { width, height, samples, depth, metadata } = png;
  checkPixels(width, height, options);
  const passes = passesOf(png);
  const size = passes.reduce((sum, pass) => sum + pass.stride * pass.height, 0);
  checkLimit(options, "bytes", size, "unpacked bytes");
  const rows = new Rows(png, passes, size);
  const channels = (png.indexed ? 3 : samples) + (png.transparency ? samples % 2 : 0);
  const type = depth === 16 ? "short" : "byte";
  const expand = expander(png, channels);
  const halve = depth <= 8 && !png.interlaced && options.halving?.(width, height);
  const shape = halve
    ? { width: width / 2, height: height / 2, channels: 4 }
    : { width, height, channels };
  const image = createImage({ ...shape, type, metadata }, options);
  for (const pass of passes) {
    for (let j = 0; j < pass.height; j++) {
      const row = expand(rows.next(pass.stride, j === 0), pass.width);
      const y = height - 1 - pass.y - j * pass.dy, halved = halve && halve(row as Uint8Array);
      if (halved) image.data.set(halved, y * width);
      else if (!halve) placeRow(row, pass, y, image);
    }
  }
  rows.end();
  return applyExif(image, png.exif, options);
}
