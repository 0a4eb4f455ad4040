import { type Defect, defectsOf } from "./defects.ts";
import { DisjointSets } from "../math/disjoint_sets.ts";
import { type EdgeTable, edgeTable, type PlainSurface, weldedSurface } from "./edges.ts";
import { samePosition } from "../spatial/same_position.ts";

/** How the polygons of a surface hang together, once vertices at the same place are one. */
export interface Topology {
  /** Places that polygons use. */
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
 * fewer than three distinct vertices play no part.
 */
export function survey(
  { positions, faces }: PlainSurface,
): { topology: Topology; defects: Defect[] } {
  const used = faces.indices.length ? positions : positions.subarray(0, 0);
  const surface = weldedSurface({ positions: used, faces }, samePosition(used));
  const places = surface.positions.length / 3, table = edgeTable(surface.faces, places);
  const topology = summarize(table, places);
  const sound = topology.closed && topology.oriented && !topology.nonManifoldEdges;
  return { topology, defects: sound ? [] : defectsOf(surface, table) };
}

/** The topology alone. */
export function topologyOf(surface: PlainSurface): Topology {
  return survey(surface).topology;
}

function summarize(table: EdgeTable, places: number): Topology {
  const { boundaryEdges, nonManifoldEdges, oriented } = countUses(table);
  const { vertices, components } = countPieces(table, places), edges = table.low.length;
  return {
    vertices,
    edges,
    boundaryEdges,
    boundaryLoops: boundaryEdges && countLoops(table, places),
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
  places: number,
): Pick<Topology, "vertices" | "components"> {
  const pieces = new DisjointSets(places), used = new Uint8Array(places);
  let joins = 0, vertices = 0;
  for (let edge = 0; edge < low.length; edge++) {
    used[low[edge]] = used[high[edge]] = 1;
    if (pieces.join(low[edge], high[edge])) joins++;
  }
  for (let place = 0; place < places; place++) vertices += used[place];
  return { vertices, components: vertices - joins };
}

function countLoops({ low, high, forward, backward }: EdgeTable, places: number): number {
  const rims = new DisjointSets(places), onRim = new Uint8Array(places);
  const loopsClosedAt = new Uint32Array(places);
  for (let edge = 0; edge < low.length; edge++) {
    if (forward[edge] + backward[edge] !== 1) continue;
    onRim[low[edge]] = onRim[high[edge]] = 1;
    if (!rims.join(low[edge], high[edge])) loopsClosedAt[low[edge]]++;
  }
  // Downward, so that the root of a rim comes after all its other vertices.
  let loops = 0;
  for (let place = places - 1; place >= 0; place--) {
    if (!onRim[place]) continue;
    const root = rims.find(place);
    if (root === place) loops += Math.max(loopsClosedAt[place], 1);
    else loopsClosedAt[root] += loopsClosedAt[place];
  }
  return loops;
}
