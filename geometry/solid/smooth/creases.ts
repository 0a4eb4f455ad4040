/** The edges and vertices of a surface that are not to be rounded off. */

import { dotAt, edgeInto, normalizeAt } from "../../math/packed.ts";
import type { HalfEdges } from "../../mesh/half_edges.ts";
import { cornerNormals, creaseCosine, faceNormals, vertexNormals } from "../../mesh/normals.ts";
import { withoutNormals } from "../../model/attributes.ts";
import type { Mesh } from "../../model/geom.ts";
import type { SolidOptions } from "../surface.ts";
import { withTangentsLike } from "../../model/tangents.ts";

/** The option of what rounds a surface. */
export interface RoundingOptions extends SolidOptions {
  /** Edges whose faces' normals differ by more degrees than this stay sharp. By default none does. */
  readonly crease?: number;
}

/** What each vertex follows: all its neighbours, the two along its crease or boundary, or none. */
export const FREE = 0, ON_CREASE = 1, CORNER = 2;

/** What is sharp in a surface. */
export interface Creases {
  /** 1 for each edge that is a crease, or does not have just two faces. */
  readonly edges: Uint8Array;
  /** `FREE`, `ON_CREASE` or `CORNER` for each vertex. */
  readonly vertices: Uint8Array;
  /** For each vertex, how many edges it has. */
  readonly valences: Uint32Array;
}

function findSharpEdges(mesh: Mesh, table: HalfEdges, threshold: number): Uint8Array {
  const { forward, backward, halfEdge, sibling, face } = table,
    edges = new Uint8Array(forward.length);
  const normals = threshold > -1 ? faceNormals(mesh) : undefined;
  for (let edge = 0; edge < edges.length; edge++) {
    if (forward[edge] + backward[edge] !== 2) edges[edge] = 1;
    if (edges[edge] || !normals) continue;
    const a = 3 * face[halfEdge[edge]], b = 3 * face[sibling[halfEdge[edge]]];
    const cosine = dotAt(normals, a, normals, b) * (forward[edge] === 1 ? 1 : -1);
    const haveArea = dotAt(normals, a, normals, a) * dotAt(normals, b, normals, b) > 0;
    if (haveArea && cosine < threshold) edges[edge] = 1;
  }
  return edges;
}

/**
 * Sorts vertices as Hoppe and others do ("Piecewise smooth surface reconstruction", 1994). Also a
 * corner is one where a crease or boundary bends by more than the angle, or has no other edge.
 */
export function findCreases(mesh: Mesh, table: HalfEdges, crease?: number): Creases {
  const threshold = crease === undefined ? -Infinity : creaseCosine(crease);
  const edges = findSharpEdges(mesh, table, threshold);
  const { low, high } = table, count = mesh.positions.length / 3, sides = new Float64Array(6);
  const valences = new Uint32Array(count), sharp = new Uint32Array(count);
  const ends = new Uint32Array(2 * count), vertices = new Uint8Array(count);
  for (let edge = 0; edge < edges.length; edge++) {
    const a = low[edge], b = high[edge];
    valences[a]++, valences[b]++;
    if (edges[edge]) ends[2 * a + sharp[a]++ % 2] = b, ends[2 * b + sharp[b]++ % 2] = a;
  }
  for (let v = 0; v < count; v++) {
    if (sharp[v] < 2) continue;
    edgeInto(sides, 0, mesh.positions, ends[2 * v], v), normalizeAt(sides, 0);
    edgeInto(sides, 3, mesh.positions, v, ends[2 * v + 1]), normalizeAt(sides, 3);
    const isCorner = sharp[v] > 2 || valences[v] === 2 || dotAt(sides, 0, sides, 3) < threshold;
    vertices[v] = isCorner ? CORNER : ON_CREASE;
  }
  return { edges, vertices, valences };
}

/** `mesh` with normals that fit its shape, of the kinds that `old` has. */
export function withNormalsLike(old: Mesh, mesh: Mesh, crease?: number): Mesh {
  const bare = withoutNormals(mesh);
  const smooth = crease === undefined
    ? (): Partial<Mesh> => ({ normals: new Float32Array(vertexNormals(bare)) })
    : (): Partial<Mesh> => ({ cornerNormals: cornerNormals(bare, { crease }) });
  return withTangentsLike(old, {
    ...bare,
    ...(old.normals || old.cornerNormals) && smooth(),
    ...old.faceNormals && { faceNormals: new Float32Array(faceNormals(bare)) },
  });
}
