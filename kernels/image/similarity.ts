/**
 * SSIM over discs of radius 6, for a strip of columns of one channel. A pixel has four doubles: a, b,
 * a² + b² and 2ab. This has an instance to itself, and so shares no memory with PNG.
 */

/** Columns measured at a time, so that all the sums stay in the cache however wide the image is. */
export const STRIP: i32 = 256;
const RADIUS = 6, DIAMETER = 2 * RADIUS + 1, LAST_BUCKET = 199;
/** The bytes of a pixel, and of a row of the strip with its margins. */
const PIXEL: usize = 32, LINE: usize = PIXEL * (STRIP + 2 * RADIUS);

/** How many SSIM values are in each bucket, and how many pixels of each disc are within the image. */
export const BUCKETS: usize = 1 << 12, SIZES: usize = BUCKETS + 8 * (LAST_BUCKET + 1);
/** Sums down each column, over the rows within 3, 4 and 5 of the current one; then the last 13 rows. */
const WITHIN_3: usize = SIZES + 8 * STRIP, WITHIN_4: usize = WITHIN_3 + LINE;
const WITHIN_5: usize = WITHIN_4 + LINE, ROWS: usize = WITHIN_5 + LINE;
/** The samples of both images that `takeRow` is given. */
export const SAMPLES: usize = ROWS + LINE * DIAMETER;

let lows = f64x2.splat(0), scale: f64 = 1, range: f64 = 1, columns = 0, newest = 0;

/** Begins a strip of `count` columns, whose samples are summed as `(value - low) * factor`. */
export function startStrip(count: i32, lowA: f64, lowB: f64, factor: f64, full: f64): void {
  lows = f64x2(lowA, lowB), scale = factor, range = full, columns = count;
  memory.fill(WITHIN_3, 0, SAMPLES - WITHIN_3);
}

/** The row that is `up` above the current one. */
function rowAt(up: i32): usize {
  return ROWS + LINE * usize((newest + RADIUS + 1 + up) % DIAMETER);
}

/** A byte, a short or a float. */
function sampleAt(at: usize, size: u32): f64 {
  return size == 1 ? f64(load<u8>(at)) : size == 2 ? f64(load<u16>(at)) : f64(load<f32>(at));
}

/** a² + b² and 2ab. */
function products(pair: v128): v128 {
  const a = f64x2.shuffle(pair, pair, 0, 0), b = f64x2.shuffle(pair, pair, 1, 1);
  return f64x2.add(f64x2.mul(a, pair), f64x2.mul(b, f64x2.shuffle(pair, pair, 1, 0)));
}

function both(one: usize, other: usize): v128 {
  return f64x2.add(v128.load(one), v128.load(other));
}

/**
 * Moves up by a row. The new one is zero but from column `first` of the margins up to before `end`. Those
 * samples are `step` bytes apart, from `a` and `b` on.
 */
export function takeRow(first: u32, end: u32, a: usize, b: usize, step: u32, size: u32): void {
  newest = (newest + 1) % DIAMETER;
  const row = rowAt(RADIUS), factor = f64x2.splat(scale), zero = f64x2.splat(0);
  if (first == end) memory.fill(row, 0, LINE);
  for (let at = row + PIXEL * first; at < row + PIXEL * end; at += PIXEL, a += step, b += step) {
    const values = f64x2.replace_lane(f64x2.splat(sampleAt(a, size)), 1, sampleAt(b, size));
    let pair = f64x2.mul(f64x2.sub(values, lows), factor);
    // Both images have what is not finite, and it must not spoil the sums.
    pair = v128.and(pair, f64x2.eq(f64x2.sub(pair, pair), zero));
    v128.store(at, pair), v128.store(at, inline.always(products(pair)), 16);
  }
  const down5 = rowAt(-5), down4 = rowAt(-4), up3 = rowAt(3), up4 = rowAt(4), up5 = rowAt(5);
  for (let i: usize = 0, stop = PIXEL * usize(columns + 2 * RADIUS); i < stop; i += 16) {
    const leaving = v128.load(down4 + i);
    const three = f64x2.sub(f64x2.add(v128.load(i, WITHIN_3), v128.load(up3 + i)), leaving);
    const four = f64x2.add(f64x2.add(three, leaving), v128.load(up4 + i));
    v128.store(i, three, WITHIN_3), v128.store(i, four, WITHIN_4);
    v128.store(i, f64x2.add(four, both(down5 + i, up5 + i)), WITHIN_5);
  }
}

/**
 * The disc dx² + dy² ≤ 36 is a band of seven columns that reach 5 rows each way, two columns that reach
 * 4, two that reach 3, and four single pixels at its tips. This sums all but the band.
 */
function rimAt(i: usize, bottom: usize, middle: usize, top: usize): v128 {
  const fours = both(WITHIN_4 + i - 4 * PIXEL, WITHIN_4 + i + 4 * PIXEL);
  const threes = both(WITHIN_3 + i - 5 * PIXEL, WITHIN_3 + i + 5 * PIXEL);
  const tips = both(middle + i - 6 * PIXEL, middle + i + 6 * PIXEL);
  return f64x2.add(f64x2.add(fours, threes), f64x2.add(tips, both(bottom + i, top + i)));
}

/** Counts the SSIM values of the current row into `BUCKETS`, and sums their (1 − s)². */
export function measureRow(): f64 {
  const bottom = rowAt(-RADIUS), middle = rowAt(0), top = rowAt(RADIUS);
  const constants = f64x2((0.01 * range) * (0.01 * range), (0.03 * range) * (0.03 * range));
  const shifts = f64x2.mul(lows, f64x2.splat(scale));
  let plain = f64x2.splat(0), squared = plain, squares: f64 = 0;
  for (let at = WITHIN_5 + 2 * PIXEL; at < WITHIN_5 + 9 * PIXEL; at += PIXEL) {
    plain = f64x2.add(plain, v128.load(at)), squared = f64x2.add(squared, v128.load(at, 16));
  }
  for (let x = 0, i = PIXEL * RADIUS; x < columns; x++, i += PIXEL) {
    const entering = WITHIN_5 + i + 3 * PIXEL, leaving = WITHIN_5 + i - 4 * PIXEL;
    plain = f64x2.add(plain, f64x2.sub(v128.load(entering), v128.load(leaving)));
    squared = f64x2.add(squared, f64x2.sub(v128.load(entering, 16), v128.load(leaving, 16)));
    const sums = f64x2.add(plain, inline.always(rimAt(i, bottom, middle, top)));
    const moments = f64x2.add(squared, inline.always(rimAt(i + 16, bottom, middle, top)));
    // Every factor of SSIM is multiplied by n², which leaves one division.
    const n = v128.load64_splat(x << 3, SIZES), floors = f64x2.mul(constants, f64x2.mul(n, n));
    const means = inline.always(products(f64x2.add(sums, f64x2.mul(n, shifts))));
    const spreads = f64x2.sub(f64x2.mul(n, moments), inline.always(products(sums)));
    const parts = f64x2.mul(
      f64x2.add(means, f64x2.shuffle(floors, floors, 0, 0)),
      f64x2.add(spreads, f64x2.shuffle(floors, floors, 1, 1)),
    );
    const s = f64x2.extract_lane(parts, 1) / f64x2.extract_lane(parts, 0);
    const bucket = min<u32>(i32(LAST_BUCKET * (s + 1) / 2 + 0.5), LAST_BUCKET) << 3;
    store<f64>(bucket, load<f64>(bucket, BUCKETS) + 1, BUCKETS);
    squares += (1 - s) * (1 - s);
  }
  return squares;
}
