/** PNG's filters (section 9 of its specification). */

import { ABOVE, ROW } from "./memory";

/** Writes `length` bytes of `ROW` less `ABOVE` at `to`; for shorts, the high byte first. */
export function subtract(to: usize, length: usize, areShorts: bool): void {
  for (let at: usize = 0; at < length; at += 16) {
    const bytes = i8x16.sub(v128.load(at, ROW), v128.load(at, ABOVE));
    v128.store(to + at, areShorts ? v128.or(i16x8.shl(bytes, 8), i16x8.shr_u(bytes, 8)) : bytes);
  }
}

/** Each byte of a pixel is in 16 bits. */
function paeth(left: v128, up: v128, corner: v128): v128 {
  const rise = i16x8.sub(up, corner), run = i16x8.sub(left, corner);
  const toLeft = i16x8.abs(rise), toUp = i16x8.abs(run), toCorner = i16x8.abs(i16x8.add(rise, run));
  const other = v128.bitselect(corner, up, i16x8.gt_s(toUp, toCorner));
  return v128.bitselect(other, left, i16x8.gt_s(toLeft, i16x8.min_s(toUp, toCorner)));
}

/**
 * Undoes the `filter` of the `length` bytes at `from`, whose pixels have `step` bytes. It may go 16
 * bytes past the end of each row.
 */
export function unfilter(
  filter: i32,
  from: usize,
  above: usize,
  to: usize,
  length: usize,
  step: usize,
): void {
  let left = i16x8.splat(0), corner = left;
  if (filter == 0) memory.copy(to, from, length);
  for (let at: usize = 0; filter == 1 && at < length; at += step) {
    v128.store64_lane(to + at, left = i8x16.add(left, v128.load64_zero(from + at)), 0);
  }
  for (let at: usize = 0; filter == 2 && at < length; at += 16) {
    v128.store(to + at, i8x16.add(v128.load(from + at), v128.load(above + at)));
  }
  for (let at: usize = 0; filter == 3 && at < length; at += step) {
    const mean = i16x8.shr_u(i16x8.add(left, v128.load8x8_u(above + at)), 1);
    left = i8x16.add(mean, v128.load8x8_u(from + at));
    v128.store64_lane(to + at, i8x16.narrow_i16x8_u(left, left), 0);
  }
  for (let at: usize = 0; filter == 4 && at < length; at += step) {
    const up = v128.load8x8_u(above + at);
    left = i8x16.add(inline.always(paeth(left, up, corner)), v128.load8x8_u(from + at));
    v128.store64_lane(to + at, i8x16.narrow_i16x8_u(left, left), 0), corner = up;
  }
}
