/** Scans a small triangle. Little of its box is inside, so each sample of a block gets a bit at first. */

import { aside, colors, depths, sampleAt, shift, stride } from "./band";
import { OFFSETS, SAMPLES } from "./memory";
import { atA, COVER, FIND, fitColors, MIX, PAINT, perX, perY, ROUNDER, splatOf } from "./triangle";
import { plusTimes } from "./vector";

const ROWS = memory.data<i32>([0, 256, 512, 768], 16);

/** Negative in the lanes where one of the weights `v`, `w` and `whole - v - w` is. */
function outside(v: v128, w: v128, whole: v128): v128 {
  return v128.or(v128.or(v, w), i32x4.sub(whole, i32x4.add(v, w)));
}

/** A bit for each sample of four rows and columns that is outside. A lane of `v` and `w` is a row. */
function outsideBits(v: v128, w: v128, vStep: v128, wStep: v128, whole: v128): u32 {
  const first = outside(v, w, whole);
  const second = outside(v = i32x4.add(v, vStep), w = i32x4.add(w, wStep), whole);
  const third = outside(v = i32x4.add(v, vStep), w = i32x4.add(w, wStep), whole);
  const fourth = outside(i32x4.add(v, vStep), i32x4.add(w, wStep), whole);
  const left = i16x8.narrow_i32x4_s(first, second), right = i16x8.narrow_i32x4_s(third, fourth);
  const bytes = i8x16.narrow_i16x8_s(left, right);
  return i8x16.bitmask(
    i8x16.shuffle(bytes, bytes, 0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15),
  );
}

/** The opaque colour that has been multiplied by its last lane. */
function packColor(color: v128): i32 {
  const least = v128.load32_splat(ROUNDER);
  const levels = f32x4.add(f32x4.div(color, f32x4.shuffle(color, color, 3, 3, 3, 3)), least);
  const words = i32x4.sub(levels, least), halves = i16x8.narrow_i32x4_s(words, words);
  return i32x4.extract_lane(i8x16.narrow_i16x8_u(halves, halves), 0) | 255 << 24;
}

/**
 * `job` is a constant, so each use compiles to a loop with only its own steps. Returns 0 if it met no
 * sample, and else the address of one.
 */
export function scanBlocks(
  job: i32,
  xy: usize,
  zq: usize,
  a: u32,
  b: u32,
  c: u32,
  mark: i32,
  box: v128,
): usize {
  const pa = xy + (a << 3), pb = xy + (b << 3), pc = xy + (c << 3);
  const ax = load<i32>(pa), ay = load<i32>(pa, 4);
  const bx = load<i32>(pb) - ax, by = load<i32>(pb, 4) - ay;
  const cx = load<i32>(pc) - ax, cy = load<i32>(pc, 4) - ay;
  const area = bx * cy - by * cx, per = 1 / f64(area);
  if (area == 0) return 0;
  const left = i32x4.extract_lane(box, 0), bottom = i32x4.extract_lane(box, 1);
  const right = i32x4.extract_lane(box, 2), top = i32x4.extract_lane(box, 3);

  // The slopes of the weights of b and c times the area, and whether an edge leaves its samples.
  const sign = area >> 31 | 1, vx = sign * cy, vy = -sign * cx, wx = -sign * by, wy = sign * bx;
  const vOff = (vx << 13) + vy >>> 31, wOff = (wx << 13) + wy >>> 31;
  const uOff = (vx + wx << 13) + vy + wy >>> 31 ^ 1;
  const whole = i32x4.splat(sign * area - uOff - vOff - wOff);
  const vPerX = i32x4.splat(vx), vPerY = i32x4.splat(vy), vStep = i32x4.shl(vPerX, 8);
  const wPerX = i32x4.splat(wx), wPerY = i32x4.splat(wy), wStep = i32x4.shl(wPerX, 8);

  // The slopes of the depth, in doubles so that coincident faces tie.
  const az = load<f64>(zq + (a << 4));
  const bz = load<f64>(zq + (b << 4)) - az, cz = load<f64>(zq + (c << 4)) - az;
  const zx = (f64(cy) * bz - f64(by) * cz) * per, zy = (f64(bx) * cz - f64(cx) * bz) * per;

  if (job == PAINT || job == MIX) inline.always(fitColors(zq, a, b, c, bx, by, cx, cy, per));

  const rowShift = 8 - shift, mask = (1 << shift) - 1, toDepth = depths - colors;
  const shifted = job == COVER ? aside : 0;
  let met: usize = 0;
  // A block is 4 columns by up to 16 rows. Its places count from the corner of its first pixel.
  for (let first = bottom, column = left;;) {
    const rows = min(top - first, 16),
      phase = first & mask,
      origin = sampleAt(column, first - phase);
    const dx = (column << 8) - ax, dy = (first - phase << rowShift) + (128 >> shift) - ay;
    let bits: u64 = 0;
    if (job == COVER || job == PAINT) {
      const ys = i32x4.add(
        i32x4.shr_s(v128.load(ROWS), shift),
        i32x4.splat(dy + (phase << rowShift)),
      );
      let v = i32x4.add(i32x4.mul(ys, vPerY), i32x4.splat(vx * dx - vOff));
      let w = i32x4.add(i32x4.mul(ys, wPerY), i32x4.splat(wx * dx - wOff)), row = 0;
      const vUp = i32x4.shl(vPerY, rowShift + 2), wUp = i32x4.shl(wPerY, rowShift + 2);
      do {
        const xs = v128.load(phase + row << 2, OFFSETS);
        const s = i32x4.add(v, i32x4.mul(xs, vPerX)), t = i32x4.add(w, i32x4.mul(xs, wPerX));
        bits |= u64(inline.always(outsideBits(s, t, vStep, wStep, whole)) ^ 0xffff) << (row << 2);
        v = i32x4.add(v, vUp), w = i32x4.add(w, wUp), row += 4;
      } while (row < rows);
    } else {
      const step = usize(stride) << 2, marks = i32x4.splat(mark);
      for (let row = rows - 1; row >= 0; row--) {
        const held = v128.load(origin + usize(phase + row) * step);
        bits = bits << 4 | u32(i32x4.bitmask(i32x4.eq(held, marks)));
      }
    }
    bits &= u64((1 << min(right - column, 4)) - 1) * 0x1111111111111111 >> 64 - 4 * rows;
    if (job == FIND && bits != 0) return origin;
    // Heights are summed before they are multiplied, so that rounding does not tell where a band begins.
    const depth = az + zx * f64(dx), places = usize(phase << 7), height = f64(dy);
    const color = plusTimes(atA, perX, splatOf(dx)), heights = splatOf(dy);
    for (; job != FIND && bits != 0; bits &= bits - 1) {
      const place = places + (usize(ctz(bits)) << 5), at = origin + load<u32>(place, SAMPLES + 24);
      if (job != MIX) {
        const y = height + load<f64>(place, SAMPLES + 8);
        const z = f32(depth + zx * load<f64>(place, SAMPLES) + zy * y);
        if (!(z <= load<f32>(at + toDepth))) continue;
        store<f32>(at + shifted + toDepth, z);
      }
      const across = plusTimes(color, perX, v128.load32_splat(place, SAMPLES + 16));
      const here = plusTimes(
        across,
        perY,
        f32x4.add(heights, v128.load32_splat(place, SAMPLES + 20)),
      );
      store<i32>(met = at + shifted, job == COVER ? mark : inline.always(packColor(here)));
    }
    if ((column += 4) < right) continue;
    if ((first += 16) >= top) break;
    column = left;
  }
  return met;
}
