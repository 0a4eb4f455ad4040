/** Numbers as the shortest text that reads back. Each function gives the position after its text. */

import { LF, MINUS, POINT, SPACE, ZERO, ZEROS } from "./digits";
import { leadingPower, shortenFloat32s, shortestDigits, shortestFloat32 } from "./exact";
import { putExactly } from "./host";
import { COLORS, FOUR_DIGITS, INDICES, MARKS, NUMBERS, OFFSETS, PRINTED } from "./memory";

for (let n = 1; n < 10000; n++) {
  store<u32>(4 * n, load<u32>(4 * (n / 10), FOUR_DIGITS) >> 8 | n % 10 << 24, FOUR_DIGITS);
}

/** The eight digits of `value`, one a byte, the first lowest. */
function splitDigits(value: u32): u64 {
  const high = value / 10000, low = value - 10000 * high;
  return u64(load<u32>(4 * high, FOUR_DIGITS)) | u64(load<u32>(4 * low, FOUR_DIGITS)) << 32;
}

export function putInteger(at: usize, value: u32): usize {
  if (value < 10) {
    store<u8>(at, ZERO + value);
    return at + 1;
  }
  if (value >= 100000000) return putLongInteger(at, value);
  const digits = inline.always(splitDigits(value)), zeros = ctz(digits) >> 3;
  store<u64>(at, (digits | ZEROS) >> 8 * zeros);
  return at + 8 - usize(zeros);
}

function putLongInteger(at: usize, value: u32): usize {
  at = putInteger(at, value / 100000000);
  store<u64>(at, splitDigits(value % 100000000) | ZEROS);
  return at + 8;
}

/** Writes eight decimals, and gives the position after the last that is not 0. */
function putDecimals(at: usize, value: u32): usize {
  const digits = inline.always(splitDigits(value));
  store<u64>(at, digits | ZEROS);
  return at + 8 - usize(clz(digits) >> 3);
}

export function putNumber(at: usize, value: f64): usize {
  // Up to 15 digits, a decimal that reads back the same is also the shortest one.
  const size = abs(value), scale = size < 1e7 ? 1e8 : 1, scaled = nearest(size * scale);
  if (scaled / scale != size || size >= 4294967296 || size < 1e-6 && size > 0) {
    return putLongNumber(at, value);
  }
  store<u8>(at, MINUS);
  at += usize(reinterpret<u64>(value) >> 63);
  const whole = floor(size), fraction = u32(i64(scaled - whole * scale));
  at = inline.always(putInteger(at, u32(i64(whole))));
  if (fraction == 0) return at;
  store<u8>(at, POINT);
  return inline.always(putDecimals(at + 1, fraction));
}

/** For what is not whole, or is very large. Computed coordinates have 16 or 17 digits. */
function putLongNumber(at: usize, value: f64): usize {
  const size = abs(value);
  if (!(size >= 1e-6 && size < 1e9)) return putExactly(at, value);
  const power = inline.always(leadingPower(size));
  const digits = inline.always(shortestDigits(size, power));
  if (digits == 0) return putExactly(at, value);
  store<u8>(at, MINUS);
  at += usize(value < 0);
  // "0.000000" lies under the digits, which start one place late to leave room for the point.
  store<u64>(at, 0x3030303030302e30);
  const start = at + 1 - min(power, 0), head = u32(digits / 100000000);
  store<u8>(start, ZERO + head / 100000000);
  const middle = inline.always(putDecimals(start + 1, head % 100000000));
  const end = inline.always(putDecimals(start + 9, u32(digits) - 100000000 * head));
  if (power >= 0) {
    const whole = v128.load(at + 1), decimals = v128.load(at + power + 2);
    v128.store(at, whole);
    store<u8>(at + power + 1, POINT);
    v128.store(at + power + 2, decimals);
  }
  return end > start + 9 ? end : middle;
}

/** Writes `count` `NUMBERS` from `first` on, each with a `separator`; `single` ones as float32. */
export function putNumbers(at: usize, first: i32, count: i32, single: bool, separator: i32): usize {
  if (single) shortenFloat32s(first, count);
  for (let i = first; i < first + count; i++) {
    at = inline.always(putNumber(at, load<f64>(8 * i, NUMBERS)));
    store<u8>(at++, separator);
  }
  return at;
}

/**
 * Prints `rows` lines from arrays that lie one after another in `NUMBERS`. `INDICES` has two entries
 * for each: its width, and whether it is of float32. Where `MARKS` has 0, only the first has values.
 * Each line begins with the bytes of `head`, from the lowest up to a zero.
 */
export function printRows(rows: i32, arrays: i32, separator: i32, head: u32): usize {
  for (let k = 0, first = 0; k < arrays; k++) {
    const count = rows * load<i32>(8 * k, INDICES);
    if (load<bool>(8 * k + 4, INDICES)) shortenFloat32s(first, count);
    first += count;
  }
  let at = PRINTED;
  for (let row = 0; row < rows; row++) {
    store<u32>(at, head);
    at += 4 - (clz(head) >> 3);
    for (let k = 0, first = 0; k < arrays; k++) {
      const width = load<i32>(8 * k, INDICES);
      if (k == 0 || load<u8>(row, MARKS) != 0) {
        at = putNumbers(at, first + row * width, width, false, separator);
      } else for (let i = 0; i < width; i++) store<u8>(at++, separator);
      first += rows * width;
    }
    store<u8>(at - 1, LF);
  }
  return at;
}

/** Whether the colour at `from` is exactly four bytes, one of them large enough to show that it is. */
function isBytes(from: usize, single: bool): bool {
  let largest: f64 = 0;
  for (let k = 0; k < 4; k++) {
    const value = load<f64>(from + 8 * k), byte = nearest(255 * value), back = byte / 255;
    if ((single ? f64(f32(back)) : back) != value) return false;
    largest = max(largest, byte);
  }
  return largest > 1;
}

/** Writes the colour at `from` as an OFF has it after a face, each number after a space. */
export function putFaceColor(at: usize, from: usize, single: bool): usize {
  const bytes = isBytes(from, single);
  let largest: f64 = 0;
  for (let k = 0; k < 4; k++) largest = max(largest, load<f64>(from + 8 * k));
  // A reader divides by 255 if any component exceeds 1.
  const scale: f64 = largest > 1 ? 255 : 1;
  for (let k = 0; k < 4; k++) {
    const stored = load<f64>(from + 8 * k);
    const value = bytes
      ? nearest(255 * stored)
      : scale * (single ? shortestFloat32(stored) : stored);
    store<u8>(at, SPACE);
    at = putNumber(at + 1, value);
    if (bytes || value != floor(value) || abs(value) > 1e20) continue;
    // Other programs take a number without a point for a byte.
    store<u16>(at, POINT | ZERO << 8);
    at += 2;
  }
  return at;
}

/**
 * Prints `count` cells as lines of a size and indices. `INDICES` begins at the first of `OFFSETS`. If
 * they are `colored`, each has four `COLORS`, which begin with NaN for none and may be `single`.
 */
export function printCells(count: i32, colored: bool, single: bool): usize {
  let at = PRINTED, from = INDICES;
  for (let cell = 0; cell < count; cell++) {
    const size = load<u32>(4 * cell + 4, OFFSETS) - load<u32>(4 * cell, OFFSETS);
    at = inline.always(putInteger(at, size));
    for (const end = from + 4 * size; from < end; from += 4) {
      store<u8>(at, SPACE);
      at = inline.always(putInteger(at + 1, load<u32>(from)));
    }
    const color = COLORS + 32 * cell;
    if (colored && !isNaN(load<f64>(color))) at = putFaceColor(at, color, single);
    store<u8>(at++, LF);
  }
  return at;
}
