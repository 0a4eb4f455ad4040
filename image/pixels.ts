/** Looks at an image's pixels, and converts them. */

import { OoglError } from "../core/error.ts";
import {
  type ChannelType,
  checkImage,
  createImage,
  type Image,
  samplesAs,
  samplesWith,
} from "./image.ts";
import { ARRAY_OF, FULL_SCALE } from "./types.ts";

/** Options of {@linkcode convertImage}. */
export interface ConvertImageOptions {
  /** The new channel type. Full scale stays full scale; floats are clamped to 0..1, with no gamma. */
  readonly type?: ChannelType;
  /** The new channel count, 1 to 4. Grey is Rec. 601 luma; alpha is dropped, or added as opaque. */
  readonly channels?: number;
}

/**
 * The channels of the pixel at `x`, `y` from the bottom left. Bytes and shorts are scaled to 0..1.
 *
 * @throws {OoglError} If there is no such pixel.
 */
export function normalizedPixel(image: Image, x: number, y: number): number[] {
  const { width, height, channels, type, data } = image;
  if (
    !(Number.isInteger(x) && Number.isInteger(y) && x >= 0 && y >= 0 && x < width && y < height)
  ) {
    throw new OoglError(`(${x}, ${y}) is not a pixel of an image of ${width} by ${height}`);
  }
  const at = (y * width + x) * channels;
  return Array.from(data.subarray(at, at + channels), (value) => value / FULL_SCALE[type]);
}

/** The mean of each channel, scaled as by {@linkcode normalizedPixel}; NaN for an empty image. */
export function channelMeans({ width, height, channels, type, data }: Image): number[] {
  return Array.from({ length: channels }, (_, channel) => {
    let sum = 0;
    for (let i = channel; i < data.length; i += channels) sum += data[i];
    return sum / (width * height * FULL_SCALE[type]);
  });
}

/** Whether size, type, channels and every sample agree. NaN equals NaN; metadata does not count. */
export function imagesEqual(a: Image, b: Image): boolean {
  if (a.width !== b.width || a.height !== b.height) return false;
  if (a.channels !== b.channels || a.type !== b.type) return false;
  const p = a.data, q = b.data;
  for (let i = 0; i < p.length; i++) if (p[i] !== q[i] && !Object.is(p[i], q[i])) return false;
  return true;
}

/**
 * The image with another channel type or count. If neither changes, the data is shared.
 *
 * @throws {OoglError} If a count to convert from or to is not 1 to 4.
 * @example
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * import { createImage } from "./image.ts";
 * const grey = createImage({ width: 1, height: 1, channels: 1, data: Uint8Array.of(1) });
 * deepStrictEqual([...convertImage(grey, { type: "short", channels: 2 }).data], [257, 65535]);
 * ```
 */
export function convertImage(image: Image, options: ConvertImageOptions): Image {
  const { type = image.type, channels = image.channels } = options;
  checkImage({ width: image.width, height: image.height, type, channels });
  if (channels !== image.channels && Math.max(channels, image.channels) > 4) {
    throw new OoglError(`cannot convert ${image.channels} channels to ${channels}; 4 is the most`);
  }
  // Channels are mixed in the finer of the two types.
  const data = ARRAY_OF[type].BYTES_PER_ELEMENT > image.data.BYTES_PER_ELEMENT
    ? samplesWith({ ...image, type, data: samplesAs(image, type) }, channels)
    : samplesAs({ ...image, channels, data: samplesWith(image, channels) }, type);
  return createImage({ ...image, type, channels, data });
}
