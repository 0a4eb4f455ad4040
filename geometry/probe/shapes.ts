/** The shape functions of each type of cell, with their derivatives, and each cell's boundary. */

import { CELL } from "../volume/cell_types.ts";

/** The most nodes that a shape has. */
export const MAX_NODES = 10;
/** Where the derivatives by r, s and t begin in the array that a shape fills. */
export const DR = MAX_NODES, DS = 2 * MAX_NODES, DT = 3 * MAX_NODES;

type Evaluate = (n: Float64Array, r: number, s: number, t: number) => void;

/** Inside, no parameter is negative, the first `simplex` add up to at most 1, and none exceeds 1. */
export interface CellShape {
  readonly dimension: number;
  readonly nodes: number;
  readonly simplex: number;
  /** Writes the weight of each node, and its derivative by each parameter that the shape has. */
  readonly evaluate: Evaluate;
  /** The shapes one dimension down that bound it. */
  readonly sides: readonly Part[];
  /** For each node on the middle of an edge, the ends of that edge. These nodes come last. */
  readonly curvedEdges: readonly (readonly number[])[];
}

/** A face, edge or corner, and which nodes of the cell it has. */
export interface Part {
  readonly shape: CellShape;
  readonly nodes: readonly number[];
}

/** The weights and derivatives of a segment, triangle or tetrahedron. */
function simplex(dimension: number): Evaluate {
  return (n, r, s, t) => {
    n[0] = 1 - r - s - t;
    n[1] = r;
    n[2] = s;
    n[3] = t;
    for (let axis = 1; axis <= dimension; axis++) {
      n[axis * MAX_NODES] = -1;
      for (let i = 1; i <= dimension; i++) n[axis * MAX_NODES + i] = +(i === axis);
    }
  };
}

/** A square whose nodes at (1, 1) and (0, 1) are numbered `far` and `up`. */
function square(far: number, up: number): Evaluate {
  return (n, r, s) => {
    set(n, 0, (1 - r) * (1 - s), s - 1, r - 1);
    set(n, 1, r * (1 - s), 1 - s, -r);
    set(n, far, r * s, s, r);
    set(n, up, (1 - r) * s, -s, 1 - r);
  };
}

function set(n: Float64Array, node: number, weight: number, byR: number, byS: number): void {
  n[node] = weight;
  n[DR + node] = byR;
  n[DS + node] = byS;
}

/** A base of `size` nodes at t = 0, and its copy at t = 1. */
function prism(base: Evaluate, size: number): Evaluate {
  return (n, r, s, t) => {
    base(n, r, s, 0);
    for (let i = 0; i < size; i++) {
      const weight = n[i], byR = n[DR + i], byS = n[DS + i];
      set(n, i, weight * (1 - t), byR * (1 - t), byS * (1 - t));
      set(n, size + i, weight * t, byR * t, byS * t);
      n[DT + i] = -weight;
      n[DT + size + i] = weight;
    }
  };
}

/** A square base at t = 0, and an apex at t = 1. */
function cone(base: Evaluate): Evaluate {
  const block = prism(base, 4);
  return (n, r, s, t) => {
    block(n, r, s, t);
    set(n, 4, t, 0, 0);
    n[DT + 4] = 1;
  };
}

function straight(
  dimension: number,
  nodes: number,
  simplex: number,
  evaluate: Evaluate,
  sides: Part[],
): CellShape {
  return { dimension, nodes, simplex, evaluate, sides, curvedEdges: [] };
}

/** The simplex `base` with a node on each of `edges`. */
function quadratic(base: CellShape, edges: string, sides: Part[]): CellShape {
  const curvedEdges = digits(edges), corners = base.nodes, last = base.dimension * MAX_NODES;
  const evaluate: Evaluate = (n, r, s, t) => {
    base.evaluate(n, r, s, t);
    for (let e = 0; e < curvedEdges.length; e++) {
      const i = curvedEdges[e][0], j = curvedEdges[e][1];
      n[corners + e] = 4 * n[i] * n[j];
      for (let d = DR; d <= last; d += MAX_NODES) {
        n[d + corners + e] = 4 * (n[d + i] * n[j] + n[i] * n[d + j]);
      }
    }
    for (let i = 0; i < corners; i++) {
      for (let d = DR; d <= last; d += MAX_NODES) n[d + i] *= 4 * n[i] - 1;
      n[i] *= 2 * n[i] - 1;
    }
  };
  return { ...base, nodes: corners + curvedEdges.length, evaluate, sides, curvedEdges };
}

/** Lists of node numbers, written as in "01 12". */
const digits = (lists: string) => lists.split(" ").map((list) => Array.from(list, Number));
const parts = (shape: CellShape, lists: string) => digits(lists).map((nodes) => ({ shape, nodes }));

function allShapes(): (CellShape | undefined)[] {
  const vertex = straight(0, 1, 0, simplex(0), []);
  const line = straight(1, 2, 1, simplex(1), parts(vertex, "0 1"));
  const triangle = straight(2, 3, 2, simplex(2), parts(line, "01 12 20"));
  const quad = straight(2, 4, 1, square(2, 3), parts(line, "01 12 23 30"));
  const pixel = straight(2, 4, 1, square(3, 2), parts(line, "01 13 32 20"));
  const tetrahedron = straight(3, 4, 3, simplex(3), parts(triangle, "012 013 123 203"));
  const arc = quadratic(line, "01", parts(vertex, "0 1"));
  const curvedTriangle = quadratic(triangle, "01 12 20", parts(arc, "013 124 205"));
  const block = (base: CellShape, faces: string) =>
    straight(3, 8, 1, prism(base.evaluate, 4), parts(quad, faces));

  const shapes = new Array<CellShape | undefined>(256).fill(undefined);
  shapes[CELL.vertex] = vertex;
  shapes[CELL.line] = line;
  shapes[CELL.triangle] = triangle;
  shapes[CELL.quad] = quad;
  shapes[CELL.pixel] = pixel;
  shapes[CELL.tetrahedron] = tetrahedron;
  shapes[CELL.hexahedron] = block(quad, "0123 4567 0154 1265 2376 3047");
  shapes[CELL.voxel] = block(pixel, "0132 4576 0154 1375 3267 2046");
  shapes[CELL.wedge] = straight(3, 6, 2, prism(triangle.evaluate, 3), [
    ...parts(triangle, "012 345"),
    ...parts(quad, "0143 1254 2035"),
  ]);
  shapes[CELL.pyramid] = straight(3, 5, 1, cone(quad.evaluate), [
    ...parts(quad, "0123"),
    ...parts(triangle, "014 124 234 304"),
  ]);
  shapes[CELL.quadraticTriangle] = curvedTriangle;
  shapes[CELL.quadraticTetrahedron] = quadratic(
    tetrahedron,
    "01 12 20 03 13 23",
    parts(curvedTriangle, "012456 013487 123598 203679"),
  );
  return shapes;
}

let shapes: (CellShape | undefined)[] | undefined;

/** The shapes by VTK's number for their type. */
export function cellShapes(): readonly (CellShape | undefined)[] {
  return shapes ??= allShapes();
}

/** Every face, edge and corner of a shape, once each. */
export function boundaryParts(shape: CellShape): Part[] {
  const found = new Map<string, Part>();
  for (const side of shape.sides) {
    const below = boundaryParts(side.shape)
      .map(({ shape, nodes }) => ({ shape, nodes: nodes.map((node) => side.nodes[node]) }));
    for (const part of [side, ...below]) found.set(part.nodes.toSorted().join(), part);
  }
  return [...found.values()];
}
