/** OpenEXR's PIZ compression: 16-bit words are ranked, put through a Haar wavelet, then Huffman coded. */
import { OoglError } from "../../../core/error.ts";
import { decodeHuffman } from "./huffman.ts";

/** The shape of a block of scan lines. Each line holds all of one channel, then all of the next. */
export interface Block {
  readonly width: number;
  readonly lines: number;
  /** Each channel's bytes per sample. */
  readonly sampleSizes: readonly number[];
  /** Its length in bytes once unpacked. */
  readonly size: number;
  /** Where it is in the file. */
  readonly offset: number;
}

const BITMAP_BYTES = 0x10000 / 8;

/** The scan lines of a PIZ block. */
export function unpackPiz(bytes: Uint8Array, block: Block): Uint8Array {
  const { width, lines, offset } = block;
  const damaged = (): OoglError => new OoglError("PIZ block has a damaged header", { offset });
  if (bytes.length < 8) throw damaged();
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const low = view.getUint16(0, true), high = view.getUint16(2, true);
  const start = 8 + Math.max(0, high - low + 1);
  if (high >= BITMAP_BYTES || start > bytes.length) throw damaged();
  const end = start + view.getUint32(start - 4, true);
  if (end > bytes.length) throw damaged();

  const values = usedValues(bytes.subarray(4, start - 4), 8 * low);
  const words = new Uint16Array(block.size / 2), out = new Uint8Array(block.size);
  decodeHuffman(bytes.subarray(start, end), words, offset);

  // Channels are stored whole, one after another; the halves of 32-bit samples are separate images.
  const undo = values.length <= 1 << 14 ? undoSignedPairs : undoModularPairs;
  let column = 0;
  for (const size of block.sampleSizes) {
    const stride = size / 2, rowWords = width * stride;
    const plane = words.subarray(column * lines, (column + rowWords) * lines);
    for (let k = 0; k < stride; k++) undoWavelet(plane.subarray(k), width, lines, stride, undo);
    for (let y = 0; y < lines; y++) {
      const row = plane.subarray(y * rowWords, (y + 1) * rowWords);
      storeValues(row, values, out, y * (block.size / lines) + 2 * column);
    }
    column += rowWords;
  }
  return out;
}

/** The words that occur, in order: zero, and those whose bit is set. Bit 0 stands for `first`. */
function usedValues(bitmap: Uint8Array, first: number): Uint16Array {
  const values = new Uint16Array(8 * bitmap.length + 1);
  let count = 1;
  for (let i = first === 0 ? 1 : 0; i < 8 * bitmap.length; i++) {
    if (bitmap[i >> 3] >> (i & 7) & 1) values[count++] = first + i;
  }
  return values.subarray(0, count);
}

function storeValues(ranks: Uint16Array, values: Uint16Array, out: Uint8Array, at: number): void {
  for (let i = 0; i < ranks.length; i++, at += 2) {
    const value = values[ranks[i]];
    out[at] = value;
    out[at + 1] = value >> 8;
  }
}

/** Turns a mean at `i` and a difference at `i + gap` into two values, for `i` from `at` to `end`. */
type UndoPairs = (words: Uint16Array, at: number, end: number, step: number, gap: number) => void;

const undoSignedPairs: UndoPairs = (words, at, end, step, gap) => {
  for (let i = at; i < end; i += step) {
    const difference = words[i + gap] << 16 >> 16;
    const value = words[i] + ((difference + 1) >> 1);
    words[i] = value;
    words[i + gap] = value - difference;
  }
};

/** Ranks past 14 bits would overflow, so they are taken modulo 2¹⁶ with a biased difference. */
const undoModularPairs: UndoPairs = (words, at, end, step, gap) => {
  for (let i = at; i < end; i += step) {
    const difference = words[i + gap], value = words[i] - (difference >> 1);
    words[i] = value + difference - 0x8000;
    words[i + gap] = value;
  }
};

/** From the coarsest grid to the finest: pairs of rows, then pairs of columns. Odd ones stay. */
function undoWavelet(
  words: Uint16Array,
  width: number,
  height: number,
  stride: number,
  undo: UndoPairs,
): void {
  const coarsest = 1 << (31 - Math.clz32(Math.min(width, height))) >> 1;
  for (let spacing = coarsest; spacing >= 1; spacing >>= 1) {
    const columns = Math.floor(width / spacing), rows = Math.floor(height / spacing);
    const across = spacing * stride, down = across * width;
    for (let y = 0; y + 1 < rows; y += 2) {
      undo(words, y * down, y * down + columns * across, across, down);
    }
    for (let y = 0; y < rows; y++) {
      undo(words, y * down, y * down + (columns - 1) * across, 2 * across, across);
    }
  }
}
