/** Exact conversion between decimal digits and floating-point numbers. */

import { searchShortest } from "./host";
import { NUMBERS } from "./memory";

// deno-fmt-ignore
const POWERS_OF_TEN = memory.data<f64>([
  1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17,
  1e18, 1e19, 1e20, 1e21, 1e22,
]);

/** A double holds these exactly up to a `power` of 22. */
export function tenTo(power: i32): f64 {
  return load<f64>(POWERS_OF_TEN + 8 * power);
}

/** What rounding took from `product = a * b` (Dekker 1971). */
function productError(a: f64, b: f64, product: f64): f64 {
  const splitA = 134217729 * a, highA = splitA - (splitA - a), lowA = a - highA;
  const splitB = 134217729 * b, highB = splitB - (splitB - b), lowB = b - highB;
  return highA * highB - product + highA * lowB + lowA * highB + lowA * lowB;
}

/** The double nearest to `digits` / 10^`decimals`, or NaN if that is too near a tie to be sure. */
export function divideExactly(digits: u64, decimals: i32): f64 {
  const high = f64(i64(digits >> 32)) * 4294967296, low = f64(i64(u32(digits)));
  const rounded = high + low, lost = high - rounded + low;
  const divisor = tenTo(decimals), quotient = rounded / divisor, back = quotient * divisor;
  const error = inline.always(productError(quotient, divisor, back));
  const correction = (rounded - back - error + lost) / divisor;
  const value = quotient + correction * (1 + 1e-9);
  return value == quotient + correction * (1 - 1e-9) ? value : NaN;
}

/** The power of ten of the first digit of `size`, which is from 1e-6 up to 1e9. */
export function leadingPower(size: f64): i32 {
  // 1233 / 4096 is log10(2), so this is right or one too small.
  const power = max((i32(reinterpret<u64>(size) >> 52) - 1023) * 1233 >> 12, -6);
  return power + i32(size * tenTo(16 - power) >= 1e17);
}

/**
 * The shortest decimal that reads back as `size`, padded to 17 digits, given its leading `power`.
 * 0 if the choice is too near a tie to be sure.
 */
export function shortestDigits(size: f64, power: i32): u64 {
  const scale = tenTo(16 - power), scaled = size * scale;
  const binade = reinterpret<f64>(reinterpret<u64>(size) & 0x7ff0000000000000);
  // The exact product is 1e8 head + rest, and any whole number within reach of it reads back.
  const reach = binade * scale / 9007199254740992, head = floor(scaled * 1e-8);
  const rest = scaled - head * 1e8 + inline.always(productError(size, scale, scaled));
  for (let zeros = 2; zeros >= 0; zeros--) {
    const unit = tenTo(zeros), tail = nearest(rest / unit) * unit, distance = abs(tail - rest);
    // Below a power of two the neighbours are closer than above it.
    if (size == binade && distance > 0) return 0;
    if (distance > reach + 1e-6) continue;
    if (distance > reach - 1e-6 || distance > unit / 2 - 1e-6) return 0;
    const digits = i64(head) * 100000000 + i64(tail);
    return digits >= 10000000000000000 && digits < 100000000000000000 ? digits : 0;
  }
  return 0;
}

/** The number with the fewest decimal digits that rounds to the float32 `value`. */
export function shortestFloat32(value: f64): f64 {
  const size = abs(value);
  if (!(size >= 1e-12 && size < 1e6)) return size == 0 ? value : searchShortest(value);
  let scale: f64 = size >= 100 ? 1 : size >= 1 ? 1e4 : 1e6;
  while (true) {
    const candidate = floor(size * scale + 0.5) / scale;
    if (f32(candidate) == f32(size)) return copysign(candidate, value);
    if (size * scale >= 1e9) return value;
    // Six digits always survive in a float32, so fewer would only show as trailing zeros.
    do scale *= 10; while (size * scale < 1e5);
  }
}

/** Whether each of `count` `NUMBERS` is a float32, or prints the same after being stored as one. */
export function fitsFloat32(count: i32): bool {
  for (let i = 0; i < count; i++) {
    const value = load<f64>(8 * i, NUMBERS), size = abs(value);
    if (size >= 1e-6 && size < 1e6) {
      // Six digits always survive.
      const scale = tenTo(5 - inline.always(leadingPower(size)));
      if (nearest(size * scale) / scale == size) continue;
    }
    const single = f64(f32(value));
    if (single == value || isNaN(value)) continue;
    if (inline.always(shortestFloat32(single)) != value) return false;
  }
  return true;
}
