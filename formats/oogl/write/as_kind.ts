/** Writes any geometry as one OOGL shape of a given kind. */

import { OoglError } from "../../../core/error.ts";
import { List } from "../../../core/lists.ts";
import { cellCount, gather, sequence } from "../../../geometry/model/cells.ts";
import type { Geom, Grid, Mesh, Patch, Quads, Shape } from "../../../geometry/model/geom.ts";
import { isShape, nodesOf } from "../../../geometry/model/hierarchy.ts";
import { vertexCount, withPointCells, withVertices } from "../../../geometry/model/select.ts";
import { triangulate } from "../../../geometry/mesh/triangulate.ts";
import { walk } from "../../../geometry/model/walk.ts";
import { carryToVertices } from "../../../geometry/model/carry.ts";
import type { SerializeOptions, Writer } from "../../format.ts";
import { type Feature, lostFeatures } from "../../losses.ts";
import { COLORS, type Conversion, converting, HIGHER, LINES, NORMALS, UVS } from "./converted.ts";
import { asPolylines, asSkeleton } from "./lines.ts";
import { printOogl } from "./writer.ts";
import { movePatch } from "../../../geometry/transform/move_shape.ts";

/** A writer that keeps a shape of `kind` as it is, and converts all else. */
function writerOf(
  kind: Shape["kind"],
  format: string,
  holds: readonly Feature[],
  convert: Conversion,
): Writer {
  const converted = converting(format, holds, convert);
  return (geom, options) =>
    geom.kind === kind ? printOogl(geom, format, [], options) : converted(geom, options);
}

/** A triangle becomes a quadrilateral with its last vertex twice. */
function toQuads(source: Mesh, _lost: Set<Feature>, options: SerializeOptions): Quads {
  const large = source.faces.offsets.some((end, i, all) => i > 0 && end - all[i - 1] > 4);
  const mesh = large ? triangulate(source, options) : source, { offsets, indices } = mesh.faces;
  const ofCorners = new List(Uint32Array), ofFaces = new List(Uint32Array);
  for (let face = 0; face < cellCount(mesh.faces); face++) {
    const start = offsets[face], size = offsets[face + 1] - start;
    for (let k = 0; size >= 3 && k < 4; k++) {
      ofCorners.push(start + Math.min(k, size - 1));
      ofFaces.push(face);
    }
  }
  const corners = ofCorners.toArray(), faces = ofFaces.toArray();
  const origins = { vertices: gather(indices, 1, corners), corners, faces };
  const { positions, w, normals, colors } = carryToVertices(
    { ...mesh, faceNormals: undefined },
    origins,
  );
  return { kind: "quads", positions: positions!, w, normals, colors };
}

function cannotHold(format: string, what: string): OoglError {
  return new OoglError(`${format} holds only ${what}; write oogl or off instead`);
}

function toGrid(mesh: Mesh, _lost: Set<Feature>, options: SerializeOptions, source: Geom): Grid {
  const [grid, ...others] = nodesOf(source, options).filter(isShape);
  if (grid?.kind !== "grid" || others.length || vertexCount(mesh) !== vertexCount(grid)) {
    throw cannotHold("MESH", "one rectangular grid");
  }
  const { nu, nv, wrapU, wrapV, textureDepth } = grid;
  // A mirroring transform turned the faces over; running u backwards does the same to a grid.
  const turned = nu > 1 && nv > 1 && mesh.faces.indices[1] !== 1;
  const order = sequence(nu * nv).map((i) => turned ? i + nu - 1 - 2 * (i % nu) : i);
  const { positions, w, dimension, higher, normals, colors, uvs } = withVertices(mesh, order);
  const vertices = { positions, w, dimension, higher, normals, colors, uvs };
  const depth = textureDepth && gather(textureDepth, 1, order);
  return { kind: "grid", nu, nv, wrapU, wrapV, textureDepth: depth, ...vertices };
}

const toVect: Conversion = (mesh) => asPolylines(asSkeleton(withPointCells(mesh)));

/** Writes one QUAD. A triangle repeats a vertex; if any face is larger, all are triangulated. */
export const writeQuad: Writer = writerOf(
  "quads",
  "QUAD",
  ["faces", ...COLORS, ...NORMALS],
  toQuads,
);

/** Writes one MESH. The geometry must be a single grid, which may be transformed. */
export const writeMesh: Writer = writerOf(
  "grid",
  "MESH",
  ["faces", "lines", "points", "vertex colours", ...NORMALS, ...UVS, HIGHER],
  toGrid,
);

/** Writes one VECT. Of faces, only the outlines remain. */
export const writeVect: Writer = writerOf("polylines", "VECT", LINES, toVect);

/** Writes one SKEL. Of faces, only the outlines remain. */
export const writeSkel: Writer = writerOf("skeleton", "SKEL", [...LINES, HIGHER], asSkeleton);

/** Writes one BEZ. The geometry must consist of patches, which may be transformed. */
export const writeBez: Writer = (geom, options) => {
  if (geom.kind === "patches") return printOogl(geom, "BEZ", [], options);
  const patches: Patch[] = [];
  for (const { shape, matrix, ntransform } of walk(geom, options)) {
    if (shape.kind !== "patches" || ntransform) throw cannotHold("BEZ", "Bézier patches in 3-D");
    for (const patch of shape.patches) patches.push(movePatch(patch, matrix));
  }
  const lost = lostFeatures(geom, undefined, ["vertex colours", ...UVS], options);
  return printOogl({ kind: "patches", patches }, "BEZ", lost, options);
};
