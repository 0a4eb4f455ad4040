/** The methods of probing that need no cells, and which of all the methods suits a layout. */

import type { Field, Floats } from "../model/geom.ts";
import { norm } from "../math/packed.ts";
import { NearestSearch } from "../spatial/nearest.ts";
import { findLattice, type Lattice, prepareCubic, prepareTrilinear } from "./lattice.ts";
import { type Method, type MethodOptions, Stencil } from "./method.ts";
import { OoglError, quoted } from "../../core/error.ts";
import { checkLimit } from "../../core/limits.ts";
import { Locator } from "../delaunay/locator.ts";
import { triangulatePoints } from "../delaunay/triangulation.ts";
import { CELL } from "../volume/cell_types.ts";
import { pointCount, positionsOf } from "../volume/layout_parts.ts";
import type { Layout } from "../volume/volume.ts";
import { prepareCells } from "./sweep.ts";

/** Gives the number of the point closest to position `at`, and puts it in `points` as number `at`. */
type Closest = (positions: Float64Array, at: number, points: Float64Array) => number;

function prepareNearest(samples: Floats, options: MethodOptions): Method {
  const search = new NearestSearch(samples);
  return prepareClosest(options, (positions, at, points) => {
    const index = search.indexAt(positions[3 * at], positions[3 * at + 1], positions[3 * at + 2]);
    for (let k = 0; k < 3; k++) points[3 * at + k] = samples[3 * index + k];
    return index;
  });
}

/** For a grid whose axes are at right angles. */
function prepareNearestInGrid(lattice: Lattice, options: MethodOptions): Method {
  return prepareClosest(options, (positions, at, points) => {
    lattice.locate(positions, at);
    return lattice.closest(points, at);
  });
}

function prepareClosest({ fields }: MethodOptions, closest: Closest): Method {
  const stencil = new Stencil(fields, 1);
  stencil.weights[0] = 1;
  return (p, batch) => {
    const index = batch.index!, q = batch.point!, distance = batch.distance!;
    for (let at = 0, i = 0; at < index.length; at++, i += 3) {
      index[at] = stencil.nodes[0] = closest(p, at, q);
      distance[at] = norm(p[i] - q[i], p[i + 1] - q[i + 1], p[i + 2] - q[i + 2]);
      stencil.write(batch, at, 1);
    }
  };
}

/** The mean of all samples, weighted by 1/d² (Shepard 1968). A missing value (NaN) is left out of it. */
function prepareShepard(samples: Floats, { fields }: MethodOptions): Method {
  const distances = new Float64Array(samples.length / 3);
  return (positions, batch) => {
    for (let at = 0; at < batch.found.length; at++) {
      const closest = fillDistances(distances, samples, positions, at), least = distances[closest];
      if (closest < 0) continue;
      batch.found[at] = 1;
      for (let f = 0; f < fields.length; f++) {
        const { components, values } = fields[f];
        for (let c = 0; c < components; c++) {
          batch.values[f][at * components + c] = least === 0
            ? values[closest * components + c]
            : averageByDistance(fields[f], c, distances, least);
        }
      }
    }
  };
}

/** Gives the first of the closest samples, or -1 if none is finite. */
function fillDistances(out: Float64Array, samples: Floats, p: Float64Array, at: number): number {
  const x = p[3 * at], y = p[3 * at + 1], z = p[3 * at + 2];
  let closest = -1, least = Infinity;
  for (let i = 0; i < out.length; i++) {
    out[i] = norm(samples[3 * i] - x, samples[3 * i + 1] - y, samples[3 * i + 2] - z);
    if (out[i] < least) least = out[closest = i];
  }
  return closest;
}

/** The weights are relative to that at the `least` distance, so that none overflows. */
function averageByDistance(
  field: Field,
  c: number,
  distances: Float64Array,
  least: number,
): number {
  let sum = 0, total = 0;
  for (let i = 0; i < distances.length; i++) {
    const value = field.values[i * field.components + c];
    const ratio = least / distances[i], weight = ratio * ratio;
    if (!(weight > 0) || Number.isNaN(value)) continue;
    sum += weight * value;
    total += weight;
  }
  return sum / total;
}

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
