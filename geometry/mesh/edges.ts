/** The distinct edges of faces, found by a counting sort: no hashing, linear for any degree. */

import { gather } from "../model/cells.ts";
import type { Cells, Mesh } from "../model/geom.ts";
import type { Welding } from "../spatial/same_position.ts";

/** Faces and where their vertices lie, with no w left to divide by. */
export type PlainSurface = Pick<Mesh, "positions" | "faces">;

/** The same faces over one vertex for each position. */
export function weldedSurface(
  { positions, faces }: PlainSurface,
  { map, firsts }: Welding,
): PlainSurface {
  if (firsts.length === map.length) return { positions, faces };
  return {
    positions: gather(positions, 3, firsts),
    faces: { offsets: faces.offsets, indices: gather(map, 1, faces.indices) },
  };
}

/** Edges as parallel arrays, in the order of their lower vertices. */
export interface EdgeTable {
  /** The vertex with the lower number. */
  readonly low: Uint32Array;
  /** The other vertex. */
  readonly high: Uint32Array;
  /** How many half-edges run from `low` to `high`. */
  readonly forward: Uint32Array;
  /** How many half-edges run from `high` to `low`. */
  readonly backward: Uint32Array;
  /** How many faces have edges. */
  readonly faceCount: number;
  /** If asked for: for each corner (each entry of `faces.indices`), the edge that leaves it, or −1. */
  readonly cornerEdges?: Int32Array;
}

/** Options of {@linkcode edgeTable}. */
export interface EdgeTableOptions {
  /** Whether a face of two vertices is one use of its edge; by default it is none. */
  readonly segments?: boolean;
  /** Whether to fill in `cornerEdges`, which tells the neighbours of faces. */
  readonly cornerEdges?: boolean;
}

/**
 * How many corners of a face, from the first on, begin a half-edge. A polygon that welding has shrunk to
 * a line or point has none: it would hide a boundary, or make a sound edge look non-manifold.
 */
export function countHalfEdges(
  indices: Uint32Array,
  start: number,
  end: number,
  segments: boolean,
): number {
  if (end - start < 3) {
    return segments && end - start === 2 && indices[start] !== indices[start + 1] ? 1 : 0;
  }
  const first = indices[start];
  for (let at = start + 1, second = first; at < end; at++) {
    const vertex = indices[at];
    if (second === first) second = vertex;
    else if (vertex !== first && vertex !== second) return end - start;
  }
  return 0;
}

/** Where the half-edges of each lower vertex begin once sorted; the last entry is their total. */
function countByVertex(
  { offsets, indices }: Cells,
  vertexCount: number,
  segments: boolean,
): { starts: Uint32Array; faceCount: number } {
  const starts = new Uint32Array(vertexCount + 1);
  let faceCount = 0;
  for (let face = 0; face + 1 < offsets.length; face++) {
    const start = offsets[face], end = offsets[face + 1];
    const stop = start + countHalfEdges(indices, start, end, segments);
    if (stop > start) faceCount++;
    for (let at = start; at < stop; at++) {
      const a = indices[at], b = indices[at + 1 < end ? at + 1 : start];
      if (a !== b) starts[(a < b ? a : b) + 1]++;
    }
  }
  for (let vertex = 0; vertex < vertexCount; vertex++) starts[vertex + 1] += starts[vertex];
  return { starts, faceCount };
}

/**
 * Each half-edge as twice its higher vertex, plus one if it runs backward, and in `corners` where it
 * came from. Moves each of `cursors` from the start of its run to the end.
 */
function sortByVertex(
  { offsets, indices }: Cells,
  cursors: Uint32Array,
  segments: boolean,
  corners: Uint32Array | undefined,
): Uint32Array {
  const keys = new Uint32Array(cursors[cursors.length - 1]);
  for (let face = 0; face + 1 < offsets.length; face++) {
    const start = offsets[face], end = offsets[face + 1];
    const stop = start + countHalfEdges(indices, start, end, segments);
    for (let at = start; at < stop; at++) {
      const a = indices[at], b = indices[at + 1 < end ? at + 1 : start];
      if (a === b) continue;
      const slot = cursors[a < b ? a : b]++;
      keys[slot] = a < b ? 2 * b : 2 * a + 1;
      if (corners) corners[slot] = at;
    }
  }
  return keys;
}

/**
 * The distinct edges of a mesh's faces, with their uses in each direction. Vertices are told apart by
 * number, so `weld` an STL file first. A repeated vertex makes no edge, and nor does a polygon with
 * fewer than three distinct ones.
 *
 * @example Two triangles have five edges, and use one of them both ways
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * const positions = Float64Array.of(0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0);
 * const faces = { offsets: Uint32Array.of(0, 3, 6), indices: Uint32Array.of(0, 1, 2, 0, 2, 3) };
 * const { low, high, forward, backward } = edgeTable({ positions, faces });
 * const shared = low.findIndex((_, edge) => forward[edge] + backward[edge] === 2);
 * deepStrictEqual([low.length, low[shared], high[shared]], [5, 0, 2]);
 * ```
 */
export function edgeTable(
  mesh: Pick<Mesh, "positions" | "faces">,
  options: EdgeTableOptions = {},
): EdgeTable {
  const { faces } = mesh, vertexCount = mesh.positions.length / 3;
  const segments = options.segments ?? false;
  const { starts: cursors, faceCount } = countByVertex(faces, vertexCount, segments);
  const total = cursors[vertexCount];
  const corners = options.cornerEdges ? new Uint32Array(total) : undefined;
  const cornerEdges = corners && new Int32Array(faces.indices.length).fill(-1);
  const keys = sortByVertex(faces, cursors, segments, corners);

  // Pages that are never written cost nothing, and `high` overwrites keys already read.
  const low = new Uint32Array(total), high = keys;
  const forward = new Uint32Array(total), backward = new Uint32Array(total);
  const latestEdgeTo = new Int32Array(vertexCount).fill(-1);
  let count = 0;
  for (let vertex = 0, slot = 0; vertex < vertexCount; vertex++) {
    for (const firstEdge = count, end = cursors[vertex]; slot < end; slot++) {
      const key = keys[slot], other = key >>> 1;
      let edge = latestEdgeTo[other];
      if (edge < firstEdge) {
        edge = latestEdgeTo[other] = count++;
        low[edge] = vertex;
        high[edge] = other;
      }
      forward[edge] += ~key & 1;
      backward[edge] += key & 1;
      if (cornerEdges) cornerEdges[corners[slot]] = edge;
    }
  }
  return {
    low: low.subarray(0, count),
    high: high.subarray(0, count),
    forward: forward.subarray(0, count),
    backward: backward.subarray(0, count),
    faceCount,
    ...cornerEdges && { cornerEdges },
  };
}
