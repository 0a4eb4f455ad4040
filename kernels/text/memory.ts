/**
 * The kernels' memory, which never grows. A caller copies a block in, calls a kernel and copies the
 * result out. Positions are addresses in this memory.
 */

/** How many items each of the arrays below holds. */
export const BLOCK: i32 = 1 << 14;
export const TEXT_BYTES: i32 = 1 << 17;

// These lie above the static data, so that the module holds no zeros for them.
/** Text to read. A zero byte ends it, and a vector may be loaded there. */
export const TEXT: usize = 1 << 12;
/** The text of one number, apart from `TEXT`. */
export const WORD: usize = TEXT + TEXT_BYTES + 64;
/** A bit for each address up to the end of those two. */
export const STOPS: usize = WORD + 64;
/** What has been printed: at most 32 bytes for each number. */
export const PRINTED: usize = STOPS + (STOPS >> 3) + 48;
/** Three arrays of doubles, and one more for colours. */
export const NUMBERS: usize = PRINTED + 32 * BLOCK + 64;
export const COLORS: usize = NUMBERS + 3 * 8 * BLOCK;
/** Three arrays of indices, and where each cell ends among them. */
export const INDICES: usize = COLORS + 8 * BLOCK;
export const OFFSETS: usize = INDICES + 3 * 4 * BLOCK;
/** Corners that `dropRepeats` has seen, 16 bytes each. */
export const RECENT: usize = OFFSETS + 4 * BLOCK;
export const RECENT_BITS = 14;
/** A byte for each record. */
export const MARKS: usize = RECENT + (16 << RECENT_BITS);
/** What each byte means to `takeNumbers`. */
export const SYNTAX: usize = MARKS + BLOCK;
/** Whole numbers for which one result is not enough. Each kernel says which. */
export const COUNTS: usize = SYNTAX + 256;
/** Each ASCII byte, 16 times. */
export const REPEATS: usize = COUNTS + 64;
/** The digits of 0000 to 9999, one a byte, the first lowest. */
export const FOUR_DIGITS: usize = REPEATS + 16 * 128;

export function getCount(index: i32): i32 {
  return load<i32>(4 * index, COUNTS);
}

export function setCount(index: i32, value: i32): void {
  store<i32>(4 * index, value, COUNTS);
}

export function byteAt(pos: usize): i32 {
  return load<u8>(pos);
}
