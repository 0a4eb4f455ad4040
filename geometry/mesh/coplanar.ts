/** Joins neighbouring faces that lie in one plane. */

import { List, type NumberArray } from "../../core/lists.ts";
import { cellCount } from "../model/cells.ts";
import { edgeTable } from "./edges.ts";
import type { Mesh } from "../model/geom.ts";
import { vertexCount, withFaces } from "../model/select.ts";

/** A try costs a face's size, so a face with very many neighbours is given up after this many. */
const MOST_TRIES = 64;

/** For each corner, the one whose side runs back along its own; -1 unless just these two meet. */
function twinsOf(mesh: Mesh): Int32Array {
  const { forward, backward, cornerEdges } = edgeTable(mesh.faces, vertexCount(mesh), {
    cornerEdges: true,
  });
  const twins = new Int32Array(cornerEdges!.length).fill(-1);
  const seen = new Int32Array(forward.length).fill(-1);
  cornerEdges!.forEach((edge, corner) => {
    if (edge < 0 || forward[edge] !== 1 || backward[edge] !== 1) return;
    if (seen[edge] >= 0) twins[corner] = seen[edge], twins[seen[edge]] = corner;
    seen[edge] = corner;
  });
  return twins;
}

/** Unit normals: zero for a face without area, and NaN for one that passes a vertex twice. */
function planesOf(mesh: Mesh): Float64Array {
  const { positions: p, faces: { offsets, indices } } = mesh;
  const normals = new Float64Array(3 * cellCount(mesh.faces));
  const seen = new Int32Array(vertexCount(mesh)).fill(-1);
  for (let face = 0; face + 1 < offsets.length; face++) {
    const o = 3 * indices[offsets[face]];
    let x = 0, y = 0, z = 0, ax = 0, ay = 0, az = 0;
    for (let at = offsets[face]; at < offsets[face + 1]; at++) {
      const v = indices[at];
      const bx = p[3 * v] - p[o], by = p[3 * v + 1] - p[o + 1], bz = p[3 * v + 2] - p[o + 2];
      x += ay * bz - az * by, y += az * bx - ax * bz, z += ax * by - ay * bx;
      ax = bx, ay = by, az = bz;
      if (seen[v] === face) x = NaN;
      seen[v] = face;
    }
    const length = Math.hypot(x, y, z) || 1;
    normals[3 * face] = x / length;
    normals[3 * face + 1] = y / length;
    normals[3 * face + 2] = z / length;
  }
  return normals;
}

/** Whether two faces agree in colour, material, part and fields. */
function likeness(mesh: Mesh): (a: number, b: number) => boolean {
  const arrays: [NumberArray, number][] = (mesh.fields ?? []).filter(({ on }) => on === "cells")
    .map(({ values, components }) => [values, components]);
  if (mesh.faceColors) arrays.push([mesh.faceColors, 4]);
  for (const labels of [mesh.faceMaterials, mesh.faceParts]) if (labels) arrays.push([labels, 1]);
  return (a, b) => {
    for (const [values, width] of arrays) {
      for (let k = 0; k < width; k++) {
        const x = values[width * a + k], y = values[width * b + k];
        if (x !== y && !Object.is(x, y)) return false;
      }
    }
    return true;
  };
}

/** Grows regions one face at a time, so that each is always a disk with a simple outline. */
class Regions {
  /** For each face the seed of its region, or -1. */
  readonly seeds: Int32Array;
  readonly normals: Float64Array;
  readonly #mesh: Mesh;
  readonly #sine: number;
  readonly #alike: (a: number, b: number) => boolean;
  /** For each corner the face across its side, or -1. */
  readonly #across: Int32Array;
  /** For each vertex the seed of the latest region to hold it. */
  readonly #holders: Int32Array;
  readonly #tries: Uint8Array;
  readonly #queued: Uint8Array;
  readonly #queue = new List(Uint32Array);

  constructor(mesh: Mesh, sine: number) {
    const { offsets, indices } = mesh.faces, count = cellCount(mesh.faces);
    const owners = new Uint32Array(indices.length);
    for (let face = 0; face < count; face++) owners.fill(face, offsets[face], offsets[face + 1]);
    this.#mesh = mesh, this.#sine = sine, this.#alike = likeness(mesh);
    this.#across = twinsOf(mesh).map((twin) => twin < 0 ? -1 : owners[twin]);
    this.normals = planesOf(mesh);
    this.seeds = new Int32Array(count).fill(-1);
    this.#holders = new Int32Array(vertexCount(mesh)).fill(-1);
    this.#tries = new Uint8Array(count), this.#queued = new Uint8Array(count);
  }

  /** Whether the side that leaves `corner` borders the region of `seed`. */
  borders(corner: number, seed: number): boolean {
    return this.#across[corner] >= 0 && this.seeds[this.#across[corner]] === seed;
  }

  /** Measured against the seed, not the neighbour: small bends would add up around a curve. */
  #isLevel(face: number, seed: number): boolean {
    const n = this.normals, a = 3 * face, b = 3 * seed;
    const x = n[a + 1] * n[b + 2] - n[a + 2] * n[b + 1], y = n[a + 2] * n[b] - n[a] * n[b + 2];
    const z = n[a] * n[b + 1] - n[a + 1] * n[b];
    return n[a] * n[b] + n[a + 1] * n[b + 1] + n[a + 2] * n[b + 2] >= 0 &&
      Math.sqrt(x * x + y * y + z * z) < this.#sine;
  }

  /** Whether the face meets the region in one run of sides, and nowhere else. */
  #fits(face: number, seed: number): boolean {
    const { offsets, indices } = this.#mesh.faces;
    let sides = 0, vertices = 0;
    for (let at = offsets[face]; at < offsets[face + 1]; at++) {
      if (this.borders(at, seed)) sides++;
      if (this.#holders[indices[at]] === seed) vertices++;
    }
    return vertices === sides + 1;
  }

  #take(face: number, seed: number): void {
    const { offsets, indices } = this.#mesh.faces;
    this.seeds[face] = seed;
    for (let at = offsets[face]; at < offsets[face + 1]; at++) {
      const other = this.#across[at];
      this.#holders[indices[at]] = seed;
      if (other < 0 || this.seeds[other] >= 0 || this.#queued[other]) continue;
      if (this.#tries[other] === MOST_TRIES) continue;
      if (!this.#isLevel(other, seed) || !this.#alike(other, seed)) continue;
      this.#tries[other]++, this.#queued[other] = 1;
      this.#queue.push(other);
    }
  }

  grow(seed: number): void {
    this.#queue.length = 0;
    this.#take(seed, seed);
    for (let next = 0; next < this.#queue.length; next++) {
      const face = this.#queue.array[next];
      this.#queued[face] = 0;
      if (this.#fits(face, seed)) this.#take(face, seed);
    }
  }
}

/** The outlines of the regions as faces, in the order of their seeds. */
function outlines(mesh: Mesh, regions: Regions): Mesh {
  const { offsets, indices } = mesh.faces, { seeds } = regions;
  const members = new Int32Array(seeds.length).fill(-1),
    leaving = new Uint32Array(vertexCount(mesh));
  const targets = new Uint32Array(leaving.length);
  seeds.forEach((seed, face) => {
    if (seed !== face) members[face] = members[seed], members[seed] = face;
  });
  const corners = new List(Uint32Array), ends = new List(Uint32Array);
  const sources = new List(Uint32Array);
  ends.push(0);
  seeds.forEach((own, seed) => {
    if (own !== seed) return;
    let first = -1, sides = 0;
    for (let face = seed; face >= 0; face = members[face]) {
      for (let start = offsets[face], end = offsets[face + 1], at = start; at < end; at++) {
        if (members[seed] < 0) corners.push(at);
        else if (!regions.borders(at, seed)) {
          if (sides++ === 0) first = indices[at];
          leaving[indices[at]] = at;
          targets[indices[at]] = indices[at + 1 < end ? at + 1 : start];
        }
      }
    }
    for (let vertex = first; sides-- > 0; vertex = targets[vertex]) corners.push(leaving[vertex]);
    ends.push(corners.length), sources.push(seed);
  });
  return withFaces(
    mesh,
    { offsets: ends.toArray(), indices: corners.toArray() },
    sources.toArray(),
  );
}

/**
 * A mesh of polygons in 3-D, with like neighbours joined where the sine between their normals is
 * under `sine`. No result has a hole or touches itself. Vertices stay.
 */
export function joinCoplanar(mesh: Mesh, sine: number): Mesh {
  const regions = new Regions(mesh, sine), { seeds, normals: n } = regions;
  for (let face = 0; face < seeds.length; face++) {
    if (seeds[face] < 0 && (n[3 * face] || n[3 * face + 1] || n[3 * face + 2])) regions.grow(face);
  }
  // A face without area may join any region, but gives no plane to start one.
  for (let face = 0; face < seeds.length; face++) if (seeds[face] < 0) seeds[face] = face;
  return outlines(mesh, regions);
}
