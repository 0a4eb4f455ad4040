/** Joins a surface where its border meets itself, and where edges have no length. */

import { DisjointSets } from "../math/disjoint_sets.ts";
import { edgeTable } from "../mesh/edges.ts";
import { measureSurface } from "../mesh/measures.ts";
import { gather, nextCorner, uniformCells } from "../model/cells.ts";
import type { Mesh } from "../model/geom.ts";
import { weldMap } from "../spatial/nearby.ts";
import { samePosition } from "../spatial/same_position.ts";
import { NEAR, type Samples } from "./samples.ts";

/** Numbers the vertices in `indices` from 0, in place, and gives the old number of each. */
export function renumber(indices: Uint32Array, count: number): Uint32Array {
  const numbers = new Int32Array(count).fill(-1), picks = new Uint32Array(count);
  let used = 0;
  for (let at = 0; at < indices.length; at++) {
    const old = indices[at];
    if (numbers[old] < 0) picks[numbers[old] = used++] = old;
    indices[at] = numbers[old];
  }
  return picks.subarray(0, used);
}

/** The triangles that still have three vertices once each of `sets` is one. */
export function contract(triangles: Uint32Array, sets: DisjointSets): Uint32Array {
  const kept = new Uint32Array(triangles.length);
  let end = 0;
  for (let t = 0; t < triangles.length; t += 3) {
    const a = sets.find(triangles[t]), b = sets.find(triangles[t + 1]);
    const c = sets.find(triangles[t + 2]);
    if (a !== b && b !== c && c !== a) kept[end++] = a, kept[end++] = b, kept[end++] = c;
  }
  return kept.slice(0, end);
}

/**
 * Pairs the edges that lie on each other, either way round. `ends` has two samples for each edge;
 * the result has for each end the place in `ends` of the one that it meets, or −1. Matching edges,
 * not points, keeps apart the sheets of a surface that passes through itself.
 */
export function matchEdges(samples: Samples, ends: readonly number[]): Int32Array {
  const { map } = weldMap(samples.positions(ends, true), NEAR);
  const partners = new Int32Array(ends.length).fill(-1), waiting = new Map<number, number>();
  for (let at = 0; at < ends.length; at += 2) {
    if (map[at] === map[at + 1]) continue;
    const low = map[at] < map[at + 1] ? at : at + 1, key = map[low] * ends.length + map[low ^ 1];
    const other = waiting.get(key);
    if (other === undefined) waiting.set(key, low);
    else {
      waiting.delete(key);
      for (const k of [0, 1]) partners[low ^ k] = other ^ k, partners[other ^ k] = low ^ k;
    }
  }
  return partners;
}

/** Where sheets cross at a vertex, moves one a hair along its face, lest a reader weld them. */
function partSheets(positions: Float64Array, triangles: Uint32Array): void {
  const { map, firsts } = samePosition(positions);
  for (let at = 0; at < triangles.length; at++) {
    const vertex = triangles[at], next = triangles[nextCorner(at)];
    if (firsts[map[vertex]] === vertex) continue;
    for (let k = 0; k < 3; k++) {
      positions[3 * vertex + k] += 1e-9 * (positions[3 * next + k] - positions[3 * vertex + k]);
    }
  }
}

/** The mesh of `triangles` of samples, which it renumbers. */
export function meshOfSamples(samples: Samples, triangles: Uint32Array) {
  const picks = renumber(triangles, samples.count), positions = samples.positions(picks);
  return { mesh: { kind: "mesh", positions, faces: uniformCells(triangles, 3) } as const, picks };
}

/** The mesh of `triangles` with its seams and poles closed; if that leaves no border, it faces outward. */
export function closeSeams(samples: Samples, triangles: Uint32Array): Mesh {
  const { mesh, picks } = meshOfSamples(samples, triangles);
  const { low, high, forward, backward } = edgeTable(mesh);
  const sets = new DisjointSets(picks.length), border: number[] = [];
  for (let edge = 0; edge < low.length; edge++) {
    const a = low[edge], b = high[edge], isBorder = forward[edge] + backward[edge] === 1;
    if (samples.distance(picks[a], picks[b]) < (isBorder ? NEAR : NEAR ** 2)) sets.join(a, b);
    else if (isBorder) border.push(a, b);
  }
  const partners = matchEdges(samples, border.map((vertex) => picks[vertex]));
  partners.forEach((other, at) => other >= 0 && sets.join(border[at], border[other]));

  const joined = contract(triangles, sets), faces = uniformCells(joined, 3);
  const positions = gather(mesh.positions, 3, renumber(joined, picks.length));
  partSheets(positions, joined);
  const isClosed = !partners.includes(-1);
  if (isClosed && measureSurface({ positions, faces }).volume! < 0) joined.reverse();
  return { kind: "mesh", positions, faces };
}
