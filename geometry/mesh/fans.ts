/** Parts the faces around a vertex into fans that no sharp edge divides, and gives each a normal. */

import { norm } from "../math/norm.ts";
import { dotAt } from "../math/packed.ts";
import type { Cells, Floats } from "../model/geom.ts";
import { buildHalfEdges, collectFan } from "./half_edges.ts";

/** Faces over welded vertices, with what each corner adds to the normal of its vertex. */
export interface Corners {
  readonly faces: Cells;
  /** Unit vectors, or zeros. */
  readonly faceNormals: Float64Array;
  /** One for each corner. */
  readonly weights: Float64Array;
}

/** The faces that have area and a `rough` vertex, and in `sources` the number that each had. */
function selectRough(
  { faces: { offsets, indices }, faceNormals: n }: Corners,
  rough: Uint8Array,
): { faces: Cells; sources: Uint32Array } {
  const faces = {
    offsets: new Uint32Array(offsets.length),
    indices: new Uint32Array(indices.length),
  };
  const sources = new Uint32Array(offsets.length);
  let count = 0, to = 0;
  for (let face = 0; face + 1 < offsets.length; face++) {
    const start = offsets[face], end = offsets[face + 1];
    let at = start;
    while (at < end && !rough[indices[at]]) at++;
    if (at === end || dotAt(n, 3 * face, n, 3 * face) === 0) continue;
    for (at = start; at < end; at++) faces.indices[to++] = indices[at];
    sources[count] = face, faces.offsets[++count] = to;
  }
  return {
    faces: {
      offsets: faces.offsets.subarray(0, count + 1),
      indices: faces.indices.subarray(0, to),
    },
    sources,
  };
}

/**
 * Writes into `out` the normal of each corner at a `rough` vertex, unless its face has no area. An
 * edge is smooth if the cosine between its faces' normals is at least `leastCosine`.
 */
export function smoothFans(
  positions: Floats,
  corners: Corners,
  rough: Uint8Array,
  leastCosine: number,
  out: Float32Array,
): void {
  const { faceNormals: n, weights } = corners, { faces, sources } = selectRough(corners, rough);
  const table = buildHalfEdges({ positions, faces }), { face } = table;
  const signs = new Int8Array(face.length), fan = new Uint32Array(face.length);
  const isSmooth = (a: number, b: number, sign: number): boolean =>
    sign * dotAt(n, 3 * sources[a], n, 3 * sources[b]) >= leastCosine;
  const cornerOf = (h: number): number =>
    corners.faces.offsets[sources[face[h]]] + h - faces.offsets[face[h]];
  const shareNormal = (size: number): void => {
    let x = 0, y = 0, z = 0;
    for (let i = 0; i < size; i++) {
      const f = 3 * sources[face[fan[i]]], weight = signs[fan[i]] * weights[cornerOf(fan[i])];
      x += weight * n[f], y += weight * n[f + 1], z += weight * n[f + 2];
    }
    const length = norm(x, y, z), cancels = length === 0 || length === Infinity;
    x /= length, y /= length, z /= length;
    for (let i = 0; i < size; i++) {
      const to = 3 * cornerOf(fan[i]), f = 3 * sources[face[fan[i]]], sign = signs[fan[i]];
      if (cancels) out[to] = n[f], out[to + 1] = n[f + 1], out[to + 2] = n[f + 2];
      else out[to] = sign * x + 0, out[to + 1] = sign * y + 0, out[to + 2] = sign * z + 0;
    }
  };
  for (let h = 0; h < face.length; h++) {
    if (!signs[h] && rough[faces.indices[h]]) {
      shareNormal(collectFan(table, h, isSmooth, signs, fan));
    }
  }
}
