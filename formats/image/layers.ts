/** The pixels of an OOGL image: each layer is unpacked and decoded, then fills its channels. */

import { inflate, prepareDeflate } from "../../core/deflate.ts";
import { OoglError, quoted } from "../../core/error.ts";
import { limitOf } from "../../core/limits.ts";
import type { EncodedImage, ImageLayer } from "../../geometry/model/appearance.ts";
import { checkPixels, createImage, flipRows, type Image } from "../../image/image.ts";
import { convertImage } from "../../image/pixels.ts";
import { FULL_SCALE } from "../../image/types.ts";
import { unpack } from "../stream/feed.ts";
import { latin1 } from "../stream/text.ts";
import { bunzip2 } from "./bzip2.ts";
import { readImage, type ReadImageOptions } from "./read_write.ts";

/** A layer's own picture, and the mask by which it is put into the whole. */
export interface DecodedLayer {
  readonly mask: string;
  readonly picture: Image;
}

const CHANNELS_OF: Readonly<Record<string, number>> = {
  LUMINANCE: 1,
  LUMINANCE_ALPHA: 2,
  RGB: 3,
  RGBA: 4,
};

/** The channels that a numeric mask names; none for a word. */
function bitsOf(mask: string): number[] {
  return [0, 1, 2, 3].filter((channel) => Number(mask) >> channel & 1);
}

async function unpacked(
  bytes: Uint8Array,
  words: readonly string[],
  options: ReadImageOptions,
): Promise<Uint8Array> {
  // Raw pixels may begin like anything, so only the filter can say that they are packed.
  if (words.length === 1 && words[0] === "raw") return bytes;
  const head = latin1(bytes.subarray(0, 3));
  if (head === "BZh") return bunzip2(bytes, options);
  if (head.startsWith("\x1f\x9d")) throw new OoglError("compress (.Z) is not read; use gzip");
  const isZlib = (bytes[0] & 15) === 8 && (bytes[0] * 256 + bytes[1]) % 31 === 0;
  if (!isZlib || !words.some((word) => /^(zlib|z|gz)$/.test(word))) return unpack(bytes, options);
  await prepareDeflate();
  return inflate(bytes, limitOf(options, "bytes"));
}

/** Raw data is laid out as the body of a binary PNM: top row first, and high byte first. */
function rawPicture(
  bytes: Uint8Array,
  mask: string,
  image: EncodedImage,
  options: ReadImageOptions,
): Image {
  const { width, height, maxval = 255 } = image, size = maxval > 255 ? 2 : 1;
  if (!width || !height) throw new OoglError("raw data needs a width and a height");
  checkPixels(width, height, options);
  const fitting = Math.max(1, Math.min(4, Math.floor(bytes.length / (width * height * size))));
  const named = mask === "ALPHA" ? 1 : CHANNELS_OF[mask] ?? bitsOf(mask).length;
  const channels = named || (image.channels ?? fitting), length = width * height * channels;
  if (bytes.length < length * size) {
    throw new OoglError(`expected ${length * size} bytes of raw data, found ${bytes.length}`);
  }
  const data = size === 1 ? new Uint8Array(length) : new Uint16Array(length);
  const scale = (size === 1 ? 255 : 65535) / maxval;
  for (let i = 0; i < length; i++) {
    const value = size === 1 ? bytes[i] : bytes[2 * i] << 8 | bytes[2 * i + 1];
    data[i] = Math.min(value, maxval) * scale + 0.5;
  }
  return createImage({ width, height, channels, data: flipRows(data, height) });
}

/**
 * The picture in a layer's `bytes`. Its content tells the format; no filter is run as a program.
 *
 * @throws {OoglError} If it cannot be decoded.
 */
export async function decodeLayer(
  bytes: Uint8Array,
  { mask, filter = "", file }: ImageLayer,
  image: EncodedImage,
  options: ReadImageOptions,
): Promise<Image> {
  const words = filter.toLowerCase().split("."), plain = await unpacked(bytes, words, options);
  const picture = words.includes("raw")
    ? rawPicture(plain, mask, image, options)
    : await readImage(plain, { ...options, source: file });
  if (picture.data.length === 0) throw new OoglError("the image is empty");
  if (picture.channels > 4) throw new OoglError(`it has ${picture.channels} channels, not 1 to 4`);
  return picture;
}

/** The fewest channels that hold all that the layers give. */
function channelsFor(layers: readonly DecodedLayer[]): number {
  let hasColor = false, hasAlpha = false;
  for (const { mask, picture } of layers) {
    const count = CHANNELS_OF[mask] ?? (bitsOf(mask).at(-1) ?? picture.channels - 1) + 1;
    if (mask !== "ALPHA") hasColor ||= count > 2;
    hasAlpha ||= mask === "ALPHA" || count === 4 || count === 2 && bitsOf(mask).length === 0;
  }
  const highest = Math.max(0, ...layers.flatMap(({ mask }) => bitsOf(mask)));
  return Math.max((hasColor ? 3 : 1) + (hasAlpha ? 1 : 0), highest + 1);
}

/** For each channel of the whole, the channel of the layer's picture that fills it, or -1. */
function sourcesOf({ mask, picture }: DecodedLayer, channels: number): number[] {
  const bits = bitsOf(mask), own = picture.channels;
  if (mask !== "AUTO" && mask !== "ALPHA" && !CHANNELS_OF[mask] && bits.length === 0) {
    throw new OoglError(`the mask ${quoted(mask)} names no channel`);
  }
  const ownAlpha = own % 2 === 0 ? own - 1 : -1;
  return Array.from({ length: channels }, (_, channel) => {
    const isAlpha = channels % 2 === 0 && channel === channels - 1;
    if (bits.length > 0) return Math.min(bits.indexOf(channel), own - 1);
    if (mask === "ALPHA") return isAlpha ? Math.max(ownAlpha, 0) : -1;
    if (isAlpha) return mask === "RGB" || mask === "LUMINANCE" ? -1 : ownAlpha;
    return own < 3 ? 0 : channel;
  });
}

/** A picture of another size is stretched over the whole. */
function copyChannel(from: Image, source: number, to: Image, channel: number): void {
  const { width, height, channels, data } = to, across = from.width / width;
  for (let y = 0, at = channel; y < height; y++) {
    const row = Math.floor((y + 0.5) * from.height / height) * from.width;
    for (let x = 0; x < width; x++, at += channels) {
      data[at] = from.data[(row + Math.floor((x + 0.5) * across)) * from.channels + source];
    }
  }
}

/** The layers as one image of the size of the first, opaque unless one of them gives alpha. */
export function composeLayers(layers: readonly DecodedLayer[], declaredChannels = 0): Image {
  const channels = Math.max(declaredChannels, channelsFor(layers));
  const [{ picture: first }] = layers;
  const isWhole = layers.length === 1 && first.channels === channels &&
    sourcesOf(layers[0], channels).every((source, channel) => source === channel);
  if (isWhole) return first;
  const type = layers.every(({ picture }) => picture.type === "byte") ? "byte" : "short";
  const { width, height } = first;
  const whole = createImage({ width, height, channels, type }, { limits: { pixels: Infinity } });
  // A colour that no numeric mask names is black, so that a lone red layer is red.
  const isPartial = layers.some(({ mask }) => bitsOf(mask).length > 0);
  if (!isPartial) whole.data.fill(FULL_SCALE[type]);
  else if (channels % 2 === 0) {
    for (let i = channels - 1; i < whole.data.length; i += channels) {
      whole.data[i] = FULL_SCALE[type];
    }
  }
  for (const layer of layers) {
    const picture = convertImage(layer.picture, { type });
    sourcesOf(layer, channels).forEach((source, channel) => {
      if (source >= 0) copyChannel(picture, source, whole, channel);
    });
  }
  return whole;
}
