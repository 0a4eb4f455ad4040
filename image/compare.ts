/** How much two images differ: F3D's error, built on SSIM (Wang, Bovik, Sheikh, Simoncelli, 2004). */

import { OoglError } from "../core/error.ts";
import { createImage, type Image } from "./image.ts";
import { startKernel } from "./png.ts";
import { ARRAY_OF, FULL_SCALE } from "./types.ts";

const RADIUS = 6;
const LAST_BUCKET = 199;

/** What `kernels/image/similarity.ts` exports. */
interface Kernel
  extends Record<"STRIP" | "BUCKETS" | "SIZES" | "SAMPLES", { readonly value: number }> {
  readonly memory: { readonly buffer: ArrayBuffer; grow(pages: number): number };
  startStrip(count: number, lowA: number, lowB: number, scale: number, range: number): void;
  takeRow(first: number, end: number, a: number, b: number, step: number, size: number): void;
  measureRow(): number;
}

let started: Kernel | undefined;

/**
 * One channel of two images. Samples are summed as `(value - low) * scale`. Whole numbers are left as
 * they are, and their sums are exact; floats are brought into 0..1, or their variances would cancel.
 */
interface ChannelPair {
  readonly a: Image;
  readonly b: Image;
  readonly channel: number;
  readonly lowA: number;
  readonly lowB: number;
  readonly scale: number;
  /** SSIM's L, after scaling. */
  readonly range: number;
}

/** Why two images cannot be compared pixel by pixel, if they cannot. */
export function mismatch(a: Image, b: Image): string | undefined {
  if (a.width !== b.width || a.height !== b.height) {
    return `the sizes differ: ${a.width}x${a.height} and ${b.width}x${b.height}`;
  }
  if (a.channels !== b.channels) {
    return `the channel counts differ: ${a.channels} and ${b.channels}`;
  }
  return a.type === b.type ? undefined : `the types differ: ${a.type} and ${b.type}`;
}

/**
 * F3D's perceptual error between two images, from 0 (equal) to 2. Up to 0.04 they look the same. It is
 * 1 if their size, type or channel count differ, or if only one has a NaN or an infinity somewhere.
 *
 * @example
 * ```ts
 * import { ok } from "node:assert";
 * import { createImage } from "./image.ts";
 * const black = createImage({ width: 4, height: 3, channels: 3 });
 * ok(compareImages(black, black) === 0);
 * ```
 */
export function compareImages(a: Image, b: Image): number {
  if (mismatch(a, b) || a.type === "float" && !sameNonFinite(a.data, b.data)) return 1;
  let error = 0;
  for (let channel = 0; channel < a.channels; channel++) {
    if (sameChannel(a, b, channel)) continue;
    error = Math.max(error, channelError(channelPair(a, b, channel)));
  }
  return error;
}

function sameNonFinite(a: Image["data"], b: Image["data"]): boolean {
  for (let i = 0; i < a.length; i++) {
    if (!Number.isFinite(a[i] - b[i]) && !Object.is(a[i], b[i])) return false;
  }
  return true;
}

function sameChannel({ data: a, channels }: Image, { data: b }: Image, channel: number): boolean {
  for (let i = channel; i < a.length; i += channels) if (a[i] !== b[i]) return false;
  return true;
}

/** The least finite value of a channel, and how far the greatest lies above it. */
function extent({ data, channels }: Image, channel: number): [low: number, range: number] {
  let low = Infinity, high = -Infinity;
  for (let i = channel; i < data.length; i += channels) {
    if (!Number.isFinite(data[i])) continue;
    if (data[i] < low) low = data[i];
    if (data[i] > high) high = data[i];
  }
  return low <= high ? [low, high - low] : [0, 0];
}

function channelPair(a: Image, b: Image, channel: number): ChannelPair {
  if (a.type !== "float") {
    return { a, b, channel, lowA: 0, lowB: 0, scale: 1, range: a.type === "byte" ? 256 : 65535 };
  }
  const [lowA, rangeA] = extent(a, channel), [lowB, rangeB] = extent(b, channel);
  return { a, b, channel, lowA, lowB, scale: 1 / (Math.max(rangeA, rangeB) || 1), range: 1 };
}

/** The larger of the Minkowski and Wasserstein distances of the SSIM values from 1. */
function channelError(pair: ChannelPair): number {
  const { width, height, channels, data } = pair.a, pixels = width * height;
  const kernel = started ??= startKernel() as unknown as Kernel, strip = kernel.STRIP.value;
  const rowBytes = Math.min(strip + 2 * RADIUS, width) * channels * data.BYTES_PER_ELEMENT;
  const lacking = kernel.SAMPLES.value + 2 * rowBytes - kernel.memory.buffer.byteLength;
  if (lacking > 0) kernel.memory.grow(Math.ceil(lacking / 65536));
  const buckets = new Float64Array(kernel.memory.buffer, kernel.BUCKETS.value, LAST_BUCKET + 1)
    .fill(0);
  let squares = 0;
  for (let left = 0; left < width; left += strip) {
    squares += measureStrip(kernel, pair, left, Math.min(strip, width - left));
  }
  let below = 0, shares = 0;
  for (let i = 0; i < LAST_BUCKET; i++) shares += ((below += buckets[i]) / pixels) ** 2;
  return Math.sqrt(Math.max(squares / pixels, shares / LAST_BUCKET));
}

/** Counts the SSIM values of `count` columns from `left` on into the buckets, and sums their (1 − s)². */
function measureStrip(kernel: Kernel, pair: ChannelPair, left: number, count: number): number {
  const { a, b, channel, lowA, lowB, scale, range } = pair, { width, height, channels } = a;
  const { buffer } = kernel.memory, sizes = new Float64Array(buffer, kernel.SIZES.value, count);
  const first = Math.max(0, left - RADIUS), size = a.data.BYTES_PER_ELEMENT;
  const length = (Math.min(width, left + count + RADIUS) - first) * channels;
  const samples = new ARRAY_OF[a.type](buffer, kernel.SAMPLES.value, 2 * length);
  const ofA = samples.byteOffset + size * channel, margin = first - left + RADIUS;
  let squares = 0;
  kernel.startStrip(count, lowA, lowB, scale, range);
  for (let y = -RADIUS; y < height; y++) {
    const at = ((y + RADIUS) * width + first) * channels;
    const end = margin + (y + RADIUS < height ? length / channels : 0);
    samples.set(a.data.subarray(at, at + length));
    samples.set(b.data.subarray(at, at + length), length);
    kernel.takeRow(margin, end, ofA, ofA + size * length, size * channels, size);
    if (y < 0) continue;
    if (y <= RADIUS || y >= height - RADIUS) patchSizes(a, left, y, sizes);
    squares += kernel.measureRow();
  }
  return squares;
}

/** How many pixels of each disc lie within the image. */
function patchSizes({ width, height }: Image, left: number, y: number, sizes: Float64Array): void {
  sizes.fill(0);
  for (let dy = Math.max(-RADIUS, -y); dy <= RADIUS && y + dy < height; dy++) {
    const reach = Math.floor(Math.sqrt(RADIUS ** 2 - dy ** 2));
    for (let i = 0; i < sizes.length; i++) {
      sizes[i] += Math.min(reach, left + i) + 1 + Math.min(reach, width - 1 - left - i);
    }
  }
}

/**
 * A byte RGB picture of where two images differ. Equal pixels are a dim grey copy of `a`. The others
 * go from red, for the slightest difference in any channel, to yellow, for one of the full scale.
 *
 * @throws {OoglError} If their size, type or channel count differ.
 */
export function differenceImage(a: Image, b: Image): Image {
  const reason = mismatch(a, b);
  if (reason) throw new OoglError(reason);
  const { width, height, channels } = a, colors = channels < 3 ? 1 : 3;
  const full = FULL_SCALE[a.type], rgb = new Uint8Array(3 * width * height);
  for (let at = 0, to = 0; to < rgb.length; at += channels, to += 3) {
    let gap = 0, light = 0;
    for (let k = 0; k < channels; k++) {
      const p = a.data[at + k], q = b.data[at + k];
      if (p !== q && !Object.is(p, q)) gap = Math.max(gap, Math.abs(p - q) || Infinity);
      if (k < colors) light += p;
    }
    if (gap > 0) {
      rgb[to] = 255;
      rgb[to + 1] = Math.round(255 * Math.min(1, gap / full));
    } else {
      const gray = Math.round(96 * Math.min(1, Math.max(0, light / (colors * full))));
      rgb[to] = rgb[to + 1] = rgb[to + 2] = gray;
    }
  }
  return createImage({ width, height, channels: 3, data: rgb });
}
