/**
 * The hot loops of OBJ; the reader's has the same duty as those of `scan.ts`. Tables 0, 1 and 2 are the
 * vertices, texture coordinates and normals. Each has an array of `NUMBERS`, one of `INDICES`, and
 * four counts.
 */

import { isBlank, isLineEnd, LF, MINUS, POINT, SPACE } from "./digits";
import {
  faceEnd,
  firstStop,
  fourIndices,
  readFace,
  scanDecimal,
  scanIndex,
  skipSpace,
  stopsFrom,
} from "./digits";
import {
  BLOCK,
  byteAt,
  COLORS,
  getCount,
  INDICES,
  NUMBERS,
  OFFSETS,
  PRINTED,
  setCount,
} from "./memory";
import { putInteger } from "./print";

const SLASH = 47, F = 102, L = 108, N = 110, P = 112, T = 116, V = 118;
const VERTICES = 0, UVS = 1, NORMALS = 2;

// A table's counts. The caller gives the items so far, and the greatest index that was promised;
// it gets the new items, and the corners up to the last that refers to the table.
const KNOWN = 0, PROMISED = 1, ADDED = 2, CORNERS = 3;
/** After those of the tables: the new faces, and the new vertices up to the last with `COLORS`. */
const FACES = 12, COLORED = 13;

/** Whether `count` numbers at `out` are fit for an `item` of `table` that has another number of them. */
function takeExtras(out: usize, count: i32, table: i32, item: i32): bool {
  const width = table == UVS ? 2 : 3;
  if (table != VERTICES || count != 6 && count != 7) {
    // A number that is left out must say nothing: a weight of 1, or a depth of 0.
    return count == width + 1 && load<f64>(out + 8 * width) == f64(table == VERTICES);
  }
  for (let i = 4 * getCount(COLORED); i < 4 * item; i++) store<f64>(8 * i, NaN, COLORS);
  if (count == 6) store<f64>(out, NaN, 48);
  v128.store(32 * item, v128.load(out, 24), COLORS);
  v128.store(32 * item + 16, v128.load(out, 40), COLORS);
  setCount(COLORED, item + 1);
  return true;
}

/** Takes a run of `v`, of `vt` or of `vn`. Stops at a statement's start. */
function takeVectors(pos: usize): usize {
  const head = load<u16>(pos), second = head >> 8;
  const table = second == T ? UVS : second == N ? NORMALS : VERTICES, width = table == UVS ? 2 : 3;
  let item = getCount(4 * table + ADDED);
  for (; item < BLOCK / 4 && load<u16>(pos) == head; item++) {
    const first = NUMBERS + 8 * (table * BLOCK + item * width);
    let end = pos + 1 + usize(table != VERTICES), out = first;
    while (isBlank(byteAt(end)) && out < first + 64) {
      const start = end + 1;
      end = inline.always(scanDecimal(start, out, POINT));
      if (end > start) out += 8;
    }
    if (!isLineEnd(byteAt(end))) break;
    if (out != first + 8 * width && !takeExtras(first, i32(out - first) >> 3, table, item)) break;
    pos = inline.always(skipSpace(end));
  }
  setCount(4 * table + ADDED, item);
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

/** Ends a face of `size` corners. */
function addFace(size: i32, hasUvs: bool, hasNormals: bool, base: i32): void {
  const first = getCount(CORNERS), face = getCount(FACES);
  if (hasUvs) inline.always(addCorners(UVS, first, first + size));
  if (hasNormals) inline.always(addCorners(NORMALS, first, first + size));
  store<i32>(4 * face, base + first + size, OFFSETS);
  setCount(CORNERS, first + size);
  setCount(FACES, face + 1);
}

function greatestIndex(table: i32): i32 {
  const count = getCount(4 * table + KNOWN) + getCount(4 * table + ADDED);
  return max(count, getCount(4 * table + PROMISED));
}

/** Takes corners that all have one form: `v`, `v/t`, `v//n` or `v/t/n`. Gives the line's end, or 0. */
function takeFace(pos: usize, base: i32): usize {
  const first = getCount(CORNERS), most = greatestIndex(VERTICES);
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
  const size = corner - first;
  if (size < 3 || !isLineEnd(byteAt(pos))) return 0;
  if (uvs != 0 && uvs != size || normals != 0 && normals != size) return 0;
  addFace(size, uvs != 0, normals != 0, base);
  return pos;
}

/** Where each table's indices end, in a face of up to four corners. */
const ENDS = memory.data(3 * 16, 16);
/** A bit for each form of a corner; the one between these is for both. */
const UV_ONLY = 1, NORMAL_ONLY = 4;

/** Reads the indices that end at `ENDS` into `table`, for `size` corners. False unless plainly valid. */
function readItems(table: i32, size: i32): bool {
  const ends = ENDS + 16 * table, separator = table == VERTICES ? SPACE : SLASH;
  const a = load<u32>(ends), b = load<u32>(ends, 4), c = load<u32>(ends, 8);
  const items = inline.always(fourIndices(a, b, c, load<u32>(ends + 4 * size - 4), separator));
  const fromZero = i32x4.sub(items, i32x4.splat(1));
  v128.store(
    4 * (table * BLOCK + getCount(CORNERS)),
    table == VERTICES ? fromZero : items,
    INDICES,
  );
  return i32x4.all_true(i32x4.lt_u(fromZero, i32x4.splat(inline.always(greatestIndex(table)))));
}

/** `takeFace` for three or four corners with slashes, no signs, and one space before each. */
function takeMappedFace(pos: usize, base: i32): usize {
  let size = 0, forms = 0;
  for (; size < 4 && byteAt(pos) == SPACE && byteAt(pos + 1) > SPACE; size++) {
    const stops = stopsFrom(pos + 1), third = inline.always(faceEnd(pos, stops, 3));
    const first = firstStop(pos + 1, stops), second = firstStop(pos + 1, stops & stops - 1);
    const hasThird = byteAt(second) == SLASH, end = hasThird ? third : second;
    if (byteAt(first) != SLASH || end - pos > 32) return 0;
    forms |= UV_ONLY << i32(hasThird) + i32(second == first + 1);
    store<u32>(4 * size, first, ENDS);
    store<u32>(4 * size + 16, second, ENDS);
    store<u32>(4 * size + 32, third, ENDS);
    pos = end;
  }
  if (byteAt(pos) == SPACE) pos++;
  if (size < 3 || !isLineEnd(byteAt(pos)) || popcnt(forms) != 1) return 0;
  if (getCount(CORNERS) + 4 > BLOCK || !inline.always(readItems(VERTICES, size))) return 0;
  if (forms != NORMAL_ONLY && !inline.always(readItems(UVS, size))) return 0;
  if (forms != UV_ONLY && !inline.always(readItems(NORMALS, size))) return 0;
  inline.always(addFace(size, forms != NORMAL_ONLY, forms != UV_ONLY, base));
  return pos;
}

/** Takes a run of faces that are three or four bare indices. Stops at a statement's start. */
function takeBareFaces(pos: usize, base: i32): usize {
  const most = greatestIndex(VERTICES);
  let corner = getCount(CORNERS), face = getCount(FACES);
  while (byteAt(pos) == F && corner + 4 <= BLOCK) {
    const out = INDICES + 4 * corner;
    const stops = stopsFrom(pos + 2);
    let size = 3, end = inline.always(faceEnd(pos + 1, stops, 3));
    if (byteAt(end) != LF) {
      if (byteAt(end) == SPACE && byteAt(end + 1) > SPACE) size = 4;
      end = inline.always(faceEnd(pos + 1, stops, size));
      if (!isLineEnd(byteAt(end))) break;
    }
    if (!inline.always(readFace(pos + 1, stops, size, out, 1, most))) break;
    corner += size;
    store<i32>(4 * face++, base + corner, OFFSETS);
    pos = inline.always(skipSpace(end));
  }
  setCount(CORNERS, corner);
  setCount(FACES, face);
  return pos;
}

/** Takes one statement or more, and gives the start of the next; `pos` if it takes none. */
function takeSome(pos: usize, base: i32): usize {
  if (byteAt(pos) != F) return byteAt(pos) == V ? takeVectors(pos) : pos;
  let next = takeBareFaces(pos, base);
  while (byteAt(next) == F) {
    const end = inline.always(takeMappedFace(next + 1, base));
    if (end == 0) break;
    next = inline.always(skipSpace(end));
  }
  if (next > pos) return next;
  const end = takeFace(pos + 1, base);
  return end == 0 ? pos : skipSpace(end);
}

/** `v`, `vt`, `vn` and `f` in any order. `OFFSETS` count on from `base`. Stops at a statement's start. */
export function takeStatements(pos: usize, base: i32): usize {
  for (let table = VERTICES; table <= NORMALS; table++) {
    setCount(4 * table + ADDED, 0);
    setCount(4 * table + CORNERS, 0);
  }
  setCount(FACES, 0);
  setCount(COLORED, 0);
  let next = skipSpace(pos);
  do next = takeSome(pos = next, base); while (next > pos);
  return pos;
}

/** Where a table's items come from: nowhere, the corner's vertex, or its own `INDICES`, with 0 for none. */
const NONE = 0, BY_VERTEX = 1;

function itemOf(table: i32, source: i32, corner: i32): u32 {
  if (source == BY_VERTEX) return load<u32>(4 * corner, INDICES) + 1;
  return source == NONE ? 0 : load<u32>(4 * (table * BLOCK + corner), INDICES);
}

/**
 * Prints the corners from `from` up to before `to`, with which `INDICES` begin, of the first `count`
 * cells in `OFFSETS`. A cell of three or more begins with `letter`; one may take several calls.
 */
export function printStatements(
  count: i32,
  from: i32,
  to: i32,
  letter: i32,
  uvs: i32,
  normals: i32,
): usize {
  let at = PRINTED;
  for (let cell = 0; cell < count; cell++) {
    const start = load<i32>(4 * cell, OFFSETS), end = load<i32>(4 * cell + 4, OFFSETS);
    const first = max(start, from), last = min(end, to), size = end - start;
    if (first >= last) continue;
    if (first == start) store<u8>(at++, size > 2 ? letter : size == 2 ? L : P);
    for (let corner = first - from; corner < last - from; corner++) {
      store<u8>(at, SPACE);
      at = inline.always(putInteger(at + 1, load<u32>(4 * corner, INDICES) + 1));
      if ((uvs | normals) == NONE || size < 3) continue;
      const uv = inline.always(itemOf(UVS, uvs, corner));
      const normal = inline.always(itemOf(NORMALS, normals, corner));
      if (uv | normal) store<u8>(at++, SLASH);
      if (uv) at = inline.always(putInteger(at, uv));
      if (normal) store<u8>(at, SLASH), at = inline.always(putInteger(at + 1, normal));
    }
    if (last == end) store<u8>(at++, LF);
  }
  return at;
}
