/** Holds the simpler versions of a surface to a Hausdorff distance from it. */

import { vectorAt } from "../../math/vector.ts";
import { TriangleHit } from "../../spatial/bvh.ts";
import { findNearestOn } from "../../spatial/bvh_nearest.ts";
import { measureOneWay } from "../distance/between.ts";
import { measure, pointInto, type Target } from "../distance/target.ts";

/** Samples miss the worst places, so what comes within this share of the bound is locked too. */
const CLOSE = 0.8;
/** Where a triangle is sampled, as its u and v: the middles of its sides, and its centre. */
const SAMPLES = [0.5, 0, 0, 0.5, 0.5, 0.5, 1 / 3, 1 / 3];

/** A point of either surface that is far from the other. */
interface Stray {
  readonly point: Float64Array;
  readonly distance: number;
}

/** For each triangle of `result`, the farthest of the vertices nearest to it, if that is beyond `least`. */
function findStrayVertices(original: Target, result: Target, least: number): Stray[] {
  const { positions, triangles } = original, seen = new Uint8Array(positions.length / 3);
  const worst = new Map<number, Stray>(), hit = new TriangleHit();
  for (let at = 0; at < triangles.length; at++) {
    const vertex = triangles[at];
    if (seen[vertex]) continue;
    seen[vertex] = 1;
    // Most are near enough to the triangle that was nearest to the one before.
    findNearestOn(result, Math.max(hit.triangle, 0), positions, 3 * vertex, hit);
    if (hit.distance <= least) continue;
    measure(result, positions, 3 * vertex, hit);
    const { triangle, distance } = hit;
    if (distance <= least || distance <= (worst.get(triangle)?.distance ?? 0)) continue;
    worst.set(triangle, { point: Float64Array.from(vectorAt(positions, vertex)), distance });
  }
  return [...worst.values()];
}

/** For each triangle of `result`, a sample that is farther than `least` from `original`, if it has one. */
function findStraySamples(original: Target, result: Target, least: number): Stray[] {
  const sample = new TriangleHit(), hit = new TriangleHit(), point = new Float64Array(3);
  const strays: Stray[] = [];
  for (sample.triangle = 0; 3 * sample.triangle < result.triangles.length; sample.triangle++) {
    let worst: Stray | undefined;
    for (let at = 0; at < SAMPLES.length; at += 2) {
      sample.u = SAMPLES[at], sample.v = SAMPLES[at + 1];
      pointInto(point, 0, result, sample), measure(original, point, 0, hit);
      const { distance } = hit;
      if (distance > (worst?.distance ?? least)) worst = { point: point.slice(), distance };
    }
    if (worst) strays.push(worst);
  }
  return strays;
}

/**
 * Locks the vertex of `original` at each stray. One that was locked already did not help, and then all around
 * it are, and all around the corners of the triangle of `result` there.
 */
function lockAt(
  strays: readonly Stray[],
  original: Target,
  result: Target,
  locked: Uint8Array,
): void {
  const { triangles } = original, hit = new TriangleHit(), centres = new Uint8Array(locked.length);
  const before = locked.slice();
  for (const { point } of strays) {
    measure(original, point, 0, hit);
    const weights = [1 - hit.u - hit.v, hit.u, hit.v];
    const vertex = triangles[3 * hit.triangle + weights.indexOf(Math.max(...weights))];
    locked[vertex] = 1;
    if (!before[vertex]) continue;
    centres[vertex] = 1;
    measure(result, point, 0, hit);
    for (let k = 0; k < 3; k++) centres[result.triangles[3 * hit.triangle + k]] = 1;
  }
  for (let at = 0; at < triangles.length; at++) {
    if (centres[triangles[at]]) {
      for (let k = 0; k < 3; k++) locked[triangles[at - at % 3 + k]] = 1;
    }
  }
}

/**
 * Whether two surfaces over the same vertices are within `bound` of each other everywhere. If not, vertices
 * of `start`, from which `result` was made, are marked in `locked` that a next try should keep.
 */
export function checkBound(
  original: Target,
  start: Target,
  result: Target,
  bound: number,
  locked: Uint8Array,
): boolean {
  const strays = [findStrayVertices, findStraySamples].flatMap((find) =>
    find(original, result, CLOSE * bound)
  );
  const floor = bound * (1 - 2e-6);
  const isWithin = strays.every(({ distance }) => distance <= bound) &&
    [[result, original], [original, result]].every(([from, to]) => {
      const { max, at } = measureOneWay(from, to, { samples: 0, floor });
      if (max > floor) strays.push({ point: Float64Array.from(at), distance: max });
      return max * (1 + 1e-6) <= bound;
    });
  if (!isWithin) lockAt(strays, start, result, locked);
  return isWithin;
}
