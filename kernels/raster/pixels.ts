/** Shades a triangle once for each pixel that has some of its marks, however many samples those are. */

import { aside, listed, sampleAt, shift, stride } from "./band";
import { blue, green, lengthOf, light, red } from "./lighting";
import { CORNERS, OFFSETS } from "./memory";
import { isSmall } from "./scan";
import { boxOf, extentOf, middle, oneSide, otherSide, packColors, sortCorners } from "./triangle";
import { plusTimes } from "./vector";

/**
 * Four pixels in a row are listed together: the weights of b and c, the share of the triangle that
 * each covers, and their colours; then their address, and a bit for each that has a mark.
 */
const OF_B = 0, OF_C = 16, SHARES = 32, SHADES = 48, ADDRESS = 64, BITS = 68, SIZE = 80;
/** About how many such runs are listed at a time. */
const BATCH = 256;

/** The first row of pixels that is still to be listed. */
let nextRow = 0;

/** For four pixels, the x and above it the y of the lowest sample that holds a mark; else 0. */
function firstMarks(at: usize, marks: v128): v128 {
  let places = i32x4.splat(0);
  for (let row = (1 << shift) - 1; row >= 0; row--) {
    const place = i32x4.splat(load<i32>(row << 2, OFFSETS) | (2 * row + 1) * (128 >> shift) << 16);
    places = v128.bitselect(
      place,
      places,
      i32x4.eq(v128.load(at + (usize(row * stride) << 2)), marks),
    );
  }
  return places;
}

/** Lists the next pixels that have `mark`, in whole rows, and returns how many runs they are. */
export function listPixels(
  xy: usize,
  zq: usize,
  a: u32,
  b: u32,
  c: u32,
  mark: i32,
  isFirst: bool,
): i32 {
  const pa = xy + (a << 3), pb = xy + (b << 3), pc = xy + (c << 3);
  const ax = load<i32>(pa), ay = load<i32>(pa, 4);
  const bx = f64(load<i32>(pb) - ax), by = f64(load<i32>(pb, 4) - ay);
  const cx = f64(load<i32>(pc) - ax),
    cy = f64(load<i32>(pc, 4) - ay),
    per = 1 / (bx * cy - by * cx);
  const vx = cy * per, vy = -cx * per, wx = -by * per, wy = bx * per;
  const vPerX = f32x4.splat(f32(vx)), vPerY = f32x4.splat(f32(vy));
  const wPerX = f32x4.splat(f32(wx)), wPerY = f32x4.splat(f32(wy));
  const qs = load<f64>(zq + (a << 4), 8) + load<f64>(zq + (b << 4), 8) +
    load<f64>(zq + (c << 4), 8);
  const qa = f32x4.splat(f32(load<f64>(zq + (a << 4), 8) / qs));
  const qb = f32x4.splat(f32(load<f64>(zq + (b << 4), 8) / qs));
  const qc = f32x4.splat(f32(load<f64>(zq + (c << 4), 8) / qs));
  const share = f32x4.splat(f32(2 * 256 * 256 * abs(per)));

  const extent = inline.always(extentOf(xy, a, b, c)), box = inline.always(boxOf(extent));
  const bottom = i32x4.extract_lane(box, 1), last = i32x4.extract_lane(box, 3) - 1;
  const isWide = !isSmall(extent), half = 128 >> shift, marks = i32x4.splat(mark);
  const zero = f32x4.splat(0), one = f32x4.splat(1), lanes = f32x4(0, 256, 512, 768);
  if (isWide) sortCorners(pa, pb, pc);
  let count = 0, row = isFirst ? bottom >> shift : nextRow;
  for (; row <= last >> shift && count < BATCH; row++) {
    let column = i32x4.extract_lane(box, 0), end = i32x4.extract_lane(box, 2);
    if (isWide) {
      // The row's samples lie between the ends of its lowest and highest spans, and the corner between them.
      const y0 = (2 * max(row << shift, bottom) + 1) * half;
      const y1 = (2 * min((row + 1 << shift) - 1, last) + 1) * half, bend = load<i32>(middle, 4);
      const p = oneSide(y0, 0), q = otherSide(y0, 0), r = oneSide(y1, 0), s = otherSide(y1, 0);
      const t = bend >= y0 && bend <= y1 ? load<i32>(middle) + 255 >> 8 : p;
      column = max(column, min(min(min(p, q), min(r, s)), t) - 1);
      end = min(end, max(max(max(p, q), max(r, s)), t));
    }
    for (; column < end; column += 4) {
      const at = sampleAt(column, row << shift) + aside;
      const places = inline.always(firstMarks(at, marks));
      const bits = i32x4.bitmask(i32x4.gt_s(places, zero)) & (1 << min(end - column, 4)) - 1;
      if (bits == 0) continue;
      // Shade at the pixel's centre if that is inside, so that nothing is extrapolated.
      const dx = f64((column << 8) + 128 - ax), dy = f64((row << 8) + 128 - ay);
      let v = plusTimes(f32x4.splat(f32(vx * dx + vy * dy)), vPerX, lanes);
      let w = plusTimes(f32x4.splat(f32(wx * dx + wy * dy)), wPerX, lanes);
      const least = f32x4.pmin(f32x4.pmin(v, w), f32x4.sub(one, f32x4.add(v, w)));
      const steps = v128.and(i16x8.sub(places, i16x8.splat(128)), f32x4.lt(least, zero));
      const x = f32x4.convert_i32x4_s(i32x4.shr_s(i32x4.shl(steps, 16), 16));
      const y = f32x4.convert_i32x4_s(i32x4.shr_s(steps, 16));
      v = plusTimes(plusTimes(v, vPerX, x), vPerY, y),
        w = plusTimes(plusTimes(w, wPerX, x), wPerY, y);
      const u = f32x4.sub(one, f32x4.add(v, w)), run = listed + SIZE * count++;
      const scale = f32x4.div(one, plusTimes(plusTimes(f32x4.mul(u, qa), v, qb), w, qc));
      const sa = f32x4.mul(qa, scale), sb = f32x4.mul(qb, scale), sc = f32x4.mul(qc, scale);
      v128.store(run, f32x4.mul(v, sb), OF_B), v128.store(run, f32x4.mul(w, sc), OF_C);
      v128.store(run, f32x4.mul(f32x4.mul(share, sa), f32x4.mul(sb, sc)), SHARES);
      store<usize>(run, at, ADDRESS), store<i32>(run, bits, BITS);
    }
  }
  nextRow = row;
  return count;
}

/** Number `k` of the six at each corner, between them. */
function between(k: usize, v: v128, w: v128): v128 {
  const a = v128.load32_splat(CORNERS + 4 * k), b = v128.load32_splat(CORNERS + 4 * k, 24);
  const c = v128.load32_splat(CORNERS + 4 * k, 48);
  return plusTimes(plusTimes(a, v, f32x4.sub(b, a)), w, f32x4.sub(c, a));
}

/** Colours the pixels that are listed, by the normals and colours of `CORNERS` (Phong, 1975). */
export function lightPixels(count: i32, alpha: i32): void {
  const cleared = i32x4.splat(255 - alpha << 24);
  for (let run = listed; run < listed + SIZE * count; run += SIZE) {
    const v = v128.load(run, OF_B), w = v128.load(run, OF_C);
    const x = inline.always(between(0, v, w)), y = inline.always(between(1, v, w));
    const z = inline.always(between(2, v, w)), r = inline.always(between(3, v, w));
    const g = inline.always(between(4, v, w)), b = inline.always(between(5, v, w));
    inline.always(
      light(x, y, z, f32x4.div(f32x4.splat(1), inline.always(lengthOf(x, y, z))), r, g, b),
    );
    const opaque = inline.always(packColors(red, green, blue, f32x4.splat(255)));
    v128.store(run, v128.xor(opaque, cleared), SHADES);
  }
}

/** Gives the marks of the pixels that are listed their colours. */
export function fillPixels(count: i32, mark: i32): void {
  const marks = i32x4.splat(mark), step = usize(stride) << 2, lanes = i32x4(1, 2, 4, 8);
  for (let run = listed; run < listed + SIZE * count; run += SIZE) {
    const shades = v128.load(run, SHADES), first = load<usize>(run, ADDRESS);
    const isListed = i32x4.eq(v128.and(v128.load32_splat(run, BITS), lanes), lanes);
    for (let at = first; at < first + (step << shift); at += step) {
      const held = v128.load(at);
      v128.store(at, v128.bitselect(shades, held, v128.and(isListed, i32x4.eq(held, marks))));
    }
  }
}
