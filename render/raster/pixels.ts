/**
 * Shades a triangle once for each pixel that has some of its marks, with perspective-correct weights
 * (Heckbert and Moreton, 1991).
 */

import type { Shader } from "../shading/shader.ts";
import type { Screen } from "./clip.ts";
import type { Kernel } from "./kernel.ts";
import { RUN_SIZE, RUNS, type SampleBuffer } from "./sample_buffer.ts";
import type { ABuffer } from "./transparency.ts";

/**
 * In a run of four pixels that the kernel lists: two weights, the share and the colour of each; then
 * where their marks are, and which are wanted.
 */
const OF_B = 0, OF_C = 4, SHARES = 8, SHADES = 12, ADDRESS = 16, BITS = 17;
/** Once a pixel is coloured, its tint takes the place of its share. */
const TINTS = SHARES;
const LAST_MARK = 2 ** 30 - 1;

export class PixelPainter {
  /** The translucent fragments of this band, if there are any so far. */
  fragments: ABuffer | undefined = undefined;
  readonly #lists: ABuffer;
  readonly #buffers: SampleBuffer;
  readonly #kernel: Kernel;
  /** The bytes from a sample to its place in `buffers.marks`. */
  readonly #aside: number;
  readonly #weights = new Float64Array(4);
  #lastMark = 0;
  /** Those that the kernel has. */
  #lamps: Float32Array | undefined;

  constructor(buffers: SampleBuffer, lists: ABuffer) {
    this.#buffers = buffers, this.#kernel = buffers.kernel, this.#lists = lists;
    this.#aside = buffers.marks.byteOffset - buffers.color.byteOffset;
  }

  useLamps(lamps: Float32Array): void {
    if (lamps !== this.#lamps) this.#buffers.inputs.lamps.set(this.#lamps = lamps);
  }

  /** Colours the samples that hold `mark`. */
  fill({ xy, zq }: Screen, a: number, b: number, c: number, mark: number, shader: Shader): void {
    for (let isFirst = 1, count = RUNS; count >= RUNS; isFirst = 0) {
      count = this.#kernel.listPixels(xy.byteOffset, zq.byteOffset, a, b, c, mark, isFirst);
      this.#shade(count, shader);
      this.#kernel.fillPixels(count, mark);
    }
  }

  /** Gives the samples in front a new mark in `buffers.marks`, and returns it; 0 if there are none. */
  markAside({ xy, zq }: Screen, a: number, b: number, c: number): number {
    if (this.#lastMark === LAST_MARK) this.#buffers.marks.fill(this.#lastMark = 0);
    const kernel = this.#kernel, mark = ++this.#lastMark;
    kernel.setAside(this.#aside);
    const isMet = kernel.cover(xy.byteOffset, zq.byteOffset, a, b, c, mark) !== 0;
    kernel.setAside(0);
    return isMet ? mark : 0;
  }

  /** Lays colours that may be translucent on the samples of `markAside`, and tells `pick` of each. */
  lay(
    { xy, zq }: Screen,
    a: number,
    b: number,
    c: number,
    mark: number,
    shader: Shader,
    pick?: (sample: number, depth: number) => void,
  ): void {
    const kernel = this.#kernel;
    for (let isFirst = 1, count = RUNS; count >= RUNS; isFirst = 0) {
      kernel.setAside(this.#aside);
      count = kernel.listPixels(xy.byteOffset, zq.byteOffset, a, b, c, mark, isFirst);
      kernel.setAside(0);
      this.#layRuns(count, mark, this.#shade(count, shader), pick);
    }
  }

  /** Colours the runs that are listed. True if they have got tints too. */
  #shade(count: number, shader: Shader): boolean {
    const { phong } = shader;
    if (phong) {
      this.useLamps(phong.lamps), this.#buffers.inputs.corners.set(phong.corners);
      this.#kernel.lightPixels(count, phong.alpha ?? 255);
      if (phong.alpha !== undefined) return false;
    }
    this.#askShader(count, shader, !!phong);
    return true;
  }

  #askShader(count: number, shader: Shader, areLit: boolean): void {
    const { listed, listedFloats } = this.#buffers, weights = this.#weights;
    let color = 0, tint = 0, isKnown = false;
    for (let run = 0; run < RUN_SIZE * count; run += RUN_SIZE) {
      for (let at = run, bits = listed[run + BITS]; bits !== 0; at++, bits >>= 1) {
        if ((bits & 1) === 0) continue;
        if (!isKnown) {
          const v = weights[1] = listedFloats[at + OF_B], w = weights[2] = listedFloats[at + OF_C];
          weights[0] = 1 - v - w, weights[3] = listedFloats[at + SHARES];
          color = shader.colorAt(weights, areLit ? listed[at + SHADES] : undefined);
          tint = shader.lastTint?.() ?? 0, isKnown = shader.isUniform;
        }
        listed[at + SHADES] = color, listed[at + TINTS] = tint;
      }
    }
  }

  #layRuns(
    count: number,
    mark: number,
    haveTints: boolean,
    pick?: (sample: number, depth: number) => void,
  ): void {
    const { listed, marks, markDepths, color, depth, stride, shift } = this.#buffers;
    const origin = marks.byteOffset, height = stride << shift;
    for (let run = 0; run < RUN_SIZE * count; run += RUN_SIZE) {
      const first = listed[run + ADDRESS] - origin >>> 2;
      for (let lane = 0, bits = listed[run + BITS]; bits !== 0; lane++, bits >>= 1) {
        const packed = listed[run + lane + SHADES], alpha = packed >>> 24;
        if ((bits & 1) === 0 || alpha === 0) continue;
        const tint = haveTints ? listed[run + lane + TINTS] : 0;
        const lists = alpha === 255 && tint === 0 ? undefined : this.fragments ?? this.#start();
        for (let sample = first + lane, end = sample + height; sample < end; sample += stride) {
          if (marks[sample] !== mark) continue;
          const z = markDepths[sample];
          if (lists) lists.add(sample, z, packed, tint);
          else color[sample] = packed, depth[sample] = z;
          pick?.(sample, z);
        }
      }
    }
  }

  #start(): ABuffer {
    this.#lists.reset(this.#buffers.depth.length);
    return this.fragments = this.#lists;
  }
}
