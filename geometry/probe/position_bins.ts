/** Finds the positions within a box: by even bins, or by a tree where those would be slow. */

import { boundsOf } from "../model/bounds.ts";
import { KdTree } from "../spatial/kd_tree.ts";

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
