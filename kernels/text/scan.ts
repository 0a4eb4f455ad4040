/**
 * The hot loops of the text readers. Each takes whole, ordinary records from `pos` on, as many as a
 * block holds, and gives the position after the last. It stops before any other record, a wrong one
 * included, which the general reader then takes or refuses.
 */

import { CR, LF, POINT, SPACE, TAB, ZERO } from "./digits";
import { isBlank, isLineEnd, repeated, skipSpace, stopsFrom } from "./digits";
import { faceEnd, readFace, scanDecimal, scanIndex } from "./digits";
import { BLOCK, byteAt, COLORS, INDICES, MARKS, NUMBERS, OFFSETS } from "./memory";
import { COUNTS, getCount, setCount, SYNTAX } from "./memory";

const HASH = 35;
/** The count that `scanCell` sets. */
const SIZE = 3;

/** How many line ends begin from `from` up to before `to`: LF, CRLF or CR. A `previous` byte comes first. */
export function countLineEnds(from: usize, to: usize, previous: i32): i32 {
  const feed = repeated(LF), back = repeated(CR);
  let count = i32(byteAt(from) == CR || byteAt(from) == LF && previous != CR), pos = from + 1;
  while (pos + 16 <= to) {
    // Each lane counts for itself, until it might overflow.
    let ends = i8x16.splat(0);
    for (const last = min(to - 16, pos + 254 * 16); pos <= last; pos += 16) {
      const bytes = v128.load(pos), afterReturn = i8x16.eq(v128.load(pos - 1), back);
      const found = v128.or(i8x16.eq(bytes, back), v128.andnot(i8x16.eq(bytes, feed), afterReturn));
      ends = i8x16.sub(ends, found);
    }
    const sums = i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(ends));
    count += i32x4.extract_lane(sums, 0) + i32x4.extract_lane(sums, 1) +
      i32x4.extract_lane(sums, 2) + i32x4.extract_lane(sums, 3);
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

/** Reads a cell's size and its indices, as from number `at`. Count 3 gets the size. Gives their end, or 0. */
function scanCell(start: usize, at: i32, vertices: u32): usize {
  let pos = scanIndex(start, COUNTS + 4 * SIZE);
  const last = at + getCount(SIZE);
  if (pos == start || last == at || last > 3 * BLOCK) return 0;
  while (at < last && isBlank(byteAt(pos))) {
    start = pos + 1;
    pos = inline.always(scanIndex(start, INDICES + 4 * at));
    if (pos > start && load<u32>(4 * at++, INDICES) >= vertices) return 0;
  }
  return at < last ? 0 : pos;
}

/**
 * Up to `most` faces of an OFF: a size, `INDICES` below `vertices`, and perhaps a colour. `OFFSETS`
 * count on from `base`. `MARKS` says how many of its four `COLORS` each has. The counts get the
 * cells, the indices, and whether any has a colour. The position is that of the last line end.
 */
export function takeCells(pos: usize, most: i32, vertices: u32, base: i32): usize {
  let cells = 0, corners = 0;
  most = min(most, BLOCK / 4);
  memory.fill(MARKS, 0, most);
  setCount(2, 0);
  for (; cells < most && corners + 4 <= 3 * BLOCK; cells++) {
    const out = INDICES + 4 * corners;
    const start = inline.always(skipSpace(pos));
    const stops = stopsFrom(start + 2);
    let size = byteAt(start) ^ ZERO, end = inline.always(faceEnd(start + 1, stops, size));
    if (u32(size - 3) > 1 || !inline.always(readFace(start + 1, stops, size, out, 0, vertices))) {
      if ((end = scanCell(start, corners, vertices)) == 0) break;
      size = getCount(SIZE);
    }
    if (byteAt(end) != LF) {
      if (isBlank(byteAt(end))) end = scanColor(end, cells);
      if (!isLineEnd(byteAt(end))) break;
      setCount(2, getCount(2) | load<u8>(cells, MARKS));
    }
    corners += size;
    store<i32>(4 * cells, base + corners, OFFSETS);
    pos = end;
  }
  setCount(0, cells);
  setCount(1, corners);
  return pos;
}

function bigEndianAt(pos: usize): u32 {
  const word = load<u32>(pos);
  return rotl(word & 0xff00ff00, 8) | rotr(word & 0x00ff00ff, 8);
}

/** Copies `size` big-endian indices to `out`, and perhaps three more. Gives whether all are below `vertices`. */
function copyIndices(pos: usize, size: i32, out: usize, vertices: u32): bool {
  const limit = i32x4.splat(vertices);
  for (; size > 0; size -= 4, pos += 16, out += 16) {
    const words = v128.load(pos);
    const four = i8x16.shuffle(words, words, 3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12);
    v128.store(out, four);
    if (ctz(i32x4.bitmask(i32x4.ge_u(four, limit)) | 16) < min(size, 4)) return false;
  }
  return true;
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
    if (size == 0 || size > u32(end - pos >> 2) - 2 || size > u32(3 * BLOCK - 3 - corners)) break;
    if (!inline.always(copyIndices(pos + 4, size, INDICES + 4 * corners, vertices))) break;
    const next = pos + 4 + 4 * size, given = inline.always(bigEndianAt(next));
    if (given > 4 || next + 4 + 4 * given > end) break;
    for (let k: u32 = 0; k < given; k++) {
      store<f64>(32 * cells + 8 * k, reinterpret<f32>(bigEndianAt(next + 4 + 4 * k)), COLORS);
    }
    store<u8>(cells, given, MARKS);
    store<i32>(4 * cells, base + (corners += size), OFFSETS);
    colored |= given;
    pos = next + 4 + 4 * given;
  }
  setCount(0, cells);
  setCount(1, corners);
  setCount(2, colored);
  return pos;
}
