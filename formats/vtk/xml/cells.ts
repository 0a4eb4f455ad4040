/** The pieces of `.vtu` and `.vtp` files as one list of cells. */

import { checkLimit } from "../../../core/limits.ts";
import type { NumberArray } from "../../../core/lists.ts";
import { plainestTypes, type TypedCells } from "../../../geometry/volume/cell_types.ts";
import { joinTypedCells } from "../../../geometry/volume/layout_parts.ts";
import type { Cells } from "../../../geometry/model/geom.ts";
import { checkSizes, findFall, POLYDATA_LISTS, POLYHEDRON } from "../cells.ts";
import { arraysIn, type Element, type VtkDocument } from "./document.ts";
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

function readOffsets(file: VtkDocument, list: Element, count: number): Uint32Array {
  const array = named(file, list, "offsets"), ends = file.numbers(array, count);
  const offsets = new Uint32Array(count + 1);
  offsets.set(ends, 1);
  let cell = firstStray(ends, 2 ** 32);
  if (cell < 0) cell = findFall(offsets);
  if (cell < 0) return offsets;
  throw file.error(
    `cell ${cell} starts at ${offsets[cell]} and cannot end at ${ends[cell]}`,
    array,
  );
}

function readTypes(file: VtkDocument, list: Element, cells: Cells): Uint8Array {
  const composite = POLYDATA_LISTS.find(({ xml }) => xml === list.name);
  if (composite) return plainestTypes(composite.vtk, cells);
  const array = named(file, list, "types"), values = file.numbers(array, cells.offsets.length - 1);
  const cell = firstStray(values, 256), types = new Uint8Array(values);
  if (cell >= 0) throw file.error(`cell ${cell} has the unknown type ${values[cell]}`, array);
  file.within(list, () => checkSizes(cells, types, {}));
  if (types.includes(POLYHEDRON)) {
    file.warn("lost-faces", "left out the faces of polyhedra, and kept their points", list.offset);
  }
  return types;
}

function readCells(file: VtkDocument, list: Element, count: number, points: number): Cells {
  const offsets = readOffsets(file, list, count), array = named(file, list, "connectivity");
  const values = file.numbers(array, offsets[count]), corner = firstStray(values, points);
  if (corner >= 0) {
    const cell = offsets.findIndex((offset) => offset > corner) - 1;
    const text = `cell ${cell} names point ${values[corner]}, but there are only ${points}`;
    throw file.error(text, array);
  }
  const indices = values instanceof Int32Array
    ? new Uint32Array(values.buffer, values.byteOffset, values.length)
    : new Uint32Array(values);
  return { offsets, indices };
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
      const list = file.child(piece, name),
        { offsets, indices } = readCells(file, list, count, own);
      const cells = { offsets, indices: firstPoint ? indices.map((i) => i + firstPoint) : indices };
      runs.push({ cells, cellTypes: readTypes(file, list, cells) });
    }
    firstPoint += own;
  }
  return { layout: { type: "unstructured", positions, ...joinTypedCells(runs) }, points, cells };
}
