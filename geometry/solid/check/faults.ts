/** Finds the edges, vertices, faces and shells that keep a welded surface from being a solid. */

import { type ProgressOptions, stageOf } from "../../../core/progress.ts";
import { DisjointSets } from "../../math/disjoint_sets.ts";
import { edgesOfKind } from "../../mesh/defects.ts";
import type { PlainSurface } from "../../mesh/edges.ts";
import {
  buildHalfEdges,
  type HalfEdges,
  labelComponents,
  next,
  twin,
} from "../../mesh/half_edges.ts";
import { findInvertedFirsts } from "../../mesh/shells.ts";
import { cellCount, listMarked } from "../../model/cells.ts";
import type { Cells } from "../../model/geom.ts";
import { findIntersectingFaces, forPredicates } from "./intersections.ts";
import { facingAxis } from "./triangle_pair.ts";

/** The numbers of the faulty elements. */
export interface Faults {
  /** Edges have their numbers in this. */
  readonly table: HalfEdges;
  readonly boundaryEdges: Uint32Array;
  readonly nonManifoldEdges: Uint32Array;
  readonly flippedEdges: Uint32Array;
  readonly nonManifoldVertices: Uint32Array;
  readonly degenerateFaces: Uint32Array;
  readonly duplicateFaces: Uint32Array;
  readonly intersectingFaces: Uint32Array;
  /** The first face of each. */
  readonly invertedShells: Uint32Array;
  /** For each face, the first face of its shell. */
  readonly shells: Uint32Array;
}

/** 1 for each polygon whose vertices all lie exactly in a line. */
export function findDegenerateFaces({ positions, faces }: PlainSurface): Uint8Array {
  const { offsets, indices } = faces, p = forPredicates(positions);
  const marks = new Uint8Array(cellCount(faces));
  for (let face = 0; face < marks.length; face++) {
    const start = offsets[face], end = offsets[face + 1];
    if (end - start < 3) continue;
    let second = start + 1;
    while (second < end - 1 && indices[second] === indices[start]) second++;
    let third = second + 1;
    while (third < end && facingAxis(p, indices[start], indices[second], indices[third]) < 0) {
      third++;
    }
    if (third === end) marks[face] = 1;
  }
  return marks;
}

export function vertexKey({ offsets, indices }: Cells, face: number): string {
  return new Uint32Array(new Set(indices.subarray(offsets[face], offsets[face + 1]))).sort().join();
}

/** Whether a face across the edge of `h` goes on to the same vertex, as a copy of its own face would. */
function hasLookalike(table: HalfEdges, h: number): boolean {
  const { sibling, faces: { indices } } = table, other = sibling[h];
  if (other === h) return false;
  if (sibling[other] !== h || indices[other] === indices[h]) return true;
  const following = next(table, h);
  return table.cornerEdges[following] < 0 || table.face[sibling[following]] === table.face[other] ||
    sibling[sibling[following]] !== following;
}

/** 1 for each polygon that has the vertices of an earlier one, whichever way they face. */
export function findDuplicateFaces(table: HalfEdges): Uint8Array {
  const { faces, cornerEdges } = table, marks = new Uint8Array(cellCount(faces));
  const seen = new Set<string>();
  for (let face = 0; face < marks.length; face++) {
    const end = faces.offsets[face + 1];
    let h = faces.offsets[face];
    while (h < end && cornerEdges[h] < 0) h++;
    if (h === end || !hasLookalike(table, h)) continue;
    const key = vertexKey(faces, face);
    if (seen.has(key)) marks[face] = 1;
    else seen.add(key);
  }
  return marks;
}

/** 1 for each vertex whose faces form several fans that no edge joins. */
export function findNonManifoldVertices(table: HalfEdges, vertexCount: number): Uint8Array {
  const { faces: { indices }, sibling, cornerEdges } = table,
    fans = new DisjointSets(indices.length);
  for (let h = 0; h < indices.length; h++) {
    const other = sibling[h];
    if (cornerEdges[h] < 0) {
      if (indices[h] === indices[next(table, h)]) fans.join(h, next(table, h));
    } else if (indices[other] === indices[h]) {
      fans.join(h, other), fans.join(next(table, h), next(table, other));
    } else {
      fans.join(h, next(table, other));
      if (sibling[other] !== h) fans.join(next(table, h), other);
    }
  }
  const fanAt = new Int32Array(vertexCount).fill(-1), marks = new Uint8Array(vertexCount);
  for (let h = 0; h < indices.length; h++) {
    if (cornerEdges[h] < 0) continue;
    const fan = fans.find(h), vertex = indices[h];
    if (fanAt[vertex] >= 0 && fanAt[vertex] !== fan) marks[vertex] = 1;
    fanAt[vertex] = fan;
  }
  return marks;
}

/** The first faces of the closed shells that face inward though in no solid, or outward in one. */
function findInvertedShells(
  surface: PlainSurface,
  table: HalfEdges,
  firsts: Uint32Array,
): Uint32Array {
  const open = new Uint8Array(firsts.length);
  for (let h = 0; h < table.face.length; h++) {
    if (table.cornerEdges[h] >= 0 && twin(table, h) < 0) open[firsts[table.face[h]]] = 1;
  }
  return Uint32Array.from(
    findInvertedFirsts(surface, firsts, (face) => 1 - open[firsts[face]]).faces,
  );
}

/** The surface must be welded and finite. */
export function findFaults(surface: PlainSurface, options: ProgressOptions = {}): Faults {
  options.onProgress?.(0);
  const table = buildHalfEdges(surface), shells = labelComponents(table);
  const duplicates = findDuplicateFaces(table);
  return {
    table,
    shells,
    boundaryEdges: edgesOfKind(table, "open"),
    nonManifoldEdges: edgesOfKind(table, "non-manifold"),
    flippedEdges: edgesOfKind(table, "flipped"),
    nonManifoldVertices: listMarked(findNonManifoldVertices(table, surface.positions.length / 3)),
    invertedShells: findInvertedShells(surface, table, shells),
    degenerateFaces: listMarked(findDegenerateFaces(surface)),
    duplicateFaces: listMarked(duplicates),
    intersectingFaces: listMarked(
      findIntersectingFaces(surface, { ...stageOf(options, 0.3, 1), table, ignored: duplicates }),
    ),
  };
}
