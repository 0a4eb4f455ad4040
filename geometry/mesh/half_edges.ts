/**
 * How polygons hang together. A half-edge has the number of the corner that it leaves. Those along
 * one edge form a ring, so any number of faces may share an edge, wound either way (as in Sharp and
 * Crane, "A Laplacian for nonmanifold triangle meshes", 2020).
 */

import { DisjointSets } from "../math/disjoint_sets.ts";
import { cellCount, CellPieces } from "../model/cells.ts";
import type { Cells } from "../model/geom.ts";
import { type EdgeTable, edgeTable, type PlainSurface } from "./edges.ts";

/** The edge table, with the half-edges along each edge. */
export interface HalfEdges extends Required<EdgeTable> {
  /** Half-edge `h` leaves the vertex `faces.indices[h]`, along the edge `cornerEdges[h]`. */
  readonly faces: Cells;
  /** For each half-edge, its face. */
  readonly face: Uint32Array;
  /** For each half-edge, the next in the ring of its edge; itself if it is alone, or on no edge. */
  readonly sibling: Uint32Array;
  /** For each edge, its last half-edge, whose sibling is the first. */
  readonly halfEdge: Int32Array;
}

/** For each corner, its face. */
export function listCornerFaces({ offsets, indices }: Cells): Uint32Array {
  const faces = new Uint32Array(indices.length);
  for (let face = 0, corner = 0; face + 1 < offsets.length; face++) {
    for (const end = offsets[face + 1]; corner < end; corner++) faces[corner] = face;
  }
  return faces;
}

/** Links the half-edges of each edge in the order of their numbers, leaving the last in `halfEdge`. */
function linkSiblings(cornerEdges: Int32Array, halfEdge: Int32Array): Uint32Array {
  const sibling = new Uint32Array(cornerEdges.length);
  for (let h = 0; h < sibling.length; h++) {
    const edge = cornerEdges[h];
    sibling[h] = h;
    if (edge < 0) continue;
    const last = halfEdge[edge];
    if (last >= 0) sibling[h] = sibling[last], sibling[last] = h;
    halfEdge[edge] = h;
  }
  return sibling;
}

/** Vertices are told apart by number, so weld first. */
export function buildHalfEdges(surface: PlainSurface): HalfEdges {
  const table = edgeTable(surface, { cornerEdges: true }) as Required<EdgeTable>,
    { faces } = surface;
  const halfEdge = new Int32Array(table.low.length).fill(-1);
  const sibling = linkSiblings(table.cornerEdges, halfEdge);
  return { ...table, faces, face: listCornerFaces(faces), sibling, halfEdge };
}

/** The half-edge that follows `h` round its face. */
export function next({ faces: { offsets }, face }: HalfEdges, h: number): number {
  return h + 1 < offsets[face[h] + 1] ? h + 1 : offsets[face[h]];
}

/** The half-edge that `h` follows. */
export function previous({ faces: { offsets }, face }: HalfEdges, h: number): number {
  return h > offsets[face[h]] ? h - 1 : offsets[face[h] + 1] - 1;
}

/** The half-edge that runs back along `h`; −1 unless just these two meet there. */
export function twin({ faces: { indices }, sibling }: HalfEdges, h: number): number {
  const other = sibling[h];
  return sibling[other] === h && indices[other] !== indices[h] ? other : -1;
}

/**
 * The next half-edge that leaves the vertex of `h`, clockwise in its fan of faces; −1 where the fan
 * ends, at an edge with no twin. `twin(table, previous(table, h))` goes the other way.
 */
export function rotate(table: HalfEdges, h: number): number {
  const back = twin(table, h);
  return back < 0 ? -1 : next(table, back);
}

/** For each face, the first face that it is joined to by twins. */
export function labelComponents(table: HalfEdges): Uint32Array {
  const { face, halfEdge } = table, labels = new Uint32Array(cellCount(table.faces));
  const sets = new DisjointSets(labels.length);
  for (let edge = 0; edge < halfEdge.length; edge++) {
    const other = twin(table, halfEdge[edge]);
    if (other >= 0) sets.join(face[halfEdge[edge]], face[other]);
  }
  for (let i = 0; i < labels.length; i++) labels[i] = sets.find(i);
  return labels;
}

/**
 * The half-edges that are alone on their edges, in order along each boundary. Where boundaries touch,
 * each keeps to its own fan of faces. Each is a closed loop, unless it runs into a flipped or a
 * non-manifold edge.
 */
export function traceBoundaryLoops(table: HalfEdges): Cells {
  const { cornerEdges, sibling } = table, following = new Map<number, number>();
  for (let h = 0; h < sibling.length; h++) {
    if (cornerEdges[h] < 0 || sibling[h] !== h) continue;
    let g = next(table, h);
    while (cornerEdges[g] < 0 || twin(table, g) >= 0) g = next(table, sibling[g]);
    following.set(h, g);
  }
  const loops = new CellPieces(), led = new Set(following.values()), all = [...following.keys()];
  for (const start of [...all.filter((h) => !led.has(h)), ...all]) {
    if (!following.has(start)) continue;
    for (let h = start, g; (g = following.get(h)) !== undefined; h = g) {
      loops.indices.push(h);
      following.delete(h);
    }
    loops.end(start);
  }
  return loops.cells();
}
