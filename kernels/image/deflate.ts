/**
 * A zlib stream (RFC 1950 and 1951) that suits filtered pixels. Most of those are small numbers with
 * short codes, so only long matches repay their own bits, and one look for three bytes is enough.
 */

import { adler } from "./checksums";
import { makeCodes, reversed } from "./huffman";
import { CODES, COUNTS, FILTERED, HASH_BITS, HEADS, HISTORY_BYTES, MATCHES } from "./memory";
import { PACKED } from "./memory";

/** Symbols: the bytes, the end of a block, the lengths, and then the distances. */
const END = 256, DISTANCES = 286, SYMBOLS = DISTANCES + 30;
const SHORTEST_MATCH = 6, LONGEST_MATCH = 258;
/** The order in which a block gives the lengths of the codes for its lengths. */
const ORDER = memory.data<u8>([16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1]);

/** Where the next byte goes, and the bits that wait for it. */
let out: usize = 0, bits: u64 = 0, bitCount: u64 = 0;
/** The bytes before this block, and their checksum. */
let done: u32 = 0, checksum: u32 = 1;
let pixelBytes: u32 = 1;

/** Begins a stream of pixels that have so many bytes each. */
export function start(size: u32): void {
  memory.fill(HEADS, 0, 4 << HASH_BITS);
  pixelBytes = size, done = 0, checksum = 1;
  bits = 0x0178, bitCount = 16;
}

function put(value: u64, length: u64): void {
  bits |= value << bitCount, bitCount += length;
  store<u64>(out, bits);
  out += usize(bitCount >> 3), bits >>= bitCount & 56, bitCount &= 7;
}

/** A symbol's code, and then `length` bits of `extra`. */
function putSymbol(symbol: u32, extra: u32 = 0, length: u32 = 0): void {
  const code = load<u32>(symbol << 2, CODES), own = code & 255;
  put(u64(code >> 8) | u64(extra & (1 << length) - 1) << own, own + length);
}

function count(symbol: u32, table: usize = COUNTS): void {
  store<u32>(table + (symbol << 2), load<u32>(table + (symbol << 2)) + 1);
}

/** The extra bits of a length or distance, counted from 0, whose symbol tells its `top` bits. */
function extraBits(value: u32, top: i32): u32 {
  return max<i32>(31 - top - clz(value), 0);
}

function lengthSymbol(length: u32): u32 {
  const extra = extraBits(length - 3, 2);
  return length == LONGEST_MATCH ? DISTANCES - 1 : END + 1 + 4 * extra + (length - 3 >> extra);
}

function distanceSymbol(distance: u32): u32 {
  const extra = extraBits(distance - 1, 1);
  return DISTANCES + 2 * extra + (distance - 1 >> extra);
}

/** How many bytes from `at` on repeat those at `earlier`; at least `LONGEST_MATCH` if that many do. */
function commonLength(at: usize, earlier: usize): u32 {
  let length: u32 = 0, same = 0xffff;
  for (; same == 0xffff && length < u32(LONGEST_MATCH); length += ctz(~same)) {
    same = i8x16.bitmask(i8x16.eq(v128.load(at + length), v128.load(earlier + length)));
  }
  return length;
}

function headOf(word: u64): usize {
  return usize((word << 64 - 8 * SHORTEST_MATCH) * 0x9e3779b97f4a7c15 >> 64 - HASH_BITS) << 2;
}

/** Lists the matches of the block and counts its symbols. Returns where the list ends. */
function findMatches(end: usize): usize {
  const origin = done - u32(FILTERED);
  let match = MATCHES, at = FILTERED;
  while (at + 8 <= end) {
    const word = load<u64>(at), here = origin + u32(at);
    let distance = here - load<u32>(headOf(word), HEADS);
    // Whichever byte of a pixel a later look begins at, it finds this one.
    store<u32>(headOf(word), here, HEADS), store<u32>(headOf(word >> 8), here + 1, HEADS);
    store<u32>(headOf(word >> 16), here + 2, HEADS);
    const reach = min<u32>(here, HISTORY_BYTES), earlier = at - min(distance, reach);
    if ((word ^ load<u64>(earlier)) << 64 - 8 * SHORTEST_MATCH == 0 && distance - 1 < reach) {
      let length = commonLength(at, earlier);
      const run = pixelBytes <= reach ? commonLength(at, at - pixelBytes) : 0;
      if (run >= length) length = run, distance = pixelBytes;
      length = min(min(length, LONGEST_MATCH), u32(end - at));
      store<u32>(match, at), store<u32>(match, distance << 16 | length, 4);
      count(lengthSymbol(length)), count(distanceSymbol(distance));
      match += 8, at += length;
      continue;
    }
    // Each of these has a table of its own, so that equal bytes do not wait for each other.
    count(load<u8>(at)), count(load<u8>(at, 1), COUNTS + 4 * 320);
    count(load<u8>(at, 2), COUNTS + 8 * 320);
    at += 3;
  }
  for (; at < end; at++) count(load<u8>(at));
  for (let i = COUNTS; i < COUNTS + 4 * END; i += 4) {
    store<u32>(i, load<u32>(i) + load<u32>(i, 4 * 320) + load<u32>(i, 8 * 320));
  }
  count(END);
  return match;
}

/** Sends the lengths of the codes, with four bits for each, or for a run of zeros. */
function putHeader(isLast: bool): void {
  put(u32(isLast) | 2 << 1 | DISTANCES - 257 << 3 | 29 << 8 | 18 - 4 << 13, 17);
  for (let i = 0; i < 18; i++) put(load<u8>(ORDER + i) >> 1 == 8 ? 0 : 4, 3);
  for (let symbol = 0; symbol < SYMBOLS;) {
    let zeros = 0;
    while (zeros < min(138, SYMBOLS - symbol) && !load<u8>(symbol + zeros << 2, CODES)) zeros++;
    if (zeros >= 11) put(15 | zeros - 11 << 4, 11), symbol += zeros;
    else put(reversed(load<u8>(symbol++ << 2, CODES), 4), 4);
  }
}

function putBytes(at: usize, end: usize): void {
  for (; at + 3 <= end; at += 3) {
    const a = load<u32>(u32(load<u8>(at)) << 2, CODES);
    const b = load<u32>(u32(load<u8>(at, 1)) << 2, CODES);
    const c = load<u32>(u32(load<u8>(at, 2)) << 2, CODES);
    const codes = (u64(c >> 8) << b | b >> 8) << a | a >> 8;
    inline.always(put(codes, a + b + c & 255));
  }
  for (; at < end; at++) putSymbol(load<u8>(at));
}

/** Compresses `length` bytes of `FILTERED` into `PACKED`, and returns how many it has there. */
export function compress(length: u32, isLast: bool): u32 {
  const end = FILTERED + length;
  memory.fill(COUNTS, 0, CODES - COUNTS);
  const last = findMatches(end);
  makeCodes(0, DISTANCES), makeCodes(DISTANCES, SYMBOLS);
  out = PACKED;
  putHeader(isLast);
  let at = FILTERED;
  for (let match = MATCHES; match < last; match += 8) {
    const size: u32 = load<u16>(match, 4), distance: u32 = load<u16>(match, 6);
    putBytes(at, load<u32>(match));
    putSymbol(lengthSymbol(size), size - 3, size == LONGEST_MATCH ? 0 : extraBits(size - 3, 2));
    putSymbol(distanceSymbol(distance), distance - 1, extraBits(distance - 1, 1));
    at = load<u32>(match) + size;
  }
  putBytes(at, end);
  putSymbol(END);
  checksum = adler(checksum, FILTERED, end), done += length;
  memory.copy(FILTERED - HISTORY_BYTES, end - HISTORY_BYTES, HISTORY_BYTES);
  if (isLast) put(0, -bitCount & 7), put(bswap(checksum), 32);
  return u32(out - PACKED);
}
