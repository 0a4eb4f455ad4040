/** The methods of probing, and which of them suits a layout. */

import { OoglError, quoted } from "../../core/error.ts";
import { checkLimit } from "../../core/limits.ts";
import { Locator } from "../delaunay/locator.ts";
import { triangulatePoints } from "../delaunay/triangulation.ts";
import { CELL } from "../volume/cell_types.ts";
import { pointCount, positionsOf } from "../volume/layout_parts.ts";
import type { Layout } from "../volume/volume.ts";
import { prepareCells } from "./sweep.ts";
import { prepareCubic, prepareTrilinear } from "./grid.ts";
import { findLattice } from "./lattice.ts";
import { type Method, type MethodOptions, Stencil } from "./method.ts";
import { prepareNearest, prepareNearestInGrid, prepareShepard } from "./samples.ts";

/**
 * Linear interpolation within the Delaunay simplices of the points. It finds nothing outside the convex
 * hull, or off the plane or line in which all the points lie.
 */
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

/**
 * How values between the stored points are found. `auto` is `linear` where there are cells,
 * `delaunay` for bare points, and `nearest` for a single point.
 */
export type ProbeMethod = "auto" | "nearest" | "linear" | "cubic" | "shepard" | "delaunay";

type ChosenMethod = Exclude<ProbeMethod, "auto">;

export const METHODS: Record<ChosenMethod, (layout: Layout, options: MethodOptions) => Method> = {
  nearest(layout, options) {
    const lattice = findLattice(layout);
    return lattice && (lattice.pose?.isOrthogonal ?? true)
      ? prepareNearestInGrid(lattice, options)
      : prepareNearest(positionsOf(layout, options), options);
  },
  linear(layout, options) {
    if (!hasCells(layout)) {
      throw new OoglError("the method linear needs cells; for bare points use delaunay or nearest");
    }
    const lattice = findLattice(layout);
    return lattice ? prepareTrilinear(lattice, options) : prepareCells(layout, options);
  },
  cubic(layout, options) {
    const lattice = layout.type === "uniform" && findLattice(layout);
    if (lattice) return prepareCubic(lattice, options);
    const actual = layout.type === "uniform" ? "collapsed" : layout.type;
    throw new OoglError(`the method cubic needs a uniform grid, and this data is ${actual}`);
  },
  shepard: (layout, options) => prepareShepard(positionsOf(layout, options), options),
  delaunay: prepareDelaunay,
};

export const PROBE_METHODS = ["auto", ...Object.keys(METHODS)] as readonly ProbeMethod[];

function hasCells(layout: Layout): boolean {
  if (layout.type !== "unstructured") return pointCount(layout) > 1;
  return layout.cellTypes.some((type) => type >= CELL.line);
}

export function chooseMethod(layout: Layout, method: ProbeMethod): ChosenMethod {
  if (!PROBE_METHODS.includes(method)) {
    const choices = PROBE_METHODS.join(", ");
    throw new OoglError(`no method is named ${quoted(String(method))}; there are ${choices}`);
  }
  if (pointCount(layout) === 0) throw new OoglError("there are no points to probe");
  if (method !== "auto") return method;
  return pointCount(layout) === 1 ? "nearest" : hasCells(layout) ? "linear" : "delaunay";
}
