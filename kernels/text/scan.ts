/**
 * The hot loops of the text readers. Each takes whole, ordinary records from `pos` on, as many as a
 * block holds, and gives the position after the last. It stops before any other record, a wrong one
 * included, which the general reader then takes or refuses.
 */

import { CR, isBlank, isLineEnd, LF, POINT, scanDecimal, scanIndex, SPACE, TAB } from "./digits";
import { BLOCK, byteAt, COLORS, INDICES, MARKS, NUMBERS, OFFSETS } from "./memory";
import { setCount, SYNTAX } from "./memory";

const HASH = 35;

/** How many line ends begin from `from` up to before `to`: LF, CRLF or CR. A `previous` byte comes first. */
export function countLineEnds(from: usize, to: usize, previous: i32): i32 {
  let count = 0, afterReturn = i32(previous == CR);
  for (let pos = from; pos < to; pos += 16) {
    const bytes = v128.load(pos), wanted = (1 << min(i32(to - pos), 16)) - 1;
    const feeds = i8x16.bitmask(i8x16.eq(bytes, i8x16.splat(i8(LF))));
    const returns = i8x16.bitmask(i8x16.eq(bytes, i8x16.splat(i8(CR))));
    count += popcnt((returns | feeds & ~(returns << 1 | afterReturn)) & wanted);
    afterReturn = returns >> 15;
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
    let start = pos, at = corners;
    pos = inline.always(scanIndex(start, OFFSETS + 4 * cells));
    const size = load<i32>(4 * cells, OFFSETS), last = at + size;
    if (pos == start || size == 0 || last > 3 * BLOCK) break;
    for (; at < last && isBlank(byteAt(pos)); at++) {
      do pos++; while (isBlank(byteAt(pos)));
      start = pos;
      pos = inline.always(scanIndex(start, INDICES + 4 * at));
      if (pos == start || load<u32>(4 * at, INDICES) >= vertices) break;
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
