/**
 * Narrows the search for open edges to a few faces, without welding or sorting the whole surface.
 *
 * Welding adds up the uses of edges, and a face that it collapses takes away an even number. So an
 * edge used once afterwards lies where an edge was used an odd number of times before. The positions
 * of such edges' ends are marked, with some others, and the faces between marks are kept. Hashes
 * decide only how much work is needless, never the result.
 */

import { List } from "../../core/lists.ts";
import { CellPieces, gather, sequence } from "../model/cells.ts";
import type { Cells } from "../model/geom.ts";
import { hashPositions } from "../spatial/same_position.ts";
import type { PlainSurface } from "./edges.ts";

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

/** Marks every vertex whose position hashes as that of a marked one does. False if many are marked. */
function spreadMarks({ positions }: PlainSurface, marks: Uint8Array): boolean {
  const seen = new Uint8Array(powerOver(marks.length)), shift = Math.clz32(seen.length - 1);
  const marked = new List(Uint32Array);
  for (let at = marks.indexOf(1); at >= 0; at = marks.indexOf(1, at + 1)) marked.push(at);
  if (marked.length > marks.length / 5 + BLOCK) return false;
  hashPositions(gather(positions, 3, marked.toArray()), (hashes, _, count) => {
    for (let i = 0; i < count; i++) seen[hashes[i] >>> shift] = 1;
  });
  hashPositions(positions, (hashes, from, count) => {
    for (let i = 0; i < count; i++) marks[from + i] = seen[hashes[i] >>> shift];
  });
  return true;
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

function powerOver(count: number): number {
  return 2 ** Math.ceil(Math.log2(count + 2));
}

/**
 * A few faces of `surface`, each on its own vertices, and a mark for each vertex. After exact welding,
 * the open edges of `surface` are those of these faces that have two marked ends. A face of two
 * vertices is one use. `undefined` if the faces share too few vertices or come in no useful order.
 */
export function nearBoundary(
  surface: PlainSurface,
): PlainSurface & { marks: Uint8Array } | undefined {
  const { positions, faces } = surface, { offsets, indices } = faces;
  const vertices = positions.length / 3, faceCount = offsets.length - 1;
  if (indices.length <= 2 * vertices) return undefined;
  const slots = new Int32Array(2 * Math.min(powerOver(8 * vertices), MOST_SLOTS));
  const marks = new Uint8Array(vertices), kept = new CellPieces();
  inBlocks(faceCount, (from, to) => cancelHalfEdges(offsets, indices, slots, marks, from, to));
  inBlocks(slots.length, (from, to) => {
    for (let at = from; at < to; at++) marks[slots[at]] = 1;
  });
  if (!spreadMarks(surface, marks)) return undefined;
  inBlocks(faceCount, (from, to) => {
    for (let face = from; (face = nextMarked(faces, marks, face, to)) < to; face++) {
      for (let at = offsets[face]; at < offsets[face + 1]; at++) kept.indices.push(indices[at]);
      kept.end(face);
    }
  });
  const { offsets: ends, indices: picks } = kept.cells();
  return {
    positions: gather(positions, 3, picks),
    faces: { offsets: ends, indices: sequence(picks.length) },
    marks: gather(marks, 1, picks),
  };
}
