/** The lines and points of a view, on the screen. */

import type { WarningOptions } from "../../core/warnings.ts";
import type { Vec3 } from "../../geometry/math/matrix.ts";
import { remembered } from "../../geometry/model/remembered.ts";
import { END, LineRasterizer, type LineTarget, START } from "../raster/line_rasterizer.ts";
import { cloudShader, drawLines } from "../raster/lines.ts";
import type { DrawList } from "../setup/draw_list.ts";
import type { Surface } from "../setup/surface.ts";
import type { View } from "../setup/view.ts";
import { packColor } from "../shading/fragment.ts";
import { Materials } from "../shading/material.ts";
import { CORNER_COLOR, CORNER_SIZE } from "../shading/shader.ts";
import type { Placed } from "./facets.ts";
import { Outlines } from "./outlines.ts";
import { mixed } from "./paint.ts";
import { TriangleProjector } from "./projection.ts";

/** From a point to another, or the same one, each with its Z/W and its colour from `packColor`. */
export interface Segment {
  readonly x0: number;
  readonly y0: number;
  readonly z0: number;
  readonly color0: number;
  readonly x1: number;
  readonly y1: number;
  readonly z1: number;
  readonly color1: number;
  readonly width: number;
}

/** The shares of a segment between which something holds. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

/** The union of spans, in order, with gaps of up to `gap` closed. */
export function merged(spans: Span[], gap: number): Span[] {
  const union: { from: number; to: number }[] = [];
  for (const { from, to } of spans.sort((a, b) => a.from - b.from)) {
    const last = union.at(-1);
    if (last && from - last.to <= gap) last.to = Math.max(last.to, to);
    else union.push({ from, to });
  }
  return union;
}

/** The part between two shares of a segment, in one colour. */
export function pieceOf(s: Segment, from: number, to: number, color: number): Segment {
  const dx = s.x1 - s.x0, dy = s.y1 - s.y0, dz = s.z1 - s.z0;
  return {
    x0: s.x0 + from * dx,
    y0: s.y0 + from * dy,
    z0: s.z0 + from * dz,
    color0: color,
    x1: s.x0 + to * dx,
    y1: s.y0 + to * dy,
    z1: s.z0 + to * dz,
    color1: color,
    width: s.width,
  };
}

function colorOf(corners: Float64Array, corner: number): number {
  const at = corner + CORNER_COLOR;
  return packColor(corners[at], corners[at + 1], corners[at + 2], 1);
}

/** The part that is in the picture. Beyond it there are no facets to hide a line. */
function cropped(s: Segment, { width, height }: View): Segment | undefined {
  if (
    Math.min(s.x0, s.y0, s.x1, s.y1, width - Math.max(s.x0, s.x1), height - Math.max(s.y0, s.y1)) >=
      0
  ) return s;
  let from = 0, to = 1;
  const sides = [[s.x0, s.x1], [s.y0, s.y1], [width - s.x0, width - s.x1], [
    height - s.y0,
    height - s.y1,
  ]];
  for (const [first, last] of sides.map((ends) => ends.map((inside) => inside + 1e-6))) {
    if (first < 0 && last < 0) return undefined;
    if (first < 0) from = Math.max(from, first / (first - last));
    if (last < 0) to = Math.min(to, first / (first - last));
  }
  const color = (t: number): number => mixed(s.color0, s.color1, t);
  return from < to ? { ...pieceOf(s, from, to, color(from)), color1: color(to) } : undefined;
}

/** Takes the line rasterizer's quadrilaterals back to their middles, clipped and fogged as in a PNG. */
function targetFor({ width, height }: View, add: (segment: Segment) => void): LineTarget {
  return {
    width,
    height,
    samples: Infinity,
    fill(c: Float64Array): void {
      const end = CORNER_SIZE, dx = c[3 * end] - c[0], dy = c[3 * end + 1] - c[1];
      add({
        x0: c[0] + dx / 2,
        y0: c[1] + dy / 2,
        z0: c[2],
        color0: colorOf(c, 0),
        x1: c[end] + dx / 2,
        y1: c[end + 1] + dy / 2,
        z1: c[end + 2],
        color1: colorOf(c, end),
        width: Math.round(100 * (dx + dy)) / 100,
      });
    },
    splat(c: Float64Array, radius: number): void {
      const x = c[0], y = c[1], z = c[2], color = colorOf(c, 0), width = 2 * radius;
      add({ x0: x, y0: y, z0: z, color0: color, x1: x, y1: y, z1: z, color1: color, width });
    },
  };
}

/**
 * Calls `add` with each segment and point. With an `ink`, the outlines of faces are drawn in it, and
 * the least of their widths is returned.
 */
export function findSegments(
  shapes: Iterable<Placed>,
  list: DrawList & WarningOptions,
  view: View,
  ink: Vec3 | undefined,
  add: (segment: Segment) => void,
): number {
  // An edge is exactly on its faces. Pulled forward as other lines are, a hidden one would show its ends.
  const target = targetFor(view, (whole) => {
    const part = cropped(whole, view);
    if (part) add(part);
  });
  const free = new LineRasterizer(target), exact = new LineRasterizer(target);
  free.start(view, list), exact.start(view, { ...list, linesCloser: 0 });
  const materials = new Materials(view, list), projector = new TriangleProjector(view);
  const outlines = new WeakMap<Surface, Outlines>(), { pointSize } = list;
  let thinnest = Infinity;
  for (const { leaf, surface, toClip } of shapes) {
    const { appearance } = leaf, { mesh } = surface;
    free.setMatrix(toClip), exact.setMatrix(toClip);
    if (surface.hasLines || appearance.normal) {
      const shader = list.perPixel ? cloudShader(surface, leaf, materials) : undefined;
      const unedged = { ...leaf, appearance: { ...appearance, edge: false } };
      drawLines(free, { surface, leaf: unedged, view, pointSize, shader });
    }
    if (appearance.edge) {
      const edged = { ...leaf, appearance: { ...appearance, vect: false, normal: false } };
      drawLines(exact, { surface, leaf: edged, view, pointSize });
    }
    if (!ink || appearance.face === false || mesh.faces.indices.length < 3) continue;
    projector.use(mesh, toClip);
    const width = (appearance.linewidth ?? 1) * (appearance.edge ? 2 : 1);
    exact.setWidth(width), thinnest = Math.min(thinnest, width);
    const own = remembered(outlines, surface, () => new Outlines(surface, leaf.shape.kind));
    own.forEach(projector, (from, to) => {
      exact.setVertex(START, mesh, from), exact.setVertex(END, mesh, to);
      exact.setColor(START, ink, 0), exact.setColor(END, ink, 0);
      exact.drawSegment(false);
    });
  }
  return thinnest < Infinity ? thinnest : 1;
}
