import * as exported from "npm:gifenc@^1.0.3";
import { OoglError } from "../../../core/error.ts";
import { warn, warningOnce, type WarningOptions } from "../../../core/warnings.ts";
import type { Image } from "../../../image/image.ts";
import { codecNamed } from "../detect.ts";
import { checkSides, rgbaRows } from "../raster.ts";
import { checkFits } from "../read_write.ts";

// A bundler may take the package as an ES module; Deno and Node take it as CommonJS.
const gifenc = "quantize" in exported ? exported : exported.default;

/** How an animation plays. */
export interface AnimatedGifOptions extends WarningOptions {
  /** Milliseconds for each frame, from 10 to 655350. Default 40. */
  readonly delay?: number;
  /** A few typical frames to take the palette from, so that the rest need not be held in memory. */
  readonly colorsFrom?: Iterable<Image>;
}

/** A colour is `0xRRGGBB`, or this. */
const CLEAR = -1;
/** The cost of quantizing grows with the square of the number of colours that it is shown. */
const SAMPLES = 4096;

interface Palette {
  readonly colors: number[];
  indexOf(color: number): number;
}

/** Writes a byte image as GIF: exactly if it has at most 256 colours, otherwise with a warning. */
export function encodeGif(image: Image, options: WarningOptions = {}): Uint8Array {
  const writer = new GifWriter(undefined, options);
  writer.add(image);
  return writer.finish();
}

/**
 * Writes byte images of one size as a GIF that loops. They share one palette, so that no colour
 * flickers; without `colorsFrom`, all the frames are therefore held in memory.
 */
export async function encodeAnimatedGif(
  frames: Iterable<Image> | AsyncIterable<Image>,
  options: AnimatedGifOptions = {},
): Promise<Uint8Array> {
  const { delay = 40 } = options;
  if (!(delay >= 10 && delay <= 655350)) {
    throw new OoglError(`the delay must be from 10 to 655350 milliseconds, not ${delay}`);
  }
  const writer = new GifWriter(delay, warningOnce(options));
  for await (const frame of frames) writer.add(frame);
  return writer.finish();
}

function packed(image: Image, options: WarningOptions): Int32Array {
  checkFits(image, codecNamed("gif", "encoder"));
  checkSides(image, "GIF", 65535);
  return colorsOf(image, options);
}

function paletteOf(frames: Int32Array[], options: WarningOptions): Palette {
  if (frames.length === 0) throw new OoglError("a GIF needs at least one frame");
  return exactPalette(frames, options) ?? reducedPalette(frames, options);
}

/** Holds frames until their palette is known. */
class GifWriter {
  readonly #encoder = gifenc.GIFEncoder();
  readonly #held: Int32Array[] = [];
  readonly #delay: number | undefined;
  readonly #options: WarningOptions;
  readonly #palette?: Palette;
  #size?: readonly [number, number];
  #written = 0;

  constructor(delay: number | undefined, options: AnimatedGifOptions) {
    this.#delay = delay;
    this.#options = options;
    const samples = options.colorsFrom &&
      Array.from(options.colorsFrom, (image) => packed(image, options));
    this.#palette = samples && paletteOf(samples, options);
  }

  add(image: Image): void {
    const colors = packed(image, this.#options), { width, height } = image;
    const size = `${width} by ${height}`, first = (this.#size ??= [width, height]).join(" by ");
    if (size !== first) {
      const count = this.#written + this.#held.length + 1;
      throw new OoglError(`frame ${count} is ${size} pixels, but the first is ${first}`);
    }
    if (this.#palette) this.#write(colors, this.#palette);
    else this.#held.push(colors);
  }

  #write(colors: Int32Array, palette: Palette): void {
    const i = this.#written++, delay = this.#delay, clear = palette.colors.indexOf(CLEAR);
    const table = palette.colors.map((color) => color === CLEAR ? [0, 0, 0] : partsOf(color));
    while (table.length < 256) table.push([0, 0, 0]); // The header always announces 256.
    this.#encoder.writeFrame(indicesOf(colors, palette), ...this.#size!, {
      palette: i === 0 ? table : undefined,
      transparent: clear >= 0,
      transparentIndex: Math.max(clear, 0),
      repeat: delay === undefined ? -1 : 0,
      // The file counts hundredths of a second; rounding the running time keeps the pace.
      delay: delay && 10 * (Math.round((i + 1) * delay / 10) - Math.round(i * delay / 10)),
    });
  }

  finish(): Uint8Array {
    if (this.#written === 0) {
      const palette = paletteOf(this.#held, this.#options);
      for (const colors of this.#held) this.#write(colors, palette);
    }
    this.#encoder.finish();
    return this.#encoder.bytes();
  }
}

function partsOf(color: number): number[] {
  return [color >> 16, color >> 8 & 255, color & 255];
}

function colorsOf(image: Image, options: WarningOptions): Int32Array {
  const rgba = rgbaRows(image), colors = new Int32Array(rgba.buffer);
  let translucent = false;
  for (let i = 0; i < rgba.length; i += 4) {
    const alpha = rgba[i + 3];
    if (alpha > 0 && alpha < 255) translucent = true;
    colors[i >> 2] = alpha < 128 ? CLEAR : rgba[i] << 16 | rgba[i + 1] << 8 | rgba[i + 2];
  }
  if (translucent) warn(options, "alpha", "GIF has no partial alpha: it was made clear or opaque");
  return colors;
}

function warnOfColors(options: WarningOptions): void {
  warn(options, "colors", "GIF holds 256 colours: the others became the nearest of those");
}

function exactPalette(frames: Int32Array[], options: WarningOptions): Palette | undefined {
  const indices = new Map<number, number>();
  for (const frame of frames) {
    for (let i = 0; i < frame.length; i++) {
      if ((i > 0 && frame[i] === frame[i - 1]) || indices.has(frame[i])) continue;
      if (indices.size === 256) return undefined;
      indices.set(frame[i], indices.size);
    }
  }
  const colors = [...indices.keys()];
  const indexOf = (color: number): number => {
    if (!indices.has(color)) {
      warnOfColors(options);
      indices.set(color, nearest(colors, color));
    }
    return indices.get(color)!;
  };
  return { colors, indexOf };
}

function reducedPalette(frames: Int32Array[], options: WarningOptions): Palette {
  warnOfColors(options);
  // The corner is most often the background, which should not change its shade.
  const kept = new Set([frames[0][0]]), samples = sampleColors(frames);
  if (frames.some((frame) => frame.includes(CLEAR))) kept.add(CLEAR);
  const rgba = Uint8Array.from(samples.flatMap((color) => [...partsOf(color), 255]));
  const found: number[][] = gifenc.quantize(rgba, 256 - kept.size, { useSqrt: false });
  const colors = [...kept, ...found.map(([r, g, b]) => r << 16 | g << 8 | b)];
  // Six bits a channel. A cell's answer comes from its centre, so it is the same in every frame.
  const cells = new Int16Array(1 << 18).fill(-1);
  const indexOf = (color: number): number => {
    if (color === colors[0]) return 0;
    if (color === CLEAR) return kept.size - 1;
    const cell = color >> 6 & 0x3f000 | color >> 4 & 0xfc0 | color >> 2 & 0x3f;
    if (cells[cell] < 0) cells[cell] = nearest(colors, color & 0xfcfcfc | 0x020202);
    return cells[cell];
  };
  return { colors, indexOf };
}

/** Evenly spread over the pixels that differ from the one before, so that flat areas take few. */
function sampleColors(frames: Int32Array[]): number[] {
  let samples: number[] = [], step = 1, wait = 0;
  for (const frame of frames) {
    for (let i = 0; i < frame.length; i++) {
      if (frame[i] === CLEAR || (i > 0 && frame[i] === frame[i - 1]) || wait-- > 0) continue;
      if (samples.push(frame[i]) === 2 * SAMPLES) {
        samples = samples.filter((_, k) => k & 1);
        step *= 2;
      }
      wait = step - 1 + (samples.length * 7 % 3 - 1) * (step >> 2); // Out of step with the rows.
    }
  }
  return samples;
}

function nearest(colors: number[], color: number): number {
  let best = 0, least = Infinity;
  for (let i = 0; i < colors.length; i++) {
    const other = colors[i], r = (other >> 16) - (color >> 16);
    const g = (other >> 8 & 255) - (color >> 8 & 255), b = (other & 255) - (color & 255);
    const distance = r * r + g * g + b * b;
    if (distance >= least || other === CLEAR) continue;
    best = i;
    least = distance;
  }
  return best;
}

function indicesOf(frame: Int32Array, palette: Palette): Uint8Array {
  const indices = new Uint8Array(frame.length);
  for (let i = 0; i < frame.length; i++) {
    indices[i] = i > 0 && frame[i] === frame[i - 1] ? indices[i - 1] : palette.indexOf(frame[i]);
  }
  return indices;
}
