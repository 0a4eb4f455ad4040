/** The table of the types of cell: one record for each. */

import type { Cells } from "../model/geom.ts";
import {
  lagrangeCells,
  latticeCell,
  polyhedron,
  quadraticPolygon,
  serendipityCell,
} from "./richer_cells.ts";
import { type CellType, faceOn, UNKNOWN_CELL } from "./reference_cell.ts";
import {
  columnar,
  lagrange,
  lagrangeFactors,
  multiplyFactors,
  R,
  REST_R,
  REST_S,
  REST_T,
  S,
  T,
  trilinear,
  wachspress,
} from "./shape_functions.ts";
import type { UnstructuredLayout } from "./volume.ts";

/** VTK's number for each type of cell that is understood. */
export const CELL = {
  empty: 0,
  vertex: 1,
  polyVertex: 2,
  line: 3,
  polyline: 4,
  triangle: 5,
  strip: 6,
  polygon: 7,
  pixel: 8,
  quad: 9,
  tetrahedron: 10,
  voxel: 11,
  hexahedron: 12,
  wedge: 13,
  pyramid: 14,
  pentagonalPrism: 15,
  hexagonalPrism: 16,
  quadraticEdge: 21,
  quadraticTriangle: 22,
  quadraticQuad: 23,
  quadraticTetrahedron: 24,
  quadraticHexahedron: 25,
  quadraticWedge: 26,
  quadraticPyramid: 27,
  biquadraticQuad: 28,
  triquadraticHexahedron: 29,
  quadraticLinearQuad: 30,
  quadraticLinearWedge: 31,
  biquadraticQuadraticWedge: 32,
  biquadraticQuadraticHexahedron: 33,
  biquadraticTriangle: 34,
  cubicLine: 35,
  quadraticPolygon: 36,
  triquadraticPyramid: 37,
  polyhedron: 42,
  lagrangeCurve: 68,
  lagrangeTriangle: 69,
  lagrangeQuad: 70,
  lagrangeTetrahedron: 71,
  lagrangeHexahedron: 72,
  lagrangeWedge: 73,
} as const;

/** `"012 9ab"` as `[[0, 1, 2], [9, 10, 11]]`. */
const lists = (text: string) =>
  text.split(" ").map((word) => [...word].map((k) => parseInt(k, 16)));
/** `"200 110"` as the parametric coordinates `[[1, 0, 0], [0.5, 0.5, 0]]`, if `whole` is 2. */
const parseNodes = (text: string, whole: number = 2) =>
  lists(text).map((node) => node.map((x) => x / whole));
const ucd = (word: string, nodes: string) => ({ ucd: { word, nodes: lists(nodes)[0] } });
const substitute = (vtk: number, cells: string) => ({ substitute: { vtk, cells: lists(cells) } });

const SEGMENT = [R, REST_R], SQUARE = [...SEGMENT, S, REST_S];
const TRIANGLE = [R, S, [-1, -1, 0, 1]], TETRAHEDRON = [R, S, T, [-1, -1, -1, 1]];
const CUBE = [...SQUARE, T, REST_T], WEDGE = [...TRIANGLE, T, REST_T];
const CUBE_EDGES = "100 210 120 010 102 212 122 012 001 201 221 021";
const CUBE_SIDES = `${CUBE_EDGES} 011 211 101 121`;
const WEDGE_EDGES = "100 110 010 102 112 012 001 201 021";

/** A cell whose only nodes are its corners. */
function straight(dimension: number, nodes: number[][], faces: string, mirror: string): CellType {
  const ends = faces ? lists(faces) : [], bySize = cellType(CELL.polygon).plainer!;
  const corners = dimension === 2 ? ends.map(([from]) => from) : [...nodes.keys()];
  return {
    ...UNKNOWN_CELL,
    dimension,
    size: nodes.length,
    nodes,
    center: [0, 1, 2].map((k) => nodes.reduce((sum, node) => sum + node[k], 0) / nodes.length),
    corners,
    faces: ends.map((face) => faceOn(cellType(bySize[face.length] ?? CELL.polygon), face)),
    polygons: dimension < 3 ? [corners] : [],
    parts: dimension === 3 ? [ends] : [],
    mirror: lists(mirror)[0],
  };
}

/** Such a cell with the multilinear shape functions. */
function linear(bounds: number[][], nodes: string, faces: string, mirror: string): CellType {
  const dimension = [R, S, T].filter((axis) => bounds.includes(axis)).length;
  const type = straight(dimension, parseNodes(nodes), faces, mirror);
  return {
    ...type,
    domain: DOMAINS.get(bounds) ?? 0,
    bounds,
    shapeFunctions: lagrange(bounds, type.nodes),
  };
}

const DOMAINS = new Map<number[][], number>([
  [SEGMENT, CELL.line],
  [TRIANGLE, CELL.triangle],
  [SQUARE, CELL.quad],
  [TETRAHEDRON, CELL.tetrahedron],
  [CUBE, CELL.hexahedron],
  [WEDGE, CELL.wedge],
]);

/** A prism on a regular polygon, whose first corner is `turn` of a full turn from the r axis. */
function prism(n: number, turn: number, faces: string, mirror: string): CellType {
  const around = (first: number) =>
    Array.from({ length: n }, (_, k) => 2 * Math.PI * (first + k / n))
      .map((angle) => [Math.cos(angle), Math.sin(angle)]);
  const nodes = [0, 1].flatMap((t) => around(turn).map(([x, y]) => [(1 + x) / 2, (1 + y) / 2, t]));
  const sides = around(turn + 0.5 / n)
    .map(([x, y]) => [-x, -y, 0, (x + y + Math.cos(Math.PI / n)) / 2]);
  return {
    ...straight(3, nodes, faces, mirror),
    apex: 2 * n,
    bounds: [...sides, T, REST_T],
    shapeFunctions: n === 6 ? columnar(nodes) : wachspress(sides, nodes),
  };
}

/** Faces that VTK has a type for, by their numbers of corners and nodes. */
const NAMED_FACES: Readonly<Record<string, number | undefined>> = {
  "2 3": CELL.quadraticEdge,
  "3 6": CELL.quadraticTriangle,
  "3 7": CELL.biquadraticTriangle,
};

function chooseFace(corners: number, size: number, degrees: number[]): CellType {
  const square = corners === 4 && degrees.every((degree) => degree === 2);
  const named = square
    ? size === 8 ? CELL.quadraticQuad : CELL.biquadraticQuad
    : NAMED_FACES[`${corners} ${size}`];
  if (named) return cellType(named);
  const vtk = [CELL.lagrangeCurve, CELL.lagrangeTriangle, CELL.lagrangeQuad][corners - 2];
  return cellType(vtk).variant!(size, Uint32Array.from(degrees))!;
}

/** Such a lattice with `more` nodes after the corners, and these `degrees` along r, s and t. */
function listed(base: number, more: string, degrees: string = "222"): CellType {
  const corners = cellType(base).nodes.map((node) => node.map((x, k) => x * +degrees[k]));
  return latticeCell(flippable(base), [...corners, ...lists(more)], chooseFace);
}

/** The usual mirror of a square swaps r and s, which a lattice with two degrees does not allow. */
function flippable(base: number): CellType {
  return base === CELL.quad ? { ...cellType(base), mirror: lists("1032")[0] } : cellType(base);
}

/** A cell of the type `base` with `more` nodes, which with the corners are no whole lattice. */
function curved(base: number, more: number[][], order?: number): CellType {
  return serendipityCell(cellType(base), more, chooseFace, order);
}

function lagrangeType(vtk: number, base: number, special?: [number, () => CellType]): CellType {
  return lagrangeCells(vtk, flippable(base), chooseFace, special);
}

function composite(dimension: number, ...plainer: number[]): CellType {
  return { ...UNKNOWN_CELL, dimension, plainer: [CELL.empty, CELL.vertex, ...plainer] };
}

/**
 * A linear cell gives its bounds, the parametric coordinates of its nodes, its faces and its mirror
 * image. UCD lists the top or apex of a solid first. A record is made when its type is first met.
 */
const RECORDS: Readonly<Record<number, (() => CellType) | undefined>> = {
  [CELL.vertex]: () => ({ ...linear([], "000", "", "0"), ...ucd("pt", "0") }),
  [CELL.polyVertex]: () => composite(0),
  [CELL.line]: () => ({ ...linear(SEGMENT, "000 200", "0 1", "01"), ...ucd("line", "01") }),
  [CELL.polyline]: () => composite(1, CELL.line),
  [CELL.triangle]: () => ({
    ...linear(TRIANGLE, "000 200 020", "01 12 20", "021"),
    ...ucd("tri", "012"),
  }),
  [CELL.strip]: () => composite(2, CELL.line),
  [CELL.polygon]: () => composite(2, CELL.line, CELL.triangle, CELL.quad),
  [CELL.pixel]: () => ({
    ...linear(SQUARE, "000 200 020 220", "01 13 32 20", "0213"),
    ...substitute(CELL.quad, "0132"),
  }),
  [CELL.quad]: () => ({
    ...linear(SQUARE, "000 200 220 020", "01 12 23 30", "0321"),
    ...ucd("quad", "0123"),
  }),
  [CELL.tetrahedron]: () => ({
    ...linear(TETRAHEDRON, "000 200 020 002", "013 123 203 021", "0213"),
    ...ucd("tet", "0132"),
  }),
  [CELL.voxel]: () => ({
    ...linear(CUBE, "000 200 020 220 002 202 022 222", "0462 1375 0154 2673 0231 4576", "45670123"),
    ...substitute(CELL.hexahedron, "01324576"),
  }),
  [CELL.hexahedron]: () => ({
    ...linear(CUBE, "000 200 220 020 002 202 222 022", "0473 1265 0154 3762 0321 4567", "45670123"),
    shapeFunctions: trilinear,
    ...ucd("hex", "45670123"),
  }),
  [CELL.wedge]: () => ({
    ...linear(WEDGE, "000 200 020 002 202 022", "012 354 0341 1452 2530", "345012"),
    ...ucd("prism", "012345"),
  }),
  // A cube whose top has shrunk to a point.
  [CELL.pyramid]: () => ({
    ...linear(CUBE, "000 200 220 020 002", "0321 014 124 234 304", "03214"),
    shapeFunctions: multiplyFactors(
      lagrangeFactors(CUBE, parseNodes("000 200 220 020 002")).with(4, [T]),
    ),
    ...ucd("pyr", "40123"),
  }),
  [CELL.pentagonalPrism]: () => ({
    ...prism(5, 1 / 5, "04321 56789 0165 1276 2387 3498 4059", "5678901234"),
    ...substitute(CELL.wedge, "021576 032587 043598"),
  }),
  [CELL.hexagonalPrism]: () => ({
    ...prism(6, -1 / 4, "054321 6789ab 0176 1287 2398 34a9 45ba 506b", "6789ab012345"),
    ...substitute(CELL.wedge, "021687 032698 0436a9 0546ba"),
  }),
  [CELL.quadraticEdge]: () => listed(CELL.line, "100"),
  [CELL.cubicLine]: () => listed(CELL.line, "100 200", "333"),
  [CELL.quadraticTriangle]: () => ({
    ...listed(CELL.triangle, "100 110 010"),
    polygons: lists("035 143 254 534"),
  }),
  [CELL.biquadraticTriangle]: () => ({
    ...curved(CELL.triangle, parseNodes("300 330 030 220", 6), 3),
    polygons: lists("036 316 146 426 256 506"),
  }),
  [CELL.quadraticQuad]: () => ({
    ...curved(CELL.quad, parseNodes("100 210 120 010")),
    polygons: lists("047 154 265 376 7456"),
  }),
  [CELL.quadraticLinearQuad]: () => listed(CELL.quad, "100 110", "211"),
  [CELL.biquadraticQuad]: () => ({
    ...listed(CELL.quad, "100 210 120 010 110"),
    polygons: lists("0487 1584 2685 3786"),
    mirror: cellType(CELL.quadraticQuad).mirror.concat(8),
  }),
  [CELL.quadraticPolygon]: () => ({
    ...UNKNOWN_CELL,
    dimension: 2,
    variant: (size) => quadraticPolygon(CELL.quadraticPolygon, size),
  }),
  [CELL.quadraticTetrahedron]: () => listed(CELL.tetrahedron, "100 110 010 001 101 011"),
  [CELL.quadraticHexahedron]: () => curved(CELL.hexahedron, parseNodes(CUBE_EDGES)),
  [CELL.biquadraticQuadraticHexahedron]: () => curved(CELL.hexahedron, parseNodes(CUBE_SIDES)),
  [CELL.triquadraticHexahedron]: () => listed(CELL.hexahedron, `${CUBE_SIDES} 110 112 111`),
  [CELL.quadraticWedge]: () => curved(CELL.wedge, parseNodes(WEDGE_EDGES)),
  [CELL.quadraticLinearWedge]: () => listed(CELL.wedge, "100 110 010 101 111 011", "221"),
  [CELL.biquadraticQuadraticWedge]: () => listed(CELL.wedge, `${WEDGE_EDGES} 101 111 011`),
  [CELL.quadraticPyramid]: () =>
    curved(CELL.pyramid, parseNodes("100 210 120 010 001 201 221 021")),
  [CELL.triquadraticPyramid]: () =>
    curved(
      CELL.pyramid,
      parseNodes("600 c60 6c0 060 006 c06 cc6 0c6 660 604 c64 6c4 064 663", 12),
      3,
    ),
  [CELL.polyhedron]: () => ({
    ...UNKNOWN_CELL,
    dimension: 3,
    variant: (size, details) => polyhedron(CELL.polyhedron, cellType(CELL.polygon), size, details),
  }),
  [CELL.lagrangeCurve]: () => lagrangeType(CELL.lagrangeCurve, CELL.line),
  [CELL.lagrangeTriangle]: () =>
    lagrangeType(CELL.lagrangeTriangle, CELL.triangle, [
      7,
      () => cellType(CELL.biquadraticTriangle),
    ]),
  [CELL.lagrangeQuad]: () => lagrangeType(CELL.lagrangeQuad, CELL.quad),
  [CELL.lagrangeTetrahedron]: () => {
    const more = parseNodes("600 660 060 006 606 066 440 404 444 044 333", 12);
    return lagrangeType(CELL.lagrangeTetrahedron, CELL.tetrahedron, [
      15,
      () => curved(CELL.tetrahedron, more, 4),
    ]);
  },
  [CELL.lagrangeHexahedron]: () => lagrangeType(CELL.lagrangeHexahedron, CELL.hexahedron),
  [CELL.lagrangeWedge]: () => {
    const more = parseNodes("300 330 030 306 336 036 003 603 063 220 226 303 333 033 223", 6);
    return lagrangeType(CELL.lagrangeWedge, CELL.wedge, [21, () => curved(CELL.wedge, more, 3)]);
  },
};

const made = new Array<CellType | undefined>(256).fill(undefined);

/** The record of the type with this number in VTK. */
export function cellType(vtk: number): CellType {
  return made[vtk] ??= { ...RECORDS[vtk]?.() ?? UNKNOWN_CELL, vtk };
}

/** The part of a layout that tells what its cells are. */
export type TypedCells = Pick<UnstructuredLayout, "cells" | "cellTypes" | "details">;

const NO_DETAILS = new Uint32Array(0);

/** The record of one cell; that of the empty type if it is unknown, or cannot have so many nodes. */
export function recordOf(layout: TypedCells, cell: number): CellType {
  const { offsets } = layout.cells, size = offsets[cell + 1] - offsets[cell];
  const type = cellType(layout.cellTypes[cell]);
  if (type.size === size && size > 0 || type.plainer) return type;
  return type.variant?.(size, detailsOf(layout, cell)) ?? UNKNOWN_CELL;
}

export function detailsOf({ details }: TypedCells, cell: number): Uint32Array {
  return details?.indices.subarray(details.offsets[cell], details.offsets[cell + 1]) ?? NO_DETAILS;
}

/** The plainest type that each of `cells` amounts to, as cells of the composite type `vtk`. */
export function plainestTypes(vtk: number, { offsets }: Cells): Uint8Array {
  const types = new Uint8Array(offsets.length - 1), plainer = cellType(vtk).plainer!;
  for (let i = 0; i < types.length; i++) types[i] = plainer[offsets[i + 1] - offsets[i]] ?? vtk;
  return types;
}
