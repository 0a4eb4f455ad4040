/** PNG's filters "Up" and "Paeth", and zlib's checksum. */

import { ABOVE, FILTERED, ROW } from "./memory";

/** Writes `length` bytes of `ROW` less `ABOVE` at `to`; for shorts, the high byte first. */
export function subtract(to: usize, length: usize, areShorts: bool): void {
  for (let at: usize = 0; at < length; at += 16) {
    const bytes = i8x16.sub(v128.load(at, ROW), v128.load(at, ABOVE));
    v128.store(to + at, areShorts ? v128.or(i16x8.shl(bytes, 8), i16x8.shr_u(bytes, 8)) : bytes);
  }
}

/** Undoes `ROW` into `FILTERED`, a pixel of `step` bytes at a time. The first is undone already. */
export function addPaeth(length: usize, step: usize): void {
  let left = v128.load8x8_u(ROW), corner = v128.load8x8_u(ABOVE);
  for (let at = step; at < length; at += step) {
    const up = v128.load8x8_u(at, ABOVE),
      rise = i16x8.sub(up, corner),
      run = i16x8.sub(left, corner);
    const toLeft = i16x8.abs(rise),
      toUp = i16x8.abs(run),
      toCorner = i16x8.abs(i16x8.add(rise, run));
    const other = v128.bitselect(corner, up, i16x8.gt_s(toUp, toCorner));
    const guess = v128.bitselect(other, left, i16x8.gt_s(toLeft, i16x8.min_s(toUp, toCorner)));
    left = i8x16.add(guess, v128.load8x8_u(at, ROW)), corner = up;
    v128.store64_lane(FILTERED + at, i8x16.narrow_i16x8_u(left, left), 0);
  }
}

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
