/** Scans a triangle row by row, from one side to the other. */

import { aside, colors, depths, listed, sampleAt, shift, width } from "./band";
import { BATCH, OFFSETS } from "./memory";
import { atA, COVER, FIND, fitColors, LIST, MIX, oneSide, otherSide, packColors } from "./triangle";
import { PAINT, perX, perY, sortCorners, splatOf } from "./triangle";
import { plusTimes, toSingles } from "./vector";

/** The first row that is still to be listed. */
let nextRow = 0;

export function listFrom(row: i32): void {
  nextRow = row;
}

/** Lists the column, row and depth of a sample. It is stored in any case, and kept by counting it. */
function append(count: i32, bit: i32, column: i32, row: i32, z: f32): i32 {
  const at = listed + 12 * count;
  store<i32>(at, column);
  store<i32>(at, row, 4);
  store<f32>(at, z, 8);
  return count + (bit & 1);
}

/** The colours of four samples in a row, from that of the first and its step, both times their last lane. */
function colorsFrom(first: v128, step: v128): v128 {
  const steps = f32x4(0, 256, 512, 768), p = first, d = step;
  const red = plusTimes(f32x4.shuffle(p, p, 0, 0, 0, 0), steps, f32x4.shuffle(d, d, 0, 0, 0, 0));
  const green = plusTimes(f32x4.shuffle(p, p, 1, 1, 1, 1), steps, f32x4.shuffle(d, d, 1, 1, 1, 1));
  const blue = plusTimes(f32x4.shuffle(p, p, 2, 2, 2, 2), steps, f32x4.shuffle(d, d, 2, 2, 2, 2));
  const q = plusTimes(f32x4.shuffle(p, p, 3, 3, 3, 3), steps, f32x4.shuffle(d, d, 3, 3, 3, 3));
  return inline.always(packColors(red, green, blue, f32x4.div(f32x4.splat(1), q)));
}

/**
 * As `scanBlocks`, but the sample that it returns may not be one that it met. `LIST` takes the samples
 * that hold `mark`, or if that is 0 those in front, and returns how many.
 */
export function scanSpans(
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
  const area = f64(bx) * f64(cy) - f64(by) * f64(cx), per = 1 / area;
  if (area == 0) return 0;
  const bottom = max(i32x4.extract_lane(box, 1), job == LIST ? nextRow : 0);
  const top = i32x4.extract_lane(box, 3), half = 128 >> shift, mask = (1 << shift) - 1;
  inline.always(sortCorners(pa, pb, pc));

  const az = load<f64>(zq + (a << 4));
  const bz = load<f64>(zq + (b << 4)) - az, cz = load<f64>(zq + (c << 4)) - az;
  const zx = (f64(cy) * bz - f64(by) * cz) * per, zy = (f64(bx) * cz - f64(cx) * bz) * per;
  const zLow = f64x2.mul(f64x2.splat(zx), f64x2(0, 256));
  const zHigh = f64x2.add(zLow, f64x2.splat(512 * zx));

  if (job == PAINT || job == MIX) inline.always(fitColors(zq, a, b, c, bx, by, cx, cy, per));

  const marks = i32x4.splat(mark), lanes = i32x4(0, 1, 2, 3), toDepth = depths - colors;
  let met = i32x4.splat(0), count = 0;
  for (let row = bottom; row < top; row++) {
    if (job == LIST && count >= BATCH && (row & mask) == 0) break;
    const y = (2 * row + 1) * half, dy = y - ay, offset = load<i32>((row & mask) << 2, OFFSETS);
    const one = inline.always(oneSide(y, offset)), other = inline.always(otherSide(y, offset));
    const end = min(max(one, other), width), start = sampleAt(0, row);
    for (let column = max(min(one, other), 0); column < end; column += 4) {
      const at = start + (column << 2), dx = (column << 8) + offset - ax;
      const to = job == COVER ? at + aside : at;
      let taken = i32x4.lt_s(lanes, i32x4.splat(end - column)), z = v128.load(at + toDepth);
      if (job == COVER || job == PAINT || job == LIST && mark == 0) {
        const first = f64x2.splat(az + zx * f64(dx) + zy * f64(dy)), old = z;
        z = toSingles(f64x2.add(first, zLow), f64x2.add(first, zHigh));
        taken = v128.and(taken, f32x4.le(z, old));
        if (job != LIST) v128.store(to + toDepth, v128.bitselect(z, old, taken));
      } else taken = v128.and(taken, i32x4.eq(v128.load(at), marks));
      met = v128.or(met, taken);
      if (job == COVER) v128.store(to, v128.bitselect(marks, v128.load(to), taken));
      if ((job == PAINT || job == MIX) && v128.any_true(taken)) {
        const first = plusTimes(plusTimes(atA, perX, splatOf(dx)), perY, splatOf(dy));
        v128.store(
          at,
          v128.bitselect(inline.always(colorsFrom(first, perX)), v128.load(at), taken),
        );
      }
      if (job != LIST) continue;
      const bits = i32x4.bitmask(taken);
      count = append(count, bits, column, row, f32x4.extract_lane(z, 0));
      count = append(count, bits >> 1, column + 1, row, f32x4.extract_lane(z, 1));
      count = append(count, bits >> 2, column + 2, row, f32x4.extract_lane(z, 2));
      count = append(count, bits >> 3, column + 3, row, f32x4.extract_lane(z, 3));
    }
    if (job == LIST) nextRow = row + 1;
    if (job == FIND && v128.any_true(met)) break;
  }
  return job == LIST ? usize(count) : v128.any_true(met) ? colors : 0;
}
