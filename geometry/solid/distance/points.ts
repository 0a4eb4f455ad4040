/** The distance from points to a surface. */

import { OoglError } from "../../../core/error.ts";
import { checkLimit } from "../../../core/limits.ts";
import { type ProgressOptions, stageOf } from "../../../core/progress.ts";
import { warningOnce } from "../../../core/warnings.ts";
import { byAxis, subtract } from "../../math/vector.ts";
import type { Bounds } from "../../model/bounds.ts";
import { bounds } from "../../model/extent.ts";
import type { Floats, Geom, Mesh } from "../../model/geom.ts";
import {
  blocksOf,
  chooseCarrier,
  countPoints,
  joinFields,
  type ResampleGrid,
} from "../../probe/resample.ts";
import { buildBvh, TriangleHit } from "../../spatial/bvh.ts";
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
  readonly #target: Target;
  readonly #winding?: WindingBvh;

  /**
   * Builds the index.
   *
   * @throws {OoglError} If a coordinate is not finite, or there are no faces.
   */
  constructor(geom: Geom, options: DistanceOptions = {}) {
    this.#target = buildTarget(toSurface(geom, options));
    if (options.signed) this.#winding = addMoments(this.#target);
  }

  /** The nearest point to each x, y, z of `positions`. */
  probe(positions: Floats, { onProgress }: ProgressOptions = {}): DistanceBatch {
    const count = positions.length / 3, target = this.#target, winding = this.#winding;
    if (!Number.isInteger(count)) {
      throw new OoglError(`positions are three numbers each, but there are ${positions.length}`);
    }
    const distance = new Float64Array(count).fill(NaN),
      point = new Float64Array(3 * count).fill(NaN);
    const face = new Int32Array(count).fill(-1),
      order = spatialOrder(positions),
      hit = new TriangleHit();
    for (let k = 0; k < order.length; k++) {
      if (k % 4096 === 0) onProgress?.(k / count);
      const i = order[k];
      measure(target, positions, 3 * i, hit);
      pointInto(point, 3 * i, target, hit);
      const isInside = winding && Math.abs(findWindingNumber(winding, positions, 3 * i)) > 0.5;
      distance[i] = isInside ? 0 - hit.distance : hit.distance;
      face[i] = target.faces[hit.triangle];
    }
    return { distance, point, face };
  }
}

/** The share of its longest side by which a grid reaches beyond the surface. */
const MARGIN = 0.1;

function widened({ min, max }: Bounds): Bounds {
  const margin = MARGIN * Math.max(...subtract(max, min));
  return { min: byAxis((k) => min[k] - margin), max: byAxis((k) => max[k] + margin) };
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
  const once = warningOnce(options), surface = toSurface(geom, once);
  const carrier = chooseCarrier(onto, () => widened(bounds(surface)!), once),
    count = countPoints(carrier);
  if (count === 0) throw new OoglError("there is no point to put the distance on");
  checkLimit(options, "elements", count, "points");
  const prober = new DistanceProber(surface, once), values = new Float64Array(count);
  for (const [start, block] of blocksOf(carrier)) {
    const stage = stageOf(options, start / count, (start + block.length / 3) / count);
    values.set(prober.probe(block, stage).distance, start);
  }
  const fields = joinFields(carrier, [{ name: "distance", on: "points", components: 1, values }]);
  return { ...carrier, fields };
}
