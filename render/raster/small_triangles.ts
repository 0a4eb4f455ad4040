/**
 * Finds the samples of many small triangles at once, by the rules of `coverage.ts`. Whether a sample
 * is inside, or in front, is a toss-up that the processor would mispredict, so each step stores all
 * its candidates and keeps the good ones by counting.
 */

import type { List } from "../../core/lists.ts";
import type { Screen } from "./clip.ts";
import type { SampleBuffer } from "./sample_buffer.ts";

/** Up to this many subpixels a side, testing each sample of the box beats dividing for each row. */
const SMALL = 8 << 8;

/** The most triangles in a list, and about how many samples are found at a time. */
export const BATCH = 1024;

/** Triangles to draw, in this order. */
export interface Batch extends Screen {
  /** Three for each triangle. */
  vertices: Uint32Array;
  /** The numbers of at most {@linkcode BATCH} triangles. */
  readonly list: Uint32Array;
  count: number;
  /** Whether to leave out those that run clockwise. */
  skipsClockwise: boolean;
  /** Takes those left out, and has room for them. */
  skipped: List<Uint32Array> | undefined;
}

/** The samples found last, triangle by triangle and row by row. */
export class SmallTriangles {
  /** How many triangles have samples. */
  count = 0;
  /** For each of those: its number, twice its area (negative if clockwise), and where its samples end. */
  readonly triangles: Int32Array = new Int32Array(BATCH);
  readonly areas: Int32Array = new Int32Array(BATCH);
  readonly ends: Int32Array = new Int32Array(BATCH);
  /** For each sample, its index in the buffers. */
  readonly samples: Int32Array;
  /** The weights there of the second and third corner, times the size of the area. */
  readonly vs: Int32Array;
  readonly ws: Int32Array;
  readonly depths: Float32Array;
  /** Whether the scan stopped at a triangle that is not small. */
  metLarge = false;
  readonly #buffers: SampleBuffer;

  constructor(buffers: SampleBuffer) {
    const room = BATCH + (81 << buffers.shift);
    this.#buffers = buffers;
    this.samples = new Int32Array(room);
    this.vs = new Int32Array(room), this.ws = new Int32Array(room);
    this.depths = new Float32Array(room);
  }

  /** Finds the samples inside the triangles from `slot` on, and returns where it stopped. */
  scan(batch: Batch, slot: number): number {
    const { xy, vertices, list, skipsClockwise, skipped } = batch, end = batch.count;
    const { shift, width, offsets, firstRow, lastRow } = this.#buffers;
    const { triangles, areas, ends, samples, vs, ws } = this;
    const half = 128 >> shift, rowShift = 8 - shift, mask = (1 << shift) - 1;
    let count = 0, found = 0, metLarge = false;
    for (; slot < end && count < BATCH; slot++) {
      const first = Math.imul(list[slot], 3);
      const a = vertices[first] << 1, b = vertices[first + 1 | 0] << 1;
      const c = vertices[first + 2 | 0] << 1;
      const ax = xy[a], ay = xy[a | 1], bx = xy[b], by = xy[b | 1], cx = xy[c], cy = xy[c | 1];
      const lowX = Math.min(ax, bx, cx), highX = Math.max(ax, bx, cx);
      const lowY = Math.min(ay, by, cy), highY = Math.max(ay, by, cy);
      metLarge = (SMALL + lowX - highX | SMALL + lowY - highY) < 0;
      if (metLarge) break;
      const area = Math.imul(bx - ax, cy - ay) - Math.imul(by - ay, cx - ax) | 0;
      const bottom = Math.max(lowY + half - 1 >> rowShift, firstRow);
      const top = Math.min(highY - half - 1 >> rowShift, lastRow);
      const left = Math.max(lowX + half - 1 >> 8, 0);
      const right = Math.min(highX - half - 1 >> 8, width - 1);
      const isEmpty = (top - bottom | right - left) >>> 31;
      if (area < 0 && skipsClockwise) {
        if (skipped) skipped.array[skipped.length] = list[slot], skipped.length += isEmpty ^ 1;
        continue;
      }
      if (isEmpty || area === 0) continue;
      const before = count;
      // The slopes of the weights, and whether an edge leaves its samples to a neighbour.
      const sign = area >> 31 | 1;
      const vx = Math.imul(sign, cy - ay), vy = Math.imul(sign, ax - cx);
      const wx = Math.imul(sign, ay - by), wy = Math.imul(sign, bx - ax);
      const vOff = (vx << 13) + vy >>> 31, wOff = (wx << 13) + wy >>> 31;
      const whole = Math.imul(sign, area) - ((vx + wx << 13) + vy + wy >>> 31 ^ 1) | 0;
      for (let row = bottom; row <= top; row++) {
        const x = (left << 8) + offsets[row & mask] - ax | 0, y = (row << rowShift) + half - ay | 0;
        const base = Math.imul(row - firstRow, width), last = base + right | 0;
        let v = Math.imul(vx, x) + Math.imul(vy, y) | 0;
        let w = Math.imul(wx, x) + Math.imul(wy, y) | 0;
        for (let sample = base + left | 0; sample <= last; sample = sample + 1 | 0) {
          samples[count] = sample, vs[count] = v, ws[count] = w;
          count = count + (~(v - vOff | w - wOff | whole - v - w) >>> 31) | 0;
          v = v + (vx << 8) | 0, w = w + (wx << 8) | 0;
        }
      }
      triangles[found] = list[slot], areas[found] = area, ends[found] = count;
      found = found + (before - count >>> 31) | 0;
    }
    this.count = found, this.metLarge = metLarge;
    return slot;
  }

  /** Finds the depths, and drops the samples that lie behind what is drawn. */
  keepVisible({ zq, vertices }: Batch): void {
    const { triangles, areas, ends, samples, vs, ws, depths, count } = this;
    const { depth } = this.#buffers;
    let kept = 0, found = 0;
    for (let k = 0, i = 0; k < count; k++) {
      const triangle = triangles[k], area = areas[k], first = Math.imul(triangle, 3), before = kept;
      const az = zq[vertices[first] << 1], per = 1 / Math.abs(area);
      const zv = (zq[vertices[first + 1 | 0] << 1] - az) * per;
      const zw = (zq[vertices[first + 2 | 0] << 1] - az) * per;
      for (const end = ends[k]; i < end; i++) {
        const sample = samples[i], v = vs[i], w = ws[i], z = Math.fround(az + zv * v + zw * w);
        samples[kept] = sample, vs[kept] = v, ws[kept] = w, depths[kept] = z;
        kept = kept + +(z <= depth[sample]) | 0;
      }
      triangles[found] = triangle, areas[found] = area, ends[found] = kept;
      found = found + (before - kept >>> 31) | 0;
    }
    this.count = found;
  }
}
