/** What is worked out once for a shape, whatever its matrix and appearance. */

import { boundsOf } from "../../geometry/model/bounds.ts";
import { cellCount, gather, isUniform } from "../../geometry/model/cells.ts";
import type { Cells, Floats, Mesh, Shape } from "../../geometry/model/geom.ts";
import { type CreasedNormals, creasedNormals, CreaseNormals } from "../../geometry/mesh/normals.ts";
import { countFaces, triangleCorners } from "../../geometry/mesh/triangulate.ts";
import { edgeTable } from "../../geometry/mesh/edges.ts";
import { norm } from "../../geometry/math/packed.ts";
import type { SampleBuffer } from "../raster/sample_buffer.ts";
import { type SummedNormals, sumNormals } from "./normals.ts";

/** The bend in degrees past which an edge is sharp, or `"auto"` for one that suits each shape. */
export type Crease = number | "auto";

/** Degrees. A 12-sided cylinder is still smooth, and a 45° chamfer or an icosahedron is not. */
export const CREASE = 35;
/** Enough for every Archimedean and Catalan solid. */
const MOST_FACES = 120;
/** Degrees: a polyhedron's edges are all sharp, and a grid of seven steps a turn is still round. */
const FACETED = 1, SAMPLED = 55;

/** Whether no edge is over twice as long as another, as they are around a cylinder or a pole. */
function isCompact(p: Floats, { offsets, indices }: Cells, face: number): boolean {
  const end = offsets[face + 1];
  let shortest = Infinity, longest = 0;
  for (let at = offsets[face], a = 3 * indices[end - 1]; at < end; a = 3 * indices[at++]) {
    const b = 3 * indices[at], edge = norm(p[b] - p[a], p[b + 1] - p[a + 1], p[b + 2] - p[a + 2]);
    if (edge > 0) shortest = Math.min(shortest, edge), longest = Math.max(longest, edge);
  }
  return longest <= 2 * shortest;
}

function isPolyhedron(points: Floats, faces: Cells): boolean {
  const count = cellCount(faces);
  // By Euler, a surface has about 2 (V + F) corners; the walls between a polytope's cells have more.
  if (faces.indices.length > 2.7 * (points.length / 3 + count)) return true;
  if (count > MOST_FACES) return false;
  let compact = 0;
  for (let face = 0; face < count; face++) compact += +isCompact(points, faces, face);
  return compact >= 0.9 * count;
}

/** The bend in degrees past which an edge of this shape is sharp. */
export function creaseFor(
  kind: Shape["kind"],
  points: Floats,
  faces: Cells,
  asked: Crease,
): number {
  if (asked !== "auto") return asked;
  if (kind === "grid" || kind === "patches" || kind === "sphere") return SAMPLED;
  return isPolyhedron(points, faces) ? FACETED : CREASE;
}

/** The triangles of a mesh's polygons. */
export interface Triangles {
  /** Three for each. */
  readonly vertices: Uint32Array;
  /** Their numbers among the corners of the faces; absent if the faces are the triangles. */
  readonly corners: Uint32Array | undefined;
  /** The face of each; absent likewise. */
  readonly sources: Uint32Array | undefined;
}

export type CornerNormals = Pick<CreaseNormals, "values" | "find">;

/** The corner of a face whose colour and position stand for it in flat shading, as in Geomview. */
const PROVOKING_CORNERS: Partial<Record<Shape["kind"], number>> = {
  quads: 3,
  grid: 1,
  patches: 1,
  sphere: 1,
};

/** A shape's mesh, with its triangles and normals made on first use. */
export class Surface {
  readonly mesh: Mesh;
  /** The positions divided by w. */
  readonly points: Floats;
  /** The middle and the half sizes of the box around the finite points. */
  readonly box: Float64Array = new Float64Array(6);
  /** Edges are multiplied by this so that their cross products neither vanish nor overflow. */
  readonly scale: number;
  readonly provokingCorner: number;
  /** Whether some w is not positive, so that `points` tell neither the extent nor the normals. */
  readonly isUnbounded: boolean;
  /** Whether some face is only a segment or a point. */
  readonly hasThinFaces: boolean;
  /** Whether there are such faces, or polylines, or only vertices. */
  readonly hasLines: boolean;
  /** Whether there are such, and a coordinate is not finite. */
  readonly hasBrokenLines: boolean;
  readonly #allTriangles: boolean;
  readonly #kind: Shape["kind"];
  readonly #original: Surface | undefined;
  #edges: Uint32Array | undefined;
  #triangles: Triangles | undefined;
  #summed: SummedNormals | undefined;
  #smooth: (CreasedNormals & Pick<SummedNormals, "firsts">) | undefined;
  #crease: Crease | undefined;
  #corners: CornerNormals | undefined;

  /** `original` is a surface with the same faces, whose edges are shared. */
  constructor(mesh: Mesh, kind: Shape["kind"], original?: Surface) {
    const { positions, w, faces } = this.mesh = mesh;
    this.points = w ? Float64Array.from(positions, (x, at) => x / w[at / 3 | 0]) : positions;
    const { min, max } = boundsOf(this.points) ?? { min: [0, 0, 0], max: [0, 0, 0] };
    for (let k = 0; k < 3; k++) {
      this.box[k] = min[k] / 2 + max[k] / 2, this.box[3 + k] = max[k] / 2 - min[k] / 2;
    }
    this.scale = 2 ** 40 / (Math.max(...this.box.subarray(3)) || 1);
    this.isUnbounded = !!w?.some((value) => value <= 0);
    this.provokingCorner = PROVOKING_CORNERS[kind] ?? 0;
    this.#allTriangles = isUniform(faces, 3);
    this.#kind = kind, this.#original = original;
    this.hasThinFaces = !this.#allTriangles && countFaces(faces).others > 0;
    this.hasLines = cellCount(mesh.lines) > 0 || cellCount(faces) === 0 || this.hasThinFaces;
    this.hasBrokenLines = this.hasLines &&
      [NaN, Infinity, -Infinity].some((x) => positions.includes(x));
  }

  triangles(): Triangles {
    if (this.#triangles) return this.#triangles;
    const { indices } = this.mesh.faces;
    const { corners, sources } = this.#allTriangles
      ? { corners: undefined, sources: undefined }
      : triangleCorners(this.mesh);
    if (corners && this.#kind === "grid") turnDiagonals(corners);
    const vertices = corners ? gather(indices, 1, corners) : indices;
    return this.#triangles = { vertices, corners, sources };
  }

  /** The edges of the faces, as from {@linkcode wingedEdges}. */
  edges(): Uint32Array {
    return this.#edges ??= this.#original?.edges() ?? wingedEdges(this.mesh);
  }

  /** One of any length for each vertex: the mesh's own, or else computed. */
  vertexNormals(): Floats {
    return this.mesh.normals ?? this.#sums(undefined).values;
  }

  /** Computed normals: smooth where the bend is under about `crease`, or else Geomview's. */
  smoothNormals(crease: Crease | undefined, buffers?: SampleBuffer): CreasedNormals {
    if (this.#smooth && this.#crease === crease) return this.#smooth;
    const { mesh } = this, sums = this.#sums(crease, buffers), { values, rough } = sums;
    this.#crease = crease, this.#corners = undefined;
    if (crease !== undefined) return this.#smooth = sums;
    const isMiswound = this.#kind === "mesh" && mayBeMiswound(mesh.faces, rough);
    return this.#smooth = isMiswound
      ? creasedNormals(mesh, { crease: 180, weight: "area" })
      : { values };
  }

  /** The normals at the corners of the vertices that those call rough. */
  cornerNormals(crease: Crease | undefined): CornerNormals {
    this.smoothNormals(crease);
    const { points, mesh: { faces } } = this, { rough, corners, firsts } = this.#smooth!;
    return this.#corners ??= corners
      ? { values: corners, find: (_, corner) => corner }
      : new CreaseNormals(points, faces, this.#angleOf(crease!), rough!, firsts);
  }

  #angleOf(crease: Crease): number {
    return creaseFor(this.#kind, this.points, this.mesh.faces, crease);
  }

  /** On a grid, the sum by area over a vertex's corners is (east − west) × (north − south). */
  #sums(crease: Crease | undefined, buffers?: SampleBuffer): SummedNormals {
    const { points, scale, mesh: { faces } } = this;
    const sheet = { points, faces, scale, isRounded: this.#kind === "grid" };
    if (crease !== undefined) return sumNormals(sheet, this.#angleOf(crease), buffers);
    return this.#summed ??= sumNormals(sheet, undefined, buffers);
  }
}

/** Cuts quadrilaterals that are fans from their first corner along the other diagonal, as strips do. */
function turnDiagonals(corners: Uint32Array): void {
  for (let at = 0; at < corners.length; at += 6) {
    const first = at / 6 * 4;
    if (corners[at] !== first || corners[at + 3] !== first) continue;
    corners[at + 2] = first + 3, corners[at + 3] = first + 1;
  }
}

/** Past this many edges at folds, orienting every fan is quicker than looking for a reason to. */
const MOST_FOLDED = 200_000;

/** Whether two faces run the same way along an edge from a vertex where the surface folds back. */
function mayBeMiswound({ offsets, indices }: Cells, folds: Uint8Array): boolean {
  if (!folds.includes(1)) return false;
  const seen = new Set<number>();
  for (let face = 0; face + 1 < offsets.length; face++) {
    const start = offsets[face], end = offsets[face + 1];
    for (let at = start, last = indices[end - 1]; at < end; last = indices[at++]) {
      const vertex = indices[at];
      if (!(folds[last] | folds[vertex]) || last === vertex || end - start < 3) continue;
      const edge = last * folds.length + vertex;
      if (seen.has(edge) || seen.size > MOST_FOLDED) return true;
      seen.add(edge);
    }
  }
  return false;
}

/**
 * Four vertices for each distinct edge of the polygons: its ends, then its wings. A wing lies
 * across a face from the edge, and tells how that face slopes; an open edge repeats its first end.
 */
function wingedEdges(mesh: Mesh): Uint32Array {
  const { low, high, cornerEdges } = edgeTable(mesh, { cornerEdges: true });
  const edges = new Uint32Array(4 * low.length);
  for (let edge = 0, at = 0; edge < low.length; edge++, at += 4) {
    edges[at] = edges[at + 2] = edges[at + 3] = low[edge];
    edges[at + 1] = high[edge];
  }
  addWings(mesh.faces, cornerEdges!, edges);
  return edges;
}

function addWings({ offsets, indices }: Cells, cornerEdges: Int32Array, edges: Uint32Array): void {
  for (let face = 0; face + 1 < offsets.length; face++) {
    const start = offsets[face], end = offsets[face + 1], size = end - start;
    for (let corner = start; corner < end; corner++) {
      const at = 4 * cornerEdges[corner], opposite = corner + (size + 1 >> 1);
      if (at < 0) continue;
      const wing = indices[opposite < end ? opposite : opposite - size];
      edges[edges[at + 2] === edges[at] ? at + 2 : at + 3] = wing;
    }
  }
}
