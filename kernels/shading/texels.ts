/** What the bytes of texels stand for, and rows of them made ready: four bytes each, and shrunk. */

import { saturate, times } from "./vector";

/** The whole number that stands for 1 while texels are averaged: 64 to each step of a byte. */
const UNIT = 255 * 64;
/** For each byte of sRGB, then of plain amounts: its amount out of 255, as a double. */
export const VALUES = memory.data(2 * 256 * 8, 16);
/** For each byte of sRGB its amount out of `UNIT`, and for each of those the nearest byte. */
const AMOUNTS = memory.data(256 * 2, 16), BYTES = memory.data(UNIT + 1);

function linearOf(level: f64): f64 {
  return 255 *
    (level > 0.04045 * 255 ? Math.pow((level / 255 + 0.055) / 1.055, 2.4) : level / 255 / 12.92);
}

export function startCodings(): void {
  for (let byte = 0, from = 0; byte < 256; byte++) {
    const value = byte < 255 ? linearOf(byte) : 255;
    store<f64>(VALUES + 8 * byte, value), store<f64>(VALUES + 8 * byte, byte, 2048);
    store<u16>(AMOUNTS + 2 * byte, u16(64 * value + 0.5));
    const to = min(i32(ceil(64 * linearOf(byte + 0.5))), UNIT + 1);
    memory.fill(BYTES + from, u8(byte), to - from), from = to;
  }
}

/** The amount of light for an sRGB value from 0 to 1. */
export function toLinear(value: f64): f32 {
  const level = value > 0 ? 255 * min(value, 1) : 0, below = min(i32(level), 254);
  const low = load<f64>(VALUES + 8 * below), high = load<f64>(VALUES + 8 * below, 8);
  return f32((low + (level - below) * (high - low)) / 255);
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

function halveRow(from: usize, count: usize, isSrgb: bool, to: usize): void {
  const up = count << 3;
  for (const end = to + 4 * count; to < end; to += 4, from += 8) {
    const two = i16x8.add(v128.load8x8_u(from), v128.load8x8_u(from + up));
    const four = i16x8.add(i16x8.add(two, i64x2.shuffle(two, two, 1, 0)), i16x8.splat(2));
    const mean = i16x8.shr_u(four, 2);
    let texel = i32x4.extract_lane(i8x16.narrow_i16x8_u(mean, mean), 0);
    if (isSrgb && (load<u64>(from) != load<u64>(from + up) || texel != load<i32>(from))) {
      texel = texel & 255 << 24 | inline.always(meanOfFour(from, up)) |
        inline.always(meanOfFour(from + 1, up)) << 8 |
        inline.always(meanOfFour(from + 2, up)) << 16;
    }
    store<i32>(to, texel);
  }
}

/** Writes `count` texels, each the mean of those that it covers in `rows` rows of `width`. */
export function shrinkRow(
  from: usize,
  width: i32,
  rows: i32,
  count: i32,
  isSrgb: bool,
  to: usize,
): void {
  if (rows == 2 && width == 2 * count) return halveRow(from, count, isSrgb, to);
  for (let column = 0; column < count; column++) {
    const left = i32(i64(column) * width / count), right = i32(i64(column + 1) * width / count);
    const covered = rows * (right - left);
    for (let k = 0; k < 4; k++) {
      const isLight = isSrgb && k < 3;
      let total = 0;
      for (let row = 0; row < rows; row++) {
        for (let i = row * width + left; i < row * width + right; i++) {
          total += isLight ? amountAt(from + 4 * i + k) : i32(load<u8>(from + 4 * i + k));
        }
      }
      store<u8>(to++, isLight ? byteOf(total / covered) : (2 * total + covered) / (2 * covered));
    }
  }
}
