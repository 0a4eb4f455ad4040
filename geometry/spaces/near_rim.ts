/**
 * Narrows the search for open edges to a few sides, without welding or sorting the whole surface.
 *
 * Welding adds up the uses of edges, and a face that it collapses takes away an even number. So an
 * edge used once afterwards has the places of an edge used an odd number of times before. Those
 * places are marked, with some others, and every side between marked places is counted. Hashes
 * decide only how much work is needless, never the result.
 */

import { List } from "../../core/lists.ts";
import { gather, sequence, uniformCells } from "../model/cells.ts";
import type { PlainSurface } from "../mesh/edges.ts";
import type { Cells, Floats } from "../model/geom.ts";

/** Loops run in blocks, so that the engine optimizes them early and whole. */
const BLOCK = 1024;

function inBlocks(count: number, run: (from: number, to: number) => void): void {
  for (let from = 0; from < count; from += BLOCK) run(from, Math.min(from + BLOCK, count));
}

/** Few enough to stay in the processor's cache; enough for the front of faces in a natural order. */
const MOST_SLOTS = 2 ** 15;

/**
 * A side waits in a slot, as its two vertices, until a second use cancels it. If another side needs
 * the slot first, its ends are marked. An empty slot is the side from 0 to 0.
 */
function cancelSides(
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

function markAll(slots: Int32Array, marks: Uint8Array, from: number, to: number): void {
  for (let at = from; at < to; at++) marks[slots[at]] = 1;
}

const double = new Float64Array(1), words = new Int32Array(double.buffer);

/** Equal for equal positions, −0 and 0 included. */
function hashOf(p: Floats, vertex: number): number {
  const at = 3 * vertex;
  double[0] = p[at] * 0.7548776662 + p[at + 1] * 0.5698402911 + p[at + 2] * 0.4301597089 + 0;
  return Math.imul(words[0] ^ Math.imul(words[1], 0x85ebca6b), 0x9e3779b1);
}

/** Sets the bit of each marked vertex's place. Returns how many vertices are marked. */
function notePlaces(positions: Floats, marks: Uint8Array, bits: Int32Array): number {
  const shift = Math.clz32(bits.length - 1);
  let count = 0;
  for (let vertex = marks.indexOf(1); vertex >= 0; vertex = marks.indexOf(1, vertex + 1), count++) {
    const hash = hashOf(positions, vertex);
    bits[hash >>> shift] |= 1 << (hash >>> shift - 5);
  }
  return count;
}

/** From here on a mark depends on the place alone. Returns whether all positions are finite. */
function markPlaces(
  p: Floats,
  marks: Uint8Array,
  bits: Int32Array,
  from: number,
  to: number,
): boolean {
  const shift = Math.clz32(bits.length - 1);
  let zero = 0;
  for (let vertex = from; vertex < to; vertex++) {
    const hash = hashOf(p, vertex);
    zero += 0 * (p[3 * vertex] + p[3 * vertex + 1] + p[3 * vertex + 2]);
    marks[vertex] = bits[hash >>> shift] >>> (hash >>> shift - 5) & 1;
  }
  return zero === 0;
}

function together(p: Floats, a: number, b: number): boolean {
  return p[3 * a] === p[3 * b] && p[3 * a + 1] === p[3 * b + 1] && p[3 * a + 2] === p[3 * b + 2];
}

/** Whether a polygon's corners lie at three places or more, so that welding leaves it its sides. */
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

function keepSides(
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

/** A run this long means that the hash does not tell these places apart. */
const MOST_PROBES = 256;

/** Flags a side, and the earlier one between the same places if there is one. False if it gives up. */
function pairOff(
  p: Floats,
  ends: Uint32Array,
  table: Int32Array,
  shared: Uint8Array,
  side: number,
): boolean {
  const a = ends[2 * side], b = ends[2 * side + 1], mask = table.length - 1;
  const home = (hashOf(p, a) + hashOf(p, b)) >>> Math.clz32(mask);
  for (let probe = 0; probe < MOST_PROBES; probe++) {
    const slot = home + probe & mask, other = table[slot] - 1;
    if (other < 0) {
      table[slot] = side + 1;
      return true;
    }
    const c = ends[2 * other], d = ends[2 * other + 1];
    if (together(p, a, c) ? together(p, b, d) : together(p, a, d) && together(p, b, c)) {
      shared[side] = shared[other] = 1;
      return true;
    }
  }
  return false;
}

/** The sides that share their two places with no other. */
function loneSides(positions: Floats, ends: Uint32Array): PlainSurface | undefined {
  const table = new Int32Array(powerOver(ends.length)), shared = new Uint8Array(ends.length / 2);
  for (let side = 0; side < shared.length; side++) {
    if (!pairOff(positions, ends, table, shared, side)) return undefined;
  }
  const lone = new List(Uint32Array);
  for (let side = shared.indexOf(0); side >= 0; side = shared.indexOf(0, side + 1)) {
    lone.push(ends[2 * side]);
    lone.push(ends[2 * side + 1]);
  }
  return {
    positions: gather(positions, 3, lone.toArray()),
    faces: uniformCells(sequence(lone.length), 2),
  };
}

function powerOver(count: number): number {
  return 2 ** Math.ceil(Math.log2(count + 2));
}

/**
 * Something small that has the same open edges as `surface` after exact welding, where a face of two
 * vertices is one use; `undefined` if the faces share too few vertices or come in no useful
 * order, or if a position is not finite.
 */
export function nearRim(surface: PlainSurface): PlainSurface | undefined {
  const { positions, faces } = surface, { offsets, indices } = faces;
  const vertices = positions.length / 3, faceCount = offsets.length - 1;
  if (indices.length <= 2 * vertices) return undefined;
  const slots = new Int32Array(2 * Math.min(powerOver(8 * vertices), MOST_SLOTS));
  const marks = new Uint8Array(vertices), bits = new Int32Array(powerOver(vertices / 8));
  inBlocks(faceCount, (from, to) => cancelSides(offsets, indices, slots, marks, from, to));
  inBlocks(slots.length, (from, to) => markAll(slots, marks, from, to));
  if (notePlaces(positions, marks, bits) > vertices / 5 + BLOCK) return undefined;
  let finite = true;
  inBlocks(vertices, (from, to) => finite &&= markPlaces(positions, marks, bits, from, to));
  if (!finite) return undefined;
  const ends = new List(Uint32Array);
  inBlocks(faceCount, (from, to) => {
    for (let face = from; (face = nextMarked(faces, marks, face, to)) < to; face++) {
      keepSides(surface, marks, face, ends);
    }
  });
  return loneSides(positions, ends.toArray());
}
