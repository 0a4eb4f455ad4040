/** Loops in a plane, made fit for a sweep. */

import { area } from "../math/predicates.ts";

/** Loops of corners, with the inside on their left. */
export interface Outline {
  /** x, y and an unused z for each corner. */
  readonly points: Float64Array;
  readonly next: number[];
  readonly previous: number[];
  /** The corners that are still in a loop, by y and then by x. */
  readonly order: number[];
  /** Triangles without area, which make up the difference from the loops as they were given. */
  readonly flat: number[];
}

function coincide(p: Float64Array, a: number, b: number): boolean {
  return p[3 * a] === p[3 * b] && p[3 * a + 1] === p[3 * b + 1];
}

/** Negative if `a` comes first. Going by x among equal y is as if no side were level. */
function compareHeights(p: Float64Array, a: number, b: number): number {
  return p[3 * a + 1] - p[3 * b + 1] || p[3 * a] - p[3 * b];
}

/**
 * Links the corners from each of `offsets` to the next into a loop. No side is left without length,
 * and corners at one point are linked so that their inside angles do not overlap.
 */
export function linkOutline(points: Float64Array, offsets: ArrayLike<number>): Outline {
  const count = offsets[offsets.length - 1], order: number[] = [], flat: number[] = [];
  const next = new Array<number>(count).fill(0), previous = next.slice();
  const outline = { points, next, previous, order, flat };
  for (let loop = 0; loop + 1 < offsets.length; loop++) {
    const start = offsets[loop], end = offsets[loop + 1], kept = order.length;
    for (let a = start; a < end; a++) link(outline, a, a + 1 < end ? a + 1 : start);
    for (let a = start, left = end - start; a < end; a++) {
      if (left < 2 || !coincide(points, a, next[a])) order.push(a);
      else {
        if (left-- > 2) flat.push(previous[a], a, next[a]);
        link(outline, previous[a], next[a]);
      }
    }
    if (order.length === kept + 1) order.pop();
  }
  order.sort((a, b) => compareHeights(points, a, b));
  for (let start = 0, end = 0; start < order.length; start = end) {
    end = endOfPoint(outline, start);
    if (end > start + 1) separateAngles(outline, order.slice(start, end));
  }
  return outline;
}

/** Where in `order` the corners at the same point as that at `start` end. */
export function endOfPoint({ points, order }: Outline, start: number): number {
  let end = start + 1;
  while (end < order.length && coincide(points, order[start], order[end])) end++;
  return end;
}

function link({ next, previous }: Outline, a: number, b: number): void {
  next[a] = b, previous[b] = a;
}

/** Counter-clockwise round a point, a side that leaves opens an angle and one that arrives closes it. */
function separateAngles(outline: Outline, corners: number[]): void {
  const { points, next, previous, flat } = outline, [centre] = corners;
  const rays = corners.flatMap((a) => [
    { to: previous[a], step: -1, rank: 0, depth: 0 },
    { to: next[a], step: 1, rank: 0, depth: 0 },
  ]);
  const half = (to: number): number => Math.sign(compareHeights(points, to, centre));
  const compare = (a: number, b: number): number => half(a) - half(b) || area(points, centre, b, a);
  rays.sort((r, s) => compare(r.to, s.to));
  let depth = 0, least = 0, most = 0;
  rays.forEach((ray, i) => {
    const isTied = i > 0 && compare(rays[i - 1].to, ray.to) === 0;
    ray.rank = isTied ? rays[i - 1].rank : i, ray.depth = isTied ? rays[i - 1].depth : depth;
    least = Math.min(least, ray.depth), most = Math.max(most, ray.depth);
    depth += ray.step;
  });
  if (least === most) return; // Every side is doubled, so nothing here tells inside from outside.
  // Between sides that run together lies the opposite of what lies before them.
  rays.sort((r, s) => r.rank - s.rank || (r.depth === least ? s.step - r.step : r.step - s.step));
  const open: number[] = [], early: number[] = [];
  const join = (from: number, to: number): void => {
    const a = next[from], b = previous[to], other = next[a];
    if (a === b) return;
    flat.push(a, b, to, b, a, other);
    link(outline, a, to), link(outline, b, other);
  };
  for (const { to, step } of rays) {
    if (step > 0) open.push(to);
    else if (open.length > 0) join(to, open.pop()!);
    else early.push(to);
  }
  for (const from of early) join(from, open.pop()!);
}
