/** The checksums of zlib's streams and of PNG's chunks. */

import { REMAINDERS } from "./memory";

function total(lanes: v128): u64 {
  const pairs = i64x2.add(i64x2.extend_low_i32x4_u(lanes), i64x2.extend_high_i32x4_u(lanes));
  return i64x2.extract_lane(pairs, 0) + i64x2.extract_lane(pairs, 1);
}

/** Goes on with an Adler-32 checksum (RFC 1950). */
export function adler(sum: u32, at: usize, end: usize): u32 {
  let low: u64 = sum & 0xffff, high: u64 = sum >> 16;
  const first = i16x8(16, 15, 14, 13, 12, 11, 10, 9), second = i16x8(8, 7, 6, 5, 4, 3, 2, 1);
  while (end - at >= 16) {
    const length = min<usize>(end - at & ~15, 4096);
    let plain = i32x4.splat(0), earlier = plain, weighted = plain;
    for (const stop = at + length; at < stop; at += 16) {
      const a = v128.load8x8_u(at), b = v128.load8x8_u(at, 8);
      earlier = i32x4.add(earlier, plain);
      plain = i32x4.add(plain, i32x4.extadd_pairwise_i16x8_u(i16x8.add(a, b)));
      weighted = i32x4.add(weighted, i32x4.dot_i16x8_s(a, first));
      weighted = i32x4.add(weighted, i32x4.dot_i16x8_s(b, second));
    }
    high += low * length + 16 * total(earlier) + total(weighted);
    low += total(plain);
  }
  for (; at < end; at++) high += low += load<u8>(at);
  return u32(high % 65521) << 16 | u32(low % 65521);
}

/** What byte `k` of a word adds to a CRC, when `later` bytes follow the word. */
function remainderOf(word: u32, k: u32, later: u32): u32 {
  return load<u32>(REMAINDERS + 1024 * (later + 3 - k) + ((word >> 8 * k & 255) << 2));
}

function remaindersOf(word: u32, later: u32): u32 {
  return inline.always(remainderOf(word, 0, later)) ^ inline.always(remainderOf(word, 1, later)) ^
    (inline.always(remainderOf(word, 2, later)) ^ inline.always(remainderOf(word, 3, later)));
}

function fillRemainders(): void {
  for (let byte: u32 = 0; byte < 256; byte++) {
    for (let bit: u32 = 1, rest = byte; bit <= 128; bit++) {
      rest = rest >> 1 ^ -(rest & 1) & 0xedb88320;
      if (bit % 8 == 0) store<u32>(REMAINDERS + 128 * (bit - 8) + 4 * byte, rest);
    }
  }
}

/** Goes on with a CRC-32, sixteen bytes at a time (Kounavis and Berry, 2005). */
export function crc(before: u32, at: usize, length: usize): u32 {
  if (!load<u32>(REMAINDERS, 4)) fillRemainders();
  let rest = ~before;
  for (; length >= 16; length -= 16, at += 16) {
    rest = inline.always(remaindersOf(load<u32>(at, 12), 0)) ^
      inline.always(remaindersOf(load<u32>(at, 8), 4)) ^
      inline.always(remaindersOf(load<u32>(at, 4), 8)) ^
      inline.always(remaindersOf(load<u32>(at) ^ rest, 12));
  }
  for (; length > 0; length--) rest = rest >> 8 ^ remainderOf((rest ^ load<u8>(at++)) << 24, 3, 0);
  return ~rest;
}
