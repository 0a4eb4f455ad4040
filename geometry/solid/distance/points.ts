/** The distance from points to a surface. */

import { OoglError } from "../../../core/error.ts";
import { checkLimit } from "../../../core/limits.ts";
import { type ProgressOptions, stageOf } from "../../../core/progress.ts";
import { warningOnce } from "../../../core/warnings.ts";
import { byAxis, subtract } from "../../math/vector.ts";
import type { Bounds } from "../../model/bounds.ts";
import { gather } from "../../model/cells.ts";
import { bounds } from "../../model/extent.ts";
import type { Floats, Geom, Mesh } from "../../model/geom.ts";
import {
  blocksOf,
  chooseCarrier,
  countPoints,
  joinFields,
  type ResampleGrid,
} from "../../probe/resample.ts";
import { buildBvh, type Memory, TriangleHit } from "../../spatial/bvh.ts";
import { addMoments, findWindingNumber, type WindingBvh } from "../../spatial/bvh_winding.ts";
import type { Volume } from "../../volume/volume.ts";
import { type SolidOptions, toSurface } from "../surface.ts";
import { buildTarget, measure, pointInto, type Target } from "./target.ts";

/** Options of {@linkcode DistanceProber} and {@linkcode distanceField}. */
export interface DistanceOptions extends SolidOptions {
  /**
   * Whether distances are negative inside: where the surface winds more than halfway round a point,
   * either way. So holes, overlaps and a surface that is inside out do not flip the sign.
   */
  readonly signed?: boolean;
}

/** What was found at a batch of positions. One that is not finite gets NaN, and the face −1. */
export interface DistanceBatch {
  /** For each position, how far the surface is. */
  readonly distance: Float64Array;
  /** For each position, x, y, z of the nearest point of the surface. */
  readonly point: Float64Array;
  /** For each position, the face that has that point, counted from 0 in the flattened geometry. */
  readonly face: Int32Array;
}

/** The numbers of the finite points along a space-filling curve, which keeps a tree's nodes in the cache. */
function spatialOrder(positions: Floats): Uint32Array {
  const points = new Uint32Array(positions.length);
  for (let at = 0; at < points.length; at++) points[at] = at / 3;
  return buildBvh(positions, points).order;
}

/** A surface made ready for `measureRun`. It is plain data, which can cross to a worker. */
export interface DistanceIndex {
  readonly target: Target;
  readonly winding?: WindingBvh;
}

export function indexSurface(geom: Geom, options: DistanceOptions, memory?: Memory): DistanceIndex {
  const target = buildTarget(toSurface(geom, options), memory);
  return { target, winding: options.signed ? addMoments(target) : undefined };
}

function blankBatch(count: number): DistanceBatch {
  return {
    distance: new Float64Array(count).fill(NaN),
    point: new Float64Array(3 * count).fill(NaN),
    face: new Int32Array(count).fill(-1),
  };
}

/** The answers at a `run` of finite positions. None depends on another. */
export function measureRun({ target, winding }: DistanceIndex, run: Floats): DistanceBatch {
  const batch = blankBatch(run.length / 3), { distance, point, face } = batch;
  const hit = new TriangleHit();
  for (let i = 0; i < face.length; i++) {
    measure(target, run, 3 * i, hit);
    pointInto(point, 3 * i, target, hit);
    const isInside = winding && Math.abs(findWindingNumber(winding, run, 3 * i)) > 0.5;
    distance[i] = isInside ? 0 - hit.distance : hit.distance;
    face[i] = target.faces[hit.triangle];
  }
  return batch;
}

const RUN = 2048;

/** Finite positions that lie together, and the `batch` of all, into which `put` sorts each run's answers. */
export interface Runs {
  readonly runs: readonly Floats[];
  readonly batch: DistanceBatch;
  put(run: number, answers: DistanceBatch): void;
}

export function splitIntoRuns(positions: Floats): Runs {
  if (positions.length % 3 !== 0) {
    throw new OoglError(`positions are three numbers each, but there are ${positions.length}`);
  }
  const order = spatialOrder(positions), batch = blankBatch(positions.length / 3);
  const runs = Array.from(
    { length: Math.ceil(order.length / RUN) },
    (_, run) => gather(positions, 3, order.subarray(run * RUN, (run + 1) * RUN)),
  );
  const put = (run: number, { distance, point, face }: DistanceBatch): void => {
    for (let k = 0; k < face.length; k++) {
      const i = order[run * RUN + k];
      batch.distance[i] = distance[k], batch.face[i] = face[k];
      for (let axis = 0; axis < 3; axis++) batch.point[3 * i + axis] = point[3 * k + axis];
    }
  };
  return { runs, batch, put };
}

/**
 * Measures from any number of positions to the faces of one geometry, whose index it keeps.
 *
 * @example
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * const prober = new DistanceProber({ kind: "quads", positions: Float64Array.of(0, 0, 0, 2, 0, 0, 2, 2, 0, 0, 2, 0) });
 * const { distance, point } = prober.probe(Float64Array.of(1, 0.5, 3));
 * deepStrictEqual([...distance, ...point], [3, 1, 0.5, 0]);
 * ```
 */
export class DistanceProber {
  readonly #index: DistanceIndex;

  /**
   * Builds the index.
   *
   * @throws {OoglError} If a coordinate is not finite, or there are no faces.
   */
  constructor(geom: Geom, options: DistanceOptions = {}) {
    this.#index = indexSurface(geom, options);
  }

  /** The nearest point to each x, y, z of `positions`. */
  probe(positions: Floats, { onProgress }: ProgressOptions = {}): DistanceBatch {
    const { runs, batch, put } = splitIntoRuns(positions);
    runs.forEach((run, k) => (onProgress?.(k / runs.length), put(k, measureRun(this.#index, run))));
    return batch;
  }
}

/** The share of its longest side by which a grid reaches beyond the surface. */
const MARGIN = 0.1;

function widened({ min, max }: Bounds): Bounds {
  const margin = MARGIN * Math.max(...subtract(max, min));
  return { min: byAxis((k) => min[k] - margin), max: byAxis((k) => max[k] + margin) };
}

/** The result of `distanceField`, whose `values` are still to be measured at the points of `carrier`. */
export function planField(
  geom: Geom,
  onto: Geom | ResampleGrid,
  options: DistanceOptions,
): { surface: Mesh; carrier: Mesh | Volume; values: Float64Array; field: Mesh | Volume } {
  const once = warningOnce(options), surface = toSurface(geom, once);
  const carrier = chooseCarrier(onto, () => widened(bounds(surface)!), once);
  const count = countPoints(carrier);
  if (count === 0) throw new OoglError("there is no point to put the distance on");
  checkLimit(options, "elements", count, "points");
  const values = new Float64Array(count);
  const fields = joinFields(carrier, [{ name: "distance", on: "points", components: 1, values }]);
  return { surface, carrier, values, field: { ...carrier, fields } };
}

/**
 * `onto`, with the distance from each of its points to the faces of `geom` as the field `distance`.
 * A grid without bounds reaches a tenth of the longest side beyond the surface, all round. A grid,
 * and geometry that holds volumes, gives a volume; any other is flattened to a mesh.
 *
 * @throws {OoglError} As {@linkcode DistanceProber} does, or if there are too many points.
 * @example A ball is 1 deep at its centre, less what dicing takes
 * ```ts
 * import { strictEqual } from "node:assert";
 * const ball = { kind: "sphere", radius: 1, center: [0, 0, 0] } as const;
 * const { fields } = distanceField(ball, { size: [3, 3, 3] }, { signed: true });
 * strictEqual(fields?.[0].values[13].toFixed(1), "-1.0");
 * ```
 */
export function distanceField(
  geom: Geom,
  onto: Geom | ResampleGrid,
  options: DistanceOptions = {},
): Mesh | Volume {
  const { surface, carrier, values, field } = planField(geom, onto, options);
  const prober = new DistanceProber(surface, options), count = values.length;
  for (const [start, block] of blocksOf(carrier)) {
    const stage = stageOf(options, start / count, (start + block.length / 3) / count);
    values.set(prober.probe(block, stage).distance, start);
  }
  return field;
}
