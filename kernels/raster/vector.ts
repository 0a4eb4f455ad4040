/** Points and vectors in the first three lanes. */

/** x and y of a vertex, from singles or doubles. */
export function firstTwo(points: usize, areDoubles: bool, vertex: u32): v128 {
  return areDoubles
    ? v128.load(points + 24 * vertex)
    : f64x2.promote_low_f32x4(v128.load64_zero(points + 12 * vertex));
}

/** Its z, and 0. */
export function third(points: usize, areDoubles: bool, vertex: u32): v128 {
  return areDoubles
    ? v128.load64_zero(points + 24 * vertex, 16)
    : f64x2.promote_low_f32x4(v128.load32_zero(points + 12 * vertex, 8));
}

/** Two pairs of doubles as singles. */
export function toSingles(low: v128, high: v128): v128 {
  return i64x2.shuffle(f32x4.demote_f64x2_zero(low), f32x4.demote_f64x2_zero(high), 0, 2);
}

/** Lane `k`, a constant, of each of four vectors. */
export function lanesOf(k: i32, a: v128, b: v128, c: v128, d: v128): v128 {
  const ab = k < 2 ? f32x4.shuffle(a, b, 0, 4, 1, 5) : f32x4.shuffle(a, b, 2, 6, 3, 7);
  const cd = k < 2 ? f32x4.shuffle(c, d, 0, 4, 1, 5) : f32x4.shuffle(c, d, 2, 6, 3, 7);
  return k & 1 ? i64x2.shuffle(ab, cd, 1, 3) : i64x2.shuffle(ab, cd, 0, 2);
}

/** For each of four vectors, the sum of its three lanes. */
export function sumsOf(a: v128, b: v128, c: v128, d: v128): v128 {
  const first = inline.always(lanesOf(0, a, b, c, d)),
    second = inline.always(lanesOf(1, a, b, c, d));
  return f32x4.add(f32x4.add(first, second), inline.always(lanesOf(2, a, b, c, d)));
}

export function cross(a: v128, b: v128): v128 {
  const one = f32x4.mul(a, f32x4.shuffle(b, b, 1, 2, 0, 3));
  const turned = f32x4.sub(one, f32x4.mul(b, f32x4.shuffle(a, a, 1, 2, 0, 3)));
  return f32x4.shuffle(turned, turned, 1, 2, 0, 3);
}

/** The single at `at`, in each lane. */
export function constant(at: usize): v128 {
  return v128.load32_splat(at);
}

/** `a + b c` in each lane. */
export function plusTimes(a: v128, b: v128, c: v128): v128 {
  return f32x4.add(a, f32x4.mul(b, c));
}

/** In each lane, the dot product of (x, y, z) and the three singles at `at`. */
export function dotWith(x: v128, y: v128, z: v128, at: usize): v128 {
  const xy = plusTimes(f32x4.mul(x, v128.load32_splat(at)), y, v128.load32_splat(at, 4));
  return plusTimes(xy, z, v128.load32_splat(at, 8));
}

/** In each lane, the greatest size among three. */
export function greatest(x: v128, y: v128, z: v128): v128 {
  return f32x4.pmax(f32x4.pmax(f32x4.abs(x), f32x4.abs(y)), f32x4.abs(z));
}
