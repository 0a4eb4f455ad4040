/** Unpacks a zlib stream (RFC 1950 and 1951) through a window, so that all of it is never held. */

import { adler } from "./checksums";
import { reversed } from "./huffman";
import { CODE_LENGTHS, DISTANCES, HISTORY_BYTES, LITERALS, PATTERNS } from "./memory";

/** Codes up to this length are looked up at once. */
const QUICK_BITS = 11, QUICK_MASK = (1 << QUICK_BITS) - 1;
/**
 * An entry has its code's length, four bits for the number of extra bits, flags, and its value in the
 * upper half. A table has one for the bits that come next, 0 where the code is longer; then the number
 * of codes of each length, and all entries in the order of their codes.
 */
const IS_LITERAL = 1 << 12, IS_END = 1 << 13, IS_BAD = 1 << 14;
const COUNTS = 4 << QUICK_BITS, SORTED = COUNTS + 64;
/** What comes next in the stream. */
const HEADER = 0, STORED = 1, CODED = 2, NOTHING = 3, DAMAGE = 4;

let state = HEADER, isLast = false, isFixed = false, stored: usize = 0, checksum: u32 = 1;
/** The end of the input, and its next bit. */
let inputEnd: usize = 0, next: u64 = 0;
/** The window: where it lies, how far it is filled, and how far that has been taken. */
let window: usize = 0, windowEnd: usize = 0, filled: usize = 0, taken: usize = 0;

/** At least 57 bits from `at` on. */
function peek(at: u64): u64 {
  return load<u64>(usize(at >> 3)) >> (at & 7);
}

function take(length: i32): i32 {
  next += length;
  return i32(peek(next - length)) & (1 << length) - 1;
}

/** A kilobyte after the input may be read. The window needs `room` for 64 KiB more than is ever asked for. */
export function startInflating(from: usize, length: usize, to: usize, room: usize): void {
  inputEnd = from + length, next = u64(from + 2) << 3;
  window = filled = taken = to, windowEnd = to + room - 512;
  const head = i32(bswap(load<u16>(from))), isZlib = (head & 0x8f20) == 0x800 && head % 31 == 0;
  state = isZlib ? HEADER : DAMAGE, isLast = isFixed = false, checksum = 1;
  for (let i = 16; i < 256; i++) store<u8>(PATTERNS + i, (i & 15) % (i >> 4));
}

function meaningOf(table: usize, symbol: i32): i32 {
  if (table == DISTANCES) {
    if (symbol < 4 || symbol > 29) return symbol < 4 ? symbol + 1 << 16 : IS_BAD;
    const extra = (symbol >> 1) - 1;
    return ((2 | symbol & 1) << extra) + 1 << 16 | extra << 8;
  }
  if (symbol <= 256) return symbol < 256 ? symbol << 16 | IS_LITERAL : IS_END;
  if (symbol >= 285) return symbol == 285 ? 258 << 16 : IS_BAD;
  const k = symbol - 257, extra = max((k >> 2) - 1, 0);
  return (k < 4 ? k : (4 | k & 3) << extra) + 3 << 16 | extra << 8;
}

/** From the lengths of `count` codes. False if they are too short to be told apart. */
function setTable(table: usize, lengths: usize, count: i32): bool {
  const starts = CODE_LENGTHS + 512;
  memory.fill(table, 0, SORTED);
  for (let i = 0; i < count; i++) {
    const at = table + 4 * load<u8>(lengths + i);
    store<i32>(at, load<i32>(at, COUNTS) + 1, COUNTS);
  }
  for (let length = 0, start = 0; length < 16; length++) {
    store<i32>(starts + 4 * length, start), start += load<i32>(table + 4 * length, COUNTS);
  }
  for (let i = 0; i < count; i++) {
    const length = i32(load<u8>(lengths + i)), place = load<i32>(starts + 4 * length);
    store<i32>(table + 4 * place, meaningOf(table, i) | length, SORTED);
    store<i32>(starts + 4 * length, place + 1);
  }
  for (let length = 1, code = 0, place = load<i32>(table, COUNTS); length < 16; length++) {
    const end = code + load<i32>(table + 4 * length, COUNTS);
    if (end > 1 << length) return false;
    for (; code < end && length <= QUICK_BITS; code++) {
      const entry = load<i32>(table + 4 * place++, SORTED);
      for (let i = i32(reversed(code, length)); i <= QUICK_MASK; i += 1 << length) {
        store<i32>(table + 4 * i, entry);
      }
    }
    code = end << 1;
  }
  return true;
}

function longEntry(table: usize, bits: u64): i32 {
  for (let length = 1, code = 0, place = load<i32>(table, COUNTS); length < 16; length++) {
    const count = load<i32>(table + 4 * length, COUNTS);
    code = code << 1 | i32(bits) & 1, bits >>= 1;
    if (code < count) return load<i32>(table + 4 * (place + code), SORTED);
    code -= count, place += count;
  }
  return IS_BAD;
}

function quickEntry(table: usize, bits: u64): i32 {
  return load<i32>(table + ((usize(bits) & QUICK_MASK) << 2));
}

function useFixedCodes(): bool {
  if (isFixed) return true;
  for (let i = 0; i < 320; i++) {
    store<u8>(CODE_LENGTHS + i, i < 144 ? 8 : i < 256 ? 9 : i < 280 ? 7 : i < 288 ? 8 : 5);
  }
  isFixed = true;
  return setTable(LITERALS, CODE_LENGTHS, 288) && setTable(DISTANCES, CODE_LENGTHS + 288, 32);
}

const ORDER = memory.data<u8>([16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15]);

function readCodes(): bool {
  const literals = take(5) + 257, all = literals + take(5) + 1, given = take(4) + 4;
  for (let i = 0; i < 19; i++) {
    store<u8>(CODE_LENGTHS + load<u8>(ORDER + i), i < given ? take(3) : 0);
  }
  isFixed = false;
  if (!setTable(LITERALS, CODE_LENGTHS, 19)) return false;
  for (let i = 0; i < all;) {
    const entry = quickEntry(LITERALS, peek(next)), symbol = entry >> 16;
    next += entry & 15;
    if (entry == 0 || symbol == 16 && i == 0) return false;
    const length = symbol < 16 ? u8(symbol) : symbol == 16 ? load<u8>(CODE_LENGTHS + i - 1) : 0;
    const times = symbol < 16 ? 1 : symbol < 18 ? 3 + take(symbol - 14) : 11 + take(7);
    if (i + times > all) return false;
    for (const end = i + times; i < end; i++) store<u8>(CODE_LENGTHS + i, length);
  }
  return setTable(LITERALS, CODE_LENGTHS, literals) &&
    setTable(DISTANCES, CODE_LENGTHS + literals, all - literals);
}

function readHeader(): i32 {
  if (isLast) {
    next = next + 39 & ~7;
    return bswap(load<u32>(usize(next >> 3) - 4)) == checksum ? NOTHING : DAMAGE;
  }
  isLast = take(1) == 1;
  const kind = take(2);
  if (kind > 0) return (kind == 1 ? useFixedCodes() : kind == 2 && readCodes()) ? CODED : DAMAGE;
  next = next + 7 & ~7, stored = take(16);
  return usize(take(16)) + stored == 0xffff && usize(next >> 3) + stored <= inputEnd
    ? STORED
    : DAMAGE;
}

function copyStored(goal: usize): i32 {
  const length = min(stored, goal - filled);
  memory.copy(filled, usize(next >> 3), length);
  filled += length, stored -= length, next += length << 3;
  return stored ? STORED : HEADER;
}

/** It may write 15 bytes too many. */
function repeat(to: usize, end: usize, distance: usize): void {
  if (distance >= 16) {
    do v128.store(to, v128.load(to - distance)); while ((to += 16) < end);
    return;
  }
  const order = v128.load(distance << 4, PATTERNS), step = 15 - i8x16.extract_lane_u(order, 15);
  const pattern = i8x16.swizzle(v128.load(to - distance), order);
  do v128.store(to, pattern); while ((to += step) < end);
}

/** Each code is looked up in what is left of the last bits, while the next bits are loaded. */
function decode(goal: usize): i32 {
  const start = window, last = u64(inputEnd) << 3;
  let at = next, to = filled, result = CODED, bits = inline.always(peek(at));
  while (to < goal && at <= last) {
    let entry = inline.always(quickEntry(LITERALS, bits));
    if (entry == 0) entry = longEntry(LITERALS, bits);
    bits = inline.always(peek(at)) >> entry, at += entry & 63;
    if (entry & IS_LITERAL) {
      store<u8>(to++, entry >> 16);
      continue;
    }
    if (entry & (IS_END | IS_BAD)) {
      result = entry & IS_END ? HEADER : DAMAGE;
      break;
    }
    const extra = entry >> 8 & 15, end = to + (entry >> 16) + (i32(bits) & (1 << extra) - 1);
    bits >>= extra, at += extra, entry = inline.always(quickEntry(DISTANCES, bits));
    if (entry == 0) entry = longEntry(DISTANCES, bits);
    bits = inline.always(peek(at)) >> entry;
    const more = entry >> 8 & 15, distance = usize((entry >> 16) + (i32(bits) & (1 << more) - 1));
    if (distance - 1 >= to - start) {
      result = DAMAGE;
      break;
    }
    inline.always(repeat(to, end, distance));
    bits >>= more, at += (entry & 63) + more, to = end;
  }
  next = at, filled = to;
  return result;
}

/** Where the next `length` bytes are; 0 if there are not so many. */
export function unpack(length: usize): usize {
  if (taken + length > windowEnd) {
    const from = min(taken, filled - HISTORY_BYTES);
    memory.copy(window, from, filled - from);
    taken -= from - window, filled -= from - window;
  }
  for (const goal = taken + length; filled < goal;) {
    if (state >= NOTHING) return 0;
    const from = filled;
    state = state == CODED ? decode(goal) : state == STORED ? copyStored(goal) : readHeader();
    if (next > u64(inputEnd) << 3) return state = DAMAGE, 0;
    checksum = adler(checksum, from, filled);
  }
  return (taken += length) - length;
}

/** After `unpack` has failed: how many bytes were left, or -1 if the stream is damaged. */
export function leftOver(): i32 {
  return state == DAMAGE ? -1 : i32(filled - taken);
}
