/** Writes any geometry as one OOGL shape of a given kind. */

import { OoglError } from "../../../core/error.ts";
import { List } from "../../../core/lists.ts";
import { cellCount, gather, sequence, uniformCells } from "../../../geometry/model/cells.ts";
import type { Geom, Grid, Mesh, Patch, Quads, Shape } from "../../../geometry/model/geom.ts";
import { isShape, nodesOf } from "../../../geometry/model/hierarchy.ts";
import { determinant, isAffine, type Matrix } from "../../../geometry/math/matrix.ts";
import { vertexCount, withVertices } from "../../../geometry/model/select.ts";
import { triangulate } from "../../../geometry/mesh/triangulate.ts";
import { walk } from "../../../geometry/model/walk.ts";
import { carryToVertices } from "../../../geometry/model/carry.ts";
import { multiplyPoint } from "../../../geometry/math/vector.ts";
import type { SerializeOptions, Writer } from "../../format.ts";
import { type Feature, lostFeatures } from "../../losses.ts";
import { COLORS, type Conversion, converting, HIGHER, LINES, NORMALS, UVS } from "./converted.ts";
import { asPolylines, asSkeleton } from "./lines.ts";
import { printOogl } from "./writer.ts";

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
  const order = rowOrder(nu * nv, nu, turned);
  const { positions, w, dimension, higher, normals, colors, uvs } = withVertices(mesh, order);
  const vertices = { positions, w, dimension, higher, normals, colors, uvs };
  const depth = textureDepth && gather(textureDepth, 1, order);
  return { kind: "grid", nu, nv, wrapU, wrapV, textureDepth: depth, ...vertices };
}

function toVect(mesh: Mesh): Shape {
  const loose = !cellCount(mesh.faces) && !cellCount(mesh.lines);
  const points = loose && { lines: uniformCells(sequence(vertexCount(mesh)), 1) };
  return asPolylines(asSkeleton({ ...mesh, ...points }));
}

/** The order that runs through each row of `width` items backwards, or leaves them as they are. */
function rowOrder(count: number, width: number, backwards: boolean): Uint32Array {
  return sequence(count).map((i) => backwards ? i + width - 1 - 2 * (i % width) : i);
}

/** Moving the control points moves the surface. A mirror also turns it over, as it does faces. */
function movedPatch(patch: Patch, m: Matrix): Patch {
  const rational = patch.rational || !isAffine(m), mirrors = determinant(m) < 0;
  const from = patch.rational ? 4 : 3, to = rational ? 4 : 3;
  const order = rowOrder(patch.points.length / from, patch.degreeU + 1, mirrors);
  const points = new Float64Array(to * order.length);
  order.forEach((old, i) => {
    const moved = multiplyPoint(patch.points.subarray(from * old, from * old + from), m);
    points.set(moved.slice(0, to), to * i);
  });
  const corners = rowOrder(4, 2, mirrors), { uvs, colors } = patch;
  const atCorners = {
    uvs: uvs && gather(uvs, 2, corners),
    colors: colors && gather(colors, 4, corners),
  };
  return { ...patch, rational, points, ...atCorners };
}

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
    for (const patch of shape.patches) patches.push(movedPatch(patch, matrix));
  }
  const lost = lostFeatures(geom, undefined, ["vertex colours", ...UVS], options);
  return printOogl({ kind: "patches", patches }, "BEZ", lost, options);
};
