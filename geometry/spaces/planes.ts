/** Tangent planes, which unlike normals mean something in every space, and where w reaches 0. */

import type { Mesh } from "../model/geom.ts";
import { cofactors, isAffine, type Matrix } from "../math/matrix.ts";
import { crossInto, dotAt, edgeInto } from "../math/packed.ts";

const [origin, u, v, normal] = [0, 1, 2, 3].map(() => new Float64Array(3));
const rows = new Float64Array(16);

/**
 * Writes the (a, b, c, d) of a face, for which a x + b y + c z + d w is 0 on it and positive in front.
 * Each triangle of its fan adds the cross product in four dimensions of a corner and two edges.
 */
export function facePlane({ positions: p, w, faces }: Mesh, face: number, out: Float64Array): void {
  const { offsets, indices } = faces, first = indices[offsets[face]], ow = w ? w[first] : 1;
  for (let k = 0; k < 3; k++) origin[k] = p[3 * first + k], out[k] = 0;
  out[3] = 0;
  for (let at = offsets[face] + 2; at < offsets[face + 1]; at++) {
    const second = indices[at - 1], third = indices[at];
    const uw = w ? w[second] - ow : 0, vw = w ? w[third] - ow : 0;
    edgeInto(u, 0, p, first, second), edgeInto(v, 0, p, first, third);
    crossInto(normal, 0, u, 0, v, 0);
    for (let k = 0; k < 3; k++) u[k] = vw * u[k] - uw * v[k];
    crossInto(u, 0, origin, 0, u, 0);
    for (let k = 0; k < 3; k++) out[k] += ow * normal[k] + u[k];
    out[3] -= dotAt(origin, 0, normal, 0);
  }
}

/** Writes the matrix that takes tangent planes along with points, and says whether `m` mirrors. */
export function planeMatrix(m: Matrix, out: Float64Array): boolean {
  if (isAffine(m)) {
    // The same cofactors, for the many copies of a Euclidean scene.
    for (let k = 0; k < 16; k++) rows[k] = m[k], out[k] = 0;
    for (let i = 0; i < 12; i += 4) {
      crossInto(out, i, rows, (i + 4) % 12, rows, (i + 8) % 12);
      out[i + 3] = -dotAt(out, i, rows, 12);
    }
    out[15] = dotAt(rows, 0, out, 0);
  } else out.set(cofactors(m));
  // The determinant, expanded along the last column.
  const mirrors = m[3] * out[3] + m[7] * out[7] + m[11] * out[11] + m[15] * out[15] < 0;
  let size = 0;
  for (let k = 0; k < 11; k++) if ((k & 3) < 3) size = Math.max(size, Math.abs(out[k]));
  const scale = (mirrors ? -1 : 1) / (size || 1);
  for (let k = 0; k < 16; k++) out[k] *= scale;
  return mirrors;
}
