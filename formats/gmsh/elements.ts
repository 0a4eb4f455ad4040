/** Gmsh's types of element as VTK's cells. See "Node ordering" in the Gmsh reference manual. */

import { sequence } from "../../geometry/model/cells.ts";
import { remembered } from "../../geometry/model/remembered.ts";
import { CELL, cellType, recordOf } from "../../geometry/volume/cell_types.ts";

type ParametricPoint = readonly number[];

/** A shape, with its edges and faces in Gmsh's order, and Gmsh's numbers for its elements. */
interface Family {
  /** VTK's cells of this shape: linear, quadratic on the edges only, fully quadratic, Lagrange. */
  readonly vtk: readonly number[];
  readonly edges: string;
  readonly faces?: string;
  /** Complete elements from order 1 on. */
  readonly complete: readonly number[];
  /** Those with nodes on their edges only, from order 2 on. */
  readonly serendipity: readonly number[];
  /** Nodes of the complete element of order `n` − 1. */
  readonly count: (n: number) => number;
}

const from = (first: number, count: number) => Array.from({ length: count }, (_, i) => first + i);

const LINE: Family = {
  vtk: [CELL.line, 0, CELL.quadraticEdge, CELL.lagrangeCurve],
  edges: "01",
  complete: [1, 8, 26, 27, 28, ...from(62, 5)],
  serendipity: [],
  count: (n) => n,
};
const TRIANGLE: Family = {
  vtk: [CELL.triangle, 0, CELL.quadraticTriangle, CELL.lagrangeTriangle],
  edges: "01 12 20",
  complete: [2, 9, 21, 23, 25, ...from(42, 5)],
  serendipity: [0, 20, 22, 24, ...from(52, 5)],
  count: (n) => n * (n + 1) / 2,
};
const QUAD: Family = {
  vtk: [CELL.quad, CELL.quadraticQuad, CELL.biquadraticQuad, CELL.lagrangeQuad],
  edges: "01 12 23 30",
  complete: [3, 10, 36, 37, 38, ...from(47, 5)],
  serendipity: [16, 39, 40, 41, ...from(57, 5)],
  count: (n) => n * n,
};
const TETRAHEDRON: Family = {
  vtk: [CELL.tetrahedron, 0, CELL.quadraticTetrahedron, CELL.lagrangeTetrahedron],
  edges: "01 12 20 30 32 31",
  faces: "021 013 032 312",
  complete: [4, 11, 29, 30, 31, ...from(71, 5)],
  serendipity: [0, 137, 32, 33, ...from(79, 5)],
  count: (n) => n * (n + 1) * (n + 2) / 6,
};
const HEXAHEDRON: Family = {
  vtk: [
    CELL.hexahedron,
    CELL.quadraticHexahedron,
    CELL.triquadraticHexahedron,
    CELL.lagrangeHexahedron,
  ],
  edges: "01 03 04 12 15 23 26 37 45 47 56 67",
  faces: "0321 0154 0473 1265 2376 4567",
  complete: [5, 12, ...from(92, 7)],
  serendipity: [17, ...from(99, 7)],
  count: (n) => n ** 3,
};
const PRISM: Family = {
  vtk: [CELL.wedge, CELL.quadraticWedge, CELL.biquadraticQuadraticWedge, CELL.lagrangeWedge],
  edges: "01 02 03 12 14 25 34 35 45",
  faces: "021 345 0143 0352 1254",
  complete: [6, 13, 90, 91, ...from(106, 5)],
  serendipity: [18, ...from(111, 7)],
  count: (n) => n * n * (n + 1) / 2,
};
const PYRAMID: Family = {
  vtk: [CELL.pyramid, CELL.quadraticPyramid],
  edges: "01 03 04 12 14 23 24 34",
  complete: [7, 14, ...from(118, 7)],
  serendipity: [19, ...from(125, 7)],
  count: (n) => n * (n + 1) * (2 * n + 1) / 6,
};
const FAMILIES = [LINE, TRIANGLE, QUAD, TETRAHEDRON, HEXAHEDRON, PRISM, PYRAMID];
const POINT = 15;
/** The parameters of a pyramid are a collapsed cube's, in which its nodes cannot be matched. */
const PYRAMID_NODES = [0, 1, 2, 3, 4, 5, 8, 10, 6, 7, 9, 11, 12];

/** `origin`, moved by each vector from a first point to a second, times its factor. */
function moved(
  origin: ParametricPoint,
  ...moves: (readonly [ParametricPoint, ParametricPoint, number])[]
): ParametricPoint {
  return origin.map((x, k) => moves.reduce((sum, [a, b, by]) => sum + by * (b[k] - a[k]), x));
}

function cornersIn(
  lists: string | undefined,
  corners: readonly ParametricPoint[],
): ParametricPoint[][] {
  return lists?.split(" ").map((word) => [...word].map((k) => corners[Number(k)])) ?? [];
}

/** The nodes that are on no side. They are an element of a lower order, one step in from each corner. */
function innerNodes(
  family: Family,
  corners: readonly ParametricPoint[],
  order: number,
): ParametricPoint[] {
  if (family === LINE || order < 2) return [];
  const edges = cornersIn(family.edges, corners);
  const inner = corners.map((corner) => {
    const ends = edges.filter((edge) => edge.includes(corner)).flat();
    return moved(corner, ...ends.map((end) => [corner, end, 1 / order] as const));
  });
  if (family === PRISM) {
    const uprights = nodesOf(LINE, [inner[0], inner[3]], order - 2);
    return nodesOf(TRIANGLE, inner.slice(0, 3), order - 3)
      .flatMap((foot) => uprights.map((point) => moved(foot, [inner[0], point, 1])));
  }
  const loss = family === TRIANGLE || family === TETRAHEDRON ? corners.length : 2;
  return nodesOf(family, inner, order - loss);
}

/** Where the nodes of a complete element are: corners, then edges, faces and the inside. */
function nodesOf(
  family: Family,
  corners: readonly ParametricPoint[],
  order: number,
): ParametricPoint[] {
  if (order <= 0) return order === 0 ? [corners[0]] : [];
  return [
    ...corners,
    ...cornersIn(family.edges, corners)
      .flatMap(([a, b]) => from(1, order - 1).map((i) => moved(a, [a, b, i / order]))),
    ...cornersIn(family.faces, corners)
      .flatMap((face) => innerNodes(face.length === 3 ? TRIANGLE : QUAD, face, order)),
    ...innerNodes(family, corners, order),
  ];
}

/** How an element becomes a cell. */
export interface ElementType {
  /** Nodes in the file. */
  readonly size: number;
  readonly vtk: number;
  /** For each node of the cell, the element's. There are fewer where VTK has no such cell. */
  readonly nodes: readonly number[];
}

function matched(family: Family, order: number, size: number, vtk: number): ElementType {
  const cells = { offsets: Uint32Array.of(0, size), indices: sequence(size) };
  const { nodes } = recordOf({ cells, cellTypes: Uint8Array.of(vtk) }, 0);
  const own = nodesOf(family, nodes.slice(0, family.count(2)), order);
  const isAt = (point: ParametricPoint) => (node: ParametricPoint) =>
    node.every((x, k) => Math.abs(x - point[k]) < 1e-9);
  return { size, vtk, nodes: nodes.map((point) => own.findIndex(isAt(point))) };
}

function describeType(type: number): ElementType | undefined {
  if (type === POINT) return { size: 1, vtk: CELL.vertex, nodes: [0] };
  for (const family of type > 0 ? FAMILIES : []) {
    const isComplete = family.complete.includes(type), corners = cellType(family.vtk[0]).size;
    const order = isComplete
      ? family.complete.indexOf(type) + 1
      : family.serendipity.indexOf(type) + 2;
    if (!isComplete && order < 2) continue;
    const onEdges = corners + family.edges.split(" ").length * (order - 1);
    const size = isComplete ? family.count(order + 1) : onEdges;
    if (family === PYRAMID && order === 2) {
      return { size, vtk: family.vtk[1], nodes: PYRAMID_NODES };
    }
    const vtk = order === 2 ? family.vtk[isComplete ? 2 : 1] : isComplete && family.vtk[3];
    if (order > 1 && vtk) return matched(family, order, size, vtk);
    return { size, vtk: family.vtk[0], nodes: from(0, corners) };
  }
}

const described = new Map<number, ElementType>();

/** `undefined` for a number that is no known type. */
export function elementType(type: number): ElementType | undefined {
  const found = described.get(type) ?? describeType(type);
  return found && remembered(described, type, () => found);
}
