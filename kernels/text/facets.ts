/** Binary STL. A corner is three float32, which are handled as their bits. */

import { INDICES, NUMBERS, RECENT, RECENT_BITS, setCount } from "./memory";

const FACET_BYTES = 50, CORNER_BYTES = 12;

/**
 * Copies the corners of `count` facets to `NUMBERS`. Count 0 gets whether all are finite, and count 1
 * whether any facet has spare bytes that are not 0.
 */
export function takeFacets(pos: usize, count: i32): void {
  const exponent = v128.load32_splat(memory.data<u32>([0x7f800000]));
  let infinite = i32x4.splat(0), spares = 0;
  for (let out = NUMBERS; count > 0; count--, pos += FACET_BYTES, out += 3 * CORNER_BYTES) {
    const a = v128.load(pos, 12), b = v128.load(pos, 28), c = v128.load(pos, 32);
    v128.store(out, a), v128.store(out, b, 16), v128.store(out, c, 20);
    const ab = i32x4.max_s(v128.and(a, exponent), v128.and(b, exponent));
    infinite = v128.or(infinite, i32x4.eq(i32x4.max_s(ab, v128.and(c, exponent)), exponent));
    spares |= load<u16>(pos, 48);
  }
  setCount(0, i32(!v128.any_true(infinite)));
  setCount(1, i32(spares != 0));
}

/** No finite corner has these bits. */
export function forgetCorners(): void {
  memory.fill(RECENT, 255, 16 << RECENT_BITS);
}

/**
 * Of `count` finite corners in `NUMBERS`, drops those that repeat a recent one, and gives how many are
 * kept. Those are numbered from `first` on, and `INDICES` gets each corner's number. The recent ones
 * lie in a direct-mapped cache, so a repeat may be missed.
 */
export function dropRepeats(count: i32, first: i32): i32 {
  let kept = 0;
  for (let corner = 0; corner < count; corner++) {
    const xy = load<u64>(CORNER_BYTES * corner, NUMBERS);
    const z = u64(load<u32>(CORNER_BYTES * corner + 8, NUMBERS));
    const hash = (xy ^ xy >> 29) * 0x9e3779b97f4a7c15 + z * 0xc2b2ae3d27d4eb4f;
    const slot = usize(hash >> 64 - RECENT_BITS) << 4;
    let held = load<u64>(slot + 8, RECENT);
    if (load<u64>(slot, RECENT) ^ xy | (held ^ z) << 32) {
      held = z | u64(first + kept) << 32;
      store<u64>(slot, xy, RECENT);
      store<u64>(slot + 8, held, RECENT);
      store<u64>(CORNER_BYTES * kept, xy, NUMBERS);
      store<u32>(CORNER_BYTES * kept++ + 8, u32(z), NUMBERS);
    }
    store<u32>(4 * corner, u32(held >> 32), INDICES);
  }
  return kept;
}
