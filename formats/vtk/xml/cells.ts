/** The pieces of `.vtu` and `.vtp` files as one list of cells. */

import { checkLimit } from "../../../core/limits.ts";
import type { NumberArray } from "../../../core/lists.ts";
import { CELL, plainestTypes, type TypedCells } from "../../../geometry/volume/cell_types.ts";
import { joinTypedCells } from "../../../geometry/volume/layout_parts.ts";
import { CellPieces } from "../../../geometry/model/cells.ts";
import type { Cells } from "../../../geometry/model/geom.ts";
import { findFall, fitSizes, POLYDATA_LISTS } from "../cells.ts";
import { DEGREES, withDegrees, withFaces } from "../details.ts";
import { arraysIn, childrenNamed, type Element, type VtkDocument } from "./document.ts";
import { type Items, readPositions, type Share } from "./fields.ts";
import type { Assembly } from "./grids.ts";

/** Where the first value is that is no whole number below `bound`, or -1. */
function firstStray(values: NumberArray, bound: number): number {
  for (let i = 0; i < values.length; i++) {
    if (values[i] >>> 0 !== values[i] || values[i] >= bound) return i;
  }
  return -1;
}

function named(file: VtkDocument, list: Element, name: string): Element {
  const array = arraysIn(list).find(({ attributes }) => attributes.get("Name") === name);
  if (!array) throw file.error(`<${list.name}> has no array "${name}"`, list);
  return array;
}

function readOffsets(file: VtkDocument, array: Element, count?: number): Uint32Array {
  const ends = file.numbers(array, count), offsets = new Uint32Array(ends.length + 1);
  offsets.set(ends, 1);
  let cell = firstStray(ends, 2 ** 32);
  if (cell < 0) cell = findFall(offsets);
  if (cell < 0) return offsets;
  throw file.error(
    `cell ${cell} starts at ${offsets[cell]} and cannot end at ${ends[cell]}`,
    array,
  );
}

/** Lists of numbers below `bound`, from the arrays of their ends and of their `items`. */
function readLists(
  file: VtkDocument,
  list: Element,
  [ends, items, owner, item]: readonly string[],
  count: number | undefined,
  bound: number,
): Cells {
  const offsets = readOffsets(file, named(file, list, ends), count),
    array = named(file, list, items);
  const values = file.numbers(array, offsets.at(-1)), corner = firstStray(values, bound);
  if (corner >= 0) {
    const cell = offsets.findIndex((offset) => offset > corner) - 1;
    const text = `${owner} ${cell} names ${item} ${values[corner]}, but there are only ${bound}`;
    throw file.error(text, array);
  }
  const indices = values instanceof Int32Array
    ? new Uint32Array(values.buffer, values.byteOffset, values.length)
    : new Uint32Array(values);
  return { offsets, indices };
}

const CELL_POINTS = ["offsets", "connectivity", "cell", "point"];
const FACE_POINTS = ["face_offsets", "face_connectivity", "face", "point"];
const CELL_FACES = ["polyhedron_offsets", "polyhedron_to_faces", "cell", "face"];

/** The stream of faces of each cell, as files from version 2.3 on give them: as lists of lists. */
function readSharedFaces(file: VtkDocument, list: Element, count: number, points: number): Cells {
  const faces = readLists(file, list, FACE_POINTS, undefined, points), out = new CellPieces();
  const { offsets, indices } = readLists(file, list, CELL_FACES, count, faces.offsets.length - 1);
  let total = 0;
  for (const face of indices) total += faces.offsets[face + 1] - faces.offsets[face];
  file.within(list, () => checkLimit(file.options, "elements", total, "corners of faces"));
  for (let cell = 0; cell < count; out.end(cell++)) {
    out.indices.push(offsets[cell + 1] - offsets[cell]);
    for (const face of indices.subarray(offsets[cell], offsets[cell + 1])) {
      const loop = faces.indices.subarray(faces.offsets[face], faces.offsets[face + 1]);
      out.indices.push(loop.length), out.indices.append(loop);
    }
  }
  return out.cells();
}

/** The same from older files, where the stream of a cell that has none ends at −1. */
function readFaceStreams(file: VtkDocument, list: Element, count: number): Cells {
  const ends = file.numbers(named(file, list, "faceoffsets"), count),
    offsets = new Uint32Array(count + 1);
  for (let cell = 0; cell < count; cell++) {
    offsets[cell + 1] = ends[cell] > 0 ? ends[cell] : offsets[cell];
  }
  return { offsets, indices: new Uint32Array(file.numbers(named(file, list, "faces"))) };
}

function withPolyhedra(
  file: VtkDocument,
  list: Element,
  typed: TypedCells,
  points: number,
): TypedCells {
  const count = typed.cellTypes.length;
  const { offsets, indices } =
    arraysIn(list).some(({ attributes }) => attributes.get("Name") === FACE_POINTS[0])
      ? readSharedFaces(file, list, count, points)
      : readFaceStreams(file, list, count);
  const streamOf = (cell: number) => indices.subarray(offsets[cell], offsets[cell + 1]);
  const result = file.within(list, () => withFaces(typed, streamOf, true, {}));
  const stray = result.cells.indices.find((point) => point >= points);
  if (stray === undefined) return result;
  throw file.error(`a face names point ${stray | 0}, but there are only ${points}`, list);
}

function readCells(
  file: VtkDocument,
  piece: Element,
  list: Element,
  count: number,
  points: number,
): TypedCells {
  const given = readLists(file, list, CELL_POINTS, count, points);
  const composite = POLYDATA_LISTS.find(({ xml }) => xml === list.name);
  if (composite) return { cells: given, cellTypes: plainestTypes(composite.vtk, given) };
  const array = named(file, list, "types"), values = file.numbers(array, count);
  const cell = firstStray(values, 256), cellTypes = new Uint8Array(values);
  if (cell >= 0) throw file.error(`cell ${cell} has the unknown type ${values[cell]}`, array);
  const cells = file.within(list, () => fitSizes(given, cellTypes, {}, list.file.options));
  const typed = cellTypes.includes(CELL.polyhedron)
    ? withPolyhedra(file, list, { cells, cellTypes }, points)
    : { cells, cellTypes };
  const [data] = childrenNamed(piece, "CellData"), name = data?.attributes.get(DEGREES);
  return name ? withDegrees(typed, file.numbers(named(file, data, name), 3 * count)) : typed;
}

/** Items that follow one another: for each piece, the sum of its counts of `kinds`. */
function inTurn(file: VtkDocument, pieces: Element[], kinds: string[]): Items {
  const shares: Share[] = [];
  let total = 0;
  for (const piece of pieces) {
    const count = kinds.reduce((sum, kind) => sum + file.count(piece, `NumberOf${kind}`, 0), 0);
    const first = total;
    total += count;
    file.within(piece, () => checkLimit(file.options, "elements", total, "points or cells"));
    if (count === 0) continue;
    shares.push({ piece, count, put: (whole, values, width) => whole.set(values, first * width) });
  }
  return { total, shares };
}

export function assembleCells(file: VtkDocument, set: Element, pieces: Element[]): Assembly {
  const lists = set.name === "PolyData" ? POLYDATA_LISTS.map(({ xml }) => xml) : ["Cells"];
  const points = inTurn(file, pieces, ["Points"]), cells = inTurn(file, pieces, lists);
  const positions = readPositions(file, points), runs: TypedCells[] = [];
  let firstPoint = 0;
  for (const piece of pieces) {
    const own = file.count(piece, "NumberOfPoints");
    for (const name of lists) {
      const count = file.count(piece, `NumberOf${name}`, name === "Cells" ? undefined : 0);
      if (count === 0) continue;
      const run = readCells(file, piece, file.child(piece, name), count, own),
        { offsets, indices } = run.cells;
      runs.push({
        ...run,
        cells: { offsets, indices: firstPoint ? indices.map((i) => i + firstPoint) : indices },
      });
    }
    firstPoint += own;
  }
  return { layout: { type: "unstructured", positions, ...joinTypedCells(runs) }, points, cells };
}
