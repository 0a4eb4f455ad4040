/**
 * The box of a thin cell that lies at a slant holds many positions that the cell does not. Such
 * cells come in packs, so the positions around a pack are binned again, along its own axes.
 */

import type { Vec3 } from "../math/matrix.ts";
import { dotAt } from "../math/packed.ts";
import type { Floats } from "../model/geom.ts";
import { dot, scale, subtract, unit, vectorAt } from "../math/vector.ts";
import { isCurved, type Pieces, TOLERANCE } from "./pieces.ts";
import { PositionBins } from "./position_bins.ts";

/** Binning a region pays once this many pieces have asked about it. */
const PACK = 24;
/** A piece is slanted if its box along its own axes is this many times smaller. */
const GAIN = 8;
/** Regions overlap. Past this many copies of each position, they are forgotten. */
const MAX_COPIES = 16;
const HASH = 0x9e3779b1;

/** A cube, for the pieces in it that are from a quarter to half of its size. */
interface Region {
  readonly corner: Vec3;
  readonly edge: number;
  visits: number;
  /** Three directions at right angles, each divided by the width of a piece along it. */
  axes?: Float64Array;
  /** The positions in the cube, by those axes, and the slot that each has among all. */
  bins?: PositionBins;
  slots?: Uint32Array;
}

export class SlantedBins {
  readonly #all: PositionBins;
  readonly #pieces: Pieces;
  readonly #regions = new Map<number, Region>();
  readonly #box = new Float64Array(6);
  #last: Region | undefined;
  #copies = 0;

  constructor(all: PositionBins, pieces: Pieces) {
    this.#all = all;
    this.#pieces = pieces;
  }

  /** As `gather` of all the bins, but may leave out positions that are too far from the piece. */
  gather(piece: number, boxes: Float64Array, at: number): number {
    const all = this.#all, region = this.#regionOf(boxes, at);
    if (!region || isCurved(this.#pieces, piece)) return all.gather(boxes, at);
    if (++region.visits === PACK) this.#bin(region, piece, boxes, at);
    const { bins, slots, axes } = region;
    if (!bins) return all.gather(boxes, at);
    this.#project(piece, region.corner, axes!, boxes, at);
    const count = bins.gather(this.#box, 0);
    for (let i = 0; i < count; i++) all.hits[i] = slots![bins.order[bins.hits[i]]];
    return count;
  }

  /** Whether this box is in a region with bins of its own. It looks only if the last one was. */
  covers(boxes: Float64Array, at: number): boolean {
    return this.#last?.bins !== undefined && this.#regionOf(boxes, at)?.bins !== undefined;
  }

  #regionOf(boxes: Float64Array, at: number): Region | undefined {
    const x = boxes[at], y = boxes[at + 1], z = boxes[at + 2];
    const size = Math.max(boxes[at + 3] - x, boxes[at + 4] - y, boxes[at + 5] - z);
    const last = this.#last;
    if (last && 4 * size > last.edge && encloses(last, boxes, at)) return last;
    if (!(size > 0 && size < Infinity)) return undefined;
    const level = Math.ceil(Math.log2(size)), step = 2 ** level;
    const i = Math.floor(x / step), j = Math.floor(y / step), k = Math.floor(z / step);
    const key = (Math.imul(Math.imul(Math.imul(level, HASH) + i, HASH) + j, HASH) + k) & 0x3fffffff;
    let region = this.#regions.get(key);
    if (!region) {
      region = { corner: [i * step, j * step, k * step], edge: 2 * step, visits: 0 };
      this.#regions.set(key, region);
    }
    return encloses(region, boxes, at) ? this.#last = region : undefined;
  }

  #bin(region: Region, piece: number, boxes: Float64Array, at: number): void {
    const all = this.#all, box = this.#box, { corner, edge } = region;
    const axes = findOwnAxes(this.#pieces, piece);
    this.#project(piece, corner, axes, boxes, at);
    let gain = 1;
    for (let k = 0; k < 3; k++) {
      const width = box[3 + k] - box[k];
      gain *= (boxes[at + 3 + k] - boxes[at + k]) / width;
      for (let c = 0; c < 3; c++) axes[3 * k + c] /= width;
    }
    if (!(gain > GAIN && gain < Infinity)) return;
    for (let k = 0; k < 3; k++) box[k] = corner[k], box[3 + k] = corner[k] + edge;
    const slots = all.hits.slice(0, all.gather(box, 0));
    if (slots.length === 0) return;
    if ((this.#copies += slots.length) > MAX_COPIES * all.order.length) {
      this.#regions.clear();
      this.#copies = 0;
    }
    region.axes = axes;
    region.slots = slots;
    const turned = new Float64Array(3 * slots.length);
    slots.forEach((slot, i) => {
      for (let k = 0; k < 3; k++) turned[3 * i + k] = along(axes, k, corner, all.xyz, slot);
    });
    region.bins = new PositionBins(turned);
  }

  /** Finds the box of a piece and its tolerance along `axes`. */
  #project(piece: number, corner: Vec3, axes: Float64Array, boxes: Float64Array, at: number): void {
    const { positions: p, offsets, indices, tolerances } = this.#pieces;
    const dx = boxes[at + 3] - boxes[at], dy = boxes[at + 4] - boxes[at + 1];
    const dz = boxes[at + 5] - boxes[at + 2];
    const tolerance = TOLERANCE * Math.sqrt(dx * dx + dy * dy + dz * dz) +
      (tolerances?.[piece] ?? 0);
    for (let k = 0; k < 3; k++) {
      let low = Infinity, high = -Infinity;
      for (let i = offsets[piece]; i < offsets[piece + 1]; i++) {
        const x = along(axes, k, corner, p, indices[i]);
        if (x < low) low = x;
        if (x > high) high = x;
      }
      const pad = tolerance * Math.sqrt(dotAt(axes, 3 * k, axes, 3 * k));
      this.#box[k] = low - pad;
      this.#box[3 + k] = high + pad;
    }
  }
}

/** The coordinate of a point of `p` on axis `k`, measured from `corner`. */
function along(axes: Float64Array, k: number, corner: Vec3, p: Floats, point: number): number {
  return (p[3 * point] - corner[0]) * axes[3 * k] +
    (p[3 * point + 1] - corner[1]) * axes[3 * k + 1] +
    (p[3 * point + 2] - corner[2]) * axes[3 * k + 2];
}

function encloses({ corner, edge }: Region, boxes: Float64Array, at: number): boolean {
  for (let k = 0; k < 3; k++) {
    if (!(boxes[at + k] >= corner[k] && boxes[at + 3 + k] <= corner[k] + edge)) return false;
  }
  return true;
}

/** Unit vectors along the length, the width and the thickness of a piece, by Gram-Schmidt. */
function findOwnAxes({ positions: p, offsets, indices }: Pieces, piece: number): Float64Array {
  const nodes = indices.subarray(offsets[piece], offsets[piece + 1]), axes = new Float64Array(9);
  let spokes = Array.from(nodes, (node) => subtract(vectorAt(p, node), vectorAt(p, nodes[0])));
  // Where a line or a surface has no further direction, these short ones supply it.
  const short = 1e-9 * Math.max(...spokes.flat().map(Math.abs));
  spokes.push([short, 0, 0], [0, short, 0], [0, 0, short]);
  for (let k = 0; k < 3; k++) {
    const axis = unit(spokes.reduce((a, b) => dot(b, b) > dot(a, a) ? b : a));
    axes.set(axis, 3 * k);
    spokes = spokes.map((spoke) => subtract(spoke, scale(axis, dot(spoke, axis))));
  }
  return axes;
}
