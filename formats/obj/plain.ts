/**
 * The hot loops of the OBJ reader. Each takes whole, ordinary statements from the window, and stops
 * at the start of any other, which the general reader then takes or refuses. Each gives that place.
 * They store their progress inside the loop: a store after it would be compiled before it had ever
 * run, and would then throw the compiled code away at every window.
 */

import { POWERS_OF_TEN } from "../stream/decimal.ts";
import type { Scanner } from "../stream/scanner.ts";
import type { ObjTables, Table } from "./tables.ts";

// Local constants compile to immediates, and imported ones to loads.
const TAB = 9, LF = 10, CR = 13, SPACE = 32, MINUS = 45, POINT = 46, SLASH = 47, ZERO = 48;
const F = 102, N = 110, T = 116, V = 118;
/** The most numbers on a line: a position and a colour with alpha. */
const MOST_NUMBERS = 7;

/** Takes as many ordinary `v`, `vt`, `vn` and `f` statements as come next in the window. */
export function takePlainStatements(scan: Scanner, tables: ObjTables): void {
  const { bytes } = scan;
  for (let start = -1; scan.pos > start;) {
    while (bytes[scan.pos] <= SPACE && isSpace(bytes[scan.pos])) scan.pos++;
    start = scan.pos;
    const first = bytes[start], second = bytes[start + 1];
    if (first === F) {
      const { offsets } = tables.faces, { length } = offsets;
      if ((scan.pos = takeBareFaces(scan, tables)) === start) scan.pos = takeFaces(scan, tables);
      else scan.tookLines(start, offsets.length - length);
    } else if (first !== V) return;
    else if (second === T) scan.pos = takeVectors(scan, tables.uvs, T);
    else if (second === N) scan.pos = takeVectors(scan, tables.normals, N);
    else {
      const { count } = tables.vertices;
      if ((scan.pos = takeBareVertices(scan, tables)) === start) {
        scan.pos = takeVertices(scan, tables);
      } else scan.tookLines(start, tables.vertices.count - count);
    }
  }
}

function isSpace(byte: number): boolean {
  return byte === SPACE || byte === LF || byte === CR || byte === TAB;
}

/** The start of the next line if only blanks remain of this one, else -1. */
function nextLine(bytes: Uint8Array, pos: number): number {
  let byte = bytes[pos];
  while (byte === SPACE || byte === TAB) byte = bytes[++pos];
  if (byte === LF) return pos + 1;
  return byte !== CR ? -1 : bytes[pos + 1] === LF ? pos + 2 : pos + 1;
}

/** A bound on how many numbers the rest of the window holds. */
function room(scan: Scanner): number {
  return (scan.end - scan.pos >> 1) + MOST_NUMBERS;
}

/** Vertices of three short decimals, one space apart. Most large files have no others. */
function takeBareVertices(scan: Scanner, { vertices: { values } }: ObjTables): number {
  const { bytes } = scan, out = values.reserve(room(scan)), powers = POWERS_OF_TEN;
  let length = values.length, line = scan.pos;
  while (bytes[line] === V) {
    let pos = line + 1, byte = bytes[pos], at = length;
    while (byte === SPACE) {
      const minus = +(bytes[++pos] === MINUS), start = pos += minus;
      let digits = 0;
      for (byte = bytes[pos]; (byte - ZERO) >>> 0 < 10; byte = bytes[++pos]) {
        digits = Math.imul(digits, 10) + byte - ZERO | 0;
      }
      const point = pos += +(byte === POINT);
      for (byte = bytes[pos]; (byte - ZERO) >>> 0 < 10; byte = bytes[++pos]) {
        digits = Math.imul(digits, 10) + byte - ZERO | 0;
      }
      // Nine digits fit in 32 bits.
      const count = pos - start - +(bytes[point - 1] === POINT);
      if (count < 1 || count > 9) return line;
      out[at++] = digits / powers[pos - point] * (1 - 2 * minus);
    }
    const isReturn = +(byte === CR), isBreak = isReturn | +(byte === LF);
    if (at - length !== 3 || !isBreak) break;
    values.length = length = at;
    line = pos + 1 + (isReturn & +(bytes[pos + 1] === LF));
  }
  return line;
}

function takeVertices(scan: Scanner, tables: ObjTables): number {
  const { bytes } = scan, { values } = tables.vertices, out = values.reserve(room(scan));
  let at = values.length, line = scan.pos;
  while (bytes[line] === V && bytes[line + 1] <= SPACE) {
    scan.pos = line + 1;
    const count = scan.takePlainNumbers(out, at, at + MOST_NUMBERS, false) - at;
    const next = nextLine(bytes, scan.pos);
    if (next < 0) break;
    if (count >= 6) tables.setColor(at / 3, out, at + 3, count - 3);
    else if (count !== 3 && !(count === 4 && out[at + 3] === 1)) break;
    values.length = at += 3;
    line = next;
  }
  return line;
}

function takeVectors(scan: Scanner, { values, width }: Table, letter: number): number {
  const { bytes } = scan, out = values.reserve(room(scan));
  let at = values.length, line = scan.pos;
  while (bytes[line] === V && bytes[line + 1] === letter && bytes[line + 2] <= SPACE) {
    scan.pos = line + 2;
    const count = scan.takePlainNumbers(out, at, at + 3, false) - at;
    const next = nextLine(bytes, scan.pos);
    if (next < 0 || count < width || count > width && out[at + width] !== 0) break;
    values.length = at += width;
    line = next;
  }
  return line;
}

/** Faces of positive vertex indices alone, one space apart: most large files have nothing else. */
function takeBareFaces(scan: Scanner, { faces, vertices }: ObjTables): number {
  const { bytes } = scan, most = Math.max(vertices.count, vertices.promised) | 0;
  const { indices: indexList, offsets: offsetList } = faces;
  const indices = indexList.reserve(room(scan)), offsets = offsetList.reserve(room(scan));
  let corners = indexList.length, count = offsetList.length, line = scan.pos;
  while (bytes[line] === F) {
    let pos = line + 1, byte = bytes[pos], at = corners;
    while (byte === SPACE) {
      const start = pos;
      let index = 0;
      for (byte = bytes[++pos]; (byte - ZERO) >>> 0 < 10; byte = bytes[++pos]) {
        index = Math.imul(index, 10) + byte - ZERO | 0;
      }
      if (index < 1 || index > most || pos - start > 10) return line;
      indices[at++] = index - 1;
    }
    const isReturn = +(byte === CR), isBreak = isReturn | +(byte === LF);
    if (at - corners < 3 || !isBreak) break;
    offsets[count++] = indexList.length = corners = at;
    offsetList.length = count;
    line = pos + 1 + (isReturn & +(bytes[pos + 1] === LF));
  }
  return line;
}

/** Takes an index into `table` and gives it counted from 1, or 0 if it is not plainly valid. */
function takeIndex(scan: Scanner, count: number, table: Table): number {
  const { bytes } = scan, negative = bytes[scan.pos] === MINUS;
  const start = negative ? scan.pos + 1 : scan.pos;
  let pos = start, index = 0;
  for (let byte = bytes[pos]; (byte - ZERO) >>> 0 < 10; byte = bytes[++pos]) {
    index = Math.imul(index, 10) + byte - ZERO | 0;
  }
  scan.pos = pos;
  if (pos - start > 9 || index === 0) return 0;
  if (negative) return index <= count ? count + 1 - index : 0;
  return index <= count || index <= table.promised ? index : 0;
}

/** The array of `table`'s corners, with room for the window and a 0 for each corner so far without. */
function cornersOf(table: Table, cornerCount: number, extra: number): Uint32Array {
  table.corners.padTo(cornerCount, 0);
  return table.corners.reserve(extra);
}

/** Faces whose corners all have the form of the first: `v`, `v/t`, `v//n` or `v/t/n`. */
function takeFaces(scan: Scanner, { faces, vertices, uvs, normals }: ObjTables): number {
  const { bytes } = scan, extra = room(scan);
  const vertexCount = vertices.count, uvCount = uvs.count, normalCount = normals.count;
  const indices = faces.indices.reserve(extra), offsets = faces.offsets.reserve(extra);
  let corners = faces.indices.length, line = scan.pos, form = -1;
  let uvPicks = indices, normalPicks = indices;
  lines: while (bytes[line] === F) {
    let at = corners, next;
    for (scan.pos = line + 1; (next = nextLine(bytes, scan.pos)) < 0; at++) {
      const before = scan.pos;
      while (bytes[scan.pos] === SPACE || bytes[scan.pos] === TAB) scan.pos++;
      const vertex = scan.pos > before ? takeIndex(scan, vertexCount, vertices) : 0;
      let uv = -1, normal = -1;
      if (bytes[scan.pos] === SLASH) {
        if (bytes[++scan.pos] !== SLASH) uv = takeIndex(scan, uvCount, uvs);
        if (bytes[scan.pos] === SLASH) scan.pos++, normal = takeIndex(scan, normalCount, normals);
      }
      if (vertex === 0 || uv === 0 || normal === 0) break lines;
      const cornerForm = (uv > 0 ? 1 : 0) | (normal > 0 ? 2 : 0);
      if (form < 0) {
        form = cornerForm;
        if (uv > 0) uvPicks = cornersOf(uvs, corners, extra);
        if (normal > 0) normalPicks = cornersOf(normals, corners, extra);
      } else if (cornerForm !== form) break lines;
      indices[at] = vertex - 1;
      if (uv > 0) uvPicks[at] = uv;
      if (normal > 0) normalPicks[at] = normal;
    }
    if (at - corners < 3) break;
    offsets[faces.offsets.length++] = faces.indices.length = corners = at;
    if (form & 1) uvs.corners.length = at;
    if (form & 2) normals.corners.length = at;
    line = next;
  }
  return line;
}
