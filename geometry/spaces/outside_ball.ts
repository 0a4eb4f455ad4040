/** Finds geometry that is not in hyperbolic space. */

import { flatten, type FlattenOptions } from "../model/flatten.ts";
import type { Geom, Vertices } from "../model/geom.ts";
import { isShape, nodesOf } from "../model/hierarchy.ts";
import { isIsometry } from "./space.ts";

/** Ideal vertices lie on the unit sphere, and rounding in a file puts them a little past it. */
const SLACK = 1 + 1e-4;

function hasVertexOutside({ positions: p, w }: Vertices): boolean {
  for (let i = 0, at = 0; at < p.length; i++, at += 3) {
    const square = p[at] * p[at] + p[at + 1] * p[at + 1] + p[at + 2] * p[at + 2];
    if (square > SLACK * (w ? w[i] * w[i] : 1)) return true;
  }
  return false;
}

function keepsBall(node: Geom): boolean {
  if (node.kind === "instance" && (node.ntransform || node.origin)) return false;
  const own = node.kind === "instance" ? [node.transform] : [];
  return (node.kind === "transforms" ? node.transforms : own)
    .every((each) => !each?.matrix || isIsometry(each.matrix, { space: "hyperbolic" }));
}

/** Whether a vertex, where its instances place it, is outside the unit ball. */
export function leavesBall(geom: Geom, { limits, dice }: FlattenOptions = {}): boolean {
  const nodes = nodesOf(geom, { limits });
  // Under isometries one copy of each shape speaks for all, and nothing need be expanded.
  const parts = nodes.every(keepsBall) ? nodes.filter(isShape) : [geom];
  return parts.some((part) => hasVertexOutside(flatten(part, { limits, dice })));
}
