/** The samples being drawn: some rows of a picture. */

import { OFFSETS, SAMPLES } from "./memory";

export let colors: usize, depths: usize, tiles: usize, listed: usize;
/** `stride` is the step from one row of samples to the next; a pixel has 2 to the `shift` of rows. */
export let width = 0, stride = 0, shift = 0, firstRow = 0, lastRow = 0;
/** A tile has 2 to this power of pixels along each side. */
export const TILE = 2;
/** The step from one row of tiles to the next, a multiple of 8. */
export let tileStride = 0;

/**
 * How far from a sample its mark and its new depth are put. It is 0 except for a translucent triangle,
 * which must leave the samples as they are.
 */
export let aside: usize = 0;

export function setAside(bytes: usize): void {
  aside = bytes;
}

/** The picture's rows of pixels are in at most 64 bins, of 2 to this power each. */
export let binShift = 0;

/**
 * For the left, bottom, right and top of a box: the least and the most subpixels that matter, then
 * the factor and the term that make those 256 times a column or a row of samples.
 */
export const BAND = memory.data(64, 16), PICTURE = memory.data(64, 16);

function setBounds(at: usize, bottom: i32, top: i32): void {
  const half = 128 >> shift, rows = 1 << shift;
  v128.store(at, i32x4(0, bottom << 8, 0, bottom << 8));
  v128.store(at, i32x4(width << 8, top << 8, width << 8, top << 8), 16);
  v128.store(at, i32x4(1, rows, 1, rows), 32);
  v128.store(at, i32x4(half - 1, 128 - rows, 255 - half, 128 - rows), 48);
}

/** Says where the arrays of a picture are, once `OFFSETS` has the rows of one pixel. */
export function setBuffers(
  color: usize,
  depth: usize,
  tile: usize,
  list: usize,
  columns: i32,
  rows: i32,
  step: i32,
  rowShift: i32,
): void {
  colors = color, depths = depth, tiles = tile, listed = list;
  width = columns, stride = step, shift = rowShift;
  tileStride = (width - 1 >> TILE | 7) + 1, binShift = 32 - clz(rows - 1 >> 6);
  setBounds(PICTURE, 0, rows);
  for (let row = 0, at = SAMPLES; row < (1 << shift) + 16; row++) {
    const offset = load<i32>((row & (1 << shift) - 1) << 2, OFFSETS), y = row << 8 - shift;
    store<i32>(row << 2, offset, OFFSETS);
    for (let column = 0; column < 4; column++, at += 32) {
      const x = (column << 8) + offset;
      store<f64>(at, x),
        store<f64>(at, y, 8),
        store<f32>(at, f32(x), 16),
        store<f32>(at, f32(y), 20);
      store<i32>(at, row * stride + column << 2, 24);
    }
  }
}

/** Turns to the rows of pixels from `bottom` up to before `top`, and empties them. */
export function clear(bottom: i32, top: i32): void {
  firstRow = bottom << shift, lastRow = (top << shift) - 1;
  setBounds(BAND, bottom, top);
  const size = usize((top - bottom << shift) * stride) << 2;
  memory.fill(colors, 0, size);
  for (let at: usize = 0; at < 1024; at += 4) store<f32>(depths + min(at, size), Infinity);
  for (let done: usize = 1024; done < size; done += min<usize>(done, 8192)) {
    memory.copy(depths + done, depths, min<usize>(min<usize>(done, 8192), size - done));
  }
  memory.fill(tiles, 255, tileStride * ((top - bottom >> TILE) + 1) << 2);
}

/** The address of the colour of a sample. */
export function sampleAt(column: i32, row: i32): usize {
  return colors + (usize((row - firstRow) * stride + column) << 2);
}

/** Makes row `y` of the band's pixels, which lie close from its start: mean colours and least depths. */
export function averageRow(y: i32): void {
  const pairs = i32x4.splat(0xff00ff), step = usize(stride) << 2, toDepth = depths - colors;
  const first = colors + usize(y << shift) * step, out = colors + (usize(y * width) << 2);
  for (let x: usize = 0; x < usize(width) << 2; x += 16) {
    let even = i32x4.splat(0x10001 << shift - 1), odd = even, nearest = f32x4.splat(Infinity);
    for (let at = first + x, end = at + (step << shift); at < end; at += step) {
      even = i32x4.add(even, v128.and(v128.load(at), pairs));
      odd = i32x4.add(odd, i16x8.shr_u(v128.load(at), 8));
      nearest = f32x4.pmin(nearest, v128.load(at + toDepth));
    }
    v128.store(out + x, v128.or(i16x8.shr_u(even, shift), i16x8.shl(i16x8.shr_u(odd, shift), 8)));
    v128.store(out + x + toDepth, nearest);
  }
}
