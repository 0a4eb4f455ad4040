/** MESH and QUAD, whose faces follow from the order of their vertices. */

import type { Floats, Grid, Quads } from "../../../geometry/model/geom.ts";
import type { Parsing } from "../../stream/parsing.ts";
import type { Scanner } from "../../stream/scanner.ts";
import { cutShort, readCount } from "./numbers.ts";
import { actualFormat, readVertexFormat, readVertices } from "./vertices.ts";

function placeOnLattice(positions: Floats, nu: number, nv: number): void {
  for (let v = 0, at = 0; v < nv; v++) {
    for (let u = 0; u < nu; u++, at += 3) {
      positions[at] = u;
      positions[at + 1] = v;
    }
  }
}

/** Takes what follows the keyword of a MESH. */
export function* readGrid(scan: Scanner, prefix: string): Parsing<Grid> {
  const format = yield* readVertexFormat(scan, prefix);
  const nu = yield* readCount(scan, "the count of vertices along u", 1);
  const nv = yield* readCount(scan, "the count of vertices along v", 1);
  const points = yield* readVertices(scan, yield* actualFormat(scan, format, nu * nv), nu * nv);
  if (format.form === "Z") placeOnLattice(points.positions, nu, nv);
  return {
    kind: "grid",
    nu,
    nv,
    ...points,
    ...prefix.includes("u") && { wrapU: true },
    ...prefix.includes("v") && { wrapV: true },
    ...format.form === "Z" && { heightField: true },
  };
}

/** Takes what follows the keyword of a QUAD. */
export function* readQuads(scan: Scanner, prefix: string): Parsing<Quads> {
  const format = yield* readVertexFormat(scan, prefix);
  const count = scan.binary ? 4 * (yield* readCount(scan, "the count of quads")) : Infinity;
  const points = yield* readVertices(scan, yield* actualFormat(scan, format, count), count);
  const found = points.positions.length / 3;
  if (found % 4 !== 0) {
    throw cutShort(scan, `vertex ${found % 4 + 1} of the four in quad ${Math.ceil(found / 4)}`);
  }
  return { kind: "quads", ...points };
}
