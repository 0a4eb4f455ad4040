/** Vertices that belong to no face or line. */

import { countBelow } from "../../core/arrays.ts";
import { carry } from "./carry.ts";
import { cellCorners, gather, joinCells } from "./cells.ts";
import type { Mesh } from "./geom.ts";
import { filterVertices, vertexCount } from "./select.ts";

/** 1 for each vertex of a face or a line, and 0 for the others. */
export function usedVertices(mesh: Mesh): Uint8Array {
  const used = new Uint8Array(vertexCount(mesh));
  for (const indices of [mesh.faces.indices, mesh.lines?.indices ?? []]) {
    for (let at = 0; at < indices.length; at++) used[indices[at]] = 1;
  }
  return used;
}

export function withoutUnused(mesh: Mesh): Mesh {
  const used = usedVertices(mesh);
  return used.includes(0) ? filterVertices(mesh, (vertex) => used[vertex] === 1) : mesh;
}

function marksAll(indices: Uint32Array, count: number): boolean {
  const used = new Uint8Array(count);
  for (let at = 0; at < indices.length; at++) used[indices[at]] = 1;
  return !used.includes(0);
}

/**
 * Those of `count` vertices that `indices` use, in order, and their new numbers, at a cost that does
 * not depend on the others. No `picks` if all are used.
 */
export function compact(
  indices: Uint32Array,
  count: number,
): { indices: Uint32Array; picks?: Uint32Array } {
  if (indices.length >= count && marksAll(indices, count)) return { indices };
  const picks = indices.slice().sort().filter((vertex, i, all) => vertex !== all[i - 1]);
  return { indices: indices.map((vertex) => countBelow(picks, vertex)), picks };
}

/** The mesh of some faces and lines, at a cost that does not depend on the others. */
export function submesh(mesh: Mesh, faces: Uint32Array, lines: Uint32Array): Mesh {
  const { name: _, ...whole } = mesh;
  const corners = cellCorners(mesh.faces, faces),
    stops = mesh.lines && cellCorners(mesh.lines, lines);
  const own = [{ ...corners, indices: gather(mesh.faces.indices, 1, corners.indices) }];
  if (stops) own.push({ ...stops, indices: gather(mesh.lines!.indices, 1, stops.indices) });
  const { indices, picks } = compact(joinCells(own).indices, vertexCount(mesh));
  return {
    ...carry(whole, { vertices: picks, faces, corners: corners.indices, lines }),
    faces: { ...corners, indices: indices.subarray(0, corners.indices.length) },
    ...stops && { lines: { ...stops, indices: indices.subarray(corners.indices.length) } },
  };
}
