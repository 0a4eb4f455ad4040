/** Which closed shells lie inside others, by rays from each shell's outermost vertices. */

import { List } from "../../core/lists.ts";
import { gather, sequence } from "../model/cells.ts";
import type { Cells } from "../model/geom.ts";
import { buildBvh, type Bvh, TriangleHit } from "../spatial/bvh.ts";
import { addSlabs, findNearest, type SlabBvh } from "../spatial/bvh_nearest.ts";
import { boxesMeet } from "../spatial/bvh_overlap.ts";
import { visitHits } from "../spatial/bvh_ray.ts";
import type { PlainSurface } from "./edges.ts";

/** For each shell its least x, y, z and then its greatest, and the vertices that have them. */
function findExtremes(
  { positions: p, faces }: PlainSurface,
  shells: Int32Array,
  count: number,
): { boxes: Float64Array; extremes: Uint32Array } {
  const boxes = new Float64Array(6 * count).map((_, at) => at % 6 < 3 ? Infinity : -Infinity);
  const extremes = new Uint32Array(6 * count);
  for (let face = 0; face < shells.length; face++) {
    if (shells[face] < 0) continue;
    for (let corner = faces.offsets[face]; corner < faces.offsets[face + 1]; corner++) {
      for (let k = 0, at = 6 * shells[face]; k < 3; k++, at++) {
        const vertex = faces.indices[corner], value = p[3 * vertex + k];
        if (value < boxes[at]) boxes[at] = value, extremes[at] = vertex;
        if (value > boxes[at + 3]) boxes[at + 3] = value, extremes[at + 3] = vertex;
      }
    }
  }
  return { boxes, extremes };
}

/** Gives the triangles of a shell. Fans serve for concave faces too: their crossings differ by pairs. */
function groupTriangles(
  { offsets, indices }: Cells,
  shells: Int32Array,
  count: number,
): (shell: number) => Uint32Array {
  const last = new Int32Array(count).fill(-1), earlier = new Int32Array(shells.length);
  shells.forEach((shell, face) => {
    if (shell >= 0) earlier[face] = last[shell], last[shell] = face;
  });
  return (shell) => {
    const triangles = new List(Uint32Array);
    for (let face = last[shell]; face >= 0; face = earlier[face]) {
      for (let at = offsets[face] + 2; at < offsets[face + 1]; at++) {
        triangles.push(indices[offsets[face]]),
          triangles.push(indices[at - 1]),
          triangles.push(indices[at]);
      }
    }
    return triangles.toArray();
  };
}

/** Whether the box `inner` of `a` is strictly within the box `outer` of `b`. */
function isBoxWithin(a: Float64Array, inner: number, b: Float64Array, outer: number): boolean {
  for (let k = 0, i = 6 * inner, j = 6 * outer; k < 3; k++, i++, j++) {
    if (!(a[i] > b[j] && a[i + 3] < b[j + 3])) return false;
  }
  return true;
}

/** For each node, the intersection of its shells' boxes, reversed if empty. What holds one holds that. */
function intersectBoxes({ nodes, order }: Bvh, boxes: Float64Array): Float64Array {
  const cores = new Float64Array(3 * nodes.length).map((_, at) =>
    at % 6 < 3 ? -Infinity : Infinity
  );
  for (let node = nodes.length / 2 - 1; node >= 0; node--) {
    const first = nodes[2 * node], size = nodes[2 * node + 1], parts = size ? boxes : cores;
    for (let i = first; i < first + (size || 2); i++) {
      for (let k = 0, to = 6 * node, from = 6 * (size ? order[i] : i); k < 3; k++, to++, from++) {
        cores[to] = Math.max(cores[to], parts[from]);
        cores[to + 3] = Math.min(cores[to + 3], parts[from + 3]);
      }
    }
  }
  return cores;
}

const ray = Float64Array.of(0, 0, 0, 1, 0, 0), hit = new TriangleHit();

/** After so many shells that lie in its box but not in it, a shell turns whole boxes away. */
const MISSES = 8;

function isInside(shell: Bvh, vertex: number): boolean {
  for (let k = 0; k < 3; k++) ray[k] = shell.positions[3 * vertex + k];
  return visitHits(shell, ray, hit) % 2 === 1;
}

/** Whether the whole ball around the box at `boxes[at]` is outside `shell`. */
function isBoxOutside(shell: SlabBvh, boxes: Float64Array, at: number): boolean {
  let squared = 0;
  for (let k = 0; k < 3; k++) {
    ray[k] = (boxes[at + k] + boxes[at + 3 + k]) / 2;
    squared += (ray[k] - boxes[at + k]) ** 2;
  }
  return !findNearest(shell, ray, 0, hit, Math.sqrt(squared)) &&
    visitHits(shell, ray, hit) % 2 === 0;
}

/**
 * For each of `count` closed shells, 1 if it bounds a cavity: if the smallest shell around it bounds a
 * solid. `shells` has each face's shell, or −1. A shell is inside another if its six outermost
 * vertices are, so solids that merely overlap are not nested.
 */
export function findCavities(surface: PlainSurface, shells: Int32Array, count: number): Uint8Array {
  return findNesting(surface, shells, count).hollow;
}

/** What {@linkcode findCavities} gives, and for each shell the smallest around it, or −1. */
export function findNesting(
  surface: PlainSurface,
  shells: Int32Array,
  count: number,
): { hollow: Uint8Array; parents: Int32Array } {
  const hollow = new Uint8Array(count), parents = new Int32Array(count).fill(-1);
  if (count < 2) return { hollow, parents };
  const { boxes, extremes } = findExtremes(surface, shells, count);
  const trianglesOf = groupTriangles(surface.faces, shells, count);

  // From the narrowest up, each shell takes those within it out of a tree that has one vertex of
  // each. So a shell is tried against its children, and not against all that they hold in turn.
  const tree = buildBvh(
    surface.positions,
    gather(extremes, 1, sequence(3 * count).map((at) => 6 * Math.floor(at / 3))),
  );
  const emptied = new Uint8Array(tree.nodes.length / 2), cores = intersectBoxes(tree, boxes);
  let outerTree: Bvh | undefined, outerSlabs: SlabBvh | undefined, misses = 0;
  const adopt = (outer: number, node: number): void => {
    if (emptied[node] || !boxesMeet(tree.boxes, 6 * node, boxes, 6 * outer)) return;
    // In a pile, shells meet each other's boxes, but do not fit in them.
    if (!isBoxWithin(cores, node, boxes, outer)) return;
    // Stacked cups hold each other's boxes, but not each other.
    if (
      misses >= MISSES && isBoxOutside(outerSlabs ??= addSlabs(outerTree!), tree.boxes, 6 * node)
    ) return;
    const first = tree.nodes[2 * node], size = tree.nodes[2 * node + 1];
    if (size === 0) adopt(outer, first), adopt(outer, first + 1);
    emptied[node] = size === 0 ? emptied[first] & emptied[first + 1] : 1;
    for (let slot = first; slot < first + size; slot++) {
      const inner = tree.order[slot];
      if (parents[inner] < 0 && isBoxWithin(boxes, inner, boxes, outer)) {
        const shell = outerTree ??= buildBvh(surface.positions, trianglesOf(outer));
        const vertices = extremes.subarray(6 * inner, 6 * inner + 6);
        if (vertices.every((vertex) => isInside(shell, vertex))) parents[inner] = outer;
        else misses++;
      }
      if (parents[inner] < 0) emptied[node] = 0;
    }
  };
  const width = (shell: number): number => boxes[6 * shell + 3] - boxes[6 * shell];
  const order = sequence(count).sort((a, b) => width(a) - width(b));
  for (const outer of order) outerTree = outerSlabs = undefined, misses = 0, adopt(outer, 0);
  for (const shell of order.reverse()) {
    if (parents[shell] >= 0) hollow[shell] = 1 ^ hollow[parents[shell]];
  }
  return { hollow, parents };
}
