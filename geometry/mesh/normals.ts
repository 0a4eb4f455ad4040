/** Unit normals of faces, vertices and corners. Where there is no area there is the zero vector. */

import { OoglError } from "../../core/error.ts";
import { gather } from "../model/cells.ts";
import { type Corners, smoothFans } from "./fans.ts";
import type { Cells, Floats, Mesh } from "../model/geom.ts";
import { crossInto, dotAt, edgeInto, normalizeAt, polygonNormalInto } from "../math/packed.ts";
import { samePosition } from "../spatial/same_position.ts";
import type { Surface } from "./triangulate.ts";

/** Options of {@linkcode vertexNormals}. */
export interface SmoothOptions {
  /**
   * How much a face counts at a vertex: its `"angle"` there (the default, which does not depend on
   * how faces are cut), or the `"area"` that its two edges there span, as in Geomview.
   */
  readonly weight?: "angle" | "area";
  /** Whether vertices at exactly the same position count as one, as STL needs. Default `true`. */
  readonly weld?: boolean;
}

/** Options of {@linkcode cornerNormals}. */
export interface CreaseOptions extends SmoothOptions {
  /** An edge stays sharp if the normals of its faces differ by more degrees than this. Default 30. */
  readonly crease?: number;
}

/** Keeps an edge of exactly the crease angle smooth, however its cosine is rounded. */
const ROUNDING = 1e-12;

/** A face this much narrower than it is long has a normal that is mostly the rounding of six digits. */
const SLIVER = 1e-5;

/** Normals whose sum is below this share of their weights have cancelled, up to rounding. */
const CANCELLED = 1e-3;

/** The least cosine between neighbours that are not two sides of one sheet. */
const UNFOLDED = -0.999;

function divideByW({ positions, w }: Surface): Floats {
  return w ? Float64Array.from(positions, (x, at) => x / w[Math.floor(at / 3)]) : positions;
}

/** Makes the vector at `v[at]` unit and returns its length; or zero, if it has no finite length. */
function makeUnit(v: Float64Array, at: number): number {
  const length = normalizeAt(v, at);
  if (length > 0 && length < Infinity) return length;
  return v[at] = v[at + 1] = v[at + 2] = 0;
}

/** Twice the vector area of each face. */
function measureAreas(p: Floats, { offsets, indices }: Cells): Float64Array {
  const areas = new Float64Array(3 * (offsets.length - 1));
  for (let face = 0; face + 1 < offsets.length; face++) {
    polygonNormalInto(areas, 3 * face, p, indices, offsets[face], offsets[face + 1]);
  }
  return areas;
}

/** Clears the vector areas of slivers, whose wide angles would otherwise weigh most. */
function clearSlivers(p: Floats, { offsets, indices }: Cells, areas: Float64Array): void {
  for (let face = 0; face + 1 < offsets.length; face++) {
    const o = 3 * indices[offsets[face]], f = 3 * face;
    let squared = 0;
    for (let at = offsets[face] + 1; at < offsets[face + 1]; at++) {
      const v = 3 * indices[at], x = p[v] - p[o], y = p[v + 1] - p[o + 1], z = p[v + 2] - p[o + 2];
      squared = Math.max(squared, x * x + y * y + z * z);
    }
    const area = Math.abs(areas[f]) + Math.abs(areas[f + 1]) + Math.abs(areas[f + 2]);
    if (area < SLIVER * squared) areas.fill(0, f, f + 3);
  }
}

function makeAllUnit(vectors: Float64Array): Float64Array {
  for (let at = 0; at < vectors.length; at += 3) makeUnit(vectors, at);
  return vectors;
}

/**
 * x, y, z of the unit normal of each face, by the right-hand rule. That of a concave or warped face is
 * the direction in which its outline encloses the most area. A face without area has zeros.
 *
 * @example
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * const positions = Float64Array.of(0, 0, 0, 2, 0, 0, 0, 2, 0);
 * const faces = { offsets: Uint32Array.of(0, 3), indices: Uint32Array.of(0, 1, 2) };
 * deepStrictEqual([...faceNormals({ positions, faces })], [0, 0, 1]);
 * ```
 */
export function faceNormals(mesh: Pick<Mesh, "positions" | "w" | "faces">): Float64Array {
  return makeAllUnit(measureAreas(divideByW(mesh), mesh.faces));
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

/** Fills in the weights of the corners, and makes the vector areas in `faceNormals` unit. */
function weighFaces(p: Floats, corners: Corners, byAngle: boolean): void {
  const { offsets } = corners.faces;
  for (let face = 0; face + 1 < offsets.length; face++) {
    if (offsets[face + 1] - offsets[face] === 3) weighTriangle(p, corners, face, byAngle);
    else weighPolygon(p, corners, face, byAngle);
  }
}

/** The weighted mean direction of the faces at each vertex; zeros where they cancel. */
function averageNormals(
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

function isZeroAt(v: Floats, at: number): boolean {
  return v[at] === 0 && v[at + 1] === 0 && v[at + 2] === 0;
}

/** Fills the zeros in `normals` from the corners' `sides`, going on only to faces of the same side. */
function floodSides({ offsets, indices }: Cells, sides: Float64Array, normals: Float64Array): void {
  const faceOf = new Uint32Array(indices.length), earlier = new Int32Array(indices.length);
  const latest = new Int32Array(normals.length / 3).fill(-1), waiting: number[] = [];
  for (let face = 0, at = 0; at < indices.length; at++) {
    while (at >= offsets[face + 1]) face++;
    faceOf[at] = face, earlier[at] = latest[indices[at]], latest[indices[at]] = at;
  }
  const isDone = new Uint8Array(offsets.length - 1);
  for (let seed = 0; seed < isDone.length; seed++) {
    for (let face: number | undefined = seed; face !== undefined; face = waiting.pop()) {
      if (isDone[face]) continue;
      isDone[face] = 1;
      for (let at = offsets[face]; at < offsets[face + 1]; at++) {
        const to = 3 * indices[at];
        if (!isZeroAt(normals, to) || isZeroAt(sides, 3 * at)) continue;
        for (let k = 0; k < 3; k++) normals[to + k] = sides[3 * at + k];
        for (let other = latest[indices[at]]; other >= 0; other = earlier[other]) {
          if (dotAt(sides, 3 * other, normals, to) > 0) waiting.push(faceOf[other]);
        }
      }
    }
  }
}

/** Gives each vertex whose faces have cancelled the normal on the side of its sheet's first face. */
function takeFirstSides(
  faces: Cells,
  corners: Corners,
  vertexCount: number,
  normals: Float64Array,
): void {
  const { indices } = faces, cancelled = new Uint8Array(vertexCount);
  for (let at = 0; at < indices.length; at++) {
    if (isZeroAt(normals, 3 * indices[at]) && corners.weights[at] > 0) {
      cancelled[corners.faces.indices[at]] = 1;
    }
  }
  if (!cancelled.includes(1)) return;
  const sides = new Float64Array(3 * indices.length);
  smoothFans(corners, cancelled, UNFOLDED, sides);
  floodSides(faces, sides, normals);
}

/** How many vertices are left after welding, and the `map` to those if any were joined. */
interface Welded {
  readonly count: number;
  readonly map?: Uint32Array;
}

function weldOf(p: Floats, { weld = true }: SmoothOptions): Welded {
  const welding = weld ? samePosition(p) : undefined,
    count = welding?.firsts.length ?? p.length / 3;
  return { count, map: count < p.length / 3 ? welding?.map : undefined };
}

/** The normal of each welded vertex. */
function smooth(
  p: Floats,
  faces: Cells,
  { count, map }: Welded,
  { weight = "angle" }: SmoothOptions,
  withoutSlivers = false,
): { corners: Corners; normals: Float64Array } {
  const { offsets, indices } = faces;
  const corners = {
    faces,
    faceNormals: measureAreas(p, faces),
    weights: new Float64Array(indices.length),
  };
  if (withoutSlivers) clearSlivers(p, faces, corners.faceNormals);
  weighFaces(p, corners, weight === "angle");
  if (map) corners.faces = { offsets, indices: gather(map, 1, indices) };
  return { corners, normals: averageNormals(corners, count) };
}

/**
 * x, y, z of a unit normal for each vertex: the weighted mean of those of its faces, which should be
 * oriented alike. Where they cancel, as on a sheet stored once for each side, it is on the side of
 * the sheet's first face. A vertex that is on no face with area has zeros.
 */
export function vertexNormals(
  mesh: Pick<Mesh, "positions" | "w" | "faces">,
  options: SmoothOptions = {},
): Float64Array {
  const p = divideByW(mesh), welded = weldOf(p, options), { map } = welded;
  const { corners, normals } = smooth(p, mesh.faces, welded, options);
  const own = map ? gather(normals, 3, map) : normals;
  takeFirstSides(mesh.faces, corners, normals.length / 3, own);
  return own;
}

/** Marks the vertices where a face strays too far from their normal. */
function findRough(
  { faces: { offsets, indices }, faceNormals: n }: Corners,
  normals: Float64Array,
  leastCosine: number,
): Uint8Array {
  const rough = new Uint8Array(normals.length / 3);
  for (let face = 0, at = 0; face + 1 < offsets.length; face++) {
    const nx = n[3 * face], ny = n[3 * face + 1], nz = n[3 * face + 2];
    for (const end = offsets[face + 1]; at < end; at++) {
      const vertex = indices[at];
      const x = normals[3 * vertex], y = normals[3 * vertex + 1], z = normals[3 * vertex + 2];
      if (x * nx + y * ny + z * nz < leastCosine) rough[vertex] = 1;
    }
  }
  return rough;
}

/** Smooths the faces, and tells which vertices may lie on an edge that bends by more than the crease. */
function findCreases(
  p: Floats,
  faces: Cells,
  welded: Welded,
  options: CreaseOptions,
): { corners: Corners; normals: Float64Array; rough: Uint8Array; leastCosine: number } {
  const { crease = 30 } = options, radians = crease * Math.PI / 180;
  if (!(crease >= 0 && crease <= 180)) {
    throw new OoglError(`the crease angle must be from 0 to 180 degrees, not ${crease}`);
  }
  const { corners, normals } = smooth(p, faces, welded, options, options.weight !== "area");
  // Faces within half the angle of their mean have no crease between them, which settles most vertices.
  const rough = findRough(corners, normals, Math.cos(Math.min(radians, Math.PI / 2) / 2));
  return { corners, normals, rough, leastCosine: Math.cos(radians) - ROUNDING };
}

function spread(normals: Float64Array, indices: Uint32Array): Float32Array {
  const out = new Float32Array(3 * indices.length);
  for (let at = 0, to = 0; at < indices.length; at++) {
    const from = 3 * indices[at];
    out[to++] = normals[from], out[to++] = normals[from + 1], out[to++] = normals[from + 2];
  }
  return out;
}

/**
 * x, y, z of a unit normal for each corner (each entry of `mesh.faces.indices`): the mean over the
 * faces around its vertex that can be reached without crossing a sharp edge. A neighbour that is
 * wound the other way counts turned over, so each normal is on the front of its own face. The time
 * is near-linear whatever the degree of a vertex.
 *
 * @throws {OoglError} If `crease` is not from 0 to 180.
 */
export function cornerNormals(mesh: Surface, options: CreaseOptions = {}): Float32Array {
  const p = divideByW(mesh);
  const { corners, normals, rough, leastCosine } = findCreases(
    p,
    mesh.faces,
    weldOf(p, options),
    options,
  );
  const out = spread(normals, corners.faces.indices);
  if (rough.includes(1)) smoothFans(corners, rough, leastCosine, out);
  return out;
}

/** The normals of {@linkcode cornerNormals}, each stored once. Zeros stand for none. */
export interface CreasedNormals {
  /** x, y, z for each place where there are vertices. */
  readonly values: Floats;
  /** For each vertex its place, unless they are numbered alike. */
  readonly map?: Uint32Array;
  /** For each place, 1 if its corners have normals of their own in `corners`. */
  readonly rough?: Uint8Array;
  readonly corners?: Float32Array;
}

/** The faces that have a `needed` vertex, and the number that each has among all. */
function facesAround(
  { offsets, indices }: Cells,
  needed: Uint8Array,
): Cells & { sources: Uint32Array } {
  const starts = new Uint32Array(offsets.length), sources = new Uint32Array(offsets.length);
  const kept = new Uint32Array(indices.length);
  let count = 0;
  for (let face = 0, at = 0; face + 1 < offsets.length; face++) {
    let to = starts[count], isNeeded = 0;
    for (const end = offsets[face + 1]; at < end; at++) {
      isNeeded |= needed[kept[to++] = indices[at]];
    }
    sources[count] = face, starts[count + 1] = to, count += isNeeded;
  }
  return {
    offsets: starts.subarray(0, count + 1),
    indices: kept.subarray(0, starts[count]),
    sources,
  };
}

/** Moves the normals of the `rough` corners of some faces to where they are among all the corners. */
function scatter(
  part: Cells,
  sources: Uint32Array,
  rough: Uint8Array,
  normals: Float32Array,
  all: Cells,
): Float32Array {
  const { offsets, indices } = part, out = new Float32Array(3 * all.indices.length);
  for (let face = 0, at = 0; face + 1 < offsets.length; face++) {
    for (let to = 3 * all.offsets[sources[face]]; at < offsets[face + 1]; at++, to += 3) {
      if (rough[indices[at]]) { for (let k = 0; k < 3; k++) out[to + k] = normals[3 * at + k]; }
    }
  }
  return out;
}

/** The normals at all corners, or only at those of the vertices that have a 1 in `wanted`. */
export function creasedNormals(
  mesh: Surface,
  options: CreaseOptions,
  wanted?: Uint8Array,
): CreasedNormals {
  const p = divideByW(mesh), welded = weldOf(p, options), { map } = welded;
  const places = wanted && map ? new Uint8Array(welded.count) : wanted;
  if (wanted && map) { for (let v = 0; v < map.length; v++) places![map[v]] |= wanted[v]; }
  const part = places && facesAround(mesh.faces, map ? gather(places, 1, map) : places);
  const { corners, normals, rough, leastCosine } = findCreases(
    p,
    part ?? mesh.faces,
    welded,
    options,
  );
  if (places) {
    for (let v = rough.indexOf(1); v >= 0; v = rough.indexOf(1, v + 1)) rough[v] = places[v];
  }
  if (!rough.includes(1)) return { values: normals, map };
  const own = new Float32Array(3 * corners.faces.indices.length);
  smoothFans(corners, rough, leastCosine, own);
  return {
    values: normals,
    map,
    rough,
    corners: part ? scatter(corners.faces, part.sources, rough, own, mesh.faces) : own,
  };
}
