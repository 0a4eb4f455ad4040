import { type Defect, findDefects } from "./defects.ts";
import { DisjointSets } from "../math/disjoint_sets.ts";
import { type EdgeTable, edgeTable, type PlainSurface, weldedSurface } from "./edges.ts";
import { findInvertedShells, type InvertedShell } from "./shells.ts";
import { samePosition } from "../spatial/same_position.ts";

/** How the polygons of a surface hang together, once vertices at the same position are one. */
export interface Topology {
  /** Distinct positions that polygons use. */
  readonly vertices: number;
  /** Distinct edges of polygons. */
  readonly edges: number;
  /** Edges used exactly once. */
  readonly boundaryEdges: number;
  /** Independent loops of boundary edges. A piece of boundary without a loop counts as one. */
  readonly boundaryLoops: number;
  /** Edges used three times or more. */
  readonly nonManifoldEdges: number;
  /** Pieces that share no vertex. */
  readonly components: number;
  /** Vertices − edges + faces: 2 for a sphere, 0 for a torus. */
  readonly euler: number;
  /** Whether there are polygons, and no boundary edge. */
  readonly closed: boolean;
  /** Whether each shared edge is used equally often in both directions. */
  readonly oriented: boolean;
}

/**
 * The topology and defects of a flattened mesh after exact welding. Points, lines, and polygons with
 * fewer than three distinct vertices play no part. Inverted shells are sought only if asked for, and
 * if no edge is faulty.
 */
export function survey(
  { positions, faces }: PlainSurface,
  { shells = false }: { shells?: boolean } = {},
): { topology: Topology; defects: Defect[]; inverted: InvertedShell[] } {
  const used = faces.indices.length ? positions : positions.subarray(0, 0);
  const surface = weldedSurface({ positions: used, faces }, samePosition(used));
  const table = edgeTable(surface, { cornerEdges: shells });
  const topology = summarize(table, surface.positions.length / 3);
  const sound = topology.closed && topology.oriented && !topology.nonManifoldEdges;
  if (!sound) return { topology, defects: findDefects(surface, table), inverted: [] };
  return { topology, defects: [], inverted: shells ? findInvertedShells(surface, table) : [] };
}

function summarize(table: EdgeTable, vertexCount: number): Topology {
  const { boundaryEdges, nonManifoldEdges, oriented } = countUses(table);
  const { vertices, components } = countPieces(table, vertexCount), edges = table.low.length;
  return {
    vertices,
    edges,
    boundaryEdges,
    boundaryLoops: boundaryEdges && countLoops(table, vertexCount),
    nonManifoldEdges,
    components,
    euler: vertices - edges + table.faceCount,
    closed: edges > 0 && boundaryEdges === 0,
    oriented,
  };
}

function countUses(
  { forward, backward }: EdgeTable,
): Pick<Topology, "boundaryEdges" | "nonManifoldEdges" | "oriented"> {
  let boundaryEdges = 0, nonManifoldEdges = 0, oriented = true;
  for (let edge = 0; edge < forward.length; edge++) {
    const uses = forward[edge] + backward[edge];
    if (uses === 1) boundaryEdges++;
    else if (forward[edge] !== backward[edge]) oriented = false;
    if (uses > 2) nonManifoldEdges++;
  }
  return { boundaryEdges, nonManifoldEdges, oriented };
}

function countPieces(
  { low, high }: EdgeTable,
  vertexCount: number,
): Pick<Topology, "vertices" | "components"> {
  const pieces = new DisjointSets(vertexCount), used = new Uint8Array(vertexCount);
  let joins = 0, vertices = 0;
  for (let edge = 0; edge < low.length; edge++) {
    used[low[edge]] = used[high[edge]] = 1;
    if (pieces.join(low[edge], high[edge])) joins++;
  }
  for (let vertex = 0; vertex < vertexCount; vertex++) vertices += used[vertex];
  return { vertices, components: vertices - joins };
}

function countLoops({ low, high, forward, backward }: EdgeTable, vertexCount: number): number {
  const boundaries = new DisjointSets(vertexCount), onBoundary = new Uint8Array(vertexCount);
  const loopsClosedAt = new Uint32Array(vertexCount);
  for (let edge = 0; edge < low.length; edge++) {
    if (forward[edge] + backward[edge] !== 1) continue;
    onBoundary[low[edge]] = onBoundary[high[edge]] = 1;
    if (!boundaries.join(low[edge], high[edge])) loopsClosedAt[low[edge]]++;
  }
  // Downward, so that the root of a boundary comes after all its other vertices.
  let loops = 0;
  for (let vertex = vertexCount - 1; vertex >= 0; vertex--) {
    if (!onBoundary[vertex]) continue;
    const root = boundaries.find(vertex);
    if (root === vertex) loops += Math.max(loopsClosedAt[vertex], 1);
    else loopsClosedAt[root] += loopsClosedAt[vertex];
  }
  return loops;
}
