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

/** Some faces, and the numbers that they and their corners have in the whole mesh. */
interface Selection extends Cells {
  readonly faces: Uint32Array;
  readonly corners: Uint32Array;
}

/** Fills `part` with the faces that have area and a `rough` vertex, and counts them. */
function selectRough(
  { faces: { offsets, indices }, faceNormals: n }: Corners,
  rough: Uint8Array,
  part: Selection,
): number {
  let count = 0;
  for (let face = 0, to = 0; face + 1 < offsets.length; face++) {
    const start = offsets[face], end = offsets[face + 1];
    let at = start;
    while (at < end && !rough[indices[at]]) at++;
    if (at === end || dotAt(n, 3 * face, n, 3 * face) === 0) continue;
    for (at = start; at < end; at++) part.corners[to] = at, part.indices[to++] = indices[at];
    part.faces[count] = face, part.offsets[++count] = to;
  }
  return count;
}

/**
 * Writes into `out` the normal of each corner at a `rough` vertex, unless its face has no area. An
 * edge is smooth if the cosine between its faces' normals is at least `leastCosine`.
 */
export function smoothFans(
  positions: Floats,
  whole: Corners,
  rough: Uint8Array,
  leastCosine: number,
  out: Float32Array,
): void {
  const { faceNormals: n, weights } = whole;
  const room = (like: Uint32Array): Uint32Array => new Uint32Array(like.length);
  const faces = room(whole.faces.offsets), corners = room(whole.faces.indices);
  const part = { faces, corners, offsets: room(faces), indices: room(corners) };
  const count = selectRough(whole, rough, part),
    indices = part.indices.subarray(0, part.offsets[count]);
  const table = buildHalfEdges({
    positions,
    faces: { offsets: part.offsets.subarray(0, count + 1), indices },
  });
  const { face } = table, signs = new Int8Array(indices.length), fan = room(indices);
  const isSmooth = (a: number, b: number, sign: number): boolean =>
    sign * dotAt(n, 3 * faces[a], n, 3 * faces[b]) >= leastCosine;
  const shareNormal = (size: number): void => {
    let x = 0, y = 0, z = 0;
    for (let i = 0; i < size; i++) {
      const h = fan[i], f = 3 * faces[face[h]], weight = signs[h] * weights[corners[h]];
      x += weight * n[f], y += weight * n[f + 1], z += weight * n[f + 2];
    }
    const length = norm(x, y, z), cancels = length === 0 || length === Infinity;
    x /= length, y /= length, z /= length;
    for (let i = 0; i < size; i++) {
      const h = fan[i], to = 3 * corners[h], sign = signs[h];
      if (cancels) { for (let k = 0; k < 3; k++) out[to + k] = n[3 * faces[face[h]] + k]; }
      else out[to] = sign * x + 0, out[to + 1] = sign * y + 0, out[to + 2] = sign * z + 0;
    }
  };
  for (let h = 0; h < indices.length; h++) {
    if (!signs[h] && rough[indices[h]]) shareNormal(collectFan(table, h, isSmooth, signs, fan));
  }
}
