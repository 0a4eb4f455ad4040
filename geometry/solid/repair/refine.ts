/** Adds vertices to a patch until it is as fine as its boundary (Liepa, "Filling holes in meshes", 2003). */

import { buildHalfEdges } from "../../mesh/half_edges.ts";
import { nextCorner, previousCorner, uniformCells } from "../../model/cells.ts";
import { edgeLength } from "./skin.ts";
import type { Boundary } from "./span.ts";

/** Edges grow by this share of their distance from the boundary, so vertices are linear in its length. */
const GRADING = 0.2;
const MOST_PASSES = 24, MOST_SWEEPS = 12;

class Patch {
  readonly points: number[];
  readonly corners: number[];
  readonly #boundary: Boundary;
  readonly #twins: number[];
  /** The length that edges should have at each vertex. */
  readonly #spans: number[];
  readonly #edges = new Set<number>();

  constructor(boundary: Boundary, corners: number[]) {
    const p = boundary.points, n = p.length / 3;
    this.#boundary = boundary, this.points = [...p], this.corners = corners;
    const lengths = Array.from({ length: n }, (_, i) => edgeLength(p, i, (i + 1) % n));
    const least = lengths.reduce((sum, length) => sum + length) / n / 2;
    this.#spans = lengths.map((length, i) => Math.max((length + lengths.at(i - 1)!) / 2, least));
    const { sibling } = buildHalfEdges({
      positions: p,
      faces: uniformCells(Uint32Array.from(corners), 3),
    });
    this.#twins = corners.map((_, h) => sibling[h] === h ? -1 : sibling[h]);
    corners.forEach((a, h) => this.#edges.add(keyOf(a, corners[nextCorner(h)])));
  }

  #link(h: number, twin: number): void {
    this.#twins[h] = twin;
    if (twin >= 0) this.#twins[twin] = h;
  }

  /** The cosine of the angle opposite to the half-edge. */
  #cosine(h: number): number {
    const { points: p, corners: t } = this,
      a = t[h],
      b = t[nextCorner(h)],
      c = t[previousCorner(h)];
    const u = edgeLength(p, a, c), v = edgeLength(p, b, c);
    return (u * u + v * v - edgeLength(p, a, b) ** 2) / (2 * u * v);
  }

  /** Flips the edge if the angles opposite to it add up to more than two right angles. */
  relax(h: number): boolean {
    const t = this.corners, twins = this.#twins, g = twins[h];
    if (g < 0 || !(this.#cosine(h) + this.#cosine(g) < -1e-6)) return false;
    const c = t[previousCorner(h)],
      d = t[previousCorner(g)],
      isOnBoundary = 3 * Math.max(c, d) < this.#boundary.points.length;
    if (c === d || this.#edges.has(keyOf(c, d)) || isOnBoundary && this.#boundary.isJoined(c, d)) {
      return false;
    }
    this.#edges.delete(keyOf(t[h], t[g])), this.#edges.add(keyOf(c, d));
    const beyondH = twins[previousCorner(h)], beyondG = twins[previousCorner(g)];
    t[h] = d, t[g] = c;
    this.#link(h, beyondG),
      this.#link(g, beyondH),
      this.#link(previousCorner(h), previousCorner(g));
    return true;
  }

  /** Puts a vertex at the centre of the triangle at `h`, if that is far from all its corners. */
  split(h: number): boolean {
    const { points: p, corners: t } = this, spans = this.#spans, own = t.slice(h, h + 3);
    const [a, b, c] = own, centre = p.length / 3, span = (spans[a] + spans[b] + spans[c]) / 3;
    for (let k = 0; k < 3; k++) p.push((p[3 * a + k] + p[3 * b + k] + p[3 * c + k]) / 3);
    const gaps = own.map((vertex) => edgeLength(p, vertex, centre));
    if (!own.every((vertex, k) => Math.SQRT2 * gaps[k] > Math.max(span, spans[vertex]))) {
      p.length -= 3;
      return false;
    }
    spans.push(Math.min(...own.map((vertex, k) => spans[vertex] + GRADING * gaps[k])));
    const g = t.length, f = g + 3, beyondB = this.#twins[h + 1], beyondC = this.#twins[h + 2];
    t[h + 2] = centre, t.push(b, c, centre, c, a, centre);
    this.#twins.push(-1, -1, -1, -1, -1, -1);
    this.#link(g, beyondB), this.#link(f, beyondC);
    this.#link(h + 1, g + 2), this.#link(g + 1, f + 2), this.#link(f + 1, h + 2);
    for (const vertex of own) this.#edges.add(keyOf(vertex, centre));
    this.relax(h), this.relax(g), this.relax(f);
    return true;
  }
}

function keyOf(a: number, b: number): number {
  return Math.min(a, b) * 2 ** 26 + Math.max(a, b);
}

/** The points, which begin with the boundary's, and three of them for each triangle. */
export function refinePatch(
  boundary: Boundary,
  corners: number[],
): { points: number[]; corners: number[] } {
  const patch = new Patch(boundary, corners);
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    const length = corners.length;
    for (let h = 0; h < length; h += 3) patch.split(h);
    if (corners.length === length) break;
    for (let sweep = 0, flips = 1; flips > 0 && sweep < MOST_SWEEPS; sweep++) {
      flips = 0;
      for (let h = 0; h < corners.length; h++) flips += +patch.relax(h);
    }
  }
  return patch;
}
