/**
 * What each corner adds to the normal of its vertex. Angles as weights are from Thürmer and Wüthrich,
 * "Computing vertex normals from polygonal facets" (1998).
 */

import { crossInto, dotAt, edgeInto, normalizeAt, polygonNormalInto } from "../math/packed.ts";
import type { Cells, Draft, Floats } from "../model/geom.ts";

/** Faces over welded vertices, with what each corner adds to the normal of its vertex. */
export interface Corners {
  readonly faces: Cells;
  /** Unit vectors, or zeros. */
  readonly faceNormals: Float64Array;
  /** One for each corner. */
  readonly weights: Float64Array;
}

/** A corner is reflex only beyond this. */
const ROUNDING = 1e-12;

/** A face this much narrower than it is long has a normal that is mostly the rounding of six digits. */
const SLIVER = 1e-5;

/** Normals whose sum is below this share of their weights have cancelled, up to rounding. */
const CANCELLED = 1e-3;

/** Makes the vector at `v[at]` unit and returns its length; or zero, if it has no finite length. */
export function makeUnit(v: Float64Array, at: number): number {
  const length = normalizeAt(v, at);
  if (length > 0 && length < Infinity) return length;
  return v[at] = v[at + 1] = v[at + 2] = 0;
}

/** Twice the vector area of each face. */
export function measureAreas(p: Floats, { offsets, indices }: Cells): Float64Array {
  const areas = new Float64Array(3 * (offsets.length - 1));
  for (let face = 0; face + 1 < offsets.length; face++) {
    polygonNormalInto(areas, 3 * face, p, indices, offsets[face], offsets[face + 1]);
  }
  return areas;
}

/** Clears the vector area of a sliver, whose wide angles would otherwise weigh most. */
function clearSliver(
  p: Floats,
  { offsets, indices }: Cells,
  areas: Float64Array,
  face: number,
): void {
  const o = 3 * indices[offsets[face]], f = 3 * face;
  let squared = 0;
  for (let at = offsets[face] + 1; at < offsets[face + 1]; at++) {
    const v = 3 * indices[at], x = p[v] - p[o], y = p[v + 1] - p[o + 1], z = p[v + 2] - p[o + 2];
    squared = Math.max(squared, x * x + y * y + z * z);
  }
  const area = Math.abs(areas[f]) + Math.abs(areas[f + 1]) + Math.abs(areas[f + 2]);
  if (area < SLIVER * squared) areas.fill(0, f, f + 3);
}

/** The angle whose sine, which is not negative, and cosine are in this ratio. Quicker than atan2. */
function angleOf(sine: number, cosine: number): number {
  return Math.PI / 2 - Math.atan(cosine / sine) || 0;
}

/** The corners of a triangle all span its area, and two of its angles give the third. */
function weighTriangle(p: Floats, corners: Corners, face: number, byAngle: boolean): void {
  const { faces: { offsets, indices }, faceNormals, weights } = corners, at = offsets[face];
  const sine = makeUnit(faceNormals, 3 * face);
  if (!byAngle || sine === 0) return void (weights[at] = weights[at + 1] = weights[at + 2] = sine);
  const o = 3 * indices[at], a = 3 * indices[at + 1], b = 3 * indices[at + 2];
  const ax = p[a] - p[o], ay = p[a + 1] - p[o + 1], az = p[a + 2] - p[o + 2];
  const bx = p[b] - p[o], by = p[b + 1] - p[o + 1], bz = p[b + 2] - p[o + 2];
  weights[at] = angleOf(sine, ax * bx + ay * by + az * bz);
  weights[at + 1] = angleOf(sine, ax * (ax - bx) + ay * (ay - by) + az * (az - bz));
  weights[at + 2] = Math.max(Math.PI - weights[at] - weights[at + 1], 0);
}

/** Room for two edges and their cross product. */
const edges = new Float64Array(9), A = 0, B = 3, CROSS = 6;

/** Of a run of corners at one position, the first stands for all and the rest weigh nothing. */
function weighPolygon(p: Floats, corners: Corners, face: number, byAngle: boolean): void {
  const { faces: { offsets, indices }, faceNormals, weights } = corners;
  if (makeUnit(faceNormals, 3 * face) === 0) return;
  const start = offsets[face], end = offsets[face + 1];
  for (let at = start, before = end - 1; at < end; before = at++) {
    edgeInto(edges, A, p, indices[at], indices[before]);
    if (edges[A] === 0 && edges[A + 1] === 0 && edges[A + 2] === 0) continue;
    let next = at;
    do {
      next = next + 1 < end ? next + 1 : start;
      edgeInto(edges, B, p, indices[at], indices[next]);
    } while (edges[B] === 0 && edges[B + 1] === 0 && edges[B + 2] === 0);
    crossInto(edges, CROSS, edges, B, edges, A);
    const sine = dotAt(faceNormals, 3 * face, edges, CROSS), cosine = dotAt(edges, A, edges, B);
    const weight = byAngle ? angleOf(Math.abs(sine), cosine) : Math.abs(sine);
    const isReflex = byAngle && sine < -ROUNDING * Math.abs(cosine);
    weights[at] = isReflex ? 2 * Math.PI - weight : weight;
  }
}

/** Corners with room for their normals and weights. */
export function unweighedCorners(faces: Cells): Draft<Corners> {
  const faceNormals = new Float64Array(3 * (faces.offsets.length - 1));
  return { faces, faceNormals, weights: new Float64Array(faces.indices.length) };
}

/** Fills in the normal of a face, and weighs each corner by its angle, or else by the area that its two edges span. */
export function weighFace(
  p: Floats,
  corners: Corners,
  face: number,
  byAngle: boolean,
  withoutSlivers: boolean,
): void {
  const { faces, faceNormals } = corners,
    start = faces.offsets[face],
    end = faces.offsets[face + 1];
  polygonNormalInto(faceNormals, 3 * face, p, faces.indices, start, end);
  if (withoutSlivers) clearSliver(p, faces, faceNormals, face);
  if (end - start === 3) weighTriangle(p, corners, face, byAngle);
  else weighPolygon(p, corners, face, byAngle);
}

/** The same for every face. */
export function weighCorners(
  p: Floats,
  faces: Cells,
  byAngle: boolean,
  withoutSlivers: boolean,
): Draft<Corners> {
  const corners = unweighedCorners(faces), count = faces.offsets.length - 1;
  for (let face = 0; face < count; face++) weighFace(p, corners, face, byAngle, withoutSlivers);
  return corners;
}

/** The weighted mean direction of the faces at each vertex; zeros where they cancel. */
export function averageNormals(
  { faces: { offsets, indices }, faceNormals: n, weights }: Corners,
  vertexCount: number,
): Float64Array {
  const sums = new Float64Array(3 * vertexCount), totals = new Float64Array(vertexCount);
  for (let face = 0, at = 0; face + 1 < offsets.length; face++) {
    const nx = n[3 * face], ny = n[3 * face + 1], nz = n[3 * face + 2];
    for (const end = offsets[face + 1]; at < end; at++) {
      const to = 3 * indices[at], weight = weights[at];
      sums[to] += weight * nx, sums[to + 1] += weight * ny, sums[to + 2] += weight * nz;
      totals[indices[at]] += weight;
    }
  }
  for (let at = 0; at < sums.length; at += 3) {
    if (makeUnit(sums, at) < CANCELLED * totals[at / 3]) sums.fill(0, at, at + 3);
  }
  return sums;
}
