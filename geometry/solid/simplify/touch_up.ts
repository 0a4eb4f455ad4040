/** Two kinds of damage from edge collapses that can be put right on the spot. */

import { List } from "../../../core/lists.ts";
import { dotAt, normalizeAt, triangleNormalInto } from "../../math/packed.ts";
import { type HalfEdges, next, previous, twin } from "../../mesh/half_edges.ts";
import { gather } from "../../model/cells.ts";
import type { Floats } from "../../model/geom.ts";

const normals = /* @__PURE__ */ new Float64Array(6);

/** `triangles` without the pairs that stand back to back on an edge of others; nothing if there is none. */
export function dropFins(triangles: Uint32Array, table: HalfEdges): Uint32Array | undefined {
  const { face, sibling } = table, kept = new List(Uint32Array, triangles.length / 3);
  const isRoot = (h: number): boolean => {
    if (sibling[sibling[h]] === h) return false;
    const left = twin(table, next(table, h)), right = twin(table, previous(table, h));
    return left >= 0 && right >= 0 && face[left] === face[right];
  };
  for (let h = 0; h < triangles.length; h += 3) {
    if (!isRoot(h) && !isRoot(h + 1) && !isRoot(h + 2)) kept.push(face[h]);
  }
  return 3 * kept.length < triangles.length ? gather(triangles, 3, kept.toArray()) : undefined;
}

/** The cosine between the normals of a b c and b a d; 0 if either has none. */
function flatness(p: Floats, a: number, b: number, c: number, d: number): number {
  triangleNormalInto(normals, 0, p, a, b, c), triangleNormalInto(normals, 3, p, b, a, d);
  normalizeAt(normals, 0), normalizeAt(normals, 3);
  return dotAt(normals, 0, normals, 3);
}

/**
 * `triangles` with an edge flipped in each `faulty` one that is folded over a neighbour or has no area,
 * where that lays the two flat; nothing if there is none. Seams are not flipped.
 */
export function flipFolds(
  positions: Floats,
  triangles: Uint32Array,
  table: HalfEdges,
  faulty: Uint8Array,
): Uint32Array | undefined {
  const t = triangles.slice(), flipped = new Set<number>(), { face } = table;
  for (let i = faulty.indexOf(1); i >= 0; i = faulty.indexOf(1, i + 1)) {
    let best = -1, flattest = 0.5;
    for (let h = 3 * i; h < 3 * i + 3 && !flipped.has(i); h++) {
      const g = twin(table, h), a = t[h], b = t[next(table, h)], c = t[previous(table, h)];
      if (g < 0 || flipped.has(face[g]) || t[g] !== b || t[next(table, g)] !== a) continue;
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
