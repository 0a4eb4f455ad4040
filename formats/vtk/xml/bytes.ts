/** The bytes of arrays in VTK's XML files: raw or in base 64, plain or in packed blocks. */

import { deflate, inflate } from "../../../core/deflate.ts";
import { OoglError } from "../../../core/error.ts";
import { concatenate } from "../../../core/lists.ts";
import { base64 } from "../../../image/base64.ts";
import type { Printer } from "../../stream/printer.ts";
import { decodeNumbers, encodeNumbers, type NumberType, TYPES } from "../arrays.ts";
import { unpackLz4, unpackXz } from "./compressors.ts";

/** Gives the next `count` bytes. Its errors have no place: the caller knows which array it is. */
export type Take = (count: number) => Uint8Array;

/** How the arrays of a file are stored. */
export interface Storage {
  readonly littleEndian: boolean;
  readonly header: NumberType;
  readonly compressor?: string;
}

export const ZLIB = "vtkZLibDataCompressor";

const ALPHABET = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const PADDING = -2, BLANK = -3;
const SEXTETS = new Int8Array(256).fill(-1);
for (let i = 0; i < 64; i++) SEXTETS[ALPHABET.charCodeAt(i)] = i;
SEXTETS[61] = PADDING;
for (const space of [9, 10, 13, 32]) SEXTETS[space] = BLANK;

const BLOCK_SIZE = 1 << 18;

function unpackZlib(packed: Uint8Array, out: Uint8Array): void {
  const block = inflate(packed, out.length);
  if (block.length < out.length) throw cutShort();
  out.set(block);
}

/** Each compressor, with a ratio that it cannot pass. */
const COMPRESSORS = new Map([
  [ZLIB, { unpackBlock: unpackZlib, bestRatio: 1032 }],
  ["vtkLZ4DataCompressor", { unpackBlock: unpackLz4, bestRatio: 255 }],
  ["vtkLZMADataCompressor", { unpackBlock: unpackXz, bestRatio: 7200 }],
]);

function cutShort(): OoglError {
  return new OoglError("the data is cut short");
}

/** Takes from `bytes` as they are. */
export function rawBytes(bytes: Uint8Array): Take {
  let at = 0;
  return (count) => {
    if (count > bytes.length - at) throw cutShort();
    return bytes.subarray(at, at += count);
  };
}

/** Decodes up to `most` groups of four letters, and gives how many came before anything else. */
function decodeGroups(
  text: Uint8Array,
  at: number,
  out: Uint8Array,
  to: number,
  most: number,
): number {
  let done = 0;
  for (; done < most; done++, at += 4, to += 3) {
    const bits = SEXTETS[text[at]] << 18 | SEXTETS[text[at + 1]] << 12 |
      SEXTETS[text[at + 2]] << 6 | SEXTETS[text[at + 3]];
    if (bits < 0) break;
    out[to] = bits >> 16, out[to + 1] = bits >> 8, out[to + 2] = bits;
  }
  return done;
}

/** Takes from `text` in base 64. Each group stands alone, since padding may come midway. */
export function base64Bytes(text: Uint8Array): Take {
  let at = 0, spare = new Uint8Array(0);

  function decodeOddGroup(out: Uint8Array, to: number): number {
    let bits = 0, letters = 0;
    for (let seen = 0; seen < 4 && at < text.length && text[at] !== 60;) {
      const sextet = SEXTETS[text[at++]];
      if (sextet === BLANK) continue;
      if (sextet >= 0 && letters === seen) bits |= sextet << 18 - 6 * letters++;
      else if (sextet !== PADDING || seen < 2) throw new OoglError("the data is not valid base 64");
      seen++;
    }
    if (letters < 2) throw cutShort();
    out[to] = bits >> 16, out[to + 1] = bits >> 8, out[to + 2] = bits;
    return letters - 1;
  }

  return (count) => {
    if (count > spare.length + 0.75 * (text.length - at)) throw cutShort();
    const out = new Uint8Array(count + 2);
    out.set(spare);
    let length = spare.length;
    while (length < count) {
      const most = Math.floor(Math.min((count - length) / 3, (text.length - at) / 4, 4096));
      const groups = decodeGroups(text, at, out, length, most);
      at += 4 * groups, length += 3 * groups;
      if (groups === 0) length += decodeOddGroup(out, length);
    }
    spare = out.slice(count, length);
    return out.subarray(0, count);
  };
}

/** An array's bytes, in a buffer of their own. `accept` sees their number first, and may throw. */
export function unpack(
  take: Take,
  { littleEndian, header, compressor }: Storage,
  accept: (length: number) => void,
): Uint8Array {
  const integers = (count: number) =>
    decodeNumbers(take(count * header.size), header, littleEndian);
  if (!compressor) {
    const [length] = integers(1);
    accept(length);
    return take(length).slice();
  }
  const method = COMPRESSORS.get(compressor);
  if (!method) {
    const name = compressor.replace(/^vtk(\w+)DataCompressor$/, "$1").slice(0, 60);
    throw new OoglError(`the compressor ${name} is not supported; use zlib, LZ4, LZMA or none`);
  }
  const [blocks, blockSize, lastSize] = integers(3);
  const length = blocks && (blocks - 1) * blockSize + (lastSize || blockSize);
  accept(length);
  const sizes = Float64Array.from(integers(blocks));
  const packed = take(sizes.reduce((sum, size) => sum + size, 0));
  if (length > method.bestRatio * packed.length) throw cutShort();
  const out = new Uint8Array(length), next = rawBytes(packed);
  for (let i = 0; i < blocks; i++) {
    const size = i < blocks - 1 ? blockSize : lastSize || blockSize;
    method.unpackBlock(next(sizes[i]), out.subarray(i * blockSize, i * blockSize + size));
  }
  return out;
}

/** Prints `data` as zlib blocks in base 64, after a header of little-endian UInt32. */
export function* printPacked(out: Printer, data: Uint8Array): Generator<Uint8Array> {
  const blocks: Uint8Array[] = [], step = 3 << 14;
  // Higher levels take several times longer on measured numbers, and gain a few per cent.
  for (let at = 0; at < data.length; at += BLOCK_SIZE) {
    blocks.push(deflate(data.subarray(at, at + BLOCK_SIZE), 2));
  }
  const sizes = blocks.map(({ length }) => length);
  const header = [blocks.length, BLOCK_SIZE, data.length % BLOCK_SIZE, ...sizes];
  out.text(base64(encodeNumbers(Uint32Array.from(header), TYPES.UInt32, true)));
  const packed = concatenate(blocks);
  for (let at = 0; at < packed.length; at += step) {
    out.text(base64(packed.subarray(at, at + step)));
    if (out.full) yield out.flush();
  }
}
