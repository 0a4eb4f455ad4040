/** The image type, and the one way to make one. */

import { prepareDeflate } from "../core/deflate.ts";
import { OoglError, quoted } from "../core/error.ts";
import { checkLimit, limitOf, type LimitOptions } from "../core/limits.ts";
import { base64 } from "./base64.ts";
import { encodePng } from "./png.ts";
import { samplesAs, samplesWith } from "./samples.ts";
import { ARRAY_OF, type ChannelType, type Image, type Samples } from "./types.ts";

/** The image by media type. Floats are clamped to 0..1, and channels past the fourth left out. */
async function displayBundle(image: Image): Promise<Record<string, string>> {
  const { width, height, type } = image, channels = Math.min(image.channels, 4);
  const text = { "text/plain": `Image ${width}×${height}, ${image.channels} × ${type}` };
  if (image.data.length === 0) return text;
  await prepareDeflate();
  const data = samplesAs({ ...image, data: samplesWith(image, channels) }, "byte");
  const png = encodePng({ width, height, channels, type: "byte", data, metadata: {} });
  return { "image/png": base64(png), ...text };
}

export type { ChannelType, Image, Samples };

/** What {@linkcode createImage} is told. */
export interface ImageParts {
  /** Pixels in a row. */
  readonly width: number;
  /** Rows. */
  readonly height: number;
  /** Samples in a pixel. */
  readonly channels: number;
  /** Default: that of `data`, or `"byte"`. */
  readonly type?: ChannelType;
  /** Interleaved, bottom row first; shared, not copied. Default: zeros. */
  readonly data?: Samples;
  /** Text by key. Empty values are left out. */
  readonly metadata?: Readonly<Record<string, string>>;
}

/** Refuses a size that is not whole, or is past the limit on pixels. */
export function checkPixels(width: number, height: number, options: LimitOptions = {}): void {
  if (![width, height].every((side) => Number.isInteger(side) && side >= 0)) {
    throw new OoglError(`an image cannot be ${width} by ${height} pixels`);
  }
  // A side counts by itself too, or an empty image could have endless rows.
  checkLimit(options, "pixels", Math.max(width * height, width, height), "pixels");
}

function typeOf(data: Samples | undefined): ChannelType {
  return data instanceof Float32Array ? "float" : data instanceof Uint16Array ? "short" : "byte";
}

/** Refuses parts that do not agree with each other. */
export function checkImage({ width, height, channels, type = "byte", data }: ImageParts): void {
  if (!Object.hasOwn(ARRAY_OF, type)) {
    throw new OoglError(`unknown channel type ${quoted(`${type}`)}; choose byte, short or float`);
  }
  if (!Number.isInteger(channels) || channels < 1) {
    throw new OoglError(`an image cannot have ${channels} channels`);
  }
  if (data === undefined) return;
  if (!(data instanceof ARRAY_OF[type])) {
    throw new OoglError(`the data of a ${type} image must be a ${ARRAY_OF[type].name}`);
  }
  if (data.length !== width * height * channels) {
    const size = `${width} by ${height} pixels of ${channels} channels`;
    throw new OoglError(`${size} need ${width * height * channels} samples, not ${data.length}`);
  }
}

/**
 * An image, which a notebook shows as a picture.
 *
 * @throws {OoglError} If the parts disagree, or the size is past a limit.
 * @example
 * ```ts
 * import { strictEqual } from "node:assert";
 * strictEqual(createImage({ width: 4, height: 2, channels: 3 }).data.length, 24);
 * ```
 */
export function createImage(parts: ImageParts, options: LimitOptions = {}): Image {
  const { width, height, channels, type = typeOf(parts.data) } = parts;
  // Data that exists has taken its memory already, perhaps under a higher limit than the default.
  const pixels = parts.data ? options.limits?.pixels ?? Infinity : limitOf(options, "pixels");
  checkPixels(width, height, { limits: { pixels } });
  checkImage({ ...parts, type });
  const length = width * height * channels, Samples = ARRAY_OF[type];
  if (!parts.data) checkLimit(options, "bytes", length * Samples.BYTES_PER_ELEMENT, "bytes");
  const metadata = Object.fromEntries(
    Object.entries(parts.metadata ?? {}).filter(([, value]) => value !== ""),
  );
  const image = {
    width,
    height,
    channels,
    type,
    data: parts.data ?? new Samples(length),
    metadata,
  };
  return Object.defineProperty(image, Symbol.for("Jupyter.display"), {
    value: () => displayBundle(image),
  });
}

/** A copy of `data`, which holds `height` rows, with the rows in the opposite order. */
export function flipRows<T extends Samples>(data: T, height: number): T {
  const flipped = new ARRAY_OF[typeOf(data)](data.length), stride = data.length / height;
  for (let y = 0; y < height; y++) {
    flipped.set(data.subarray(y * stride, (y + 1) * stride), (height - 1 - y) * stride);
  }
  return flipped as T;
}
