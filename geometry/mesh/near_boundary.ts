/**
 * Narrows the search for open edges to a few half-edges, without welding or sorting the whole surface.
 *
 * Welding adds up the uses of edges, and a face that it collapses takes away an even number. So an
 * edge used once afterwards has the positions of an edge used an odd number of times before. Those
 * positions are marked, with some others, and every edge between marked positions is counted. Hashes
 * decide only how much work is needless, never the result.
 */

import { List } from "../../core/lists.ts";
import { gather, sequence, uniformCells } from "../model/cells.ts";
import type { PlainSurface } from "./edges.ts";
import type { Cells, Floats } from "../model/geom.ts";
import { hashPositions } from "../spatial/same_position.ts";

/** Loops run in blocks, so that the engine optimizes them early and whole. */
const BLOCK = 1024;

function inBlocks(count: number, run: (from: number, to: number) => void): void {
  for (let from = 0; from < count; from += BLOCK) run(from, Math.min(from + BLOCK, count));
}

/** Few enough to stay in the processor's cache; enough for the front of faces in a natural order. */
const MOST_SLOTS = 2 ** 15;

/**
 * A half-edge waits in a slot, as its two vertices, until a second use cancels it. If another needs
 * the slot first, its ends are marked. An empty slot is the edge from 0 to 0.
 */
function cancelHalfEdges(
  offsets: Uint32Array,
  indices: Uint32Array,
  slots: Int32Array,
  marks: Uint8Array,
  from: number,
  to: number,
): void {
  const mask = slots.length - 2;
  for (let face = from, at = offsets[from] | 0; face < to; face++) {
    const end = offsets[face + 1] | 0;
    if (at === end) continue;
    let a = indices[end - 1] | 0;
    // A segment is one use, not two.
    if (end - at === 2) a = indices[at++] | 0;
    for (; at < end; at++) {
      const b = indices[at] | 0, low = b + (a - b & a - b >> 31) | 0, high = a ^ b ^ low;
      const slot = (low << 4) + (Math.imul(high - low, 0x9e3779b1) >> 12) & mask;
      const oldLow = slots[slot], oldHigh = slots[slot + 1];
      a = b;
      if (oldHigh === high && oldLow === low) slots[slot] = slots[slot + 1] = 0;
      else {
        marks[oldLow] = marks[oldHigh] = 1;
        slots[slot] = low;
        slots[slot + 1] = high;
      }
    }
  }
}

/** Marks every vertex that hashes as a marked one does. False if too many are marked to gain by it. */
function spreadMarks(hashes: Int32Array, marks: Uint8Array): boolean {
  const seen = new Uint8Array(powerOver(marks.length)), shift = Math.clz32(seen.length - 1);
  let count = 0;
  for (let vertex = marks.indexOf(1); vertex >= 0; vertex = marks.indexOf(1, vertex + 1), count++) {
    seen[hashes[vertex] >>> shift] = 1;
  }
  inBlocks(marks.length, (from, to) => {
    for (let vertex = from; vertex < to; vertex++) marks[vertex] = seen[hashes[vertex] >>> shift];
  });
  return count <= marks.length / 5 + BLOCK;
}

function together(p: Floats, a: number, b: number): boolean {
  return p[3 * a] === p[3 * b] && p[3 * a + 1] === p[3 * b + 1] && p[3 * a + 2] === p[3 * b + 2];
}

/** Whether a polygon's corners lie at three positions or more, so that welding leaves it its edges. */
function survives(p: Floats, indices: Uint32Array, start: number, end: number): boolean {
  for (let at = start + 1, second = -1; at < end; at++) {
    if (together(p, indices[at], indices[start])) continue;
    if (second < 0) second = indices[at];
    else if (!together(p, indices[at], second)) return true;
  }
  return false;
}

/** The first face from `face` on that has two marked corners, or `to`. */
function nextMarked(
  { offsets, indices }: Cells,
  marks: Uint8Array,
  face: number,
  to: number,
): number {
  for (let at = offsets[face] | 0; face < to; face++) {
    let marked = 0;
    for (const end = offsets[face + 1] | 0; at < end; at++) {
      marked = marked + marks[indices[at]] | 0;
    }
    if (marked > 1) break;
  }
  return face;
}

function keepHalfEdges(
  surface: PlainSurface,
  marks: Uint8Array,
  face: number,
  ends: List<Uint32Array>,
): void {
  const { offsets, indices } = surface.faces, start = offsets[face], end = offsets[face + 1];
  if (end - start > 2 && !survives(surface.positions, indices, start, end)) return;
  const kept = ends.reserve(2 * (end - start));
  for (let at = start, stop = end - start === 2 ? start + 1 : end; at < stop; at++) {
    const a = indices[at], b = indices[at + 1 < end ? at + 1 : start];
    if (marks[a] & marks[b]) kept[ends.length++] = a, kept[ends.length++] = b;
  }
}

/** A run this long means that the hash does not tell these positions apart. */
const MOST_PROBES = 256;

/** The half-edges that share their two positions with no other; `undefined` if it gives up. */
function loneHalfEdges(p: Floats, hashes: Int32Array, ends: Uint32Array): PlainSurface | undefined {
  const table = new Int32Array(powerOver(ends.length)), shared = new Uint8Array(ends.length / 2);
  const pairOff = (edge: number): boolean => {
    const a = ends[2 * edge], b = ends[2 * edge + 1];
    for (let probe = 0; probe < MOST_PROBES; probe++) {
      const slot = (hashes[a] + hashes[b] | 0) + probe & table.length - 1, other = table[slot] - 1;
      if (other < 0) return table[slot] = edge + 1, true;
      const c = ends[2 * other], d = ends[2 * other + 1];
      if (together(p, a, c) ? together(p, b, d) : together(p, a, d) && together(p, b, c)) {
        return shared[edge] = shared[other] = 1, true;
      }
    }
    return false;
  };
  for (let edge = 0; edge < shared.length; edge++) if (!pairOff(edge)) return undefined;
  const lone = new List(Uint32Array);
  for (let edge = shared.indexOf(0); edge >= 0; edge = shared.indexOf(0, edge + 1)) {
    lone.push(ends[2 * edge]), lone.push(ends[2 * edge + 1]);
  }
  return { positions: gather(p, 3, lone.toArray()), faces: uniformCells(sequence(lone.length), 2) };
}

function powerOver(count: number): number {
  return 2 ** Math.ceil(Math.log2(count + 2));
}

/**
 * Something small that has the same open edges as `surface` after exact welding, where a face of two
 * vertices is one use; `undefined` if the faces share too few vertices or come in no useful
 * order. Positions must be finite.
 */
export function nearBoundary(surface: PlainSurface): PlainSurface | undefined {
  const { positions, faces } = surface, { offsets, indices } = faces;
  const vertices = positions.length / 3, faceCount = offsets.length - 1;
  if (indices.length <= 2 * vertices) return undefined;
  const slots = new Int32Array(2 * Math.min(powerOver(8 * vertices), MOST_SLOTS));
  const marks = new Uint8Array(vertices);
  inBlocks(faceCount, (from, to) => cancelHalfEdges(offsets, indices, slots, marks, from, to));
  inBlocks(slots.length, (from, to) => {
    for (let at = from; at < to; at++) marks[slots[at]] = 1;
  });
  const hashes = hashPositions(positions);
  if (!spreadMarks(hashes, marks)) return undefined;
  const ends = new List(Uint32Array);
  inBlocks(faceCount, (from, to) => {
    for (let face = from; (face = nextMarked(faces, marks, face, to)) < to; face++) {
      keepHalfEdges(surface, marks, face, ends);
    }
  });
  return loneHalfEdges(positions, hashes, ends.toArray());
}
