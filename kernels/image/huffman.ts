/** Prefix codes from counts (Huffman, 1952), in the canonical form of RFC 1951. */

import { CODES, COUNTS, LEAVES, PARENTS, WEIGHTS } from "./memory";

/** One less than deflate allows, so that the lengths and a sign for a run of zeros take four bits. */
const LONGEST = 14;

function get(array: usize, index: i32): i32 {
  return load<i32>(array + (index << 2));
}

function set(array: usize, index: i32, value: i32): void {
  store<i32>(array + (index << 2), value);
}

/** Puts the symbols that occur into `LEAVES`, the rarest first, and returns how many there are. */
function sortLeaves(from: i32, to: i32): i32 {
  let count = 0;
  for (let symbol = from; symbol < to; symbol++) {
    // A code is complete only if it has two symbols.
    const weight = max(get(COUNTS, symbol), i32(symbol < from + 2)), leaf = weight << 9 | symbol;
    if (weight == 0) continue;
    let at = count++;
    for (; at > 0 && get(LEAVES, at - 1) > leaf; at--) set(LEAVES, at, get(LEAVES, at - 1));
    set(LEAVES, at, leaf);
  }
  return count;
}

/** Leaves the depth of each leaf in `WEIGHTS`, as if none weighed under `least`. Returns the greatest. */
function measureDepths(count: i32, least: i32): i32 {
  for (let i = 0; i < count; i++) set(WEIGHTS, i, max(get(LEAVES, i) >> 9, least));
  const root = 2 * count - 2;
  // Nodes are made in order of weight, so the lightest is the next leaf or the next node.
  for (let made = count, leaf = 0, node = count; made <= root; made++) {
    let weight = 0;
    for (let k = 0; k < 2; k++) {
      const isLeaf = leaf < count && (node == made || get(WEIGHTS, leaf) <= get(WEIGHTS, node));
      const child = isLeaf ? leaf++ : node++;
      weight += get(WEIGHTS, child);
      set(PARENTS, child, made);
    }
    set(WEIGHTS, made, weight);
  }
  set(WEIGHTS, root, 0);
  for (let i = root - 1; i >= 0; i--) set(WEIGHTS, i, get(WEIGHTS, get(PARENTS, i)) + 1);
  return get(WEIGHTS, 0);
}

/** The lowest `length` bits of `code` in reverse order, as deflate sends them. */
export function reversed(code: u32, length: i32): u32 {
  code = code >> 1 & 0x5555 | (code & 0x5555) << 1;
  code = code >> 2 & 0x3333 | (code & 0x3333) << 2;
  code = code >> 4 & 0x0f0f | (code & 0x0f0f) << 4;
  return (code >> 8 | (code & 255) << 8) >> 16 - length;
}

/** Fills `CODES` from `COUNTS`, for the symbols from `from` up to before `to`. */
export function makeCodes(from: i32, to: i32): void {
  const count = sortLeaves(from, to);
  for (let least = 1; measureDepths(count, least) > LONGEST;) least *= 2;
  memory.fill(CODES + (from << 2), 0, to - from << 2);
  // `PARENTS` now counts the codes of each length, and then holds the next of them.
  memory.fill(PARENTS, 0, LONGEST + 1 << 2);
  for (let i = 0; i < count; i++) {
    const length = get(WEIGHTS, i);
    set(CODES, get(LEAVES, i) & 511, length);
    set(PARENTS, length, get(PARENTS, length) + 1);
  }
  for (let length = 1, code = 0; length <= LONGEST; length++) {
    const next = code + get(PARENTS, length) << 1;
    set(PARENTS, length, code);
    code = next;
  }
  for (let symbol = from; symbol < to; symbol++) {
    const length = get(CODES, symbol), code = get(PARENTS, length);
    if (length == 0) continue;
    set(CODES, symbol, reversed(code, length) << 8 | length);
    set(PARENTS, length, code + 1);
  }
}
