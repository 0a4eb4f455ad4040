/**
 * The inverse cosine transform of Arai, Agui and Nakajima (1988). A block is 64 coefficients, column
 * by column; its `steps` are floats in that order, with the method's scale factors in them.
 */

const WORK = memory.data(256, 16), TURNED = memory.data(256, 16), STEPS = memory.data(256, 16);

/** Transforms four columns of eight floats, in place. */
function restoreColumns(at: usize): void {
  const root = f32x4.splat(1.414213562);
  const x0 = v128.load(at), x1 = v128.load(at, 32), x2 = v128.load(at, 64), x3 = v128.load(at, 96);
  const x4 = v128.load(at, 128), x5 = v128.load(at, 160), x6 = v128.load(at, 192);
  const x7 = v128.load(at, 224);
  const sum04 = f32x4.add(x0, x4), gap04 = f32x4.sub(x0, x4), sum26 = f32x4.add(x2, x6);
  const gap26 = f32x4.sub(f32x4.mul(f32x4.sub(x2, x6), root), sum26);
  const even0 = f32x4.add(sum04, sum26), even3 = f32x4.sub(sum04, sum26);
  const even1 = f32x4.add(gap04, gap26), even2 = f32x4.sub(gap04, gap26);
  const sum17 = f32x4.add(x1, x7), gap17 = f32x4.sub(x1, x7);
  const sum53 = f32x4.add(x5, x3), gap53 = f32x4.sub(x5, x3);
  // A turn by π/8, in three products.
  const shared = f32x4.mul(f32x4.add(gap53, gap17), f32x4.splat(1.847759065));
  const odd0 = f32x4.add(sum17, sum53);
  const odd1 = f32x4.sub(f32x4.sub(shared, f32x4.mul(gap53, f32x4.splat(2.61312593))), odd0);
  const odd2 = f32x4.sub(f32x4.mul(f32x4.sub(sum17, sum53), root), odd1);
  const odd3 = f32x4.sub(f32x4.sub(shared, f32x4.mul(gap17, f32x4.splat(1.0823922))), odd2);
  v128.store(at, f32x4.add(even0, odd0)), v128.store(at, f32x4.sub(even0, odd0), 224);
  v128.store(at, f32x4.add(even1, odd1), 32), v128.store(at, f32x4.sub(even1, odd1), 192);
  v128.store(at, f32x4.add(even2, odd2), 64), v128.store(at, f32x4.sub(even2, odd2), 160);
  v128.store(at, f32x4.add(even3, odd3), 96), v128.store(at, f32x4.sub(even3, odd3), 128);
}

/** Transposes a quarter of a block of floats. */
function transpose(from: usize, to: usize): void {
  const a = v128.load(from), b = v128.load(from, 32);
  const c = v128.load(from, 64), d = v128.load(from, 96);
  const ab = f32x4.shuffle(a, b, 0, 4, 1, 5), cd = f32x4.shuffle(c, d, 0, 4, 1, 5);
  const ba = f32x4.shuffle(a, b, 2, 6, 3, 7), dc = f32x4.shuffle(c, d, 2, 6, 3, 7);
  v128.store(to, f64x2.shuffle(ab, cd, 0, 2)), v128.store(to, f64x2.shuffle(ab, cd, 1, 3), 32);
  v128.store(to, f64x2.shuffle(ba, dc, 0, 2), 64), v128.store(to, f64x2.shuffle(ba, dc, 1, 3), 96);
}

/** Eight samples, from the floats about 0 at two places. With 1.5 · 2²³ added, they are the low bits. */
function wordsOf(first: usize, second: usize): v128 {
  const round = f32x4.splat(12582912), zero = f32x4.splat(12582912 - 128);
  const left = i32x4.sub(f32x4.add(v128.load(first), round), zero);
  return i16x8.narrow_i32x4_s(left, i32x4.sub(f32x4.add(v128.load(second), round), zero));
}

/** Four of the coefficients, from number `k` on, times their steps. */
function scaled(block: usize, steps: usize, k: usize): v128 {
  return f32x4.mul(f32x4.convert_i32x4_s(v128.load16x4_s(block + 2 * k)), v128.load(steps + 4 * k));
}

/** In the means of pairs of samples, frequency 4 vanishes and 8 − u looks like u, negated. */
function folded(block: usize, steps: usize, u: usize): v128 {
  let low = inline.always(scaled(block, steps, 8 * u)),
    high = inline.always(scaled(block, steps, 8 * u + 4));
  if (u > 0) {
    low = f32x4.sub(low, inline.always(scaled(block, steps, 64 - 8 * u)));
    high = f32x4.sub(high, inline.always(scaled(block, steps, 68 - 8 * u)));
  }
  return f32x4.sub(low, f32x4.shuffle(high, f32x4.splat(0), 4, 3, 2, 1));
}

/** Transforms four columns of four floats, to the places that `transpose` reads. */
function restoreFour(x0: v128, x1: v128, x2: v128, x3: v128, to: usize): void {
  const near = f32x4.splat(0.923879533), far = f32x4.splat(0.382683432);
  const middle = f32x4.mul(x2, f32x4.splat(0.707106781));
  const even0 = f32x4.add(x0, middle), odd0 = f32x4.add(f32x4.mul(x1, near), f32x4.mul(x3, far));
  const even1 = f32x4.sub(x0, middle), odd1 = f32x4.sub(f32x4.mul(x1, far), f32x4.mul(x3, near));
  v128.store(to, f32x4.add(even0, odd0)), v128.store(to, f32x4.sub(even0, odd0), 96);
  v128.store(to, f32x4.add(even1, odd1), 32), v128.store(to, f32x4.sub(even1, odd1), 64);
}

/** Writes the mean of each two by two samples. */
function restoreHalf(block: usize, steps: usize, to: usize, stride: usize): void {
  const x0 = inline.always(folded(block, steps, 0)), x1 = inline.always(folded(block, steps, 1));
  const x2 = inline.always(folded(block, steps, 2)), x3 = inline.always(folded(block, steps, 3));
  inline.always(restoreFour(x0, x1, x2, x3, WORK)), inline.always(transpose(WORK, TURNED));
  const y0 = v128.load(TURNED), y1 = v128.load(TURNED, 32), y2 = v128.load(TURNED, 64);
  inline.always(restoreFour(y0, y1, y2, v128.load(TURNED, 96), WORK));
  const rows = i8x16.narrow_i16x8_u(
    inline.always(wordsOf(WORK, WORK + 32)),
    inline.always(wordsOf(WORK + 64, WORK + 96)),
  );
  v128.store32_lane(to, rows, 0), v128.store32_lane(to + stride, rows, 1);
  v128.store32_lane(to + 2 * stride, rows, 2), v128.store32_lane(to + 3 * stride, rows, 3);
}

function restoreWhole(block: usize, steps: usize, to: usize, stride: usize): void {
  for (let k: usize = 0; k < 64; k += 8) {
    v128.store(WORK + 4 * k, inline.always(scaled(block, steps, k)));
    v128.store(WORK + 4 * k, inline.always(scaled(block, steps, k + 4)), 16);
  }
  inline.always(restoreColumns(WORK)), inline.always(restoreColumns(WORK + 16));
  inline.always(transpose(WORK, TURNED)), inline.always(transpose(WORK + 16, TURNED + 128));
  inline.always(transpose(WORK + 128, TURNED + 16));
  inline.always(transpose(WORK + 144, TURNED + 144));
  inline.always(restoreColumns(TURNED)), inline.always(restoreColumns(TURNED + 16));
  for (let at = TURNED; at < TURNED + 256; at += 32, to += stride) {
    const row = inline.always(wordsOf(at, at + 16));
    v128.store64_lane(to, i8x16.narrow_i16x8_u(row, row), 0);
  }
}

/** Writes a block as `side` rows of so many bytes, 8 or 4, that are `stride` apart; and empties it. */
function restoreBlock(
  block: usize,
  steps: usize,
  to: usize,
  stride: usize,
  side: usize,
): void {
  let varying = i16x8.replace_lane(v128.load(block), 0, 0);
  varying = v128.or(
    v128.or(varying, v128.load(block, 16)),
    v128.or(v128.load(block, 32), v128.load(block, 48)),
  );
  varying = v128.or(
    v128.or(varying, v128.load(block, 64)),
    v128.or(v128.load(block, 80), v128.load(block, 96)),
  );
  if (!v128.any_true(v128.or(varying, v128.load(block, 112)))) {
    const level = i16x8.splat(i16(nearest(f32(load<i16>(block)) * load<f32>(steps)) + 128));
    const row = i8x16.narrow_i16x8_u(level, level);
    for (const end = to + side * stride; to < end; to += stride) {
      v128.store32_lane(to, row, 0), v128.store32_lane(to + side - 4, row, 0);
    }
    return store<i16>(block, 0);
  }
  if (side == 4) inline.always(restoreHalf(block, steps, to, stride));
  else inline.always(restoreWhole(block, steps, to, stride));
  const zero = i32x4.splat(0);
  for (let at = block; at < block + 128; at += 64) {
    v128.store(at, zero),
      v128.store(at, zero, 16),
      v128.store(at, zero, 32),
      v128.store(at, zero, 48);
  }
}

/** The same for a row of `count` blocks. */
export function restoreBlocks(
  blocks: usize,
  steps: usize,
  to: usize,
  count: usize,
  side: usize,
): void {
  // A fixed place needs no check of bounds.
  memory.copy(STEPS, steps, 256);
  for (let i: usize = 0; i < count; i++) {
    inline.always(restoreBlock(blocks + 128 * i, STEPS, to + side * i, side * count, side));
  }
}
