/** Reads JPEG. The loops over its bits, blocks and pixels are in `kernels/jpeg/`. */

import { OoglError } from "../../../core/error.ts";
import { fromBase64 } from "../../../core/lists.ts";
import { checkPixels, createImage, type Image } from "../../../image/image.ts";
import type { DecodeOptions } from "../codec.ts";
import { applyExif } from "../exif.ts";
import { copyChannel, rowOf } from "../raster.ts";
import { type Component, inspectJpeg, type JpegFrame, type Scan, ZIGZAG } from "./markers.ts";
import { WASM } from "./wasm.ts";

/** What the kernel exports. Arrays are given by their offsets in its memory, and booleans as 0 or 1. */
interface Kernel {
  readonly memory: WebAssembly.Memory;
  freeStart(): number;
  setScan(start: number, room: number, order: number, ...band: number[]): void;
  setTrack(h: number, v: number, across: number, ...arrays: number[]): void;
  decodeUnits(row: number, place: number): number;
  position(): number;
  restoreBlocks(blocks: number, steps: number, to: number, count: number, side: number): void;
  stretchRow(near: number, far: number, isWide: number, width: number, ...arrays: number[]): void;
  yccToRgb(luma: number, blue: number, red: number, width: number, out: number): void;
}

let compiled: WebAssembly.Module | undefined;
/** Pictures that are read together use one memory, which is then given back. */
let recent: WeakRef<Kernel> | undefined;

function startKernel(): Kernel {
  compiled ??= new WebAssembly.Module(fromBase64(WASM));
  const kernel = new WebAssembly.Instance(compiled).exports as unknown as Kernel;
  recent = new WeakRef(kernel);
  return kernel;
}

const PAGE = 65536;
/** The kernel has a block column by column. */
const transposed = (i: number): number => (i & 7) << 3 | i >> 3;
/** What its cosine transform leaves to the quantization step of a frequency. */
const scaleOf = (u: number): number => u ? Math.cos(u * Math.PI / 16) / 2 : Math.SQRT1_2 / 2;

/** The arrays of a component: its steps, coefficients (one row of units, unless progressive), samples and one row; and the samples along a block. */
type Arrays = Record<"steps" | "blocks" | "plane" | "row" | "side", number>;

/** One picture in the kernel's memory. */
class Decoder {
  readonly width: number;
  readonly height: number;
  /** The pixels along a block of the finest component. */
  readonly #side: number;
  readonly #kernel = recent?.deref() ?? startKernel();
  readonly #memory: Uint8Array;
  readonly #bytes: Uint8Array;
  readonly #frame: JpegFrame;
  readonly #at: Record<"order" | "file" | "spare" | "pixels", number>;
  readonly #arrays: Arrays[];

  constructor(bytes: Uint8Array, frame: JpegFrame, isHalved: boolean) {
    const { memory, freeStart } = this.#kernel, { components, progressive, maxH, maxV } = frame;
    const width = this.width = frame.width >> +isHalved,
      height = this.height = frame.height >> +isHalved;
    this.#side = isHalved ? 4 : 8;
    let end = freeStart() + 1024 + bytes.length;
    const place = (length: number): number => (end += length + 64 + (-end & 15)) - length - 64;
    this.#bytes = bytes, this.#frame = frame;
    // Below the file is room for the kernel's copy of a scan.
    const file = place(bytes.length), order = place(64);
    this.#at = { file, order, spare: place(2 * width), pixels: place(3 * width) };
    this.#arrays = components.map(({ h, v, across, down }) => ({
      side: maxH % (2 * h) || maxV % (2 * v) ? this.#side : 8,
      steps: place(256),
      blocks: place(128 * across * (progressive ? down : v)),
      plane: place(64 * across * down),
      row: place(width),
    }));
    if (end >= 2 ** 32) throw new OoglError(`a JPEG of ${width} by ${height} pixels is too large`);
    memory.grow(Math.max(Math.ceil((end - memory.buffer.byteLength) / PAGE), 0));
    this.#memory = new Uint8Array(memory.buffer);
    this.#memory.set(bytes, file), this.#memory.set(ZIGZAG.map(transposed), order);
    for (const { index, steps } of components) {
      const { steps: at, blocks, plane } = this.#arrays[index];
      const scaled = new Float32Array(memory.buffer, at, 64);
      steps!.forEach((step, i) => scaled[transposed(i)] = step * scaleOf(i & 7) * scaleOf(i >> 3));
      this.#memory.fill(0, blocks, plane);
    }
  }

  /** Fills the planes. */
  decode(scans: readonly Scan[]): void {
    for (const scan of scans) this.#decodeScan(scan);
    if (!this.#frame.progressive) return;
    for (const component of this.#frame.components) this.#restore(component, 0, component.down);
  }

  /** Turns `count` rows of blocks into the samples from row `first` of blocks on. */
  #restore({ index, across }: Component, first: number, count: number): void {
    const { steps, blocks, plane, side } = this.#arrays[index];
    for (let row = 0; row < count; row++) {
      const to = plane + side * side * across * (first + row);
      this.#kernel.restoreBlocks(blocks + 128 * across * row, steps, to, across, side);
    }
  }

  #decodeScan({ parts, start, first, last, shift, refines, across, down, restart }: Scan): void {
    const kernel = this.#kernel, { file, order } = this.#at, { progressive } = this.#frame;
    const address = (part?: Uint8Array) =>
      part ? file + part.byteOffset - this.#bytes.byteOffset : 0;
    kernel.setScan(file + start, file, order, first, last, shift, +refines, across, restart);
    for (const { component, dc, ac } of parts) {
      // A unit is one block of a lone component.
      const { h, v } = parts.length === 1 ? { h: 1, v: 1 } : component;
      const { blocks } = this.#arrays[component.index];
      kernel.setTrack(h, v, component.across, blocks, address(dc), address(ac));
    }
    for (let y = 0; y < down; y++) {
      if (!kernel.decodeUnits(y, progressive ? y : 0)) {
        const offset = (kernel.position() >>> 0) - file;
        throw new OoglError("the JPEG data is damaged or cut short", { offset });
      }
      for (const { component } of progressive ? [] : parts) {
        const rows = parts.length === 1 ? 1 : component.v;
        this.#restore(component, y * rows, rows);
      }
    }
  }

  /** Where row `y` is at full size. A halved component is interpolated, as by libjpeg; a coarser one repeats. */
  rowOf(component: Component, y: number): number {
    const { width, height } = this,
      { maxH, maxV } = this.#frame,
      { plane, row, side } = this.#arrays[component.index];
    const h = component.h * side / this.#side,
      v = component.v * side / this.#side,
      stride = side * component.across;
    const near = plane + stride * Math.floor(y * v / maxV), memory = this.#memory;
    if (h === maxH && v === maxV) return near;
    const halvedH = 2 * h === maxH, halvedV = 2 * v === maxV;
    if ((halvedH || h === maxH) && (halvedV || v === maxV)) {
      const other = (y & 1 ? Math.min(y + 1, height - 1) : Math.max(y - 1, 0)) >> 1;
      const far = halvedV ? plane + stride * other : near;
      this.#kernel.stretchRow(near, far, +halvedH, width, this.#at.spare, row);
    } else for (let x = 0; x < width; x++) memory[row + x] = memory[near + (x * h / maxH | 0)];
    return row;
  }

  /** The `length` bytes at such a place. */
  view(at: number, length: number = this.width): Uint8Array {
    return this.#memory.subarray(at, at + length);
  }

  toRgb(rows: readonly number[]): Uint8Array {
    const { width } = this, { pixels } = this.#at;
    this.#kernel.yccToRgb(rows[0], rows[1], rows[2], width, pixels);
    return this.view(pixels, 3 * width);
  }
}

/** Reads a baseline or progressive JPEG: grey as one channel; colour, CMYK included, as three. */
export function decodeJpeg(bytes: Uint8Array, options: DecodeOptions = {}): Image {
  const { exif, ...rows } = jpegRows(bytes, options, undefined, true);
  return applyExif(createImage(rows, options), exif, options);
}

/**
 * The pixels, top row first unless `isUpward`. A container that knows how the colours are coded says so
 * by `isPlain`: true gives the components as they are, and false takes them for YCbCr.
 */
export function jpegRows(
  bytes: Uint8Array,
  options: DecodeOptions,
  isPlain?: boolean,
  isUpward = false,
): { width: number; height: number; channels: number; data: Uint8Array; exif?: Uint8Array } {
  const { frame, scans, isYcc, exif } = inspectJpeg(bytes, (w, h) => checkPixels(w, h, options));
  const isHalved = !!options.halving?.(frame.width, frame.height);
  const decoder = new Decoder(bytes, frame, isHalved),
    { width, height } = decoder,
    { components } = frame;
  decoder.decode(scans);
  const channels = isPlain ? components.length : components.length > 1 ? 3 : 1;
  const data = new Uint8Array(width * height * channels);
  for (let y = 0; y < height; y++) {
    const rows = components.map((component) => decoder.rowOf(component, y));
    const out = rowOf(data, isUpward ? height - 1 - y : y, width * channels);
    if (channels === 1) out.set(decoder.view(rows[0]));
    else if (!(isPlain ?? !isYcc)) out.set(decoder.toRgb(rows));
    else {for (let c = 0; c < channels; c++) {
        copyChannel(decoder.view(rows[c]), 0, 1, out, c, channels);
      }}
    if (rows.length > channels) addBlack(decoder.view(rows[3]), isYcc, out);
  }
  return { width, height, channels, data, exif };
}

/** Adobe stores CMYK with 255 for no ink; in YCCK, the three colours are inverted once more. */
function addBlack(black: Uint8Array, isInverted: boolean, out: Uint8Array): void {
  for (let i = 0; i < 3 * black.length; i++) {
    out[i] = (isInverted ? 255 - out[i] : out[i]) * black[i / 3 | 0] / 255 + 0.5;
  }
}
