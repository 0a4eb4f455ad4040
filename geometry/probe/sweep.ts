/** The method `linear` in cells of any shape: by one pass over them for a batch, or else by an index. */

import { gather } from "../model/cells.ts";
import { Containment, INSIDE, NEAR } from "./containment.ts";
import type { Method, MethodOptions, ProbeBatch } from "./method.ts";
import { cutIntoPieces, least, most, type Pieces, writeBoxes } from "./pieces.ts";
import { PositionBins, SlantedBins } from "./position_bins.ts";
import { KdTree } from "../spatial/kd_tree.ts";
import { warnOfInverted } from "../volume/handedness.ts";
import { unstructured } from "../volume/layout_parts.ts";
import type { Layout } from "../volume/volume.ts";

/** Sweeping the cells this often costs about as much as starting an index of them. */
const FREE_SWEEPS = 3;
/** Finding one position in the index takes about as long as sweeping this many cells. */
const CELLS_PER_POSITION = 64;

/**
 * Interpolates in the first cell that contains each position. Failing that, it takes the closest
 * cell that is within 0.001 of its own diagonal. Large batches, and the first few small ones, are swept.
 */
export function prepareCells(layout: Layout, options: MethodOptions): Method {
  const pieces = cutIntoPieces(unstructured(layout, options), options), count = pieces.types.length;
  const containment = new Containment(pieces, options.fields, !!options.onWarning);
  let locate: ReturnType<typeof indexPieces> | undefined, smallBatches = 0;
  const answer: Method = (positions, batch) => {
    if (positions.length / 3 * CELLS_PER_POSITION < count && ++smallBatches > FREE_SWEEPS) {
      locate ??= indexPieces(containment);
      // Among thin, slanted cells many boxes hold each position, and the sweep copes better.
      let budget = 2 * count, index = 0;
      while (3 * index < positions.length && budget >= 0) {
        budget -= locate(positions, index++, batch);
      }
      if (3 * index === positions.length) return;
    }
    sweep(containment, positions, batch);
  };
  return (positions, batch) => {
    answer(positions, batch);
    warnOfInverted(containment.inverted.size, options);
  };
}

/**
 * A function that answers one position just as `sweep` does, and says how many pieces it tried. Each
 * box is a point in six dimensions, so that large and small cells part as far ones do.
 */
export function indexPieces(
  containment: Containment,
): (xyz: Float64Array, index: number, batch: ProbeBatch) => number {
  const { pieces } = containment, { length } = pieces.types, boxes = new Float64Array(6 * length);
  writeBoxes(pieces, 0, length, boxes);
  const tree = new KdTree(boxes, 6), found = new Uint32Array(length);
  // The boxes that start at or before a position, and end at or after it.
  const range = new Float64Array(12).fill(-Infinity).fill(Infinity, 9);
  return (xyz, index, batch) => {
    const at = 3 * index;
    for (let k = 0; k < 3; k++) range[3 + k] = range[6 + k] = xyz[at + k];
    const count = tree.findInBox(range, 0, found);
    let near = 0, closest = Infinity;
    for (const piece of found.subarray(0, count).sort()) {
      const verdict = containment.classify(piece, xyz, at);
      if (verdict === NEAR) found[near++] = piece;
      if (verdict !== INSIDE) continue;
      containment.write(piece, batch, index);
      return count;
    }
    for (let i = 0; i < near; i++) {
      const distance = containment.distance(found[i], xyz, at);
      if (distance < closest) closest = distance, containment.write(found[i], batch, index);
    }
    return count;
  };
}

const BLOCK = 256;
/** Pieces in a row share one search while the box around them has at most this times the first's girth. */
const GROWTH = 1.2;
/** That box is widened by this share of its coordinates, since `least` and `most` round. */
const MARGIN = 2 ** -40;
/** Where a search finds more positions than this, each piece gets a closer one. */
const CROWD = 16;

/** Each position gets the first piece that contains it, or else the closest within tolerance. */
export function sweep(containment: Containment, positions: Float64Array, batch: ProbeBatch): void {
  if (positions.length === 0) return;
  const { pieces } = containment, all = new Sweep(pieces, positions), { xyz, order } = all.bins;
  const near = new Uint8Array(pieces.types.length);
  all.visit(0, near.length, (piece, slot) => {
    const verdict = containment.classify(piece, xyz, 3 * slot);
    if (verdict === NEAR) near[piece] = 1;
    if (verdict !== INSIDE) return;
    all.settled[slot] = 1;
    containment.write(piece, batch, order[slot]);
  });

  // Distances cost more, so they wait until it is known which positions nothing contains.
  const left = order.filter((_, slot) => !all.settled[slot]);
  if (left.length === 0) return;
  const rest = new Sweep(pieces, gather(positions, 3, left)), { bins } = rest;
  const closest = new Float64Array(left.length).fill(Infinity);
  const approach = (piece: number, slot: number): void => {
    if (containment.classify(piece, bins.xyz, 3 * slot) !== NEAR) return;
    const distance = containment.distance(piece, bins.xyz, 3 * slot);
    if (!(distance < closest[slot])) return;
    closest[slot] = distance;
    containment.write(piece, batch, left[bins.order[slot]]);
  };
  for (let piece = near.indexOf(1); piece >= 0; piece = near.indexOf(1, piece + 1)) {
    rest.visit(piece, piece + 1, approach);
  }
}

type Meet = (piece: number, slot: number) => void;

/** Brings together pieces and the positions in their boxes. */
class Sweep {
  readonly bins: PositionBins;
  /** For each slot of the bins, whether it is to be passed over. */
  readonly settled: Uint8Array;
  readonly #pieces: Pieces;
  readonly #slanted: SlantedBins;
  readonly #shared = new Float64Array(6);
  readonly #boxes = new Float64Array(6 * BLOCK);

  constructor(pieces: Pieces, positions: Float64Array) {
    this.bins = new PositionBins(positions);
    this.settled = new Uint8Array(positions.length / 3);
    this.#pieces = pieces;
    this.#slanted = new SlantedBins(this.bins, pieces);
  }

  /** Takes the pieces from `first` up to before `end` in turn. */
  visit(first: number, end: number, meet: Meet): void {
    for (; first < end; first += BLOCK) this.#visitBlock(first, Math.min(BLOCK, end - first), meet);
  }

  #visitBlock(first: number, size: number, meet: Meet): void {
    const boxes = this.#boxes, shared = this.#shared, slanted = this.#slanted;
    writeBoxes(this.#pieces, first, first + size, boxes);
    for (let from = 0, to = 0; from < size; from = to) {
      to = shareBox(boxes, from, size, shared);
      const count = slanted.covers(boxes, 6 * from)
        ? CROWD + 1
        : this.bins.gather(shared, 0, CROWD);
      for (let n = from; n < to && count > 0; n++) {
        const hits = count > CROWD ? slanted.gather(first + n, boxes, 6 * n) : count;
        this.#meetHits(first + n, 6 * n, hits, meet);
      }
    }
  }

  /** Tries the first `count` hits in the piece whose box is at `at`. */
  #meetHits(piece: number, at: number, count: number, meet: Meet): void {
    const { hits, xyz } = this.bins, { settled } = this, box = this.#boxes;
    for (let i = 0; i < count; i++) {
      const slot = hits[i], x = xyz[3 * slot], y = xyz[3 * slot + 1], z = xyz[3 * slot + 2];
      const holds = +(x >= box[at]) & +(y >= box[at + 1]) & +(z >= box[at + 2]) &
        +(x <= box[at + 3]) & +(y <= box[at + 4]) & +(z <= box[at + 5]);
      if (holds > settled[slot]) meet(piece, slot);
    }
  }
}

/** Makes `shared` the box around box number `from` and some that follow; returns the first that is left. */
function shareBox(boxes: Float64Array, from: number, end: number, shared: Float64Array): number {
  const at = 6 * from;
  let x0 = boxes[at], y0 = boxes[at + 1], z0 = boxes[at + 2];
  let x1 = boxes[at + 3], y1 = boxes[at + 4], z1 = boxes[at + 5], to = from + 1;
  const girth = GROWTH * (x1 - x0 + (y1 - y0) + (z1 - z0));
  for (let b = at + 6; to < end; to++, b += 6) {
    const u0 = least(x0, boxes[b]), v0 = least(y0, boxes[b + 1]), w0 = least(z0, boxes[b + 2]);
    const u1 = most(x1, boxes[b + 3]), v1 = most(y1, boxes[b + 4]), w1 = most(z1, boxes[b + 5]);
    if (!(u1 - u0 + (v1 - v0) + (w1 - w0) < girth)) break;
    x0 = u0, y0 = v0, z0 = w0, x1 = u1, y1 = v1, z1 = w1;
  }
  const margin = MARGIN * (Math.abs(x0) + Math.abs(y0) + Math.abs(z0) + girth);
  shared[0] = x0 - margin, shared[1] = y0 - margin, shared[2] = z0 - margin;
  shared[3] = x1 + margin, shared[4] = y1 + margin, shared[5] = z1 + margin;
  return to;
}
