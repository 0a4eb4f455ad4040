/** The samples of one triangle, whose corners are the vertices `a`, `b` and `c` of a screen. */

import { colors, depths, firstRow, lastRow, listed, offsets, shift, stride, width } from "./band";

/** What `scan` does: mark the samples in front, look for a mark, colour marked samples, or list some. */
const COVER = 0, FIND = 1, MIX = 2, LIST = 3;
/** Up to this many subpixels, testing each sample of the box beats dividing for each row. */
const NARROW = 16 << 8, LOW = 128 << 8;
/** About how many samples are listed at a time. */
const BATCH = 1024;
/** The mark of a triangle that is coloured at once. */
const PASSING = 1 << 30;
/** 2²³, which rounds what is added to it, and the greatest byte. As literals, loops would rebuild them. */
const NUMBERS = memory.data<f32>([8388608, 8388608 + 255]);

/** The first row that is still to be listed. */
let nextRow = 0;
/** The colours being mixed, with ten bits to a channel. */
let levelsA = 0, levelsB = 0, levelsC = 0;

/** The least (or with `isMost`, the greatest) x and y of the corners, in the first two lanes. */
export function corner(isMost: bool, xy: usize, a: u32, b: u32, c: u32): v128 {
  const p = v128.load64_zero(xy + (a << 3)), q = v128.load64_zero(xy + (b << 3));
  const r = v128.load64_zero(xy + (c << 3));
  return isMost ? i32x4.max_s(i32x4.max_s(p, q), r) : i32x4.min_s(i32x4.min_s(p, q), r);
}

/** Whether the box of the corners is at most so many subpixels across and up. */
export function fits(xy: usize, a: u32, b: u32, c: u32, across: i32, up: i32): bool {
  const high = inline.always(corner(true, xy, a, b, c));
  const size = i32x4.sub(high, inline.always(corner(false, xy, a, b, c)));
  return (across - i32x4.extract_lane(size, 0) | up - i32x4.extract_lane(size, 1)) >= 0;
}

/** Red, green and blue on the scale of a byte, and 1, all times `q`. A small bias rounds ties up. */
function homogeneous(levels: i32, q: f64): v128 {
  const channels = v128.and(i32x4.splat(levels), i32x4(1023, 1023 << 10, 1023 << 20, 0));
  const bytes = f32x4.mul(
    f32x4.convert_i32x4_s(channels),
    f32x4(1.0 / 4, 1.0 / 4096, 1.0 / 4194304, 0),
  );
  return f32x4.mul(f32x4.add(bytes, f32x4(1.0 / 64, 1.0 / 64, 1.0 / 64, 1)), f32x4.splat(f32(q)));
}

function planeAt(origin: v128, perX: v128, perY: v128, x: i32, y: i32): v128 {
  const across = f32x4.mul(perX, f32x4.convert_i32x4_s(i32x4.splat(x)));
  return f32x4.add(
    f32x4.add(origin, across),
    f32x4.mul(perY, f32x4.convert_i32x4_s(i32x4.splat(y))),
  );
}

/** Levels as bytes, in the low bits of numbers from `least` to `most`. */
function toBytes(levels: v128, scale: v128, least: v128, most: v128): v128 {
  return f32x4.pmin(most, f32x4.pmax(least, f32x4.add(f32x4.mul(levels, scale), least)));
}

/** The first column whose sample is not left of the edge from `from` to `to`, at the height `y`. */
function crossing(from: usize, to: usize, y: i32, offset: i32): i32 {
  const x0 = load<i32>(from), y0 = load<i32>(from, 4);
  const run = f64(load<i32>(to) - x0), rise = f64(load<i32>(to, 4) - y0);
  return i32(ceil((f64(y - y0) * run + f64(x0 - offset) * rise) / (256 * rise)));
}

/** Lists the column, row and depth of a sample. It is stored in any case, and kept by counting it. */
function append(count: i32, bit: i32, column: i32, row: i32, z: f32): i32 {
  const at = listed + 12 * count;
  store<i32>(at, column);
  store<i32>(at, row, 4);
  store<f32>(at, z, 8);
  return count + (bit & 1);
}

/**
 * `job` and `isSmall` are constants, so each use compiles to a loop with only its own steps. `LIST`
 * takes the samples that hold `mark`, or if that is 0 those in front, and returns how many. The other
 * jobs return 0 if they met none.
 */
function scanSamples(
  job: i32,
  isSmall: bool,
  xy: usize,
  zq: usize,
  a: u32,
  b: u32,
  c: u32,
  mark: i32,
): i32 {
  const pa = xy + (a << 3), pb = xy + (b << 3), pc = xy + (c << 3);
  const ax = load<i32>(pa), ay = load<i32>(pa, 4);
  const bx = load<i32>(pb) - ax, by = load<i32>(pb, 4) - ay;
  const cx = load<i32>(pc) - ax, cy = load<i32>(pc, 4) - ay;
  const area = f64(bx) * f64(cy) - f64(by) * f64(cx), per = 1 / area;
  if (area == 0) return 0;
  const rowShift = 8 - shift, half = 128 >> shift, mask = (1 << shift) - 1;
  const lows = inline.always(corner(false, xy, a, b, c)),
    highs = inline.always(corner(true, xy, a, b, c));
  const bottom = max(
    i32x4.extract_lane(lows, 1) + half - 1 >> rowShift,
    job == LIST ? nextRow : firstRow,
  );
  const top = min(i32x4.extract_lane(highs, 1) - half - 1 >> rowShift, lastRow);
  const left = max(i32x4.extract_lane(lows, 0) + half - 1 >> 8, 0);
  const right = min((i32x4.extract_lane(highs, 0) - half - 1 >> 8) + 1, width);

  // The slopes of the depth, in doubles so that coincident faces tie.
  const az = load<f64>(zq + (a << 4));
  const bz = load<f64>(zq + (b << 4)) - az, cz = load<f64>(zq + (c << 4)) - az;
  const zx = (f64(cy) * bz - f64(by) * cz) * per, zy = (f64(bx) * cz - f64(cx) * bz) * per;
  const zLow = f64x2.mul(f64x2.splat(zx), f64x2(0, 256)),
    zHigh = f64x2.add(zLow, f64x2.splat(512 * zx));

  // The slopes of the weights of b and c times the area, and whether an edge leaves its samples.
  const sign = i32(reinterpret<i64>(area) >> 63) | 1, lanes = i32x4(0, 256, 512, 768);
  const vx = sign * cy, vy = -sign * cx, wx = -sign * by, wy = sign * bx;
  const vOff = (vx << 13) + vy >>> 31, wOff = (wx << 13) + wy >>> 31;
  const uOff = (vx + wx << 13) + vy + wy >>> 31 ^ 1;
  const whole = i32x4.splat(sign * (bx * cy - by * cx) - uOff - vOff - wOff);
  const vLanes = i32x4.sub(i32x4.mul(lanes, i32x4.splat(vx)), i32x4.splat(vOff));
  const wLanes = i32x4.sub(i32x4.mul(lanes, i32x4.splat(wx)), i32x4.splat(wOff));

  // Colours over W, and 1/W, are linear on the screen (Heckbert and Moreton, 1991).
  const qa = load<f64>(zq + (a << 4), 8), qb = load<f64>(zq + (b << 4), 8);
  const qc = load<f64>(zq + (c << 4), 8), unit = 1 / (qa + qb + qc);
  const atA = inline.always(homogeneous(levelsA, qa * unit)), pers = f32x4.splat(f32(per));
  const toB = f32x4.mul(f32x4.sub(inline.always(homogeneous(levelsB, qb * unit)), atA), pers);
  const toC = f32x4.mul(f32x4.sub(inline.always(homogeneous(levelsC, qc * unit)), atA), pers);
  const perX = f32x4.sub(
    f32x4.mul(toB, f32x4.splat(f32(cy))),
    f32x4.mul(toC, f32x4.splat(f32(by))),
  );
  const perY = f32x4.sub(
    f32x4.mul(toC, f32x4.splat(f32(bx))),
    f32x4.mul(toB, f32x4.splat(f32(cx))),
  );
  const steps = f32x4(0, 256, 512, 768);
  const reds = f32x4.mul(steps, f32x4.shuffle(perX, perX, 0, 0, 0, 0));
  const greens = f32x4.mul(steps, f32x4.shuffle(perX, perX, 1, 1, 1, 1));
  const blues = f32x4.mul(steps, f32x4.shuffle(perX, perX, 2, 2, 2, 2));
  const qs = f32x4.mul(steps, f32x4.shuffle(perX, perX, 3, 3, 3, 3));
  const least = v128.load32_splat(NUMBERS), most = v128.load32_splat(NUMBERS, 4);

  // Every row lies between the edge from the lowest corner to the highest, and one of the others.
  const low = by < 0 && by <= cy ? pb : cy < 0 ? pc : pa;
  const high = cy >= 0 && cy >= by ? pc : by >= 0 ? pb : pa, middle = pa + pb + pc - low - high;

  const marks = i32x4.splat(mark), toDepth = depths - colors, rowOffsets = offsets;
  const step = usize(stride) << 2, start = colors + usize(bottom - firstRow) * step;

  // Little of a small box is inside, so gather a bit for each sample of a block, then visit those set.
  if (isSmall && job != LIST) {
    const vStep = i32x4.splat(vy << rowShift), wStep = i32x4.splat(wy << rowShift);
    const vSlope = i32x4.splat(vx), wSlope = i32x4.splat(wx);
    let last: usize = 0;
    for (let first = bottom; first <= top; first += 16) {
      const end = min(first + 15, top), dy = (first << rowShift) + half - ay;
      for (let column = left; column < right; column += 4) {
        const origin = start + usize(first - bottom) * step + (column << 2),
          dx = (column << 8) - ax;
        let bits: u64 = 0;
        if (job == COVER) {
          const endY = (end << rowShift) + half - ay;
          let v = i32x4.add(i32x4.splat(vx * dx + vy * endY), vLanes);
          let w = i32x4.add(i32x4.splat(wx * dx + wy * endY), wLanes);
          for (let row = end; row >= first; row--) {
            const offset = v128.load32_splat(rowOffsets + ((row & mask) << 2));
            const s = i32x4.add(v, i32x4.mul(vSlope, offset)),
              t = i32x4.add(w, i32x4.mul(wSlope, offset));
            const outside = v128.or(v128.or(s, t), i32x4.sub(i32x4.sub(whole, s), t));
            bits = bits << 4 | u32(i32x4.bitmask(outside) ^ 15);
            v = i32x4.sub(v, vStep), w = i32x4.sub(w, wStep);
          }
        } else {
          for (
            let at = origin + usize(end - first) * step, row = end;
            row >= first;
            row--, at -= step
          ) {
            bits = bits << 4 | u32(i32x4.bitmask(i32x4.eq(v128.load(at), marks)));
          }
        }
        bits &= u64((1 << min(right - column, 4)) - 1) * 0x1111111111111111;
        if (job == FIND && bits != 0) return 1;
        for (; job != FIND && bits != 0; bits &= bits - 1) {
          const bit = i32(ctz(bits)),
            up = bit >> 2,
            at = origin + usize(up) * step + ((bit & 3) << 2);
          const x = dx + ((bit & 3) << 8) + load<i32>(rowOffsets + ((first + up & mask) << 2));
          const y = dy + (up << rowShift);
          if (job == MIX) {
            const p = inline.always(planeAt(atA, perX, perY, x, y));
            const levels = f32x4.add(f32x4.div(p, f32x4.shuffle(p, p, 3, 3, 3, 3)), least);
            const words = i32x4.sub(levels, least), halves = i16x8.narrow_i32x4_s(words, words);
            store<i32>(at, i32x4.extract_lane(i8x16.narrow_i16x8_u(halves, halves), 0) | 255 << 24);
            continue;
          }
          const z = f32(az + zx * f64(x) + zy * f64(y));
          if (!(z <= load<f32>(at + toDepth))) continue;
          store<f32>(at + toDepth, z);
          store<i32>(last = at, mark);
        }
      }
    }
    return i32(last);
  }

  let met = i32x4.splat(0), count = 0;
  let base = start, y = (bottom << rowShift) + half;
  for (let row = bottom; row <= top; row++, base += step, y += 2 * half) {
    if (job == LIST && count >= BATCH && (row & mask) == 0) break;
    const offset = load<i32>(rowOffsets + ((row & mask) << 2)), dy = y - ay;
    let column = left, end = right;
    if (!isSmall) {
      const isUpper = y >= load<i32>(middle, 4),
        one = inline.always(crossing(low, high, y, offset));
      const other = inline.always(
        crossing(isUpper ? middle : low, isUpper ? high : middle, y, offset),
      );
      end = min(max(one, other), width);
      column = min(max(min(one, other), 0), width);
    }
    do {
      const at = base + (column << 2), dx = (column << 8) + offset - ax;
      let taken = i32x4.lt_s(lanes, i32x4.splat(max(end - column, 0) << 8));
      let z = v128.load(at + toDepth);
      if (job == COVER || job == LIST && mark == 0) {
        if (isSmall) {
          const v = i32x4.add(i32x4.splat(vx * dx + vy * dy), vLanes);
          const w = i32x4.add(i32x4.splat(wx * dx + wy * dy), wLanes);
          const outside = v128.or(v128.or(v, w), i32x4.sub(i32x4.sub(whole, v), w));
          taken = v128.andnot(taken, i32x4.shr_s(outside, 31));
        }
        const first = f64x2.splat(az + zx * f64(dx) + zy * f64(dy)), old = z;
        const lower = f32x4.demote_f64x2_zero(f64x2.add(first, zLow));
        z = i64x2.shuffle(lower, f32x4.demote_f64x2_zero(f64x2.add(first, zHigh)), 0, 2);
        taken = v128.and(taken, f32x4.le(z, old));
        if (job == COVER) {
          v128.store(at + toDepth, v128.bitselect(z, old, taken));
          v128.store(at, v128.bitselect(marks, v128.load(at), taken));
        }
      } else taken = v128.and(taken, i32x4.eq(v128.load(at), marks));
      met = v128.or(met, taken);
      if (job == LIST) {
        const bits = i32x4.bitmask(taken);
        count = inline.always(append(count, bits, column, row, f32x4.extract_lane(z, 0)));
        count = inline.always(
          append(count, bits >> 1, column + 1, row, f32x4.extract_lane(z, 1)),
        );
        count = inline.always(
          append(count, bits >> 2, column + 2, row, f32x4.extract_lane(z, 2)),
        );
        count = inline.always(
          append(count, bits >> 3, column + 3, row, f32x4.extract_lane(z, 3)),
        );
      }
      if (job == MIX) {
        const p = inline.always(planeAt(atA, perX, perY, dx, dy));
        const scale = f32x4.div(f32x4.splat(1), f32x4.add(f32x4.shuffle(p, p, 3, 3, 3, 3), qs));
        const red = f32x4.add(f32x4.shuffle(p, p, 0, 0, 0, 0), reds);
        const green = f32x4.add(f32x4.shuffle(p, p, 1, 1, 1, 1), greens);
        const blue = f32x4.add(f32x4.shuffle(p, p, 2, 2, 2, 2), blues);
        let color = v128.or(
          inline.always(toBytes(red, scale, least, most)),
          i32x4.shl(taken, 24),
        );
        color = v128.or(color, i32x4.shl(inline.always(toBytes(green, scale, least, most)), 8));
        color = v128.or(color, i32x4.shl(inline.always(toBytes(blue, scale, least, most)), 16));
        v128.store(at, v128.bitselect(color, v128.load(at), taken));
      }
      column += 4;
    } while (column < end);
    if (job == LIST) nextRow = row + 1;
    if (job == FIND && v128.any_true(met)) break;
  }
  return job == LIST ? count : v128.any_true(met) ? i32(start) : 0;
}

function scan(job: i32, xy: usize, zq: usize, a: u32, b: u32, c: u32, mark: i32): i32 {
  return inline.always(fits(xy, a, b, c, NARROW, LOW))
    ? inline.always(scanSamples(job, true, xy, zq, a, b, c, mark))
    : inline.always(scanSamples(job, false, xy, zq, a, b, c, mark));
}

/**
 * Gives the samples in front their depth and `mark`, which may be a colour. Returns 0 if there are none,
 * and else the address of a sample, most likely one of them.
 */
export function cover(xy: usize, zq: usize, a: u32, b: u32, c: u32, mark: i32): i32 {
  return inline.always(scan(COVER, xy, zq, a, b, c, mark));
}

/** 0 unless some sample still holds `mark`. */
export function find(xy: usize, zq: usize, a: u32, b: u32, c: u32, mark: i32): i32 {
  return inline.always(scan(FIND, xy, zq, a, b, c, mark));
}

/** Sets the colours of the corners for `mix`, which have ten bits to a channel. */
export function setLevels(a: i32, b: i32, c: i32): void {
  levelsA = a, levelsB = b, levelsC = c;
}

/** Colours the samples that hold `mark` (Gouraud, 1971). */
export function mix(xy: usize, zq: usize, a: u32, b: u32, c: u32, mark: i32): void {
  inline.always(scan(MIX, xy, zq, a, b, c, mark));
}

/** Draws a triangle at once, between three colours. */
export function paint(
  xy: usize,
  zq: usize,
  a: u32,
  b: u32,
  c: u32,
  ofA: i32,
  ofB: i32,
  ofC: i32,
): void {
  if (ofA == ofB && ofA == ofC) {
    const red = (ofA & 1023) + 2 >> 2, green = (ofA >> 10 & 1023) + 2 >> 2;
    cover(xy, zq, a, b, c, red | green << 8 | (ofA >> 20 & 1023) + 2 >> 2 << 16 | 255 << 24);
  } else if (cover(xy, zq, a, b, c, PASSING)) {
    setLevels(ofA, ofB, ofC);
    mix(xy, zq, a, b, c, PASSING);
  }
}

/** Lists the next samples, in whole rows of pixels, and returns how many. */
export function list(xy: usize, zq: usize, a: u32, b: u32, c: u32, mark: i32, isFirst: bool): i32 {
  if (isFirst) nextRow = firstRow;
  return inline.always(scan(LIST, xy, zq, a, b, c, mark));
}
