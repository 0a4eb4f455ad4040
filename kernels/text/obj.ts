/**
 * The hot loop of the OBJ reader, with the same duty as those of `scan.ts`. Tables 0, 1 and 2 are the
 * vertices, texture coordinates and normals. Each has an array of `NUMBERS`, one of `INDICES`, and
 * four counts.
 */

import { isBlank, isLineEnd, MINUS, POINT, scanDecimal, scanIndex } from "./digits";
import { BLOCK, byteAt, COLORS, getCount, INDICES, NUMBERS, OFFSETS, setCount } from "./memory";

const SLASH = 47, F = 102, N = 110, T = 116, V = 118;
const VERTICES = 0, UVS = 1, NORMALS = 2;

// A table's counts. The caller gives the items so far, and the greatest index that was promised;
// it gets the new items, and the corners up to the last that refers to the table.
const KNOWN = 0, PROMISED = 1, ADDED = 2, CORNERS = 3;
/** After those of the tables: the new faces, and the new vertices up to the last with `COLORS`. */
const FACES = 12, COLORED = 13;

/** Takes the numbers of a `v`, `vt` or `vn`. Gives the line's end, or 0. */
function takeVector(pos: usize, table: i32): usize {
  const width = table == UVS ? 2 : 3, item = getCount(4 * table + ADDED);
  if (item == BLOCK / 4) return 0;
  const out = NUMBERS + 8 * (table * BLOCK + item * width);
  let count = 0;
  while (isBlank(byteAt(pos)) && count < 8) {
    const start = pos + 1;
    pos = inline.always(scanDecimal(start, out + 8 * count, POINT));
    count += i32(pos > start);
  }
  if (!isLineEnd(byteAt(pos))) return 0;
  if (table == VERTICES && (count == 6 || count == 7)) {
    for (let i = 4 * getCount(COLORED); i < 4 * item; i++) store<f64>(8 * i, NaN, COLORS);
    if (count == 6) store<f64>(out, NaN, 48);
    v128.store(32 * item, v128.load(out, 24), COLORS);
    v128.store(32 * item + 16, v128.load(out, 40), COLORS);
    setCount(COLORED, item + 1);
  } else if (count != width) {
    // A number that is left out must say nothing: a weight of 1, or a depth of 0.
    if (count != width + 1 || load<f64>(out + 8 * width) != f64(table == VERTICES)) return 0;
  }
  setCount(4 * table + ADDED, item + 1);
  return pos;
}

/**
 * Reads the index into `table` of a `corner`: vertices count from 0, and the others from 1. Gives the
 * position after it, or 0 if it is not plainly valid.
 */
function scanItem(pos: usize, table: i32, corner: i32): usize {
  const minus = byteAt(pos) == MINUS, out = INDICES + 4 * (table * BLOCK + corner);
  if (minus) pos++;
  const end = inline.always(scanIndex(pos, out)), index = load<i32>(out);
  const count = getCount(4 * table + KNOWN) + getCount(4 * table + ADDED);
  if (end == pos || index == 0) return 0;
  if (index > count && (minus || index > getCount(4 * table + PROMISED))) return 0;
  store<i32>(out, (minus ? count + 1 - index : index) - i32(table == VERTICES));
  return end;
}

/** Notes that the corners from `first` up to before `last` refer to `table`, and those before do not. */
function addCorners(table: i32, first: i32, last: i32): void {
  for (let corner = getCount(4 * table + CORNERS); corner < first; corner++) {
    store<i32>(4 * (table * BLOCK + corner), 0, INDICES);
  }
  setCount(4 * table + CORNERS, last);
}

/** Takes corners that all have one form: `v`, `v/t`, `v//n` or `v/t/n`. Gives the line's end, or 0. */
function takeFace(pos: usize, base: i32): usize {
  const first = getCount(CORNERS),
    most = max(getCount(KNOWN) + getCount(ADDED), getCount(PROMISED));
  let corner = first, uvs = 0, normals = 0;
  while (isBlank(byteAt(pos))) {
    if (corner == BLOCK) return 0;
    const start = pos + 1, out = INDICES + 4 * corner;
    pos = inline.always(scanIndex(start, out));
    if (pos > start) {
      const vertex = load<u32>(out) - 1;
      if (vertex >= u32(most)) return 0;
      store<u32>(out, vertex);
    } else if (byteAt(pos) == MINUS) pos = scanItem(pos, VERTICES, corner);
    else continue;
    if (pos != 0 && byteAt(pos) == SLASH) {
      if (byteAt(++pos) != SLASH) {
        pos = inline.always(scanItem(pos, UVS, corner));
        uvs++;
      }
      if (pos != 0 && byteAt(pos) == SLASH) {
        pos = inline.always(scanItem(pos + 1, NORMALS, corner));
        normals++;
      }
    }
    if (pos == 0) return 0;
    corner++;
  }
  const size = corner - first, face = getCount(FACES);
  if (size < 3 || !isLineEnd(byteAt(pos))) return 0;
  if (uvs != 0 && uvs != size || normals != 0 && normals != size) return 0;
  if (uvs != 0) addCorners(UVS, first, corner);
  if (normals != 0) addCorners(NORMALS, first, corner);
  store<i32>(4 * face, base + corner, OFFSETS);
  setCount(CORNERS, corner);
  setCount(FACES, face + 1);
  return pos;
}

/** Takes one statement. Gives the line's end, or 0. */
function takeStatement(pos: usize, base: i32): usize {
  if (byteAt(pos) == F) return takeFace(pos + 1, base);
  if (byteAt(pos) != V) return 0;
  const second = byteAt(pos + 1), table = second == T ? UVS : second == N ? NORMALS : VERTICES;
  return takeVector(pos + (table == VERTICES ? 1 : 2), table);
}

/** `v`, `vt`, `vn` and `f` in any order. `OFFSETS` count on from `base`. Stops at a statement's start. */
export function takeStatements(pos: usize, base: i32): usize {
  for (let table = VERTICES; table <= NORMALS; table++) {
    setCount(4 * table + ADDED, 0);
    setCount(4 * table + CORNERS, 0);
  }
  setCount(FACES, 0);
  setCount(COLORED, 0);
  while (true) {
    while (isLineEnd(byteAt(pos)) || isBlank(byteAt(pos))) pos++;
    const end = takeStatement(pos, base);
    if (end == 0) return pos;
    pos = end;
  }
}
