/** Cuts polygons into triangles that stay within their outline. */

import type { Vec3 } from "../math/matrix.ts";
import { crossInto, dotAt, triangleNormalInto } from "../math/packed.ts";
import { exactDot, scale, subtract, unit, vectorAt } from "../math/vector.ts";
import { carry } from "../model/carry.ts";
import { cellCount, isUniform, nextCorner, uniformCells } from "../model/cells.ts";
import type { Cells, Mesh } from "../model/geom.ts";
import { dropOntoPlane } from "../polygon/loops.ts";
import { triangulateOutline } from "../polygon/sweep.ts";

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
  return withOwnFaces(mesh, { offsets, indices }, sources);
}

/** `withFaces`, but `corners` become the faces, which spares a large array. */
function withOwnFaces(mesh: Mesh, corners: Cells, sources: Uint32Array): Mesh {
  const { indices } = corners, old = mesh.faces.indices;
  const carried = carry(mesh, { faces: sources, corners: indices });
  for (let i = 0; i < indices.length; i++) indices[i] = old[indices[i]];
  return { ...carried, faces: corners };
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
  return withOwnFaces(mesh, uniformCells(corners, 3), sources);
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
  if (size > 3 && !fan && !(size === 4 && isPlainQuad(mesh, start))) {
    const points = reachesInfinity(mesh, start, size)
      ? outline(inOwnChart(mesh, start, size), 0, size)
      : outline(mesh, start, size);
    if (!fanFits(points, size)) return cutConcave(points, size, start, out, at);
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

/** Whether a face comes to w = 0, or so near that to divide by w would lose its shape. */
function reachesInfinity({ w, faces: { indices } }: Surface, start: number, size: number): boolean {
  if (!w) return false;
  let least = Infinity, most = -Infinity;
  for (let at = start; at < start + size; at++) {
    least = Math.min(least, w[indices[at]]), most = Math.max(most, w[indices[at]]);
  }
  return least <= 1e-6 * most && most >= 1e-6 * least;
}

/**
 * The face alone, turned on the 3-sphere so that all of it has w > 0. The middle of such a hemisphere
 * is found as in Gilbert, "An iterative procedure for computing the minimum of a quadratic form on a
 * convex set" (1966). If there is none, a vertex stays at infinity.
 */
function inOwnChart({ positions, w, faces }: Surface, start: number, size: number): Surface {
  const rays = Array.from(
    faces.indices.subarray(start, start + size),
    (vertex) => unit([...vectorAt(positions, vertex), w![vertex]]),
  );
  let middle = rays[0], heights: number[] = [];
  for (let round = 0; round < 200; round++) {
    heights = rays.map((ray) => exactDot(ray, middle));
    const least = heights.reduce((a, b) => Math.min(a, b)), square = exactDot(middle, middle);
    if (!(least < square / 2)) break;
    const lowest = rays[heights.indexOf(least)], t = (square - least) / (square - 2 * least + 1);
    middle = middle.map((x, k) => x + t * (lowest[k] - x));
  }
  // The mirror that takes the middle to the axis of w.
  const mirror = unit(unit(middle).map((x, k) => k < 3 ? x : x < 0 ? x - 1 : x + 1));
  const mirrored = (ray: number[]) => subtract(ray, scale(mirror, 2 * exactDot(ray, mirror)));
  return {
    positions: Float64Array.from(rays.flatMap(mirrored)),
    w: Float64Array.from(heights, (height) => Math.max(height, 0)),
    faces: { offsets: Uint32Array.of(0, size), indices: Uint32Array.from(rays.keys()) },
  };
}

/** A triangle that has less than this share of its face's area, and is as near to straight, may be flat once saved. */
const THIN = 1e-4;

/** Whether the fan's triangle through the point at `i` and the next has a corner on a side, and not on another corner. */
function isCap(points: Float64Array, i: number, area: number): boolean {
  const first = dotAt(points, i, points, i), second = dotAt(points, i + 3, points, i + 3);
  const third = first + second - 2 * dotAt(points, i, points, i + 3);
  const least = Math.min(first, second, third), most = Math.max(first, second, third);
  return least > 1e-12 * most && area * area <= THIN * THIN * least * most;
}

/**
 * Whether a quadrilateral passes `fanFits` with room to spare, as nearly all do. With
 * `triangleNormalInto`, cutting a mesh of them takes a quarter longer.
 */
function isPlainQuad({ positions: p, w, faces: { indices } }: Surface, start: number): boolean {
  const o = 3 * indices[start], a = 3 * indices[start + 1];
  const b = 3 * indices[start + 2], c = 3 * indices[start + 3];
  const ox = p[o], oy = p[o + 1], oz = p[o + 2];
  const ax = p[a] - ox, ay = p[a + 1] - oy, az = p[a + 2] - oz;
  const bx = p[b] - ox, by = p[b + 1] - oy, bz = p[b + 2] - oz;
  const cx = p[c] - ox, cy = p[c + 1] - oy, cz = p[c + 2] - oz;
  const ux = ay * bz - az * by, uy = az * bx - ax * bz, uz = ax * by - ay * bx;
  const vx = by * cz - bz * cy, vy = bz * cx - bx * cz, vz = bx * cy - by * cx;
  const nx = ux + vx, ny = uy + vy, nz = uz + vz, least = 4 * THIN * (nx * nx + ny * ny + nz * nz);
  return !w && nx * ux + ny * uy + nz * uz > least && nx * vx + ny * vy + nz * vz > least;
}

/**
 * A fan covers the outline exactly when none of its triangles faces backward. Unlike a test of the
 * turn at each vertex, this is not misled by repeated vertices. A diagonal through another vertex is
 * refused too: it would leave a triangle without area, which no solid may have.
 */
function fanFits(points: Float64Array, size: number): boolean {
  const scale = 1 / (Math.abs(points[0]) + Math.abs(points[1]) + Math.abs(points[2]));
  if (!(scale > 0 && scale < Infinity)) return true; // No area, or a vertex at infinity: no plane.
  const nx = points[0] * scale, ny = points[1] * scale, nz = points[2] * scale;
  for (let i = 3; i < 3 * size - 3; i += 3) {
    crossInto(turn, 0, points, i, points, i + 3);
    const area = nx * turn[0] + ny * turn[1] + nz * turn[2];
    if (area < 0 || area < THIN / scale && isCap(points, i, area)) return false;
  }
  return true;
}

/** Up to this size, trying a fan from each vertex is quicker than a sweep. */
const SMALL = 8;
/** The least share of a face's area that is no sliver. */
const SLIVER = 1e-3;

/** A vertex whose fan has no sliver and no triangle that faces against `normal`, or −1. */
function findFanApex(points: Float64Array, size: number, normal: Vec3): number {
  const nx = normal[0],
    ny = normal[1],
    nz = normal[2],
    least = SLIVER * (nx * nx + ny * ny + nz * nz);
  for (let apex = 1; apex < size; apex++) {
    for (let k = 2; k < size; k++) {
      triangleNormalInto(turn, 0, points, apex, (apex + k - 1) % size, (apex + k) % size);
      if (!(nx * turn[0] + ny * turn[1] + nz * turn[2] > least)) break;
      if (k === size - 1) return apex;
    }
  }
  return -1;
}

function cutConcave(
  points: Float64Array,
  size: number,
  start: number,
  out: Uint32Array,
  at: number,
): number {
  const normal = vectorAt(points, 0);
  points[0] = points[1] = points[2] = 0;
  // A quadrilateral has only one other diagonal, which is the same whichever way round it runs.
  const apex = size === 4 ? 1 : size <= SMALL ? findFanApex(points, size, normal) : -1;
  if (apex >= 0) {
    for (let k = 2; k < size; k++) {
      out[at++] = start + apex;
      out[at++] = start + (apex + k - 1) % size;
      out[at++] = start + (apex + k) % size;
    }
    return at;
  }
  dropOntoPlane(points, size, normal);
  let corners = triangulateOutline(points, [0, size]);
  if (corners.length !== 3 * (size - 2)) corners = withoutHandles(corners, size);
  for (const corner of corners) out[at++] = start + corner;
  return at;
}

/**
 * The triangles of a crossed outline can form a surface with handles, which has too many. These
 * n − 2 keep its diagonals, the shortest way round first, but for those that cross one already kept.
 */
function withoutHandles(corners: number[], size: number): number[] {
  const diagonals = corners.map((a, i) => [a, corners[nextCorner(i)]])
    .filter(([a, b]) => a + 1 < b).sort((s, t) => (s[1] - s[0]) - (t[1] - t[0]));
  const next = Array.from({ length: size }, (_, a) => a + 1), clipped = -1, kept: number[] = [];
  for (const [a, end] of [...diagonals, [0, size - 1]]) {
    if (next[a] === clipped || next[end] === clipped) continue;
    for (let b = next[a]; b < end; b = next[a]) {
      kept.push(a, b, next[b]);
      next[a] = next[b], next[b] = clipped;
    }
  }
  return kept;
}
