/** Cuts polygons into triangles that stay within their outline. */

import earcut from "npm:earcut@^3.2.4";
import { crossInto } from "../math/packed.ts";
import { unit, vectorAt } from "../math/vector.ts";
import { cellCount, isUniform, uniformCells } from "../model/cells.ts";
import type { Cells, Mesh } from "../model/geom.ts";
import { withFaces } from "../model/select.ts";

/** Options of {@linkcode triangulate}. */
export interface TriangulateOptions {
  /** Cut every face as a fan from its first vertex, which is right only for convex faces. */
  readonly fan?: boolean;
}

/** What cutting needs of a mesh. */
export type Surface = Pick<Mesh, "positions" | "w" | "faces">;

/**
 * The mesh with each polygon of n vertices replaced by n − 2 triangles that face the same way and
 * keep its colour, material and fields. Vertices, the order of faces, and faces of one or two
 * vertices stay. Every edge of an outline is in one triangle, so a closed surface stays closed.
 *
 * @example
 * ```ts
 * import { strictEqual } from "node:assert";
 * const positions = Float64Array.of(0, 0, 0, 2, 1, 0, 0, 2, 0, 1, 1, 0);
 * const faces = { offsets: Uint32Array.of(0, 4), indices: Uint32Array.of(0, 1, 2, 3) };
 * strictEqual(triangulate({ kind: "mesh", positions, faces }).faces.indices.length, 6);
 * ```
 */
export function triangulate(mesh: Mesh, options: TriangulateOptions = {}): Mesh {
  if (isUniform(mesh.faces, 3)) return mesh;
  const { triangles, polygons, others, otherCorners } = countFaces(mesh.faces);
  if (triangles === polygons) return mesh;
  const old = mesh.faces.offsets, sources = new Uint32Array(triangles + others);
  const offsets = new Uint32Array(sources.length + 1);
  const indices = new Uint32Array(3 * triangles + otherCorners);
  for (let face = 0, made = 0, at = 0; face + 1 < old.length; face++) {
    const size = old[face + 1] - old[face];
    if (size >= 3) cutFace(mesh, face, indices, at, options.fan);
    else for (let k = 0; k < size; k++) indices[at + k] = old[face] + k;
    for (let pieces = Math.max(size - 2, 1); pieces > 0; pieces--) {
      sources[made] = face;
      offsets[++made] = at += Math.min(size, 3);
    }
  }
  return withFaces(mesh, { offsets, indices }, sources);
}

/**
 * The triangles of all polygons, without copying any data: three `corners` each (indices into
 * `mesh.faces.indices`), and in `sources` the face that each is part of.
 */
export function triangleCorners(
  mesh: Surface,
  options: TriangulateOptions = {},
): { corners: Uint32Array; sources: Uint32Array } {
  const sources = new Uint32Array(countFaces(mesh.faces).triangles);
  const corners = new Uint32Array(3 * sources.length);
  for (let face = 0, count = cellCount(mesh.faces), made = 0; face < count; face++) {
    const end = cutFace(mesh, face, corners, 3 * made, options.fan);
    while (3 * made < end) sources[made++] = face;
  }
  return { corners, sources };
}

/** Like {@linkcode triangulate}, but leaves out the faces of one or two vertices. */
export function onlyTriangles(mesh: Mesh, options: TriangulateOptions = {}): Mesh {
  if (isUniform(mesh.faces, 3)) return mesh;
  const { corners, sources } = triangleCorners(mesh, options);
  return withFaces(mesh, uniformCells(corners, 3), sources);
}

/** Faces of three or more vertices and their triangles; the other faces and their corners. */
export function countFaces(
  { offsets }: Cells,
): { polygons: number; triangles: number; others: number; otherCorners: number } {
  let polygons = 0, triangles = 0, otherCorners = 0;
  for (let face = 0; face + 1 < offsets.length; face++) {
    const size = offsets[face + 1] - offsets[face];
    if (size < 3) otherCorners += size;
    else {
      polygons++;
      triangles += size - 2;
    }
  }
  return { polygons, triangles, others: offsets.length - 1 - polygons, otherCorners };
}

/** Writes the corners of one face's n − 2 triangles into `out` from `at` on. Returns their end. */
export function cutFace(
  mesh: Surface,
  face: number,
  out: Uint32Array,
  at: number,
  fan: boolean = false,
): number {
  const start = mesh.faces.offsets[face], size = mesh.faces.offsets[face + 1] - start;
  if (size > 3 && !fan) {
    const points = outline(mesh, start, size);
    if (!fanFits(points, size)) return cutConcave(projected(points, size), start, out, at);
  }
  for (let k = 2; k < size; k++) {
    out[at++] = start;
    out[at++] = start + k - 1;
    out[at++] = start + k;
  }
  return at;
}

const scratch = /* @__PURE__ */ new Float64Array(3 * 256),
  turn = /* @__PURE__ */ new Float64Array(3);

/**
 * The points of a face, measured from the first so that a far origin costs no digits. The first,
 * being zero, is replaced by the normal of the best-fit plane (Newell's, twice the area long).
 */
function outline({ positions: p, w, faces }: Surface, start: number, size: number): Float64Array {
  const points = 3 * size <= scratch.length ? scratch : new Float64Array(3 * size);
  const first = faces.indices[start], ow = w ? w[first] : 1;
  const ox = p[3 * first] / ow, oy = p[3 * first + 1] / ow, oz = p[3 * first + 2] / ow;
  points[0] = points[1] = points[2] = 0;
  for (let k = 1; k < size; k++) {
    const v = faces.indices[start + k], scale = w ? 1 / w[v] : 1;
    points[3 * k] = p[3 * v] * scale - ox;
    points[3 * k + 1] = p[3 * v + 1] * scale - oy;
    points[3 * k + 2] = p[3 * v + 2] * scale - oz;
    if (k === 1) continue;
    crossInto(turn, 0, points, 3 * k - 3, points, 3 * k);
    points[0] += turn[0], points[1] += turn[1], points[2] += turn[2];
  }
  return points;
}

/**
 * A fan covers the outline exactly when none of its triangles faces backward. Unlike a test of the
 * turn at each vertex, this is not misled by repeated vertices.
 */
function fanFits(points: Float64Array, size: number): boolean {
  const scale = 1 / (Math.abs(points[0]) + Math.abs(points[1]) + Math.abs(points[2]));
  if (!(scale > 0 && scale < Infinity)) return true; // No area, or a vertex at infinity: no plane.
  const nx = points[0] * scale, ny = points[1] * scale, nz = points[2] * scale;
  for (let i = 3; i < 3 * size - 3; i += 3) {
    crossInto(turn, 0, points, i, points, i + 3);
    if (nx * turn[0] + ny * turn[1] + nz * turn[2] < 0) return false;
  }
  return true;
}

/** An outline dropped onto its plane, as the two coordinates in which that plane is widest. */
function projected(points: Float64Array, size: number): number[] {
  const normal = unit(vectorAt(points, 0));
  const sizes = normal.map(Math.abs), steepest = sizes.indexOf(Math.max(...sizes));
  const u = (steepest + 1) % 3, v = (steepest + 2) % 3, xy = [0, 0];
  for (let i = 3; i < 3 * size; i += 3) {
    const height = points[i] * normal[0] + points[i + 1] * normal[1] + points[i + 2] * normal[2];
    xy.push(points[i + u] - height * normal[u], points[i + v] - height * normal[v]);
  }
  return xy;
}

/** Earcut's triangles, each in the outline's own order, and before any that span it. */
function nestedEars(xy: number[]): [number, number, number][] {
  const found = earcut(xy), ears: [number, number, number][] = [];
  for (let i = 0; i < found.length; i += 3) {
    const a = found[i], b = found[i + 1], c = found[i + 2];
    const low = Math.min(a, b, c), high = Math.max(a, b, c);
    ears.push([low, a + b + c - low - high, high]);
  }
  return ears.sort((s, t) => (s[2] - s[0]) - (t[2] - t[0]));
}

/**
 * Earcut leaves out repeated and collinear vertices, and gives up on some crossed outlines, which
 * would crack a surface. So its triangles only guide a clipping that removes every vertex.
 */
function cutConcave(xy: number[], start: number, out: Uint32Array, at: number): number {
  const size = xy.length / 2, next: number[] = [], clipped = -1;
  for (let k = 1; k <= size; k++) next.push(k);
  const clipAfter = (a: number): void => {
    const b = next[a], c = next[b];
    out[at++] = start + a, out[at++] = start + b, out[at++] = start + c;
    next[a] = c, next[b] = clipped;
  };
  const isFlatAfter = (a: number): boolean => {
    const b = next[a], c = next[b], x = xy[2 * a], y = xy[2 * a + 1];
    return (xy[2 * b] - x) * (xy[2 * c + 1] - y) === (xy[2 * b + 1] - y) * (xy[2 * c] - x);
  };
  const join = (from: number, to: number): void => {
    if (next[from] === clipped || next[from] >= to) return;
    // Triangles without area go first: a fan across a spike would stick out.
    for (const path = [from]; next[path.at(-1)!] < to;) {
      const a = path.at(-1)!;
      if (!isFlatAfter(a)) path.push(next[a]);
      else {
        clipAfter(a);
        if (a !== from) path.pop();
      }
    }
    while (next[from] < to) clipAfter(from);
  };
  for (const [a, b, c] of nestedEars(xy)) join(a, b), join(b, c), join(a, c);
  join(0, size - 1);
  return at;
}
