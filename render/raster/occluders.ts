/** Tells quickly that a small triangle is wholly behind what has been drawn. */

import type { Screen } from "./clip.ts";
import type { SampleBuffer } from "./sample_buffer.ts";

/** A tile has 2 to this power of samples along each side. */
const TILE = 3;
/** More than a depth loses by being interpolated and stored. */
const SLACK = 3e-7;
/** Lower than any depth. */
const UNKNOWN = -2;

/** The farthest depth in each tile of a band, found when it is first asked for. */
export class Occluders {
  readonly #buffers: SampleBuffer;
  readonly #across: number;
  readonly #farthest: Float32Array;

  constructor(buffers: SampleBuffer) {
    this.#buffers = buffers, this.#across = (buffers.width >> TILE) + 1;
    const down = (buffers.bandHeight << buffers.shift >> TILE) + 1;
    this.#farthest = new Float32Array(this.#across * down);
  }

  /** Forgets the tiles, for a new band. They stay valid as more is drawn. */
  reset(): void {
    this.#farthest.fill(UNKNOWN);
  }

  /** Whether no sample of a triangle, given as to `Coverage.start`, can be seen. False if in doubt. */
  hide({ xy, zq }: Screen, a: number, b: number, c: number): boolean {
    const { shift, width, firstRow: first, lastRow } = this.#buffers;
    const ax = xy[a], bx = xy[b], cx = xy[c];
    const ay = xy[a + 1], by = xy[b + 1], cy = xy[c + 1];
    const left = Math.max(Math.min(ax, bx, cx) >> 8, 0) >> TILE;
    const right = Math.min(Math.max(ax, bx, cx) >> 8, width - 1) >> TILE;
    const bottom = Math.max((Math.min(ay, by, cy) >> 8 - shift) - first, 0) >> TILE;
    const top = Math.min(Math.max(ay, by, cy) >> 8 - shift, lastRow) - first >> TILE;
    const az = zq[a] - SLACK, bz = zq[b] - SLACK, cz = zq[c] - SLACK;
    for (let y = bottom; y <= top; y++) {
      for (let x = left; x <= right; x++) {
        const tile = Math.imul(y, this.#across) + x | 0;
        if (this.#farthest[tile] === UNKNOWN) this.#measure(tile, x, y);
        const z = this.#farthest[tile];
        if (!(az > z && bz > z && cz > z)) return false;
      }
    }
    return true;
  }

  #measure(tile: number, x: number, y: number): void {
    const { depth, width, firstRow, lastRow } = this.#buffers, rows = lastRow + 1 - firstRow;
    const left = x << TILE, columns = Math.min(1 << TILE, width - left);
    let farthest = -1;
    for (let row = y << TILE, end = Math.min(y + 1 << TILE, rows); row < end; row++) {
      for (let at = Math.imul(row, width) + left | 0, to = at + columns; at < to; at++) {
        if (depth[at] > farthest) farthest = depth[at];
      }
    }
    this.#farthest[tile] = farthest;
  }
}
