/** From rows of samples to a row of pixels. Each may read and write up to 48 bytes past its end. */

/** Three parts of the eight samples at `near`, and one of those at `far`. */
function blend(near: usize, far: usize): v128 {
  return i16x8.add(i16x8.mul(v128.load8x8_u(near), i16x8.splat(3)), v128.load8x8_u(far));
}

/**
 * Interpolates `width` pixels between the nearest row of a component and the next nearest, and
 * along them too if its samples are two pixels wide. `spare` has room for two bytes a pixel.
 */
export function stretchRow(
  near: usize,
  far: usize,
  isWide: bool,
  width: usize,
  spare: usize,
  out: usize,
): void {
  if (!isWide) {
    for (let x: usize = 0; x < width; x += 8) {
      const sum = i16x8.add(inline.always(blend(near + x, far + x)), i16x8(2, 1, 2, 1, 2, 1, 2, 1));
      const row = i16x8.shr_u(sum, 2);
      v128.store64_lane(out + x, i8x16.narrow_i16x8_u(row, row), 0);
    }
    return;
  }
  const count = width + 1 >> 1;
  for (let x: usize = 0; x < count; x += 8) {
    v128.store(spare + 2 * x, inline.always(blend(near + x, far + x)), 2);
  }
  store<u16>(spare, load<u16>(spare, 2));
  store<u16>(spare + 2 * count, load<u16>(spare + 2 * count), 2);
  for (let x: usize = 0; x < width; x += 16) {
    const own = i16x8.add(i16x8.mul(v128.load(spare + x, 2), i16x8.splat(3)), i16x8.splat(7));
    const left = i16x8.shr_u(i16x8.add(i16x8.add(own, v128.load(spare + x)), i16x8.splat(1)), 4);
    const right = i16x8.shr_u(i16x8.add(own, v128.load(spare + x, 4)), 4);
    v128.store(out + x, v128.or(left, i16x8.shl(right, 8)));
  }
}

/** Eight samples less 128, in 64ths. */
function centered(at: usize): v128 {
  return i16x8.sub(i16x8.shl(v128.load8x8_u(at), 6), i16x8.splat(128 << 6));
}

function times(values: v128, fraction: f64): v128 {
  return i16x8.q15mulr_sat_s(values, i16x8.splat(i16(fraction * 32768 + 0.5)));
}

export function yccToRgb(luma: usize, blue: usize, red: usize, width: usize, out: usize): void {
  for (let x: usize = 0; x < width; x += 8, out += 24) {
    const y = i16x8.add(i16x8.shl(v128.load8x8_u(luma + x), 6), i16x8.splat(32));
    const cb = inline.always(centered(blue + x)), cr = inline.always(centered(red + x));
    const r = i16x8.add(i16x8.add(y, cr), inline.always(times(cr, 0.402)));
    const lost = i16x8.add(inline.always(times(cb, 0.344136)), inline.always(times(cr, 0.714136)));
    const b = i16x8.shr_s(i16x8.add(i16x8.add(y, cb), inline.always(times(cb, 0.772))), 6);
    const rg = i8x16.narrow_i16x8_u(i16x8.shr_s(r, 6), i16x8.shr_s(i16x8.sub(y, lost), 6));
    const bb = i8x16.narrow_i16x8_u(b, b);
    v128.store(out, i8x16.shuffle(rg, bb, 0, 8, 16, 1, 9, 17, 2, 10, 18, 3, 11, 19, 4, 12, 20, 5));
    v128.store(
      out,
      i8x16.shuffle(rg, bb, 13, 21, 6, 14, 22, 7, 15, 23, 0, 0, 0, 0, 0, 0, 0, 0),
      16,
    );
  }
}
