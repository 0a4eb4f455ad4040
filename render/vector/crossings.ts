/** The lines along which faces pass through each other. */

import { dot, unit } from "../../geometry/math/vector.ts";
import { areApart, clipped, type Linear, type Polygon, sidesOf, valueAt } from "./convex.ts";
import { COPLANAR, depthGap, type Facet } from "./facets.ts";
import type { PolygonGrid } from "./lattice.ts";
import type { Segment } from "./segments.ts";

/** Faces at under 10° are taken to touch, as a shaft and its hole do whose polygons differ. */
const TOUCHING = Math.cos(Math.PI / 18);
/** Pixels. Faces with a common corner cross for less. */
const SHORTEST = 0.01;

/** Of the plane, with depth measured in pixels. */
function normalOf({ depth, slack }: Facet) {
  return unit([depth[0], depth[1], -slack / COPLANAR]);
}

/** The points at which `f` changes its sign around `p`. */
function zerosOf(f: Linear, p: Polygon): number[] {
  const zeros: number[] = [];
  for (let i = 0, j = p.length - 2; i < p.length; j = i, i += 2) {
    const before = valueAt(f, p[j], p[j + 1]), here = valueAt(f, p[i], p[i + 1]);
    if (before < 0 === here < 0) continue;
    const t = before / (before - here);
    zeros.push(p[j] + t * (p[i] - p[j]), p[j + 1] + t * (p[i + 1] - p[j + 1]));
  }
  return zeros;
}

/** Calls `add` with each, in the colour and width of `pen`. `grid` holds the facets. */
export function findCrossings(
  facets: readonly Facet[],
  grid: PolygonGrid,
  { color, width }: { readonly color: number; readonly width: number },
  add: (segment: Segment) => void,
): void {
  facets.forEach((facet, index) => {
    const { polygon, depth, near, far, slack } = facet;
    for (const at of grid.near(polygon)) {
      const other = facets[at];
      if (at <= index || other.near > far + slack || other.far < near - slack) continue;
      if (areApart(polygon, other.polygon)) continue;
      if (Math.abs(dot(normalOf(facet), normalOf(other))) > TOUCHING) continue;
      // Moved a little, so that an edge that lies in the other plane is crossed by just one of its faces.
      const [a, b, c] = depthGap(other.depth, depth), gap = [a, b, c + slack / 100] as const;
      const [x0, y0, x1, y1] = zerosOf(gap, sidesOf(other.polygon).reduce(clipped, polygon));
      if (!(Math.hypot(x1 - x0, y1 - y0) > SHORTEST)) continue;
      const z0 = valueAt(depth, x0, y0), z1 = valueAt(depth, x1, y1);
      add({ x0, y0, z0, color0: color, x1, y1, z1, color1: color, width });
    }
  });
}
