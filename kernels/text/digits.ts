/**
 * The one place where decimal digits become numbers. The scanning functions read at `start`, store
 * the number at `out`, and give the position after it, or `start` if there is none. Which bytes may
 * end a number is for the caller to say.
 */

import { divideExactly, tenTo } from "./exact";
import { readExactly } from "./host";
import { byteAt } from "./memory";

export const TAB = 9, LF = 10, CR = 13, SPACE = 32, PLUS = 43, MINUS = 45, POINT = 46, ZERO = 48;
const LETTER_E = 101;

/** The digit 0, eight times. */
export const ZEROS: u64 = 0x3030303030303030;
const SHIFTS = memory.data<u32>([1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000]);

export function isBlank(byte: i32): bool {
  return byte == SPACE || byte == TAB;
}

export function isLineEnd(byte: i32): bool {
  return byte == LF || byte == CR;
}

function digitAt(pos: usize): u32 {
  return byteAt(pos) ^ ZERO;
}

/** How many of the bytes of `word`, from the lowest on, are below ten. */
function countDigits(word: u64): i32 {
  return i32(ctz((word + 0x7676767676767676 | word) & 0x8080808080808080)) >> 3;
}

/** The number that the first `count` digits spell, from 1 to 8. Each product joins neighbours (Lemire 2021). */
function joinDigits(word: u64, count: i32): u64 {
  const pairs = (word << 64 - 8 * count) * 2561 >> 8 & 0x00ff00ff00ff00ff;
  const fours = pairs * 6553601 >> 16 & 0x0000ffff0000ffff;
  return fours * 42949672960001 >> 32;
}

/** Reads one to nine bare digits. */
export function scanIndex(start: usize, out: usize): usize {
  const word = load<u64>(start) ^ ZEROS, count = inline.always(countDigits(word));
  const index = u32(inline.always(joinDigits(word, count)));
  store<u32>(out, index);
  if (count < 8 || digitAt(start + 8) > 9) return start + count;
  store<u32>(out, 10 * index + digitAt(start + 8));
  return digitAt(start + 9) > 9 ? start + 9 : start;
}

/**
 * Reads a finite number such as `-1.5e3` exactly as `Number()` does. The decimal `mark` may be a
 * comma, which needs a digit after it.
 */
export function scanDecimal(start: usize, out: usize, mark: i32): usize {
  const minus = usize(byteAt(start) == MINUS);
  let pos = start + minus, digits: u64 = 0, decimals = 0;
  for (; digitAt(pos) < 10; pos++) digits = 10 * digits + digitAt(pos);
  let count = i32(pos - start - minus);
  if (byteAt(pos) == mark) {
    pos++;
    let taken: i32;
    do {
      const word = load<u64>(pos) ^ ZEROS;
      taken = inline.always(countDigits(word));
      if (taken == 0) break;
      digits = digits * load<u32>(SHIFTS + 4 * taken) + inline.always(joinDigits(word, taken));
      pos += taken;
      decimals += taken;
    } while (taken == 8);
    if (decimals == 0 && mark != POINT) return start;
    count += decimals;
  }
  if (u32(count - 1) >= 15 || (byteAt(pos) | 32) == LETTER_E) {
    return finishDecimal(start, pos, out, digits, count, decimals);
  }
  // One operation on exact doubles rounds correctly (Clinger 1990).
  store<u64>(out, reinterpret<u64>(f64(i64(digits)) / tenTo(decimals)) | u64(minus) << 63);
  return pos;
}

/** Goes on at `pos`, after `count` digits, where they are many or an exponent follows. */
function finishDecimal(
  start: usize,
  pos: usize,
  out: usize,
  digits: u64,
  count: i32,
  decimals: i32,
): usize {
  if (count == 0) return start;
  let dropped = 0;
  if (count > 19) {
    // `digits` has overflowed, so keep the first 19 that count.
    digits = 0;
    for (let at = start; at < pos; at++) {
      if (digitAt(at) > 9) continue;
      if (digits < 1000000000000000000) digits = 10 * digits + digitAt(at);
      else dropped++;
    }
  }
  if ((byteAt(pos) | 32) == LETTER_E) {
    const sign = byteAt(++pos), first = sign == MINUS || sign == PLUS ? ++pos : pos;
    let exponent = 0;
    for (; digitAt(pos) < 10; pos++) exponent = min(10 * exponent + i32(digitAt(pos)), 100000000);
    if (pos == first) return start;
    decimals += sign == MINUS ? exponent : -exponent;
  }
  const size = scaled(digits, decimals - dropped);
  const isSure = !isNaN(size) && (dropped == 0 || size == scaled(digits + 1, decimals - dropped));
  const value = !isSure ? readExactly(start, pos) : byteAt(start) == MINUS ? -size : size;
  store<f64>(out, value);
  return isFinite(value) ? pos : start;
}

/** The double nearest to `digits` / 10^`decimals`, or NaN where doubles cannot tell. */
function scaled(digits: u64, decimals: i32): f64 {
  if (abs(decimals) > 22) return NaN;
  if (digits >> 53 != 0) return decimals < 0 ? NaN : divideExactly(digits, decimals);
  return decimals < 0 ? f64(digits) * tenTo(-decimals) : f64(digits) / tenTo(decimals);
}
