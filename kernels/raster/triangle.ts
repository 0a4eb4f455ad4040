/** A triangle whose corners are the vertices `a`, `b` and `c` of a screen: its box, edges and colours. */

import { BAND } from "./band";
import { plusTimes } from "./vector";

/** What a scan does: mark or colour the samples in front, look for a mark, colour marks, or list samples. */
export const COVER = 0, PAINT = 1, FIND = 2, MIX = 3, LIST = 4;

/** The least x and y of the corners, then the greatest. */
export function extentOf(xy: usize, a: u32, b: u32, c: u32): v128 {
  const p = v128.load64_zero(xy + (a << 3)), q = v128.load64_zero(xy + (b << 3));
  const r = v128.load64_zero(xy + (c << 3));
  return i64x2.shuffle(i32x4.min_s(i32x4.min_s(p, q), r), i32x4.max_s(i32x4.max_s(p, q), r), 0, 2);
}

/** The first column and row of the samples within an extent and `bounds`, then those after the last. */
export function boxOf(extent: v128, bounds: usize = BAND): v128 {
  const inside = i32x4.min_s(i32x4.max_s(extent, v128.load(bounds)), v128.load(bounds, 16));
  return i32x4.shr_s(i32x4.add(i32x4.mul(inside, v128.load(bounds, 32)), v128.load(bounds, 48)), 8);
}

/** The width and the height of an extent or a box, in the first two lanes. */
export function sizeOf(box: v128): v128 {
  return i32x4.sub(i64x2.shuffle(box, box, 1, 1), box);
}

export function hasSamples(box: v128): bool {
  return (i32x4.bitmask(i32x4.lt_s(box, i64x2.shuffle(box, box, 1, 1))) & 3) == 3;
}

/** Whether an extent is at most so many subpixels across and up. */
export function fits(extent: v128, across: i32, up: i32): bool {
  const size = sizeOf(extent);
  return (across - i32x4.extract_lane(size, 0) | up - i32x4.extract_lane(size, 1)) >= 0;
}

/** The first column whose sample is not left of the edge from `from` to `to`, at the height `y`. */
function crossing(from: usize, to: usize, y: i32, offset: i32): i32 {
  const x0 = load<i32>(from), y0 = load<i32>(from, 4);
  const run = f64(load<i32>(to) - x0), rise = f64(load<i32>(to, 4) - y0);
  return i32(ceil((f64(y - y0) * run + f64(x0 - offset) * rise) / (256 * rise)));
}

/** The addresses of the corners, from the lowest to the highest. */
export let low: usize = 0, middle: usize = 0, high: usize = 0;

export function sortCorners(pa: usize, pb: usize, pc: usize): void {
  const by = load<i32>(pb, 4) - load<i32>(pa, 4), cy = load<i32>(pc, 4) - load<i32>(pa, 4);
  low = by < 0 && by <= cy ? pb : cy < 0 ? pc : pa;
  high = cy >= 0 && cy >= by ? pc : by >= 0 ? pb : pa;
  middle = pa + pb + pc - low - high;
}

/** Every row of the sorted triangle lies between this crossing of its tallest edge and `otherSide`. */
export function oneSide(y: i32, offset: i32): i32 {
  return inline.always(crossing(low, high, y, offset));
}

export function otherSide(y: i32, offset: i32): i32 {
  const isUpper = y >= load<i32>(middle, 4);
  return inline.always(crossing(isUpper ? middle : low, isUpper ? high : middle, y, offset));
}

/** The colours of the corners, with ten bits to a channel. */
let levelsA = 0, levelsB = 0, levelsC = 0;

export function setLevels(a: i32, b: i32, c: i32): void {
  levelsA = a, levelsB = b, levelsC = c;
}

/** Constants in memory, since loops would rebuild literals. 2²³ rounds what is added to it. */
const MASKS = memory.data<i32>([1023, 1023 << 10, 1023 << 20, 0], 16);
const SCALES = memory.data<f32>([1.0 / 4, 1.0 / 4096, 1.0 / 4194304, 0], 16);
const BIASES = memory.data<f32>([1.0 / 64, 1.0 / 64, 1.0 / 64, 1], 16);
export const ROUNDER = memory.data<f32>([8388608, 8388608 + 255]);

/**
 * For corner `k`, a constant: red, green and blue on the scale of a byte, and 1, all times `q`, so that
 * they are linear on the screen (Heckbert and Moreton, 1991). A small bias rounds ties up.
 */
function colorOf(k: i32, q: f64): v128 {
  const levels = i32x4.splat(k == 0 ? levelsA : k == 1 ? levelsB : levelsC);
  const channels = f32x4.convert_i32x4_s(v128.and(levels, v128.load(MASKS)));
  return f32x4.mul(plusTimes(v128.load(BIASES), channels, v128.load(SCALES)), f32x4.splat(f32(q)));
}

/** `p s - q t`, the slope of what changes by `p` and `q` along two edges. */
function slopeOf(p: v128, s: i32, q: v128, t: i32): v128 {
  return f32x4.sub(f32x4.mul(p, splatOf(s)), f32x4.mul(q, splatOf(t)));
}

/** What `fitColors` leaves: the colour at the first corner, as `colorOf` has it, and its slopes. */
export let atA = f32x4.splat(0), perX = f32x4.splat(0), perY = f32x4.splat(0);

/** The edges from `a` are (`bx`, `by`) and (`cx`, `cy`), and `per` is 1 over their cross product. */
export function fitColors(
  zq: usize,
  a: u32,
  b: u32,
  c: u32,
  bx: i32,
  by: i32,
  cx: i32,
  cy: i32,
  per: f64,
): void {
  const qa = load<f64>(zq + (a << 4), 8), qb = load<f64>(zq + (b << 4), 8);
  const qc = load<f64>(zq + (c << 4), 8), unit = 1 / (qa + qb + qc);
  const first = inline.always(colorOf(0, qa * unit)), pers = f32x4.splat(f32(per));
  const toB = f32x4.mul(f32x4.sub(inline.always(colorOf(1, qb * unit)), first), pers);
  const toC = f32x4.mul(f32x4.sub(inline.always(colorOf(2, qc * unit)), first), pers);
  atA = first, perX = inline.always(slopeOf(toB, cy, toC, by));
  perY = inline.always(slopeOf(toC, bx, toB, cx));
}

export function splatOf(whole: i32): v128 {
  return f32x4.convert_i32x4_s(i32x4.splat(whole));
}

/** Levels times `scale` as bytes, in the low bits of each lane. */
function toBytes(levels: v128, scale: v128): v128 {
  const least = v128.load32_splat(ROUNDER), most = v128.load32_splat(ROUNDER, 4);
  return f32x4.pmin(most, f32x4.pmax(least, plusTimes(least, levels, scale)));
}

/** Four opaque colours, whose channels are on the scale of a byte once multiplied by `scale`. */
export function packColors(red: v128, green: v128, blue: v128, scale: v128): v128 {
  const upper = v128.or(i32x4.shl(toBytes(green, scale), 8), i32x4.shl(toBytes(blue, scale), 16));
  return v128.or(v128.or(toBytes(red, scale), i32x4.splat(255 << 24)), upper);
}
