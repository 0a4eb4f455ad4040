/** Vertices that belong to no face or line. */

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
  return filterVertices(mesh, (vertex) => used[vertex] === 1);
}
