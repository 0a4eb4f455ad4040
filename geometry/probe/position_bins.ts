/** Finds the positions within a box: by even bins, by bins along the axes of thin cells, or by a tree. */

import { boundsOf } from "../model/bounds.ts";
import { KdTree } from "../spatial/kd_tree.ts";
import type { Vec3 } from "../math/matrix.ts";
import { dotAt } from "../math/packed.ts";
import type { Floats } from "../model/geom.ts";
import { dot, scale, subtract, unit, vectorAt } from "../math/vector.ts";
import { isCurved, type Pieces, TOLERANCE } from "./pieces.ts";

/** A box that spans more rows of bins than this, or meets more positions in one, asks the tree. */
const MAX_ROWS = 64, MAX_IN_ROW = 64;
/** Bins are this much shorter along x, where a run of them costs no more than one. */
const FINER = 4;

/** Holds the positions in an order of its own; a "slot" counts in that order. */
export class PositionBins {
  /** x, y, z at each slot. */
  readonly xyz: Float64Array;
  /** For each slot, the number of its position. */
  readonly order: Uint32Array;
  /** The slots that `gather` found. */
  readonly hits: Uint32Array;
  /** The least x, y, z of all positions, then the greatest. */
  readonly bounds: Float64Array;
  readonly #size: Int32Array;
  readonly #scale: Float64Array;
  readonly #starts: Uint32Array;
  #tree: KdTree | undefined;

  /** `positions` are finite, and there is at least one. */
  constructor(positions: Float64Array) {
    const count = positions.length / 3, { min, max } = boundsOf(positions)!;
    const extents = [0, 1, 2].map((k) => max[k] - min[k]), size = binCounts(extents, count);
    this.bounds = Float64Array.of(...min, ...max);
    this.#size = Int32Array.from(size);
    this.#scale = Float64Array.from(size, (bins, k) => bins > 1 ? (bins - 0.5) / extents[k] : 0);
    this.#starts = new Uint32Array(size[0] * size[1] * size[2] + 1);
    this.xyz = new Float64Array(3 * count);
    this.order = new Uint32Array(count);
    this.hits = new Uint32Array(count + 1);
    this.#count(positions);
    accumulate(this.#starts);
    this.#scatter(positions);
  }

  /** Counts the positions in each bin, and notes in `hits` the bin of each. */
  #count(xyz: Float64Array): void {
    const { bounds: low, hits } = this,
      scale = this.#scale,
      size = this.#size,
      counts = this.#starts;
    for (let n = 0, at = 0; at < xyz.length; n++, at += 3) {
      const i = (xyz[at] - low[0]) * scale[0] | 0, j = (xyz[at + 1] - low[1]) * scale[1] | 0;
      const k = (xyz[at + 2] - low[2]) * scale[2] | 0;
      counts[hits[n] = (k * size[1] + j) * size[0] + i]++;
    }
  }

  /** Fills each bin from its end, which turns the ends into starts. */
  #scatter(from: Float64Array): void {
    const { hits, order, xyz } = this, ends = this.#starts;
    for (let n = 0; n < order.length; n++) {
      const slot = --ends[hits[n]];
      order[slot] = n;
      for (let k = 0; k < 3; k++) xyz[3 * slot + k] = from[3 * n + k];
    }
  }

  /**
   * Puts in `hits` the slots within the box at `boxes[at]`, and returns how many they are. It may
   * stop once it has more than `enough`.
   */
  gather(boxes: Float64Array, at: number, enough: number = this.order.length): number {
    const { xyz, hits, bounds } = this, size = this.#size, scale = this.#scale;
    const starts = this.#starts;
    const x0 = boxes[at], y0 = boxes[at + 1], z0 = boxes[at + 2];
    const x1 = boxes[at + 3], y1 = boxes[at + 4], z1 = boxes[at + 5];
    if (!(x1 >= bounds[0] && y1 >= bounds[1] && z1 >= bounds[2])) return 0;
    if (!(x0 <= bounds[3] && y0 <= bounds[4] && z0 <= bounds[5])) return 0;
    const nx = size[0], ny = size[1], nz = size[2];
    const i0 = bin((x0 - bounds[0]) * scale[0], nx), i1 = bin((x1 - bounds[0]) * scale[0], nx);
    const j0 = bin((y0 - bounds[1]) * scale[1], ny), j1 = bin((y1 - bounds[1]) * scale[1], ny);
    const k0 = bin((z0 - bounds[2]) * scale[2], nz), k1 = bin((z1 - bounds[2]) * scale[2], nz);
    if ((j1 - j0 + 1) * (k1 - k0 + 1) > MAX_ROWS) return this.#gatherByTree(boxes, at, enough);
    let count = 0;
    for (let k = k0; k <= k1; k++) {
      for (let j = j0; j <= j1; j++) {
        const row = (k * ny + j) * nx, start = starts[row + i0], end = starts[row + i1 + 1];
        if (end - start > MAX_IN_ROW) return this.#gatherByTree(boxes, at, enough);
        for (let slot = start; slot < end; slot++) {
          const x = xyz[3 * slot], y = xyz[3 * slot + 1], z = xyz[3 * slot + 2];
          hits[count] = slot;
          count += +(x >= x0) & +(x <= x1) & +(y >= y0) & +(y <= y1) & +(z >= z0) & +(z <= z1);
        }
      }
    }
    return count;
  }

  #gatherByTree(boxes: Float64Array, at: number, enough: number): number {
    this.#tree ??= new KdTree(this.xyz.slice(), 3);
    return this.#tree.findInBox(boxes, at, this.hits, enough);
  }
}

function accumulate(counts: Uint32Array): void {
  for (let i = 1; i < counts.length; i++) counts[i] += counts[i - 1];
}

/** The bin of a scaled coordinate. NaN, from an infinite one on an axis of one bin, gives 0. */
function bin(scaled: number, bins: number): number {
  return scaled >= bins ? bins - 1 : scaled > 0 ? scaled | 0 : 0;
}

/** About a cube for every two positions; an axis shorter than such a cube gets a single bin. */
function binCounts(extents: number[], count: number): number[] {
  const long = extents.filter((extent) => extent > 1e-290 && extent < Infinity)
    .sort((a, b) => b - a);
  for (; long.length > 0; long.pop()) {
    const logVolume = long.reduce((sum, extent) => sum + Math.log(extent), 0);
    const edge = Math.exp((logVolume - Math.log(count / 2)) / long.length);
    if (long.at(-1)! < edge) continue;
    return extents.map((extent, k) =>
      long.includes(extent) ? Math.round(extent / edge) * (k === 0 ? FINER : 1) : 1
    );
  }
  return [1, 1, 1];
}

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

/**
 * The box of a thin cell that lies at a slant holds many positions that the cell does not. Such
 * cells come in packs, so the positions around a pack are binned again, along its own axes.
 */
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
