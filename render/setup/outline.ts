/** What of a mesh's faces is drawn as lines. */

import { edgeTable } from "../../geometry/mesh/edges.ts";
import type { Cells, Mesh } from "../../geometry/model/geom.ts";

/**
 * Four vertices for each distinct edge of the polygons: its ends, then its wings. A wing lies
 * across a face from the edge, and tells how that face slopes; an open edge repeats its first end.
 */
export function wingedEdges(mesh: Mesh): Uint32Array {
  const { low, high, cornerEdges } = edgeTable(mesh, { cornerEdges: true });
  const edges = new Uint32Array(4 * low.length);
  for (let edge = 0, at = 0; edge < low.length; edge++, at += 4) {
    edges[at] = edges[at + 2] = edges[at + 3] = low[edge];
    edges[at + 1] = high[edge];
  }
  addWings(mesh.faces, cornerEdges!, edges);
  return edges;
}

function addWings({ offsets, indices }: Cells, cornerEdges: Int32Array, edges: Uint32Array): void {
  for (let face = 0; face + 1 < offsets.length; face++) {
    const start = offsets[face], end = offsets[face + 1], size = end - start;
    for (let corner = start; corner < end; corner++) {
      const at = 4 * cornerEdges[corner], opposite = corner + (size + 1 >> 1);
      if (at < 0) continue;
      const wing = indices[opposite < end ? opposite : opposite - size];
      edges[edges[at + 2] === edges[at] ? at + 2 : at + 3] = wing;
    }
  }
}
