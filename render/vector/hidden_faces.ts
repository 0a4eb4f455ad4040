/**
 * Hidden-surface removal by subdivision (Weiler and Atherton, 1977): from each facet is cut what is
 * behind an opaque one. Depths are compared point by point, so crossings and cycles need no case of
 * their own, and the opaque parts that are left can be painted in any order.
 */

import { areApart, cutOut, greatest, least, type Linear, type Polygon, sidesOf } from "./convex.ts";
import { depthGap, type Facet } from "./facets.ts";
import type { DepthMap, PolygonGrid } from "./lattice.ts";
import { isOpaque } from "./paint.ts";

/**
 * The half-planes within which `front` is before `back`; nothing if it is nowhere. If they are in one
 * plane, `isLater` tells whether it is.
 */
export function shadowOf(front: Facet, back: Facet, isLater: boolean): Linear[] | undefined {
  const slack = Math.max(front.slack, back.slack), p = front.polygon, q = back.polygon;
  if (back.far < front.near - slack || areApart(p, q)) return undefined;
  const gap = depthGap(back.depth, front.depth),
    most = Math.min(greatest(gap, p), greatest(gap, q));
  const isWhole = Math.max(least(gap, p), least(gap, q)) >= -slack;
  if (most <= slack && !(isWhole && most >= -slack && isLater)) return undefined;
  return isWhole ? sidesOf(p) : [gap, ...sidesOf(p)];
}

interface Occluder {
  readonly polygon: Polygon;
  readonly sides: readonly Linear[];
}

function subtract(facet: Facet, all: Occluder[], depths: DepthMap, out: Facet[]): void {
  const { depth, slack } = facet, waiting: [Polygon, Occluder[]][] = [[facet.polygon, all]];
  while (waiting.length > 0) {
    const [polygon, occluders] = waiting.pop()!, rest: Polygon[] = [];
    // The grid gives them row by row, so the middle one parts the others about evenly.
    const [next] = occluders.splice(occluders.length >> 1, 1);
    if (!next) out.push({ ...facet, polygon });
    else if (!cutOut(polygon, next.sides, rest)) waiting.push([polygon, occluders]);
    for (const part of rest) {
      if (!depths.mayShow(part, depth, slack)) continue;
      waiting.push([part, occluders.filter((other) => !areApart(part, other.polygon))]);
    }
  }
}

/** The parts of `facets` that no opaque one hides. `grid` holds them, and `depths` the opaque ones. */
export function visibleParts(
  facets: readonly Facet[],
  grid: PolygonGrid,
  depths: DepthMap,
): Facet[] {
  const parts: Facet[] = [];
  facets.forEach((facet, index) => {
    if (facet.hasTexture) return;
    const occluders: Occluder[] = [];
    for (const other of grid.near(facet.polygon)) {
      const front = facets[other];
      const sides = other !== index && isOpaque(front.paint) &&
        shadowOf(front, facet, other > index);
      if (sides) occluders.push({ polygon: front.polygon, sides });
    }
    if (occluders.length > 0) subtract(facet, occluders, depths, parts);
    else parts.push(facet);
  });
  return parts;
}
