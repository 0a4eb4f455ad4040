/** Writes PNG: never a palette, never interlaced. */

import { OoglError, quoted } from "../core/error.ts";
import { concatenate, fromBase64 } from "../core/lists.ts";
import type { Image } from "./types.ts";
import { WASM } from "./wasm.ts";

/** What the keyword of a text chunk begins with, if it holds metadata. F3D reads the same. */
export const METADATA_PREFIX = "f3d:";

const SIGNATURE = Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 13, 10, 26, 10);
const COLOR_TYPES = [0, 4, 2, 6];
const UP_FILTER = 2;
const CHUNK_LIMIT = 1 << 24;

type Constant = "ROW" | "ABOVE" | "FILTERED" | "PACKED" | "BLOCK_BYTES";

/** What `kernels/image/` exports. */
export interface Kernel extends Record<Constant, { readonly value: number }> {
  readonly memory: WebAssembly.Memory;
  start(pixelBytes: number): void;
  subtract(to: number, length: number, areShorts: number): void;
  compress(length: number, isLast: number): number;
  crc(before: number, at: number, length: number): number;
  startInflating(from: number, length: number, window: number, room: number): void;
  unpack(length: number): number;
  leftOver(): number;
  unfilter(filter: number, from: number, above: number, to: number, ...sizes: number[]): void;
}

let compiled: WebAssembly.Module | undefined, started: Kernel | undefined;

export function startKernel(): Kernel {
  compiled ??= new WebAssembly.Module(fromBase64(WASM));
  return new WebAssembly.Instance(compiled).exports as unknown as Kernel;
}

/** A CRC-32. To load zlib for it would take longer than most pictures do. */
export function chunkChecksum(bytes: Uint8Array): number {
  const kernel = started ??= startKernel(), memory = new Uint8Array(kernel.memory.buffer);
  const row = kernel.ROW.value, step = 1 << 14;
  let sum = 0;
  for (let at = 0; at < bytes.length; at += step) {
    const piece = bytes.subarray(at, at + step);
    memory.set(piece, row), sum = kernel.crc(sum, row, piece.length);
  }
  return sum >>> 0;
}

function latin1(text: string): Uint8Array {
  return Uint8Array.from(text, (c) => c.charCodeAt(0));
}

function chunk(name: string, ...parts: Uint8Array[]): Uint8Array {
  const bytes = concatenate([latin1(`size${name}`), ...parts, new Uint8Array(4)]);
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  view.setUint32(0, bytes.length - 12);
  view.setUint32(bytes.length - 4, chunkChecksum(bytes.subarray(4, -4)));
  return bytes;
}

/** `tEXt` where the value is ASCII; otherwise `iTXt`, which alone is UTF-8 to every reader. */
function textChunk([key, value]: [string, string]): Uint8Array {
  if (!/^[ -~\xa1-\xff]{1,75}$/.test(key) || / $| {2}/.test(key)) {
    const rule = "1 to 75 printable Latin-1 characters, without trailing or doubled spaces";
    throw new OoglError(`PNG cannot hold the metadata key ${quoted(key)}: a key is ${rule}`);
  }
  if (value.includes("\0")) {
    throw new OoglError(`PNG cannot hold the null character in the metadata ${quoted(key)}`);
  }
  const text = new TextEncoder().encode(value), keyword = `${METADATA_PREFIX}${key}\0`;
  return text.length === value.length
    ? chunk("tEXt", latin1(keyword), text)
    : chunk("iTXt", latin1(`${keyword}\0\0\0\0`), text);
}

/** The zlib stream, in pieces, of the rows from the top, each less the one above it. */
function* packedRows({ width, height, channels, data }: Image): Generator<Uint8Array> {
  const kernel = started ??= startKernel();
  const memory = new Uint8Array(kernel.memory.buffer);
  const [row, above, filtered, packed, block] = [
    kernel.ROW,
    kernel.ABOVE,
    kernel.FILTERED,
    kernel.PACKED,
    kernel.BLOCK_BYTES,
  ].map(({ value }) => value);
  const bytes = new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
  const size = data.BYTES_PER_ELEMENT, stride = width * channels * size;
  let held = 0;
  kernel.start(channels * size);
  for (let y = height - 1; y >= 0; y--) {
    memory[filtered + held++] = UP_FILTER;
    for (let at = y * stride, end = at + stride; at < end;) {
      const length = Math.min(end - at, block - held & -size);
      memory.set(bytes.subarray(at, at + length), row);
      if (y === height - 1) memory.fill(0, above, above + length);
      else memory.set(bytes.subarray(at + stride, at + stride + length), above);
      kernel.subtract(filtered + held, length, size - 1);
      at += length, held += length;
      const isLast = y === 0 && at === end;
      if (held + size < block && !isLast) continue;
      yield memory.slice(packed, packed + kernel.compress(held, +isLast));
      held = 0;
    }
  }
}

/** A byte or short image of 1 to 4 channels as PNG. */
export function encodePng(image: Image): Uint8Array {
  const { width, height, channels, type } = image;
  if (type === "float" || channels > 4 || image.data.length === 0) {
    throw new OoglError(`PNG cannot hold ${width} by ${height} pixels of ${channels} × ${type}`);
  }
  const header = new Uint8Array(13), view = new DataView(header.buffer);
  view.setUint32(0, width);
  view.setUint32(4, height);
  header.set([type === "byte" ? 8 : 16, COLOR_TYPES[channels - 1]], 8);
  const parts = [
    SIGNATURE,
    chunk("IHDR", header),
    ...Object.entries(image.metadata).map(textChunk),
  ];
  const packed = concatenate([...packedRows(image)]);
  for (let at = 0; at < packed.length; at += CHUNK_LIMIT) {
    parts.push(chunk("IDAT", packed.subarray(at, at + CHUNK_LIMIT)));
  }
  return concatenate([...parts, chunk("IEND")]);
}
