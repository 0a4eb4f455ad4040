/** The Huffman code of OpenEXR's PIZ compression: 16-bit symbols, and one more that means "repeat". */
import { OoglError } from "../../../core/error.ts";

const HEADER_BYTES = 20;
const LONGEST_CODE = 58;
const LONG_GAP = 63;
/** Codes of up to this many bits are found by one look in a table. */
const QUICK_BITS = 14;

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
export function decodeHuffman(bytes: Uint8Array, words: Uint16Array, offset: number): void {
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
