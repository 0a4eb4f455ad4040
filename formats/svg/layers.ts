/** Lays polylines that lie in parallel planes flat, each plane as a layer. */

import { OoglError } from "../../core/error.ts";
import type { Vec3 } from "../../geometry/math/matrix.ts";
import { cross, dot, scale, subtract, unit, vectorAt } from "../../geometry/math/vector.ts";
import type { Cells, Floats } from "../../geometry/model/geom.ts";

/** A polyline in its plane. A closed one does not repeat its first point. */
export interface Outline {
  /** Two numbers a point: to the right, and up. */
  readonly points: Float64Array;
  readonly closed: boolean;
}

/** The polylines of one plane. */
export interface Layer {
  /** Where the plane is, such as "z = 2". */
  readonly label: string;
  readonly outlines: Outline[];
}

/** From the top, the front and the right, as in a technical drawing. */
const VIEWS: readonly Vec3[] = [[0, 0, 1], [0, -1, 0], [1, 0, 0]];

/** The greatest of the vectors that `measure` makes of the offsets of a line's points from its first. */
function longest(p: Floats, line: Uint32Array, measure: (offset: Vec3) => Vec3): Vec3 {
  let best: Vec3 = [0, 0, 0];
  for (const vertex of line) {
    const next = measure(subtract(vectorAt(p, vertex), vectorAt(p, line[0])));
    if (dot(next, next) > dot(best, best)) best = next;
  }
  return best;
}

/** The normal of the widest triangle in any line, turned upward; if all are straight, any will do. */
function findNormal(p: Floats, lines: readonly Uint32Array[]): Vec3 {
  let best: Vec3 = [0, 0, 0];
  for (const line of lines) {
    const chord = longest(p, line, (offset) => offset);
    const across = longest(p, line, (offset) => cross(chord, offset));
    const isBent = Math.hypot(...across) > 1e-9 * dot(chord, chord);
    const next = isBent ? across : scale(cross(chord, [0, 0, Math.hypot(...chord)]), 1e-9);
    if (dot(next, next) > dot(best, best)) best = next;
  }
  return scale(unit(best), best[2] < 0 ? -1 : 1);
}

function along(p: Floats, vertex: number, [x, y, z]: Vec3): number {
  return x * p[3 * vertex] + y * p[3 * vertex + 1] + z * p[3 * vertex + 2];
}

/** How far lines may stray from their planes: a share of their size, and what float32 does to them. */
function toleranceOf(p: Floats): number {
  let extent = 0, size = 0;
  for (let i = 0; i < p.length; i++) {
    extent = Math.max(extent, Math.abs(p[i] - p[i % 3])), size = Math.max(size, Math.abs(p[i]));
  }
  return 1e-5 * extent + (p instanceof Float32Array ? 1e-6 * size : 0);
}

/**
 * The lines of two vertices or more, in true size, from the lowest plane up. Planes along z are seen
 * from the top, and others with z upward.
 *
 * @throws {OoglError} Unless each line is flat, and their planes are parallel.
 */
export function toLayers(p: Floats, { offsets, indices }: Cells): Layer[] {
  const lines = Array.from(offsets.subarray(1), (end, i) => indices.subarray(offsets[i], end))
    .filter((line) => line.length > 1);
  const isFlat = (normal: Vec3, tolerance: number): boolean =>
    lines.every((line) => {
      const height = along(p, line[0], normal);
      return line.every((vertex) => Math.abs(along(p, vertex, normal) - height) <= tolerance);
    });
  const view = VIEWS.findIndex((normal) => isFlat(normal, 0));
  const normal = VIEWS[view] ?? findNormal(p, lines), tolerance = view < 0 ? toleranceOf(p) : 0;
  if (view < 0 && !isFlat(normal, tolerance)) {
    throw new OoglError("SVG holds only lines that lie in parallel planes, such as slice makes");
  }
  const right = Math.hypot(normal[0], normal[1]) < 1e-5 ? VIEWS[2] : unit(cross(VIEWS[0], normal));
  const up = cross(normal, right), layers: Layer[] = [];
  const heightOf = (line: Uint32Array): number => along(p, line[0], normal) * (view === 1 ? -1 : 1);
  let last = -Infinity;
  for (const line of lines.sort((a, b) => heightOf(a) - heightOf(b))) {
    if (heightOf(line) - last > tolerance) {
      last = heightOf(line);
      const label = `${"zyx"[view] ?? "height"} = ${Number(last.toPrecision(12))}`;
      layers.push({ label, outlines: [] });
    }
    const closed = [0, 1, 2].every((k) => p[3 * line[0] + k] === p[3 * line.at(-1)! + k]);
    const points = new Float64Array(2 * (line.length - +closed))
      .map((_, i) => along(p, line[i >> 1], i & 1 ? up : right));
    layers.at(-1)!.outlines.push({ points, closed });
  }
  return layers;
}
