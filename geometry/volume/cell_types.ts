/** The table of the types of cell: one record for each. */

import type { Cells } from "../model/geom.ts";
import {
  addNodes,
  type CellType,
  faceOn,
  lagrange,
  lagrangeFactors,
  multiplyFactors,
  UNKNOWN_CELL,
} from "./reference_cell.ts";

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
} as const;

/** `"012 9ab"` as `[[0, 1, 2], [9, 10, 11]]`. */
const lists = (text: string) =>
  text.split(" ").map((word) => [...word].map((k) => parseInt(k, 16)));
/** `"200 110"` as the parametric coordinates `[[1, 0, 0], [0.5, 0.5, 0]]`. */
const halves = (text: string) => lists(text).map((node) => node.map((x) => x / 2));
const ucd = (word: string, nodes: string) => ({ ucd: { word, nodes: lists(nodes)[0] } });
const substitute = (vtk: number, cells: string) => ({ substitute: { vtk, cells: lists(cells) } });

const R = [1, 0, 0, 0], S = [0, 1, 0, 0], T = [0, 0, 1, 0];
const SEGMENT = [R, [-1, 0, 0, 1]], SQUARE = [...SEGMENT, S, [0, -1, 0, 1]];
const TRIANGLE = [R, S, [-1, -1, 0, 1]], TETRAHEDRON = [R, S, T, [-1, -1, -1, 1]];
const CUBE = [...SQUARE, T, [0, 0, -1, 1]], WEDGE = [...TRIANGLE, T, [0, 0, -1, 1]];
const CUBE_EDGES = "100 210 120 010 102 212 122 012 001 201 221 021";
const CUBE_CENTERS = "011 211 101 121 110 112 111";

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
    mirror: lists(mirror)[0],
  };
}

/** Such a cell with the multilinear shape functions. */
function linear(bounds: number[][], nodes: string, faces: string, mirror: string): CellType {
  const dimension = [R, S, T].filter((axis) => bounds.includes(axis)).length;
  const type = { ...straight(dimension, halves(nodes), faces, mirror), bounds };
  return { ...type, shapeFunctions: lagrange(type) };
}

/** A prism on a regular polygon, whose first corner is `turn` of a full turn from the r axis. */
function prism(n: number, turn: number, faces: string, mirror: string): CellType {
  const angles = Array.from({ length: n }, (_, k) => 2 * Math.PI * (turn + k / n));
  const base = angles.map((angle) => [(1 + Math.cos(angle)) / 2, (1 + Math.sin(angle)) / 2]);
  return straight(3, [0, 1].flatMap((t) => base.map(([r, s]) => [r, s, t])), faces, mirror);
}

/** A cell of the type `base` with further nodes, and the richest faces that those allow. */
function curved(base: number, nodes: string): CellType {
  const solid = [CELL.biquadraticQuad, CELL.quadraticQuad, CELL.quadraticTriangle];
  const faceTypes = [[], [], [CELL.quadraticEdge], solid][cellType(base).dimension];
  return addNodes(cellType(base), halves(nodes), faceTypes.map(cellType));
}

/** A curved cell whose nodes are a whole lattice. */
function lattice(type: CellType, lebesgue: number): CellType {
  return { ...type, shapeFunctions: lagrange(type), lebesgue };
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
      lagrangeFactors(CUBE, halves("000 200 220 020 002")).with(4, [T]),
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
  [CELL.quadraticEdge]: () => ({
    ...lattice(curved(CELL.line, "100"), 1.25),
    polygons: lists("021"),
  }),
  [CELL.quadraticTriangle]: () => ({
    ...lattice(curved(CELL.triangle, "100 110 010"), 5 / 3),
    polygons: lists("035 143 254 534"),
  }),
  [CELL.quadraticQuad]: () => ({
    ...curved(CELL.quad, "100 210 120 010"),
    polygons: lists("047 154 265 376 7456"),
  }),
  [CELL.biquadraticQuad]: () => ({
    ...lattice(curved(CELL.quad, "100 210 120 010 110"), 1.25 ** 2),
    polygons: lists("0487 1584 2685 3786"),
  }),
  [CELL.quadraticTetrahedron]: () =>
    lattice(curved(CELL.tetrahedron, "100 110 010 001 101 011"), 2),
  [CELL.quadraticHexahedron]: () => curved(CELL.hexahedron, CUBE_EDGES),
  [CELL.triquadraticHexahedron]: () =>
    lattice(curved(CELL.hexahedron, `${CUBE_EDGES} ${CUBE_CENTERS}`), 1.25 ** 3),
  [CELL.quadraticWedge]: () => curved(CELL.wedge, "100 110 010 102 112 012 001 201 021"),
  [CELL.quadraticPyramid]: () => curved(CELL.pyramid, "100 210 120 010 001 201 221 021"),
};

const made = new Array<CellType | undefined>(256).fill(undefined);

/** The record of the type with this number in VTK. */
export function cellType(vtk: number): CellType {
  return made[vtk] ??= { ...RECORDS[vtk]?.() ?? UNKNOWN_CELL, vtk };
}

/** The record of a cell of `size` nodes; that of the empty type if its own has no such size. */
export function sizedCellType(vtk: number, size: number): CellType {
  const type = cellType(vtk);
  return type.size === size || type.plainer ? type : type.withSize?.(size) ?? UNKNOWN_CELL;
}

/** The plainest type that each of `cells` amounts to, as cells of the composite type `vtk`. */
export function plainestTypes(vtk: number, { offsets }: Cells): Uint8Array {
  const types = new Uint8Array(offsets.length - 1), plainer = cellType(vtk).plainer!;
  for (let i = 0; i < types.length; i++) types[i] = plainer[offsets[i + 1] - offsets[i]] ?? vtk;
  return types;
}
