/**
 * The hot loops of the OBJ reader. Each takes whole, ordinary statements from the window, and stops
 * at the start of any other, which the general reader then takes or refuses. Each counts its lines.
 * They store their progress inside the loop: a store after it would be compiled before it had ever
 * run, and would then throw the compiled code away at every window.
 */

import { scanDecimal, scanIndex } from "../stream/digits.ts";
import type { Scanner } from "../stream/scanner.ts";
import type { ObjTables, Table } from "./tables.ts";

// Local constants compile to immediates, and imported ones to loads.
const TAB = 9, LF = 10, CR = 13, SPACE = 32, MINUS = 45, POINT = 46, SLASH = 47;
const F = 102, N = 110, T = 116, V = 118;
const HAS_UV = 1, HAS_NORMAL = 2;
/** Lines for one call. A loop that runs for long is compiled twice: while it runs, and for later. */
const BATCH = 64;

/** Takes as many ordinary `v`, `vt`, `vn` and `f` statements as come next in the window. */
export function takePlainStatements(scan: Scanner, tables: ObjTables): void {
  const { bytes } = scan;
  for (let start = -1; scan.pos > start;) {
    while (bytes[scan.pos] <= SPACE && isSpace(bytes[scan.pos])) scan.pos++;
    start = scan.pos;
    const first = bytes[start], second = bytes[start + 1];
    if (first !== F && first !== V) return;
    const table = second === T ? tables.uvs : second === N ? tables.normals : tables.vertices;
    scan.tookLines(start, first === F ? takeFaces(scan, tables) : takeVectors(scan, tables, table));
  }
}

function isSpace(byte: number): boolean {
  return byte === SPACE || byte === LF || byte === CR || byte === TAB;
}

/** The start of the line after the line end at `pos`, or -1 if there is none. */
function nextLine(view: DataView, pos: number): number {
  const byte = view.getUint8(pos), isReturn = +(byte === CR);
  const next = pos + 1 + (isReturn & +(view.getUint8(pos + 1 | 0) === LF)) | 0;
  return isReturn | +(byte === LF) ? next : -1;
}

/** A bound on how many numbers the rest of the window holds. */
function room(scan: Scanner): number {
  return (scan.end - scan.pos >> 1) + 1;
}

/** The `v`, `vt` or `vn` statements of `table`. */
function takeVectors(scan: Scanner, tables: ObjTables, table: Table): number {
  const { view } = scan, { values, width } = table, out = values.reserve(room(scan));
  const isVertex = table === tables.vertices, keywordLength = isVertex ? 1 : 2;
  const keyword = view.getUint16(scan.pos, true), mask = isVertex ? 0xff : 0xffff;
  let length = values.length | 0, line = scan.pos | 0, lines = 0;
  while (lines < BATCH && ((view.getUint16(line, true) ^ keyword) & mask) === 0) {
    let pos = line + keywordLength | 0, at = length;
    for (let byte; (byte = view.getUint8(pos)) === SPACE || byte === TAB;) {
      const start = pos + 1 | 0;
      pos = scanDecimal(view, start, out, at, POINT);
      at = at + +(pos > start) | 0;
    }
    const count = at - length | 0;
    if ((line = nextLine(view, pos)) < 0) break;
    if (count !== width) {
      // A number that is left out must say nothing: a weight of 1, or a depth of 0.
      if (isVertex && (count === 6 || count === 7)) {
        tables.setColor(length / 3, out, length + 3, count - 3);
      } else if (count !== width + 1 || out[length + width] !== +isVertex) break;
    }
    values.length = length = length + width | 0;
    scan.pos = line;
    lines = lines + 1 | 0;
  }
  return lines;
}

/**
 * Reads an index into `table`, and stores it counted from 1. Gives the position after it, or -1 if
 * it is not plainly valid.
 */
function scanItem(
  view: DataView,
  pos: number,
  out: Uint32Array,
  at: number,
  table: Table,
): number {
  const minus = +(view.getUint8(pos) === MINUS), start = pos + minus | 0;
  const end = scanIndex(view, start, out, at), index = out[at] | 0;
  if (minus) out[at] = table.count + 1 - index;
  return +(end > start) & +(index > 0) & +(index <= (minus ? table.count : table.most)) ? end : -1;
}

/** The array of `table`'s corners, with room for the window and a 0 for each corner so far without. */
function cornersOf(table: Table, cornerCount: number, extra: number): Uint32Array {
  table.corners.padTo(cornerCount, 0);
  return table.corners.reserve(extra);
}

/** What the first corner from `pos` on has besides a vertex, as a sum of `HAS_UV` and `HAS_NORMAL`. */
function formOfCorner(bytes: Uint8Array, pos: number): number {
  let form = 0;
  while (bytes[pos] === SPACE || bytes[pos] === TAB) pos++;
  for (let next = HAS_UV; bytes[pos] > SPACE; pos++) {
    if (bytes[pos] !== SLASH) continue;
    if (bytes[pos + 1] > SPACE && bytes[pos + 1] !== SLASH) form |= next;
    next = HAS_NORMAL;
  }
  return form;
}

/** Faces whose corners all have the form of the first: `v`, `v/t`, `v//n` or `v/t/n`. */
function takeFaces(scan: Scanner, { faces, vertices, uvs, normals }: ObjTables): number {
  const { view, bytes } = scan, extra = room(scan);
  const { indices: indexList, offsets: offsetList } = faces;
  const indices = indexList.reserve(extra), offsets = offsetList.reserve(extra);
  let corners = indexList.length | 0, line = scan.pos | 0, lines = 0;
  const form = formOfCorner(bytes, line + 1);
  const uvPicks = form & HAS_UV ? cornersOf(uvs, corners, extra) : undefined;
  const normalPicks = form & HAS_NORMAL ? cornersOf(normals, corners, extra) : undefined;
  const most = vertices.most | 0;
  while (lines < BATCH && view.getUint8(line) === F) {
    let pos = line + 1 | 0, at = corners;
    for (let byte; (byte = view.getUint8(pos)) === SPACE || byte === TAB;) {
      const start = pos + 1 | 0;
      const next = view.getUint8(start);
      pos = scanIndex(view, start, indices, at);
      if (pos === start) {
        if (next !== MINUS) continue;
        if ((pos = scanItem(view, start, indices, at, vertices)) < 0) return lines;
      }
      const vertex = indices[at] - 1 | 0;
      if (vertex >>> 0 >= most) return lines;
      indices[at] = vertex;
      at = at + 1 | 0;
      if (form === 0) continue;
      if (view.getUint8(pos++) !== SLASH) return lines;
      if (uvPicks && (pos = scanItem(view, pos, uvPicks, at - 1, uvs)) < 0) {
        return lines;
      }
      if (normalPicks === undefined) continue;
      if (view.getUint8(pos++) !== SLASH) return lines;
      if ((pos = scanItem(view, pos, normalPicks, at - 1, normals)) < 0) {
        return lines;
      }
    }
    if ((line = nextLine(view, pos)) < 0 || (at - corners | 0) < 3) break;
    offsets[offsetList.length++] = indexList.length = corners = at;
    if (uvPicks !== undefined) uvs.corners.length = at;
    if (normalPicks !== undefined) normals.corners.length = at;
    scan.pos = line;
    lines = lines + 1 | 0;
  }
  return lines;
}
