/** Geometry in the form that graphics libraries draw. */

import { List } from "../../core/lists.ts";
import { ATTRIBUTES, columnsOf, dropColumns, fillGaps } from "../model/attributes.ts";
import { carryColumn, carryToVertices, NO_ORIGIN } from "../model/carry.ts";
import { cellCount, gather, sequence } from "../model/cells.ts";
import { flatten, type FlattenOptions } from "../model/flatten.ts";
import type { Floats, Geom, Mesh } from "../model/geom.ts";
import { vertexCount } from "../model/select.ts";
import { cornerNormals } from "./normals.ts";
import { splitVertices } from "./seams.ts";
import { triangulate } from "./triangulate.ts";

/** Options of {@linkcode toBuffers}. */
export interface BufferOptions extends Omit<FlattenOptions, "homogeneous" | "infinite"> {
  /** Where normals have to be computed, edges sharper than this many degrees stay so. Default 30. */
  readonly crease?: number;
}

/** What {@linkcode toBuffers} gives: arrays for each vertex, and three lists of indices into them. */
export interface Buffers {
  /** x, y, z. */
  readonly positions: Float32Array;
  /** x, y, z; zero on lines and points that have none. */
  readonly normals: Float32Array;
  /** Red, green, blue in sRGB, and alpha, if anything has a colour; the rest is then white. */
  readonly colors?: Float32Array;
  /** s, t, if anything has them; (0, 0) is the bottom left. */
  readonly uvs?: Float32Array;
  /** Three for each triangle, counter-clockwise from the front. */
  readonly indices: Uint32Array;
  /** Two for each segment. */
  readonly lineIndices: Uint32Array;
  /** One for each point. With no faces and no lines, every vertex is a point. */
  readonly pointIndices: Uint32Array;
}

/** The corners of all triangles, then of all segments and points, and where each came from. */
function primitivesOf(mesh: Mesh) {
  const [vertices, corners, faces, lines] = [0, 1, 2, 3].map(() => new List(Uint32Array));
  const ends = [3, 2, 1].map((size) => {
    for (const cells of [mesh.faces, mesh.lines]) {
      for (let cell = 0, isFace = cells === mesh.faces; cell < cellCount(cells); cell++) {
        const start = cells!.offsets[cell], end = cells!.offsets[cell + 1];
        if (Math.min(end - start, isFace ? 3 : 2) !== size) continue;
        for (let first = start; first + size <= end; first++) {
          for (let at = first; at < first + size; at++) {
            vertices.push(cells!.indices[at]), corners.push(isFace ? at : NO_ORIGIN);
            faces.push(isFace ? cell : NO_ORIGIN), lines.push(isFace ? NO_ORIGIN : cell);
          }
        }
      }
    }
    return vertices.length;
  });
  const origins = {
    vertices: vertices.toArray(),
    corners: corners.toArray(),
    faces: faces.toArray(),
    lines: lines.toArray(),
  };
  return { origins, ends };
}

/**
 * Any geometry as the vertex and index buffers that three.js, WebGL and WebGPU take: flattened, cut
 * into triangles, with normals, and with a vertex repeated where its faces give it different values.
 * Of a material only the colour is kept. Move what is far from the origin first: these are float32.
 *
 * @throws {OoglError} For a bad `crease`, or as {@linkcode flatten} does.
 * @example For three.js: `geometry.setAttribute("position", new BufferAttribute(positions, 3))`
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * const positions = Float64Array.of(0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0);
 * const { indices, normals } = toBuffers({ kind: "quads", positions });
 * deepStrictEqual([...indices], [0, 1, 2, 0, 2, 3]);
 * deepStrictEqual([...normals.subarray(0, 3)], [0, 0, 1]);
 * ```
 */
export function toBuffers(geom: Geom, options: BufferOptions = {}): Buffers {
  const flat = flatten(geom, { ...options, homogeneous: false, infinite: "drop" });
  const mesh = triangulate(dropColumns(flat, ({ field }) => !!field));
  const { origins, ends: [triangles, segments] } = primitivesOf(mesh), own = origins.vertices;
  const atCorners = carryToVertices(dropColumns(mesh, ({ moves }) => moves === "point"), origins);
  if (!atCorners.normals || atCorners.normals.some(Number.isNaN)) {
    const values = cornerNormals(mesh, { crease: options.crease });
    const computed = carryColumn({ ...ATTRIBUTES.normals, values }, origins.corners) as Floats;
    atCorners.normals = atCorners.normals ? fillGaps(atCorners.normals, 3, computed) : computed;
  }
  const split = splitVertices(own, vertexCount(mesh), columnsOf(atCorners), options);
  const buffers: Record<string, Floats> = {};
  for (const column of columnsOf(atCorners)) {
    const { key, width, label } = column;
    // A vertex that nothing uses has no corner, and keeps its own values.
    const all = new Float32Array(carryColumn(column, split.corners));
    if (mesh[key!]) fillGaps(all, width, gather(mesh[key!]!, width, split.vertices));
    buffers[key!] = all.map((x) => Number.isNaN(x) ? Number(label === "colours") : x);
  }
  return {
    ...buffers as { normals: Float32Array },
    positions: new Float32Array(gather(mesh.positions, 3, split.vertices)),
    indices: split.indices.slice(0, triangles),
    lineIndices: split.indices.slice(triangles, segments),
    pointIndices: own.length ? split.indices.slice(segments) : sequence(vertexCount(mesh)),
  };
}
