/** Cuts cells into simplices, or into other cells that a format or an algorithm takes. */

import { List } from "../../core/lists.ts";
import { cutFace } from "../mesh/triangulate.ts";
import { Blends, type Stencils } from "../model/carry.ts";
import { CellPieces, endOfRun } from "../model/cells.ts";
import { remembered } from "../model/remembered.ts";
import { CELL, detailsOf, recordOf, type TypedCells } from "./cell_types.ts";
import { findKernel } from "./handedness.ts";
import { type CellType, type Nodes, type Substitute, weightsAt } from "./reference_cell.ts";
import type { UnstructuredLayout } from "./volume.ts";

/** The simplex of each dimension. */
const SIMPLICES = [CELL.vertex, CELL.line, CELL.triangle, CELL.tetrahedron];

/** Cuts loops of a cell's nodes into triangles, in a way that depends only on their points. */
class LoopCutter {
  /** Three points for each triangle, once `cut` has told how many numbers those are. */
  triangles: Uint32Array = new Uint32Array(6);
  readonly #layout: UnstructuredLayout;
  readonly #loop = { offsets: new Uint32Array(2), indices: new Uint32Array(4) };

  constructor(layout: UnstructuredLayout) {
    this.#layout = layout;
  }

  /** A `convex` loop is the fan from its least point, as is any other that allows it. */
  cut(cell: number, nodes: Nodes, convex: boolean): number {
    const { positions, cells: { offsets, indices } } = this.#layout, loop = this.#loop;
    const start = offsets[cell], n = nodes.length;
    if (n < 3) return 0;
    if (loop.indices.length < n) {
      loop.indices = new Uint32Array(n), this.triangles = new Uint32Array(3 * n);
    }
    let first = 0;
    for (let k = 1; k < n; k++) {
      if (indices[start + nodes[k]] < indices[start + nodes[first]]) first = k;
    }
    const points = loop.indices, { triangles } = this;
    for (let k = 0; k < n; k++) points[k] = indices[start + nodes[(first + k) % n]];
    // The two cells at a face pass around it in opposite ways.
    const turned = !convex && points[n - 1] < points[1];
    if (turned) points.subarray(1, n).reverse();
    loop.offsets[1] = n;
    const end = cutFace({ positions, faces: loop }, 0, triangles, 0, convex);
    for (let at = 0; at < end; at += 3) {
      const b = points[triangles[at + 1]], c = points[triangles[at + 2]];
      triangles[at] = points[triangles[at]];
      triangles[at + 1] = turned ? c : b, triangles[at + 2] = turned ? b : c;
    }
    return end;
  }
}

/**
 * Adds the simplices of cells to `out`, turned as their faces are. A part of a solid is the cone from
 * its least point, or its centre, to the fans of its faces, so neighbours of any types cut a face
 * alike (Dompierre et al., "How to subdivide pyramids, prisms and hexahedra into tetrahedra", 1999).
 */
export class Splitter {
  /** The centres of cells, which are numbered after the points of the layout. */
  readonly added: Blends = new Blends();
  /** How many cells had no point that sees all their faces, so that their simplices overlap. */
  overlapping = 0;
  readonly #layout: UnstructuredLayout;
  readonly #out: CellPieces;
  readonly #cutter: LoopCutter;
  readonly #boundary = new List(Uint32Array);
  readonly #centers = new Map<CellType, number[]>();

  constructor(layout: UnstructuredLayout, out: CellPieces) {
    this.#layout = layout;
    this.#out = out;
    this.#cutter = new LoopCutter(layout);
  }

  add(cell: number, type: CellType): void {
    const { offsets, indices } = this.#layout.cells, start = offsets[cell], out = this.#out;
    if (type.vtk === CELL.polygon) this.#addPolygon(cell);
    else if (type.plainer) this.#addRun(cell, type.dimension);
    else if (type.size === type.dimension + 1 && type.apex < 0) this.#addRun(cell, type.dimension);
    else if (type.dimension === 3) {
      for (const part of type.parts) {
        this.#addPart(cell, type, part);
      }
    } else if (type.dimension === 2) {
      for (const loop of type.polygons) this.#addCone(cell, -1, loop, type.domain > 0);
    } else if (type.dimension === 1) {
      const [path] = type.polygons;
      for (let k = 1; k < path.length; k++) {
        out.indices.push(indices[start + path[k - 1]]), out.indices.push(indices[start + path[k]]);
        out.end(cell);
      }
    }
  }

  #addPolygon(cell: number): void {
    const { positions, cells } = this.#layout, { offsets, indices } = cells, out = this.#out;
    const triangles = out.indices.reserve(3 * (offsets[cell + 1] - offsets[cell]));
    const first = out.indices.length,
      end = cutFace({ positions, faces: cells }, cell, triangles, first);
    for (let at = first; at < end; at++) triangles[at] = indices[triangles[at]];
    while (out.indices.length < end) out.indices.length += 3, out.end(cell);
  }

  /** A simplex for each run of points in the cell. */
  #addRun(cell: number, dimension: number): void {
    const { offsets, indices } = this.#layout.cells, start = offsets[cell], out = this.#out;
    for (let at = start; at + dimension < offsets[cell + 1]; at++) {
      // Every other triangle of a strip is turned back; those without area only join strips.
      const odd = dimension === 2 ? (at - start) % 2 : 0;
      const a = indices[at + odd], b = indices[at + 1 - odd], c = indices[at + 2];
      if (dimension === 2 && (a === b || b === c || c === a)) continue;
      for (let k = 0; k <= dimension; k++) {
        out.indices.push(k === 0 ? a : k === 1 ? b : indices[at + k]);
      }
      out.end(cell);
    }
  }

  #addPart(cell: number, type: CellType, faces: readonly Nodes[]): void {
    const { offsets, indices } = this.#layout.cells, start = offsets[cell];
    let apex = type.apex === type.size
      ? this.#addCenter(cell, type)
      : indices[start + (type.apex < 0 ? faces[0][0] : type.apex)];
    for (let f = 0; f < faces.length && type.apex < 0; f++) {
      for (let k = 0; k < faces[f].length; k++) apex = Math.min(apex, indices[start + faces[f][k]]);
    }
    for (let f = 0; f < faces.length; f++) this.#addCone(cell, apex, faces[f], type.domain > 0);
  }

  #addCenter(cell: number, type: CellType): number {
    const { positions, cells: { offsets, indices } } = this.#layout, start = offsets[cell];
    const weights = type.domain > 0
      ? remembered(this.#centers, type, () => weightsAt(type, type.center))
      : this.#findOutlook(cell, type);
    for (let i = 0; i < type.size; i++) this.added.add(indices[start + i], weights[i]);
    return positions.length / 3 + this.added.end();
  }

  /** The weights of a point from which all faces of a polyhedron are seen from within, if one is found. */
  #findOutlook(cell: number, { size, parts: [faces] }: CellType): Float64Array {
    const { positions, cells: { offsets, indices } } = this.#layout, boundary = this.#boundary;
    boundary.length = 0;
    for (const loop of faces) {
      const end = this.#cutter.cut(cell, loop, false);
      for (let at = 0; at < end; at++) boundary.push(this.#cutter.triangles[at]);
    }
    const points = indices.subarray(offsets[cell], offsets[cell] + size);
    const { weights, seesAll } = findKernel(
      positions,
      points,
      boundary.array.subarray(0, boundary.length),
    );
    if (!seesAll) this.overlapping++;
    return weights;
  }

  /** The triangles of a loop, each joined to `apex` unless that is −1. None has a point twice. */
  #addCone(cell: number, apex: number, loop: Nodes, convex: boolean): void {
    const end = this.#cutter.cut(cell, loop, convex), { triangles } = this.#cutter, out = this.#out;
    for (let at = 0; at < end; at += 3) {
      const a = triangles[at], b = triangles[at + 1], c = triangles[at + 2];
      if (a === b || b === c || c === a || apex === a || apex === b || apex === c) continue;
      if (apex >= 0) out.indices.push(apex);
      out.indices.push(a), out.indices.push(b), out.indices.push(c);
      out.end(cell);
    }
  }
}

/** Vertices, lines, triangles and tetrahedra that stand for cells. */
export interface Simplices extends TypedCells {
  /** The cell that each comes of. */
  readonly sources: Uint32Array;
  /** The points that follow those of the layout. Each belongs to one cell. */
  readonly added: Stencils;
  /** How many cells are so concave that their simplices overlap, and reach out of them. */
  readonly overlapping: number;
}

/** The cells in `picks`, or all, as simplices through all of their nodes, with no cracks between. */
export function splitIntoSimplices(layout: UnstructuredLayout, picks?: Uint32Array): Simplices {
  const out = new CellPieces(), splitter = new Splitter(layout, out), types = new List(Uint8Array);
  for (let i = 0, count = (picks ?? layout.cellTypes).length; i < count; i++) {
    const cell = picks ? picks[i] : i, type = recordOf(layout, cell);
    splitter.add(cell, type);
    while (types.length < out.sources.length) types.push(SIMPLICES[type.dimension]);
  }
  const added = { ...splitter.added.stencils(), appended: true };
  const { overlapping } = splitter, sources = out.sources.toArray();
  return { cells: out.cells(), cellTypes: types.toArray(), sources, added, overlapping };
}

/** A layout with other cells in place of some. */
export interface SplitCells extends UnstructuredLayout {
  /** The cell that each comes of; absent if all are as they were. */
  readonly sources?: Uint32Array;
  /** Points that the cells use after those in `positions`, if there are any. */
  readonly added?: Stencils;
  /** The cells that have points, and yet were left out. */
  readonly skipped: readonly number[];
}

/**
 * Keeps the cells of the types that are `wanted`. Any other gives way to what `substitute` names for
 * it, or to its simplices, or else is skipped.
 */
export function splitCells(
  layout: UnstructuredLayout,
  wanted: (type: CellType, size: number) => boolean,
  substitute?: (type: CellType, size: number) => Substitute | undefined,
): SplitCells {
  const { cells: { offsets, indices }, cellTypes } = layout, skipped: number[] = [];
  if (areAll(layout, wanted)) return { ...layout, skipped };
  const out = new CellPieces(), splitter = new Splitter(layout, out), types = new List(Uint8Array);
  const details = layout.details && new CellPieces();
  for (let cell = 0; cell < cellTypes.length; cell++) {
    const start = offsets[cell], size = offsets[cell + 1] - start;
    if (size === 0) continue;
    const type = recordOf(layout, cell), kept = wanted(type, size);
    const other = kept ? undefined : substitute?.(type, size);
    if (kept) {
      for (let k = 0; k < size; k++) out.indices.push(indices[start + k]);
      out.end(cell);
    } else if (other) {
      for (const nodes of other.cells) {
        for (const node of nodes) out.indices.push(indices[start + node]);
        out.end(cell);
      }
    } else if (type.plainer ? size > type.dimension : type.dimension > 0) splitter.add(cell, type);
    else skipped.push(cell);
    types.padTo(out.sources.length, kept ? type.vtk : other?.vtk ?? SIMPLICES[type.dimension]);
    if (kept) details?.indices.append(detailsOf(layout, cell));
    while (details && details.sources.length < types.length) details.end(cell);
  }
  const sources = out.sources.toArray(), added = { ...splitter.added.stencils(), appended: true };
  return {
    ...layout,
    cells: out.cells(),
    cellTypes: types.toArray(),
    details: details?.cells(),
    sources,
    ...added.weights.length > 0 && { added },
    skipped,
  };
}

function areAll(
  layout: UnstructuredLayout,
  wanted: (type: CellType, size: number) => boolean,
): boolean {
  const { cells: { offsets }, cellTypes, details } = layout;
  for (let cell = 0; cell < cellTypes.length;) {
    if (!wanted(recordOf(layout, cell), offsets[cell + 1] - offsets[cell])) return false;
    cell = details ? cell + 1 : endOfRun(offsets, cellTypes, cell);
  }
  return true;
}
