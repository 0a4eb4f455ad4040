/** What the bytes of texels stand for, and rows of them made ready: four bytes each, and shrunk. */

import { clamped, saturate, times } from "./vector";

/** The whole number that stands for 1 while texels are averaged: 64 to each step of a byte. */
const UNIT = 255 * 64;
/** For each byte of sRGB its amount out of 255, as a float. */
export const AMOUNTS_OF_LIGHT = memory.data(256 * 4, 16);
/** For each byte of sRGB its amount out of `UNIT`, and for each of those the nearest byte. */
const AMOUNTS = memory.data(256 * 2, 16), BYTES = memory.data(UNIT + 1);

function linearOf(level: f64): f64 {
  return 255 *
    (level > 0.04045 * 255 ? Math.pow((level / 255 + 0.055) / 1.055, 2.4) : level / 255 / 12.92);
}

export function startCodings(): void {
  for (let byte = 0, from = 0; byte < 256; byte++) {
    const value = byte < 255 ? linearOf(byte) : 255;
    store<f32>(AMOUNTS_OF_LIGHT + 4 * byte, f32(value));
    store<u16>(AMOUNTS + 2 * byte, u16(64 * value + 0.5));
    const to = min(i32(ceil(64 * linearOf(byte + 0.5))), UNIT + 1);
    memory.fill(BYTES + from, u8(byte), to - from), from = to;
  }
}

/** The amount of light for an sRGB value from 0 to 1. */
export function toLinear(value: f32): f32 {
  const level = clamped(value) * 255,
    below = min(i32(level), 254),
    at = AMOUNTS_OF_LIGHT + 4 * below;
  const low = load<f32>(at), high = load<f32>(at, 4);
  return (low + (level - f32(below)) * (high - low)) / 255;
}

function byteOf(amount: i32): i32 {
  return load<u8>(amount, BYTES);
}

/** The sRGB bytes for amounts of light, as whole numbers. */
export function toBytes(light: v128): v128 {
  const at = wholeOf(times(saturate(light), f32(UNIT)));
  const red = byteOf(i32x4.extract_lane(at, 0)), green = byteOf(i32x4.extract_lane(at, 1));
  return i32x4(red, green, byteOf(i32x4.extract_lane(at, 2)), 0);
}

/** The nearest whole numbers to floats from 0 to 2²², which are the low bits once 2²³ is added. */
export function wholeOf(values: v128): v128 {
  return i32x4.sub(f32x4.add(values, f32x4.splat(8388608)), f32x4.splat(8388608));
}

/** Red, green, blue and alpha of `count` texels. It may go 16 bytes past the end of either row. */
export function expandRow(from: usize, channels: i32, count: usize, to: usize): void {
  const starts = i32x4.mul(i32x4(0, 0x01010101, 0x02020202, 0x03030303), i32x4.splat(channels));
  const order = i8x16.add(starts, i32x4.splat(channels > 2 ? 0x03020100 : 0x01000000));
  const opaque = i32x4.splat(channels & 1 ? 255 << 24 : 0);
  for (const end = to + 4 * count; to < end; to += 16, from += 4 * channels) {
    v128.store(to, v128.or(i8x16.swizzle(v128.load(from), order), opaque));
  }
}

function amountAt(at: usize): i32 {
  return load<u16>(usize(load<u8>(at)) << 1, AMOUNTS);
}

/** The byte for the mean light of a channel of two texels side by side, and the two `up` from them. */
function meanOfFour(at: usize, up: usize): i32 {
  return byteOf(amountAt(at) + amountAt(at + 4) + amountAt(at + up) + amountAt(at + up + 4) >> 2);
}

/** The sums of the two squares of four texels that begin at `at`, in 16 bits. */
function sumsOfFour(at: usize, up: usize): v128 {
  const first = i16x8.add(v128.load8x8_u(at), v128.load8x8_u(at + up));
  const second = i16x8.add(v128.load8x8_u(at, 8), v128.load8x8_u(at + up, 8));
  return i16x8.add(i64x2.shuffle(first, second, 0, 2), i64x2.shuffle(first, second, 1, 3));
}

/** How far the bytes of four texels side by side, and of the four `up` from them, differ within each square. */
function spreadOf(at: usize, up: usize): v128 {
  const a = v128.load(at), b = v128.load(at + up), most = i8x16.max_u(a, b);
  return i8x16.sub_sat_u(i32x4.shuffle(most, most, 1, 0, 3, 2), i8x16.min_u(a, b));
}

/** Bytes of sRGB that are this close have the same mean as their light, to a fifth of a step. */
const CLOSE: i8 = 5;

/** It may go one texel past the end. */
function halveRow(from: usize, up: usize, count: usize, isSrgb: bool, to: usize): void {
  for (const end = to + 4 * count; to < end; to += 8, from += 16) {
    const mean = i16x8.shr_u(i16x8.add(inline.always(sumsOfFour(from, up)), i16x8.splat(2)), 2);
    v128.store64_lane(to, i8x16.narrow_i16x8_u(mean, mean), 0);
    if (!isSrgb) continue;
    if (!v128.any_true(i8x16.sub_sat_u(inline.always(spreadOf(from, up)), i8x16.splat(CLOSE)))) {
      continue;
    }
    store<u8>(to, inline.always(meanOfFour(from, up)));
    store<u8>(to, inline.always(meanOfFour(from + 1, up)), 1);
    store<u8>(to, inline.always(meanOfFour(from + 2, up)), 2);
    store<u8>(to, inline.always(meanOfFour(from + 8, up)), 4);
    store<u8>(to, inline.always(meanOfFour(from + 9, up)), 5);
    store<u8>(to, inline.always(meanOfFour(from + 10, up)), 6);
  }
}

/** Writes `count` texels, each the mean of those that it covers in `rows` rows of `width`, `stride` apart. */
export function shrinkRow(
  from: usize,
  width: i32,
  stride: i32,
  rows: i32,
  count: i32,
  isSrgb: bool,
  to: usize,
): void {
  if (rows == 2 && width == 2 * count) return halveRow(from, 4 * stride, count, isSrgb, to);
  for (let column = 0; column < count; column++) {
    const left = i32(i64(column) * width / count), right = i32(i64(column + 1) * width / count);
    const covered = rows * (right - left);
    for (let k = 0; k < 4; k++) {
      const isLight = isSrgb && k < 3;
      let total = 0;
      for (let row = 0; row < rows; row++) {
        for (let i = row * stride + left; i < row * stride + right; i++) {
          total += isLight ? amountAt(from + 4 * i + k) : i32(load<u8>(from + 4 * i + k));
        }
      }
      store<u8>(to++, isLight ? byteOf(total / covered) : (2 * total + covered) / (2 * covered));
    }
  }
}
