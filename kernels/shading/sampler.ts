/** Looks up an image and its ever smaller copies: Williams, "Pyramidal Parametrics" (1983). */

import { loadLevel, loadStrip } from "./host";
import { AMOUNTS_OF_LIGHT, wholeOf } from "./texels";
import { add, all, mix, mul, saturate, sub, times } from "./vector";

/** The words of a pyramid, as in `render/shading/kernel.ts`. A level is 0 until it is made. */
const WIDTH = 0, HEIGHT = 4, IS_SRGB = 8, LEVELS = 16;
/** Texels between rows, which would otherwise evict each other from the cache. */
const GAP = 16;
/** The finest level is filled by strips: the rows that begin within so many bits of offset. Their marks lie before it, backwards. */
const STRIP_BITS = 16;
/** The bits of a sampler's mode, as in `render/shading/texture.ts`. Those for t follow those for s. */
const CLAMPS = 1, MIRRORS = 2, LINEAR = 16, SHRINKS = 32, BLENDS_LEVELS = 64;

/** Where `locate` found a point: for a level and the next, the offsets of two columns and rows, and the shares of the later. */
const LOW = memory.data(48, 16), HIGH = LOW + 16, SHARES = LOW + 32;
/** The level, above 24 bits for the share of the next. */
let depth = 0;

/** Whether a mode has a bit for s and for t, twice over. */
function has(mode: i32, bits: i32): v128 {
  const asked = v128.and(i32x4.splat(mode), i32x4(bits, bits << 2, bits, bits << 2));
  return i32x4.gt_s(asked, i32x4.splat(0));
}

/** Coordinates brought into 0..1; 0 for one that is no number. */
function wrapped(st: v128, mode: i32): v128 {
  const mirrored = f32x4.abs(sub(st, times(f32x4.nearest(times(st, 0.5)), 2)));
  const repeated = v128.bitselect(st, sub(st, f32x4.floor(st)), inline.always(has(mode, CLAMPS)));
  return saturate(v128.bitselect(mirrored, repeated, inline.always(has(mode, MIRRORS))));
}

function plainAt(at: usize): v128 {
  return f32x4.convert_i32x4_s(
    i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(v128.load32_zero(at))),
  );
}

function lightAt(at: usize): v128 {
  let light = inline.always(plainAt(at));
  light = v128.load32_lane(AMOUNTS_OF_LIGHT + (usize(load<u8>(at)) << 2), light, 0);
  light = v128.load32_lane(AMOUNTS_OF_LIGHT + (usize(load<u8>(at, 1)) << 2), light, 1);
  return v128.load32_lane(AMOUNTS_OF_LIGHT + (usize(load<u8>(at, 2)) << 2), light, 2);
}

/** Between the four texels of a level, whose numbers are `k` bytes into those that were located. */
function between(texels: usize, k: usize, isSrgb: bool): v128 {
  const below = texels + load<usize>(LOW + k, 4), above = texels + load<usize>(HIGH + k, 4);
  const left = load<usize>(LOW + k), right = load<usize>(HIGH + k);
  const across = load<f32>(SHARES + k), up = load<f32>(SHARES + k, 4);
  const a = below + left, b = below + right, c = above + left, d = above + right;
  if (isSrgb) {
    const low = mix(inline.always(lightAt(a)), inline.always(lightAt(b)), across);
    return mix(low, mix(inline.always(lightAt(c)), inline.always(lightAt(d)), across), up);
  }
  const low = mix(inline.always(plainAt(a)), inline.always(plainAt(b)), across);
  return mix(low, mix(inline.always(plainAt(c)), inline.always(plainAt(d)), across), up);
}

function texelsOf(pyramid: usize, level: i32): usize {
  if (!load<usize>(pyramid + 4 * level, LEVELS)) loadLevel(pyramid, level);
  return load<usize>(pyramid + 4 * level, LEVELS);
}

function needRow(pyramid: usize, texels: usize, offset: usize): void {
  if (!load<bool>(texels - 1 - (offset >> STRIP_BITS))) loadStrip(pyramid, offset >> STRIP_BITS);
}

/** Finds the s and t that `st` begins with. A pixel is as large as `covered` texels. */
export function locate(pyramid: usize, mode: i32, st: v128, covered: f32): void {
  const width = load<i32>(pyramid, WIDTH), height = load<i32>(pyramid, HEIGHT);
  const isShrunk = mode & SHRINKS && covered > 1;
  // Each level has a quarter as many. A float's bits are its logarithm, exactly so at powers of 2.
  depth = isShrunk
    ? min(reinterpret<i32>(covered) - (127 << 23), 31 - clz(width | height) << 24)
    : 0;
  if (!(mode & BLENDS_LEVELS)) depth = depth + (1 << 23) & -1 << 24;
  const zero = i32x4.splat(0),
    one = i32x4.splat(1),
    finer = i32x4.shr_u(v128.load64_zero(pyramid), depth >> 24);
  const size = i32x4.max_s(i64x2.shuffle(finer, i32x4.shr_u(finer, 1), 0, 2), one),
    last = i32x4.sub(size, one);
  const unit = inline.always(wrapped(i64x2.shuffle(st, st, 0, 0), mode));
  const place = add(mul(unit, f32x4.convert_i32x4_s(size)), all(0.5)), whole = f32x4.floor(place);
  let shares = sub(place, whole), high = wholeOf(whole), low = i32x4.sub(high, one);
  if (!(isShrunk || mode & LINEAR)) shares = v128.and(f32x4.ge(shares, all(0.5)), all(1));
  const stops = inline.always(has(mode, CLAMPS | MIRRORS));
  low = v128.bitselect(v128.andnot(last, stops), low, i32x4.eq(high, zero));
  high = v128.bitselect(v128.and(last, stops), high, i32x4.gt_s(high, last));
  const steps = i32x4.shl(i32x4.shuffle(one, i32x4.add(size, i32x4.splat(GAP)), 0, 4, 0, 6), 2);
  v128.store(LOW, i32x4.mul(low, steps)), v128.store(HIGH, i32x4.mul(high, steps));
  v128.store(SHARES, shares);
}

/** Red, green, blue and alpha out of 255, at the point that was located in an image of this size. */
export function fetch(pyramid: usize): v128 {
  const level = depth >> 24, coarser = depth & (1 << 24) - 1, isSrgb = load<bool>(pyramid, IS_SRGB);
  const texels = inline.always(texelsOf(pyramid, level));
  if (level == 0) {
    inline.always(needRow(pyramid, texels, load<usize>(LOW, 4)));
    inline.always(needRow(pyramid, texels, load<usize>(HIGH, 4)));
  }
  const near = inline.always(between(texels, 0, isSrgb));
  if (!coarser) return near;
  const far = inline.always(between(inline.always(texelsOf(pyramid, level + 1)), 8, isSrgb));
  return mix(near, far, f32(coarser) * (1 / f32(1 << 24)));
}

const TEXEL = memory.data(16, 16);

/** A coordinate as a float, however far out it is. Unless texels are mixed, it stays within its own. */
function narrowed(value: f64, wrap: i32, mixes: bool, size: f64): f32 {
  if (wrap & MIRRORS) value = abs(value - 2 * nearest(value / 2));
  else if (!(wrap & CLAMPS)) value -= floor(value);
  return f32(mixes ? value : (min(floor(value * size), size - 1) + 0.5) / size);
}

/** An image's width and height. */
export function sizeOf(pyramid: usize): v128 {
  return f32x4.convert_i32x4_s(v128.load64_zero(pyramid, WIDTH));
}

/**
 * Where the four floats of a texel are. `area` is the share of the image that a pixel covers. A mode that
 * `SHRINKS` must be `LINEAR`.
 */
export function sampleTexel(pyramid: usize, mode: i32, s: f64, t: f64, area: f64): usize {
  const width = load<i32>(pyramid, WIDTH),
    height = load<i32>(pyramid, HEIGHT),
    mixes = (mode & LINEAR) != 0;
  const st = f32x4(narrowed(s, mode, mixes, width), narrowed(t, mode >> 2, mixes, height), 0, 0);
  locate(pyramid, mode, st, f32(area * width * height)), v128.store(TEXEL, fetch(pyramid));
  return TEXEL;
}
