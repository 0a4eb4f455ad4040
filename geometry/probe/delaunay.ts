/** Linear interpolation within the Delaunay simplices of the points. */

import { checkLimit } from "../../core/limits.ts";
import { Locator } from "../delaunay/locator.ts";
import { triangulation } from "../delaunay/triangulation.ts";
import { pointCount, positionsOf } from "../volume/layout_parts.ts";
import type { Volume } from "../volume/volume.ts";
import { type Method, type MethodOptions, Stencil } from "./method.ts";

/** Finds nothing outside the convex hull, or off the plane or line in which all the points lie. */
export function delaunayMethod({ layout }: Volume, options: MethodOptions): Method {
  if (pointCount(layout) === 0) return { probe() {} };
  checkLimit(options, "elements", pointCount(layout), "points");
  const mesh = triangulation(positionsOf(layout, options), options), { corners, sources } = mesh;
  const size = mesh.frame.dimension + 1;
  const locator = new Locator(mesh), stencil = new Stencil(options.fields, size);
  return {
    probe(positions, batch) {
      for (let at = 0; 3 * at < positions.length; at++) {
        const simplex = locator.find(
          positions[3 * at],
          positions[3 * at + 1],
          positions[3 * at + 2],
        );
        if (simplex < 0) continue;
        for (let i = 0; i < size; i++) {
          stencil.nodes[i] = sources[corners[size * simplex + i]];
          stencil.weights[i] = locator.weights[i];
        }
        stencil.write(batch, at, size);
      }
    },
  };
}
