/** Area, volume, centre of mass and length. */

import { isFiniteAt } from "../model/bounds.ts";
import { flatten, type FlattenOptions } from "../model/flatten.ts";
import type { Cells, Floats, Geom, Mesh } from "../model/geom.ts";
import type { Vec3 } from "../math/matrix.ts";
import { norm, triangleNormalInto } from "../math/packed.ts";
import { survey } from "./topology.ts";
import { cutFace } from "./triangulate.ts";

/** Options of {@linkcode area}, {@linkcode volume} and {@linkcode centroid}. */
export type MeasureOptions = Omit<FlattenOptions, "infinite" | "homogeneous">;

/** What the polygons of a mesh measure. Those with a vertex that is not finite are left out. */
export interface SurfaceMeasures {
  /** Each polygon counts within its outline. */
  readonly area: number;
  /** Positive if faces point outward; `null` if any was left out. For closed, oriented surfaces. */
  readonly volume: number | null;
  /** The centre of mass of that volume; `null` if there is none. */
  readonly centroid: Vec3 | null;
}

/** What the polylines and two-vertex faces of a mesh measure. */
export interface LineMeasures {
  /** Those of two or more vertices. */
  readonly polylines: number;
  /** Their segments. */
  readonly segments: number;
  /** The length of the segments that have two finite ends. */
  readonly length: number;
}

/** A volume below this share of area^(3/2) is rounding error, and has no centre. */
const FLAT = 1e-14;

function allFinite(positions: Floats, indices: Uint32Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (!isFiniteAt(positions, indices[at])) return false;
  return true;
}

/**
 * Sums over the triangles that `triangulate` would make. Volume is summed in cones from a vertex of
 * the surface: those from a far origin would cancel badly.
 */
export function measureSurface(mesh: Pick<Mesh, "positions" | "faces">): SurfaceMeasures {
  const { positions: p, faces: { offsets, indices } } = mesh, n = new Float64Array(3);
  let corners = new Uint32Array(48), whole = true, hasApex = false, ox = 0, oy = 0, oz = 0;
  let area2 = 0, volume6 = 0, mx = 0, my = 0, mz = 0;
  for (let face = 0; face + 1 < offsets.length; face++) {
    const start = offsets[face], end = offsets[face + 1];
    if (end - start < 3) continue;
    if (!allFinite(p, indices, start, end)) {
      whole = false;
      continue;
    }
    if (!hasApex) {
      const apex = 3 * indices[start];
      ox = p[apex], oy = p[apex + 1], oz = p[apex + 2], hasApex = true;
    }
    if (3 * (end - start) > corners.length) corners = new Uint32Array(6 * (end - start));
    for (let t = 0, stop = cutFace(mesh, face, corners, 0); t < stop; t += 3) {
      const a = indices[corners[t]], b = indices[corners[t + 1]], c = indices[corners[t + 2]];
      const ax = p[3 * a] - ox, ay = p[3 * a + 1] - oy, az = p[3 * a + 2] - oz;
      triangleNormalInto(n, 0, p, a, b, c);
      const cone = ax * n[0] + ay * n[1] + az * n[2];
      area2 += norm(n[0], n[1], n[2]);
      volume6 += cone;
      mx += cone * (ax + (p[3 * b] - ox) + (p[3 * c] - ox));
      my += cone * (ay + (p[3 * b + 1] - oy) + (p[3 * c + 1] - oy));
      mz += cone * (az + (p[3 * b + 2] - oz) + (p[3 * c + 2] - oz));
    }
  }
  const area = area2 / 2, volume = volume6 / 6, weight = 4 * volume6;
  if (!whole || !Number.isFinite(volume)) return { area, volume: null, centroid: null };
  const centroid: Vec3 = [ox + mx / weight, oy + my / weight, oz + mz / weight];
  const solid = Math.abs(volume) > FLAT * area ** 1.5 && centroid.every(Number.isFinite);
  return { area, volume, centroid: solid ? centroid : null };
}

/** Counts and measures the polylines of a mesh; a face of two vertices is one. */
export function measureLines(mesh: Pick<Mesh, "positions" | "faces" | "lines">): LineMeasures {
  const faces = measureCells(mesh.positions, mesh.faces, 2);
  if (!mesh.lines) return faces;
  const lines = measureCells(mesh.positions, mesh.lines, Infinity);
  return {
    polylines: faces.polylines + lines.polylines,
    segments: faces.segments + lines.segments,
    length: faces.length + lines.length,
  };
}

function measureCells(p: Floats, { offsets, indices }: Cells, maxSize: number): LineMeasures {
  let polylines = 0, segments = 0, length = 0;
  for (let cell = 0; cell + 1 < offsets.length; cell++) {
    const start = offsets[cell], end = offsets[cell + 1];
    if (end - start < 2 || end - start > maxSize) continue;
    polylines++;
    segments += end - start - 1;
    for (let at = start + 1; at < end; at++) {
      if (!allFinite(p, indices, at - 1, at + 1)) continue;
      const a = 3 * indices[at - 1], b = 3 * indices[at];
      length += norm(p[b] - p[a], p[b + 1] - p[a + 1], p[b + 2] - p[a + 2]);
    }
  }
  return { polylines, segments, length };
}

function flattenToMeasure(geom: Geom, options: MeasureOptions): Mesh {
  return flatten(geom, { ...options, infinite: "keep", homogeneous: false });
}

function measureSolid(geom: Geom, options: MeasureOptions): SurfaceMeasures | undefined {
  const mesh = flattenToMeasure(geom, options), { closed, oriented } = survey(mesh).topology;
  return closed && oriented ? measureSurface(mesh) : undefined;
}

/**
 * The area of all faces, each within its outline, as `describe` gives it.
 *
 * @throws {OoglError} If expanding would pass a limit.
 * @example
 * ```ts
 * import { strictEqual } from "node:assert";
 * const positions = Float64Array.of(0, 0, 0, 3, 0, 0, 3, 2, 0, 0, 2, 0);
 * strictEqual(area({ kind: "quads", positions }), 6);
 * ```
 */
export function area(geom: Geom, options: MeasureOptions = {}): number {
  return measureSurface(flattenToMeasure(geom, options)).area;
}

/**
 * The enclosed volume, as `describe` gives it: negative if the faces point inward, and `null` unless
 * they are closed and oriented.
 *
 * @throws {OoglError} If expanding would pass a limit.
 */
export function volume(geom: Geom, options: MeasureOptions = {}): number | null {
  return measureSolid(geom, options)?.volume ?? null;
}

/**
 * The centre of mass of the enclosed volume, as `describe` gives it; `null` if there is none.
 *
 * @throws {OoglError} If expanding would pass a limit.
 */
export function centroid(geom: Geom, options: MeasureOptions = {}): Vec3 | null {
  return measureSolid(geom, options)?.centroid ?? null;
}
