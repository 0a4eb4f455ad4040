/** Finds the faces of a mesh that may lie under a pick, on a BVH. */

import { allFinite } from "../../core/lists.ts";
import type { Matrix } from "../../geometry/math/matrix.ts";
import { countFaces, triangleCorners } from "../../geometry/mesh/triangulate.ts";
import { gather } from "../../geometry/model/cells.ts";
import type { Mesh } from "../../geometry/model/geom.ts";
import { buildBvh } from "../../geometry/spatial/bvh.ts";
import { visitRegion } from "../../geometry/spatial/bvh_overlap.ts";

/** Gives, in order, the faces that may be within `tolerance` of the ray X = Y = 0. */
export type FaceFinder = (toRay: Matrix, tolerance: number) => number[];

/** Far above the rounding of a sum, as a share of its terms. */
const SLACK = 1e-12;

/** Whether the box at `boxes[at]` is not wholly beyond one wall of the pyramid |X|, |Y| ≤ `tolerance` W. */
function isNear(boxes: Float64Array, at: number, m: Matrix, tolerance: number): boolean {
  for (let wall = 0; wall < 4; wall++) {
    let least = 0;
    for (let k = 0; k < 4; k++) {
      const slope = (wall & 1 ? 1 : -1) * m[4 * k + (wall >> 1)] - tolerance * m[4 * k + 3];
      const term = k < 3 ? slope * boxes[at + k + (slope < 0 ? 3 : 0)] : slope;
      least += term - SLACK * Math.abs(term);
    }
    if (least > 0) return false;
  }
  return true;
}

/** There is no finder for lines and points, or for vertices that no box can hold. */
export function indexFaces(mesh: Mesh): FaceFinder | undefined {
  if (mesh.w || mesh.lines || countFaces(mesh.faces).others || !allFinite(mesh.positions)) {
    return undefined;
  }
  const { corners, sources } = triangleCorners(mesh);
  const bvh = buildBvh(mesh.positions, gather(mesh.faces.indices, 1, corners));
  return (toRay, tolerance) => {
    const faces = new Set<number>();
    visitRegion(
      bvh,
      (boxes, at) => isNear(boxes, at, toRay, tolerance),
      (triangle) => faces.add(sources[triangle]),
    );
    return [...faces].sort((a, b) => a - b);
  };
}
