/** Finds the faces of cells that no solid covers. */

import { CellPieces } from "../model/cells.ts";
import { CELL, cellType, recordOf } from "./cell_types.ts";
import { joinTypedCells } from "./layout_parts.ts";
import type { CellType } from "./reference_cell.ts";
import type { UnstructuredLayout } from "./volume.ts";

/** Above every point's number. */
const NONE = 0x7fffffff;
/** Cells or points that a hot loop takes at a time. */
const BLOCK = 4096;

/**
 * Sorts faces by their least point with a counting sort, and matches those of each point in a small
 * hash table, which stays in the cache and keeps the cost linear however many cells meet there.
 */
class FaceMatcher {
  /** For each cell, bit k is set while its face k is not known to be covered. */
  readonly #outer: Uint8Array;
  readonly #layout: UnstructuredLayout;
  /** By type: how many faces (−1 until it is met), and at 64 type + 8 face, how many corners and then which. */
  readonly #faceCounts = new Int8Array(256).fill(-1);
  readonly #corners = new Uint8Array(64 * 256);
  /** Where the records of each point end, once they are filed. */
  readonly #ends: Uint32Array;
  /** Three numbers a face: 8 cell + face, its second least point, and a key of its other points. */
  #records = new Int32Array(0);
  #table = new Int32Array(256).fill(-1);

  /** The cells from this one on are no flat cells, but each a face of a solid. */
  readonly #firstFace: number;

  constructor(layout: UnstructuredLayout, firstFace: number) {
    this.#firstFace = firstFace;
    this.#layout = layout;
    this.#outer = new Uint8Array(layout.cellTypes.length);
    this.#ends = new Uint32Array(layout.positions.length / 3 + 1);
  }

  #learn(type: CellType): number {
    const faces = !type.shapeFunctions || type.dimension < 2
      ? []
      : type.dimension === 3
      ? type.faces
      : [type];
    faces.forEach(({ corners }, k) =>
      this.#corners.set([corners.length, ...corners], 64 * type.vtk + 8 * k)
    );
    return this.#faceCounts[type.vtk] = faces.length;
  }

  run(): Uint8Array {
    const ends = this.#ends, cells = this.#outer.length, points = ends.length - 1;
    for (let i = 0; i < cells; i += BLOCK) this.#count(i, Math.min(i + BLOCK, cells));
    for (let point = 0; point < points; point++) ends[point + 1] += ends[point];
    this.#records = new Int32Array(3 * ends[points]);
    for (let i = 0; i < cells; i += BLOCK) this.#file(i, Math.min(i + BLOCK, cells));
    for (let point = 0; point < points; point++) {
      this.#match(point ? ends[point - 1] : 0, ends[point]);
    }
    return this.#outer;
  }

  #count(from: number, to: number): void {
    const { cells: { offsets, indices }, cellTypes } = this.#layout;
    const corners = this.#corners, ends = this.#ends;
    for (let cell = from; cell < to; cell++) {
      const type = cellTypes[cell], start = offsets[cell];
      const record = recordOf(this.#layout, cell);
      const count = this.#faceCounts[record.vtk] < 0
        ? this.#learn(record)
        : this.#faceCounts[record.vtk];
      this.#outer[cell] = (1 << count) - 1;
      for (let face = 0, at = 64 * type; face < count; face++, at += 8) {
        let least = NONE;
        for (let k = corners[at]; k > 0; k--) {
          least = Math.min(least, indices[start + corners[at + k]] | 0);
        }
        ends[least + 1]++;
      }
    }
  }

  #file(from: number, to: number): void {
    const { cells: { offsets, indices }, cellTypes } = this.#layout;
    const corners = this.#corners, ends = this.#ends, records = this.#records;
    for (let cell = from; cell < to; cell++) {
      const type = cellTypes[cell], start = offsets[cell];
      const count = this.#outer[cell] ? this.#faceCounts[type] : 0;
      for (let face = 0, at = 64 * type; face < count; face++, at += 8) {
        // Repeats count once, since wedges and tetrahedra are often stored as collapsed hexahedra.
        let a = NONE, b = NONE, c = NONE, most = 0;
        for (let k = corners[at]; k > 0; k--) {
          const point = indices[start + corners[at + k]] | 0;
          if (point < a) c = b, b = a, a = point;
          else if (point > a && point < b) c = b, b = point;
          else if (point > b && point < c) c = point;
          if (point > most) most = point;
        }
        if (c === NONE && count > 1) this.#outer[cell] &= ~(1 << face);
        const record = 3 * ends[a]++;
        records[record] = cell << 3 | face;
        records[record + 1] = b;
        records[record + 2] = c + Math.imul(most - c, 0x9e3779b1) | 0;
      }
    }
  }

  #match(from: number, to: number): void {
    if (to - from < 2) return;
    const bits = 33 - Math.clz32(to - from), mask = (1 << bits) - 1;
    if (this.#table.length <= mask) this.#table = new Int32Array(mask + 1).fill(-1);
    const table = this.#table, records = this.#records;
    for (let i = from; i < to; i++) {
      const b = records[3 * i + 1], key = records[3 * i + 2];
      let slot = Math.imul(Math.imul(b, 0x85ebca6b) ^ key, 0xc2b2ae35) >>> 32 - bits;
      // What earlier points left in the table is below `from`, and counts as empty.
      let other = table[slot];
      while (other >= from && (records[3 * other + 1] !== b || records[3 * other + 2] !== key)) {
        other = table[slot = slot + 1 & mask];
      }
      if (other < from || this.#cover(records[3 * other], records[3 * i])) table[slot] = i;
    }
  }

  /** Hides each of two equal faces if the other is a solid's, and says whether the second is. */
  #cover(first: number, second: number): boolean {
    const solid = this.#isSolid(second >>> 3);
    if (solid) this.#outer[first >>> 3] &= ~(1 << (first & 7));
    if (this.#isSolid(first >>> 3)) this.#outer[second >>> 3] &= ~(1 << (second & 7));
    return solid;
  }

  #isSolid(cell: number): boolean {
    return cell >= this.#firstFace || cellType(this.#layout.cellTypes[cell]).dimension === 3;
  }
}

/** The layout with a quadrilateral more for each face of a polyhedron, on the points that key it. */
function withFacesApart(layout: UnstructuredLayout): UnstructuredLayout {
  const { cells: { offsets, indices }, cellTypes } = layout, faces = new CellPieces();
  for (let cell = 0; cell < cellTypes.length; cell++) {
    if (cellTypes[cell] !== CELL.polyhedron) continue;
    for (const { nodes } of recordOf(layout, cell).faces) {
      const points = nodes.map((node) => indices[offsets[cell] + node]).sort((a, b) => a - b);
      for (let k = 0; k < 4; k++) faces.indices.push(points[k < 3 ? k : points.length - 1] ?? 0);
      faces.end(cell);
    }
  }
  const others = cellTypes.map((vtk) => vtk === CELL.polyhedron ? CELL.empty : vtk);
  const quads = new Uint8Array(faces.sources.length).fill(CELL.quad);
  const lists = [{ ...layout, cellTypes: others }, { cells: faces.cells(), cellTypes: quads }];
  return { ...layout, ...joinTypedCells(lists) };
}

/**
 * For each cell a byte whose bit k is set if its face k is the face of no other solid cell. The faces
 * of polyhedra have a byte each instead, after those of all the cells.
 */
export function findOuterFaces(layout: UnstructuredLayout): Uint8Array {
  const { cellTypes } = layout,
    all = cellTypes.includes(CELL.polyhedron) ? withFacesApart(layout) : layout;
  return new FaceMatcher(all, cellTypes.length).run();
}
