/** The pieces of `.vti`, `.vtr` and `.vts` files as one grid. */

import { checkLimit } from "../../../core/limits.ts";
import type { Floats } from "../../../geometry/model/geom.ts";
import type { Vec3 } from "../../../geometry/math/matrix.ts";
import { byAxis } from "../../../geometry/math/vector.ts";
import { isTurned } from "../../../geometry/volume/layout_parts.ts";
import { GHOST_FIELD } from "../../../geometry/volume/hidden.ts";
import type { Layout, UniformLayout } from "../../../geometry/volume/volume.ts";
import { arraysIn, childrenNamed, type Element, type VtkDocument } from "./document.ts";
import { DUPLICATE, type Items, joined, readPositions, type Share } from "./fields.ts";
import { asFloats, type NumberArray } from "../../../core/lists.ts";

/** A layout, and where the points and cells of each piece lie in it. */
export interface Assembly {
  readonly layout: Layout;
  readonly points: Items;
  readonly cells: Items;
}

/** A block of indices. */
interface Extent {
  readonly first: Vec3;
  readonly size: Vec3;
}

interface Block extends Extent {
  readonly piece: Element;
}

function countOf({ size }: Extent): number {
  return size[0] * size[1] * size[2];
}

function readExtent(file: VtkDocument, element: Element, name: string): Extent {
  const ends = file.tuple(element, name, 6);
  if (ends.some((end) => (end | 0) !== end)) {
    throw file.error(`${name} must be whole numbers of 32 bits`, element);
  }
  const size = byAxis((axis) => Math.max(ends[2 * axis + 1] - ends[2 * axis] + 1, 0));
  return { first: byAxis((axis) => ends[2 * axis]), size };
}

/** What the pieces span. A file that is one part of a larger grid has less than its WholeExtent. */
function span(blocks: readonly Extent[]): Extent {
  if (blocks.length === 0) return { first: [0, 0, 0], size: [0, 0, 0] };
  const first = byAxis((axis) => blocks.reduce((low, b) => Math.min(low, b.first[axis]), Infinity));
  const size = byAxis((axis) =>
    blocks.reduce((most, b) => Math.max(most, b.first[axis] + b.size[axis] - first[axis]), 0)
  );
  return { first, size };
}

function cellsOf<T extends Extent>(points: T): T {
  return { ...points, size: points.size.map((n) => n > 1 ? n - 1 : n) };
}

/** Visits each row of `block`, with the index of its first item in the block and in the whole. */
function eachRow(block: Extent, whole: Extent, visit: (from: number, to: number) => void): void {
  const [x, y, z] = byAxis((axis) => block.first[axis] - whole.first[axis]);
  for (let k = 0, from = 0; k < block.size[2]; k++) {
    for (let j = 0; j < block.size[1]; j++, from += block.size[0]) {
      visit(from, x + whole.size[0] * (y + j + whole.size[1] * (z + k)));
    }
  }
}

function ghostMarks(block: Block, section?: string): NumberArray | undefined {
  const { piece } = block, arrays = childrenNamed(piece, section ?? "").flatMap(arraysIn);
  const marks = arrays.find(({ attributes }) => attributes.get("Name") === GHOST_FIELD);
  return marks && piece.file.numbers(marks, countOf(block));
}

/** Where blocks overlap, an item that the marks in their `section` call a duplicate yields to its owner's. */
function itemsOf(blocks: readonly Block[], whole: Extent, section?: string): Items {
  const marks = blocks.length > 1 ? blocks.map((block) => ghostMarks(block, section)) : [];
  const owned = new Uint8Array(marks.some((some) => some) ? countOf(whole) : 0);
  for (let b = 0; owned.length > 0 && b < blocks.length; b++) {
    eachRow(blocks[b], whole, (from, to) => {
      for (let i = 0; i < blocks[b].size[0]; i++) owned[to + i] |= ~(marks[b]?.[from + i] ?? 0);
    });
  }
  const shares = blocks.map((block, b): Share => ({
    piece: block.piece,
    count: countOf(block),
    put: (all, values, width) =>
      eachRow(block, whole, (from, to) => {
        const own = marks[b], [length] = block.size;
        if (!own) {
          return all.set(values.subarray(width * from, width * (from + length)), width * to);
        }
        for (let i = 0; i < length; i++) {
          if (own[from + i] & owned[to + i] & DUPLICATE) continue;
          for (let k = 0; k < width; k++) {
            all[width * (to + i) + k] = values[width * (from + i) + k];
          }
        }
      }),
  }));
  return { total: countOf(whole), shares };
}

function covers(blocks: readonly Extent[], whole: Extent): boolean {
  if (blocks.length === 1) return countOf(blocks[0]) === countOf(whole);
  const seen = new Uint8Array(countOf(whole));
  for (const block of blocks) {
    eachRow(block, whole, (_, to) => seen.fill(1, to, to + block.size[0]));
  }
  return !seen.includes(0);
}

function uniformLayout(file: VtkDocument, set: Element, { first, size }: Extent): UniformLayout {
  const zero = file.tuple(set, "Origin", 3, [0, 0, 0]);
  const [sx, sy, sz] = file.tuple(set, "Spacing", 3, [1, 1, 1]), spacing: Vec3 = [sx, sy, sz];
  const direction = file.tuple(set, "Direction", 9, [1, 0, 0, 0, 1, 0, 0, 0, 1]);
  const origin = byAxis((row) =>
    first.reduce((sum, i, axis) => sum + direction[3 * row + axis] * i * spacing[axis], zero[row])
  );
  return { type: "uniform", size, origin, spacing, ...isTurned({ direction }) && { direction } };
}

function readAxis(
  file: VtkDocument,
  blocks: readonly Block[],
  whole: Extent,
  axis: number,
): Floats {
  const line = ({ first, size }: Extent): Extent => ({
    first: [first[axis], 0, 0],
    size: [size[axis], 1, 1],
  });
  const parts = blocks.map(({ piece, size }) => {
    const coordinates = file.child(piece, "Coordinates"), arrays = arraysIn(coordinates);
    if (arrays.length !== 3) throw file.error("<Coordinates> must have three arrays", coordinates);
    return file.numbers(arrays[axis], size[axis]);
  });
  const lines = blocks.map((block) => ({ ...block, ...line(block) }));
  return asFloats(joined(itemsOf(lines, line(whole)), parts, 1));
}

export function assembleGrid(file: VtkDocument, set: Element, pieces: Element[]): Assembly {
  const blocks = pieces.map((piece) => ({ piece, ...readExtent(file, piece, "Extent") }))
    .filter((block) => countOf(block) > 0);
  const whole = span(blocks), { size } = whole;
  const stored = blocks.reduce((sum, block) => sum + countOf(block), 0);
  file.within(set, () => checkLimit(file.options, "elements", stored, "points"));
  // A piece that is flat where the grid is not has none of the grid's cells.
  const solid = blocks.filter((block) => block.size.every((n, axis) => n > 1 || size[axis] === 1));
  if (stored < countOf(whole) || !covers(solid.map(cellsOf), cellsOf(whole))) {
    throw file.error("the pieces leave a gap in the grid", set);
  }
  const points = itemsOf(blocks, whole, "PointData");
  const cells = itemsOf(solid.map(cellsOf), cellsOf(whole), "CellData");
  const layout: Layout = set.name === "ImageData"
    ? uniformLayout(file, set, whole)
    : set.name === "RectilinearGrid"
    ? { type: "rectilinear", size, axes: byAxis((axis) => readAxis(file, blocks, whole, axis)) }
    : { type: "structured", size, positions: readPositions(file, points) };
  return { layout, points, cells };
}
