/** How far a change has moved a surface. */

import { buildBvh, TriangleHit } from "../../spatial/bvh.ts";
import { findNearest } from "../../spatial/bvh_nearest.ts";
import { addMoments, findWindingNumber, type WindingBvh } from "../../spatial/bvh_winding.ts";
import { measureOneWay } from "../distance/between.ts";
import { buildTarget, measure } from "../distance/target.ts";
import type { Skin } from "./skin.ts";

/** A surface, and those of its triangles that the other lacks. */
export interface Version {
  readonly whole: Skin;
  readonly changed: Skin;
}

/**
 * The greatest distance from the new surface to the old, or from a corner or centre of an old triangle
 * to the new solid. Old faces that were buried have not moved.
 */
export function measureMove(old: Version, now: Version): number {
  if (old.changed.count + now.changed.count === 0) return 0;
  const fresh = buildBvh(now.changed.positions, now.changed.triangles);
  let most = now.changed.count && measureOneWay(fresh, buildTarget(old.whole), { samples: 0 }).max;
  const { positions: p, triangles: t } = old.changed, target = buildTarget(now.whole);
  const point = new Float64Array(3), hit = new TriangleHit(), seen = new Uint8Array(p.length / 3);
  let solid: WindingBvh | undefined;
  const visit = (a: number, b: number, c: number): void => {
    for (let k = 0; k < 3; k++) point[k] = (p[3 * a + k] + p[3 * b + k] + p[3 * c + k]) / 3;
    if (findNearest(target, point, 0, hit, most)) return;
    if (Math.abs(findWindingNumber(solid ??= addMoments(target), point, 0)) > 0.5) return;
    measure(target, point, 0, hit), most = hit.distance;
  };
  for (let h = 0; h < t.length; h++) {
    if (!seen[t[h]]) seen[t[h]] = 1, visit(t[h], t[h], t[h]);
    if (h % 3 === 0) visit(t[h], t[h + 1], t[h + 2]);
  }
  return most;
}
