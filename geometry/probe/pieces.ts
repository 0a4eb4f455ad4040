/** Cells as pieces that can each be probed, and the box within which a piece can hold a position. */

import { counted } from "../../core/error.ts";
import { warn, type WarningOptions } from "../../core/warnings.ts";
import { gather } from "../model/cells.ts";
import type { Floats } from "../model/geom.ts";
import { CELL, cellType, recordOf, type TypedCells } from "../volume/cell_types.ts";
import type { CellType } from "../volume/reference_cell.ts";
import { splitCells } from "../volume/split_cells.ts";
import type { UnstructuredLayout } from "../volume/volume.ts";

/** A cell holds positions up to this share of its diagonal away. */
export const TOLERANCE = 1e-3;
/** Covers the rounding of a box's corners, as a share of their coordinates. */
const ROUNDING = 2 ** -49;

/** Polylines are cut into segments, and strips into triangles; other cells stay whole. */
export interface Pieces {
  /** The pieces as cells, for their records. */
  readonly typed: TypedCells;
  readonly positions: Floats;
  readonly offsets: Uint32Array;
  readonly indices: Uint32Array;
  readonly types: Uint8Array;
  /** The most nodes that a piece has. */
  readonly largest: number;
  /** The cell that each piece is from. Absent, like `tolerances`, if the pieces are the cells. */
  readonly cells?: Uint32Array;
  /** The tolerance of that cell. */
  readonly tolerances?: Float64Array;
}

/** Warns once of the cells that are left out. */
export function cutIntoPieces(layout: UnstructuredLayout, options: WarningOptions): Pieces {
  let largest = 3; // That of the triangles into which cells are cut.
  const typed = splitCells(layout, (type, size) => {
    const isWhole = type.vtk === CELL.polygon ? size > 2 : type.size > 0;
    if (isWhole) largest = Math.max(largest, size);
    return isWhole;
  });
  const { positions, cells, cellTypes: types, sources, skipped } = typed;
  if (skipped.length > 0) {
    const list = [...new Set(skipped.map((cell) => layout.cellTypes[cell]))].sort((a, b) => a - b)
      .map(cellType).map(({ vtk, dimension }) =>
        dimension < 0 ? vtk : `${vtk} (wrong number of points)`
      );
    const message = `skipped ${counted(skipped.length, "cell")} that cannot be probed`;
    warn(options, "cell-type", `${message}, of VTK type ${list.join(", ")}`);
  }
  const pieces = { typed, positions, ...cells, types, largest };
  if (!sources) return pieces;
  const { offsets, indices } = layout.cells;
  const ofCells = Float64Array.from(
    layout.cellTypes,
    (type, cell) =>
      cellType(type).dimension > 0
        ? measureTolerance(positions, indices, offsets[cell], offsets[cell + 1])
        : 0,
  );
  return { ...pieces, cells: sources, tolerances: gather(ofCells, 1, sources) };
}

export function typeOfPiece({ typed }: Pieces, piece: number): CellType {
  return recordOf(typed, piece);
}

/** The tolerance of the cell whose corners run from `start` up to before `end`. */
export function measureTolerance(
  xyz: Floats,
  indices: Uint32Array,
  start: number,
  end: number,
): number {
  let square = 0;
  for (let axis = 0; axis < 3; axis++) {
    let low = Infinity, high = -Infinity;
    for (let at = start; at < end; at++) {
      low = Math.min(low, xyz[3 * indices[at] + axis]);
      high = Math.max(high, xyz[3 * indices[at] + axis]);
    }
    square += (high - low) * (high - low);
  }
  return TOLERANCE * Math.sqrt(square);
}

/**
 * Writes six numbers for each piece from `first` up to before `end`: the least x, y, z at which it
 * can hold a position, then the greatest. All are NaN if the piece is not finite.
 */
export function writeBoxes(pieces: Pieces, first: number, end: number, out: Float64Array): void {
  const { positions: p, offsets, indices, tolerances } = pieces;
  for (let piece = first, to = 0; piece < end; piece++, to += 6) {
    const start = offsets[piece], stop = offsets[piece + 1], origin = 3 * indices[start];
    const ox = p[origin], oy = p[origin + 1], oz = p[origin + 2];
    let x0 = 0, y0 = 0, z0 = 0, x1 = 0, y1 = 0, z1 = 0;
    for (let at = start + 1; at < stop; at++) {
      const node = 3 * indices[at], x = p[node] - ox, y = p[node + 1] - oy, z = p[node + 2] - oz;
      x0 = least(x0, x), y0 = least(y0, y), z0 = least(z0, z);
      x1 = most(x1, x), y1 = most(y1, y), z1 = most(z1, z);
    }
    const pad = TOLERANCE * (x1 - x0 + y1 - y0 + z1 - z0) + (tolerances ? tolerances[piece] : 0) +
      ROUNDING * (Math.abs(ox) + Math.abs(oy) + Math.abs(oz));
    out[to] = ox + x0 - pad, out[to + 1] = oy + y0 - pad, out[to + 2] = oz + z0 - pad;
    out[to + 3] = ox + x1 + pad, out[to + 4] = oy + y1 + pad, out[to + 5] = oz + z1 + pad;
    if (isCurved(pieces, piece)) addBulge(pieces, piece, out, to);
  }
}

/** Whether a piece is known by its rim or faces, and not by the range of its parameters. */
export function isPolytope({ types }: Pieces, piece: number): boolean {
  return POLYTOPES[types[piece]] === 1;
}

const POLYTOPES = new Uint8Array(256);
for (
  const vtk of [
    CELL.polygon,
    CELL.quadraticPolygon,
    CELL.pentagonalPrism,
    CELL.hexagonalPrism,
    CELL.polyhedron,
  ]
) POLYTOPES[vtk] = 1;

/** Whether a piece may bulge past the hull of its nodes. */
export function isCurved({ types }: Pieces, piece: number): boolean {
  // VTK numbers the other linear types first.
  return types[piece] >= CELL.quadraticEdge && types[piece] !== CELL.polyhedron;
}

// Math.min and Math.max branch, and on a mesh's coordinates they guess wrong half the time.
function least(a: number, b: number): number {
  return 0.5 * (a + b - Math.abs(a - b));
}

function most(a: number, b: number): number {
  return 0.5 * (a + b + Math.abs(a - b));
}

/** A curved cell differs from the straight one by Σ Nᵢ dᵢ, where dᵢ is how far node i is bent away. */
function addBulge(pieces: Pieces, piece: number, out: Float64Array, to: number): void {
  const { positions: p, indices } = pieces, start = pieces.offsets[piece];
  const { corners, cornerWeights = [], lebesgue = 0 } = typeOfPiece(pieces, piece);
  let dx = 0, dy = 0, dz = 0;
  for (let i = corners.length; i < cornerWeights.length; i++) {
    const node = 3 * indices[start + i], weights = cornerWeights[i];
    let x = p[node], y = p[node + 1], z = p[node + 2];
    for (let c = 0; c < weights.length; c++) {
      const corner = 3 * indices[start + c], weight = weights[c];
      x -= weight * p[corner], y -= weight * p[corner + 1], z -= weight * p[corner + 2];
    }
    dx = most(dx, Math.abs(x)), dy = most(dy, Math.abs(y)), dz = most(dz, Math.abs(z));
  }
  out[to] -= lebesgue * dx, out[to + 1] -= lebesgue * dy, out[to + 2] -= lebesgue * dz;
  out[to + 3] += lebesgue * dx, out[to + 4] += lebesgue * dy, out[to + 5] += lebesgue * dz;
}
