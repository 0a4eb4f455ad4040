/** Two kinds of damage from edge collapses that can be put right on the spot. */

import { dotAt, normalizeAt, triangleNormalInto } from "../../math/packed.ts";
import { type HalfEdges, next, previous, twin } from "../../mesh/half_edges.ts";
import { faceNormals } from "../../mesh/normals.ts";
import { gather, listMarked } from "../../model/cells.ts";
import type { Floats } from "../../model/geom.ts";

/** The cosine between the normals of a fold is below this. */
const FOLDED = -0.7;
const normals = /* @__PURE__ */ new Float64Array(6);

/**
 * `triangles` without the pairs that stand back to back on an edge of others, but for those whose tip
 * is to stay; nothing if there is none.
 */
export function dropFins(
  triangles: Uint32Array,
  table: HalfEdges,
  stays: (tip: number) => boolean,
): Uint32Array | undefined {
  const { face, sibling } = table, fins = new Uint8Array(triangles.length / 3);
  for (let h = 0; h < sibling.length; h++) {
    if (sibling[sibling[h]] === h) continue;
    const back = previous(table, h), left = twin(table, next(table, h)), right = twin(table, back);
    if (left >= 0 && right >= 0 && face[left] === face[right] && !stays(triangles[back])) {
      fins[face[h]] = 1;
    }
  }
  if (!fins.includes(1)) return undefined;
  return gather(triangles, 3, listMarked(fins, 0));
}

/** The cosine between the normals of a b c and b a d; 0 if either has none. */
function flatness(p: Floats, a: number, b: number, c: number, d: number): number {
  triangleNormalInto(normals, 0, p, a, b, c), triangleNormalInto(normals, 3, p, b, a, d);
  normalizeAt(normals, 0), normalizeAt(normals, 3);
  return dotAt(normals, 0, normals, 3);
}

/** 1 for each triangle that is turned over: it faces against two of its neighbours, where one on a knife's edge has but one. */
export function findFolds(positions: Floats, table: HalfEdges): Uint8Array {
  const { face, faces } = table, facing = faceNormals({ positions, faces });
  const against = new Uint8Array(faces.indices.length / 3), folds = new Uint8Array(against.length);
  for (let h = 0; h < face.length; h++) {
    const g = table.sibling[h];
    if (dotAt(facing, 3 * face[h], facing, 3 * face[g]) < FOLDED && ++against[face[h]] > 1) {
      folds[face[h]] = 1;
    }
  }
  return folds;
}

/**
 * `triangles` with an edge flipped in each `faulty` one that is folded over a neighbour or has no area,
 * where that lays the two flat; nothing if there is none. Seams stay, and so do edges whose ends both do.
 */
export function flipFolds(
  positions: Floats,
  triangles: Uint32Array,
  table: HalfEdges,
  faulty: Uint8Array,
  stays: (wedge: number) => boolean,
): Uint32Array | undefined {
  const t = triangles.slice(), flipped = new Set<number>(), { face } = table;
  for (let i = faulty.indexOf(1); i >= 0; i = faulty.indexOf(1, i + 1)) {
    let best = -1, flattest = 0.5;
    for (let h = 3 * i; h < 3 * i + 3 && !flipped.has(i); h++) {
      const g = twin(table, h), a = t[h], b = t[next(table, h)], c = t[previous(table, h)];
      if (g < 0 || flipped.has(face[g]) || t[g] !== b || t[next(table, g)] !== a) continue;
      if (stays(a) && stays(b)) continue;
      const d = t[previous(table, g)], after = flatness(positions, c, d, b, a);
      if (after > flattest && flatness(positions, a, b, c, d) <= 0) best = h, flattest = after;
    }
    if (best < 0) continue;
    const g = twin(table, best);
    t[best] = t[previous(table, g)], t[g] = t[previous(table, best)];
    flipped.add(i).add(face[g]);
  }
  return flipped.size > 0 ? t : undefined;
}
