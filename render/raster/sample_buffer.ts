/**
 * The samples of a picture. A pixel with n samples is n thin rows with one sample each, every row
 * shifted sideways by its own amount: a rotated grid that is scanned like a plain one.
 */

import { OoglError } from "../../core/error.ts";
import { LONGEST_SIDE, SUBPIXELS } from "./clip.ts";
import type { Leaf } from "../../geometry/model/walk.ts";

/** What lies under each pixel, translucent or not. Both arrays have -1 where nothing does. */
export interface Picks {
  /** The placed shapes that `leaf` refers to. */
  readonly leaves: readonly Leaf[];
  /** An index into `leaves`. */
  readonly leaf: Int32Array;
  /** A face of that shape's mesh; -1 on a line or point. */
  readonly face: Int32Array;
}

/** A picture with no background, bottom row first. The next `draw` reuses its arrays. */
export interface Framebuffer {
  readonly width: number;
  readonly height: number;
  /** Red, green, blue and coverage. The colours are **already multiplied** by the coverage. */
  readonly color: Uint8Array;
  /** Z/W of the nearest opaque sample, from -1 (near) to 1 (far); `Infinity` where there is none. */
  readonly depth: Float32Array;
  /** Present if they were asked for. */
  readonly picks?: Picks;
}

/** Samples held at once when a pixel has several: 64 MB. */
const BAND_SAMPLES = 2 ** 23;

/** For 1, 2, 4 ... rows, the step from one row's column to the next that spreads them best. */
const LATTICE_STEPS = [1, 1, 1, 3, 7, 7, 19];

function offsetsOf(shift: number): Int32Array {
  const count = 1 << shift;
  const columnOf = (row: number) =>
    count === 4 ? [1, 3, 0, 2][row] : row * LATTICE_STEPS[shift] % count;
  return Int32Array.from({ length: count }, (_, row) => (columnOf(row) + 0.5) * SUBPIXELS / count);
}

/** The buffers for pictures of one size. */
export class SampleBuffer {
  readonly width: number;
  readonly height: number;
  /** A pixel has 2 to this power of rows. */
  readonly shift: number;
  /** For each row of a pixel, how far from its left side the sample is, in subpixels. */
  readonly offsets: Int32Array;
  /** Rows of pixels in a band. */
  readonly bandHeight: number;
  readonly color: Int32Array;
  readonly depth: Float32Array;
  readonly framebuffer: Framebuffer;
  /** The rows of samples that the buffers hold now. */
  firstRow = 0;
  lastRow = 0;
  readonly #pixels: Int32Array;
  /** For a row of pixels, the sums of red and blue, and of green and alpha. */
  readonly #sums: Int32Array;

  constructor(width: number, height: number, shift: number) {
    if (Math.max(width, height) > LONGEST_SIDE) {
      throw new OoglError(`cannot draw a picture with a side of more than ${LONGEST_SIDE} pixels`);
    }
    this.width = width, this.height = height, this.shift = shift;
    this.offsets = offsetsOf(shift);
    const bands = shift ? Math.ceil(width * height * 2 ** shift / BAND_SAMPLES) : 1;
    this.bandHeight = Math.ceil(height / Math.max(bands, 1));
    const pixels = this.#pixels = new Int32Array(width * height);
    const depth = new Float32Array(width * height), size = width * this.bandHeight << shift;
    this.framebuffer = { width, height, color: new Uint8Array(pixels.buffer), depth };
    this.color = shift ? new Int32Array(size) : pixels;
    this.depth = shift ? new Float32Array(size) : depth;
    this.#sums = new Int32Array(2 * width);
  }

  /** The `shift` for at least so many samples. */
  static shiftFor(samples: number): number {
    if (!(samples >= 1)) throw new OoglError(`a pixel needs at least 1 sample, not ${samples}`);
    return Math.min(Math.ceil(Math.log2(samples)), LATTICE_STEPS.length - 1);
  }

  /** Empties the buffers, for the rows of pixels from `bottom` up to before `top`. */
  clear(bottom: number, top: number): void {
    this.firstRow = bottom << this.shift, this.lastRow = (top << this.shift) - 1;
    this.color.fill(0);
    this.depth.fill(Infinity);
  }

  /** Averages the band into the framebuffer's rows from `bottom` up to before `top`. */
  average(bottom: number, top: number): void {
    const { width, shift } = this;
    if (!shift) return;
    this.framebuffer.depth.fill(Infinity, bottom * width, top * width);
    for (let y = bottom, from = 0; y < top; y++) {
      this.#sums.fill(0x10001 << shift - 1);
      for (let row = 0; row < 1 << shift; row++, from += width) this.#addRow(from, y * width);
      this.#storeRow(y * width);
    }
  }

  #addRow(from: number, to: number): void {
    const { color, depth, width } = this, sums = this.#sums, nearest = this.framebuffer.depth;
    for (let x = 0; x < width; x++) {
      const sample = color[from + x];
      if (sample === 0) continue;
      sums[2 * x] += sample & 0xff00ff, sums[2 * x + 1] += sample >> 8 & 0xff00ff;
      if (depth[from + x] < nearest[to + x]) nearest[to + x] = depth[from + x];
    }
  }

  #storeRow(to: number): void {
    const { shift, width } = this, sums = this.#sums, pixels = this.#pixels;
    for (let x = 0; x < width; x++) {
      pixels[to + x] = sums[2 * x] >> shift & 0xff00ff | (sums[2 * x + 1] >> shift & 0xff00ff) << 8;
    }
  }
}
