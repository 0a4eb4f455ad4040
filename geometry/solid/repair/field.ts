/**
 * What a faulty surface encloses, as a signed distance on a grid. The sign is that of the generalized
 * winding number (Jacobson, Kavan and Sorkine-Hornung, "Robust inside-outside segmentation using
 * generalized winding numbers", 2013). Whatever is too thin for the grid gets a shell round it.
 */

import { type Bvh, TriangleHit } from "../../spatial/bvh.ts";
import { findNearest } from "../../spatial/bvh_nearest.ts";
import { addMoments, findWindingNumber } from "../../spatial/bvh_winding.ts";
import type { Target } from "../distance/target.ts";

/** Points that are `step` apart along each of three axes, numbered with x running fastest. */
export interface Lattice {
  readonly axes: readonly [Float64Array, Float64Array, Float64Array];
  readonly step: number;
}

/** Distances, in steps, are known up to this. */
const BAND = 2;
/** Every cell that a sheet passes through has a corner this near to it, so its shell has no gap. */
const SHELL = 0.87;
/** A point this deep inside is one of a body that the grid can show, and such a body reaches this far. */
const CORE = 0.5, CORE_REACH = 3.5;
/** The steps by which a shell goes on into the body that it leaves. */
const ROOT = 5;
/** Along a row, the winding number is found at least this often. */
const STRIDE = 16;
/** The points that the lattice must have beyond the surface on each side. */
export const BORDER = 5;

const point = /* @__PURE__ */ new Float64Array(3);

/** The distance of each point in steps, but `BAND` at most. Boxes of points far from all are skipped. */
function measureBand(target: Target, { axes, step }: Lattice): Float32Array {
  const [xs, ys, zs] = axes,
    distances = new Float32Array(xs.length * ys.length * zs.length).fill(BAND);
  const hit = new TriangleHit();
  const visit = (i: number, j: number, k: number, size: number): void => {
    if (i >= xs.length || j >= ys.length || k >= zs.length) return;
    const middle = step * (size - 1) / 2, half = size >> 1;
    point[0] = xs[i] + middle, point[1] = ys[j] + middle, point[2] = zs[k] + middle;
    if (!findNearest(target, point, 0, hit, BAND * step + Math.sqrt(3) * middle)) return;
    if (size === 1) distances[i + xs.length * (j + ys.length * k)] = hit.distance / step;
    for (let octant = 0; half > 0 && octant < 8; octant++) {
      visit(i + (octant & 1) * half, j + (octant >> 1 & 1) * half, k + (octant >> 2) * half, half);
    }
  };
  visit(0, 0, 0, 2 ** Math.ceil(Math.log2(Math.max(xs.length, ys.length, zs.length))));
  return distances;
}

/** Negates the distances inside. Where the inside ends in a hole, the winding number places the end. */
function addSigns(values: Float32Array, surface: Bvh, { axes: [xs, ys, zs] }: Lattice): void {
  const tree = addMoments(surface), nx = xs.length, layer = nx * ys.length;
  const excess = (at: number): number => {
    point[0] = xs[at % nx], point[1] = ys[Math.floor(at % layer / nx)];
    point[2] = zs[Math.floor(at / layer)];
    return Math.abs(findWindingNumber(tree, point, 0)) - 0.5;
  };
  const isClear = (a: number, b: number): boolean =>
    Math.abs(values[a]) + Math.abs(values[b]) > 1.001;
  const inside = new Uint8Array(values.length);
  const fill = (from: number, to: number): void => {
    if (inside[from] === inside[to]) inside.fill(inside[from], from, to);
    else if (to > from + 1) {
      const middle = from + to >>> 1;
      inside[middle] = +(excess(middle) > 0), fill(from, middle), fill(middle, to);
    }
  };
  for (let k = 1; k < zs.length - 1; k++) {
    for (let j = 1; j < ys.length - 1; j++) {
      // Between points that no face can lie between, the winding number changes slowly.
      for (let from = k * layer + j * nx, end = from + nx - 1, to; from < end; from = to) {
        for (to = from + 1; to < end && to < from + STRIDE; to++) {
          if (!isClear(to - 1, to) || !isClear(to, to + 1)) break;
        }
        if (to < end) inside[to] = +(excess(to) > 0);
        fill(from, to);
      }
    }
  }
  const across: number[] = [];
  for (let at = 0; at < values.length - layer; at++) {
    for (let axis = 0; axis < 3; axis++) {
      const other = at + (axis === 0 ? 1 : axis === 1 ? nx : layer);
      if (inside[at] !== inside[other] && isClear(at, other)) across.push(at, other);
    }
  }
  for (const at of new Set(across)) {
    values[at] = Math.max(Math.min(values[at], 2 * BAND * Math.abs(excess(at))), 1e-6);
  }
  for (let at = 0; at < values.length; at++) if (inside[at]) values[at] = -values[at];
}

/** The steps in number from a point to the others within `reach`, the nearest first. */
function offsetsWithin(reach: number, { axes: [xs, ys] }: Lattice): Int32Array {
  const found: [number, number][] = [], most = Math.floor(reach);
  for (let k = -most; k <= most; k++) {
    for (let j = -most; j <= most; j++) {
      for (let i = -most; i <= most; i++) {
        const length = Math.hypot(i, j, k);
        if (length <= reach) found.push([length, i + xs.length * (j + ys.length * k)]);
      }
    }
  }
  return Int32Array.from(found.sort((a, b) => a[0] - b[0]), ([, offset]) => offset);
}

/** Puts a shell round those faces that have no body behind them. */
function addShells(values: Float32Array, distances: Float32Array, lattice: Lattice): void {
  const around = offsetsWithin(CORE_REACH, lattice), beside = offsetsWithin(1, lattice);
  const thin = new Uint8Array(values.length);
  let front: number[] = [];
  for (let at = 0; at < values.length; at++) {
    if (distances[at] >= SHELL) continue;
    let i = 0;
    while (i < around.length && !(values[at + around[i]] < -CORE)) i++;
    if (i === around.length) thin[at] = 1, front.push(at);
  }
  for (let ring = 0; ring <= ROOT; ring++) {
    const next: number[] = [];
    for (const at of front) {
      values[at] = Math.min(values[at], distances[at] - SHELL);
      for (const offset of beside) {
        if (distances[at + offset] < BAND && !thin[at + offset]) {
          thin[at + offset] = 1, next.push(at + offset);
        }
      }
    }
    front = next;
  }
}

/** For each point a number that is negative inside. A mere sheet has no inside but that of its shell. */
export function sampleSolid(target: Target, lattice: Lattice, isSheet: boolean): Float32Array {
  const distances = measureBand(target, lattice);
  if (isSheet) return distances.map((distance) => distance - SHELL);
  const values = distances.slice();
  addSigns(values, target, lattice);
  addShells(values, distances, lattice);
  return values;
}
