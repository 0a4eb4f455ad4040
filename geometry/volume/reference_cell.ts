/** What is known of a type of cell, and how most of that follows from where its nodes are. */

import type { Affine, ShapeFunctions } from "./shape_functions.ts";

/** Numbers of a cell's nodes, counted from 0. */
export type Nodes = readonly number[];

/** A cell one dimension down that bounds another, by the nodes of that other. */
export interface Face extends Pick<CellType, "corners" | "polygons"> {
  readonly type: CellType;
  /** In the order of its own type. */
  readonly nodes: Nodes;
}

/** Cells of another type that can stand in for a cell. */
export interface Substitute {
  readonly vtk: number;
  readonly cells: readonly Nodes[];
}

/** The record of a type of cell. */
export interface CellType {
  /** Its number in VTK, and in `cellTypes`. */
  readonly vtk: number;
  /** Its word in AVS UCD, and its nodes in the order of that format. */
  readonly ucd?: { readonly word: string; readonly nodes: Nodes };
  /** 0 for points up to 3 for solids; −1 if the type is empty or not understood. */
  readonly dimension: number;
  /** How many nodes it has; 0 if that varies. */
  readonly size: number;
  /** The highest degree of its shape functions along one parameter. */
  readonly order: number;
  /** Its degrees along r, s and t, as VTK gives them for a Lagrange cell. */
  readonly degrees: readonly number[];
  /** The number of the line, simplex, square, cube or wedge that its parameters fill; 0 if none. */
  readonly domain: number;
  /** The parametric coordinates r, s, t of each node. */
  readonly nodes: readonly number[][];
  /** The mean of those of its corners. */
  readonly center: readonly number[];
  /** The nodes at its corners, which come first. Those of a flat cell are listed around it. */
  readonly corners: Nodes;
  /** The faces of a solid, which all turn one way; the edges of a flat cell; the ends of a line. */
  readonly faces: readonly Face[];
  /** A point, line or flat cell as it is drawn: straight pieces through all of its nodes. */
  readonly polygons: readonly Nodes[];
  /** A solid as convex parts between all of its nodes, each given by its faces. */
  readonly parts: readonly (readonly Nodes[])[];
  /** The node from which its one part is seen whole, `size` for its centre, or −1 for any. */
  readonly apex: number;
  /** The order of nodes that gives it the other handedness. */
  readonly mirror: Nodes;
  /** Parametric coordinates are inside where none of these is negative. */
  readonly bounds: readonly Affine[];
  /** Absent from composites, polygons and polyhedra. */
  readonly shapeFunctions?: ShapeFunctions;
  /** If it is curved: where each node would be if it were straight, as weights of the corners. */
  readonly cornerWeights?: readonly number[][];
  /** If it is curved: a bound on Σ |Nᵢ| inside it, corners aside, which limits its bulge. */
  readonly lebesgue?: number;
  /** Commoner cells, for formats that lack this type. Of a curved cell they keep the corners. */
  readonly substitute?: Substitute;
  /**
   * If it is a composite, which is any number of simplices: the plainer types that it amounts to
   * with 0, 1, 2... nodes.
   */
  readonly plainer?: readonly number[];
  /** If its cells differ: the record of one with so many nodes and such `details`, if any can be. */
  readonly variant?: (size: number, details: Uint32Array) => CellType | undefined;
}

/** Every record starts from this one, so that all have one layout in memory. */
export const UNKNOWN_CELL: CellType = {
  vtk: 0,
  ucd: undefined,
  dimension: -1,
  size: 0,
  order: 1,
  degrees: [1, 1, 1],
  domain: 0,
  nodes: [],
  center: [],
  corners: [],
  faces: [],
  polygons: [],
  parts: [],
  apex: -1,
  mirror: [],
  bounds: [],
  shapeFunctions: undefined,
  cornerWeights: undefined,
  lebesgue: undefined,
  substitute: undefined,
  plainer: undefined,
  variant: undefined,
};

/** The face of `type` on these nodes. A polygon, whose size varies, has them all as corners. */
export function faceOn(type: CellType, nodes: Nodes): Face {
  if (type.size === 0) return { type, nodes, corners: nodes, polygons: [nodes] };
  const mapped = (own: Nodes): Nodes => own.map((node) => nodes[node]);
  return { type, nodes, corners: mapped(type.corners), polygons: type.polygons.map(mapped) };
}

/** The weights of all nodes of `type` at a parametric point. */
export function weightsAt(type: CellType, point: readonly number[]): number[] {
  const out = new Float64Array(4 * type.size);
  type.shapeFunctions!(Float64Array.from(point), out);
  return type.nodes.map((_, node) => out[4 * node]);
}

/** Every face, edge and corner of a cell, once each. */
export function listBoundary(type: CellType): Face[] {
  const found = new Map<string, Face>();
  for (const face of type.faces) {
    const below = listBoundary(face.type).map(({ type, nodes }) =>
      faceOn(type, nodes.map((node) => face.nodes[node]))
    );
    for (const part of [face, ...below]) found.set(part.nodes.toSorted().join(), part);
  }
  return [...found.values()];
}

/** The loops of nodes in a list that gives the length of each before it. */
export function listLoops(details: Uint32Array): number[][] {
  const loops: number[][] = [];
  for (let at = 0; at < details.length;) {
    const loop = [];
    for (let left = details[at++]; left > 0 && at < details.length; left--) {
      loop.push(details[at++]);
    }
    loops.push(loop);
  }
  return loops;
}
