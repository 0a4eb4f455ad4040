/** Hidden lines as dashes, whose gaps no other line fills. */

import type { Size } from "../../image/resize.ts";
import type { Strokes } from "./drawing.ts";
import type { Segment } from "./segments.ts";
import { grouped } from "./strokes.ts";

/** Hidden lines are this much thinner; their dashes and gaps are so many of the whole width long. */
const HIDDEN_WIDTH = 0.6, DASH = 3.5, GAP = 3;
/** The pixels within which lines are one, unless a picture would have more than the most such cells. */
const CELL = 0.4, MOST_CELLS = 64e6;
/** The cells across which a path goes on, as where it crosses another. */
const BRIDGE = 10;

/** Where lines have been drawn. A mesh's silhouette doubles back on itself, and edges lie behind edges. */
class Trail {
  readonly #cell: number;
  readonly #columns: number;
  readonly #isTaken: Uint8Array;

  constructor({ width, height }: Size) {
    this.#cell = Math.max(CELL, Math.sqrt(width * height / MOST_CELLS));
    this.#columns = Math.ceil(width / this.#cell) + 3;
    this.#isTaken = new Uint8Array(this.#columns * (Math.ceil(height / this.#cell) + 3));
  }

  /** Draws a path, and returns its stretches that run along nothing drawn before. */
  follow(path: readonly number[]): number[][] {
    const stretches: number[][] = [], cell = this.#cell;
    let last: number[] = [];
    for (let i = 0; i + 2 < path.length; i += 2) {
      const dx = path[i + 2] - path[i], dy = path[i + 3] - path[i + 1];
      const steps = Math.ceil(2 * Math.hypot(dx, dy) / cell);
      for (let step = 0, points = 0; step < steps; step++) {
        const x = path[i] + dx * step / steps, y = path[i + 1] + dy * step / steps;
        if (!this.#take(x, y)) continue;
        const apart = (x - last[last.length - 2]) ** 2 + (y - last[last.length - 1]) ** 2;
        if (!(apart < (BRIDGE * cell) ** 2)) stretches.push(last = []), points = 0;
        // Two points of a segment are enough.
        if (++points > 2) last[last.length - 2] = x, last[last.length - 1] = y;
        else last.push(x, y);
      }
    }
    return stretches;
  }

  /** Takes the cells around a point, if its own is free. */
  #take(x: number, y: number): boolean {
    const columns = this.#columns, isTaken = this.#isTaken;
    const at = (y / this.#cell + 1 | 0) * columns + (x / this.#cell + 1 | 0);
    if (isTaken[at]) return false;
    for (let row = at - columns; row <= at + columns; row += columns) {
      isTaken[row - 1] = isTaken[row] = isTaken[row + 1] = 1;
    }
    return true;
  }
}

function lengthOf(path: readonly number[]): number {
  let sum = 0;
  for (let i = 2; i < path.length; i += 2) {
    sum += Math.hypot(path[i] - path[i - 2], path[i + 1] - path[i - 1]);
  }
  return sum;
}

/** Dashed strokes for hidden pieces. What has no room for a dash and a gap is left out. */
export function dashedStrokesOf(
  hidden: readonly Segment[],
  seen: readonly Segment[],
  size: Size,
): Strokes[] {
  if (hidden.length === 0) return [];
  const trail = new Trail(size);
  for (const { x0, y0, x1, y1 } of seen) trail.follow([x0, y0, x1, y1]);
  return grouped(hidden).map((strokes) => {
    const unit = Math.max(strokes.width, 1), dashes = [DASH * unit, GAP * unit] as const;
    const paths = strokes.paths.map((path) => ({ path, length: lengthOf(path) }))
      .sort((a, b) => b.length - a.length)
      .flatMap(({ path }) => trail.follow(path))
      .filter((path) => lengthOf(path) > dashes[0] + dashes[1]);
    return { ...strokes, paths, width: HIDDEN_WIDTH * strokes.width, dashes };
  }).filter(({ paths }) => paths.length > 0);
}
