/**
 * The one place where decimal digits become numbers. The scanning functions read at `start`, store
 * the number at `out`, and give the position after it, or `start` if there is none. Which bytes may
 * end a number is for the caller to say.
 *
 * Where a number ends is looked up in a bit map of the text (Langdale and Lemire 2019), so that the
 * processor can begin the next while it still works on the digits of this one.
 */

import { divideExactly, tenTo } from "./exact";
import { readExactly } from "./host";
import { byteAt, REPEATS, STOPS } from "./memory";

export const TAB = 9, LF = 10, CR = 13, SPACE = 32, PLUS = 43, MINUS = 45, POINT = 46, ZERO = 48;
const LETTER_E = 101;

/** The digit 0, eight times. */
export const ZEROS: u64 = 0x3030303030303030;
/** From `n` on, 16 bytes of which the last `n` keep a digit's value. `n` is from −16 to 32. */
const LAST = memory.data(64, 16) + 16;
memory.fill(LAST + 16, 15, 32);
// The engine would build a constant vector anew at each use, so these are loaded.
/** The weights that join 2, 4 and 8 digits. */
// deno-fmt-ignore
const JOINS = memory.data<u16>([
  2561, 2561, 2561, 2561, 2561, 2561, 2561, 2561, 100, 1, 100, 1, 100, 1, 100, 1,
  10000, 1, 10000, 1, 10000, 1, 10000, 1,
], 16);
for (let byte = 0; byte < 128; byte++) v128.store(16 * byte, i8x16.splat(i8(byte)), REPEATS);

/** An ASCII `byte`, 16 times. */
export function repeated(byte: i32): v128 {
  return v128.load(REPEATS + 16 * byte);
}

export function isBlank(byte: i32): bool {
  return byte == SPACE || byte == TAB;
}

export function isLineEnd(byte: i32): bool {
  return byte == LF || byte == CR;
}

/** Passes blanks and line ends. */
export function skipSpace(pos: usize): usize {
  if (byteAt(pos) == LF && byteAt(pos + 1) > SPACE) return pos + 1;
  while (isLineEnd(byteAt(pos)) || isBlank(byteAt(pos))) pos++;
  return pos;
}

function digitAt(pos: usize): u32 {
  return byteAt(pos) ^ ZERO;
}

/** All ones for each byte that is no digit. The sum makes 9 the greatest of signed bytes. */
function isStop(text: v128): v128 {
  return i8x16.lt_s(i8x16.add(text, repeated(118 - ZERO)), repeated(118));
}

/** Readies text from `from`, a multiple of 32, to `to`: sets `STOPS` for each byte that is no digit. */
export function markStops(from: usize, to: usize): void {
  for (let pos = from; pos <= to; pos += 32) {
    const low = inline.always(isStop(v128.load(pos))),
      high = inline.always(isStop(v128.load(pos, 16)));
    store<u32>(pos >> 3, i8x16.bitmask(low) | i8x16.bitmask(high) << 16, STOPS);
  }
}

/** A bit for each byte from `pos` on that is no digit, for 57 bytes at least. */
export function stopsFrom(pos: usize): u64 {
  return load<u64>(pos >> 3, STOPS) >> pos % 8;
}

/** The first of `stops`, which count from `origin`; 64 on if there is none. */
export function firstStop(origin: usize, stops: u64): usize {
  return origin + usize(ctz(stops));
}

/** Reads one to nine bare digits. Each product joins neighbours (Lemire 2021). */
export function scanIndex(start: usize, out: usize): usize {
  const count = ctz(stopsFrom(start)), end = start + usize(count);
  if (count > 9) return start;
  const digits = load<u64>(end - 8) & load<u64>(LAST + 8 + usize(count));
  const pairs = digits * 2561 >> 8 & 0x00ff00ff00ff00ff;
  const fours = pairs * 6553601 >> 16 & 0x0000ffff0000ffff;
  store<u32>(out, u32(fours * 42949672960001 >> 32));
  if (count == 9) store<u32>(out, load<u32>(out) + 100000000 * digitAt(start));
  return end;
}

/** Each four of 16 digits as a number. */
function joinFours(digits: v128): v128 {
  const pairs = i16x8.shr_u(i16x8.mul(digits, v128.load(JOINS)), 8);
  return i32x4.dot_i16x8_s(pairs, v128.load(JOINS, 16));
}

function joinEights(first: v128, second: v128): v128 {
  return i32x4.dot_i16x8_s(i16x8.narrow_i32x4_u(first, second), v128.load(JOINS, 32));
}

/** The eight bytes before `first`, and those before `second`. */
function twoFields(first: usize, second: usize): v128 {
  return v128.load64_lane(second - 8, v128.load64_zero(first - 8), 1);
}

/** In each half, all ones up to and with the last byte that is no digit. */
function beforeDigits(text: v128): v128 {
  let mask = inline.always(isStop(text));
  mask = v128.or(mask, i64x2.shr_u(mask, 8));
  mask = v128.or(mask, i64x2.shr_u(mask, 16));
  return v128.or(mask, i64x2.shr_u(mask, 32));
}

/** In each half, all ones unless the last byte `before` the digits is `separator`, and digits follow. */
function faultsOf(text: v128, before: v128, separator: i32): v128 {
  const last = v128.andnot(before, i64x2.shr_u(before, 8));
  const found = v128.and(last, i8x16.eq(text, repeated(separator)));
  return i64x2.eq(i64x2.shl(found, 8), i64x2.splat(0));
}

/** The indices that end at four positions. Each is −1 unless it is one to seven digits after `separator`. */
export function fourIndices(a: usize, b: usize, c: usize, d: usize, separator: i32): v128 {
  const low = inline.always(twoFields(a, b)), beforeLow = inline.always(beforeDigits(low));
  const high = inline.always(twoFields(c, d)), beforeHigh = inline.always(beforeDigits(high));
  const values = repeated(15);
  const indices = inline.always(joinEights(
    inline.always(joinFours(v128.andnot(v128.and(low, values), beforeLow))),
    inline.always(joinFours(v128.andnot(v128.and(high, values), beforeHigh))),
  ));
  const faults = i16x8.narrow_i32x4_s(
    inline.always(faultsOf(low, beforeLow, separator)),
    inline.always(faultsOf(high, beforeHigh, separator)),
  );
  return v128.or(indices, faults);
}

/** Where the third or the fourth field after `pos` ends, given the `stops` from the next byte on. */
export function faceEnd(pos: usize, stops: u64, count: i32): usize {
  const second = stops & stops - 1, third = second & second - 1;
  return firstStop(pos + 1, count == 3 ? third : third & third - 1);
}

/**
 * Reads those fields as the indices of an ordinary face, which count from `least`. False unless all are
 * among the first `vertices`. Apart from `faceEnd`, so that the next face need not wait for the answer.
 */
export function readFace(
  pos: usize,
  stops: u64,
  count: i32,
  out: usize,
  least: i32,
  vertices: u32,
): bool {
  const a = firstStop(pos + 1, stops), b = firstStop(pos + 1, stops & stops - 1);
  const c = inline.always(faceEnd(pos, stops, 3)), d = inline.always(faceEnd(pos, stops, count));
  const indices = i32x4.sub(inline.always(fourIndices(a, b, c, d, SPACE)), i32x4.splat(least));
  v128.store(out, indices);
  // Past that length, `stops` may have run out.
  if (byteAt(pos) != SPACE || d - pos > 32) return false;
  return i32x4.all_true(i32x4.lt_u(indices, i32x4.splat(vertices)));
}

/** The last 16/** The last 16 of `count` digits before `end`, as a number. A mark stands before the last `decimals`. */
function joinDigits(end: usize, count: i32, decimals: i32): u64 {
  const text = v128.bitselect(v128.load(end - 16), v128.load(end - 17), v128.load(LAST + decimals));
  const digits = v128.and(text, v128.load(LAST + count));
  const fours = inline.always(joinFours(digits));
  const both = u64(i64x2.extract_lane(inline.always(joinEights(fours, fours)), 0));
  return u64(u32(both)) * 100000000 + (both >> 32);
}

/**
 * Reads a finite number such as `-1.5e3` exactly as `Number()` does. The decimal `mark` may be a
 * comma, which needs a digit after it.
 */
export function scanDecimal(start: usize, out: usize, mark: i32): usize {
  const minus = u64(byteAt(start) == MINUS), stops = stopsFrom(start) ^ minus;
  const point = firstStop(start, stops);
  let pos = point, decimals = 0;
  if (byteAt(point) == mark) {
    pos = firstStop(start, stops & stops - 1);
    decimals = i32(pos - point - 1);
    if (decimals == 0 && mark != POINT) return start;
  }
  const count = i32(point - start) - i32(minus) + decimals, end = point + 1 + decimals;
  if (u32(count - 1) >= 32) return count == 0 ? start : scanLongDecimal(start, out, mark);
  let digits = inline.always(joinDigits(end, count, decimals)), size: f64;
  if (count > 15) {
    const head = inline.always(joinDigits(end - 16, count - 16, decimals - 16));
    if (head >= 1000) return scanLongDecimal(start, out, mark);
    digits += 10000000000000000 * head;
    size = decimals > 22 ? NaN : inline.always(divideExactly(digits, decimals));
    if (isNaN(size)) return finishDecimal(start, pos, out, digits, decimals, false);
  } else {
    // One operation on exact doubles rounds correctly (Clinger 1990).
    size = f64(i64(digits)) / tenTo(decimals);
  }
  if ((byteAt(pos) | 32) == LETTER_E) {
    return finishDecimal(start, pos, out, digits, decimals, false);
  }
  store<u64>(out, reinterpret<u64>(size) | minus << 63);
  return pos;
}

/** `scanDecimal` for any number of digits, of which it keeps the first 19 that count. */
function scanLongDecimal(start: usize, out: usize, mark: i32): usize {
  let pos = start + usize(byteAt(start) == MINUS), point: usize = 0, digits: u64 = 0, dropped = 0;
  for (; digitAt(pos) < 10 || point == 0 && byteAt(pos) == mark; pos++) {
    if (digitAt(pos) > 9) point = pos;
    else if (digits < 1000000000000000000) digits = 10 * digits + digitAt(pos);
    else dropped++;
  }
  const decimals = point == 0 ? 0 : i32(pos - point - 1);
  if (point != 0 && decimals == 0 && mark != POINT) return start;
  return finishDecimal(start, pos, out, digits, decimals - dropped, dropped > 0);
}

/** Goes on at `pos`, where an exponent may follow. If `digits` are `cut` short, more came after them. */
function finishDecimal(
  start: usize,
  pos: usize,
  out: usize,
  digits: u64,
  decimals: i32,
  cut: bool,
): usize {
  if ((byteAt(pos) | 32) == LETTER_E) {
    const sign = byteAt(++pos), first = sign == MINUS || sign == PLUS ? ++pos : pos;
    let exponent = 0;
    for (; digitAt(pos) < 10; pos++) exponent = min(10 * exponent + i32(digitAt(pos)), 100000000);
    if (pos == first) return start;
    decimals += sign == MINUS ? exponent : -exponent;
  }
  const size = inline.always(scaled(digits, decimals));
  const isSure = !isNaN(size) && (!cut || size == scaled(digits + 1, decimals));
  const value = !isSure ? readExactly(start, pos) : byteAt(start) == MINUS ? -size : size;
  store<f64>(out, value);
  return isFinite(value) ? pos : start;
}

/** The double nearest to `digits` / 10^`decimals`, or NaN where doubles cannot tell. */
function scaled(digits: u64, decimals: i32): f64 {
  if (abs(decimals) > 22) return NaN;
  if (digits >> 53 != 0) return decimals < 0 ? NaN : divideExactly(digits, decimals);
  return decimals < 0 ? f64(i64(digits)) * tenTo(-decimals) : f64(i64(digits)) / tenTo(decimals);
}
