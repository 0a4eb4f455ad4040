/** Puts a colour behind pixels. */

/** Two pixels' worth of the background, each channel times the share that its pixel leaves clear. */
function behind(clear: v128, background: v128): v128 {
  return i16x8.q15mulr_sat_s(i16x8.shuffle(clear, clear, 3, 3, 3, 3, 7, 7, 7, 7), background);
}

/** Replaces `count` pixels at `first`, which are multiplied by their coverage, by three bytes each. */
export function addBackground(first: usize, count: u32, packed: i32): void {
  const bytes = i16x8.extend_low_i8x16_u(i32x4.splat(packed));
  // In 15 bits, so that 255 is about 1.
  const background = i16x8.add(i16x8.shl(bytes, 7), i16x8.shr_u(bytes, 1));
  for (let at = first, to = first; at < first + (count << 2); at += 16, to += 12) {
    const pixels = v128.load(at), clear = v128.not(pixels);
    const first = behind(i16x8.extend_low_i8x16_u(clear), background);
    const second = behind(i16x8.extend_high_i8x16_u(clear), background);
    const sums = i8x16.add_sat_u(pixels, i8x16.narrow_i16x8_u(first, second));
    v128.store(to, i8x16.shuffle(sums, sums, 0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, 0, 0, 0, 0));
  }
}
