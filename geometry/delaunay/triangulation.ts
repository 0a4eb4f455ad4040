import { OoglError } from "../../core/error.ts";
import type { LimitOptions } from "../../core/limits.ts";
import { warn, type WarningOptions } from "../../core/warnings.ts";
import { isFiniteAt } from "../model/bounds.ts";
import { gather, nextCorner, sequence } from "../model/cells.ts";
import type { Floats } from "../model/geom.ts";
import { samePosition } from "../spatial/same_position.ts";
import { findSpan, type Span, toSpan } from "./span.ts";
import { type Simplices, tetrahedralize } from "./tetrahedra.ts";
import Delaunator from "npm:delaunator@^5.1.0";
import { area } from "../math/predicates.ts";

function swept(points: Float64Array): Simplices {
  const xy = new Float64Array(points.length / 3 * 2);
  // Delaunator turns clockwise, so it is given the mirror image.
  for (let i = 0; 2 * i < xy.length; i++) {
    xy[2 * i] = points[3 * i];
    xy[2 * i + 1] = -points[3 * i + 1];
  }
  const { triangles, halfedges } = new Delaunator(xy);
  const neighbors = halfedges.map((_, corner) => Math.floor(halfedges[nextCorner(corner)] / 3));
  return { corners: triangles, neighbors };
}

/** Whether every point is used and no triangle is flat or turned over. */
function isSound(points: Float64Array, { corners }: Simplices): boolean {
  const used = new Uint8Array(points.length / 3);
  for (let at = 0; at < corners.length; at += 3) {
    const a = corners[at], b = corners[at + 1], c = corners[at + 2];
    if (!(area(points, a, b, c) > 0)) return false;
    used[a] = used[b] = used[c] = 1;
  }
  return !used.includes(0);
}

/** With one more point above the plane, the Delaunay tetrahedra stand on the Delaunay triangles. */
function exact(points: Float64Array): Simplices {
  const apex = points.length / 3, raised = new Float64Array(points.length + 3);
  raised.set(points);
  raised[3 * apex + 2] = 1;
  const cones = tetrahedralize(raised, {}), size = cones.corners.length / 4 * 3;
  const corners = new Uint32Array(size), neighbors = new Int32Array(size);
  for (let to = 0, top = -1; to < size;) {
    top = cones.corners.indexOf(apex, top + 1);
    for (let k = 3; k > 0; k--, to++) {
      corners[to] = cones.corners[top ^ k];
      neighbors[to] = cones.neighbors[top ^ k];
    }
  }
  return { corners, neighbors };
}

/**
 * The Delaunay triangles of distinct points with z = 0; none if they are collinear. Delaunator sorts
 * and flips by rounded distances, and where that costs it a point the slower, exact way is taken.
 */
function triangulatePlane(points: Float64Array): Simplices {
  const quick = swept(points);
  return isSound(points, quick) ? quick : exact(points);
}

/** Simplices with `span.dimension + 1` corners each, over the distinct points. */
export interface Triangulation extends Simplices {
  readonly span: Span;
  /** Three coordinates in the span for each point; those past its dimension are 0. */
  readonly points: Float64Array;
  /** For each point, the first of the given positions that lies there. */
  readonly sources: Uint32Array;
}

function segments(points: Float64Array): Simplices {
  const order = sequence(points.length / 3).sort((a, b) => points[3 * a] - points[3 * b]);
  const count = order.length - 1;
  const corners = new Uint32Array(2 * count), neighbors = new Int32Array(2 * count);
  for (let i = 0; i < count; i++) {
    corners[2 * i] = order[i];
    corners[2 * i + 1] = order[i + 1];
    neighbors[2 * i] = i + 1 < count ? i + 1 : -1;
    neighbors[2 * i + 1] = i - 1;
  }
  return { corners, neighbors };
}

function joinPoints(points: Float64Array, dimension: number, options: LimitOptions): Simplices {
  if (dimension === 3) return tetrahedralize(points, options);
  if (dimension === 2) return triangulatePlane(points);
  if (dimension === 1) return segments(points);
  return { corners: Uint32Array.of(0), neighbors: Int32Array.of(-1) };
}

function projected(positions: Floats, span: Span): Float64Array {
  const points = new Float64Array(positions.length);
  for (let at = 0; at < points.length; at += 3) {
    toSpan(span, positions, at, points, at);
    for (let i = span.dimension; i < 3; i++) points[at + i] = 0;
  }
  return points;
}

/** Triangulates `positions` in as many dimensions as they span. */
export function triangulatePoints(
  positions: Floats,
  options: LimitOptions & WarningOptions = {},
): Triangulation {
  const count = positions.length / 3;
  const finite = sequence(count).filter((point) => isFiniteAt(positions, point));
  if (finite.length === 0) throw new OoglError("there are no points to triangulate");
  if (finite.length < count) {
    const text = `left out ${count - finite.length} of ${count} points, which are not finite`;
    warn(options, "points-not-finite", text);
    positions = gather(positions, 3, finite);
  }
  const span = findSpan(positions), all = projected(positions, span);
  const { firsts } = samePosition(all), points = gather(all, 3, firsts);
  if (firsts.length < finite.length) {
    const repeats = `${finite.length - firsts.length} of ${count} points`;
    warn(options, "repeated-points", `merged ${repeats} into earlier ones, whose values are kept`);
  }
  const sources = gather(finite, 1, firsts);
  return { ...joinPoints(points, span.dimension, options), span, points, sources };
}
