/** The methods that need no cells, and answer everywhere. */

import type { Field, Floats } from "../model/geom.ts";
import { norm } from "../math/packed.ts";
import { NearestSearch } from "../spatial/nearest.ts";
import type { Lattice } from "./lattice.ts";
import { type Method, type MethodOptions, Stencil } from "./method.ts";

/** Gives the number of the point closest to position `at`, and puts it in `points` as number `at`. */
type Closest = (positions: Float64Array, at: number, points: Float64Array) => number;

export function prepareNearest(samples: Floats, options: MethodOptions): Method {
  const search = new NearestSearch(samples);
  return prepareClosest(options, (positions, at, points) => {
    const index = search.indexAt(positions[3 * at], positions[3 * at + 1], positions[3 * at + 2]);
    for (let k = 0; k < 3; k++) points[3 * at + k] = samples[3 * index + k];
    return index;
  });
}

/** For a grid whose axes are at right angles. */
export function prepareNearestInGrid(lattice: Lattice, options: MethodOptions): Method {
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
export function prepareShepard(samples: Floats, { fields }: MethodOptions): Method {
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
