/** The lists of cells in a legacy VTK file, in both their forms. */

import { counted, OoglError, type SourceLocation } from "../../../core/error.ts";
import { List } from "../../../core/lists.ts";
import type { Cells } from "../../../geometry/model/geom.ts";
import { takeCellLines } from "../../stream/cells.ts";
import type { Parsing } from "../../stream/parsing.ts";
import type { Scanner } from "../../stream/scanner.ts";
import { type NumberType, TYPES } from "../arrays.ts";
import { findFall } from "../cells.ts";
import {
  expectKeyword,
  follows,
  readTypeName,
  skipMetadata,
  startData,
  startNumbers,
} from "./values.ts";

/** One list of cells while it is read. */
export class CellList {
  offsets = new List(Uint32Array, 0);
  indices = new List(Uint32Array, 0);
  /** Where an index first is not below `points`. That may yet be right, as in a polyhedron. */
  stray?: SourceLocation;

  /** `points` is how many are known so far. */
  constructor(
    readonly keyword: string,
    readonly location: SourceLocation,
    readonly points: number,
  ) {}

  get cells(): Cells {
    return { offsets: this.offsets.toArray(), indices: this.indices.toArray() };
  }
}

const LARGEST = 2 ** 31 - 1, SPACE = 32;

/** Takes binary numbers of 4 or 8 bytes while they are in 0..`most`; gives the next free index. */
function takeIntegers(
  scan: Scanner,
  size: number,
  out: Uint8Array | Uint32Array,
  at: number,
  stop: number,
  most: number,
): number {
  const { view } = scan;
  let pos = scan.pos | 0;
  for (; at < stop; at++, pos = pos + size | 0) {
    const value = view.getInt32(pos + size - 4 | 0);
    if (value < 0 || value > most || size === 8 && view.getInt32(pos) !== 0) break;
    out[at] = value;
  }
  scan.pos = pos;
  return at;
}

/** Takes one integer in 0..`most`, in any encoding. */
function* readInteger(
  scan: Scanner,
  type: NumberType,
  most: number,
  what: string,
): Parsing<number> {
  if (!scan.binary) return yield* scan.integer(what, 0, most);
  yield* scan.require(type.size, what);
  let value = scan.bytes[scan.pos];
  if (type.xml[0] !== "U") value = value << 24 >> 24;
  for (let i = 1; i < type.size; i++) value = 256 * value + scan.bytes[scan.pos + i];
  if (value < 0 || value > most) {
    throw scan.error(`${what} must be from 0 to ${most}, but is ${value}`);
  }
  scan.pos += type.size;
  return value;
}

/** Appends `count` integers in 0..`most` to `list`. They are point indices if `cells` is given. */
function* readIntegers(
  scan: Scanner,
  type: NumberType,
  list: List<Uint8Array> | List<Uint32Array>,
  count: number,
  most: number,
  what: string,
  cells?: CellList,
): Parsing<void> {
  const stop = list.length + count;
  while (list.length < stop) {
    const usual = cells && !cells.stray ? cells.points - 1 : most;
    const out = list.reserve(1), room = Math.min(stop, out.length);
    if (!scan.binary) {
      for (let value; list.length < room && (value = scan.takePlainInteger(0, usual)) >= 0;) {
        out[list.length++] = value;
      }
    } else if (type.size >= 4) {
      const atHand = Math.min(room, list.length + Math.floor((scan.end - scan.pos) / type.size));
      list.length = takeIntegers(scan, type.size, out, list.length, atHand, usual);
    }
    if (list.length === room) continue;
    if (!scan.binary) yield* scan.peek();
    const start = scan.offset, value = yield* readInteger(scan, type, most, what);
    if (cells && value > usual) cells.stray = scan.location(start);
    list.push(value);
  }
}

/** The hot loop: takes whole binary records that are at hand and in order, up to cell `stop`. */
function takeRecords(scan: Scanner, list: CellList, stop: number, room: number): void {
  const { view, end } = scan, { offsets, indices } = list;
  const ends = offsets.array, out = indices.array, points = list.stray ? LARGEST : list.points;
  let pos = scan.pos | 0, at = indices.length | 0, cell = offsets.length | 0;
  while (cell < stop && pos + 4 <= end) {
    const size = view.getInt32(pos);
    if (size < 0 || size >= end - pos >> 2 || size > room - at) break;
    // Negative if any index is out of range.
    let faults = 0;
    for (let k = 0; k < size; k++) {
      const index = out[at + k | 0] = view.getInt32(pos + 4 + 4 * k | 0);
      faults |= index | points - 1 - index;
    }
    if (faults < 0) break;
    ends[cell] = at = at + size | 0;
    cell = cell + 1 | 0, pos = pos + 4 + 4 * size | 0;
  }
  scan.pos = pos, indices.length = at, offsets.length = cell;
}

/** Up to version 4.2: `count` records of a length and indices, in `total` numbers. */
function* readRecords(scan: Scanner, list: CellList, count: number, total: number): Parsing<void> {
  const { keyword, offsets, indices } = list, corners = total - count, bytes = scan.binary ? 4 : 2;
  const mismatch = (found: string): string =>
    `${keyword} announces ${counted(total, "number")}, but its cells have ${found}`;
  const aSize = `the size of a cell in ${keyword}`, anIndex = `a point index in ${keyword}`;
  if (corners < 0) throw scan.error(mismatch("more"));
  yield* startData(scan);
  offsets.reserve(scan.plausible(count, bytes) + 1);
  indices.reserve(scan.plausible(corners, bytes));
  offsets.push(0);
  while (offsets.length <= count) {
    if (scan.binary) {
      // After a long first run, the engine would compile the loop before it has seen what follows it.
      const stop = Math.min(count + 1, offsets.array.length, 2 * offsets.length);
      takeRecords(scan, list, stop, Math.min(corners, indices.array.length));
    } else if (scan.bytes[scan.pos] < SPACE || scan.bytes[scan.pos + 1] < SPACE) {
      // A line ends here, perhaps after a blank, so the cells may stand one a line.
      takeCellLines(scan, offsets, indices, {
        cells: count + 1 - offsets.length,
        corners: corners - indices.length,
        vertices: list.stray ? LARGEST : list.points,
      });
    }
    if (offsets.length > count) break;
    let size = scan.binary ? -1 : scan.takePlainInteger(0, LARGEST);
    if (size < 0) size = yield* readInteger(scan, TYPES.Int32, LARGEST, aSize);
    if (indices.length + size > corners) throw scan.error(mismatch("more"));
    yield* readIntegers(scan, TYPES.Int32, indices, size, LARGEST, anIndex, list);
    offsets.push(indices.length);
  }
  if (indices.length < corners) throw scan.error(mismatch(`${indices.length + count}`));
}

/** Takes `keyword` and the type of its `count` integers. */
function* startIntegers(scan: Scanner, keyword: string, count: number): Parsing<NumberType> {
  yield* expectKeyword(scan, keyword);
  const type = yield* startNumbers(scan, yield* readTypeName(scan), count);
  if (type.xml.startsWith("Float")) throw scan.error(`${keyword} must have an integer type`);
  return type;
}

/** Version 5: `count` offsets, then `total` indices. */
function* readArrays(scan: Scanner, list: CellList, count: number, total: number): Parsing<void> {
  const { offsets, indices } = list;
  yield* scan.peek();
  const location = scan.location();
  let type = yield* startIntegers(scan, "OFFSETS", count);
  offsets.reserve(scan.plausible(count, scan.binary ? type.size : 2));
  yield* readIntegers(scan, type, offsets, count, total, "an offset");
  if (count === 0) offsets.push(0);
  const starts = offsets.toArray();
  if (starts[0] !== 0 || starts.at(-1) !== total || findFall(starts) >= 0) {
    throw new OoglError(`the OFFSETS of ${list.keyword} must rise from 0 to ${total}`, location);
  }
  yield* skipMetadata(scan, 1);
  type = yield* startIntegers(scan, "CONNECTIVITY", total);
  indices.reserve(scan.plausible(total, scan.binary ? type.size : 2));
  yield* readIntegers(scan, type, indices, total, LARGEST, "a point index in CONNECTIVITY", list);
}

/** Reads what follows `CELLS`, `POLYGONS` or their like into `list`. */
export function* readCells(scan: Scanner, list: CellList): Parsing<void> {
  const count = yield* scan.integer("the number of cells");
  const total = yield* scan.integer(`the size of ${list.keyword}`);
  const read = (yield* follows(scan, /^\s*offsets\s/i)) ? readArrays : readRecords;
  yield* read(scan, list, count, total);
  yield* skipMetadata(scan, 1);
}

/** Reads what follows `CELL_TYPES`. */
export function* readCellTypes(scan: Scanner): Parsing<Uint8Array> {
  const count = yield* scan.integer("the number of cell types");
  yield* startData(scan);
  const types = new List(Uint8Array, scan.plausible(count, 2));
  yield* readIntegers(scan, TYPES.Int32, types, count, 255, "a cell type");
  return types.toArray();
}

/** Refuses `cells`, read as `list`, if one names a point beyond the `points` that there are. */
export function checkIndices(list: CellList, cells: Cells, points: number): void {
  const corner = list.stray ? cells.indices.findIndex((index) => index >= points) : -1;
  if (corner < 0) return;
  const cell = cells.offsets.findIndex((offset) => offset > corner) - 1;
  throw new OoglError(
    `cell ${cell} of ${list.keyword} names point ${cells.indices[corner]}, ` +
      `but the file has ${counted(points, "point")}`,
    list.points === points ? list.stray : list.location,
  );
}
