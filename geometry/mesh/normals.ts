/** Unit normals of faces, vertices and corners. Where there is no area there is the zero vector. */

import { OoglError } from "../../core/error.ts";
import { gather } from "../model/cells.ts";
import {
  averageNormals,
  type Corners,
  makeUnit,
  measureAreas,
  unweighedCorners,
  weighCorners,
  weighFace,
} from "./corners.ts";
import { Fans, smoothFans } from "./fans.ts";
import type { Cells, Floats, Mesh } from "../model/geom.ts";
import { dotAt } from "../math/packed.ts";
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

/** The least cosine between the normals of a smooth edge. One of exactly the angle stays smooth, however it is rounded. */
export function creaseCosine(crease: number): number {
  if (crease >= 0 && crease <= 180) return Math.cos(crease * Math.PI / 180) - 1e-12;
  throw new OoglError(`the crease angle must be from 0 to 180 degrees, not ${crease}`);
}

/** The least cosine between neighbours that are not two sides of one sheet. */
const UNFOLDED = -0.999;

function divideByW({ positions, w }: Surface): Floats {
  return w ? Float64Array.from(positions, (x, at) => x / w[Math.floor(at / 3)]) : positions;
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
  const corners = weighCorners(p, faces, weight === "angle", withoutSlivers);
  if (map) corners.faces = { offsets: faces.offsets, indices: gather(map, 1, faces.indices) };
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
  const leastCosine = creaseCosine(crease);
  const { corners, normals } = smooth(p, faces, welded, options, options.weight !== "area");
  // Faces within half the angle of their mean have no crease between them, which settles most vertices.
  const rough = findRough(corners, normals, Math.cos(Math.min(radians, Math.PI / 2) / 2));
  return { corners, normals, rough, leastCosine };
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
  /** x, y, z for each vertex. */
  readonly values: Floats;
  /** For each vertex, 1 if its corners have normals of their own. */
  readonly rough?: Uint8Array;
  readonly corners?: Float32Array;
}

/** The normals of a mesh whose vertices are not welded. */
export function creasedNormals(mesh: Surface, options: CreaseOptions): CreasedNormals {
  const p = divideByW(mesh), apart = { count: p.length / 3 };
  const { corners, normals, rough, leastCosine } = findCreases(p, mesh.faces, apart, options);
  if (!rough.includes(1)) return { values: normals };
  const own = new Float32Array(3 * corners.faces.indices.length);
  smoothFans(corners, rough, leastCosine, own);
  return { values: normals, rough, corners: own };
}

/** The faces that have a `needed` vertex, and for each of all the faces its number among them. */
function facesAround(
  { offsets, indices }: Cells,
  needed: Uint8Array,
): Cells & { numbers: Uint32Array } {
  const starts = new Uint32Array(offsets.length), numbers = new Uint32Array(offsets.length);
  const kept = new Uint32Array(indices.length);
  let count = 0;
  for (let face = 0, at = 0; face + 1 < offsets.length; face++) {
    let isNeeded = 0;
    for (const end = offsets[face + 1]; at < end; at++) isNeeded |= needed[indices[at]];
    if (isNeeded === 0) continue;
    let to = starts[count];
    for (let from = offsets[face]; from < at; from++) kept[to++] = indices[from];
    numbers[face] = count, starts[++count] = to;
  }
  return {
    offsets: starts.subarray(0, count + 1),
    indices: kept.subarray(0, starts[count]),
    numbers,
  };
}

/** Numbers the vertices of `indices` in order, those with one of `firsts` alike, and tells which are `needed`. */
function renumber(
  indices: Uint32Array,
  needed: Uint8Array,
  firsts: Uint32Array | undefined,
): { indices: Uint32Array; rough: Uint8Array } {
  const numbers = new Uint32Array(needed.length), renumbered = new Uint32Array(indices.length);
  const rough = new Uint8Array(needed.length);
  let count = 0;
  for (let at = 0; at < indices.length; at++) {
    const vertex = firsts ? firsts[indices[at]] : indices[at];
    rough[renumbered[at] = (numbers[vertex] ||= ++count) - 1] = needed[vertex];
  }
  return { indices: renumbered, rough: rough.subarray(0, count) };
}

/** The normals of {@linkcode cornerNormals} at some vertices, each found when it is first asked for. */
export class CreaseNormals {
  /** x, y, z at each of the places that `find` gives; zeros for a face without area. */
  readonly values: Float32Array;
  readonly #offsets: Uint32Array;
  readonly #part: Cells & { numbers: Uint32Array };
  /** For each corner of that part its vertex, and for each of those 1 until it is done. */
  readonly #vertices: Uint32Array;
  readonly #waiting: Uint8Array;
  readonly #fans: Fans;
  readonly #weigh: (face: number) => void;

  /** Vertices with the same of `firsts` are one, and must be `rough` alike. */
  constructor(
    positions: Floats,
    faces: Cells,
    crease: number,
    rough: Uint8Array,
    firsts?: Uint32Array,
  ) {
    const part = this.#part = facesAround(faces, rough), corners = unweighedCorners(part);
    const { indices, rough: waiting } = renumber(part.indices, rough, firsts);
    const welded = { ...corners, faces: { offsets: part.offsets, indices } };
    const isWeighed = new Uint8Array(part.offsets.length);
    this.values = new Float32Array(3 * indices.length);
    this.#offsets = faces.offsets, this.#vertices = indices, this.#waiting = waiting;
    this.#fans = new Fans(welded, waiting, creaseCosine(crease));
    this.#weigh = (face) => {
      if (!isWeighed[face]) weighFace(positions, corners, face, true, true), isWeighed[face] = 1;
    };
  }

  /** The place in `values` of a corner at a rough vertex. */
  find(face: number, corner: number): number {
    const { offsets, numbers } = this.#part,
      at = offsets[numbers[face]] + corner - this.#offsets[face];
    const vertex = this.#vertices[at];
    if (this.#waiting[vertex]) this.#fans.smooth(vertex, this.values, this.#weigh);
    this.#waiting[vertex] = 0;
    return at;
  }
}
