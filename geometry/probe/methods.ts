/** The methods of probing, and which of them suits a layout. */

import { OoglError, quoted } from "../../core/error.ts";
import { CELL } from "../volume/cell_types.ts";
import { pointCount, positionsOf } from "../volume/layout_parts.ts";
import type { Layout } from "../volume/volume.ts";
import { prepareCells } from "./cells.ts";
import { prepareDelaunay } from "./delaunay.ts";
import { prepareCubic, prepareTrilinear } from "./grid.ts";
import { findLattice } from "./lattice.ts";
import type { Method, MethodOptions } from "./method.ts";
import { prepareNearest, prepareNearestInGrid, prepareShepard } from "./samples.ts";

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
