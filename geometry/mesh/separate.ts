/** Parts solids that welding has joined along edges or faces. */

import { List } from "../../core/lists.ts";
import { DisjointSets } from "../math/disjoint_sets.ts";
import { polygonNormalInto } from "../math/packed.ts";
import { cross, dot, subtract, unit, vectorAt } from "../math/vector.ts";
import { gather, sequence } from "../model/cells.ts";
import type { Floats } from "../model/geom.ts";
import { edgesOfKind } from "./defects.ts";
import { edgeTable, type PlainSurface } from "./edges.ts";
import { buildHalfEdges, type HalfEdges, next } from "./half_edges.ts";

interface Wall {
  readonly h: number;
  readonly begins: boolean;
}

type Pairing = (h: number, g: number) => void;

/** Faces within this angle lie on each other, and have the outside between them. */
const TOUCHING = 1e-5;

/** Each round parts one edge at a vertex, and a vertex of a voxel model has six. */
const ROUNDS = 6;

/** Pairs those of `ring` that were alone on an edge before welding, and returns the others. */
function pairAsGiven(
  table: HalfEdges,
  ring: number[],
  given: Uint32Array,
  pair: Pairing,
): number[] {
  const edges = new Map<string, number[]>();
  for (const h of ring) {
    const a = given[h], b = given[next(table, h)], key = a < b ? `${a} ${b}` : `${b} ${a}`;
    edges.get(key)?.push(h) ?? edges.set(key, [h]);
  }
  return [...edges.values()].flatMap((uses) => {
    if (uses.length !== 2 || given[uses[0]] === given[uses[1]]) return uses;
    pair(uses[0], uses[1]);
    return [];
  });
}

/** The faces of `ring` in their order round `edge`, and whether a solid begins or ends at each. */
function sortWalls(table: HalfEdges, positions: Floats, edge: number, ring: number[]): Wall[] {
  const { faces: { offsets, indices }, face, low, high } = table, area = new Float64Array(3);
  const axis = unit(subtract(vectorAt(positions, high[edge]), vectorAt(positions, low[edge])));
  const u = cross(axis, Math.abs(axis[0]) < 0.7 ? [1, 0, 0] : [0, 1, 0]), v = cross(axis, u);
  return ring.map((h) => {
    polygonNormalInto(area, 0, positions, indices, offsets[face[h]], offsets[face[h] + 1]);
    // The normal of a face that runs against the axis is a quarter turn behind the face itself.
    const begins = indices[h] !== low[edge], sign = begins ? -1 : 1, normal = vectorAt(area, 0);
    const angle = Math.atan2(sign * dot(normal, v), sign * dot(normal, u)) - sign * TOUCHING;
    return { h, begins, angle: (angle + 2 * Math.PI) % (2 * Math.PI) };
  }).sort((a, b) => a.angle - b.angle);
}

/** Pairs the walls that have a solid between them, or else those that have a gap. */
function pairWalls(walls: Wall[], acrossGaps: boolean, pair: Pairing): void {
  const begun: number[] = [], early: number[] = [];
  for (const { h, begins } of walls) {
    if (begins !== acrossGaps) begun.push(h);
    else if (begun.length > 0) pair(h, begun.pop()!);
    else early.push(h);
  }
  for (const h of early) if (begun.length > 0) pair(h, begun.pop()!);
}

/**
 * The same faces, with a vertex of its own for each fan of them. On an edge of three or more, faces
 * stay together if they were so by the vertex numbers `given` before welding, or else if they have a
 * solid between them.
 */
export function separateSolids(welded: PlainSurface, given: Uint32Array): PlainSurface {
  let surface = splitFans(welded, given);
  // Where a solid touches itself along an edge, its fans are joined round both ends. Pairing the faces
  // there across the gaps parts them.
  for (let round = 0; round < ROUNDS; round++) {
    if (edgesOfKind(edgeTable(surface), "non-manifold").length === 0) break;
    surface = splitFans(surface, undefined);
  }
  return surface;
}

/** Without `given`, faces are paired across gaps, at one edge of each vertex. */
function splitFans(welded: PlainSurface, given: Uint32Array | undefined): PlainSurface {
  const table = buildHalfEdges(welded), { positions, faces: { offsets, indices } } = welded;
  const count = positions.length / 3, changed = new Uint8Array(count);
  const { halfEdge, sibling, forward, backward, low, high } = table,
    fans = new DisjointSets(indices.length);
  const pair: Pairing = (h, g) => {
    const isOpposite = indices[h] !== indices[g], afterG = next(table, g);
    fans.join(h, isOpposite ? afterG : g), fans.join(next(table, h), isOpposite ? g : afterG);
  };
  for (let edge = 0; edge < halfEdge.length; edge++) {
    const uses = forward[edge] + backward[edge], ring = [halfEdge[edge]];
    if (uses === 2) pair(ring[0], sibling[ring[0]]);
    if (uses <= 2) continue;
    while (ring.length < uses) ring.push(sibling[ring.at(-1)!]);
    const acrossGaps = !given && !changed[low[edge]] && !changed[high[edge]];
    if (acrossGaps) changed[low[edge]] = changed[high[edge]] = 1;
    const unpaired = given ? pairAsGiven(table, ring, given, pair) : ring;
    pairWalls(sortWalls(table, positions, edge, unpaired), acrossGaps, pair);
  }
  const taken = new Uint8Array(count), parted = indices.slice();
  const sources = new List(Uint32Array);
  sources.append(sequence(count));
  for (let at = 0; at < indices.length; at++) {
    const first = fans.find(at);
    if (first < at) parted[at] = parted[first];
    else if (!taken[indices[at]]) taken[indices[at]] = 1;
    else parted[at] = sources.length, sources.push(indices[at]);
  }
  return {
    positions: gather(positions, 3, sources.toArray()),
    faces: { offsets, indices: parted },
  };
}
