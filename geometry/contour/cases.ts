/**
 * The triangles of a level set in one cell, for each choice of corners above the level (Lorensen and
 * Cline, "Marching cubes", 1987). They are derived from the cell's faces, so neighbours always agree.
 */

import type { Vec3 } from "../math/matrix.ts";
import { byAxis, cross, dot, subtract } from "../math/vector.ts";
import type { Cells } from "../model/geom.ts";

type Lists = readonly (readonly number[])[];

/** A convex cell. */
export interface Polytope {
  /** x, y and z of each. */
  readonly corners: Lists;
  /** Two corners each. */
  readonly edges: Lists;
  /** Their corners, counter-clockwise from outside. */
  readonly faces: Lists;
}

const CORNERS = [0, 1, 2, 3, 4, 5, 6, 7];

/**
 * Corner x + 2y + 4z is at (x, y, z). Edges 0 to 3 run along x, 4 to 7 along y and 8 to 11 along z,
 * each four in the order of their corners.
 */
export const CUBE: Polytope = {
  corners: CORNERS.map((corner) => byAxis((axis) => corner >> axis & 1)),
  edges: [1, 2, 4].flatMap((step) =>
    CORNERS.filter((corner) => !(corner & step)).map((corner) => [corner, corner + step])
  ),
  faces: [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]],
};

/** The loops of edges that are crossed. On a face with four crossings, the high corners are kept apart. */
function traceLoops(faces: Lists, faceEdges: Lists, above: number): number[][] {
  const next: number[] = [], loops: number[][] = [];
  faces.forEach((corners, face) => {
    const n = corners.length, isHigh = (k: number): number => above >> corners[k % n] & 1;
    for (let rise = 0; rise < n; rise++) {
      if (isHigh(rise) || !isHigh(rise + 1)) continue;
      let fall = rise + 1;
      while (isHigh(fall + 1)) fall++;
      next[faceEdges[face][fall % n]] = faceEdges[face][rise];
    }
  });
  next.forEach((_, first) => {
    if (loops.some((loop) => loop.includes(first))) return;
    const loop = [first];
    for (let edge = next[first]; edge !== first; edge = next[edge]) loop.push(edge);
    loops.push(loop);
  });
  return loops;
}

interface Patch {
  readonly cost: number;
  readonly edges: readonly number[];
}

/**
 * The triangles over a loop that bulge farthest toward the high corners, as those of a convex hull do
 * (Bhaniramka, Wenger and Crawfis, "Isosurfacing in higher dimensions", 2000). No diagonal lies in a
 * face of the cell, where the neighbour could draw it too: `edgeFaces` has each edge's faces, as bits.
 */
function span(loop: readonly number[], edgeFaces: Int32Array, middles: readonly Vec3[]): Patch {
  if (loop.length < 3) return { cost: 0, edges: [] };
  const last = loop.length - 1, a = loop[0], c = loop[last], p = middles[a];
  let best: Patch = { cost: Infinity, edges: [] };
  for (let k = 1; k < last; k++) {
    const b = loop[k];
    if (k > 1 && edgeFaces[a] & edgeFaces[b] || k + 1 < last && edgeFaces[b] & edgeFaces[c]) {
      continue;
    }
    const left = span(loop.slice(0, k + 1), edgeFaces, middles),
      right = span(loop.slice(k), edgeFaces, middles);
    const volume = dot(p, cross(subtract(middles[b], p), subtract(middles[c], p)));
    const cost = left.cost + right.cost - volume;
    if (cost < best.cost) best = { cost, edges: left.edges.concat(a, b, c, right.edges) };
  }
  return best;
}

/**
 * For each set of corners above the level, as bits, the edges that bear its triangles' vertices,
 * three by three. Triangles face the high corners, and do not cross, wherever on the edges these lie.
 */
export function deriveCases({ corners, edges, faces }: Polytope): Cells {
  const middles = edges.map(([a, b]) =>
    byAxis((axis) => (corners[a][axis] + corners[b][axis]) / 2)
  );
  const faceEdges = faces.map((face) =>
    face.map((a, k) =>
      edges.findIndex((ends) => ends.includes(a) && ends.includes(face[(k + 1) % face.length]))
    )
  );
  const edgeFaces = new Int32Array(edges.length);
  faceEdges.forEach((loop, face) => loop.forEach((edge) => edgeFaces[edge] |= 1 << face));
  const offsets = new Uint32Array(2 ** corners.length + 1), found: number[] = [];
  for (let above = 0; above + 1 < offsets.length; above++) {
    for (const loop of traceLoops(faces, faceEdges, above)) {
      found.push(...span(loop, edgeFaces, middles).edges);
    }
    offsets[above + 1] = found.length;
  }
  return { offsets, indices: Uint32Array.from(found) };
}
