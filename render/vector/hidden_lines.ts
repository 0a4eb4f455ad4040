/** Hidden-line removal: each segment is clipped by the facets in front of it (Roberts, 1963). */

import { valueAt } from "./convex.ts";
import type { Facet } from "./facets.ts";
import type { PolygonGrid } from "./lattice.ts";
import { colorAt, difference, isOpaque, mixed, over } from "./paint.ts";
import { pieceOf, type Segment } from "./segments.ts";

/** The shares of a segment between which a facet is in front of it. */
interface Cover {
  readonly from: number;
  readonly to: number;
  readonly facet: Facet;
}

/** Pixels by which a facet is widened, so that no line shows along the edge between two. */
const MARGIN = 1e-4;
/** The difference in a channel, out of 255, between the pieces of a line that changes colour. */
const COLOR_STEP = 4;

function coverOf(s: Segment, facet: Facet): Cover | undefined {
  const { polygon: p, depth, slack } = facet;
  if (facet.near + slack >= Math.max(s.z0, s.z1)) return undefined;
  let from = 0, to = 1;
  // The depth, then each side, as a function that is positive where the segment is covered.
  let first = s.z0 - valueAt(depth, s.x0, s.y0), last = s.z1 - valueAt(depth, s.x1, s.y1);
  if (Math.max(first, last) <= 2 * slack) return undefined;
  for (let i = 0, j = p.length - 2;; j = i, i += 2) {
    if (first < 0 && last < 0) return undefined;
    if (first < 0) from = Math.max(from, first / (first - last));
    else if (last < 0) to = Math.min(to, first / (first - last));
    if (i === p.length) return from < to ? { from, to, facet } : undefined;
    const a = p[j + 1] - p[i + 1], b = p[i] - p[j];
    const c = MARGIN * (Math.abs(a) + Math.abs(b)) + 1e-9 - a * p[i] - b * p[i + 1];
    first = a * s.x0 + b * s.y0 + c, last = a * s.x1 + b * s.y1 + c;
  }
}

/** Sorts segments into pieces of one colour: those that are seen, tinted by what is before them, and the hidden. */
export class LineClipper {
  readonly seen: Segment[] = [];
  readonly hidden: Segment[] = [];
  readonly #facets: readonly Facet[];
  readonly #grid: PolygonGrid;
  readonly #grain: number;
  readonly #keepsHidden: boolean;

  /** `grid` holds the facets. Gaps between them that are under `grain` wide show nothing. */
  constructor(facets: readonly Facet[], grid: PolygonGrid, grain: number, keepsHidden: boolean) {
    this.#facets = facets, this.#grid = grid, this.#grain = grain, this.#keepsHidden = keepsHidden;
  }

  add(s: Segment): void {
    const walls: Cover[] = [], veils: Cover[] = [];
    for (const index of this.#grid.near([s.x0, s.y0, s.x1, s.y1])) {
      const cover = coverOf(s, this.#facets[index]);
      if (cover) (isOpaque(cover.facet.paint) ? walls : veils).push(cover);
    }
    if (walls.length === 0) return this.#addSeen(s, 0, 1, veils);
    const length = Math.hypot(s.x1 - s.x0, s.y1 - s.y0);
    // A round end would reach over what hides the rest.
    const cap = Math.max(s.width / 2 - this.#grain, 0) / length;
    let reached = 0, hiddenFrom = 0;
    walls.sort((a, b) => a.from - b.from).push({ from: 1, to: 1, facet: walls[0].facet });
    for (const { from, to } of walls) {
      if ((from - reached) * length > this.#grain / (reached > 0 && from < 1 ? 1 : 8)) {
        const start = reached > 0 ? reached + cap : 0, end = from < 1 ? from - cap : 1;
        if (start < end) this.#addSeen(s, start, end, veils);
        this.#addHidden(s, hiddenFrom, reached), hiddenFrom = from;
      }
      reached = Math.max(reached, to);
    }
    if (length > 0) this.#addHidden(s, hiddenFrom, 1);
  }

  #addHidden(s: Segment, from: number, to: number): void {
    if (this.#keepsHidden && from < to) this.hidden.push(pieceOf(s, from, to, s.color0));
  }

  #addSeen(s: Segment, start: number, end: number, veils: readonly Cover[]): void {
    if (veils.length === 0 && s.color0 === s.color1) {
      return void this.seen.push(pieceOf(s, start, end, s.color0));
    }
    const length = Math.hypot(s.x1 - s.x0, s.y1 - s.y0), least = this.#grain / length;
    const steps = Math.ceil(Math.min(difference(s.color0, s.color1) / COLOR_STEP, length / 2));
    const breaks = veils.flatMap(({ from, to }) => [from, to]);
    for (let step = 1; step < steps; step++) breaks.push(step / steps);
    let from = start;
    for (const to of [...breaks.filter((t) => t < end - least).sort((a, b) => a - b), end]) {
      if (to < end && to - from < least) continue;
      this.seen.push(pieceOf(s, from, to, tintAt(s, (from + to) / 2, veils))), from = to;
    }
  }
}

function tintAt(s: Segment, t: number, veils: readonly Cover[]): number {
  const x = s.x0 + t * (s.x1 - s.x0), y = s.y0 + t * (s.y1 - s.y0);
  return veils.filter(({ from, to }) => from <= t && t < to)
    .sort((a, b) => valueAt(b.facet.depth, x, y) - valueAt(a.facet.depth, x, y))
    .reduce(
      (color, { facet }) => over(colorAt(facet.paint, x, y), color),
      mixed(s.color0, s.color1, t),
    );
}
