/**
 * A quick proof that a triangle is near a surface: seen along its normal, the surface covers it without
 * a gap or a fold, and nowhere lies high above or below it. Between surfaces that nearly coincide this
 * settles almost every triangle, by a walk over a few neighbours and without a search.
 */

import { crossInto, dotAt, edgeInto, normalizeAt } from "../../math/packed.ts";
import { weldedSurface } from "../../mesh/edges.ts";
import { buildHalfEdges, twin } from "../../mesh/half_edges.ts";
import { uniformCells } from "../../model/cells.ts";
import type { Bvh } from "../../spatial/bvh.ts";
import { samePosition } from "../../spatial/same_position.ts";

/** A walk gives up after so many triangles. */
const LONGEST_WALK = 2048;
/** The covered triangle is taken to be larger by this share, so that rounding hides no part of it. */
const MARGIN = 1e-9;

/** The axes that give a point's u, v and height, the origin, and room for two sides. */
const frame = new Float64Array(18), U = 0, V = 3, UP = 6, ORIGIN = 9, SIDE_U = 12, SIDE_V = 15;
/** The u, v and height of each corner of the covering triangle in hand. */
const seen = new Float64Array(9);
const queue = new Uint32Array(LONGEST_WALK);

/** Sets the frame in which the triangle in `slot` is the unit one. False if it is too thin to have one. */
function aimAt({ positions: p, triangles: t }: Bvh, slot: number): boolean {
  const a = t[3 * slot];
  edgeInto(frame, SIDE_U, p, a, t[3 * slot + 1]), edgeInto(frame, SIDE_V, p, a, t[3 * slot + 2]);
  crossInto(frame, UP, frame, SIDE_U, frame, SIDE_V);
  const area = normalizeAt(frame, UP);
  crossInto(frame, U, frame, SIDE_V, frame, UP), crossInto(frame, V, frame, UP, frame, SIDE_U);
  for (let k = 0; k < 3; k++) {
    frame[U + k] /= area, frame[V + k] /= area, frame[ORIGIN + k] = p[3 * a + k];
  }
  return area > 1e-5 * (dotAt(frame, SIDE_U, frame, SIDE_U) + dotAt(frame, SIDE_V, frame, SIDE_V));
}

/** Fills in `seen`, and gives twice the signed area that the triangle in `slot` shows. */
function look({ positions: p, triangles: t }: Bvh, slot: number): number {
  for (let i = 0; i < 3; i++) {
    const at = 3 * t[3 * slot + i], x = p[at] - frame[ORIGIN];
    const y = p[at + 1] - frame[ORIGIN + 1], z = p[at + 2] - frame[ORIGIN + 2];
    for (let k = 0; k < 3; k++) {
      seen[3 * i + k] = x * frame[3 * k] + y * frame[3 * k + 1] + z * frame[3 * k + 2];
    }
  }
  return (seen[3] - seen[0]) * (seen[7] - seen[1]) - (seen[6] - seen[0]) * (seen[4] - seen[1]);
}

/** The greatest height of the side from `seen[i]` to `seen[j]` over the unit triangle; −1 if it passes by. */
function heightOfSide(i: number, j: number): number {
  let first = 0, last = 1;
  for (let k = 0; k < 3; k++) {
    const from = MARGIN + (k < 2 ? seen[i + k] : 1 - seen[i] - seen[i + 1]);
    const to = MARGIN + (k < 2 ? seen[j + k] : 1 - seen[j] - seen[j + 1]);
    if (from < 0 && to < 0) return -1;
    if (from < 0) first = Math.max(first, from / (from - to));
    else if (to < 0) last = Math.min(last, from / (from - to));
  }
  const start = seen[i + 2], rise = seen[j + 2] - start;
  return first > last
    ? -1
    : Math.max(Math.abs(start + first * rise), Math.abs(start + last * rise));
}

/** The greatest height of `seen`, which shows `area`, over a corner of the unit triangle; −1 if it is over none. */
function heightAtCorners(area: number): number {
  let most = -1;
  for (let corner = 0; corner < 3; corner++) {
    const u = (corner & 1) - seen[0], v = (corner >> 1) - seen[1];
    const b = (u * (seen[7] - seen[1]) - v * (seen[6] - seen[0])) / area;
    const c = (v * (seen[3] - seen[0]) - u * (seen[4] - seen[1])) / area;
    if (b < 0 || c < 0 || b + c > 1) continue;
    most = Math.max(most, Math.abs(seen[2] + b * (seen[5] - seen[2]) + c * (seen[8] - seen[2])));
  }
  return most;
}

/** Walks over the triangles of one surface. */
export class Cover {
  readonly #surface: Bvh;
  /** For each side of each slot, the slot across it, or −1. */
  readonly #across: Int32Array;
  /** For each slot, the last walk that reached it. */
  readonly #walks: Uint32Array;
  #walk = 0;

  constructor(surface: Bvh) {
    const { positions, triangles } = surface, faces = uniformCells(triangles, 3);
    const table = buildHalfEdges(weldedSurface({ positions, faces }, samePosition(positions)));
    this.#surface = surface, this.#walks = new Uint32Array(triangles.length / 3);
    this.#across = new Int32Array(triangles.length);
    for (let h = 0; h < triangles.length; h++) this.#across[h] = Math.floor(twin(table, h) / 3);
  }

  /** True only if all of the triangle in `slot` of `source` is within `reach`. The walk begins at the slot `start`. */
  isWithin(source: Bvh, slot: number, start: number, reach: number): boolean {
    if (!aimAt(source, slot)) return false;
    const walks = this.#walks, walk = ++this.#walk;
    let facing = 0, meets = false;
    queue[0] = start, walks[start] = walk;
    for (let done = 0, count = 1; done < count; done++) {
      const next = queue[done], area = look(this.#surface, next);
      if (!(area * (facing ||= Math.sign(area)) > 0)) return false;
      const atCorners = heightAtCorners(area);
      if (atCorners > reach) return false;
      meets ||= atCorners >= 0;
      for (let side = 0; side < 3; side++) {
        const height = heightOfSide(3 * side, side < 2 ? 3 * side + 3 : 0);
        if (height < 0) continue;
        const other = this.#across[3 * next + side];
        if (!(height <= reach) || other < 0 || count === LONGEST_WALK) return false;
        if (walks[other] !== walk) walks[other] = walk, queue[count++] = other;
        meets = true;
      }
    }
    return meets;
  }
}
