/** Joins neighbouring faces that lie in one plane. */

import { List } from "../../core/lists.ts";
import { columnsOf } from "../model/attributes.ts";
import { cellCount, CellPieces } from "../model/cells.ts";
import { crossInto, dotAt, norm, normalizeAt, polygonNormalInto } from "../math/packed.ts";
import { buildHalfEdges, type HalfEdges, next, twin } from "./half_edges.ts";
import type { Mesh } from "../model/geom.ts";
import { vertexCount, withFaces } from "../model/select.ts";

/** A try costs a face's size, so a face with very many neighbours is given up after this many. */
const MOST_TRIES = 64;

/** Unit normals: zero for a face without area, and NaN for one that passes a vertex twice. */
function findPlanes(mesh: Mesh): Float64Array {
  const { positions: p, faces: { offsets, indices } } = mesh;
  const normals = new Float64Array(3 * cellCount(mesh.faces));
  const seen = new Int32Array(vertexCount(mesh)).fill(-1);
  for (let face = 0; face + 1 < offsets.length; face++) {
    polygonNormalInto(normals, 3 * face, p, indices, offsets[face], offsets[face + 1]);
    normalizeAt(normals, 3 * face);
    for (let at = offsets[face]; at < offsets[face + 1]; at++) {
      if (seen[indices[at]] === face) normals.fill(NaN, 3 * face, 3 * face + 3);
      seen[indices[at]] = face;
    }
  }
  return normals;
}

/** Whether two faces agree in colour, material, part and fields. */
function makeComparer(mesh: Mesh): (a: number, b: number) => boolean {
  const columns = columnsOf(mesh).filter(({ on, moves }) => on === "faces" && !moves);
  return (a, b) => {
    for (const { values, width } of columns) {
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
  readonly halfEdges: HalfEdges;
  readonly #mesh: Mesh;
  readonly #sine: number;
  readonly #alike: (a: number, b: number) => boolean;
  readonly #axis = new Float64Array(3);
  /** For each vertex the seed of the latest region to hold it. */
  readonly #holders: Int32Array;
  readonly #tries: Uint8Array;
  readonly #queued: Uint8Array;
  readonly #queue = new List(Uint32Array);

  constructor(mesh: Mesh, sine: number) {
    const count = cellCount(mesh.faces);
    this.#mesh = mesh, this.#sine = sine, this.#alike = makeComparer(mesh);
    this.halfEdges = buildHalfEdges(mesh);
    this.normals = findPlanes(mesh);
    this.seeds = new Int32Array(count).fill(-1);
    this.#holders = new Int32Array(vertexCount(mesh)).fill(-1);
    this.#tries = new Uint8Array(count), this.#queued = new Uint8Array(count);
  }

  /** The face across half-edge `h`, or -1. */
  #across(h: number): number {
    const other = twin(this.halfEdges, h);
    return other < 0 ? -1 : this.halfEdges.face[other];
  }

  /** Whether half-edge `h` borders the region of `seed`. */
  borders(h: number, seed: number): boolean {
    const face = this.#across(h);
    return face >= 0 && this.seeds[face] === seed;
  }

  /** Measured against the seed, not the neighbour: small bends would add up around a curve. */
  #isLevel(face: number, seed: number): boolean {
    const n = this.normals, axis = this.#axis;
    crossInto(axis, 0, n, 3 * face, n, 3 * seed);
    return dotAt(n, 3 * face, n, 3 * seed) >= 0 && norm(axis[0], axis[1], axis[2]) < this.#sine;
  }

  /** Whether the face meets the region in one run of edges, and nowhere else. */
  #fits(face: number, seed: number): boolean {
    const { offsets, indices } = this.#mesh.faces;
    let edges = 0, vertices = 0;
    for (let at = offsets[face]; at < offsets[face + 1]; at++) {
      if (this.borders(at, seed)) edges++;
      if (this.#holders[indices[at]] === seed) vertices++;
    }
    return vertices === edges + 1;
  }

  #take(face: number, seed: number): void {
    const { offsets, indices } = this.#mesh.faces;
    this.seeds[face] = seed;
    for (let at = offsets[face]; at < offsets[face + 1]; at++) {
      const other = this.#across(at);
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
    for (let i = 0; i < this.#queue.length; i++) {
      const face = this.#queue.array[i];
      this.#queued[face] = 0;
      if (this.#fits(face, seed)) this.#take(face, seed);
    }
  }
}

/** The outlines of the regions as faces, in the order of their seeds. */
function traceOutlines(mesh: Mesh, regions: Regions): Mesh {
  const { offsets, indices } = mesh.faces, { seeds } = regions;
  const members = new Int32Array(seeds.length).fill(-1),
    leaving = new Uint32Array(vertexCount(mesh));
  seeds.forEach((seed, face) => {
    if (seed !== face) members[face] = members[seed], members[seed] = face;
  });
  const outlines = new CellPieces(), corners = outlines.indices;
  seeds.forEach((own, seed) => {
    if (own !== seed) return;
    let vertex = -1, edges = 0;
    for (let face = seed; face >= 0; face = members[face]) {
      for (let at = offsets[face]; at < offsets[face + 1]; at++) {
        if (members[seed] < 0) corners.push(at);
        else if (!regions.borders(at, seed)) {
          if (edges++ === 0) vertex = indices[at];
          leaving[indices[at]] = at;
        }
      }
    }
    while (edges-- > 0) {
      corners.push(leaving[vertex]);
      vertex = indices[next(regions.halfEdges, leaving[vertex])];
    }
    outlines.end(seed);
  });
  return withFaces(mesh, outlines.cells(), outlines.sources.toArray());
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
  return traceOutlines(mesh, regions);
}
