/** Colours of polygons: one, or a gradient; and cutting shaded polygons until each has such. */

import { clamped } from "../shading/fragment.ts";
import {
  clipped,
  greatest,
  least,
  lengthOf,
  type Linear,
  linearThrough,
  middleOf,
  type Polygon,
  valueAt,
} from "./convex.ts";
import type { Fill } from "./drawing.ts";

/** From the colour `start` where `share` is 0 to `end` where it is 1. */
export interface Gradient {
  readonly share: Linear;
  readonly start: number;
  readonly end: number;
}

/** Colours are those of `packColor`. */
export type Paint = number | Gradient;

/** The colour at each point of the screen. */
export type Shading = (x: number, y: number) => number;

/** The difference in a channel, out of 255, that does not show. */
const UNSEEN = 2;
/** The further difference that does not show between strips a pixel wide. */
const NARROW = 3;
/** In grains: the lengths up to which a polygon has one colour, and is not cut. A short error shows less. */
const SHORTEST = 5, UNCUT = 7.5, FORGIVEN = 40;
/** The grains between the points at which a gradient is checked, and their most along a side. */
const PROBE_STEP = 24, MOST_PROBES = 12;

export function channelOf(color: number, k: number): number {
  return color >> 8 * k & 255;
}

export function mixed(from: number, to: number, share: number): number {
  let color = 0;
  for (let k = 0; k < 4; k++) {
    const low = channelOf(from, k);
    color |= low + share * (channelOf(to, k) - low) + 0.5 << 8 * k;
  }
  return color;
}

/** `color` as it looks over the opaque `behind`. */
export function over(color: number, behind: number): number {
  return mixed(behind, color, channelOf(color, 3) / 255) | 255 << 24;
}

export function difference(a: number, b: number): number {
  let most = 0;
  for (let k = 0; k < 4; k++) most = Math.max(most, Math.abs(channelOf(a, k) - channelOf(b, k)));
  return most;
}

export function isOpaque(paint: Paint): boolean {
  return (typeof paint === "number" ? paint : paint.start & paint.end) >> 24 === -1;
}

export function colorAt(paint: Paint, x: number, y: number): number {
  if (typeof paint === "number") return paint;
  return mixed(paint.start, paint.end, clamped(valueAt(paint.share, x, y)));
}

/** Where `color` is nearest to the line from `start`, at 0, to `end`, at 1. */
function shareOf(color: number, start: number, end: number): number {
  let along = 0, square = 0;
  for (let k = 0; k < 4; k++) {
    const step = channelOf(end, k) - channelOf(start, k);
    along += step * (channelOf(color, k) - channelOf(start, k)), square += step * step;
  }
  return along / square;
}

/** The paint that is nearest to a triangle's three colours. */
function paintOf(p: Polygon, shading: Shading, tolerance: number): Paint {
  const a = shading(p[0], p[1]), b = shading(p[2], p[3]), c = shading(p[4], p[5]);
  const ab = difference(a, b), bc = difference(b, c), ca = difference(c, a);
  const most = Math.max(ab, bc, ca);
  if (most <= tolerance) return mixed(mixed(a, b, 1 / 2), c, 1 / 3);
  const start = most === ab || most === ca ? a : b, end = most === ab ? b : c;
  const at = (color: number): number => shareOf(color, start, end);
  return { share: linearThrough(p, at(a), at(b), at(c)), start, end };
}

/** Whether `paint` has the colours of `shading` on a lattice with `steps` to a side. */
function fits(p: Polygon, paint: Paint, shading: Shading, steps: number, error: number): boolean {
  for (let i = 0; i <= steps; i++) {
    for (let j = 0; i + j <= steps; j++) {
      const x = p[0] + (i * (p[2] - p[0]) + j * (p[4] - p[0])) / steps;
      const y = p[1] + (i * (p[3] - p[1]) + j * (p[5] - p[1])) / steps;
      if (difference(shading(x, y), colorAt(paint, x, y)) > error) return false;
    }
  }
  return true;
}

/** Cut at the middle of its longest side. */
function halves(p: Polygon): [Polygon, Polygon] {
  const square = (i: number, j: number) => (p[i] - p[j]) ** 2 + (p[i + 1] - p[j + 1]) ** 2;
  const ab = square(0, 2), bc = square(2, 4), ca = square(4, 0);
  const a = ab >= bc && ab >= ca ? 0 : bc >= ca ? 2 : 4, b = (a + 2) % 6, c = (a + 4) % 6;
  const x = (p[a] + p[b]) / 2, y = (p[a + 1] + p[b + 1]) / 2;
  return [[p[a], p[a + 1], x, y, p[c], p[c + 1]], [x, y, p[b], p[b + 1], p[c], p[c + 1]]];
}

/** Cuts shaded polygons into painted ones. */
export interface Refinement {
  readonly shading: Shading;
  /** The least detail that is kept, in pixels. */
  readonly grain: number;
  /** Whether a part is worth painting. */
  isWanted(part: Polygon): boolean;
  add(part: Polygon, paint: Paint): void;
}

export function refine(p: Polygon, job: Refinement): void {
  const { shading, grain } = job, length = lengthOf(p) / grain;
  if (length <= SHORTEST) return job.add(p, shading(middleOf(p, 0), middleOf(p, 1)));
  if (p.length > 6) {
    for (let i = 4; i < p.length; i += 2) {
      const part = [p[0], p[1], p[i - 2], p[i - 1], p[i], p[i + 1]];
      if (job.isWanted(part)) refine(part, job);
    }
    return;
  }
  const tolerance = UNSEEN + FORGIVEN / length, paint = paintOf(p, shading, tolerance);
  const steps = Math.min(1 + Math.ceil(length / PROBE_STEP), MOST_PROBES);
  if (fits(p, paint, shading, steps, tolerance)) return job.add(p, paint);
  if (length <= UNCUT) return job.add(p, shading(middleOf(p, 0), middleOf(p, 1)));
  for (const half of halves(p)) if (job.isWanted(half)) refine(half, job);
}

/** How many strips a fill needs. Their colours may differ by `step`, or more if narrow. */
function bandCount(polygon: Polygon, { share, start, end }: Gradient, step: number): number {
  const span = greatest(share, polygon) - least(share, polygon);
  const levels = span * difference(start, end), pixels = span / Math.hypot(share[0], share[1]);
  // The n for which levels / n = step + NARROW / (pixels / n).
  const count = 2 * levels / (step + Math.sqrt(step * step + 4 * NARROW * levels / pixels));
  // None is thinner than half a pixel, or two if the step is coarse.
  return Math.round(Math.min(count, step > UNSEEN ? pixels / 2 : 2 * pixels)) || 1;
}

/** The fills, with each gradient as those strips, of one colour each, unless it needs more than `most`. */
export function banded(fills: readonly Fill[], most = Infinity, step: number = UNSEEN): Fill[] {
  const out: Fill[] = [];
  for (const fill of fills) {
    const { polygon, paint } = fill;
    const count = typeof paint === "number" ? 0 : bandCount(polygon, paint, step);
    if (typeof paint === "number" || count > most) {
      out.push(fill);
      continue;
    }
    const { share, share: [a, b, c], start, end } = paint;
    const low = least(share, polygon), width = (greatest(share, polygon) - low) / count;
    for (let i = 0; i < count; i++) {
      const from = low + width * i, above = i > 0 ? clipped(polygon, [a, b, c - from]) : polygon;
      const band = i + 1 < count ? clipped(above, [-a, -b, from + width - c]) : above;
      if (band.length < 6) continue;
      out.push({ polygon: band, paint: mixed(start, end, clamped(from + width / 2)) });
    }
  }
  return out;
}
