/** Cells as pieces that each have a shape, and the box within which a piece can hold a position. */

import { counted } from "../../core/error.ts";
import { warn, type WarningOptions } from "../../core/warnings.ts";
import type { Floats } from "../model/geom.ts";
import { CELL } from "../volume/cell_types.ts";
import { cutFace } from "../mesh/triangulate.ts";
import type { UnstructuredLayout } from "../volume/volume.ts";
import { cellShapes } from "./shapes.ts";

/** A cell holds positions up to this share of its diagonal away. */
export const TOLERANCE = 1e-3;
/** Covers the rounding of a box's corners, as a share of their coordinates. */
const ROUNDING = 2 ** -49;

/** Polylines are cut into segments, strips and polygons into triangles; other cells stay whole. */
export interface Pieces {
  readonly positions: Floats;
  readonly offsets: Uint32Array;
  readonly indices: Uint32Array;
  /** Each has a shape, with as many nodes as the piece. */
  readonly types: Uint8Array;
  /** The cell that each piece is from. Absent, like `tolerances`, if the pieces are the cells. */
  readonly cells?: Uint32Array;
  /** The tolerance of that cell. */
  readonly tolerances?: Float64Array;
}

/** The type of the pieces of each type of cell that is cut. */
const CUT: Record<number, number | undefined> = {
  [CELL.polyVertex]: CELL.vertex,
  [CELL.polyline]: CELL.line,
  [CELL.strip]: CELL.triangle,
  [CELL.polygon]: CELL.triangle,
};

/** Warns once of the cells that are left out. */
export function piecesOf(layout: UnstructuredLayout, options: WarningOptions): Pieces {
  const { positions, cells: { offsets, indices }, cellTypes: types } = layout;
  const sizes = Int8Array.from(cellShapes(), (shape) => shape?.nodes ?? -1);
  if (allWhole(offsets, types, sizes)) return { positions, offsets, indices, types };

  const counts = new Uint32Array(types.length), skipped = new Set<number>();
  let pieces = 0, corners = 0, lost = 0;
  for (let cell = 0; cell < types.length; cell++) {
    const type = types[cell], cut = CUT[type], size = offsets[cell + 1] - offsets[cell];
    counts[cell] = cut ? Math.max(size - sizes[cut] + 1, 0) : +(size === sizes[type]);
    pieces += counts[cell];
    corners += counts[cell] * sizes[cut ?? type];
    if (counts[cell] === 0 && size > 0) skipped.add(type), lost++;
  }
  if (lost > 0) {
    const list = [...skipped].sort((a, b) => a - b)
      .map((type) => sizes[type] < 0 && !CUT[type] ? type : `${type} (wrong number of points)`);
    const message = `skipped ${counted(lost, "cell")} that cannot be probed`;
    warn(options, "cell-type", `${message}, of VTK type ${list.join(", ")}`);
  }
  return cutCells(layout, counts, sizes, pieces, corners);
}

function allWhole(offsets: Uint32Array, types: Uint8Array, sizes: Int8Array): boolean {
  for (let cell = 0; cell < types.length; cell++) {
    if (offsets[cell + 1] - offsets[cell] !== sizes[types[cell]]) return false;
  }
  return true;
}

function cutCells(
  { positions, cells: faces, cellTypes }: UnstructuredLayout,
  counts: Uint32Array,
  sizes: Int8Array,
  pieces: number,
  corners: number,
): Pieces {
  const offsets = new Uint32Array(pieces + 1), indices = new Uint32Array(corners);
  const types = new Uint8Array(pieces), cells = new Uint32Array(pieces);
  const tolerances = new Float64Array(pieces), surface = { positions, faces };
  for (let cell = 0, piece = 0, at = 0; cell < counts.length; cell++) {
    const start = faces.offsets[cell], type = CUT[cellTypes[cell]] ?? cellTypes[cell];
    const tolerance = type === CELL.vertex
      ? 0
      : toleranceOf(positions, faces.indices, start, faces.offsets[cell + 1]);
    const polygon = cellTypes[cell] === CELL.polygon && counts[cell] > 0;
    if (polygon) cutFace(surface, cell, indices, at);
    for (let k = 0; k < counts[cell]; k++, piece++) {
      for (let i = 0; i < sizes[type]; i++, at++) {
        indices[at] = faces.indices[polygon ? indices[at] : start + k + i];
      }
      offsets[piece + 1] = at;
      types[piece] = type;
      cells[piece] = cell;
      tolerances[piece] = tolerance;
    }
  }
  return { positions, offsets, indices, types, cells, tolerances };
}

/** The tolerance of the cell whose corners run from `start` up to before `end`. */
export function toleranceOf(xyz: Floats, indices: Uint32Array, start: number, end: number): number {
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
    if (isCurved(pieces, piece)) addBulges(pieces, piece, pad, out, to);
  }
}

/** Whether a piece may bulge past the hull of its nodes. */
export function isCurved({ types }: Pieces, piece: number): boolean {
  return types[piece] >= CELL.quadraticEdge;
}

/** Whether the position at `xyz[at]` is between the corners at `box[low]` and `box[high]`. */
export function boxHolds(
  box: Float64Array,
  low: number,
  high: number,
  xyz: Float64Array,
  at: number,
): boolean {
  const x = xyz[at], y = xyz[at + 1], z = xyz[at + 2];
  return (+(x >= box[low]) & +(x <= box[high]) & +(y >= box[low + 1]) & +(y <= box[high + 1]) &
    +(z >= box[low + 2]) & +(z <= box[high + 2])) === 1;
}

// Math.min and Math.max branch, and on a mesh's coordinates they guess wrong half the time.
function least(a: number, b: number): number {
  return 0.5 * (a + b - Math.abs(a - b));
}

function most(a: number, b: number): number {
  return 0.5 * (a + b + Math.abs(a - b));
}

/** A quadratic cell lies within the hull of its corners and its edges' Bézier control points. */
function addBulges(pieces: Pieces, piece: number, pad: number, out: Float64Array, to: number) {
  const { positions: p, indices } = pieces, start = pieces.offsets[piece];
  const { curvedEdges, dimension } = cellShapes()[pieces.types[piece]]!;
  for (let e = 0; e < curvedEdges.length; e++) {
    const a = 3 * indices[start + curvedEdges[e][0]], b = 3 * indices[start + curvedEdges[e][1]];
    const middle = 3 * indices[start + dimension + 1 + e];
    for (let k = 0; k < 3; k++) {
      const control = 2 * p[middle + k] - (p[a + k] + p[b + k]) / 2;
      out[to + k] = Math.min(out[to + k], control - pad);
      out[to + 3 + k] = Math.max(out[to + 3 + k], control + pad);
    }
  }
}
