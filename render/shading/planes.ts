/** Tangent planes, which unlike normals mean something in every space, and where w reaches 0. */

import type { Mesh } from "../../geometry/model/geom.ts";
import { cofactors, determinant, type Matrix } from "../../geometry/math/matrix.ts";

/** Writes the (a, b, c, d) with `a x + b y + c z + d w = 0` on a face of a mesh that has w. */
export function facePlane({ positions: p, w, faces }: Mesh, face: number, out: Float64Array): void {
  const { offsets, indices } = faces, first = indices[offsets[face]];
  out.fill(0);
  for (let at = offsets[face] + 2; at < offsets[face + 1]; at++) {
    const second = indices[at - 1], third = indices[at];
    for (let k = 0; k < 3; k++) {
      const i = (k + 1) % 3, j = (k + 2) % 3, a = 3 * first, b = 3 * second, c = 3 * third;
      const minor = p[b + i] * p[c + j] - p[b + j] * p[c + i];
      out[k] += w![first] * minor + w![second] * (p[c + i] * p[a + j] - p[c + j] * p[a + i]) +
        w![third] * (p[a + i] * p[b + j] - p[a + j] * p[b + i]);
      out[3] -= p[a + k] * minor;
    }
  }
  // The plane w = 0 is tilted unseen, so that three numbers can carry its normal.
  if (out[0] === 0 && out[1] === 0 && out[2] === 0) out[2] = 1e-12 * out[3];
}

/** Writes the matrix that takes tangent planes along with points, and says whether `m` mirrors. */
export function planeMatrix(m: Matrix, out: Float64Array): boolean {
  const mirrors = determinant(m) < 0;
  out.set(cofactors(m));
  let size = 0;
  for (let k = 0; k < 11; k++) if ((k & 3) < 3) size = Math.max(size, Math.abs(out[k]));
  const scale = (mirrors ? -1 : 1) / (size || 1);
  for (let k = 0; k < 16; k++) out[k] *= scale;
  return mirrors;
}
