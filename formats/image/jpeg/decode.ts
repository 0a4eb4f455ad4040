import { checkPixels, createImage, flipRows, type Image } from "../../../image/image.ts";
import type { DecodeOptions } from "../codec.ts";
import { applyExif } from "../exif.ts";
import { restoreRows } from "./cosines.ts";
import { type Component, inspectJpeg, type JpegFrame } from "./markers.ts";
import { decodeScan } from "./scan.ts";

/** Reads a baseline or progressive JPEG: grey as one channel; colour, CMYK included, as three. */
export function decodeJpeg(bytes: Uint8Array, options: DecodeOptions = {}): Image {
  const { exif, ...rows } = jpegRows(bytes, options);
  const stored = createImage({ ...rows, data: flipRows(rows.data, rows.height) }, options);
  return applyExif(stored, exif, options);
}

/**
 * The pixels, top row first. A container that knows how the colours are coded says so by `isPlain`:
 * true gives the components as they are, and false takes them for YCbCr.
 */
export function jpegRows(
  bytes: Uint8Array,
  options: DecodeOptions,
  isPlain?: boolean,
): { width: number; height: number; channels: number; data: Uint8Array; exif?: Uint8Array } {
  const { frame, scans, isYcc, exif } = inspectJpeg(
    bytes,
    (w, h) => checkPixels(w, h, options),
  );
  const { width, height, components } = frame;
  const coefficients = components.map(({ across, down }) => new Int16Array(64 * across * down));
  for (const scan of scans) decodeScan(bytes, scan, coefficients);
  const planes = components.map((component, c) => planeOf(component, coefficients[c]));
  const rows = components.map(() => new Uint8Array(width));
  const channels = isPlain ? rows.length : rows.length > 1 ? 3 : 1;
  const data = new Uint8ClampedArray(width * height * channels);
  for (let y = 0; y < height; y++) {
    components.forEach((component, c) => stretchRow(planes[c], component, frame, y, rows[c]));
    const out = data.subarray(y * width * channels);
    if (channels === 1) out.set(rows[0]);
    else if (channels === 4) rows.forEach((row, c) => row.forEach((v, x) => out[4 * x + c] = v));
    else if (isPlain ?? !isYcc) interleave(rows, out);
    else yccToRgb(rows, out);
    if (rows.length > channels) addBlack(rows[3], isYcc, out);
  }
  return { width, height, channels, data: new Uint8Array(data.buffer), exif };
}

/** The samples of all of a component's blocks, as one picture. */
function planeOf({ across, down, steps }: Component, coefficients: Int16Array): Uint8ClampedArray {
  const plane = new Uint8ClampedArray(coefficients.length);
  const block = new Float64Array(64), spare = new Float64Array(64);
  const restore = (x: number, y: number): void => {
    const from = 64 * (y * across + x), to = 64 * y * across + 8 * x;
    for (let i = 0; i < 64; i++) block[i] = coefficients[from + i] * steps![i];
    restoreRows(block, spare);
    restoreRows(spare, block);
    for (let i = 0; i < 64; i++) plane[to + (i & 56) * across + (i & 7)] = block[i] + 128;
  };
  for (let y = 0; y < down; y++) for (let x = 0; x < across; x++) restore(x, y);
  return plane;
}

/** Row `y` at full size. A halved component is interpolated, as by libjpeg; a coarser one repeats. */
function stretchRow(
  plane: Uint8ClampedArray,
  { h, v, across }: Component,
  { width, height, maxH, maxV }: JpegFrame,
  y: number,
  out: Uint8Array,
): void {
  const row = 8 * across * Math.floor(y * v / maxV);
  if (h === maxH && v === maxV) return out.set(plane.subarray(row, row + width));
  const halvedH = 2 * h === maxH, halvedV = 2 * v === maxV;
  if (!(halvedH || h === maxH) || !(halvedV || v === maxV)) {
    for (let x = 0; x < width; x++) out[x] = plane[row + (x * h / maxH | 0)];
    return;
  }
  const other = halvedV ? 8 * across * neighbour(y, height) : row;
  for (let x = 0; x < width; x++) {
    const near = halvedH ? x >> 1 : x, far = halvedH ? neighbour(x, width) : x;
    const sum = 9 * plane[row + near] + 3 * (plane[row + far] + plane[other + near]) +
      plane[other + far];
    out[x] = (sum + 8 - (x & 1)) >> 4;
  }
}

/** Of samples that are two pixels wide, the second nearest to pixel `i` of `count`. */
function neighbour(i: number, count: number): number {
  return (i & 1 ? Math.min(i + 1, count - 1) : Math.max(i - 1, 0)) >> 1;
}

function interleave([red, green, blue]: Uint8Array[], out: Uint8ClampedArray): void {
  for (let x = 0; x < red.length; x++) {
    out[3 * x] = red[x], out[3 * x + 1] = green[x], out[3 * x + 2] = blue[x];
  }
}

function yccToRgb([luma, blue, red]: Uint8Array[], out: Uint8ClampedArray): void {
  for (let x = 0; x < luma.length; x++) {
    const y = luma[x], cb = blue[x] - 128, cr = red[x] - 128;
    out[3 * x] = y + 1.402 * cr;
    out[3 * x + 1] = y - 0.344136 * cb - 0.714136 * cr;
    out[3 * x + 2] = y + 1.772 * cb;
  }
}

/** Adobe stores CMYK with 255 for no ink; in YCCK, the three colours are inverted once more. */
function addBlack(black: Uint8Array, isInverted: boolean, out: Uint8ClampedArray): void {
  for (let i = 0; i < 3 * black.length; i++) {
    out[i] = (isInverted ? 255 - out[i] : out[i]) * black[i / 3 | 0] / 255;
  }
}
