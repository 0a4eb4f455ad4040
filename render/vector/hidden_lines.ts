/** Hidden-line removal: each segment is clipped by the facets in front of it (Roberts, 1963). */

import { valueAt } from "./convex.ts";
import type { Facet } from "./facets.ts";
import { checkCrowding, type PolygonGrid } from "./lattice.ts";
import { channelOf, colorAt, difference, isOpaque, mixed, over } from "./paint.ts";
import { merged, pieceOf, type Segment, type Span } from "./segments.ts";

/** Where a facet is in front of a segment. */
interface Cover extends Span {
  readonly facet: Facet;
}

/** Pixels by which a facet is widened, so that no line shows along the edge between two. */
const MARGIN = 1e-4;
/** The pixels of a line that are too few to count as hidden, or as seen. */
const TOUCH = 0.05;
/** The difference in a channel, out of 255, between the pieces of a line that changes colour. */
const COLOR_STEP = 4;
/** A facet that covers some of a line takes as long as this many that do not. */
const COVER_COST = 4;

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
  #segments = 0;
  #pairs = 0;

  /** `grid` holds the facets. Gaps between them that are under `grain` wide show nothing. */
  constructor(facets: readonly Facet[], grid: PolygonGrid, grain: number, keepsHidden: boolean) {
    this.#facets = facets, this.#grid = grid, this.#grain = grain, this.#keepsHidden = keepsHidden;
  }

  add(s: Segment): void {
    const walls: Cover[] = [], veils: Cover[] = [];
    const near = this.#grid.near([s.x0, s.y0, s.x1, s.y1]);
    for (const index of near) {
      const cover = coverOf(s, this.#facets[index]);
      if (cover) (isOpaque(cover.facet.paint) ? walls : veils).push(cover);
    }
    this.#pairs += near.length + COVER_COST * (walls.length + veils.length);
    checkCrowding(this.#pairs, this.#facets.length + ++this.#segments);
    if (walls.length === 0) return this.#addSeen(s, 0, 1, veils);
    const length = Math.hypot(s.x1 - s.x0, s.y1 - s.y0);
    if (length === 0) return;
    // A round end would reach over what hides the rest.
    const cap = Math.max(s.width / 2 - this.#grain, 0) / length;
    let start = 0;
    for (const { from, to } of merged(walls, this.#grain / length)) {
      // A facet that only touches an end hides nothing.
      if ((to - from) * length < TOUCH && to - from < 0.5) continue;
      if (start < from - cap && from * length > TOUCH) this.#addSeen(s, start, from - cap, veils);
      if (this.#keepsHidden) this.hidden.push(pieceOf(s, from, to, s.color0));
      start = to + cap;
    }
    if (start === 0 || (1 - start) * length > TOUCH) this.#addSeen(s, start, 1, veils);
  }

  #addSeen(s: Segment, start: number, end: number, veils: readonly Cover[]): void {
    if (veils.length === 0 && s.color0 === s.color1) {
      return void this.seen.push(pieceOf(s, start, end, s.color0));
    }
    const length = Math.hypot(s.x1 - s.x0, s.y1 - s.y0), least = this.#grain / length;
    const steps = Math.ceil(Math.min(difference(s.color0, s.color1) / COLOR_STEP, length / 2));
    const breaks = veils.flatMap(({ from, to }) => [from, to]);
    for (let step = 1; step < steps; step++) breaks.push(step / steps);
    let from = start, runStart = start, color: number | undefined;
    for (const to of [...breaks.filter((t) => t < end - least).sort((a, b) => a - b), end]) {
      if (to < end && to - from < least) continue;
      const tint = tintAt(s, (from + to) / 2, veils);
      if (color !== undefined && difference(color, tint) >= COLOR_STEP) {
        this.seen.push(pieceOf(s, runStart, from, color)), runStart = from, color = undefined;
      }
      color ??= stepped(tint), from = to, this.#pairs += veils.length;
    }
    this.seen.push(pieceOf(s, runStart, end, color!));
  }
}

/** The nearest of the few colours that pieces share, so that they share paths too. */
function stepped(color: number): number {
  const level = (k: number) =>
    Math.min(COLOR_STEP * Math.round(channelOf(color, k) / COLOR_STEP), 255);
  return level(0) | level(1) << 8 | level(2) << 16 | 255 << 24;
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
