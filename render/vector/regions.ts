/** Fills as the outlines that a file holds: neighbours of one colour lose the sides between them. */

import { type Fill, inUnits, UNITS } from "./drawing.ts";
import { isOpaque } from "./paint.ts";

/** What `loops` wind around, by the nonzero rule. They are x, y, x, y, ... in `UNITS`. */
export interface Region {
  /** The first of its fills, which all have one paint. */
  readonly fill: Fill;
  readonly loops: readonly (readonly number[])[];
}

/** Some readers refuse a very long path. */
const MOST_FILLS = 20_000;

/** Directed edges between points, of which two opposite ones cancel. That changes no winding number. */
class Boundary {
  readonly #numbers = new Map<number, number>();
  readonly #points: number[] = [];
  /** For each point its last edge, or −1; for each edge its end and the edge before it. */
  readonly #lasts: number[] = [];
  readonly #edges: number[] = [];

  add({ polygon: p }: Fill): void {
    const first = this.#numberOf(p[0], p[1]), lasts = this.#lasts, edges = this.#edges;
    for (let i = 2, from = first; i <= p.length; i += 2) {
      const to = i < p.length ? this.#numberOf(p[i], p[i + 1]) : first;
      if (to === from) continue;
      let back = lasts[to];
      while (back >= 0 && edges[back] !== from) back = edges[back + 1];
      if (back >= 0) edges[back] = this.#leave(to);
      else lasts[from] = edges.push(to, lasts[from]) - 2;
      from = to;
    }
  }

  /** As many edges leave each point as reach it, so a walk can end only where it began. */
  loops(): number[][] {
    const loops: number[][] = [], lasts = this.#lasts, points = this.#points;
    for (let start = 0; start < lasts.length; start++) {
      while (lasts[start] >= 0) {
        const loop = [points[2 * start], points[2 * start + 1]];
        for (let at = this.#leave(start); at !== start; at = this.#leave(at)) {
          loop.push(points[2 * at], points[2 * at + 1]);
        }
        loops.push(loop);
      }
    }
    return loops;
  }

  /** Removes a point's last edge, and returns its end. */
  #leave(point: number): number {
    const edge = this.#lasts[point];
    this.#lasts[point] = this.#edges[edge + 1];
    return this.#edges[edge];
  }

  #numberOf(x: number, y: number): number {
    x = inUnits(x), y = inUnits(y);
    // Small, and so quick to look up, in a picture of the usual size.
    const key = (x & 0x7fff) << 15 | y & 0x7fff,
      whole = key + ((x >> 15) * 256 + (y >> 15)) * 2 ** 30;
    let number = this.#numbers.get(whole);
    if (number === undefined) {
      this.#numbers.set(whole, number = this.#lasts.length);
      this.#lasts.push(-1), this.#points.push(x, y);
    }
    return number;
  }
}

/** A translucent fill has no undercoat, so gaps from rounding would show. */
function finely(pixels: number): number {
  return Math.round(10 * UNITS * pixels) / 10;
}

/** One for each run of opaque fills that have one paint. An overlap of translucent ones must count twice. */
export function* regionsOf(fills: readonly Fill[]): Generator<Region> {
  for (let from = 0, to = 1; from < fills.length; from = to++) {
    const fill = fills[from], { paint, polygon } = fill, isSolid = isOpaque(paint);
    while (isSolid && to - from < MOST_FILLS && fills[to]?.paint === paint) to++;
    if (to - from === 1) {
      yield { fill, loops: [polygon.map(isSolid ? inUnits : finely)] };
      continue;
    }
    const boundary = new Boundary();
    for (let at = from; at < to; at++) boundary.add(fills[at]);
    const loops = boundary.loops();
    if (loops.length > 0) yield { fill, loops };
  }
}
