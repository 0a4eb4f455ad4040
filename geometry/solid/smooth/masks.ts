/**
 * The new vertices of one level of subdivision as weighted sums of the old, by the masks of Loop ("Smooth
 * subdivision surfaces based on triangles", 1987) and of Catmull and Clark ("Recursively generated
 * B-spline surfaces on arbitrary topological meshes", 1978). Creases follow the cubic B-spline of their edges.
 */

import { type HalfEdges, previous } from "../../mesh/half_edges.ts";
import type { Stencils } from "../../model/carry.ts";
import { cellCount } from "../../model/cells.ts";
import { type Creases, FREE, ON_CREASE } from "./creases.ts";

/** Adds a term to the sum for a new vertex. */
type AddTerm = (vertex: number, old: number, weight: number) => void;

/** The terms come in any order, so they are listed twice: to count them, and to place them. */
function collect(count: number, list: (add: AddTerm) => void, appended: boolean = false): Stencils {
  const offsets = new Uint32Array(count + 1);
  list((vertex) => offsets[vertex + 1]++);
  for (let i = 0; i < count; i++) offsets[i + 1] += offsets[i];
  const indices = new Uint32Array(offsets[count]), weights = new Float64Array(indices.length);
  const ends = offsets.slice();
  list((vertex, old, weight) => {
    indices[ends[vertex]] = old, weights[ends[vertex]++] = weight;
  });
  return { offsets, indices, weights, appended };
}

/** The weight of each neighbour of a vertex that has `n`. */
function loopWeight(n: number): number {
  return n === 6 ? 1 / 16 : (5 / 8 - (3 / 8 + Math.cos(2 * Math.PI / n) / 4) ** 2) / n;
}

/**
 * The terms of old vertices and of edges' ends, which the schemes have in common but for the weights. At a
 * free vertex, each of `n` neighbours weighs `around(n)` and it `own(n)`.
 */
function listEdgeTerms(
  { low, high }: HalfEdges,
  { edges, vertices, valences }: Creases,
  weights: { own: (n: number) => number; around: (n: number) => number; end: number },
  add: AddTerm,
): void {
  const count = vertices.length;
  for (let v = 0; v < count; v++) {
    add(
      v,
      v,
      vertices[v] === FREE ? weights.own(valences[v]) : vertices[v] === ON_CREASE ? 3 / 4 : 1,
    );
  }
  for (let edge = 0; edge < edges.length; edge++) {
    for (let k = 0; k < 2; k++) {
      const v = k ? high[edge] : low[edge], other = k ? low[edge] : high[edge];
      add(count + edge, v, edges[edge] ? 1 / 2 : weights.end);
      if (vertices[v] === FREE) add(v, other, weights.around(valences[v]));
      else if (vertices[v] === ON_CREASE && edges[edge]) add(v, other, 1 / 8);
    }
  }
}

const LOOP = { own: (n: number): number => 1 - n * loopWeight(n), around: loopWeight, end: 3 / 8 };
const CATMULL_CLARK = {
  own: (n: number): number => (n - 2) / n,
  around: (n: number): number => 1 / (n * n),
  end: 1 / 4,
};

/** The old vertices, and then one on each edge. */
export function loopStencils(table: HalfEdges, creases: Creases): Stencils {
  const { cornerEdges, faces: { indices } } = table, { edges, vertices } = creases;
  return collect(vertices.length + edges.length, (add) => {
    listEdgeTerms(table, creases, LOOP, add);
    for (let h = 0; h < indices.length; h++) {
      const edge = cornerEdges[h];
      if (!edges[edge]) add(vertices.length + edge, indices[previous(table, h)], 1 / 8);
    }
  });
}

/** Appends the centre of each face to the vertices. */
export function centreStencils({ faces: { offsets, indices }, face }: HalfEdges): Stencils {
  const weights = new Float64Array(indices.length);
  for (let h = 0; h < weights.length; h++) {
    weights[h] = 1 / (offsets[face[h] + 1] - offsets[face[h]]);
  }
  return { offsets, indices, weights, appended: true };
}

/** The old vertices, one on each edge and one in each face, from those that {@linkcode centreStencils} leaves. */
export function catmullClarkStencils(table: HalfEdges, creases: Creases): Stencils {
  const { cornerEdges, face, faces } = table, { edges, vertices, valences } = creases;
  const count = vertices.length, firstCentre = count + edges.length, fans = new Uint32Array(count);
  for (let h = 0; h < face.length; h++) fans[faces.indices[h]]++;
  return collect(firstCentre + cellCount(faces), (add) => {
    listEdgeTerms(table, creases, CATMULL_CLARK, add);
    for (let f = 0; f < cellCount(faces); f++) add(firstCentre + f, count + f, 1);
    for (let h = 0; h < face.length; h++) {
      const edge = cornerEdges[h], v = faces.indices[h];
      if (!edges[edge]) add(count + edge, count + face[h], 1 / 4);
      if (vertices[v] === FREE) add(v, count + face[h], 1 / (valences[v] * fans[v]));
    }
  });
}

/** On corners nothing is rounded, so seams keep their course: the old corners, the middle of each one's edge, the centres. */
export function cornerStencils(table: HalfEdges): Stencils {
  const { face, faces: { offsets } } = table, count = face.length;
  return collect(count + offsets.length - 1, (add) => {
    for (let h = 0; h < count; h++) {
      add(h, h, 1 / 2), add(previous(table, h), h, 1 / 2);
      add(count + face[h], h, 1 / (offsets[face[h] + 1] - offsets[face[h]]));
    }
  }, true);
}
