/**
 * The point of one surface that is farthest from another, by branch and bound (after Tang, Lee and Kim,
 * "Interactive Hausdorff distance computation for general polygonal models", 2009).
 *
 * The distance to one triangle is convex, so over a convex piece it is greatest at a corner, and that
 * bounds the distance to the whole target. A piece whose bound is too high is cut where its nearest
 * triangle changes. Halving alone would never settle surfaces that nearly coincide.
 */

import { List } from "../../../core/lists.ts";
import type { ProgressOptions } from "../../../core/progress.ts";
import type { Vec3 } from "../../math/matrix.ts";
import {
  crossInto,
  dotAt,
  edgeInto,
  normalizeAt,
  saturate,
  triangleNormalInto,
} from "../../math/packed.ts";
import { vectorAt } from "../../math/vector.ts";
import { type Bvh, TriangleHit } from "../../spatial/bvh.ts";
import { findNearestOn } from "../../spatial/bvh_nearest.ts";
import { coverOf, measure, pointInto, type Target } from "./target.ts";

/**
 * Each round settles the pieces that could beat the farthest point so far by more than this share.
 * The loose rounds find nearly the right point, with which the strict ones have little to do.
 */
const SLACKS = [0.05, 1e-3, 1e-5, 1e-7];
/** The share of the largest coordinate that rounding may cost. */
const ROUNDING = 64 * Number.EPSILON;
/** A piece with more corners is cut from corner to corner. */
const MOST_CORNERS = 12;

const hit = new TriangleHit(), centre = new Float64Array(3), spare = new Float64Array(6);
/** The piece in hand, and the heights of its corners over the plane that cuts it. */
const piece = new Float64Array(3 * (MOST_CORNERS + 2)),
  heights = new Float64Array(MOST_CORNERS + 2);
/** A normal, and the height of `centre` over the plane. */
const plane = new Float64Array(4), LEVEL = 3;

/** Convex polygons, each as the x, y, z of its corners, then their count and its depth of cutting. */
type Pieces = List<Float64Array>;

function pushCorner(pieces: Pieces, from: number, to: number, share: number): void {
  const out = pieces.reserve(5);
  for (let k = 0; k < 3; k++) {
    out[pieces.length++] = piece[3 * from + k] + share * (piece[3 * to + k] - piece[3 * from + k]);
  }
}

/** Pushes the corners from `first` to `last` of the piece, which has `count`, as a piece. */
function pushCorners(
  pieces: Pieces,
  first: number,
  last: number,
  count: number,
  depth: number,
): void {
  for (let i = first; i <= last; i++) pushCorner(pieces, i % count, 0, 0);
  pieces.push(last - first + 1), pieces.push(depth);
}

/** The height over `plane` of the corner at `piece[at]`. */
function heightOf(at: number): number {
  return plane[LEVEL] + plane[0] * (piece[at] - centre[0]) +
    plane[1] * (piece[at + 1] - centre[1]) +
    plane[2] * (piece[at + 2] - centre[2]);
}

/** Pushes the parts of the piece on either side of `plane`. The corner `top` is above it. */
function cutPiece(pieces: Pieces, count: number, top: number, depth: number): void {
  for (let i = 0; i < count; i++) heights[i] = heightOf(3 * i);
  // Only the run of corners around `top` is cut off, so that rounding cannot make more than two parts.
  let first = top + count, last = first;
  while (last - first < count - 2 && heights[(last + 1) % count] > 0) last++;
  while (last - first < count - 2 && heights[(first - 1) % count] > 0) first--;
  for (let part = 0; part < 2; part++) {
    const start = part ? last + 1 : first, end = part ? first + count - 1 : last;
    for (let i = start - 1; i <= end; i++) {
      const from = i % count, to = (i + 1) % count;
      if (i >= start) pushCorner(pieces, from, to, 0);
      if (i >= start && i < end) continue;
      pushCorner(
        pieces,
        from,
        to,
        saturate(heights[from] / (heights[from] - heights[to])),
      );
    }
    pieces.push(end - start + 3), pieces.push(depth + 1);
  }
}

/** The search from one surface. Show it points with `visit`, and then every triangle with `settle`. */
export class FarthestPoint {
  /** Of the farthest point so far. */
  distance = 0;
  readonly #at = new Float64Array(3);
  readonly #source: Bvh;
  readonly #target: Target;
  readonly #noise: number;
  /** What `#bound` found last. */
  #highest = 0;
  #worst = 0;
  /** The slot whose wall made the last open piece, or −1. */
  #walled = -1;
  /** The pieces for this round and for the next. */
  #open: Pieces = new List(Float64Array);
  #later: Pieces = new List(Float64Array);
  #slack = SLACKS[0];

  constructor(source: Bvh, target: Target) {
    this.#source = source, this.#target = target;
    const corners = [...source.boxes.subarray(0, 6), ...target.boxes.subarray(0, 6)];
    this.#noise = ROUNDING * Math.max(...corners.map(Math.abs));
    this.#at.set(vectorAt(source.positions, source.triangles[0]));
  }

  get at(): Vec3 {
    return vectorAt(this.#at, 0);
  }

  /** Measures from the point of the source at `points[at]`, and fills in `nearest`. */
  visit(points: Float64Array, at: number, nearest: TriangleHit): void {
    measure(this.#target, points, at, nearest);
    if (nearest.distance <= this.#noise) nearest.distance = 0;
    if (nearest.distance <= this.distance) return;
    this.distance = nearest.distance;
    for (let k = 0; k < 3; k++) this.#at[k] = points[at + k];
  }

  /** From now on, looks only for points that are farther than `distance`. */
  skipBelow(distance: number): void {
    this.distance = Math.max(this.distance, distance);
  }

  /** Searches the whole source. `guesses` has, for each of its slots, a slot of the target near it. */
  settle(guesses: Uint32Array, { onProgress }: ProgressOptions): void {
    const { positions, triangles } = this.#source;
    for (let slot = 0; slot < guesses.length; slot++) {
      if (slot % 4096 === 0) onProgress?.(slot / guesses.length);
      for (let at = 0; at < 9; at += 3) {
        for (let k = 0, from = 3 * triangles[3 * slot + at / 3]; k < 3; k++) {
          piece[at + k] = positions[from + k];
        }
      }
      this.#bound(3, guesses[slot]);
      if (this.#highest <= this.distance + this.#noise) continue;
      const cover = coverOf(this.#target);
      if (cover.isWithin(this.#source, slot, guesses[slot], this.distance + this.#noise)) continue;
      if (this.#isSettled(3, 0)) continue;
      pushCorners(this.#open, 0, 2, 3, 0);
      this.#walled = guesses[slot];
      while (this.#open.length > 0) this.#refine();
    }
    for (const slack of SLACKS.slice(1)) {
      this.#slack = slack;
      [this.#open, this.#later] = [this.#later, this.#open];
      while (this.#open.length > 0) this.#refine();
    }
  }

  /** Finds the corner of the piece that is farthest from the triangle in `slot`. */
  #bound(count: number, slot: number): void {
    this.#highest = -1;
    for (let i = 0; i < count; i++) {
      findNearestOn(this.#target, slot, piece, 3 * i, hit);
      if (hit.distance > this.#highest) this.#highest = hit.distance, this.#worst = i;
    }
  }

  /** Whether this round is done with the piece. If a stricter one is not, it is put off till then. */
  #isSettled(count: number, depth: number): boolean {
    const excess = this.#highest - this.#noise - this.distance;
    if (excess > this.#slack * this.distance) return false;
    if (excess > SLACKS[SLACKS.length - 1] * this.distance) {
      pushCorners(this.#later, 0, count - 1, count, depth);
    }
    return true;
  }

  /** Takes the last open piece, and settles it or puts back its parts. */
  #refine(): void {
    const open = this.#open,
      { array } = open,
      depth = array[--open.length],
      count = array[--open.length] | 0;
    open.length -= 3 * count;
    for (let i = 0; i < 3 * count; i++) piece[i] = array[open.length + i];
    for (let k = 0; k < 3; k++) {
      let sum = 0;
      for (let at = k; at < 3 * count; at += 3) sum += piece[at] - piece[k];
      centre[k] = piece[k] + sum / count;
    }
    if (count > MOST_CORNERS) {
      pushCorners(open, 0, count >> 1, count, depth),
        pushCorners(open, count >> 1, count, count, depth);
      return;
    }
    // What is left within a wall goes on with the same triangle, which saves a search.
    if (this.#walled >= 0 && this.#tryTriangle(this.#walled, count, depth)) return;
    this.visit(centre, 0, hit);
    const slot = hit.triangle;
    if (this.#tryTriangle(slot, count, depth)) return;
    const worst = this.#worst;
    this.visit(piece, 3 * worst, hit);
    if (this.#isSettled(count, depth)) return;
    // Every other cut halves the piece, so that it shrinks whatever the bisectors do.
    if (depth % 2 === 0 && this.#aimAtBisector(slot, worst)) cutPiece(open, count, worst, depth);
    else cutPiece(open, count, this.#aimAcross(count), depth);
  }

  /** Whether the triangle in `slot` settles the piece, or has a wall that cuts it. */
  #tryTriangle(slot: number, count: number, depth: number): boolean {
    this.#walled = -1;
    this.#bound(count, slot);
    if (this.#isSettled(count, depth)) return true;
    if (!this.#aimAtWall(slot, this.#worst)) return false;
    cutPiece(this.#open, count, this.#worst, depth);
    this.#walled = slot;
    return true;
  }

  /** Whether `plane` has the centre clearly below it and the corner clearly above. */
  #separates(corner: number): boolean {
    return plane[LEVEL] < -this.#noise / 4 && heightOf(3 * corner) > this.#noise / 4;
  }

  /** Looks for an upright plane through a side of the triangle in `slot` that cuts off `corner`. */
  #aimAtWall(slot: number, corner: number): boolean {
    const { positions: p, triangles: t } = this.#target, first = 3 * slot;
    triangleNormalInto(spare, 0, p, t[first], t[first + 1], t[first + 2]);
    normalizeAt(spare, 0);
    for (let side = 0; side < 3; side++) {
      const a = t[first + side];
      edgeInto(plane, 0, p, a, t[first + (side + 1) % 3]);
      crossInto(plane, 0, plane, 0, spare, 0);
      normalizeAt(plane, 0);
      for (let k = 0; k < 3; k++) spare[3 + k] = centre[k] - p[3 * a + k];
      plane[LEVEL] = dotAt(plane, 0, spare, 3);
      if (this.#separates(corner)) return true;
    }
    return false;
  }

  /** Tries the plane where, to first order, the triangle in `slot` is as far as `hit`, which is nearest to `corner`. */
  #aimAtBisector(slot: number, corner: number): boolean {
    pointInto(spare, 0, this.#target, hit);
    findNearestOn(this.#target, slot, centre, 0, hit);
    pointInto(spare, 3, this.#target, hit);
    for (let k = 0; k < 3; k++) {
      plane[k] = centre[k] - spare[k];
      spare[k] = piece[3 * corner + k] - spare[k], spare[3 + k] = centre[k] - spare[3 + k];
    }
    normalizeAt(spare, 0);
    plane[LEVEL] = normalizeAt(spare, 3) - dotAt(plane, 0, spare, 0);
    for (let k = 0; k < 3; k++) plane[k] = spare[3 + k] - spare[k];
    return this.#separates(corner);
  }

  /** Takes the plane through the centre that faces the corner farthest from it, and gives that corner. */
  #aimAcross(count: number): number {
    let farthest = 0;
    for (let i = 0, most = -1; i < count; i++) {
      for (let k = 0; k < 3; k++) spare[k] = piece[3 * i + k] - centre[k];
      const squared = dotAt(spare, 0, spare, 0);
      if (squared > most) most = squared, farthest = i;
    }
    for (let k = 0; k < 3; k++) plane[k] = piece[3 * farthest + k] - centre[k];
    plane[LEVEL] = 0;
    return farthest;
  }
}
