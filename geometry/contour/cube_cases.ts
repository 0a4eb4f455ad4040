/**
 * The triangles of a level set in one cube, for each choice of corners above the level (Lorensen and
 * Cline, "Marching cubes", 1987). They are derived from the cube's faces, so neighbours always agree.
 *
 * Corner x + 2y + 4z is at (x, y, z). Edges 0 to 3 run along x, 4 to 7 along y and 8 to 11 along z,
 * each four in the order of their corners.
 */

import type { Vec3 } from "../math/matrix.ts";
import { cross, dot, subtract } from "../math/vector.ts";
import type { Cells } from "../model/geom.ts";

const CORNERS = [0, 1, 2, 3, 4, 5, 6, 7];
const EDGES = [1, 2, 4].flatMap((step) =>
  CORNERS.filter((corner) => !(corner & step)).map((corner) => [corner, corner + step])
);
const MIDDLES = EDGES.map(([a, b]) =>
  [0, 1, 2].map((axis) => ((a >> axis & 1) + (b >> axis & 1)) / 2) as unknown as Vec3
);
/** Counter-clockwise from outside. */
const FACES = [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]];
const FACE_EDGES = FACES.map((face) =>
  face.map((a, k) => EDGES.findIndex((ends) => ends.includes(a) && ends.includes(face[k + 1 & 3])))
);

/** The loops of edges that are crossed. On a face with four crossings, the high corners are kept apart. */
function traceLoops(above: number): number[][] {
  const next: number[] = [], loops: number[][] = [];
  FACES.forEach((corners, face) => {
    const isHigh = (k: number): number => above >> corners[k & 3] & 1;
    for (let rise = 0; rise < 4; rise++) {
      if (isHigh(rise) || !isHigh(rise + 1)) continue;
      let fall = rise + 1;
      while (isHigh(fall + 1)) fall++;
      next[FACE_EDGES[face][fall & 3]] = FACE_EDGES[face][rise];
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
 * face of the cube, where the neighbour could draw it too.
 */
function span(loop: readonly number[]): Patch {
  if (loop.length < 3) return { cost: 0, edges: [] };
  const a = loop[0], c = loop[loop.length - 1];
  let best: Patch = { cost: Infinity, edges: [] };
  const isBarred = (part: readonly number[]): boolean =>
    part.length > 2 && FACE_EDGES.some((f) => f.includes(part[0]) && f.includes(part.at(-1)!));
  for (let k = 1; k + 1 < loop.length; k++) {
    const before = loop.slice(0, k + 1), after = loop.slice(k);
    if (isBarred(before) || isBarred(after)) continue;
    const left = span(before), right = span(after), p = MIDDLES[a];
    const volume = dot(p, cross(subtract(MIDDLES[loop[k]], p), subtract(MIDDLES[c], p)));
    const cost = left.cost + right.cost - volume;
    if (cost < best.cost) best = { cost, edges: [...left.edges, a, loop[k], c, ...right.edges] };
  }
  return best;
}

/**
 * For each set of corners above the level, as bits, the edges that bear its triangles' vertices,
 * three by three. Triangles face the high corners, and do not cross, wherever on the edges these lie.
 */
export function deriveCubeCases(): Cells {
  const offsets = new Uint32Array(257), edges: number[] = [];
  for (let above = 0; above < 256; above++) {
    for (const loop of traceLoops(above)) edges.push(...span(loop).edges);
    offsets[above + 1] = edges.length;
  }
  return { offsets, indices: Uint32Array.from(edges) };
}
