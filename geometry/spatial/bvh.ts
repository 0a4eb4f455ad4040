/**
 * A bounding volume hierarchy of triangles, split along a Morton curve (Lauterbach et al., "Fast BVH
 * construction on GPUs", 2009). The queries are in the files beside this one.
 */

import { List } from "../../core/lists.ts";
import { boundsInto, isFiniteAt } from "../model/bounds.ts";
import type { Floats } from "../model/geom.ts";

/** Plain data, which can cross to a worker. Node 0 is the root, and children follow their parent. */
export interface Bvh {
  readonly positions: Floats;
  /** Three vertices for each slot. The slots under one node are consecutive. */
  readonly triangles: Uint32Array;
  /** For each slot, the number that its triangle was given under. Queries answer with these. */
  readonly order: Uint32Array;
  /**
   * Two numbers for each node. A leaf has its first slot and its count of slots; any other has the
   * first of its two consecutive children, and 0. With no triangles there are no nodes.
   */
  readonly nodes: Uint32Array;
  /** For each node its least x, y, z and then its greatest. */
  readonly boxes: Float64Array;
}

type Slots = Pick<Bvh, "positions" | "triangles">;

/** A point on a triangle a, b, c: a + u (b − a) + v (c − a). Queries fill it in. */
export class TriangleHit {
  triangle = -1;
  u = NaN;
  v = NaN;
  /** From the query's point; along a ray, in lengths of its direction. */
  distance = NaN;
}

const LEAF_SIZE = 6;
/** Deeper nodes are halved by count, for triangles that spread over very many magnitudes. */
const SPATIAL_DEPTH = 90;
/** No path from the root has more nodes. */
export const MAX_DEPTH = SPATIAL_DEPTH + 32;
/** Of a Morton code along each axis, and of a digit of the radix sort. */
const BITS = 10, BINS = 1 << BITS;

/** Puts two zeros before each of ten bits. */
function spreadBits(x: number): number {
  x = (x | x << 16) & 0x030000ff;
  x = (x | x << 8) & 0x0300f00f;
  x = (x | x << 4) & 0x030c30c3;
  return (x | x << 2) & 0x09249249;
}

/** Writes the box around the triangles in the slots from `start` up to before `end`. */
export function enclose(
  { positions: p, triangles }: Slots,
  start: number,
  end: number,
  out: Float64Array,
  to: number,
): void {
  boundsInto(out, to, p, triangles, 3 * start, 3 * end);
}

/** Writes the box around the two that follow each other from `boxes[from]` on. */
function uniteBoxes(boxes: Float64Array, from: number, to: number): void {
  for (let k = 0; k < 3; k++, to++, from++) {
    boxes[to] = Math.min(boxes[from], boxes[from + 6]);
    boxes[to + 3] = Math.max(boxes[from + 3], boxes[from + 9]);
  }
}

const box = new Float64Array(12), cursors = new Uint32Array(BINS);

/** The Morton code of the centre of each triangle, on a grid of cubes that spans them all. */
function encode(slots: Slots, codes: Uint32Array): void {
  const { positions: p, triangles } = slots;
  // In one long call V8 compiles the loop of `enclose` before its end has run, and never recovers.
  enclose(slots, 0, 1, box, 0);
  for (let slot = 0; slot < codes.length; slot += 64) {
    enclose(slots, slot, Math.min(slot + 64, codes.length), box, 6), uniteBoxes(box, 0, 0);
  }
  const x0 = box[0], y0 = box[1], z0 = box[2];
  const scale = (BINS - 1) / 3 / Math.max(box[3] - x0, box[4] - y0, box[5] - z0);
  for (let slot = 0; slot < codes.length; slot++) {
    const a = 3 * triangles[3 * slot],
      b = 3 * triangles[3 * slot + 1],
      c = 3 * triangles[3 * slot + 2];
    const x = (p[a] - x0) + (p[b] - x0) + (p[c] - x0);
    const y = (p[a + 1] - y0) + (p[b + 1] - y0) + (p[c + 1] - y0);
    const z = (p[a + 2] - z0) + (p[b + 2] - z0) + (p[c + 2] - z0);
    codes[slot] = spreadBits(x * scale) << 2 | spreadBits(y * scale) << 1 | spreadBits(z * scale);
  }
}

/** One pass of a radix sort: moves `codes` and `order` in the order of the digit at `shift`. */
function sortByDigit(
  shift: number,
  codes: Uint32Array,
  order: Uint32Array,
  toCodes: Uint32Array,
  toOrder: Uint32Array,
): void {
  cursors.fill(0);
  for (let i = 0; i < codes.length; i++) cursors[codes[i] >> shift & BINS - 1]++;
  for (let bin = 0, sum = 0; bin < BINS; bin++) {
    const count = cursors[bin];
    cursors[bin] = sum, sum += count;
  }
  for (let i = 0; i < codes.length; i++) {
    const to = cursors[codes[i] >> shift & BINS - 1]++;
    toCodes[to] = codes[i], toOrder[to] = order[i];
  }
}

/** Copies the vertices of the triangles numbered in `order`. */
function fillSlots(source: Uint32Array, order: Uint32Array, triangles: Uint32Array): void {
  for (let slot = 0, to = 0; slot < order.length; slot++) {
    const from = 3 * order[slot];
    triangles[to++] = source[from],
      triangles[to++] = source[from + 1],
      triangles[to++] = source[from + 2];
  }
}

/** The numbers of the triangles whose vertices are all finite. */
function listFinite(p: Floats, triangles: Uint32Array): Uint32Array {
  const found = new Uint32Array(triangles.length / 3);
  let count = 0;
  for (let at = 0, triangle = 0; at < triangles.length; at += 3, triangle++) {
    const a = triangles[at], b = triangles[at + 1], c = triangles[at + 2];
    if (isFiniteAt(p, a) && isFiniteAt(p, b) && isFiniteAt(p, c)) found[count++] = triangle;
  }
  return found.subarray(0, count);
}

/** The first slot whose code has the highest bit in which the sorted run differs. */
function findSplit(codes: Uint32Array, start: number, end: number): number {
  const bit = 1 << 31 - Math.clz32(codes[start] ^ codes[--end]);
  while (end - start > 1) {
    const middle = start + end >>> 1;
    if (codes[middle] & bit) end = middle;
    else start = middle;
  }
  return end;
}

/** `ArrayBuffer`, or `SharedArrayBuffer` for a tree that other threads will read. */
export type Memory = new (bytes: number) => ArrayBufferLike;

/** Zeros, in the kind of memory that the tree is in. */
export function doublesFor({ triangles }: Slots, length: number): Float64Array {
  return new Float64Array(new (triangles.buffer.constructor as Memory)(8 * length));
}

/** The box of each node, from the leaves up. */
function fitBoxes(slots: Slots, nodes: Uint32Array): Float64Array {
  const boxes = doublesFor(slots, 3 * nodes.length);
  for (let node = nodes.length / 2 - 1; node >= 0; node--) {
    const first = nodes[2 * node], count = nodes[2 * node + 1];
    if (count > 0) enclose(slots, first, first + count, boxes, 6 * node);
    else uniteBoxes(boxes, 6 * first, 6 * node);
  }
  return boxes;
}

/**
 * The hierarchy of `source`, which has three vertices for each triangle. They may repeat, for a
 * segment or a point. Triangles with a vertex that is not finite are left out.
 */
export function buildBvh(
  positions: Floats,
  source: Uint32Array,
  memory: Memory = ArrayBuffer,
): Bvh {
  const order = listFinite(positions, source), count = order.length;
  const triangles = new Uint32Array(new memory(12 * count)), codes = new Uint32Array(count);
  const list = new List(Uint32Array, count + 2);
  fillSlots(source, order, triangles);

  const sort = (start: number, end: number): void => {
    const size = end - start, slots = triangles.subarray(3 * start, 3 * end);
    const runCodes = codes.subarray(start, end), runOrder = order.subarray(start, end);
    // The slots are filled again below, so till then they are the sort's spare room.
    const spareCodes = slots.subarray(0, size), spareOrder = slots.subarray(size, 2 * size);
    encode({ positions, triangles: slots }, runCodes);
    sortByDigit(0, runCodes, runOrder, spareCodes, spareOrder);
    sortByDigit(BITS, spareCodes, spareOrder, runCodes, runOrder);
    sortByDigit(2 * BITS, runCodes, runOrder, spareCodes, spareOrder);
    runCodes.set(spareCodes), runOrder.set(spareOrder);
    fillSlots(source, runOrder, slots);
  };
  const split = (node: number, start: number, end: number, depth: number): void => {
    const nodes = list.reserve(4), child = list.length >> 1, isLeaf = end - start <= LEAF_SIZE;
    nodes[2 * node] = isLeaf ? start : child;
    nodes[2 * node + 1] = isLeaf ? end - start : 0;
    if (isLeaf) return;
    list.length += 4;
    // Triangles that share a cell of the grid, as all do at first, get a finer grid of their own.
    if (depth < SPATIAL_DEPTH && codes[start] === codes[end - 1]) sort(start, end);
    const isSpatial = depth < SPATIAL_DEPTH && codes[start] !== codes[end - 1];
    const middle = isSpatial ? findSplit(codes, start, end) : start + end >>> 1;
    split(child, start, middle, depth + 1);
    split(child + 1, middle, end, depth + 1);
  };
  if (count > 0) list.length = 2, split(0, 0, count, 0);
  const nodes = list.array.slice(0, list.length);
  return { positions, triangles, order, nodes, boxes: fitBoxes({ positions, triangles }, nodes) };
}
