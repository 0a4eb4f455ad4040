/** Cuts cells into simplices, or into other cells that a format or an algorithm takes. */

import { List } from "../../core/lists.ts";
import { cutFace } from "../mesh/triangulate.ts";
import { CellPieces } from "../model/cells.ts";
import { CELL, sizedCellType } from "./cell_types.ts";
import type { CellType, Substitute } from "./reference_cell.ts";
import type { UnstructuredLayout } from "./volume.ts";

/** The simplex of each dimension. */
const SIMPLICES = [CELL.vertex, CELL.line, CELL.triangle, CELL.tetrahedron];

/** The triangles of a convex polygon that meet at its least point. */
function fanFromLeast(polygon: readonly number[]): number[][] {
  const first = polygon.indexOf(Math.min(...polygon));
  const at = (k: number): number => polygon[(first + k) % polygon.length];
  return polygon.slice(2).map((_, k) => [at(0), at(k + 1), at(k + 2)]);
}

/**
 * Adds to `out` the simplices between the corners of a cell, turned as its faces are. A solid is the
 * cone from its least point to the fans of its faces, so neighbours of any types cut a face alike
 * (Dompierre et al., "How to subdivide pyramids, prisms and hexahedra into tetrahedra", 1999).
 */
export function addSimplices(layout: UnstructuredLayout, cell: number, out: CellPieces): void {
  const { positions, cells, cellTypes } = layout, { offsets, indices } = cells;
  const start = offsets[cell], size = offsets[cell + 1] - start;
  const { vtk, dimension, corners, faces, plainer } = sizedCellType(cellTypes[cell], size);
  if (vtk === CELL.polygon) {
    const triangles = out.indices.reserve(3 * size), first = out.indices.length;
    const end = cutFace({ positions, faces: cells }, cell, triangles, first);
    for (let at = first; at < end; at++) triangles[at] = indices[triangles[at]];
    while (out.indices.length < end) out.indices.length += 3, out.end(cell);
  } else if (plainer) {
    for (let at = start; at + dimension < start + size; at++) {
      // Every other triangle of a strip is turned back; those without area only join strips.
      const odd = dimension === 2 ? (at - start) % 2 : 0;
      const a = indices[at + odd], b = indices[at + 1 - odd], c = indices[at + 2];
      if (dimension === 2 && (a === b || b === c || c === a)) continue;
      for (let k = 0; k <= dimension; k++) out.indices.push(k === 0 ? a : k === 1 ? b : c);
      out.end(cell);
    }
  } else if (dimension >= 0) {
    const pointsAt = (nodes: readonly number[]) => nodes.map((node) => indices[start + node]);
    const points = pointsAt(corners), apex = Math.min(...points);
    const simplices = dimension < 2 ? [points] : dimension === 2 ? fanFromLeast(points) : faces
      .map((face) => pointsAt(face.corners)).filter((face) => !face.includes(apex))
      .flatMap(fanFromLeast).map((triangle) => [apex, ...triangle]);
    for (const simplex of simplices) out.indices.append(simplex), out.end(cell);
  }
}

/** A layout with other cells in place of some. */
export interface SplitCells extends UnstructuredLayout {
  /** The cell that each comes of; absent if all are as they were. */
  readonly sources?: Uint32Array;
  /** The cells that have points, and yet were left out. */
  readonly skipped: readonly number[];
}

/**
 * Keeps the cells of the types that are `wanted`. Any other gives way to what `substitute` names for
 * it, or to its simplices if it is a composite, or else is skipped.
 */
export function splitCells(
  layout: UnstructuredLayout,
  wanted: (type: CellType) => boolean,
  substitute?: (type: CellType, size: number) => Substitute | undefined,
): SplitCells {
  const { cells: { offsets, indices }, cellTypes } = layout, skipped: number[] = [];
  if (areAll(layout, wanted)) return { ...layout, skipped };
  const out = new CellPieces(), types = new List(Uint8Array);
  for (let cell = 0; cell < cellTypes.length; cell++) {
    const start = offsets[cell], size = offsets[cell + 1] - start;
    if (size === 0) continue;
    const type = sizedCellType(cellTypes[cell], size), kept = wanted(type);
    const other = kept ? undefined : substitute?.(type, size);
    if (kept) {
      for (let k = 0; k < size; k++) out.indices.push(indices[start + k]);
      out.end(cell);
    } else if (other) {
      for (const nodes of other.cells) {
        for (const node of nodes) out.indices.push(indices[start + node]);
        out.end(cell);
      }
    } else if (type.plainer && size > type.dimension) addSimplices(layout, cell, out);
    else skipped.push(cell);
    types.padTo(out.sources.length, kept ? type.vtk : other?.vtk ?? SIMPLICES[type.dimension]);
  }
  const sources = out.sources.toArray();
  return { ...layout, cells: out.cells(), cellTypes: types.toArray(), sources, skipped };
}

function areAll(
  { cells: { offsets }, cellTypes }: UnstructuredLayout,
  wanted: (type: CellType) => boolean,
): boolean {
  // Cells come in long runs of one kind, so only a change is looked up.
  for (let cell = 0, vtk = -1, size = -1; cell < cellTypes.length; cell++) {
    if (cellTypes[cell] === vtk && offsets[cell + 1] - offsets[cell] === size) continue;
    vtk = cellTypes[cell], size = offsets[cell + 1] - offsets[cell];
    if (!wanted(sizedCellType(vtk, size))) return false;
  }
  return true;
}
