/** Takes vertices to the screen. */

import { MATRIX, POINTS, WEIGHTS } from "./memory";
import { firstTwo, third } from "./vector";

/** After the matrix: half the width and height in subpixels, and the multiple of them that is not cut. */
const HALVES = MATRIX + 128, GUARD = MATRIX + 144;

/** Two columns of the matrix at `m`, applied to a point whose coordinates fill both lanes. */
function transform(x: v128, y: v128, z: v128, w: v128, m: usize): v128 {
  const xy = f64x2.add(f64x2.mul(x, v128.load(m)), f64x2.mul(y, v128.load(m, 32)));
  return f64x2.add(f64x2.add(xy, f64x2.mul(z, v128.load(m, 64))), f64x2.mul(w, v128.load(m, 96)));
}

/** Its bits are named in `render/raster/clip.ts`. */
function codeOf(X: f64, Y: f64, Z: f64, W: f64): i32 {
  const reach = load<f64>(GUARD) * W;
  return i32(X < -W) | i32(X > W) << 1 | i32(Y < -W) << 2 | i32(Y > W) << 3 |
    i32(Z < -W) << 4 | i32(Z > W) << 5 | i32(!(abs(X) < reach && abs(Y) < reach)) << 6 |
    i32((X + Y + Z + W) * 0 != 0) << 7;
}

/** Projects the first `count` of `POINTS` and perhaps `WEIGHTS`, and returns the union of their codes. */
export function project(
  count: u32,
  areDoubles: bool,
  hasWeights: bool,
  xy: usize,
  zq: usize,
  codes: usize,
): i32 {
  const one = f64x2.splat(1), half = f64x2.splat(0.5), zero = f64x2.splat(0);
  // Added to a whole number, this leaves it in the low word.
  const rounder = f64x2.splat(6755399441055744);
  let union = 0;
  for (let i: u32 = 0; i < count; i++) {
    const p = inline.always(firstTwo(POINTS, areDoubles, i));
    const r = inline.always(third(POINTS, areDoubles, i));
    const x = f64x2.shuffle(p, p, 0, 0),
      y = f64x2.shuffle(p, p, 1, 1),
      z = f64x2.shuffle(r, r, 0, 0);
    const w = hasWeights ? v128.load64_splat(i << 3, WEIGHTS) : one;
    const XY = inline.always(transform(x, y, z, w, MATRIX));
    const ZW = inline.always(transform(x, y, z, w, MATRIX + 16));
    const W = f64x2.shuffle(ZW, ZW, 1, 1), q = f64x2.div(one, W);
    const isWithin = v128.and(f64x2.le(f64x2.abs(XY), W), f64x2.le(f64x2.abs(ZW), W));
    let code = 0;
    if (!i64x2.all_true(v128.and(isWithin, v128.and(f64x2.gt(q, zero), f64x2.gt(W, zero))))) {
      const X = f64x2.extract_lane(XY, 0), Y = f64x2.extract_lane(XY, 1);
      union |= code = inline.always(
        codeOf(X, Y, f64x2.extract_lane(ZW, 0), f64x2.extract_lane(W, 0)),
      );
    }
    const subpixels = f64x2.mul(f64x2.add(f64x2.mul(XY, q), one), v128.load(HALVES));
    const whole = f64x2.add(f64x2.floor(f64x2.add(subpixels, half)), rounder);
    v128.store64_lane(xy + (i << 3), i32x4.shuffle(whole, whole, 0, 2, 0, 2), 0);
    v128.store(zq + (i << 4), f64x2.shuffle(f64x2.mul(ZW, q), q, 0, 2));
    store<u8>(codes + i, code);
  }
  return union;
}
