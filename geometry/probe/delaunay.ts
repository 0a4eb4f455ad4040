/** Linear interpolation within the Delaunay simplices of the points. */

import { checkLimit } from "../../core/limits.ts";
import { Locator } from "../delaunay/locator.ts";
import { triangulatePoints } from "../delaunay/triangulation.ts";
import { pointCount, positionsOf } from "../volume/layout_parts.ts";
import type { Layout } from "../volume/volume.ts";
import { type Method, type MethodOptions, Stencil } from "./method.ts";

/** Finds nothing outside the convex hull, or off the plane or line in which all the points lie. */
export function prepareDelaunay(layout: Layout, options: MethodOptions): Method {
  checkLimit(options, "elements", pointCount(layout), "points");
  const mesh = triangulatePoints(positionsOf(layout, options), options);
  const { corners, sources } = mesh, size = mesh.span.dimension + 1;
  const locator = new Locator(mesh), stencil = new Stencil(options.fields, size);
  return (positions, batch) => {
    for (let at = 0; 3 * at < positions.length; at++) {
      const simplex = locator.find(positions, at);
      if (simplex < 0) continue;
      for (let i = 0; i < size; i++) {
        stencil.nodes[i] = sources[corners[size * simplex + i]];
        stencil.weights[i] = locator.weights[i];
      }
      stencil.write(batch, at, size);
    }
  };
}
