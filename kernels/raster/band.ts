/** The samples being drawn: some rows of a picture. */

export let colors: usize, depths: usize, offsets: usize, tiles: usize, listed: usize;
/** `stride` is the step from one row of samples to the next; a pixel has 2 to the `shift` of rows. */
export let width = 0, stride = 0, shift = 0, firstRow = 0, lastRow = 0;

/** Says where the arrays of a picture are. */
export function setBuffers(
  color: usize,
  depth: usize,
  offset: usize,
  tile: usize,
  list: usize,
): void {
  colors = color, depths = depth, offsets = offset, tiles = tile, listed = list;
}

/** Turns to the rows of samples from `first` to `last`. */
export function setBand(columns: i32, step: i32, rowShift: i32, first: i32, last: i32): void {
  width = columns, stride = step, shift = rowShift, firstRow = first, lastRow = last;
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
