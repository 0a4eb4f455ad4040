/**
 * meshoptimizer heeds neither the link condition nor collisions, so it can pinch a surface, fold it or
 * shrink a part to nothing. Here such damage is found, and the collapses that did it are taken back.
 */

import { areEqual } from "../../../core/arrays.ts";
import { List } from "../../../core/lists.ts";
import { DisjointSets } from "../../math/disjoint_sets.ts";
import { edgeTable, type PlainSurface } from "../../mesh/edges.ts";
import { buildHalfEdges, type HalfEdges, labelComponents, twin } from "../../mesh/half_edges.ts";
import { findInvertedFirsts } from "../../mesh/shells.ts";
import { gather, listMarked, uniformCells } from "../../model/cells.ts";
import {
  findDegenerateFaces,
  findDuplicateFaces,
  findNonManifoldVertices,
} from "../check/faults.ts";
import { findIntersectingFaces } from "../check/intersections.ts";
import type { WedgeMesh } from "./meshoptimizer.ts";
import { dropFins, findFolds, flipFolds } from "./touch_up.ts";

/** How many vertices of a patch are pinned when it is taken back, so that the next try goes otherwise. */
const PINS = 4;
/** Rounds of flipping folds, since one may uncover the next. */
const FLIPS = 4;
/** Faults in up to this share of the triangles are collapsed away if that can be, in so many rounds. */
const FEW = 0.005, DISSOLVES = 4;

/** Removes `count` more triangles, by collapsing only the vertices that have 1 in `free`. */
export type Thin = (triangles: Uint32Array, count: number, free: Uint8Array) => Uint32Array;

interface Surface extends PlainSurface {
  /** For each vertex, its number in the whole mesh. */
  readonly vertices: Uint32Array;
}

interface Inspection {
  readonly triangles: Uint32Array;
  /** 1 for each that has a fault. */
  readonly faulty: Uint8Array;
}

/** 1 for each vertex at which the surface is not an oriented manifold, with or without a boundary. */
function findPinches(table: HalfEdges, count: number): Uint8Array {
  const { low, high, forward, backward, faces: { indices } } = table;
  const marks = findNonManifoldVertices(table, count), doubles = findDuplicateFaces(table);
  for (let edge = 0; edge < low.length; edge++) {
    if (forward[edge] > 1 || backward[edge] > 1) marks[low[edge]] = marks[high[edge]] = 1;
  }
  for (let at = 0; at < indices.length; at++) if (doubles[table.face[at]]) marks[indices[at]] = 1;
  return marks;
}

/** 1 for each triangle of a closed surface that meets another or has no area; else those of shells that are inside out. */
function findCollisions(surface: PlainSurface, table: HalfEdges): Uint8Array {
  const marks = findIntersectingFaces(surface), flat = findDegenerateFaces(surface);
  for (let i = flat.indexOf(1); i >= 0; i = flat.indexOf(1, i + 1)) marks[i] = 1;
  if (marks.includes(1)) return marks;
  const shells = labelComponents(table);
  for (const first of findInvertedFirsts(surface, shells, () => 1).faces) marks[first] = 1;
  return marks.includes(1) ? gather(marks, 1, shells) : marks;
}

/** The surface as STL holds it, unless that is the same. */
function roundedOf({ positions, faces }: PlainSurface): PlainSurface | undefined {
  const rounded = new Float32Array(positions);
  return areEqual(rounded, positions) ? undefined : { positions: rounded, faces };
}

/**
 * Sorts the triangles of two versions of a surface, listed one after the other, into patches that are
 * bounded by edges which both have. Either version of a patch fits either version of its neighbours.
 */
function findPatches(both: PlainSurface, split: number): DisjointSets {
  const { indices } = both.faces, { low, cornerEdges } = edgeTable(both, { cornerEdges: true });
  const versions = new Uint8Array(low.length), firsts = new Int32Array(2 * low.length).fill(-1);
  const patches = new DisjointSets(indices.length / 3);
  for (let h = 0; h < indices.length; h++) versions[cornerEdges![h]] |= h < split ? 1 : 2;
  for (let h = 0; h < indices.length; h++) {
    const edge = cornerEdges![h], triangle = (h / 3) | 0;
    const slot = 2 * edge + (versions[edge] === 3 && indices[h] === low[edge] ? 1 : 0);
    if (firsts[slot] < 0) firsts[slot] = triangle;
    else patches.join(firsts[slot], triangle);
  }
  // The versions of a shell that has kept no edge have only vertices in common.
  const bounded = new Uint8Array(indices.length / 3),
    users = new Int32Array(both.positions.length / 3).fill(-1);
  for (let h = 0; h < indices.length; h++) {
    if (versions[cornerEdges![h]] === 3) bounded[patches.find((h / 3) | 0)] = 1;
  }
  for (let h = 0; h < indices.length; h++) {
    const triangle = (h / 3) | 0;
    if (h < split) users[indices[h]] = triangle;
    else if (!bounded[patches.find(triangle)]) patches.join(users[indices[h]], triangle);
  }
  return patches;
}

/** Holds the simpler versions of one mesh to be as sound as it is. */
export class Guard {
  readonly #mesh: WedgeMesh;
  readonly #count: number;
  readonly #shells: DisjointSets;
  readonly #shellCount: number = 0;
  /** For each vertex, how many triangles it has in the mesh. */
  readonly #uses: Uint32Array;
  /** For each vertex, 0 unless it is on a boundary of the mesh. */
  readonly #onBoundary: Int32Array;
  /** What the mesh itself is like. Most results are faultless, and then nobody asks. */
  #given?: { readonly pinches: Uint8Array; readonly solid: boolean; readonly saves: boolean };

  constructor(mesh: WedgeMesh) {
    this.#mesh = mesh, this.#count = mesh.positions.length / 3;
    this.#shells = new DisjointSets(this.#count);
    const t = this.#verticesOf(mesh.triangles);
    const uses = this.#uses = new Uint32Array(this.#count),
      onBoundary = this.#onBoundary = new Int32Array(this.#count);
    for (let at = 0; at < t.length; at += 3) {
      const a = t[at], b = t[at + 1], c = t[at + 2];
      uses[a]++, uses[b]++, uses[c]++;
      // Round a closed fan, each neighbour comes twice.
      onBoundary[a] ^= b ^ c, onBoundary[b] ^= c ^ a, onBoundary[c] ^= a ^ b;
      this.#shells.join(a, b), this.#shells.join(a, c);
    }
    for (let v = 0; v < uses.length; v++) {
      if (uses[v] && this.#shells.find(v) === v) this.#shellCount++;
    }
  }

  /**
   * `after`, with the patches that it damaged as they were `before`. Some vertices that those had lost
   * are marked in `pinned`.
   */
  mend(before: Uint32Array, after: Uint32Array, pinned: Uint8Array, thin: Thin): Uint32Array {
    const touched = this.#touchUp(after, pinned);
    let { triangles, faulty } = this.#dissolve(touched, pinned, thin) ?? touched;
    if (faulty.includes(1) && !this.#given) {
      this.#learnGiven();
      ({ triangles, faulty } = this.#touchUp(after, pinned));
    }
    const hasLost = this.#findLostShells(before, triangles);
    if (!faulty.includes(1) && !hasLost) return triangles;
    const both = new Uint32Array(before.length + triangles.length), split = before.length / 3;
    both.set(before), both.set(triangles, before.length);
    const patches = findPatches(this.#surfaceOf(both), before.length);
    const undone = new Uint8Array(both.length / 3), shown = new List(Uint32Array, undone.length);
    for (let i = 0; hasLost && i < split; i++) if (hasLost[i]) undone[patches.find(i)] = 1;
    for (let i = split; i < undone.length; i++) shown.push(i);
    // What is put back may run into a neighbour, which then goes back too.
    for (let grew = !!hasLost;; grew = false) {
      for (let i = faulty.indexOf(1); i >= 0; i = faulty.indexOf(1, i + 1)) {
        const patch = patches.find(shown.array[i]);
        if (!undone[patch]) undone[patch] = 1, grew = true;
      }
      if (!grew) break;
      shown.length = 0;
      for (let i = 0; i < undone.length; i++) {
        if (i < split === (undone[patches.find(i)] === 1)) shown.push(i);
      }
      triangles = gather(both, 3, shown.array.subarray(0, shown.length));
      const surface = this.#surfaceOf(triangles);
      if (triangles.length === before.length) break;
      faulty = this.#findFaulty(surface, buildHalfEdges(surface));
    }
    this.#pin(this.#verticesOf(both), split, patches, undone, pinned);
    return faulty.includes(1) ? before : triangles;
  }

  #verticesOf(triangles: Uint32Array): Uint32Array {
    return this.#mesh.vertexOf ? gather(this.#mesh.vertexOf, 1, triangles) : triangles;
  }

  /** Over only the vertices that are used, so that looking at a result costs in step with its own size. */
  #surfaceOf(triangles: Uint32Array): Surface {
    const old = this.#verticesOf(triangles), indices = new Uint32Array(old.length);
    const numbers = new Uint32Array(this.#count), used = new List(Uint32Array, old.length >> 2);
    for (let at = 0; at < old.length; at++) {
      if (numbers[old[at]] === 0) used.push(old[at]), numbers[old[at]] = used.length;
      indices[at] = numbers[old[at]] - 1;
    }
    const vertices = used.toArray();
    return {
      positions: gather(this.#mesh.positions, 3, vertices),
      faces: uniformCells(indices, 3),
      vertices,
    };
  }

  #learnGiven(): void {
    const surface = this.#surfaceOf(this.#mesh.triangles), table = buildHalfEdges(surface);
    const closed = table.halfEdge.every((h) => twin(table, h) >= 0),
      pinches = new Uint8Array(this.#count);
    findPinches(table, surface.vertices.length).forEach((mark, v) =>
      pinches[surface.vertices[v]] = mark
    );
    const isClear = (each?: PlainSurface): boolean =>
      !each || !findCollisions(each, table).includes(1);
    const solid = closed && isClear(surface);
    this.#given = { pinches, solid, saves: solid && isClear(roundedOf(surface)) };
  }

  /** `triangles` after what can be put right on the spot, and which are faulty even so. */
  #touchUp(triangles: Uint32Array, pinned: Uint8Array, flips: number = FLIPS): Inspection {
    const { positions, vertexOf } = this.#mesh;
    const surface = this.#surfaceOf(triangles), table = buildHalfEdges(surface);
    const stays = (wedge: number): boolean => {
      const vertex = vertexOf ? vertexOf[wedge] : wedge;
      // With just two triangles, the tip of a fin was one from the start.
      return pinned[vertex] === 1 || this.#uses[vertex] === 2;
    };
    const finless = dropFins(triangles, table, stays);
    if (finless) return this.#touchUp(finless, pinned, flips);
    const flip = (marks: Uint8Array): Inspection | undefined => {
      const flipped = flips > 0 && flipFolds(positions, triangles, table, marks, stays);
      return flipped ? this.#touchUp(flipped, pinned, flips - 1) : undefined;
    };
    // Most faults are plain folds, which are far quicker to find than collisions.
    const unfolded = flip(findFolds(surface.positions, table));
    if (unfolded) return unfolded;
    const faulty = this.#findFaulty(surface, table);
    return flip(faulty) ?? { triangles, faulty };
  }

  /** A few faults go with a few more collapses; to take back their patches would undo most of a long step. */
  #dissolve(given: Inspection, pinned: Uint8Array, thin: Thin): Inspection | undefined {
    let { triangles, faulty } = given;
    for (let round = 0; round < DISSOLVES; round++) {
      const faults = listMarked(faulty), free = new Uint8Array(this.#count);
      if (faults.length === 0 || faults.length > FEW * faulty.length) return undefined;
      for (const vertex of this.#verticesOf(gather(triangles, 3, faults))) {
        free[vertex] = 1 - pinned[vertex];
      }
      const thinned = thin(triangles, (round + 1) * faults.length, free);
      ({ triangles, faulty } = this.#touchUp(thinned, pinned));
      if (!faulty.includes(1)) return { triangles, faulty };
    }
  }

  /** 1 for each triangle with a fault. Unless the mesh is known to have the like, it is taken not to. */
  #findFaulty(surface: Surface, table: HalfEdges): Uint8Array {
    const { vertices, faces: { indices } } = surface, pinches = findPinches(table, vertices.length);
    const isOpen = table.sibling.some((other, h) => other === h);
    let faulty = isOpen || this.#given?.solid === false
      ? new Uint8Array(indices.length / 3)
      : findCollisions(surface, table);
    const rounded = !isOpen && this.#given?.saves !== false && !faulty.includes(1) &&
      roundedOf(surface);
    if (rounded) faulty = findCollisions(rounded, table);
    for (let at = 0; at < indices.length; at++) {
      const v = indices[at], isTorn = table.sibling[at] === at && !this.#onBoundary[vertices[v]];
      if (isTorn && !this.#given?.pinches[vertices[v]]) faulty[table.face[at]] = 1;
      if (pinches[v] && !this.#given?.pinches[vertices[v]]) faulty[table.face[at]] = 1;
    }
    return faulty;
  }

  /** 1 for each triangle `before` of whose shell nothing is left `after`, if there is any. */
  #findLostShells(before: Uint32Array, after: Uint32Array): Uint8Array | undefined {
    const { vertexOf } = this.#mesh, left = new Uint8Array(this.#count);
    const shellOf = (wedge: number): number =>
      this.#shells.find(vertexOf ? vertexOf[wedge] : wedge);
    let count = 0;
    for (let at = 0; at < after.length; at += 3) {
      const shell = shellOf(after[at]);
      if (!left[shell]) left[shell] = 1, count++;
    }
    if (count === this.#shellCount) return undefined;
    const lost = new Uint8Array(before.length / 3);
    for (let i = 0; i < lost.length; i++) lost[i] = 1 - left[shellOf(before[3 * i])];
    return lost.includes(1) ? lost : undefined;
  }

  #pin(
    both: Uint32Array,
    split: number,
    patches: DisjointSets,
    undone: Uint8Array,
    pinned: Uint8Array,
  ): void {
    const seen = new Uint8Array(this.#count), lost = new Map<number, number[]>();
    for (let at = 3 * split; at < both.length; at++) seen[both[at]] = 1;
    for (let at = 0; at < 3 * split; at++) {
      const patch = patches.find((at / 3) | 0);
      if (!undone[patch] || seen[both[at]]) continue;
      seen[both[at]] = 1;
      if (!lost.get(patch)?.push(both[at])) lost.set(patch, [both[at]]);
    }
    for (const vertices of lost.values()) {
      const step = Math.max(2, Math.ceil(vertices.length / PINS));
      for (let i = 0; i < vertices.length; i += step) pinned[vertices[i]] = 1;
    }
  }
}
