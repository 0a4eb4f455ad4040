/** How far apart two surfaces are. */

import { type ProgressOptions, stageOf } from "../../../core/progress.ts";
import { warningOnce } from "../../../core/warnings.ts";
import type { Vec3 } from "../../math/matrix.ts";
import { norm, normalizeAt, triangleNormalInto } from "../../math/packed.ts";
import type { Geom } from "../../model/geom.ts";
import { type Bvh, TriangleHit } from "../../spatial/bvh.ts";
import { type SolidOptions, toSurface } from "../surface.ts";
import { FarthestPoint } from "./farthest.ts";
import { buildTarget, measure, pointInto, type Target } from "./target.ts";

/** The distance from the points of one surface to the nearest points of another. */
export interface OneWayDistance {
  /** The greatest, anywhere on the faces; right to a part in ten million, or to rounding. */
  readonly max: number;
  /** The mean by area, from evenly spread points. */
  readonly mean: number;
  /** The root of the mean square, likewise. */
  readonly rms: number;
  /** A point at which the distance is `max`. */
  readonly at: Vec3;
}

/** What `oogl distance --json` prints for two surfaces. */
export interface SurfaceDistance {
  /** The greater of the two maxima. */
  readonly hausdorff: number;
  /** From the first surface to the second. */
  readonly forward: OneWayDistance;
  /** From the second to the first. */
  readonly backward: OneWayDistance;
}

/** Points for the mean, beyond one on each triangle. */
const SAMPLES = 100_000;
/** The steps of Roberts's sequence R₂, whose points fill a square evenly however many are taken. */
const STEP_U = 0.7548776662466927, STEP_V = 0.5698402909980532;

/** Each triangle's share of the area; equal shares if there is no area. */
function sharesOf({ positions, triangles: t }: Bvh): Float64Array {
  const areas = new Float64Array(t.length / 3), normal = new Float64Array(3);
  let total = 0;
  for (let i = 0; i < areas.length; i++) {
    triangleNormalInto(normal, 0, positions, t[3 * i], t[3 * i + 1], t[3 * i + 2]);
    total += areas[i] = normalizeAt(normal, 0);
  }
  for (let i = 0; i < areas.length; i++) {
    areas[i] = total > 0 && total < Infinity ? areas[i] / total : 1 / areas.length;
  }
  return areas;
}

/** Seen from afar the distance hardly varies, so a surface that is small beside it needs fewer points. */
function countSamples(source: Bvh, target: Target): number {
  const { boxes, positions, triangles } = source, hit = new TriangleHit();
  const size = norm(boxes[3] - boxes[0], boxes[4] - boxes[1], boxes[5] - boxes[2]);
  measure(target, positions, 3 * triangles[0], hit);
  return hit.distance > size ? SAMPLES * size / hit.distance : SAMPLES;
}

/**
 * From `source` to `target`. With 0 `samples` it is quicker, and only the maximum is accurate. So it is
 * with a `floor`, below which the maximum is not sought, nor given.
 */
export function measureOneWay(
  source: Bvh,
  target: Target,
  options: ProgressOptions & { readonly samples?: number; readonly floor?: number } = {},
): OneWayDistance {
  const { onProgress, samples = countSamples(source, target), floor = 0 } = options;
  const shares = sharesOf(source), guesses = new Uint32Array(shares.length);
  const search = new FarthestPoint(source, target), point = new Float64Array(3);
  const sample = new TriangleHit(), nearest = new TriangleHit();
  let mean = 0, square = 0, total = 0, u = 0.5, v = 0.5;
  for (let slot = 0; slot < shares.length; slot++) {
    if (slot % 4096 === 0) onProgress?.(slot / shares.length / 2);
    const count = 1 + Math.floor(samples * shares[slot]), weight = shares[slot] / count;
    sample.triangle = slot;
    // Centres would be biased: where two meshes share vertices, they are where the gap is widest.
    for (let i = 0; i < count; i++) {
      u += STEP_U, u -= Math.floor(u), v += STEP_V, v -= Math.floor(v);
      sample.u = u + v > 1 ? 1 - u : u, sample.v = u + v > 1 ? 1 - v : v;
      pointInto(point, 0, source, sample);
      search.visit(point, 0, nearest);
      total += weight, mean += weight * nearest.distance, square += weight * nearest.distance ** 2;
    }
    guesses[slot] = nearest.triangle;
  }
  search.skipBelow(floor);
  search.settle(guesses, stageOf(options, 0.5, 1));
  return {
    max: search.distance,
    mean: mean / total,
    rms: Math.sqrt(square / total),
    at: search.at,
  };
}

/**
 * The distances between the faces of `a` and those of `b`, both ways. The Hausdorff distance is
 * found wherever it lies, in the middle of a face too. Neither surface need be closed or welded.
 *
 * @throws {OoglError} If a coordinate is not finite, or either has no faces.
 * @example A square, and one that is twice as long
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * const strip = (x: number) => ({ kind: "quads", positions: Float64Array.of(0, 0, 0, x, 0, 0, x, 1, 0, 0, 1, 0) }) as const;
 * const { hausdorff, backward } = distanceBetween(strip(1), strip(2));
 * deepStrictEqual([hausdorff, backward.mean.toFixed(3)], [1, "0.250"]);
 * ```
 */
export function distanceBetween(a: Geom, b: Geom, options: SolidOptions = {}): SurfaceDistance {
  const once = warningOnce(options);
  const [first, second] = [toSurface(a, once), toSurface(b, once)].map((surface) =>
    buildTarget(surface)
  );
  const forward = measureOneWay(first, second, stageOf(options, 0, 0.5));
  const backward = measureOneWay(second, first, stageOf(options, 0.5, 1));
  return { hausdorff: Math.max(forward.max, backward.max), forward, backward };
}
