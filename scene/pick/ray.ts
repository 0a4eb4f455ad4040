/**
 * Where a ray meets a mesh. Vertices are in clip coordinates in which the ray is X = Y = 0, and are
 * never divided by W, so the tests hold in every space and for faces that reach behind the eye.
 */

import { multiplyPointInto } from "../../geometry/math/packed.ts";
import type { Cells, Mesh } from "../../geometry/model/geom.ts";
import type { Matrix } from "../../geometry/math/matrix.ts";
import { cutFace } from "../../geometry/mesh/triangulate.ts";
import type { FaceFinder } from "./near_faces.ts";

/** A point of a mesh: a weighted mean of one vertex, the two of an edge, or more. */
export interface Contact {
  readonly vertices: readonly number[];
  readonly weights: readonly number[];
  /** The point itself, where it is given by no vertices. */
  readonly point?: readonly number[];
  /** The polygon, or −1. */
  readonly face: number;
  /** From −1 at the near plane to 1 at the far one. */
  readonly depth: number;
  /** How far from the ray it seems. */
  readonly gap: number;
  /** Whether the ray only passes near the polygon. */
  readonly grazes?: boolean;
}

/** Which parts of a mesh can be met. */
export interface Parts {
  readonly faces: boolean;
  readonly edges: boolean;
  readonly lines: boolean;
}

/** Depths this close are equal but for rounding. */
const SAME_DEPTH = 1e-12;

/** Whether `a` is picked rather than `b`. */
export function isBefore(a: Contact, b: Contact | undefined): boolean {
  if (!b) return true;
  if (!a.grazes !== !b.grazes) return !a.grazes;
  if (a.grazes && a.gap !== b.gap) return a.gap < b.gap;
  if (Math.abs(a.depth - b.depth) > SAME_DEPTH) return a.depth < b.depth;
  // A line that lies on a face is drawn over it.
  return a.face < 0 !== b.face < 0 ? a.face < 0 : a.gap < b.gap;
}

const closer = (a: Contact | undefined, b: Contact | undefined): Contact | undefined =>
  !a || b && b.gap < a.gap ? b : a;

/** Tests one mesh after another, reusing its buffers. */
export class RayTest {
  #xyz = new Float64Array(0);
  #w = new Float64Array(0);
  /** For each vertex, a bit for each side of the square around the ray that it is beyond. */
  #outcodes = new Uint8Array(0);
  readonly #tolerance: number;

  constructor(tolerance: number) {
    this.#tolerance = tolerance;
  }

  /** Makes room for `count` vertices. */
  #reserve(count: number): void {
    if (count <= this.#w.length) return;
    this.#xyz = new Float64Array(3 * count);
    this.#w = new Float64Array(count);
    this.#outcodes = new Uint8Array(count);
  }

  /** Moves a vertex to the clip coordinates, and returns its outcode. */
  #project({ positions: p, w }: Mesh, v: number, toRay: Matrix): number {
    const xyz = this.#xyz, at = 3 * v;
    this.#w[v] = multiplyPointInto(xyz, at, p[at], p[at + 1], p[at + 2], w ? w[v] : 1, toRay);
    const x = xyz[at], y = xyz[at + 1], reach = this.#tolerance * this.#w[v];
    return this.#outcodes[v] = +(x > reach) | +(x < -reach) << 1 | +(y > reach) << 2 |
      +(y < -reach) << 3;
  }

  /** Projects every vertex. Returns whether all are beyond one side of the square. */
  #projectAll(mesh: Mesh, toRay: Matrix): boolean {
    let common = 15;
    for (let v = 0; 3 * v < mesh.positions.length; v++) common &= this.#project(mesh, v, toRay);
    return common !== 0;
  }

  /** The cells that are not wholly to one side of the ray. */
  #candidates({ offsets, indices }: Cells): number[] {
    const outcodes = this.#outcodes, cells: number[] = [];
    for (let cell = 0; cell + 1 < offsets.length; cell++) {
      let common = 15;
      for (let at = offsets[cell]; at < offsets[cell + 1]; at++) common &= outcodes[indices[at]];
      if (!common) cells.push(cell);
    }
    return cells;
  }

  /** The mean of the vertices, if it is in view and near enough to the ray. */
  #contact(vertices: number[], weights: number[], face: number): Contact | undefined {
    let x = 0, y = 0, z = 0, w = 0;
    for (let i = 0; i < vertices.length; i++) {
      const v = vertices[i], t = weights[i];
      x += t * this.#xyz[3 * v], y += t * this.#xyz[3 * v + 1], z += t * this.#xyz[3 * v + 2];
      w += t * this.#w[v];
    }
    const gap = vertices.length === 3 ? 0 : Math.hypot(x, y) / w;
    if (!(w > 0 && Math.abs(z) <= w && gap <= this.#tolerance)) return undefined;
    return { vertices, weights, face, depth: z / w, gap };
  }

  /** The point of a segment that seems nearest to the ray. */
  #onSegment(a: number, b: number, face: number): Contact | undefined {
    if (this.#outcodes[a] & this.#outcodes[b]) return undefined;
    const xyz = this.#xyz, w = this.#w, ax = xyz[3 * a], ay = xyz[3 * a + 1];
    const bx = xyz[3 * b], by = xyz[3 * b + 1];
    // Its image is at right angles to (dx, dy), the direction of the segment's.
    const dx = bx * w[a] - ax * w[b], dy = by * w[a] - ay * w[b];
    const alongA = ax * dx + ay * dy, t = alongA / (alongA - (bx * dx + by * dy));
    return t >= 0 && t <= 1 ? this.#contact([a, b], [1 - t, t], face) : undefined;
  }

  /** The nearest vertex of a polygon or a segment, or else the nearest point of an edge. */
  #onOutline(corners: Uint32Array, face: number): Contact | undefined {
    let best: Contact | undefined;
    for (const v of corners) {
      if (!this.#outcodes[v]) best = closer(best, this.#contact([v], [1], face));
    }
    if (best) return best;
    const count = corners.length, edges = count > 2 ? count : count - 1;
    for (let k = 0; k < edges; k++) {
      best = closer(best, this.#onSegment(corners[k], corners[(k + 1) % count], face));
    }
    return best;
  }

  /** Neighbours compute the same product for their common edge, so no ray slips between them. */
  #inPolygon(mesh: Mesh, face: number, size: number): Contact | undefined {
    const xyz = this.#xyz, corners = new Uint32Array(3 * (size - 2));
    const cross = (a: number, b: number) =>
      xyz[3 * a] * xyz[3 * b + 1] - xyz[3 * b] * xyz[3 * a + 1];
    let best: Contact | undefined;
    for (let at = 0, end = cutFace(mesh, face, corners, 0); at < end; at += 3) {
      const [a, b, c] = [0, 1, 2].map((k) => mesh.faces.indices[corners[at + k]]);
      const areas = [cross(b, c), cross(c, a), cross(a, b)], sum = areas[0] + areas[1] + areas[2];
      const weights = areas.map((area) => area / sum);
      const contact = weights.every((t) => t >= 0) && this.#contact([a, b, c], weights, face);
      if (contact && isBefore(contact, best)) best = contact;
    }
    return best;
  }

  #onPolygon(mesh: Mesh, face: number, corners: Uint32Array, parts: Parts): Contact | undefined {
    if (!parts.faces && !parts.edges) return undefined;
    const inside = parts.faces ? this.#inPolygon(mesh, face, corners.length) : undefined;
    const near = this.#onOutline(corners, face);
    if (!near) return inside;
    // Snapping moves the point, but not the polygon's place in the order of depth.
    return inside ? { ...near, depth: inside.depth, gap: 0 } : { ...near, grazes: parts.faces };
  }

  /** The first contact with `mesh`, if any. `toRay` takes its vertices to the clip coordinates. */
  meet(mesh: Mesh, toRay: Matrix, parts: Parts, findFaces?: FaceFinder): Contact | undefined {
    this.#reserve(mesh.positions.length / 3);
    const near = findFaces?.(toRay, this.#tolerance);
    if (!near && this.#projectAll(mesh, toRay)) return undefined;
    let best: Contact | undefined;
    const offer = (contact: Contact | undefined): void => {
      if (contact && isBefore(contact, best)) best = contact;
    };
    for (const cells of mesh.lines ? [mesh.faces, mesh.lines] : [mesh.faces]) {
      for (const cell of near ?? this.#candidates(cells)) {
        const corners = cells.indices.subarray(cells.offsets[cell], cells.offsets[cell + 1]);
        if (near) { for (const v of corners) this.#project(mesh, v, toRay); }
        if (cells === mesh.faces && corners.length > 2) {
          offer(this.#onPolygon(mesh, cell, corners, parts));
        } else if (parts.lines) {
          for (let k = 0; k < Math.max(corners.length - 1, 1); k++) {
            offer(this.#onOutline(corners.subarray(k, k + 2), -1));
          }
        }
      }
    }
    return best;
  }
}
