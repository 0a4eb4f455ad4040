/** LZ4 and LZMA, with which VTK may pack the blocks of an array. Each fills `out`, and no more. */

import { crc32 } from "../../../core/deflate.ts";
import { OoglError } from "../../../core/error.ts";

function damaged(format: string): OoglError {
  return new OoglError(`the ${format} data is damaged`);
}

/** One block of Collet's "LZ4 Block Format Description". */
export function unpackLz4(packed: Uint8Array, out: Uint8Array): void {
  let at = 0, to = 0;
  while (at < packed.length) {
    const token = packed[at++];
    let literals = token >> 4, length = (token & 15) + 4;
    if (literals === 15) { do literals += packed[at]; while (packed[at++] === 255); }
    if (!(at + literals <= packed.length && to + literals <= out.length)) throw damaged("LZ4");
    while (literals-- > 0) out[to++] = packed[at++];
    if (at === packed.length) break;
    const distance = packed[at++] | packed[at++] << 8;
    if (length === 19) { do length += packed[at]; while (packed[at++] === 255); }
    if (!(distance > 0 && distance <= to && to + length <= out.length)) throw damaged("LZ4");
    for (; length > 0; length--, to++) out[to] = out[to - distance];
  }
  if (to !== out.length || at !== packed.length) throw damaged("LZ4");
}

// Where each set of probabilities begins. A set for lengths has two choices and then three trees.
const IS_MATCH = 0, IS_REP = 192, IS_REP0 = 204, IS_REP1 = 216, IS_REP2 = 228, IS_LONG = 240;
const SLOTS = 432, SPECIAL = 688, ALIGN = 816, LENGTHS = 832, REP_LENGTHS = 1346, LITERALS = 1860;
const SIGN = -0x80000000;

/** The decoder of Pavlov's "LZMA specification", whose state lasts from one chunk to the next. */
class Lzma {
  /** The next byte of output, and the first that a match may reach. */
  to = 0;
  start = 0;
  readonly #packed: Uint8Array;
  readonly #out: Uint8Array;
  readonly #odds = new Uint16Array(LITERALS + (0x300 << 4));
  /** The last four distances, each less one. */
  readonly #reps = new Uint32Array(4);
  #properties = -1;
  #state = 0;
  #at = 0;
  // Both are unsigned, but are kept as the signed integers on which engines are quick.
  #range = 0;
  #code = 0;

  constructor(packed: Uint8Array, out: Uint8Array) {
    this.#packed = packed;
    this.#out = out;
  }

  reset(properties: number = this.#properties): void {
    this.#properties = properties;
    this.#state = 0;
    this.#odds.fill(1024);
    this.#reps.fill(0);
  }

  #normalize(): void {
    if (this.#range >>> 24 !== 0) return;
    this.#range <<= 8;
    this.#code = this.#code << 8 | this.#packed[this.#at++];
  }

  #bit(index: number): number {
    this.#normalize();
    const odds = this.#odds[index], bound = Math.imul(this.#range >>> 11, odds);
    if ((this.#code ^ SIGN) < (bound ^ SIGN)) {
      this.#range = bound;
      this.#odds[index] = odds + (2048 - odds >> 5);
      return 0;
    }
    this.#range = this.#range - bound | 0;
    this.#code = this.#code - bound | 0;
    this.#odds[index] = odds - (odds >> 5);
    return 1;
  }

  #evenBit(): number {
    this.#normalize();
    this.#range >>>= 1;
    if (this.#code >>> 0 < this.#range) return 0;
    this.#code = this.#code - this.#range | 0;
    return 1;
  }

  #tree(base: number, bits: number): number {
    let node = 1;
    for (let i = 0; i < bits; i++) node = node << 1 | this.#bit(base + node);
    return node - (1 << bits);
  }

  #reversedTree(base: number, bits: number): number {
    return reversed(this.#tree(base, bits), bits);
  }

  /** A match's length, less two. */
  #length(base: number, phase: number): number {
    if (!this.#bit(base)) return this.#tree(base + 2 + 8 * phase, 3);
    if (!this.#bit(base + 1)) return 8 + this.#tree(base + 130 + 8 * phase, 3);
    return 16 + this.#tree(base + 258, 8);
  }

  #distance(length: number): number {
    const slot = this.#tree(SLOTS + 64 * Math.min(length, 3), 6), bits = (slot >> 1) - 1;
    if (slot < 4) return slot;
    let distance = (2 | slot & 1) << bits;
    if (slot < 14) return distance + this.#reversedTree(SPECIAL + distance - slot, bits);
    for (let bit = bits - 1; bit >= 4; bit--) distance |= this.#evenBit() << bit;
    return distance + this.#reversedTree(ALIGN, 4);
  }

  #literal(base: number): void {
    const state = this.#state;
    let node = 1;
    if (state >= 7) {
      for (let match = this.#out[this.to - this.#reps[0] - 1]; node < 256; match <<= 1) {
        const expected = match >> 7 & 1, bit = this.#bit(base + (1 + expected << 8) + node);
        node = node << 1 | bit;
        if (bit !== expected) break;
      }
    }
    while (node < 256) node = node << 1 | this.#bit(base + node);
    this.#out[this.to++] = node;
    this.#state = state < 4 ? 0 : state < 10 ? state - 3 : state - 6;
  }

  /** Gives the length of a match, and puts its distance first among the last four. */
  #match(phase: number): number {
    const state = this.#state, reps = this.#reps;
    let length: number, distance: number, rep = 3;
    if (!this.#bit(IS_REP + state)) {
      distance = this.#distance(length = this.#length(LENGTHS, phase));
      this.#state = state < 7 ? 7 : 10;
    } else {
      rep = this.#bit(IS_REP0 + state) &&
        1 + (this.#bit(IS_REP1 + state) && 1 + this.#bit(IS_REP2 + state));
      const isShort = rep === 0 && !this.#bit(IS_LONG + 16 * state + phase);
      distance = reps[rep];
      length = isShort ? -1 : this.#length(REP_LENGTHS, phase);
      this.#state = state >= 7 ? 11 : isShort ? 9 : 8;
    }
    for (; rep > 0; rep--) reps[rep] = reps[rep - 1];
    reps[0] = distance;
    return length + 2;
  }

  /** Decodes the bytes from `at` up to `last` into the output up to `end`. */
  chunk(at: number, last: number, end: number): void {
    const out = this.#out, properties = this.#properties, contextBits = properties % 9;
    const placeBits = (properties / 9 | 0) % 5, phases = (1 << (properties / 45 | 0)) - 1;
    if (properties < 0 || properties > 224 || contextBits + placeBits > 4) throw damaged("LZMA");
    this.#range = -1;
    for (this.#at = at + 1; this.#at < at + 5;) {
      this.#code = this.#code << 8 | this.#packed[this.#at++];
    }
    while (this.to < end && this.#at <= last) {
      const done = this.to - this.start, phase = done & phases;
      if (!this.#bit(IS_MATCH + 16 * this.#state + phase)) {
        const before = done > 0 ? out[this.to - 1] >> 8 - contextBits : 0;
        this.#literal(LITERALS + 0x300 * ((done & (1 << placeBits) - 1) << contextBits | before));
        continue;
      }
      const stop = this.to + this.#match(phase), distance = this.#reps[0] + 1;
      if (distance > done || stop > end) throw damaged("LZMA");
      for (let to = this.to; to < stop; to++) out[to] = out[to - distance];
      this.to = stop;
    }
    this.#normalize();
    if (this.to !== end || this.#at !== last) throw damaged("LZMA");
  }
}

function reversed(value: number, bits: number): number {
  let result = 0;
  for (let i = 0; i < bits; i++) result = result << 1 | value >> i & 1;
  return result;
}

const XZ_MAGIC = [0xfd, 0x37, 0x7a, 0x58, 0x5a, 0], CRC32 = 1, LZMA2 = 0x21;

/** An .xz stream of one block of LZMA2 chunks, as liblzma writes it for VTK. */
export function unpackXz(packed: Uint8Array, out: Uint8Array): void {
  const pair = (at: number): number => packed[at] << 8 | packed[at + 1], flags = packed[13];
  let at = 14;
  for (let sizes = (flags >> 6 & 1) + (flags >> 7); sizes > 0; at++) {
    if (!(packed[at] > 127)) sizes--;
  }
  if (XZ_MAGIC.some((byte, i) => packed[i] !== byte) || flags & 3 || packed[at] !== LZMA2) {
    throw damaged("LZMA");
  }
  const lzma = new Lzma(packed, out);
  at = 16 + 4 * packed[12];
  for (let control; (control = packed[at]) !== 0;) {
    const isPacked = control >= 0x80,
      size = (isPacked ? (control & 31) << 16 : 0) + pair(at + 1) + 1;
    const first = at + (control >= 0xc0 ? 6 : isPacked ? 5 : 3);
    const last = first + (isPacked ? pair(at + 3) + 1 : size), end = lzma.to + size;
    if (!isPacked && control > 2 || last >= packed.length || end > out.length) {
      throw damaged("LZMA");
    }
    if (control === 1 || control >= 0xe0) lzma.start = lzma.to;
    if (control >= 0xa0) lzma.reset(control >= 0xc0 ? packed[at + 5] : undefined);
    if (isPacked) lzma.chunk(first, last, end);
    else out.set(packed.subarray(first, last), lzma.to), lzma.to = end;
    at = last;
  }
  const check = at + 4 & ~3, stored = packed.subarray(check, check + 4);
  const sum = stored.reduceRight((sum, byte) => 256 * sum + byte, 0);
  if (lzma.to !== out.length || packed[7] === CRC32 && sum !== crc32(out)) throw damaged("LZMA");
}
