/** A surface made ready for measuring distances to it. */

import { OoglError } from "../../../core/error.ts";
import type { PlainSurface } from "../../mesh/edges.ts";
import { triangleCorners } from "../../mesh/triangulate.ts";
import { gather, isUniform, sequence } from "../../model/cells.ts";
import type { Floats } from "../../model/geom.ts";
import { buildBvh, type Bvh, type Memory, type TriangleHit } from "../../spatial/bvh.ts";
import { addSlabs, findNearest, type SlabBvh } from "../../spatial/bvh_nearest.ts";
import { Cover } from "./cover.ts";

/** Its queries answer with slots. */
export interface Target extends SlabBvh {
  /** For each slot, the face that its triangle is part of. */
  readonly faces: Uint32Array;
  /** Made when it is first needed. */
  cover?: Cover;
}

export function buildTarget(surface: PlainSurface, memory?: Memory): Target {
  const { positions, faces } = surface,
    cut = isUniform(faces, 3) ? undefined : triangleCorners(surface);
  const bvh = buildBvh(
    positions,
    cut ? gather(faces.indices, 1, cut.corners) : faces.indices,
    memory,
  );
  const { order } = bvh;
  return addSlabs({
    ...bvh,
    order: sequence(order.length),
    faces: cut ? gather(cut.sources, 1, order) : order,
  });
}

export function coverOf(target: Target): Cover {
  return target.cover ??= new Cover(target);
}

/** Fills in `hit` with the point of `target` that is nearest to the finite one at `points[at]`. */
export function measure(target: Target, points: Floats, at: number, hit: TriangleHit): void {
  if (findNearest(target, points, at, hit)) return;
  throw new OoglError("the coordinates are too large to measure: their squares overflow");
}

/** Writes the position of `hit`, whose `triangle` is a slot. */
export function pointInto(
  out: Float64Array,
  to: number,
  { positions: p, triangles }: Bvh,
  { triangle, u, v }: TriangleHit,
): void {
  const a = 3 * triangles[3 * triangle],
    b = 3 * triangles[3 * triangle + 1],
    c = 3 * triangles[3 * triangle + 2];
  for (let k = 0; k < 3; k++) {
    out[to + k] = p[a + k] + u * (p[b + k] - p[a + k]) + v * (p[c + k] - p[a + k]);
  }
}
