/** Writes the data file of Surface Evolver. */

import { edgeTable } from "../../geometry/mesh/edges.ts";
import { vertexCount } from "../../geometry/model/select.ts";
import type { Writer } from "../format.ts";
import { flattenFor } from "../losses.ts";
import { Printer } from "../stream/printer.ts";

/** Vertices, edges, and faces as signed edge numbers, each numbered from 1. */
export const writeEvolver: Writer = function* (geom, options) {
  const mesh = flattenFor(geom, "Surface Evolver", ["faces"], options);
  const { offsets, indices } = mesh.faces, out = new Printer();
  const { low, high, cornerEdges } = edgeTable(mesh, { cornerEdges: true });
  out.text("vertices\n");
  yield* out.lines(vertexCount(mesh), (vertex) => {
    out.number(vertex + 1);
    out.numbers(mesh.positions, 3 * vertex, 3);
  });
  out.text("\nedges\n");
  yield* out.lines(low.length, (edge) => out.numbers([edge + 1, low[edge] + 1, high[edge] + 1]));
  out.text("\nfaces\n");
  for (let face = 0, written = 0; face + 1 < offsets.length; face++) {
    let edges = 0;
    for (let at = offsets[face]; at < offsets[face + 1]; at++) {
      const edge = cornerEdges![at];
      if (edge < 0) continue;
      if (edges === 0) out.number(++written);
      out.number(indices[at] === low[edge] ? edge + 1 : -edge - 1);
      edges++;
    }
    if (edges) out.endLine();
    if (out.full) yield out.flush();
  }
  yield out.flush();
};
