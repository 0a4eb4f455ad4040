/** OpenEXR's PIZ compression: 16-bit words are ranked, put through a Haar wavelet, then Huffman coded. */
import { OoglError } from "../../../core/error.ts";

const HEADER_BYTES = 20;
const LONGEST_CODE = 58;
const LONG_GAP = 63;
/** Codes of up to this many bits are found by one look in a table. */
const QUICK_BITS = 14;

/** A Huffman code of 16-bit symbols, and of one more that means "repeat". */
interface Code {
  /** By length: how many codes there are, the lowest of them, and where they start in `symbols`. */
  readonly counts: Int32Array;
  readonly lowest: Int32Array;
  readonly starts: Int32Array;
  /** Ordered by the length of their codes. */
  readonly symbols: Int32Array;
  /** By the next `QUICK_BITS` bits: `symbol << 6 | length`, or 0 for a longer code. */
  readonly quick: Int32Array;
}

/** Fills `words` from `bytes`, which belong to the block at `offset` in the file. */
function decodeHuffman(bytes: Uint8Array, words: Uint16Array, offset: number): void {
  const damaged = (what: string): OoglError => new OoglError(`PIZ ${what}`, { offset });
  if (bytes.length < HEADER_BYTES) throw damaged("data ends within its code table");
  const view = new DataView(bytes.buffer, bytes.byteOffset, HEADER_BYTES);
  const first = view.getUint32(0, true), repeat = view.getUint32(4, true);
  if (first > repeat || repeat > 0x10000) throw damaged("code table has impossible symbols");
  const lengths = new Uint8Array(repeat - first + 1);
  const start = readLengths(bytes, lengths);
  const code = start < 0 ? undefined : canonicalCode(lengths, first);
  if (!code) throw damaged("code table is damaged");
  const bits = view.getUint32(12, true), data = bytes.subarray(start);
  if (bits > Math.min(8 * data.length, 2 ** 31 - 256)) throw damaged("data ends too soon");
  if (!decodeSymbols(data, bits, code, repeat, words)) throw damaged("data is damaged");
}

/** Up to 17 bits from bit `at`, highest first. Past the end they are zero. */
function bitsAt(bytes: Uint8Array, at: number, count: number): number {
  const i = at >>> 3;
  const window = i + 2 < bytes.length
    ? bytes[i] << 16 | bytes[i + 1] << 8 | bytes[i + 2]
    : (bytes[i] ?? 0) << 16 | (bytes[i + 1] ?? 0) << 8;
  return window >> (24 - (at & 7) - count) & ((1 << count) - 1);
}

/** Reads each symbol's code length. Returns the byte after the table, or -1 if it is damaged. */
function readLengths(bytes: Uint8Array, lengths: Uint8Array): number {
  let at = 8 * HEADER_BYTES, symbol = 0;
  while (symbol < lengths.length) {
    const value = bitsAt(bytes, at, 6);
    at += 6;
    // Values past the longest code stand for runs of unused symbols.
    if (value <= LONGEST_CODE) lengths[symbol++] = value;
    else if (value < LONG_GAP) symbol += value - LONGEST_CODE + 1;
    else {
      symbol += bitsAt(bytes, at, 8) + 6;
      at += 8;
    }
    if (at > 8 * bytes.length) return -1;
  }
  return symbol === lengths.length ? (at + 7) >> 3 : -1;
}

/** Unlike deflate's, this code numbers its longest words first. Undefined if no code fits. */
function canonicalCode(lengths: Uint8Array, first: number): Code | undefined {
  const [counts, lowest, starts] = [0, 1, 2].map(() => new Int32Array(LONGEST_CODE + 1));
  for (let i = 0; i < lengths.length; i++) counts[lengths[i]]++;
  let total = 0;
  for (let length = LONGEST_CODE, next = 0; length > 0; length--) {
    if (next + counts[length] > 2 ** length) return undefined;
    lowest[length] = next;
    starts[length] = total;
    total += counts[length];
    next = (next + counts[length]) >> 1;
  }
  const symbols = new Int32Array(total), quick = new Int32Array(1 << QUICK_BITS);
  const taken = new Int32Array(LONGEST_CODE + 1);
  for (let i = 0; i < lengths.length; i++) {
    const length = lengths[i];
    if (length === 0) continue;
    const rank = taken[length]++;
    symbols[starts[length] + rank] = first + i;
    if (length > QUICK_BITS) continue;
    const word = lowest[length] + rank, spare = QUICK_BITS - length;
    quick.fill((first + i) << 6 | length, word << spare, (word + 1) << spare);
  }
  return { counts, lowest, starts, symbols, quick };
}

/** The entry, as in `Code.quick`, of the long code at bit `at`; 0 if there is none. */
function longEntry(data: Uint8Array, at: number, code: Code): number {
  let word = bitsAt(data, at, QUICK_BITS);
  for (let length = QUICK_BITS + 1; length <= LONGEST_CODE; length++) {
    word = 2 * word + bitsAt(data, at + length - 1, 1);
    const rank = word - code.lowest[length];
    if (rank >= code.counts[length]) break;
    if (rank >= 0) return code.symbols[code.starts[length] + rank] << 6 | length;
  }
  return 0;
}

/** Whether exactly `bits` bits of `data` filled exactly `words`. */
function decodeSymbols(
  data: Uint8Array,
  bits: number,
  code: Code,
  repeat: number,
  words: Uint16Array,
): boolean {
  const { quick } = code;
  let at = 0, filled = 0;
  while (at < bits && filled < words.length) {
    const entry = quick[bitsAt(data, at, QUICK_BITS)] || longEntry(data, at, code);
    if (entry === 0) return false;
    at += entry & 63;
    if (entry >> 6 !== repeat) words[filled++] = entry >> 6;
    else {
      if (filled === 0) return false;
      const end = filled + bitsAt(data, at, 8);
      words.fill(words[filled - 1], filled, end);
      filled = end;
      at += 8;
    }
  }
  return at === bits && filled === words.length;
}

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
