/**
 * The hot loops of the text readers. Each takes whole, ordinary records from `pos` on, as many as a
 * block holds, and gives the position after the last. It stops before any other record, a wrong one
 * included, which the general reader then takes or refuses.
 */

import { CR, LF, POINT, SPACE, TAB, ZERO } from "./digits";
import { isBlank, isLineEnd, scanDecimal, scanIndex } from "./digits";
import { BLOCK, byteAt, COLORS, INDICES, MARKS, NUMBERS, OFFSETS } from "./memory";
import { setCount, SYNTAX } from "./memory";

const HASH = 35;

/** How many line ends begin from `from` up to before `to`: LF, CRLF or CR. A `previous` byte comes first. */
export function countLineEnds(from: usize, to: usize, previous: i32): i32 {
  const feed = i8x16.splat(i8(LF)), back = i8x16.splat(i8(CR));
  let count = i32(byteAt(from) == CR || byteAt(from) == LF && previous != CR), pos = from + 1;
  for (; pos + 16 <= to; pos += 16) {
    const bytes = v128.load(pos), afterReturn = i8x16.eq(v128.load(pos - 1), back);
    const ends = v128.or(i8x16.eq(bytes, back), v128.andnot(i8x16.eq(bytes, feed), afterReturn));
    count += popcnt(i8x16.bitmask(ends));
  }
  for (; pos < to; pos++) {
    count += i32(byteAt(pos) == CR || byteAt(pos) == LF && byteAt(pos - 1) != CR);
  }
  return count;
}

/**
 * Up to `most` `NUMBERS`, between bytes that have one of the bits of `blanks` in `SYNTAX`. A byte
 * that is 0 there cannot end a number. Count 0 gets how many.
 */
export function takeNumbers(pos: usize, most: i32, blanks: i32): usize {
  let count = 0;
  for (; count < most; count++) {
    while (load<u8>(byteAt(pos), SYNTAX) & blanks) pos++;
    const end = inline.always(scanDecimal(pos, NUMBERS + 8 * count, POINT));
    if (end == pos || load<u8>(byteAt(end), SYNTAX) == 0) break;
    pos = end;
  }
  setCount(0, count);
  return pos;
}

/**
 * Up to `most` rows of a table, as records of `stride` `NUMBERS`. `INDICES` has the slot of each of
 * the `columns`. Count 0 gets how many. The position is that of the last row's line end.
 */
export function takeRows(
  pos: usize,
  most: i32,
  columns: i32,
  stride: i32,
  separator: i32,
  mark: i32,
): usize {
  const blank = separator == TAB ? SPACE : TAB;
  let taken = pos, rows = 0, column = 0;
  // A slot that no column fills is 0.
  memory.fill(NUMBERS, 0, 8 * most * stride);
  while (rows < most) {
    let byte = byteAt(pos);
    while (byte == SPACE || byte == blank || column == 0 && isLineEnd(byte)) byte = byteAt(++pos);
    const slot = load<i32>(4 * column, INDICES), start = pos;
    const out = slot < stride ? NUMBERS + 8 * (rows * stride + slot) : COLORS;
    pos = inline.always(scanDecimal(start, out, mark));
    if (pos == start) break;
    byte = byteAt(pos);
    if (++column < columns) {
      if (byte != separator && (separator != SPACE || byte != TAB)) break;
      pos++;
      continue;
    }
    while (byte == separator || byte == SPACE) byte = byteAt(++pos);
    if (!isLineEnd(byte)) break;
    taken = pos;
    rows++;
    column = 0;
  }
  setCount(0, rows);
  return taken;
}

/** Reads up to four numbers and perhaps a comment after the indices of `cell`. */
function scanColor(pos: usize, cell: i32): usize {
  let given = 0;
  while (isBlank(byteAt(pos))) {
    if (isBlank(byteAt(++pos)) || given == 4) continue;
    const start = pos;
    pos = inline.always(scanDecimal(start, COLORS + 8 * (4 * cell + given), POINT));
    given += i32(pos > start);
  }
  store<u8>(cell, given, MARKS);
  if (byteAt(pos) != HASH || !isBlank(byteAt(pos - 1))) return pos;
  while (byteAt(pos) != 0 && !isLineEnd(byteAt(pos))) pos++;
  return pos;
}

/**
 * Up to `most` faces of an OFF: a size, `INDICES` below `vertices`, and perhaps a colour. `OFFSETS`
 * count on from `base`. `MARKS` says how many of its four `COLORS` each has. The counts get the
 * cells, the indices, and whether any has a colour. The position is that of the last line end.
 */
export function takeCells(pos: usize, most: i32, vertices: u32, base: i32): usize {
  let taken = pos, cells = 0, corners = 0, colored = 0;
  for (most = min(most, BLOCK / 4); cells < most; cells++) {
    while (isLineEnd(byteAt(pos)) || isBlank(byteAt(pos))) pos++;
    let start = pos, at = corners, size = byteAt(pos++) ^ ZERO;
    if (size > 9 || byteAt(pos) != SPACE) {
      pos = scanIndex(start, OFFSETS + 4 * cells);
      size = load<i32>(4 * cells, OFFSETS);
    }
    const last = at + size;
    if (pos == start || size == 0 || last > 3 * BLOCK) break;
    while (at < last && isBlank(byteAt(pos))) {
      start = pos + 1;
      pos = inline.always(scanIndex(start, INDICES + 4 * at));
      if (pos == start) continue;
      if (load<u32>(4 * at, INDICES) >= vertices) break;
      at++;
    }
    if (at < last) break;
    store<u8>(cells, 0, MARKS);
    if (isBlank(byteAt(pos))) pos = scanColor(pos, cells);
    if (!isLineEnd(byteAt(pos))) break;
    colored |= load<u8>(cells, MARKS);
    store<i32>(4 * cells, base + last, OFFSETS);
    corners = last;
    taken = pos;
  }
  setCount(0, cells);
  setCount(1, corners);
  setCount(2, colored);
  return taken;
}

function bigEndianAt(pos: usize): u32 {
  const word = load<u32>(pos);
  return rotl(word & 0xff00ff00, 8) | rotr(word & 0x00ff00ff, 8);
}

/** `takeCells` for big-endian records that lie before `end`. Each has the count of its colour's numbers. */
export function takeBinaryCells(
  pos: usize,
  end: usize,
  most: i32,
  vertices: u32,
  base: i32,
): usize {
  let cells = 0, corners = 0, colored = 0;
  for (most = min(most, BLOCK / 4); cells < most && pos + 12 <= end; cells++) {
    const size = inline.always(bigEndianAt(pos));
    if (size == 0 || size > u32(end - pos >> 2) - 2 || size > u32(3 * BLOCK - corners)) break;
    let next = pos + 4, at = corners;
    for (; at < corners + i32(size); at++, next += 4) {
      const index = inline.always(bigEndianAt(next));
      if (index >= vertices) break;
      store<u32>(4 * at, index, INDICES);
    }
    const given = inline.always(bigEndianAt(next));
    if (at < corners + i32(size) || given > 4 || next + 4 + 4 * given > end) break;
    for (let k: u32 = 0; k < given; k++) {
      store<f64>(32 * cells + 8 * k, reinterpret<f32>(bigEndianAt(next + 4 + 4 * k)), COLORS);
    }
    store<u8>(cells, given, MARKS);
    store<i32>(4 * cells, base + at, OFFSETS);
    colored |= given;
    corners = at;
    pos = next + 4 + 4 * given;
  }
  setCount(0, cells);
  setCount(1, corners);
  setCount(2, colored);
  return pos;
}
