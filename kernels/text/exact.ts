/** Exact conversion between decimal digits and floating-point numbers. */

import { searchShortest } from "./host";
import { NUMBERS } from "./memory";

// deno-fmt-ignore
const POWERS_OF_TEN = memory.data<f64>([
  1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17,
  1e18, 1e19, 1e20, 1e21, 1e22,
]);

const POWERS_OF_FIVE = memory.data(8 * 23, 8);
for (let power = 0, value: u64 = 1; power < 23; power++, value *= 5) {
  store<u64>(POWERS_OF_FIVE + 8 * power, value);
}

const HALF = memory.data<f64>([0.5]);

const HIDDEN_BIT: i64 = 1 << 52;

/** A double holds these exactly up to a `power` of 22. */
export function tenTo(power: i32): f64 {
  return load<f64>(POWERS_OF_TEN + 8 * power);
}

function fiveTo(power: i32): i64 {
  return load<i64>(POWERS_OF_FIVE + 8 * power);
}

/** A positive, normal `size` is this times a power of two. */
function significand(size: f64): i64 {
  return reinterpret<i64>(size) & HIDDEN_BIT - 1 | HIDDEN_BIT;
}

/**
 * `size` 10^`decimals` is `significand(size)` 5^`decimals` / 2^shift. That product may have 105 bits,
 * but where it is known to be near a whole number, its lowest 64 give the difference exactly.
 */
function shiftOf(size: f64, decimals: i32): i64 {
  return 1075 - (reinterpret<i64>(size) >> 52) - decimals;
}

/** The double nearest to `digits` / 10^`decimals`; NaN if it is huge, or just below a power of two. */
export function divideExactly(digits: u64, decimals: i32): f64 {
  // Two roundings leave this less than 1.5 steps away. A step is `step` in the units of `miss`.
  const guess = f64(digits) / tenTo(decimals), step = fiveTo(decimals);
  const shift = inline.always(shiftOf(guess, decimals)), near = significand(guess);
  const miss = select<i64>((digits << shift) - near * step, 0, digits >> 53 != 0);
  if (shift < 0 || near <= HIDDEN_BIT + 1 && miss < 0) return NaN;
  return reinterpret<f64>(reinterpret<i64>(guess) + i64(2 * miss > step) - i64(2 * miss < -step));
}

/** The power of ten of the first digit of `size`, which is from 1e-6 up to 1e9. */
export function leadingPower(size: f64): i32 {
  // 1233 / 4096 is log10(2), so this is right or one too small.
  const power = max((i32(reinterpret<u64>(size) >> 52) - 1023) * 1233 >> 12, -6);
  return power + i32(size * tenTo(16 - power) >= 1e17);
}

/** Whether a number that is so far `past` a multiple of `unit` is within half a `step` of one. */
function isInReach(past: i64, unit: i64, step: i64): bool {
  return 2 * min(past, unit - past) < step;
}

/**
 * The shortest decimal that reads back as `size`, padded to 17 digits, given its leading `power`.
 * 0 at a tie.
 */
export function shortestDigits(size: f64, power: i32): u64 {
  const decimals = 16 - power,
    step = fiveTo(decimals),
    shift = inline.always(shiftOf(size, decimals));
  const guess = i64(size * tenTo(decimals)), miss = significand(size) * step - (guess << shift);
  // The exact product is whole + rest / 2^shift, and all within half a step of it reads back.
  const whole = u64(guess + (miss >> shift)), one = i64(1) << shift, rest = miss & one - 1;
  const byHundreds = i64(whole % 100), byTens = i64(whole % 10);
  const hasHundred = inline.always(isInReach(byHundreds * one + rest, 100 * one, step));
  const hasTen = inline.always(isInReach(byTens * one + rest, 10 * one, step));
  // A branch here would be guessed wrong half the time.
  const unit = select<i64>(100, select<i64>(10, 1, hasTen), hasHundred);
  const over = select(byHundreds, select<i64>(byTens, 0, hasTen), hasHundred);
  const past = over * one + rest,
    digits = whole - over + select<i64>(unit, 0, 2 * past > unit * one);
  // Below a power of two the neighbours are closer than above it.
  if (2 * past == unit * one || significand(size) == HIDDEN_BIT && past != 0) return 0;
  return digits - 10000000000000000 < 90000000000000000 ? digits : 0;
}

/** The number with the fewest decimal digits that rounds to the float32 `value`. */
export function shortestFloat32(value: f64): f64 {
  const size = abs(value);
  if (!(size >= 1e-12 && size < 1e6)) return size > 0 ? searchShortest(value) : value;
  let scale: f64 = size >= 100 ? 1 : size >= 1 ? 1e4 : 1e6;
  while (true) {
    const candidate = floor(size * scale + 0.5) / scale;
    if (f32(candidate) == f32(size)) return copysign(candidate, value);
    if (size * scale >= 1e9) return value;
    // Six digits always survive in a float32, so fewer would only show as trailing zeros.
    do scale *= 10; while (size * scale < 1e5);
  }
}

/** Each of `sizes`, rounded to a multiple of 1 / its scale if that is the same float32, or else `others`. */
function roundedOr(sizes: v128, scales: v128, others: v128): v128 {
  const digits = f64x2.floor(f64x2.add(f64x2.mul(sizes, scales), v128.load64_splat(HALF)));
  const rounded = f64x2.div(digits, scales);
  const back = f64x2.promote_low_f32x4(f32x4.demote_f64x2_zero(rounded));
  return v128.bitselect(rounded, others, f64x2.eq(back, sizes));
}

/** Puts `shortestFloat32` in place of each of `count` `NUMBERS` from `first` on, two at a time. */
export function shortenFloat32s(first: i32, count: i32): void {
  const ten = f64x2.splat(tenTo(1)), none = f64x2.splat(0);
  for (let at = NUMBERS + 8 * first, end = at + 8 * count; at < end; at += 16) {
    const a = load<f64>(at), b = load<f64>(at, 8), isPair = at + 8 < end;
    if (!(isPair && abs(a) >= 1e-6 && abs(b) >= 1e-6 && abs(a) + abs(b) < 1e6)) {
      store<f64>(at, shortestFloat32(a));
      if (isPair) store<f64>(at, shortestFloat32(b), 8);
      continue;
    }
    const pair = v128.load(at), sizes = f64x2.abs(pair);
    const six = f64x2(
      tenTo(5 - inline.always(leadingPower(abs(a)))),
      tenTo(5 - inline.always(leadingPower(abs(b)))),
    );
    let shortest = inline.always(roundedOr(sizes, six, none));
    if (!i64x2.all_true(shortest)) {
      // To try all lengths is quicker than to guess wrong which one it is.
      const seven = f64x2.mul(six, ten), eight = f64x2.mul(seven, ten);
      let longer = inline.always(roundedOr(sizes, f64x2.mul(eight, ten), sizes));
      longer = inline.always(roundedOr(sizes, eight, longer));
      longer = inline.always(roundedOr(sizes, seven, longer));
      shortest = v128.bitselect(longer, shortest, f64x2.eq(shortest, none));
    }
    v128.store(at, v128.or(shortest, v128.xor(pair, sizes)));
  }
}

/** Whether each of `count` `NUMBERS` is a float32, or prints the same after being stored as one. */
export function fitsFloat32(count: i32): bool {
  // Six digits always survive. Files mostly have a fixed number of decimals, which `scales` comes to be.
  let scales = f64x2.splat(1e11);
  const million = f64x2.splat(tenTo(6));
  for (let i = 0; i < count; i++) {
    for (; i + 2 < count; i += 2) {
      const pair = f64x2.abs(v128.load(8 * i, NUMBERS)),
        digits = f64x2.nearest(f64x2.mul(pair, scales));
      const isShort = v128.and(
        f64x2.eq(f64x2.div(digits, scales), pair),
        f64x2.le(digits, million),
      );
      if (!i64x2.all_true(isShort)) break;
    }
    const value = load<f64>(8 * i, NUMBERS), size = abs(value);
    if (size >= 1e-6 && size < 1e6) {
      const scale = tenTo(5 - inline.always(leadingPower(size)));
      scales = f64x2.pmin(scales, f64x2.splat(scale));
      if (nearest(size * scale) / scale == size) continue;
    }
    const single = f64(f32(value));
    if (single == value || isNaN(value)) continue;
    if (inline.always(shortestFloat32(single)) != value) return false;
  }
  return true;
}
