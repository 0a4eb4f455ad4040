/**
 * Where a value lies on the level, a level set has a knot of vertices around that point. They become
 * one, unless the surface would then touch itself (compare Raman and Wenger, "Quality isosurface mesh
 * generation using an extended marching cubes lookup table", 2008).
 */

import { List, type NumberArray } from "../../core/lists.ts";
import { gather } from "../model/cells.ts";
import type { Floats } from "../model/geom.ts";
import { remembered } from "../model/remembered.ts";
import type { LevelSet } from "./flying_edges.ts";

/** Data that would need more lies too far from the origin for float32. */
export const MOST_MARGIN = 2 ** -10;

/** The share of an edge that keeps vertices apart in a float32 file, at coordinates up to `reach`. */
export function singleMargin(reach: number, length: number): number {
  return Math.min(2 ** -22 * reach / length || 1, MOST_MARGIN);
}

/** Each knot that is left open may force its neighbours open. After so many rounds, all are. */
const ROUNDS = 16;

/** Whether the sides from `start` to `end`, of two vertices each, are one path or one true loop. */
function isOneFan(sides: Uint32Array, start: number, end: number): boolean {
  let first = -1;
  for (let i = start; i < end; i += 2) {
    let follows = false;
    for (let j = start; j < end; j += 2) {
      if (j !== i && (sides[i] === sides[j] || sides[i + 1] === sides[j + 1])) return false;
      follows ||= sides[j + 1] === sides[i];
    }
    if (!follows) first = i;
  }
  if (first < 0 && end - start === 4) return false;
  let seen = 0;
  for (
    let from = Math.max(first, start), at = from;
    at < end && (at !== from || !seen);
    seen += 2
  ) {
    const next = sides[at + 1];
    for (at = start; at < end && sides[at] !== next;) at += 2;
  }
  return seen === end - start;
}

class Knots {
  /** For each vertex that is to be merged, its knot plus 1. */
  readonly of: Uint32Array;
  /** The point and the first vertex of each knot. */
  readonly points: number[] = [];
  readonly leaders: number[] = [];
  readonly #held: Uint32Array;

  constructor({ positions, held }: LevelSet) {
    const numbers = new Map<number, number>();
    this.of = new Uint32Array(positions.length / 3), this.#held = held;
    for (let at = 0; at < held.length; at += 2) {
      this.of[held[at]] = remembered(numbers, held[at + 1], () => {
        this.points.push(held[at + 1]);
        return this.leaders.push(held[at]);
      });
    }
  }

  merged(vertex: number): number {
    return this.of[vertex] ? this.leaders[this.of[vertex] - 1] : vertex;
  }

  /** Opens the knots at which `triangles` would not be one fan, and tells whether there were any. */
  openPinched(triangles: Uint32Array): boolean {
    const eachCorner = (visit: (knot: number, b: number, c: number) => void): void => {
      for (let at = 0; at < triangles.length; at += 3) {
        const a = this.merged(triangles[at]), b = this.merged(triangles[at + 1]);
        const c = this.merged(triangles[at + 2]), { of } = this;
        if (a === b || b === c || c === a) continue;
        if (of[a]) visit(of[a], b, c);
        if (of[b]) visit(of[b], c, a);
        if (of[c]) visit(of[c], a, b);
      }
    };
    const ends = new Uint32Array(this.leaders.length + 2), held = this.#held;
    eachCorner((knot) => ends[knot + 1] += 2);
    for (let knot = 1; knot < ends.length; knot++) ends[knot] += ends[knot - 1];
    const sides = new Uint32Array(ends[ends.length - 1]);
    eachCorner((knot, b, c) => (sides[ends[knot]++] = b, sides[ends[knot]++] = c));
    const pinched = this.leaders.map((_, k) => !isOneFan(sides, ends[k], ends[k + 1]));
    for (let at = 0; at < held.length; at += 2) {
      if (this.of[held[at]] && pinched[this.of[held[at]] - 1]) this.of[held[at]] = 0;
    }
    return pinched.includes(true);
  }
}

/** The triangles that have a vertex in a knot. */
function findTouching(triangles: Uint32Array, knots: Uint32Array): Uint32Array {
  const found = new List(Uint32Array);
  for (let at = 0; at < triangles.length; at += 3) {
    if (knots[triangles[at]] | knots[triangles[at + 1]] | knots[triangles[at + 2]]) {
      found.push(at / 3);
    }
  }
  return found.toArray();
}

/** Takes the items numbered in `gone`, which rise, out of an array with `width` numbers for each. */
function closeGaps<T extends NumberArray>(values: T, width: number, gone: readonly number[]): T {
  gone.forEach((item, k) =>
    values.copyWithin(width * (item - k), width * (item + 1), width * (gone[k + 1] ?? Infinity))
  );
  return values.subarray(0, values.length - width * gone.length) as T;
}

/** Fills `numbers` with what each item's becomes once the rising `gone` are taken out. */
function numberRest(numbers: Uint32Array, gone: readonly number[]): void {
  for (let k = 0, old = 0; k <= gone.length; k++) {
    for (const end = gone[k] ?? numbers.length; old < end; old++) numbers[old] = old - k;
  }
}

function renumber(triangles: Uint32Array, numbers: Uint32Array): void {
  for (let at = 0; at < triangles.length; at++) triangles[at] = numbers[triangles[at]];
}

/** Drops the rising vertices `gone`. `numbers` is room for one number a vertex. */
function dropVertices(set: LevelSet, gone: readonly number[], numbers: Uint32Array): LevelSet {
  const { positions, triangles, origins } = set;
  numberRest(numbers, gone), renumber(triangles, numbers);
  return {
    ...set,
    positions: closeGaps(positions, 3, gone),
    origins: origins && {
      offsets: origins.offsets.subarray(0, origins.offsets.length - gone.length),
      indices: closeGaps(origins.indices, 2, gone),
      weights: closeGaps(origins.weights, 2, gone),
    },
  };
}

/** The level set with its held vertices moved onto their points. Its arrays are overwritten. */
export function snapToPoints(
  set: LevelSet,
  positionsAt: (points: Uint32Array) => Floats,
): Omit<LevelSet, "held"> {
  if (set.held.length === 0) return set;
  const { positions, triangles, origins, sources } = set, knots = new Knots(set);
  const touching = findTouching(triangles, knots.of), corners = gather(triangles, 3, touching);
  for (let round = 0; knots.openPinched(corners); round++) if (round === ROUNDS) return set;
  const places = positionsAt(Uint32Array.from(knots.points)), gone: number[] = [];
  knots.leaders.forEach((vertex, knot) => {
    if (!knots.of[vertex]) return;
    for (let k = 0; k < 3; k++) positions[3 * vertex + k] = places[3 * knot + k];
    origins?.indices.fill(knots.points[knot], 2 * vertex, 2 * vertex + 2);
  });
  // A vertex that outlives one of its triangles is in another that touches a knot.
  const unused = new Set(corners);
  for (const triangle of touching) {
    const at = 3 * triangle;
    for (let k = at; k < at + 3; k++) triangles[k] = knots.merged(triangles[k]);
    const a = triangles[at], b = triangles[at + 1], c = triangles[at + 2];
    if (a === b || b === c || c === a) gone.push(triangle);
    else unused.delete(a), unused.delete(b), unused.delete(c);
  }
  const left = {
    triangles: closeGaps(triangles, 3, gone),
    sources: sources && closeGaps(sources, 1, gone),
  };
  return dropVertices({ ...set, ...left }, [...unused].sort((a, b) => a - b), knots.of);
}
