/** The cosine transform of a block of 8 by 8, which is that of its rows done twice. */

/** For each frequency, the first half of its cosine; the second half mirrors it. */
const COSINES = Float64Array.from({ length: 32 }, (_, i) => {
  const u = i >> 2, x = i & 3;
  return Math.cos((2 * x + 1) * u * Math.PI / 16) * (u ? 0.5 : Math.SQRT1_2 / 2);
});

/** The cosine transform of each row, stored as a column. */
export function transformRows(from: Float64Array, to: Float64Array): void {
  for (let y = 0, i = 0; y < 8; y++, i += 8) {
    for (let odd = 0, sign = 1; odd < 2; odd++, sign = -1) {
      const a = from[i] + sign * from[i + 7], b = from[i + 1] + sign * from[i + 6];
      const c = from[i + 2] + sign * from[i + 5], d = from[i + 3] + sign * from[i + 4];
      for (let k = 4 * odd; k < 32; k += 8) {
        to[2 * k + y] = a * COSINES[k] + b * COSINES[k + 1] + c * COSINES[k + 2] +
          d * COSINES[k + 3];
      }
    }
  }
}

/** The inverse transform of each row, stored as a column. */
export function restoreRows(from: Float64Array, to: Float64Array): void {
  for (let y = 0, i = 0; y < 8; y++, i += 8) {
    const a = from[i], b = from[i + 1], c = from[i + 2], d = from[i + 3];
    const e = from[i + 4], f = from[i + 5], g = from[i + 6], h = from[i + 7];
    for (let x = 0; x < 4; x++) {
      const even = a * COSINES[x] + c * COSINES[8 + x] + e * COSINES[16 + x] + g * COSINES[24 + x];
      const odd = b * COSINES[4 + x] + d * COSINES[12 + x] + f * COSINES[20 + x] +
        h * COSINES[28 + x];
      to[8 * x + y] = even + odd;
      to[56 - 8 * x + y] = even - odd;
    }
  }
}
