/**
 * Cuts a mesh where a function of position passes one level. Polygons are clipped as by Weiler and
 * Atherton ("Hidden surface removal using polygon area sorting", 1977), so a concave one may part.
 */

import { Blends, carry, type Stencils } from "../model/carry.ts";
import { cellCount, CellPieces } from "../model/cells.ts";
import type { Floats, Mesh } from "../model/geom.ts";
import type { Vec3 } from "../math/matrix.ts";
import { add, cross, dot, subtract, vectorAt } from "../math/vector.ts";
import { cutFace } from "./triangulate.ts";
import { usedVertices } from "../model/unused.ts";

/** A scalar function f of position, along whose level sets meshes are cut. */
export interface ImplicitFunction {
  at(positions: ArrayLike<number>, vertex: number): number;
  /** Present if the function is the dot product with it. */
  readonly axis?: Vec3;
  /** For other functions: how far along an edge, from 0 to 1, `level` is passed. */
  crossing?(positions: Floats, from: number, to: number, level: number): number;
  /** Whether the side that is kept is convex, so that a convex face stays in one piece. */
  readonly keepsConvex?: boolean;
}

/** An old corner twice, or the point where the edge from a kept corner to a lost one is cut. */
type Stop = readonly [kept: number, lost: number];

class Cutter {
  readonly vertices = new Blends();
  readonly corners = new Blends();
  readonly faces = new CellPieces();
  readonly lines = new CellPieces();
  /** Positive on the side that is kept. */
  readonly heights: Float64Array;
  readonly #numbers: Int32Array;
  readonly #cuts = new Map<number, number>();
  readonly #mesh: Mesh;
  readonly #f: Omit<ImplicitFunction, "at">;
  readonly #level: number;

  constructor(mesh: Mesh, f: Omit<ImplicitFunction, "at">, level: number, heights: Float64Array) {
    this.#mesh = mesh, this.#f = f, this.#level = level, this.heights = heights;
    this.#numbers = new Int32Array(heights.length).fill(-1);
  }

  /** Always measured from the kept end, so that copies of an edge are cut alike to the last bit. */
  #part(kept: number, lost: number): number {
    if (kept === lost) return 0;
    return this.#f.crossing?.(this.#mesh.positions, kept, lost, this.#level) ??
      this.heights[kept] / (this.heights[kept] - this.heights[lost]);
  }

  /** The new number of an old vertex, or of the cut through an edge. */
  vertex(kept: number, lost: number = kept): number {
    if (kept === lost) {
      if (this.#numbers[kept] < 0) this.#numbers[kept] = this.vertices.copy(kept);
      return this.#numbers[kept];
    }
    const key = kept * this.heights.length + lost;
    if (!this.#cuts.has(key)) {
      this.#cuts.set(key, this.vertices.between(kept, lost, this.#part(kept, lost)));
    }
    return this.#cuts.get(key)!;
  }

  #corner(kept: number, lost: number = kept): void {
    const { indices } = this.#mesh.faces, a = indices[kept], b = indices[lost];
    this.faces.indices.push(this.vertex(a, b));
    this.corners.between(kept, lost, this.#part(a, b));
  }

  face(face: number): void {
    const { offsets, indices } = this.#mesh.faces, start = offsets[face], end = offsets[face + 1];
    let above = 0, below = 0;
    for (let at = start; at < end; at++) {
      if (this.heights[indices[at]] > 0) above++;
      else if (this.heights[indices[at]] < 0) below++;
    }
    if (!below) {
      for (let at = start; at < end; at++) this.#corner(at);
      this.faces.end(face);
    } else if (above && end - start === 2) {
      const kept = this.heights[indices[start]] > 0 ? start : start + 1;
      this.#corner(kept, start), this.#corner(kept, start + 1), this.faces.end(face);
    } else if (above) this.#polygon(face, Array.from({ length: end - start }, (_, k) => start + k));
  }

  /** The stretches of an outline that lie strictly on the kept side, with their two ends. */
  #chains(ring: readonly number[]): Stop[][] {
    const height = (corner: number): number => this.heights[this.#mesh.faces.indices[corner]];
    const end = (kept: number, lost: number): Stop => [height(lost) === 0 ? lost : kept, lost];
    const first = ring.findIndex((corner) => height(corner) <= 0), chains: Stop[][] = [];
    if (first < 0) return [ring.map((corner) => [corner, corner])];
    for (let k = first; k < first + ring.length; k++) {
      const a = ring[k % ring.length], b = ring[(k + 1) % ring.length];
      if (height(a) <= 0 && height(b) > 0) chains.push([end(b, a)]);
      if (height(b) > 0) chains.at(-1)!.push([b, b]);
      else if (height(a) > 0) chains.at(-1)!.push(end(a, b));
    }
    return chains;
  }

  #isConvex(ring: readonly number[]): boolean {
    const { positions: p, faces: { indices } } = this.#mesh;
    const points = ring.map((corner) => vectorAt(p, indices[corner]));
    const edges = points.map((point, i) => subtract(point, points.at(i - 1)!));
    const turns = edges.map((edge, i) => cross(edges.at(i - 1)!, edge)), normal = turns.reduce(add);
    return turns.every((turn) => dot(turn, normal) >= -1e-6 * dot(normal, normal));
  }

  #polygon(face: number, ring: readonly number[]): void {
    let chains = this.#chains(ring);
    if (chains.length > 1 && this.#f.keepsConvex && this.#isConvex(ring)) {
      chains = [chains.flat()];
    }
    if (chains.length > 1 && !this.#f.axis) {
      // Chords of a curved cut have no order along a line; a triangle has only one.
      const corners = new Uint32Array(3 * (ring.length - 2));
      cutFace(this.#mesh, face, corners, 0);
      for (let at = 0; at < corners.length; at += 3) {
        this.#polygon(face, [...corners.subarray(at, at + 3)]);
      }
      return;
    }
    const next = this.#f.axis && ring.length > 3 ? this.#link(chains, ring) : [0];
    for (let first = 0; first < chains.length; first++) {
      const loop: Stop[] = [];
      for (let i = first; chains[i].length; i = next[i]) {
        for (const stop of chains[i].splice(0)) loop.push(stop);
      }
      const stops = loop.filter(([a, b], k) =>
        a !== loop.at(k - 1)![0] || b !== loop.at(k - 1)![1]
      );
      if (stops.length < 3) continue;
      for (const [kept, lost] of stops) this.#corner(kept, lost);
      this.faces.end(face);
    }
  }

  /** A coordinate that orders `stops` along the line on which they lie. */
  #ruler(stops: readonly Stop[]): (stop: Stop) => number {
    const { positions: p, faces: { indices } } = this.#mesh;
    const rulers = [0, 1, 2].map((k) => ([kept, lost]: Stop): number => {
      const a = indices[kept], b = indices[lost];
      return p[3 * a + k] + this.#part(a, b) * (p[3 * b + k] - p[3 * a + k]);
    });
    const spreads = rulers.map((at) =>
      stops.reduce((most, stop) => Math.max(most, Math.abs(at(stop) - at(stops[0]))), 0)
    );
    return rulers[Math.max(spreads.indexOf(Math.max(...spreads)), 0)];
  }

  /**
   * The chain that follows each. A plane meets a polygon in disjoint intervals, so the k-th exit along
   * the cut leads to the k-th entry. Corners on the way join the chain: neighbours may share them.
   */
  #link(chains: Stop[][], ring: readonly number[]): number[] {
    const touching = ring.filter((corner) => this.heights[this.#mesh.faces.indices[corner]] === 0)
      .map((corner): Stop => [corner, corner]);
    if (chains.length === 1 && !touching.length) return [0];
    const at = this.#ruler(chains.flatMap((chain) => [chain[0], chain.at(-1)!]));
    const sorted = (end: number): [number, number][] =>
      chains.map((chain, i): [number, number] => [at(chain.at(end)!), i])
        .sort((a, b) => a[0] - b[0]);
    const entries = sorted(0), next: number[] = [];
    touching.sort((a, b) => at(b) - at(a));
    sorted(-1).forEach(([from, chain], k) => {
      const to = entries[k][0], passed: Stop[] = [];
      while (touching.length && at(touching.at(-1)!) < Math.max(from, to)) {
        const stop = touching.pop()!;
        if (at(stop) > Math.min(from, to)) passed.push(stop);
      }
      for (const stop of from < to ? passed : passed.reverse()) chains[chain].push(stop);
      next[chain] = entries[k][1];
    });
    return next;
  }

  line(line: number): void {
    const { offsets, indices } = this.#mesh.lines!, start = offsets[line], end = offsets[line + 1];
    const { heights, lines } = this;
    let open = end - start === 1 && heights[indices[start]] >= 0;
    if (open) lines.indices.push(this.vertex(indices[start]));
    for (let at = start; at + 1 < end; at++) {
      const a = indices[at], b = indices[at + 1], from = heights[a], to = heights[b];
      const shows = from > 0 || to > 0 || from === 0 && to === 0;
      if (shows && !open) lines.indices.push(this.vertex(from < 0 ? b : a, a));
      if (shows) lines.indices.push(this.vertex(to < 0 ? a : b, b));
      if ((open || shows) && to < 0) lines.end(line);
      open = shows && to >= 0;
    }
    if (open) lines.end(line);
  }
}

/** The mesh that new vertices, corners, faces and lines make of an old one. */
export function assemble(
  mesh: Mesh,
  vertices: Stencils,
  { corners, faces, lines }: Pick<Cutter, "corners" | "faces" | "lines">,
): Mesh {
  const carried = carry(mesh, {
    vertices,
    corners: corners.stencils(),
    faces: faces.sources.toArray(),
    lines: lines.sources.toArray(),
  });
  return { ...carried, faces: faces.cells(), ...mesh.lines && { lines: lines.cells() } };
}

/** Puts the new vertices exactly on a plane that is square to a coordinate axis. */
function snap(positions: Floats, { offsets }: Stencils, axis: Vec3, level: number): void {
  if (axis.filter((x) => x !== 0).length !== 1) return;
  const k = axis.findIndex((x) => x !== 0);
  for (let i = 0; i + 1 < offsets.length; i++) {
    if (offsets[i + 1] - offsets[i] > 1) positions[3 * i + k] = level / axis[k] + 0;
  }
}

/** A part of a mesh, and where its vertices came from. */
export interface CutPart {
  readonly mesh: Mesh;
  /** A vertex on the cut has two terms, unless it is an old one. */
  readonly vertices: Stencils;
}

/**
 * The part of a flattened mesh where `heights`, one for each vertex, are 0 or more. They vary linearly
 * along edges, unless they are those of an `f` above or below `level` that says otherwise.
 */
export function cutAtZero(
  mesh: Mesh,
  heights: Float64Array,
  f: Omit<ImplicitFunction, "at"> = {},
  level: number = 0,
): CutPart {
  const cutter = new Cutter(mesh, f, level, heights), used = usedVertices(mesh);
  heights.forEach((height, vertex) => {
    if (height > 0 || height === 0 && !used[vertex]) cutter.vertex(vertex);
  });
  for (let face = 0; face < cellCount(mesh.faces); face++) cutter.face(face);
  for (let line = 0; line < cellCount(mesh.lines); line++) cutter.line(line);
  const vertices = cutter.vertices.stencils(), result = assemble(mesh, vertices, cutter);
  if (f.axis) snap(result.positions, vertices, f.axis, level);
  return { mesh: result, vertices };
}

/**
 * The part of a flattened mesh at `level` and above it (`side` 1) or below it (−1). Faces that share
 * an edge share the new vertex on it. Vertices that nothing uses count as points.
 */
export function cutMesh(mesh: Mesh, f: ImplicitFunction, level: number, side: 1 | -1): Mesh {
  const heights = new Float64Array(mesh.positions.length / 3)
    .map((_, vertex) => side * (f.at(mesh.positions, vertex) - level));
  return heights.every((height) => height >= 0) ? mesh : cutAtZero(mesh, heights, f, level).mesh;
}
