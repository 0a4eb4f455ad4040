/**
 * Finds the samples of a triangle that are in front of what is drawn. Corners lie on a grid of 256
 * subpixels to a pixel, so all is decided by whole numbers. Left and bottom edges own the samples on
 * them, so a sample on a shared edge belongs to exactly one triangle.
 */

import type { Screen } from "./clip.ts";
import type { SampleBuffer } from "./sample_buffer.ts";

/**
 * Corners a, b, c (0, 1, 2) from lowest to highest, two bits each, by whether b is below a (1), c is
 * below a (2) and c is below b (4). Cases 2 and 5 cannot arise.
 */
const ORDERS = Uint8Array.of(0b100100, 0b100001, 0, 0b001001, 0b011000, 0, 0b010010, 0b000110);

/** About how many samples are found at a time. */
const BATCH = 1024;

/** The samples found last, row by row. */
export class Coverage {
  count = 0;
  readonly columns: Int32Array;
  readonly rows: Int32Array;
  readonly depths: Float32Array;
  readonly #buffers: SampleBuffer;
  readonly #corners = new Int32Array(3);
  /** The rows of the triangle that are still to be scanned. */
  #next = 0;
  #top = 0;

  constructor(buffers: SampleBuffer) {
    const room = Math.max(BATCH + (buffers.width << buffers.shift), 81 << buffers.shift);
    this.#buffers = buffers;
    this.columns = new Int32Array(room), this.rows = new Int32Array(room);
    this.depths = new Float32Array(room);
  }

  /**
   * Turns to the triangle whose corners are at `a`, `b` and `c` in the arrays of the screen. Returns
   * twice its area in subpixels, negative if it runs clockwise; 0 if it has no row in the band.
   */
  start({ xy }: Screen, a: number, b: number, c: number): number {
    const { shift, firstRow, lastRow } = this.#buffers, half = 128 >> shift;
    const ay = xy[a + 1], by = xy[b + 1], cy = xy[c + 1];
    this.#next = Math.max(Math.min(ay, by, cy) + half - 1 >> 8 - shift, firstRow);
    this.#top = Math.min(Math.max(ay, by, cy) - half - 1 >> 8 - shift, lastRow);
    return this.#next > this.#top ? 0 : (xy[b] - xy[a]) * (cy - ay) - (by - ay) * (xy[c] - xy[a]);
  }

  /** Finds the next samples of that triangle, in whole rows of pixels; false if none is left. */
  more(screen: Screen, a: number, b: number, c: number): boolean {
    return this.#next <= this.#top && (this.count = this.#scanRows(screen, a, b, c)) > 0;
  }

  /** Takes from a list of samples, as indices into the buffers, those that are still in front. */
  take(samples: Int32Array, depths: Float32Array, from: number, to: number): void {
    const { width, depth, firstRow } = this.#buffers;
    let count = 0;
    for (let i = from; i < to; i++) {
      const row = samples[i] / width | 0;
      this.rows[count] = firstRow + row, this.columns[count] = samples[i] - row * width;
      this.depths[count] = depths[i];
      count += +(depths[i] <= depth[samples[i]]);
    }
    this.count = count;
  }

  #scanRows({ xy: p, zq }: Screen, a: number, b: number, c: number): number {
    const ax = p[a], ay = p[a + 1], az = zq[a];
    const bx = p[b] - ax, by = p[b + 1] - ay, cx = p[c] - ax, cy = p[c + 1] - ay;
    const per = 1 / (bx * cy - by * cx), bz = zq[b] - az, cz = zq[c] - az;
    const zx = (cy * bz - by * cz) * per, zy = (bx * cz - cx * bz) * per;
    // Every row lies between the edge from the lowest corner to the highest, and one of the others.
    const order = ORDERS[+(by < 0) | +(cy < 0) << 1 | +(cy < by) << 2], corners = this.#corners;
    corners[0] = a, corners[1] = b, corners[2] = c;
    const low = corners[order & 3], middle = corners[order >> 2 & 3], high = corners[order >> 4];
    const lowX = p[low], lowY = p[low + 1], middleY = p[middle + 1];
    const longX = p[high] - lowX, longY = p[high + 1] - lowY;
    const { shift, width, depth, offsets, firstRow } = this.#buffers;
    const { columns, rows, depths } = this;
    const mask = (1 << shift) - 1, half = 128 >> shift, top = this.#top;
    let count = 0;
    for (let row = this.#next; row <= top && (count < BATCH || (row & mask) !== 0); row++) {
      const offset = offsets[row & mask], y = (row << 8 - shift) + half, upper = +(y >= middleY);
      const start = low + upper * (middle - low), end = middle + upper * (high - middle);
      const shortX = p[end] - p[start], shortY = p[end + 1] - p[start + 1];
      const one = Math.ceil(((y - lowY) * longX + (lowX - offset) * longY) / (256 * longY)) | 0;
      const other = Math.ceil(
        ((y - p[start + 1]) * shortX + (p[start] - offset) * shortY) / (256 * shortY),
      ) | 0;
      const to = Math.min(Math.max(one, other), width), base = (row - firstRow) * width;
      const rowZ = az + zx * (offset - ax) + zy * (y - ay);
      for (let column = Math.max(Math.min(one, other), 0); column < to; column++) {
        const z = Math.fround(rowZ + zx * (column << 8));
        if (!(z <= depth[base + column])) continue;
        columns[count] = column, rows[count] = row, depths[count++] = z;
      }
      this.#next = row + 1;
    }
    return count;
  }
}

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
