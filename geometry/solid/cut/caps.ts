/** Closes what a plane has cut open. */

import { List } from "../../../core/lists.ts";
import { cancelOpposites } from "../../contour/segments.ts";
import type { Vec3 } from "../../math/matrix.ts";
import { dominantAxis } from "../../math/vector.ts";
import { trails } from "../../mesh/boundary.ts";
import {
  cellCount,
  CellPieces,
  gather,
  listSegments,
  sequence,
  uniformCells,
} from "../../model/cells.ts";
import type { Cells, Floats, Mesh } from "../../model/geom.ts";
import { vertexCount, withFaces } from "../../model/select.ts";
import { compact } from "../../model/unused.ts";
import { triangulateLoops } from "../../polygon/loops.ts";
import { findIntersectingFaces } from "../check/intersections.ts";

/** The edges of some faces that lie in a plane and have no face beyond them. */
export interface CutBoundary {
  /** Against the direction of the faces. A closed line repeats its first vertex. */
  readonly lines: Cells;
  /** For each vertex, a face along the boundary that leaves it, and its corner there. */
  readonly neighbours: ReadonlyMap<number, readonly [face: number, corner: number]>;
}

/** `depths` has 0 for each vertex in the plane. Only the faces that pass `counts` are looked at. */
export function findCutBoundary(
  mesh: Mesh,
  depths: Float64Array,
  counts: (face: number) => boolean,
): CutBoundary {
  const { offsets, indices } = mesh.faces, segments = new List(Uint32Array);
  const neighbours = new Map<number, [number, number]>();
  for (let face = 0; face + 1 < offsets.length; face++) {
    for (let end = offsets[face + 1], a = end - 1, b = offsets[face]; b < end; a = b++) {
      if (depths[indices[a]] !== 0 || depths[indices[b]] !== 0 || !counts(face)) continue;
      segments.append([indices[b], indices[a]]);
      neighbours.set(indices[b], [face, b]);
    }
  }
  const count = vertexCount(mesh);
  return { lines: trails(cancelOpposites(segments.toArray(), count), count), neighbours };
}

function withoutLastVertices({ offsets, indices }: Cells): Cells {
  const loops = new CellPieces();
  for (let line = 0; line + 1 < offsets.length; line++) {
    loops.indices.append(indices.subarray(offsets[line], offsets[line + 1] - 1));
    loops.end(line);
  }
  return loops.cells();
}

/** Whether lines in a plane cross. Walls on them are tested, as the slivers of a cap would be slow. */
function crossesItself(p: Floats, lines: Cells, normal: Vec3): boolean {
  const { indices, picks } = compact(listSegments(lines).ends, p.length / 3);
  const feet = picks ? gather(p, 3, picks) : p, count = feet.length / 3;
  const steepest = dominantAxis(normal);
  const positions = new Float64Array(6 * count)
    .map((_, i) => i % 3 === steepest ? +(i >= feet.length) : feet[i % feet.length]);
  const walls = new Uint32Array(2 * indices.length);
  for (let at = 0; at < indices.length; at += 2) {
    const a = indices[at], b = indices[at + 1];
    walls.set([a, b, b + count, a + count], 2 * at);
  }
  return findIntersectingFaces({ positions, faces: uniformCells(walls, 4) }).includes(1);
}

/** The faces from `first` on are flat, whatever the normals that they took from their neighbours. */
function withFlatNormals(mesh: Mesh, first: number, normal: Vec3): Mesh {
  const { faceNormals, faces: { offsets, indices } } = mesh;
  const cornerNormals = mesh.cornerNormals ??
    (mesh.normals && new Float64Array(3 * indices.length).fill(NaN));
  for (let face = first; face + 1 < offsets.length; face++) faceNormals?.set(normal, 3 * face);
  for (let at = offsets[first]; at < indices.length; at++) cornerNormals?.set(normal, 3 * at);
  return cornerNormals ? { ...mesh, cornerNormals } : mesh;
}

/**
 * `mesh` with triangles that fill a boundary of closed loops and face along `normal`. Each takes its
 * colour, material and fields from a face next to it. They are `folded` if the loops cross.
 * `positions` may be from any origin.
 */
export function addCaps(
  mesh: Mesh,
  boundary: CutBoundary,
  positions: Floats,
  normal: Vec3,
): { mesh: Mesh; folded: boolean } {
  if (cellCount(boundary.lines) === 0) return { mesh, folded: false };
  const triangles = triangulateLoops(positions, withoutLastVertices(boundary.lines), normal);
  const first = cellCount(mesh.faces),
    start = mesh.faces.indices.length,
    count = triangles.length / 3;
  const offsets = new Uint32Array(first + count + 1), corners = sequence(start + 3 * count);
  const sources = sequence(first + count);
  offsets.set(mesh.faces.offsets);
  for (let t = 0; t < count; t++) {
    const [a, b, c] = triangles.subarray(3 * t, 3 * t + 3);
    corners.set([a, b, c].map((vertex) => boundary.neighbours.get(vertex)![1]), start + 3 * t);
    offsets[first + t + 1] = start + 3 * t + 3;
    sources[first + t] = boundary.neighbours.get(a)![0];
  }
  const capped = withFaces(mesh, { offsets, indices: corners }, sources);
  return {
    mesh: withFlatNormals(capped, first, normal),
    folded: crossesItself(positions, boundary.lines, normal),
  };
}
