/** Changes too small to see, for the faults that rounding and touching make. The skin is closed. */

import { normalizeAt } from "../../math/packed.ts";
import { rotate } from "../../mesh/half_edges.ts";
import { gather, nextCorner, previousCorner, sequence } from "../../model/cells.ts";
import { samePosition } from "../../spatial/same_position.ts";
import { markSurroundings, touches } from "./crossings.ts";
import { edgeLength, groupBy, type Scale, Skin, UNCHECKED } from "./skin.ts";

/** Copies of a vertex part by this many grains, so that rounding does not join them again. */
const PARTING = 32;

/** For each marked vertex, the mean direction of its edges: into its cone of faces. */
function findUmbrellas({ positions: p, triangles: t }: Skin, marks: Uint8Array): Float64Array {
  const sums = new Float64Array(p.length), counts = new Uint32Array(marks.length);
  for (let h = 0; h < t.length; h++) {
    if (!marks[t[h]]) continue;
    const a = t[h],
      b = t[nextCorner(h)],
      c = t[previousCorner(h)],
      length = edgeLength(p, a, b) || 1;
    const other = edgeLength(p, a, c) || 1;
    const cosine = (length ** 2 + other ** 2 - edgeLength(p, b, c) ** 2) / (2 * length * other);
    // By angle, so that how a face is cut into triangles counts for little.
    const weight = Math.round(1 + 100 * Math.acos(Math.max(-1, Math.min(1, cosine))));
    counts[a] += 2 * weight;
    for (let k = 0; k < 3; k++) {
      const x = p[3 * a + k];
      sums[3 * a + k] += weight * ((p[3 * b + k] - x) / length + (p[3 * c + k] - x) / other);
    }
  }
  return sums.map((sum, at) => sum && sum / counts[Math.floor(at / 3)]);
}

/** Moves the marked vertices by `distance` into their cones. */
export function retreat(skin: Skin, marks: Uint8Array, distance: number, { round }: Scale): Skin {
  const ways = findUmbrellas(skin, marks), p = skin.positions.slice();
  marks.forEach((isMarked, vertex) => {
    if (!isMarked || normalizeAt(ways, 3 * vertex) < 1e-9) return;
    for (let k = 3 * vertex; k < 3 * vertex + 3; k++) p[k] = round(p[k] + distance * ways[k]);
  });
  return skin.reshaped(p);
}

/** The groups of vertices in use that have one position. */
export function findCopies({ positions, triangles }: Skin): Uint32Array[] {
  const { map, firsts } = samePosition(positions);
  if (firsts.length === map.length) return [];
  const used = new Uint8Array(map.length), counts = new Uint32Array(firsts.length);
  for (let h = 0; h < triangles.length; h++) used[triangles[h]] = 1;
  for (let vertex = 0; vertex < map.length; vertex++) counts[map[vertex]] += used[vertex];
  const copies = sequence(map.length).filter((vertex) => used[vertex] && counts[map[vertex]] > 1);
  return [...groupBy(copies, (vertex) => map[vertex]).values()];
}

/** Draws the copies of each vertex apart. The one with the flattest cone stays. */
export function partCopies(skin: Skin, scale: Scale): Skin {
  const groups = findCopies(skin), marks = new Uint8Array(skin.vertexCount);
  if (groups.length === 0) return skin;
  for (const group of groups) for (const vertex of group) marks[vertex] = 1;
  const ways = findUmbrellas(skin, marks);
  const sharpness = (vertex: number): number =>
    Math.hypot(...ways.subarray(3 * vertex, 3 * vertex + 3));
  for (const group of groups) {
    marks[group.reduce((a, b) => sharpness(b) < sharpness(a) - 1e-9 ? b : a)] = 0;
  }
  return retreat(skin, marks, PARTING * scale.grain, scale);
}

/** The vertices round the start of `h`. */
function linkOf({ table, triangles }: Skin, h: number): number[] {
  const link = [triangles[nextCorner(h)]];
  for (let g = rotate(table, h); g !== h && g >= 0; g = rotate(table, g)) {
    link.push(triangles[nextCorner(g)]);
  }
  return link;
}

/**
 * One pass over the triangles round the faults that are narrower than `width`: needles lose their
 * short edge and caps have their long one flipped (Botsch and Kobbelt, "A robust procedure to
 * eliminate degenerate faces from triangle meshes", 2001). Gives `skin` if none can change.
 */
export function removeSlivers(skin: Skin, width: number): Skin {
  const { positions: p, triangles: t, table: { sibling, face } } = skin;
  const near = markSurroundings(skin, 0), locked = new Uint8Array(skin.vertexCount);
  const targets = sequence(skin.vertexCount), flipped = t.slice(), sources = skin.sources.slice();
  const lengthOf = (h: number): number => edgeLength(p, t[h], t[nextCorner(h)]);
  for (const i of skin.select((i) => touches(skin, i, near))) {
    const [short, , long] = [3 * i, 3 * i + 1, 3 * i + 2].sort((g, h) => lengthOf(g) - lengthOf(h));
    if (2 * skin.area(i) > width * lengthOf(long) || touches(skin, i, locked)) continue;
    const isNeedle = lengthOf(short) <= 2 * width, h = isNeedle ? short : long, g = sibling[h];
    const a = t[h], b = t[g], c = t[previousCorner(h)], d = t[previousCorner(g)];
    if (locked[d] || c === d) continue;
    if (isNeedle) {
      const link = new Set(linkOf(skin, h)), other = linkOf(skin, g);
      if (other.filter((vertex) => link.has(vertex)).length !== 2) continue;
      if (link.size + other.length === 6) continue; // A tetrahedron would fold flat.
      targets[Math.max(a, b)] = Math.min(a, b);
      for (const vertex of [...link, ...other]) locked[vertex] = 1;
    } else {
      if (edgeLength(p, c, d) >= lengthOf(h) && 2 * skin.area(face[g]) <= width * lengthOf(h)) {
        continue;
      }
      if (linkOf(skin, previousCorner(h)).includes(d)) continue;
      flipped[h] = d, flipped[g] = c, sources[i] = sources[face[g]];
      locked[a] =
        locked[b] =
        locked[c] =
        locked[d] =
          1;
    }
  }
  if (!locked.includes(1)) return skin;
  const changed = gather(targets, 1, flipped);
  const flags = skin.flags.map((own, i) => touches(skin, i, locked) ? own | UNCHECKED : own);
  return new Skin(p, t, sources, flags).reshaped(p, changed);
}
