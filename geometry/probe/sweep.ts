/** Answers a batch in one pass over the cells: the positions are indexed, and the cells are not. */

import { gather } from "../model/cells.ts";
import { type Containment, INSIDE, NEAR } from "./containment.ts";
import type { ProbeBatch } from "./method.ts";
import { boxHolds, writeBoxes } from "./pieces.ts";
import { PositionBins } from "./position_bins.ts";
import { SlantedBins } from "./slanted_bins.ts";

const BLOCK = 256;
/** Pieces in a row share one search if they fit in the first one's box, grown by this share. */
const SLACK = 0.2;
/** Where a search finds more positions than this, each piece gets a closer one. */
const CROWD = 16;

/** Each position gets the first piece that contains it, or else the closest within tolerance. */
export function sweep(containment: Containment, positions: Float64Array, batch: ProbeBatch): void {
  const count = containment.pieces.types.length;
  if (positions.length === 0) return;
  const bins = new PositionBins(positions), pass = new Sweep(containment, bins, batch);
  for (let first = 0; first < count; first += BLOCK) {
    pass.claimInside(first, Math.min(first + BLOCK, count));
  }
  // Distances cost more, so they wait until it is known which positions nothing contains.
  const left = bins.order.filter((_, place) => !pass.inside[place]);
  if (left.length > 0) claimNear(containment, pass.near, positions, left, batch);
}

class Sweep {
  readonly #containment: Containment;
  readonly #bins: PositionBins;
  readonly #slanted: SlantedBins;
  readonly #shared = new Float64Array(6);
  readonly #batch: ProbeBatch;
  readonly #boxes = new Float64Array(6 * BLOCK);
  /** For each place, whether a piece contains it. */
  readonly inside: Uint8Array;
  /** For each piece, whether some position was near it. */
  readonly near: Uint8Array;

  constructor(containment: Containment, bins: PositionBins, batch: ProbeBatch) {
    this.#containment = containment;
    this.#bins = bins;
    this.#slanted = new SlantedBins(bins, containment.pieces);
    this.#batch = batch;
    this.inside = new Uint8Array(bins.order.length);
    this.near = new Uint8Array(containment.pieces.types.length);
  }

  claimInside(first: number, end: number): void {
    const bins = this.#bins, boxes = this.#boxes, shared = this.#shared;
    writeBoxes(this.#containment.pieces, first, end, boxes);
    for (let from = 0, to = 0; first + from < end; from = to) {
      to = shareBox(boxes, from, end - first, shared);
      const count = this.#slanted.covers(boxes, 6 * from)
        ? CROWD + 1
        : bins.gather(shared, 0, CROWD);
      for (let n = from; n < to && count > 0; n++) {
        this.#claim(
          first + n,
          6 * n,
          count > CROWD ? this.#slanted.gather(first + n, boxes, 6 * n) : count,
        );
      }
    }
  }

  /** Tries the first `count` hits in the piece whose box is at `box`. */
  #claim(piece: number, box: number, count: number): void {
    const containment = this.#containment, { hits, xyz, order } = this.#bins, inside = this.inside;
    for (let i = 0; i < count; i++) {
      const place = hits[i];
      if (inside[place] || !boxHolds(this.#boxes, box, box + 3, xyz, 3 * place)) continue;
      const verdict = containment.classify(piece, xyz, 3 * place);
      if (verdict === NEAR) this.near[piece] = 1;
      if (verdict !== INSIDE) continue;
      inside[place] = 1;
      containment.write(piece, this.#batch, order[place]);
    }
  }
}

/** Gives each of the positions numbered in `left` to the closest of the pieces marked in `near`. */
function claimNear(
  containment: Containment,
  near: Uint8Array,
  positions: Float64Array,
  left: Uint32Array,
  batch: ProbeBatch,
): void {
  const bins = new PositionBins(gather(positions, 3, left)), { hits, xyz, order } = bins;
  const slanted = new SlantedBins(bins, containment.pieces), box = new Float64Array(6);
  const least = new Float64Array(left.length).fill(Infinity);
  const claim = (piece: number): void => {
    writeBoxes(containment.pieces, piece, piece + 1, box);
    let count = slanted.covers(box, 0) ? CROWD + 1 : bins.gather(box, 0, CROWD);
    if (count > CROWD) count = slanted.gather(piece, box, 0);
    for (let i = 0; i < count; i++) {
      const place = hits[i], at = 3 * place;
      if (!boxHolds(box, 0, 3, xyz, at) || containment.classify(piece, xyz, at) !== NEAR) continue;
      const distance = containment.distance(piece, xyz, at);
      if (!(distance < least[place])) continue;
      least[place] = distance;
      containment.write(piece, batch, left[order[place]]);
    }
  };
  for (let piece = near.indexOf(1); piece >= 0; piece = near.indexOf(1, piece + 1)) claim(piece);
}

/** Makes `shared` a box around box number `from`, and returns the first later one that sticks out. */
function shareBox(boxes: Float64Array, from: number, end: number, shared: Float64Array): number {
  const at = 6 * from;
  for (let k = 0; k < 3; k++) {
    const slack = SLACK * (boxes[at + 3 + k] - boxes[at + k]);
    shared[k] = boxes[at + k] - slack;
    shared[3 + k] = boxes[at + 3 + k] + slack;
  }
  const x0 = shared[0],
    y0 = shared[1],
    z0 = shared[2],
    x1 = shared[3],
    y1 = shared[4],
    z1 = shared[5];
  let to = from + 1;
  for (let b = at + 6; to < end; to++, b += 6) {
    const fits = +(boxes[b] >= x0) & +(boxes[b + 1] >= y0) & +(boxes[b + 2] >= z0) &
      +(boxes[b + 3] <= x1) & +(boxes[b + 4] <= y1) & +(boxes[b + 5] <= z1);
    if (!fits) break;
  }
  if (to === from + 1) { for (let k = 0; k < 6; k++) shared[k] = boxes[at + k]; }
  return to;
}
