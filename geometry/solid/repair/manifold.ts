/** Makes a surface manifold and oriented, though it may stay open. */

import { DisjointSets } from "../../math/disjoint_sets.ts";
import { dotAt, polygonNormalInto } from "../../math/packed.ts";
import { byAxis } from "../../math/vector.ts";
import { edgesOfKind } from "../../mesh/defects.ts";
import type { HalfEdges } from "../../mesh/half_edges.ts";
import { findSheets } from "../../mesh/orient.ts";
import { separateSolids } from "../../mesh/separate.ts";
import { nextCorner } from "../../model/cells.ts";
import type { Floats } from "../../model/geom.ts";
import { findDuplicateFaces, findNonManifoldVertices, vertexKey } from "../check/faults.ts";
import type { Report } from "./report.ts";
import { type Scale, type Skin, SkinBuilder, splitEdges } from "./skin.ts";

/** A fin has at most this share of the area that it hangs on; a larger flap is a part. */
const FIN_SHARE = 0.01;
/** The same for a fin of just a polygon or two. */
const STRAY_SHARE = 0.1, STRAY_TRIANGLES = 4;
/** A one-sided surface is cut open if that costs no more than this share of its area. */
const SEAM_SHARE = 0.01;

/** The half-edges along `edge`. */
function ringOf({ halfEdge, sibling }: HalfEdges, edge: number): number[] {
  const ring = [halfEdge[edge]];
  for (let h = sibling[ring[0]]; h !== ring[0]; h = sibling[h]) ring.push(h);
  return ring;
}

/**
 * 1 for each polygon that repeats an earlier one. Polygons stored once each way, with other faces all
 * round them, are the wall between two solids, and go altogether.
 */
export function findDoubledFaces(table: HalfEdges, positions: Floats): Uint8Array {
  const marks = findDuplicateFaces(table), { faces, face, cornerEdges, sibling } = table;
  const { offsets, indices } = faces, normals = new Float64Array(6);
  const balances = new Map<number, number>();
  for (let copy = marks.indexOf(1); copy >= 0; copy = marks.indexOf(1, copy + 1)) {
    const key = vertexKey(faces, copy);
    let h = sibling[offsets[copy]];
    while (h !== offsets[copy] && (marks[face[h]] || vertexKey(faces, face[h]) !== key)) {
      h = sibling[h];
    }
    if (h === offsets[copy]) continue;
    polygonNormalInto(normals, 0, positions, indices, offsets[copy], offsets[copy + 1]);
    polygonNormalInto(normals, 3, positions, indices, offsets[face[h]], offsets[face[h] + 1]);
    balances.set(face[h], (balances.get(face[h]) ?? 1) + Math.sign(dotAt(normals, 0, normals, 3)));
  }
  const twoSided = [...balances.keys()].filter((first) => balances.get(first) === 0);
  if (twoSided.length === 0) return marks;
  const walls = new DisjointSets(marks.length), needed: number[] = [];
  for (const first of twoSided) {
    for (let h = offsets[first]; h < offsets[first + 1]; h++) {
      if (cornerEdges[h] < 0) continue;
      const others = ringOf(table, cornerEdges[h]).map((g) => face[g])
        .filter((other) => other !== first && !marks[other]);
      const alike = others.filter((other) => balances.get(other) === 0);
      if (others.length - alike.length >= 2) continue;
      for (const other of alike) walls.join(first, other);
      if (alike.length === 0 || others.length > alike.length) needed.push(first);
    }
  }
  // A closed surface that is two-sided all over has no other faces round it.
  const bounded = new Set(
    twoSided.filter((first) => {
      const edges = [...cornerEdges.subarray(offsets[first], offsets[first + 1])];
      return edges.some((edge) =>
        edge >= 0 && ringOf(table, edge).some((g) => !marks[face[g]] && balances.get(face[g]) !== 0)
      );
    }).map((first) => walls.find(first)),
  );
  for (const first of needed) bounded.delete(walls.find(first));
  for (const first of twoSided) if (bounded.has(walls.find(first))) marks[first] = 1;
  return marks;
}

/** Turns faces to agree with their neighbours; each sheet keeps the side that most of it shows. */
function agree(skin: Skin, report?: Report): Skin {
  if (edgesOfKind(skin.table, "flipped").length === 0) return skin;
  const { firsts, turns } = findSheets(skin.table), votes = new Float64Array(skin.count);
  for (let t = 0; t < skin.count; t++) votes[firsts[t]] += turns[t] ? -skin.area(t) : skin.area(t);
  const turn = (t: number): number => turns[t] ^ +(votes[firsts[t]] < 0);
  report?.add("turned", skin.select(turn).length);
  return skin.turned(turn);
}

/** Drops the small open flaps that hang on edges which have two faces without them. */
function dropFins(skin: Skin, report?: Report): Skin {
  const { table } = skin, { face, halfEdge } = table, branches = edgesOfKind(table, "non-manifold");
  if (branches.length === 0) return skin;
  const { shells } = skin, areas = skin.areasBy(shells), counts = new Uint32Array(skin.count);
  for (const shell of shells) counts[shell]++;
  const open = new Set(edgesOfKind(table, "open").map((edge) => shells[face[halfEdge[edge]]]));
  const fins = new Set<number>(), needed = new Set<number>();
  for (const edge of branches) {
    const around = ringOf(table, edge).map((h) => shells[face[h]])
      .sort((a, b) => areas[b] - areas[a]);
    around.forEach((shell, rank) => {
      const share = counts[shell] <= STRAY_TRIANGLES ? STRAY_SHARE : FIN_SHARE;
      const isFin = rank >= 2 && open.has(shell) && areas[shell] <= share * areas[around[0]];
      (isFin ? fins : needed).add(shell);
    });
  }
  for (const shell of needed) fins.delete(shell);
  report?.add("fins", fins.size);
  return skin.filter((t) => !fins.has(shells[t]));
}

/** Gives each fan of faces its own vertex. At a branching edge, faces of one sheet stay together. */
function separate(skin: Skin): Skin {
  const { table, triangles } = skin, branches = edgesOfKind(table, "non-manifold");
  if (branches.length === 0 && !findNonManifoldVertices(table, skin.vertexCount).includes(1)) {
    return skin;
  }
  const given = new Uint32Array(triangles.length), numbers = new Map<number, number>();
  for (const h of [...branches].flatMap((edge) => ringOf(table, edge))) {
    for (const corner of [h, nextCorner(h)]) {
      const key = skin.shells[table.face[h]] * skin.vertexCount + triangles[corner];
      given[corner] = numbers.get(key) ?? numbers.set(key, numbers.size).size - 1;
    }
  }
  const { positions, faces } = separateSolids(skin, given);
  return skin.reshaped(positions as Float64Array, faces.indices);
}

/** Where a surface touches itself along an edge, each side can have its own vertex only midway. */
function halveBranches(skin: Skin, { round }: Scale): Skin {
  const { positions: p, table: { low, high } } = skin;
  const branches = edgesOfKind(skin.table, "non-manifold"), cuts = new Map<number, number[]>();
  if (branches.length === 0) return skin;
  const more = new SkinBuilder(p);
  for (const edge of branches) {
    const middle = byAxis((k) => round((p[3 * low[edge] + k] + p[3 * high[edge] + k]) / 2));
    cuts.set(edge, [more.addVertex(middle)]);
  }
  return separate(splitEdges(skin, cuts, more.positions.toArray()));
}

/** Opens the short seams that make a surface one-sided. */
function cutSeams(skin: Skin): Skin {
  const { face, halfEdge } = skin.table;
  const faces = new Set(edgesOfKind(skin.table, "flipped").map((edge) => face[halfEdge[edge]]));
  if (faces.size === 0) return skin;
  const { shells } = skin, spare = skin.areasBy(shells).map((area) => SEAM_SHARE * area);
  for (const t of faces) spare[shells[t]] -= skin.area(t);
  return separate(skin.filter((t) => !faces.has(t) || spare[shells[t]] < 0));
}

/** Copies of a vertex stay at its position. Only the seam of a truly one-sided surface stays flipped. */
export function makeManifold(skin: Skin, scale: Scale, report?: Report): Skin {
  const doubled = findDoubledFaces(skin.table, skin.positions);
  const single = skin.filter((t) => !doubled[t]);
  report?.add("doubled", skin.count - single.count);
  const joined = dropFins(agree(single, report), report), parted = separate(joined);
  report?.add("parted", parted.vertexCount - joined.vertexCount);
  return cutSeams(agree(halveBranches(parted, scale), report));
}
