/**
 * The inverse cosine transform of Arai, Agui and Nakajima (1988). A block is 64 coefficients, column
 * by column; its `steps` are floats in that order, with the method's scale factors in them.
 */

const WORK = memory.data(256, 16), TURNED = memory.data(256, 16);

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

/** Writes the samples of a block as rows of bytes that are `stride` apart, and empties the block. */
export function restoreBlock(block: usize, steps: usize, to: usize, stride: usize): void {
  for (let i: usize = 0; i < 256; i += 32, block += 16) {
    const low = f32x4.convert_i32x4_s(v128.load16x4_s(block));
    const high = f32x4.convert_i32x4_s(v128.load16x4_s(block, 8));
    v128.store(WORK + i, f32x4.mul(low, v128.load(steps + i)));
    v128.store(WORK + i, f32x4.mul(high, v128.load(steps + i, 16)), 16);
    v128.store(block, i32x4.splat(0));
  }
  inline.always(restoreColumns(WORK)), inline.always(restoreColumns(WORK + 16));
  inline.always(transpose(WORK, TURNED)), inline.always(transpose(WORK + 16, TURNED + 128));
  inline.always(transpose(WORK + 128, TURNED + 16));
  inline.always(transpose(WORK + 144, TURNED + 144));
  inline.always(restoreColumns(TURNED)), inline.always(restoreColumns(TURNED + 16));
  // With 1.5 · 2²³ added, a float's low bits are the nearest whole number.
  const round = f32x4.splat(12582912), zero = f32x4.splat(12582912 - 128);
  for (let i: usize = 0; i < 256; i += 32, to += stride) {
    const left = i32x4.sub(f32x4.add(v128.load(TURNED + i), round), zero);
    const right = i32x4.sub(f32x4.add(v128.load(TURNED + i, 16), round), zero);
    const row = i16x8.narrow_i32x4_s(left, right);
    v128.store64_lane(to, i8x16.narrow_i16x8_u(row, row), 0);
  }
}

/** The same for a row of `count` blocks. */
export function restoreBlocks(blocks: usize, steps: usize, to: usize, count: usize): void {
  for (let i: usize = 0; i < count; i++) {
    restoreBlock(blocks + 128 * i, steps, to + 8 * i, 8 * count);
  }
}
