/**
 * Keeps the part of any cells where values are 0 or more. A solid that is cut becomes the cones from
 * one point of the cut to what is left of its faces, so it still meets its neighbours face to face.
 */

import { checkLimit } from "../../core/limits.ts";
import { List, type NumberArray } from "../../core/lists.ts";
import { polygonNormalInto } from "../math/packed.ts";
import { Blends, carry } from "../model/carry.ts";
import { CellPieces, listMarked, sequence } from "../model/cells.ts";
import { remembered } from "../model/remembered.ts";
import { EdgeNumbers } from "../spatial/edge_numbers.ts";
import { CELL, cellType, recordOf, type TypedCells } from "../volume/cell_types.ts";
import { inwardTest, warnOfBadCells } from "../volume/handedness.ts";
import { joinTypedCells, pickCells } from "../volume/layout_parts.ts";
import type { CellType } from "../volume/reference_cell.ts";
import type { UnstructuredLayout } from "../volume/volume.ts";
import { CellRange, type ValuedCells } from "./crossed_cells.ts";
import type { FieldOptions } from "./domain.ts";
import { straighten, withPoints } from "./straighten.ts";

class Clipper {
  readonly added = new Blends();
  readonly #out = new CellPieces();
  readonly #details = new CellPieces();
  readonly #types = new List(Uint8Array);
  readonly #edges = new EdgeNumbers();
  /** The point on each edge that is cut. */
  readonly #cuts: number[] = [];
  readonly #cells: ValuedCells;
  readonly #mirrors: (vtk: number) => boolean;
  #source = 0;
  #inward = false;

  /** New cells of a type turn inward if it `mirrors`, as the old ones do. */
  constructor(cells: ValuedCells, mirrors: (vtk: number) => boolean) {
    this.#cells = cells, this.#mirrors = mirrors;
  }

  add(cell: number, source: number, inward: boolean): void {
    const { layout, values } = this.#cells, { offsets, indices } = layout.cells;
    const type = recordOf(layout, cell),
      points = [...indices.subarray(offsets[cell], offsets[cell + 1])];
    this.#source = source, this.#inward = inward;
    if (points.every((point) => values[point] >= 0)) return this.#emit(type.vtk, points);
    if (!points.some((point) => values[point] > 0)) return;
    if (type.dimension === 3) return this.#addSolid(type, points);
    const left = this.#clip(type.corners.map((node) => points[node]));
    if (type.dimension === 1) this.#emit(CELL.line, [...new Set(left)]);
    else this.#emit(cellType(CELL.polygon).plainer![left.length] ?? CELL.polygon, left);
  }

  #emit(vtk: number, points: readonly number[]): void {
    const { mirror, dimension } = cellType(vtk);
    const flips = dimension === 3 && mirror.length > 0 && this.#inward !== this.#mirrors(vtk);
    for (let k = 0; k < points.length; k++) this.#out.indices.push(points[flips ? mirror[k] : k]);
    this.#out.end(this.#source), this.#details.end(0), this.#types.push(vtk);
  }

  /** What is left of a convex loop (Sutherland and Hodgman, "Reentrant polygon clipping", 1974). */
  #clip(loop: readonly number[]): number[] {
    const { values } = this.#cells, left: number[] = [];
    loop.forEach((a, k) => {
      const b = loop[(k + 1) % loop.length];
      if (values[a] >= 0 && a !== b) left.push(a);
      if (Math.sign(values[a]) * Math.sign(values[b]) >= 0) return;
      const low = Math.min(a, b), high = Math.max(a, b);
      const t = values[low] / (values[low] - values[high]), edge = this.#edges.numberOf(a, b);
      left.push(this.#cuts[edge] ??= values.length + this.added.between(low, high, t));
    });
    return left;
  }

  #addSolid(type: CellType, points: readonly number[]): void {
    const { values } = this.#cells, loops = type.parts[0].map((face) => face.map((k) => points[k]));
    const faces = loops.map((loop) => this.#clip(loop));
    const left = [...new Set(faces.flat())], onCut = left.filter((point) => !(values[point] > 0));
    // Of a tetrahedron, the apex can be a corner: that puts no diagonal on a face.
    const apex = left.length === 4 && onCut.length === 3 ? onCut[0] : this.#addMean(onCut);
    faces.forEach((face, k) => {
      if (face.length < 3 || face.includes(apex)) return;
      if (face.length < 5 || loops[k].every((point) => values[point] >= 0)) {
        return this.#addCone(apex, face);
      }
      const first = face.indexOf(face.reduce((a, b) => Math.min(a, b)));
      for (let j = 1; j + 1 < face.length; j++) {
        this.#addCone(apex, [0, j, j + 1].map((step) => face[(first + step) % face.length]));
      }
    });
  }

  #addMean(points: readonly number[]): number {
    for (const point of points) this.added.add(point, 1 / points.length);
    return this.#cells.values.length + this.added.end();
  }

  #addCone(apex: number, base: readonly number[]): void {
    const n = base.length, details = this.#details.indices;
    if (n === 3) return this.#emit(CELL.tetrahedron, [apex, ...base]);
    if (n === 4) return this.#emit(CELL.pyramid, [...base.toReversed(), apex]);
    details.push(n), details.append(sequence(n));
    for (let k = 0; k < n; k++) details.append([3, (k + 1) % n, k, n]);
    const turned = this.#inward !== this.#mirrors(CELL.polyhedron);
    this.#emit(CELL.polyhedron, [...turned ? base.toReversed() : base, apex]);
  }

  pieces(): TypedCells & { sources: Uint32Array } {
    return {
      cells: this.#out.cells(),
      cellTypes: this.#types.toArray(),
      sources: this.#out.sources.toArray(),
      ...this.#details.indices.length > 0 && { details: this.#details.cells() },
    };
  }
}

/** Nodes on both sides of a face, each by this share of the cell's depth, make it concave, not warped. */
const DENT = 0.1;

function isConcave(
  { positions: p, cells }: UnstructuredLayout,
  cell: number,
  type: CellType,
): boolean {
  const points = cells.indices.subarray(cells.offsets[cell], cells.offsets[cell + 1]);
  const normal = new Float64Array(3);
  return type.parts[0].some((face) => {
    const loop = Uint32Array.from(face, (node) => points[node]);
    polygonNormalInto(normal, 0, p, loop, 0, loop.length);
    let low = 0, high = 0;
    for (const point of points) {
      let height = 0;
      for (let k = 0; k < 3; k++) height += normal[k] * (p[3 * point + k] - p[3 * loop[0] + k]);
      low = Math.min(low, height), high = Math.max(high, height);
    }
    return Math.min(-low, high) > DENT * (high - low);
  });
}

/** Whether a cell is convex, and has only corners. */
function isPlain(layout: UnstructuredLayout, cell: number): boolean {
  const type = recordOf(layout, cell);
  if (type.vtk === CELL.polyhedron) return !isConcave(layout, cell, type);
  return type.size > 0 && type.vtk < CELL.quadraticEdge;
}

const WHOLE = 1, CROSSED = 2;

/** Marks the cells that stay whole, and those that may be crossed. Others are 0. */
function markCells(cells: ValuedCells): Uint8Array {
  const range = new CellRange(cells), marks = new Uint8Array(cells.layout.cellTypes.length);
  for (let cell = 0; cell < marks.length; cell++) {
    range.within(cell);
    marks[cell] = range.low >= 0 ? WHOLE : range.high > 0 ? CROSSED : 0;
  }
  return marks;
}

function roundToZero(values: NumberArray, tolerance: number): void {
  for (let i = 0; i < values.length; i++) if (Math.abs(values[i]) <= tolerance) values[i] = 0;
}

/**
 * The cells, or their parts, where the finite `values` are 0 or more: first the whole ones, as they
 * are, unless a curved cell is cut and all become simplices. The old points keep their numbers, so some are not used. Values within `tolerance` are set to 0.
 */
export function clipCells(
  cells: ValuedCells,
  tolerance: number,
  options: FieldOptions,
): ValuedCells {
  roundToZero(cells.values, tolerance);
  const { layout } = cells, marks = markCells(cells), isInward = inwardTest(layout);
  const suspects = listMarked(marks, CROSSED);
  warnOfBadCells(layout, options, suspects);
  const crossed = suspects.filter((cell) => recordOf(layout, cell).dimension >= 0);
  const isCurved = crossed.some((cell) => recordOf(layout, cell).cornerWeights);
  // A whole curved cell would not meet the simplices of its neighbour face to face.
  const picks = isCurved
    ? sequence(marks.length).filter((cell) =>
      marks[cell] > 0 && recordOf(layout, cell).dimension >= 0
    )
    : crossed;
  const straight = crossed.every((cell) => isPlain(layout, cell))
    ? undefined
    : straighten(cells, picks, options);
  if (straight) {
    roundToZero(straight.values, tolerance);
    // A curved cell may only have come near.
    const isCut = markCells(straight).some((mark) => mark !== WHOLE);
    for (const cell of picks) marks[cell] = isCut ? CROSSED : WHOLE;
  }
  const turnsInward = (cell: number): boolean => {
    const type = cell < 0 ? undefined : recordOf(layout, cell);
    return type?.dimension === 3 && isInward(cell, type);
  };
  const usual = new Map<number, boolean>(), whole = listMarked(marks, WHOLE);
  const clipper = new Clipper(
    straight ?? cells,
    (vtk) => remembered(usual, vtk, () => turnsInward(layout.cellTypes.indexOf(vtk))),
  );
  let inward = false;
  (straight?.sources ?? crossed).forEach((source, i, all) => {
    if (source !== all[i - 1]) inward = turnsInward(source);
    if (marks[source] === CROSSED) clipper.add(straight ? i : source, source, inward);
  });
  const pieces = clipper.pieces(), sources = new Uint32Array(whole.length + pieces.sources.length);
  checkLimit(options, "elements", sources.length, "cells");
  sources.set(whole), sources.set(pieces.sources, whole.length);
  const { layout: { positions }, fields, values } = withPoints(
    straight ?? cells,
    clipper.added.stencils(),
  );
  return {
    layout: {
      type: "unstructured",
      positions,
      ...joinTypedCells([pickCells(layout, whole), pieces]),
    },
    fields: carry({ positions, fields }, { faces: sources }).fields,
    values: values.fill(0, (straight ?? cells).values.length),
  };
}
