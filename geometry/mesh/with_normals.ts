/** Gives surfaces new normals, in the form that every format with normals holds: one a vertex. */

import { OoglError } from "../../core/error.ts";
import type { LimitOptions } from "../../core/limits.ts";
import { ATTRIBUTES, withoutNormals } from "../model/attributes.ts";
import { carryColumn } from "../model/carry.ts";
import { gather } from "../model/cells.ts";
import type { Floats, Geom, Mesh } from "../model/geom.ts";
import { mapShapes } from "../model/hierarchy.ts";
import { cornerNormals, faceNormals, vertexNormals } from "./normals.ts";
import { listCornerFaces } from "./half_edges.ts";
import { type DiceOptions, mesher } from "../shapes/tessellate.ts";
import { splitVertices } from "./seams.ts";
import { vertexCount, withVertices } from "../model/select.ts";
import { withTangentsLike } from "../model/tangents.ts";
import { countFaces } from "./triangulate.ts";

/** Options of {@linkcode withNormals}. */
export interface NormalsOptions extends DiceOptions, LimitOptions {
  /** `"vertex"` (the default) for a smooth look, or `"face"` for a faceted one. */
  readonly by?: "vertex" | "face";
  /** By vertex, edges whose faces' normals differ by more degrees than this stay sharp. */
  readonly crease?: number;
}

function isZero(vectors: Floats, i: number): boolean {
  return vectors[3 * i] === 0 && vectors[3 * i + 1] === 0 && vectors[3 * i + 2] === 0;
}

/** Vertices keep their numbers; a copy is added for each further normal that one has. */
function splitAtCreases(mesh: Mesh, values: Float32Array, options: LimitOptions): Mesh {
  const { offsets, indices: old } = mesh.faces;
  // A corner with no normal, as in a face with no area, takes that of another and adds no vertex.
  const count = vertexCount(mesh), bare: number[] = [], donors = new Int32Array(count).fill(-1);
  for (let at = old.length - 1; at >= 0; at--) {
    if (isZero(values, at)) bare.push(at);
    else donors[old[at]] = at;
  }
  for (const at of bare) {
    const from = 3 * donors[old[at]];
    if (from >= 0) values.copyWithin(3 * at, from, from + 3);
  }
  const column = { ...ATTRIBUTES.normals, none: 0, values };
  const { indices, vertices, corners } = splitVertices(old, count, [column], options);
  const normals = carryColumn(column, corners) as Floats;
  return { ...withVertices(mesh, vertices), normals, faces: { offsets, indices } };
}

function renewed(mesh: Mesh, options: NormalsOptions): Mesh {
  const bare = withoutNormals(mesh), { crease } = options;
  if (options.by === "face") {
    return splitAtCreases(
      bare,
      gather(new Float32Array(faceNormals(bare)), 3, listCornerFaces(bare.faces)),
      options,
    );
  }
  if (crease !== undefined) return splitAtCreases(bare, cornerNormals(bare, { crease }), options);
  return { ...bare, normals: new Float32Array(vertexNormals(bare)) };
}

/**
 * `geom` with new `normals` on every surface, in the same hierarchy. Vertices at one position are
 * smoothed together, welded or not. By face or with a crease, a vertex is repeated for each normal
 * that it has; else patches and spheres, whose normals are exact, stay as they are.
 *
 * @throws {OoglError} For a `crease` that is not from 0 to 180, or that goes with `by: "face"`.
 * @throws {OoglError} If the result would pass a limit.
 * @example
 * ```ts
 * import { deepStrictEqual, ok } from "node:assert";
 * const positions = Float64Array.of(0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0);
 * const square = withNormals({ kind: "quads", positions }, { crease: 30 });
 * ok(square.kind === "mesh");
 * deepStrictEqual([...square.normals!.subarray(0, 3)], [0, 0, 1]);
 * ```
 */
export function withNormals(geom: Geom, options: NormalsOptions = {}): Geom {
  const { by = "vertex", crease } = options;
  if (by !== "vertex" && by !== "face") {
    throw new OoglError(`normals are by "vertex" or by "face", not by "${by}"`);
  }
  if (by === "face" && crease !== undefined) {
    throw new OoglError("a crease angle applies only to normals by vertex");
  }
  const exact = by === "vertex" && crease === undefined ? ["patches", "sphere"] : [];
  const kept = ["polylines", "skeleton", "box", ...exact], meshOf = mesher(options);
  return mapShapes(geom, (shape, patchdice) => {
    if (kept.includes(shape.kind)) return shape;
    const mesh = meshOf(shape, patchdice);
    if (countFaces(mesh.faces).polygons === 0) return shape;
    // A grid stays one, since it loses nothing by that.
    const result = withTangentsLike(mesh, renewed(mesh, options));
    const whole = vertexCount(result) === vertexCount(mesh);
    return shape.kind === "grid" && whole ? { ...shape, normals: result.normals } : result;
  }, options);
}
