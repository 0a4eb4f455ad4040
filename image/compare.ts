/** How much two images differ: F3D's error, built on SSIM (Wang, Bovik, Sheikh, Simoncelli, 2004). */

import { OoglError } from "../core/error.ts";
import { createImage, type Image } from "./image.ts";
import { FULL_SCALE } from "./types.ts";

const RADIUS = 6;
const DIAMETER = 2 * RADIUS + 1;
const LAST_BUCKET = 199;

/** Columns measured at a time, so that all the sums stay in the cache however wide the image is. */
const STRIP = 256;
/** A row of a strip with its margins. */
const LANE = STRIP + 2 * RADIUS;
/** A row has four lanes: a, b, a² + b² and 2ab. */
const ROW = 4 * LANE;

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

/** Sums down each column of a strip, over the rows within 3, 4 and 5 of the current one. */
type ColumnSums = readonly [Float64Array, Float64Array, Float64Array];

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
  const { width, height } = pair.a, pixels = width * height;
  const buckets = new Float64Array(LAST_BUCKET + 1);
  let squares = 0;
  for (let left = 0; left < width; left += STRIP) squares += measureStrip(pair, left, buckets);
  let below = 0, shares = 0;
  for (let i = 0; i < LAST_BUCKET; i++) shares += ((below += buckets[i]) / pixels) ** 2;
  return Math.sqrt(Math.max(squares / pixels, shares / LAST_BUCKET));
}

/** Counts the SSIM values of the strip at column `left` into `buckets`, and sums their (1 − s)². */
function measureStrip(pair: ChannelPair, left: number, buckets: Float64Array): number {
  const { width, height } = pair.a, count = Math.min(STRIP, width - left);
  const newRow = (): Float64Array => new Float64Array(ROW);
  const rows = Array.from({ length: DIAMETER }, newRow); // From y − 6 to y + 6; zero past the border.
  const columns: ColumnSums = [newRow(), newRow(), newRow()];
  const sums = newRow(), sizes = new Float64Array(count);
  let squares = 0;
  for (let y = -RADIUS; y < height; y++) {
    const next = rows.shift()!;
    rows.push(y + RADIUS < height ? loadRow(pair, left, y + RADIUS, next) : next.fill(0));
    for (let lane = 0; lane < ROW; lane += LANE) {
      sumColumns(rows, columns, lane, count);
      sumDiscs(rows, columns, lane, count, sums);
    }
    if (y < 0) continue;
    if (y <= RADIUS || y >= height - RADIUS) patchSizes(pair.a, left, y, sizes);
    squares += measureRow(pair, sums, sizes, buckets);
  }
  return squares;
}

function loadRow(pair: ChannelPair, left: number, y: number, row: Float64Array): Float64Array {
  const { a: { data: dataA, width, channels }, b: { data: dataB }, lowA, lowB, scale } = pair;
  const first = Math.max(0, left - RADIUS), end = Math.min(width, left + STRIP + RADIUS);
  let at = (y * width + first) * channels + pair.channel;
  for (let i = first - left + RADIUS; i < end - left + RADIUS; i++, at += channels) {
    let a = (dataA[at] - lowA) * scale, b = (dataB[at] - lowB) * scale;
    if (!Number.isFinite(a)) a = b = 0; // Both images have it, and it must not spoil the sums.
    row[i] = a;
    row[i + LANE] = b;
    row[i + 2 * LANE] = a * a + b * b;
    row[i + 3 * LANE] = 2 * a * b;
  }
  return row;
}

/** Moves the column sums up by one row. */
function sumColumns(rows: Float64Array[], columns: ColumnSums, lane: number, count: number): void {
  const within3 = columns[0], within4 = columns[1], within5 = columns[2];
  const down5 = rows[1], down4 = rows[2], up3 = rows[9], up4 = rows[10], up5 = rows[11];
  for (let i = lane, end = lane + count + 2 * RADIUS; i < end; i++) {
    const leaving = down4[i],
      three = within3[i] + up3[i] - leaving,
      four = three + leaving + up4[i];
    within3[i] = three;
    within4[i] = four;
    within5[i] = four + down5[i] + up5[i];
  }
}

/**
 * The disc dx² + dy² ≤ 36 is a band of seven columns that reach 5 rows each way, two columns that reach
 * 4, two that reach 3, and four single pixels at its tips.
 */
function sumDiscs(
  rows: Float64Array[],
  columns: ColumnSums,
  lane: number,
  count: number,
  sums: Float64Array,
): void {
  const within3 = columns[0], within4 = columns[1], within5 = columns[2];
  const bottom = rows[0], middle = rows[RADIUS], top = rows[2 * RADIUS], first = lane + RADIUS;
  let band = 0;
  for (let i = first - 4; i < first + 3; i++) band += within5[i];
  for (let i = first, end = first + count; i < end; i++) {
    band += within5[i + 3] - within5[i - 4];
    const sides = within4[i - 4] + within4[i + 4] + within3[i - 5] + within3[i + 5];
    sums[i] = band + sides + (middle[i - 6] + middle[i + 6] + bottom[i] + top[i]);
  }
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

function measureRow(
  { lowA, lowB, scale, range }: ChannelPair,
  sums: Float64Array,
  sizes: Float64Array,
  buckets: Float64Array,
): number {
  const c1 = (0.01 * range) ** 2, c2 = (0.03 * range) ** 2;
  const shiftA = lowA * scale, shiftB = lowB * scale;
  let squares = 0;
  for (let x = 0; x < sizes.length; x++) {
    // Every factor of SSIM is multiplied by n², which leaves one division.
    const i = x + RADIUS, n = sizes[x], nn = n * n, a = sums[i], b = sums[i + LANE];
    const meanA = a + n * shiftA, meanB = b + n * shiftB;
    const variances = n * sums[i + 2 * LANE] - (a * a + b * b);
    const covariances = n * sums[i + 3 * LANE] - 2 * a * b;
    const s = (2 * meanA * meanB + c1 * nn) * (covariances + c2 * nn) /
      ((meanA * meanA + meanB * meanB + c1 * nn) * (variances + c2 * nn));
    squares += (1 - s) * (1 - s);
    buckets[(LAST_BUCKET * (s + 1) / 2 + 0.5) | 0]++;
  }
  return squares;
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
