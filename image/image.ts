/** The image type, and the one way to make one. */

import { OoglError, quoted } from "../core/error.ts";
import { checkLimit, limitOf, type LimitOptions } from "../core/limits.ts";
import { base64 } from "./base64.ts";
import { encodePng } from "./png.ts";
import { ARRAY_OF, type ChannelType, FULL_SCALE, type Image, type Samples } from "./types.ts";

/** The samples as `type`, which clamps and rounds unless it is float. NaN becomes 0. */
export function samplesAs({ data, type: from }: Image, type: ChannelType): Samples {
  if (type === from) return data;
  const out = new ARRAY_OF[type](data.length), old = FULL_SCALE[from], full = FULL_SCALE[type];
  if (type === "float") { for (let i = 0; i < data.length; i++) out[i] = data[i] / old; }
  else quantize(data, full / old, full, out);
  return out;
}

function quantize(data: Samples, scale: number, full: number, out: Samples): void {
  for (let i = 0; i < data.length; i++) {
    const value = data[i] * scale;
    out[i] = value >= full ? full : value > 0 ? value + 0.5 : 0;
  }
}

/** The samples with 1 to 4 channels. Grey is Rec. 601 luma; a new alpha is opaque. */
export function samplesWith({ data, type, channels: from }: Image, channels: number): Samples {
  if (channels === from) return data;
  const out = new ARRAY_OF[type](data.length / from * channels);
  const green = from < 3 ? 0 : 1, blue = 2 * green, alpha = from < 3 ? 1 : 3;
  const opaque = FULL_SCALE[type], half = type === "float" ? 0 : 0.5;
  for (let i = 0, o = 0; i < data.length; i += from) {
    const r = data[i], g = data[i + green], b = data[i + blue];
    if (channels < 3) out[o++] = from < 3 ? r : 0.299 * r + 0.587 * g + 0.114 * b + half;
    else {
      out[o++] = r;
      out[o++] = g;
      out[o++] = b;
    }
    if (channels % 2 === 0) out[o++] = alpha < from ? data[i + alpha] : opaque;
  }
  return out;
}

/** The image by media type. Floats are clamped to 0..1, and channels past the fourth left out. */
function displayBundle(image: Image): Record<string, string> {
  const { width, height, type } = image, channels = Math.min(image.channels, 4);
  const text = { "text/plain": `Image ${width}×${height}, ${image.channels} × ${type}` };
  if (image.data.length === 0) return text;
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
    value: () => Promise.resolve(displayBundle(image)),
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

/**
 * The value of a metadata key. `Object.keys(image.metadata)` lists the keys.
 *
 * @throws {OoglError} If the key is not set.
 */
export function getMetadata(image: Image, key: string): string {
  if (Object.hasOwn(image.metadata, key)) return image.metadata[key];
  throw new OoglError(`the image has no metadata ${quoted(key)}`);
}

/** The image with these keys set; an empty value removes its key. The pixels are shared. */
export function withMetadata(image: Image, entries: Readonly<Record<string, string>>): Image {
  return createImage({ ...image, metadata: { ...image.metadata, ...entries } });
}
