/** What is known of a type of cell, and how most of that follows from where its nodes are. */

import { dot } from "../math/vector.ts";

/** Writes Nᵢ, ∂Nᵢ/∂r, ∂Nᵢ/∂s and ∂Nᵢ/∂t from `out[4 i]` on, for each node i. */
type ShapeFunctions = (rst: Float64Array, out: Float64Array) => void;

/** a, b, c, d of the function a r + b s + c t + d. */
type Affine = readonly number[];

/**
 * The Lagrange polynomial of each node of a lattice, as its affine factors: Nᵢ = Π (λ − c) / (λᵢ − c)
 * over the `bounds` λ of the cell, and the levels c < λᵢ at which λ has nodes. That serves any order,
 * on simplices and on their products (Silvester, "High-order polynomial triangular finite elements
 * for potential problems", 1969).
 */
export function lagrangeFactors(bounds: readonly Affine[], nodes: readonly number[][]): Affine[][] {
  const factors: Affine[][] = nodes.map(() => []), rounding = 1e-9;
  for (const bound of bounds) {
    const heights = nodes.map((node) => dot(bound, node) + bound[3]);
    const levels = heights.toSorted((a, b) => a - b)
      .filter((c, k, sorted) => k === 0 || c > sorted[k - 1] + rounding);
    heights.forEach((height, i) => {
      for (const c of levels.filter((c) => c < height - rounding)) {
        factors[i].push(bound.with(3, bound[3] - c).map((x) => x / (height - c)));
      }
    });
  }
  return factors;
}

/** The functions that are each the product of their `factors`, differentiated by the product rule. */
export function multiplyFactors(factors: readonly Affine[][]): ShapeFunctions {
  const f = Float64Array.from(factors.flat(2)),
    counts = Int32Array.from(factors, (of) => of.length);
  return (rst, out) => {
    const r = rst[0], s = rst[1], t = rst[2];
    for (let i = 0, at = 0; i < counts.length; i++) {
      let n = 1, byR = 0, byS = 0, byT = 0;
      for (const end = at + 4 * counts[i]; at < end; at += 4) {
        const a = f[at], b = f[at + 1], c = f[at + 2], factor = f[at + 3] + a * r + b * s + c * t;
        byR = byR * factor + n * a, byS = byS * factor + n * b, byT = byT * factor + n * c;
        n *= factor;
      }
      out[4 * i] = n, out[4 * i + 1] = byR, out[4 * i + 2] = byS, out[4 * i + 3] = byT;
    }
  };
}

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
  /** The order of nodes that gives it the other handedness. */
  readonly mirror: Nodes;
  /** Parametric coordinates are inside where none of these is negative. */
  readonly bounds: readonly Affine[];
  /** Absent if values cannot be found within it. */
  readonly shapeFunctions?: ShapeFunctions;
  /** If it is curved: where each node would be if it were straight, as weights of the corners. */
  readonly cornerWeights?: readonly number[][];
  /** If it is curved: a bound on Σ |Nᵢ| inside it (its Lebesgue constant), which limits its bulge. */
  readonly lebesgue?: number;
  /** Commoner cells, for formats that lack this type. Of a curved cell they keep the corners. */
  readonly substitute?: Substitute;
  /**
   * If it is a composite, which is any number of simplices: the plainer types that it amounts to
   * with 0, 1, 2... nodes.
   */
  readonly plainer?: readonly number[];
  /** If its order varies: the record for so many nodes, if there is such an order. */
  readonly withSize?: (size: number) => CellType | undefined;
}

/** Every record starts from this one, so that all have one layout in memory. */
export const UNKNOWN_CELL: CellType = {
  vtk: 0,
  ucd: undefined,
  dimension: -1,
  size: 0,
  nodes: [],
  center: [],
  corners: [],
  faces: [],
  polygons: [],
  mirror: [],
  bounds: [],
  shapeFunctions: undefined,
  cornerWeights: undefined,
  lebesgue: undefined,
  substitute: undefined,
  plainer: undefined,
  withSize: undefined,
};

/** The face of `type` on these nodes. A polygon, whose size varies, has them all as corners. */
export function faceOn(type: CellType, nodes: Nodes): Face {
  if (type.size === 0) return { type, nodes, corners: nodes, polygons: [nodes] };
  const mapped = (own: Nodes): Nodes => own.map((node) => nodes[node]);
  return { type, nodes, corners: mapped(type.corners), polygons: type.polygons.map(mapped) };
}

/** The shape functions of a lattice of nodes. */
export function lagrange({ bounds, nodes }: Pick<CellType, "bounds" | "nodes">): ShapeFunctions {
  return multiplyFactors(lagrangeFactors(bounds, nodes));
}

/**
 * The cell `linear` with further nodes. Its faces are the first of `faceTypes` whose nodes it has.
 * Nodes are matched by their weights of the corners, which mean the same in a cell and in its face.
 */
export function addNodes(
  linear: CellType,
  more: readonly number[][],
  faceTypes: readonly CellType[],
): CellType {
  const nodes = [...linear.nodes, ...more], out = new Float64Array(4 * linear.size);
  const cornerWeights = nodes.map((node) => {
    linear.shapeFunctions!(Float64Array.from(node), out);
    return linear.nodes.map((_, corner) => out[4 * corner]);
  });
  const nodeAt = (weights: readonly number[], corners: Nodes): number =>
    cornerWeights.findIndex((own) => corners.every((c, k) => Math.abs(own[c] - weights[k]) < 1e-9));
  const faces = linear.faces.map((face) =>
    faceTypes.filter((type) => type.corners.length === face.corners.length)
      .map((type) =>
        faceOn(type, type.cornerWeights!.map((weights) => nodeAt(weights, face.nodes)))
      )
      .find(({ nodes }) => !nodes.includes(-1)) ?? face
  );
  return {
    ...linear,
    ucd: undefined,
    size: nodes.length,
    nodes,
    faces,
    mirror: cornerWeights.map((weights) => nodeAt(weights, linear.mirror)),
    shapeFunctions: undefined,
    cornerWeights,
    substitute: { vtk: linear.vtk, cells: [[...linear.nodes.keys()]] },
  };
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
