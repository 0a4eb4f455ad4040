/** Subdivision surfaces. */

import { OoglError } from "../../../core/error.ts";
import { checkLimit } from "../../../core/limits.ts";
import { buildHalfEdges, type HalfEdges, next, previous } from "../../mesh/half_edges.ts";
import { onlyTriangles } from "../../mesh/triangulate.ts";
import { columnsOf, withoutNormals } from "../../model/attributes.ts";
import { carry } from "../../model/carry.ts";
import { cellCount, isUniform, sequence, uniformCells } from "../../model/cells.ts";
import type { Geom, Mesh } from "../../model/geom.ts";
import { vertexCount } from "../../model/select.ts";
import { withoutColorLayers } from "../color_layers.ts";
import { toWeldedSurface } from "../surface.ts";
import {
  type Creases,
  findCreases,
  FREE,
  ON_CREASE,
  type RoundingOptions,
  withNormalsLike,
} from "./creases.ts";
import { catmullClarkStencils, centreStencils, cornerStencils, loopStencils } from "./masks.ts";

/** Options of {@linkcode subdivide}. */
export interface SubdivideOptions extends RoundingOptions {
  /** How many times; 1 by default. Each makes about four faces of one. */
  readonly levels?: number;
  /** By default Loop's if all faces are triangles. Asked for, it cuts other faces into triangles first. */
  readonly scheme?: "loop" | "catmull-clark";
}

/**
 * The corners of the new faces, numbered as {@linkcode cornerStencils} leaves them. Each old corner gets a
 * face, and each triangle of Loop's a fourth in the middle.
 */
function listCorners(table: HalfEdges, loop: boolean): Uint32Array {
  const { face } = table, count = face.length, corners = new Uint32Array(4 * count);
  for (let h = 0, at = 0; h < count; h++) {
    corners[at++] = h, corners[at++] = count + h;
    if (!loop) corners[at++] = 2 * count + face[h];
    corners[at++] = count + previous(table, h);
    if (loop && next(table, h) < h) { for (let g = h - 2; g <= h; g++) corners[at++] = count + g; }
  }
  return corners;
}

function refine(mesh: Mesh, table: HalfEdges, creases: Creases, loop: boolean): Mesh {
  const { face, cornerEdges, faces } = table,
    count = face.length,
    corners = listCorners(table, loop);
  const firstMiddle = vertexCount(mesh), firstCentre = firstMiddle + creases.edges.length;
  const indices = new Uint32Array(corners.length);
  for (let at = 0; at < indices.length; at++) {
    const h = corners[at];
    if (h < count) indices[at] = faces.indices[h];
    else {indices[at] = h < 2 * count
        ? firstMiddle + cornerEdges[h - count]
        : firstCentre + h - 2 * count;}
  }
  const hasCorners = columnsOf(mesh).some(({ on }) => on === "corners");
  const prepared = carry(mesh, {
    vertices: loop ? undefined : centreStencils(table),
    corners: hasCorners ? cornerStencils(table) : undefined,
  });
  const carried = carry(prepared, {
    vertices: (loop ? loopStencils : catmullClarkStencils)(table, creases),
    faces: loop ? sequence(indices.length / 3).map((i) => i >>> 2) : face,
    corners,
  });
  return { ...carried, faces: uniformCells(indices, loop ? 3 : 4) };
}

/** The halves of a sharp edge are sharp, and old vertices keep their kinds, whatever the angles have become. */
function inherit(old: Creases, { low, high }: HalfEdges, count: number): Creases {
  const first = old.vertices.length, edges = new Uint8Array(low.length);
  const vertices = new Uint8Array(count), valences = new Uint32Array(count);
  vertices.set(old.vertices);
  for (let i = 0; i < old.edges.length; i++) vertices[first + i] = old.edges[i] ? ON_CREASE : FREE;
  for (let edge = 0; edge < edges.length; edge++) {
    valences[low[edge]]++, valences[high[edge]]++;
    if (low[edge] < first) edges[edge] = old.edges[high[edge] - first];
  }
  return { edges, vertices, valences };
}

/**
 * Any geometry as one finer, rounder mesh, by Loop's scheme for triangles and else by Catmull and Clark's.
 * A boundary or crease becomes a smooth curve that depends on its own vertices alone; a vertex on three
 * of them, or on a single face, stays where it is.
 *
 * Values on vertices are blended as positions are. Texture coordinates with seams are blended linearly in
 * each face. Faces keep their colours, materials and fields, and normals are computed again.
 *
 * @throws {OoglError} For a coordinate that is not finite or input with no faces, and at once if the
 * result would pass the limit.
 * @example A square stays one, in 16 parts
 * ```ts
 * import { strictEqual } from "node:assert";
 * const positions = Float64Array.of(0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0);
 * strictEqual(subdivide({ kind: "quads", positions }, { levels: 2 }).positions.length / 3, 25);
 * ```
 */
export function subdivide(geom: Geom, options: SubdivideOptions = {}): Mesh {
  const { levels = 1, scheme, crease, onProgress } = options;
  if (!(Number.isInteger(levels) && levels >= 0)) {
    throw new OoglError(`the levels must be a whole number from 0 up, not ${levels}`);
  }
  if (scheme !== undefined && scheme !== "loop" && scheme !== "catmull-clark") {
    throw new OoglError(`the scheme is "loop" or "catmull-clark", not "${scheme}"`);
  }
  const surface = toWeldedSurface(geom, { ...options, layers: true });
  if (levels === 0) return withoutColorLayers(surface);
  const loop = scheme ? scheme === "loop" : isUniform(surface.faces, 3);
  // Polygons that pass a vertex twice can leave triangles that do.
  let mesh = withoutNormals(loop && scheme ? toWeldedSurface(onlyTriangles(surface)) : surface);
  const quarter = loop ? cellCount(mesh.faces) : mesh.faces.indices.length / 4;
  checkLimit(options, "elements", quarter * 4 ** levels, "faces after subdividing");
  let creases: Creases | undefined;
  for (let level = 0; level < levels; level++) {
    onProgress?.((4 ** level - 1) / (4 ** levels - 1));
    const table = buildHalfEdges(mesh), count = vertexCount(mesh);
    creases = creases ? inherit(creases, table, count) : findCreases(mesh, table, crease);
    mesh = refine({ ...mesh, positions: new Float64Array(mesh.positions) }, table, creases, loop);
  }
  return withoutColorLayers(withNormalsLike(surface, mesh, crease));
}
