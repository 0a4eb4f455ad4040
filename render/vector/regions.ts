/** Fills as the outlines that a file holds: neighbours of one colour lose the sides between them. */

import { type Fill, inUnits, UNITS } from "./drawing.ts";
import { isOpaque } from "./paint.ts";

/** What `loops` wind around, by the nonzero rule. They are x, y, x, y, ... in `UNITS`. */
export interface Region<T extends Fill> {
  /** The first of its fills, which all have one paint. */
  readonly fill: T;
  readonly loops: readonly (readonly number[])[];
}

/** Some readers refuse a very long path. */
const MOST_FILLS = 20_000;

/** Directed edges between points, of which two opposite ones cancel. That changes no winding number. */
class Boundary {
  readonly #numbers = new Map<number, number>();
  readonly #points: number[] = [];
  /** For each point, those to which its edges lead. */
  readonly #next: number[][] = [];

  add({ polygon: p }: Fill): void {
    const first = this.#numberOf(p[0], p[1]);
    for (let i = 2, from = first; i <= p.length; i += 2) {
      const to = i < p.length ? this.#numberOf(p[i], p[i + 1]) : first;
      if (to === from) continue;
      const back = this.#next[to], at = back.lastIndexOf(from);
      if (at < 0) this.#next[from].push(to);
      else back[at] = back[back.length - 1], back.pop();
      from = to;
    }
  }

  /** As many edges leave each point as reach it, so a walk can end only where it began. */
  loops(): number[][] {
    const loops: number[][] = [], next = this.#next, points = this.#points;
    for (let start = 0; start < next.length; start++) {
      while (next[start].length > 0) {
        const loop = [points[2 * start], points[2 * start + 1]];
        for (let at = next[start].pop()!; at !== start; at = next[at].pop()!) {
          loop.push(points[2 * at], points[2 * at + 1]);
        }
        loops.push(loop);
      }
    }
    return loops;
  }

  #numberOf(x: number, y: number): number {
    x = inUnits(x), y = inUnits(y);
    // Small, and so quick to look up, in a picture of the usual size.
    const key = (x & 0x7fff) << 15 | y & 0x7fff,
      whole = key + ((x >> 15) * 256 + (y >> 15)) * 2 ** 30;
    let number = this.#numbers.get(whole);
    if (number === undefined) {
      this.#numbers.set(whole, number = this.#next.length);
      this.#next.push([]), this.#points.push(x, y);
    }
    return number;
  }
}

/** A translucent fill has no undercoat, so gaps from rounding would show. */
function finely(pixels: number): number {
  return Math.round(10 * UNITS * pixels) / 10;
}

/** One for each run of opaque fills that have one paint. An overlap of translucent ones must count twice. */
export function* regionsOf<T extends Fill>(fills: readonly T[]): Generator<Region<T>> {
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
