/** Cells as pieces that can each be probed, and the box within which a piece can hold a position. */

import { counted } from "../../core/error.ts";
import { warn, type WarningOptions } from "../../core/warnings.ts";
import { gather } from "../model/cells.ts";
import type { Floats } from "../model/geom.ts";
import { remembered } from "../model/remembered.ts";
import { CELL, cellType, recordOf } from "../volume/cell_types.ts";
import { type CellType, type Nodes, weightsAt } from "../volume/reference_cell.ts";
import { splitCells } from "../volume/split_cells.ts";
import type { UnstructuredLayout } from "../volume/volume.ts";

/** A cell holds positions up to this share of its diagonal away. */
export const TOLERANCE = 1e-3;
/** Covers the rounding of a box's corners, as a share of their coordinates. */
const ROUNDING = 2 ** -49;

/** Polylines are cut into segments, and strips into triangles; other cells stay whole. */
export interface Pieces {
  /** The pieces as cells, for their records. */
  readonly typed: UnstructuredLayout;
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

/** Whether a piece is known by its boundary or faces, and not by the range of its parameters. */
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
export function least(a: number, b: number): number {
  return 0.5 * (a + b - Math.abs(a - b));
}

export function most(a: number, b: number): number {
  return 0.5 * (a + b + Math.abs(a - b));
}

/** The shape functions of a line or a flat cell at places that tell how far any sum of them can reach. */
interface Samples {
  /** A row of weights for each place. */
  readonly weights: Float64Array;
  /** How much wider the range of a sum can be than that of its samples. */
  readonly slack: number;
}

const SAMPLES = new Map<CellType, Samples>();

/**
 * At m + 1 Chebyshev points, a polynomial of degree n reaches cos(π n / 2 m) of its extreme (Ehlich and
 * Zeller, "Schwankung von Polynomen zwischen Gitterpunkten", 1964). A triangle is a collapsed square.
 */
function takeSamples(type: CellType): Samples {
  const m = 3 * type.order, slack = Math.cos(Math.PI / 6) ** -type.dimension;
  const along = Array.from({ length: m + 1 }, (_, k) => (1 - Math.cos(Math.PI * k / m)) / 2);
  const rows = (type.dimension > 1 ? along : [0]).flatMap((s) =>
    along.map((r) => weightsAt(type, [type.domain === CELL.triangle ? r * (1 - s) : r, s, 0]))
  );
  return { weights: Float64Array.from(rows.flat()), slack };
}

/** The faces of a solid, or another cell itself, with their samples. */
interface Skin {
  readonly parts: readonly (Samples & { readonly nodes: Nodes })[];
  /** Room for how far each node is from its place in the straight cell, along one axis. */
  readonly bends: Float64Array;
}

const SKINS = new Map<CellType, Skin>();

function findSkin(whole: CellType): Skin {
  const faces = whole.dimension === 3
    ? whole.faces
    : [{ type: whole, nodes: [...whole.nodes.keys()] }];
  const parts = faces.map(({ type, nodes }) => ({
    nodes,
    ...remembered(SAMPLES, type, () => takeSamples(type)),
  }));
  return { parts, bends: new Float64Array(whole.size) };
}

/** A bulge up to this share of a box is not worth a closer look. */
const SLIGHT_BULGE = 0.1;

/** A curved cell differs from the straight one by Σ Nᵢ dᵢ, where dᵢ is how far node i is bent away. */
function addBulge(pieces: Pieces, piece: number, out: Float64Array, to: number): void {
  const { positions: p, indices } = pieces, start = pieces.offsets[piece];
  const type = typeOfPiece(pieces, piece), { corners, cornerWeights, lebesgue = 0 } = type;
  if (!cornerWeights) return;
  const skin = SKINS.get(type) ?? remembered(SKINS, type, () => findSkin(type)), { bends } = skin;
  for (let axis = 0; axis < 3; axis++, to++) {
    let bend = 0;
    for (let i = corners.length; i < cornerWeights.length; i++) {
      const weights = cornerWeights[i];
      let x = p[3 * indices[start + i] + axis];
      for (let c = 0; c < weights.length; c++) x -= weights[c] * p[3 * indices[start + c] + axis];
      bend = most(bend, Math.abs(bends[i] = x));
    }
    const bulge = lebesgue * bend;
    if (bulge > SLIGHT_BULGE * (out[to + 3] - out[to])) widenBySamples(skin, out, to);
    else out[to] -= bulge, out[to + 3] += bulge;
  }
}

function widenBySamples({ parts, bends }: Skin, out: Float64Array, to: number): void {
  let below = 0, above = 0;
  for (const { nodes, weights, slack } of parts) {
    let low = 0, high = 0;
    for (let at = 0; at < weights.length;) {
      let x = 0;
      for (let i = 0; i < nodes.length; i++) x += weights[at++] * bends[nodes[i]];
      low = least(low, x), high = most(high, x);
    }
    const margin = (slack - 1) * (high - low) / 2;
    below = least(below, low - margin), above = most(above, high + margin);
  }
  out[to] += below, out[to + 3] += above;
}
