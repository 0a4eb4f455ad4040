/** Fills loops that lie in a plane in space. */

import type { Vec3 } from "../math/matrix.ts";
import { crossInto } from "../math/packed.ts";
import { unit, vectorAt } from "../math/vector.ts";
import type { Cells } from "../model/geom.ts";
import { triangulateOutline } from "./sweep.ts";

/**
 * Three vertices for each triangle that fills `loops`, whose last vertices join their first. Seen
 * from where `normal` points, outlines and islands run counter-clockwise and holes clockwise, in any
 * order; without it, that is the side from which their area is positive.
 *
 * Every side of a loop is in one triangle, in the same direction, and no vertex is added. Loops may
 * touch and repeat points. If they cross, triangles overlap or face backward, but leave no crack.
 */
export function triangulateLoops(
  positions: ArrayLike<number>,
  loops: Cells,
  normal?: Vec3,
): Uint32Array {
  const { offsets, indices } = loops, points = new Float64Array(3 * offsets[offsets.length - 1]);
  for (let i = 0; i < points.length; i++) {
    points[i] = positions[3 * indices[Math.floor(i / 3)] + i % 3] -
      positions[3 * indices[0] + i % 3];
  }
  dropOntoPlane(points, points.length / 3, normal ?? areaVector(points, offsets));
  const corners = triangulateOutline(points, offsets), triangles = new Uint32Array(corners.length);
  let end = 0;
  for (let i = 0; i < corners.length; i += 3) {
    const a = indices[corners[i]], b = indices[corners[i + 1]], c = indices[corners[i + 2]];
    // Where loops share a vertex, nothing is needed between them.
    if (a === b || b === c || c === a) continue;
    triangles[end++] = a, triangles[end++] = b, triangles[end++] = c;
  }
  return triangles.subarray(0, end);
}

function areaVector(points: Float64Array, offsets: Uint32Array): Vec3 {
  const sum = new Float64Array(3), term = new Float64Array(3);
  for (let loop = 0; loop + 1 < offsets.length; loop++) {
    for (let end = offsets[loop + 1], a = end - 1, b = offsets[loop]; b < end; a = b++) {
      crossInto(term, 0, points, 3 * a, points, 3 * b);
      sum[0] += term[0], sum[1] += term[1], sum[2] += term[2];
    }
  }
  return sum.some((x) => x !== 0) ? vectorAt(sum, 0) : [0, 0, 1];
}

/** A height below this share of a point's distance is rounding, and to remove it would bend lines. */
const LEVEL = 1e-14;

/**
 * Projects the first `count` points along `normal` onto a plane through the origin. Their x and y
 * become the two coordinates in which that plane is widest, as seen from where `normal` points.
 */
export function dropOntoPlane(points: Float64Array, count: number, normal: Vec3): void {
  const n = unit(normal), nx = Math.abs(n[0]), ny = Math.abs(n[1]), nz = Math.abs(n[2]);
  const steepest = nz >= nx && nz >= ny ? 2 : ny >= nx ? 1 : 0;
  const u = (steepest + (n[steepest] < 0 ? 2 : 1)) % 3, v = 3 - steepest - u;
  for (let i = 0; i < 3 * count; i += 3) {
    const x = points[i + u], y = points[i + v];
    let height = points[i] * n[0] + points[i + 1] * n[1] + points[i + 2] * n[2];
    if (Math.abs(height) < LEVEL * (Math.abs(x) + Math.abs(y))) height = 0;
    points[i] = x - height * n[u], points[i + 1] = y - height * n[v];
  }
}
