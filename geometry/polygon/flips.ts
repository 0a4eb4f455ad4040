/** Rids a triangulation of needless slivers. */

import { area } from "../math/predicates.ts";

export const NO_TWIN = -1;

/** Points this near to one circle are left as they are, so that rounding cannot flip for ever. */
const TIE = 1e-9;

const after = (edge: number): number => edge % 3 === 2 ? edge - 2 : edge + 1;

/**
 * Flips diagonals toward the constrained Delaunay triangulation (Lawson, "Software for C¹ Surface
 * Interpolation", 1977). Reaching it can take n² flips, so all diagonals take turns at n log n.
 * Half-edge i leaves `corners[i]`, and is opposite to `twins[i]`.
 */
export function flipToDelaunay(points: Float64Array, corners: number[], twins: number[]): void {
  let budget = 64 + corners.length * Math.log2(corners.length) / 8, waiting: number[] = [];
  const pair = (edge: number, twin: number): void => {
    twins[edge] = twin;
    if (twin !== NO_TWIN) twins[twin] = edge;
  };
  for (let edge = 0; edge < twins.length; edge++) if (twins[edge] > edge) waiting.push(edge);
  while (waiting.length > 0 && budget > 0) {
    const round = waiting;
    waiting = [];
    for (const ab of round) {
      const ba = twins[ab];
      if (ba === NO_TWIN) continue;
      const bc = after(ab), ca = after(bc), ad = after(ba), db = after(ad);
      const c = corners[ca], d = corners[db];
      if (!gainsByFlip(points, corners[ab], corners[ba], c, d)) continue;
      corners[ab] = d, corners[ba] = c;
      pair(ab, twins[db]), pair(ba, twins[ca]), pair(ca, db);
      waiting.push(ab, bc, ba, ad);
      budget--;
    }
  }
}

/** Whether the angles at `c` and `d`, left and right of `ab`, add up to more than half a turn. */
function gainsByFlip(p: Float64Array, a: number, b: number, c: number, d: number): boolean {
  const ax = p[3 * a], ay = p[3 * a + 1], bx = p[3 * b], by = p[3 * b + 1];
  const cx = p[3 * c], cy = p[3 * c + 1], dx = p[3 * d], dy = p[3 * d + 1];
  const cosC = (ax - cx) * (bx - cx) + (ay - cy) * (by - cy);
  const sinC = (ax - cx) * (by - cy) - (ay - cy) * (bx - cx);
  const cosD = (bx - dx) * (ax - dx) + (by - dy) * (ay - dy);
  const sinD = (bx - dx) * (ay - dy) - (by - dy) * (ax - dx);
  const first = sinC * cosD, second = cosC * sinD;
  return first + second < -TIE * (Math.abs(first) + Math.abs(second)) &&
    area(p, d, b, c) > 0 && area(p, c, a, d) > 0;
}
