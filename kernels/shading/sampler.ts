/** Looks up an image and its ever smaller copies: Williams, "Pyramidal Parametrics" (1983). */

import { loadLevel } from "./host";
import { VALUES } from "./texels";

/** The words of a pyramid, as in `render/shading/kernel.ts`. A level is 0 until it is made. */
const WIDTH = 0, HEIGHT = 4, IS_SRGB = 8, LEVELS = 16;
/** The bits of a sampler's mode, as in `render/shading/texture.ts`. Those for t follow those for s. */
const CLAMPS = 1, MIRRORS = 2, LINEAR = 16, SHRINKS = 32, BLENDS_LEVELS = 64;

/** Red, green, blue and alpha out of 255, as doubles; then the same for a second level. */
export const TEXEL = memory.data(64, 16);

/** A coordinate brought into 0..1; 0 for one that is no number. */
function wrapped(value: f64, mode: i32): f64 {
  if (mode & MIRRORS) value = abs(value - 2 * floor(value / 2 + 0.5));
  else if (!(mode & CLAMPS)) value -= floor(value);
  return value > 0 ? value < 1 ? value : 1 : 0;
}

/** Two channels of a texel, each through its table. */
function pairAt(at: usize, first: usize, second: usize): v128 {
  const low = v128.load64_zero(first + (usize(load<u8>(at)) << 3));
  return v128.load64_lane(second + (usize(load<u8>(at, 1)) << 3), low, 1);
}

function between(a: v128, b: v128, share: v128): v128 {
  return f64x2.add(a, f64x2.mul(share, f64x2.sub(b, a)));
}

/** Writes the texel of a level to `out`: the nearest, or the mix of four. */
function lookUp(pyramid: usize, level: i32, mode: i32, s: f64, t: f64, out: usize): void {
  if (!load<usize>(pyramid + 4 * level, LEVELS)) loadLevel(pyramid, level);
  const texels = load<usize>(pyramid + 4 * level, LEVELS);
  const width = max(load<i32>(pyramid, WIDTH) >> level, 1);
  const height = max(load<i32>(pyramid, HEIGHT) >> level, 1);
  const x = s * width + 0.5, y = t * height + 0.5;
  let right = i32(x), top = i32(y), left = right - 1, bottom = top - 1;
  const across = f64x2.splat(x - right), up = f64x2.splat(y - top);
  if (mode & LINEAR) {
    const stopsS = mode & (CLAMPS | MIRRORS), stopsT = mode >> 2 & (CLAMPS | MIRRORS);
    if (left < 0) left = stopsS ? 0 : width - 1;
    if (right == width) right = stopsS ? width - 1 : 0;
    if (bottom < 0) bottom = stopsT ? 0 : height - 1;
    if (top == height) top = stopsT ? height - 1 : 0;
  } else {
    left = right = min(i32(s * width), width - 1), bottom = top = min(i32(t * height), height - 1);
  }
  const plain = VALUES + 2048, color = load<i32>(pyramid, IS_SRGB) ? VALUES : plain;
  for (let k = 0; k < 4; k += 2) {
    const below = texels + 4 * bottom * width + k, above = texels + 4 * top * width + k;
    const second = k ? plain : color;
    const a = inline.always(pairAt(below + 4 * left, color, second));
    const b = inline.always(pairAt(below + 4 * right, color, second));
    const c = inline.always(pairAt(above + 4 * left, color, second));
    const d = inline.always(pairAt(above + 4 * right, color, second));
    v128.store(out + 8 * k, between(between(a, b, across), between(c, d, across), up));
  }
}

/** Fills `TEXEL`, and returns it. `area` is the share of the image that a pixel covers. */
export function sampleTexel(pyramid: usize, mode: i32, s: f64, t: f64, area: f64): usize {
  const width = load<i32>(pyramid, WIDTH), height = load<i32>(pyramid, HEIGHT);
  const texels = area * width * height;
  s = inline.always(wrapped(s, mode)), t = inline.always(wrapped(t, mode >> 2));
  if (!(mode & SHRINKS && texels > 1)) return lookUp(pyramid, 0, mode, s, t, TEXEL), TEXEL;
  // Each level has a quarter as many. A float's bits are its logarithm, exactly so at powers of 2.
  const bits = min(
    reinterpret<i64>(texels) - (i64(1023) << 52),
    i64(31 - clz(width | height)) << 53,
  );
  const finer = i32((mode & BLENDS_LEVELS ? bits : bits + (i64(1) << 52)) >> 53);
  const share = f64(bits & (i64(1) << 53) - 1) / f64(i64(1) << 53);
  lookUp(pyramid, finer, mode | LINEAR, s, t, TEXEL);
  if (!(mode & BLENDS_LEVELS && share > 0)) return TEXEL;
  lookUp(pyramid, finer + 1, mode | LINEAR, s, t, TEXEL + 32);
  for (let at = TEXEL; at < TEXEL + 32; at += 16) {
    v128.store(at, between(v128.load(at), v128.load(at, 32), f64x2.splat(share)));
  }
  return TEXEL;
}
