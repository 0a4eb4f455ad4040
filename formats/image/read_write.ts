/** Images from and to bytes, in any format of the table, and animations to GIF. */

import { prepareDeflate } from "../../core/deflate.ts";
import { counted, messageOf, OoglError, withSource } from "../../core/error.ts";
import { checkLimit, type LimitOptions } from "../../core/limits.ts";
import { concatenate, List } from "../../core/lists.ts";
import { warn, warningOnce, type WarningOptions } from "../../core/warnings.ts";
import { gzipChunks } from "../../core/zlib.ts";
import { checkImage, type Image } from "../../image/image.ts";
import { type ByteSource, openFeed } from "../stream/feed.ts";
import type { DecodeOptions, EncodeOptions, ImageCodec } from "./codec.ts";
import { codecNamed, type CodecOptions, codecsOf, detectCodec } from "./detect.ts";

function loaded<T>(load: (() => Promise<T>) | undefined, { name }: ImageCodec): Promise<T> {
  if (load) return prepareDeflate().then(load);
  const how = 'import NATIVE_CODECS from "@oogl/toolkit/native", and pass it as the option codecs';
  throw new OoglError(`${name} needs a native codec: ${how}`);
}

async function guarded<T>(what: string, step: () => T | Promise<T>): Promise<T> {
  try {
    return await step();
  } catch (cause) {
    if (cause instanceof OoglError) throw cause;
    const detail = messageOf(cause);
    throw new OoglError(`cannot ${what}: ${detail}`, {}, { cause });
  }
}

function decodeWith(
  codec: ImageCodec,
  bytes: Uint8Array,
  options: DecodeOptions,
): Promise<Image> {
  return guarded(`read it as ${codec.name}`, async () => {
    const decode = await loaded(codec.decoder, codec);
    return decode(bytes, warningOnce(options));
  });
}

function either(choices: readonly (string | number)[]): string {
  return choices.join(", ").replace(/, (\w+)$/, " or $1");
}

export function checkFits(image: Image, { name, types, channels }: ImageCodec): void {
  checkImage(image);
  if (image.data.length === 0) throw new OoglError("an empty image cannot be written");
  if (!types.includes(image.type)) {
    const how = `convert it with --type ${types.at(-1)}, or convertImage`;
    throw new OoglError(`${name} holds ${either(types)} samples, not ${image.type} (${how})`);
  }
  if (!channels.includes(image.channels)) {
    const nearest = channels.findLast((count) => count < image.channels) ?? channels[0];
    const how = `convert it with --channels ${nearest}, or convertImage`;
    const held = `${either(channels)} ${channels.at(-1) === 1 ? "channel" : "channels"}`;
    throw new OoglError(`${name} holds ${held}, not ${image.channels} (${how})`);
  }
}

async function encodeWith(
  codec: ImageCodec,
  image: Image,
  options: EncodeOptions,
): Promise<Uint8Array> {
  const { quality } = options;
  if (quality !== undefined && !(quality >= 1 && quality <= 100)) {
    throw new OoglError(`the quality must be from 1 to 100, not ${quality}`);
  }
  const bytes = await guarded(`write ${codec.name}`, async () => {
    if (codec.encoder) checkFits(image, codec);
    const encode = await loaded(codec.encoder, codec);
    return encode(image, warningOnce(options));
  });
  if (quality !== undefined && !codec.quality) {
    warn(options, "unused-quality", `the quality has no effect on ${codec.name}`);
  }
  const keys = Object.keys(image.metadata).length;
  if (keys > 0 && !codec.metadata) {
    warn(options, "lost-metadata", `${codec.name} holds no metadata: ${counted(keys, "key")} lost`);
  }
  return bytes;
}

/** Options of {@linkcode readImage}. */
export interface ReadImageOptions extends DecodeOptions, CodecOptions {
  /** The format's name. Without it, the content decides. */
  readonly format?: string;
}

/** Options of {@linkcode writeImage}. */
export interface WriteImageOptions extends EncodeOptions, CodecOptions {
  /** The format's name, or one of its suffixes. Default `"png"`. */
  readonly format?: string;
  /** Pack the file with gzip. */
  readonly gzip?: boolean;
}

async function wholeOf(data: ByteSource, options: LimitOptions): Promise<Uint8Array> {
  // The decoders of PNG and JPEG neither change nor keep what they are given, so it needs no copy.
  if (data instanceof Uint8Array && (data[0] === 0x89 || data[0] === 0xff && data[1] === 0xd8)) {
    return checkLimit(options, "bytes", data.length, "bytes"), data;
  }
  const feed = await openFeed(data, options);
  const all = new List(Uint8Array, Math.min(feed.size ?? 1 << 16, 1 << 28));
  for await (const chunk of feed) {
    checkLimit(options, "bytes", all.length + chunk.length, "bytes");
    all.append(chunk);
  }
  return all.toArray();
}

/**
 * The image in `data`, which may be in any format that has a decoder, and packed with gzip.
 *
 * @throws {OoglError} For bad input.
 * @example
 * ```ts
 * import { strictEqual } from "node:assert";
 * strictEqual((await readImage("P2 2 1 255  0 128")).data[1], 128);
 * ```
 */
export async function readImage(data: ByteSource, options: ReadImageOptions = {}): Promise<Image> {
  try {
    const codecs = codecsOf(options);
    const named = options.format !== undefined && codecNamed(options.format, "decoder", codecs);
    const bytes = await wholeOf(data, options);
    return await decodeWith(named || detectCodec(bytes, codecs, options.source), bytes, options);
  } catch (error) {
    throw withSource(error, options.source);
  }
}

/**
 * The bytes of an image file. Nothing is converted on the way: see `convertImage`.
 *
 * @throws {OoglError} If the format is unknown, or cannot hold the image's type or channels.
 * @example
 * ```ts
 * import { strictEqual } from "node:assert";
 * import { createImage } from "../../image/image.ts";
 * const png = await writeImage(createImage({ width: 8, height: 8, channels: 3 }));
 * strictEqual(new TextDecoder().decode(png.subarray(1, 4)), "PNG");
 * ```
 */
export async function writeImage(
  image: Image,
  options: WriteImageOptions = {},
): Promise<Uint8Array> {
  const codec = codecNamed(options.format ?? "png", "encoder", codecsOf(options));
  const bytes = await encodeWith(codec, image, options);
  if (!options.gzip) return bytes;
  const chunks: Uint8Array[] = [];
  for await (const chunk of gzipChunks([bytes])) chunks.push(chunk);
  return concatenate(chunks);
}

/** Options of {@linkcode writeAnimation}. */
export interface AnimationOptions extends WarningOptions {
  /** Frames a second, from 0.01 to 50; browsers slow down a GIF that is any faster. Default 20. */
  readonly fps?: number;
  /** A few typical frames to take the palette from. Without them, all frames are held in memory. */
  readonly colorsFrom?: Iterable<Image>;
}

/**
 * The bytes of a GIF that shows `frames` in a loop. They share one palette of 256 colours.
 *
 * @throws {OoglError} For a bad `fps`, no frames, or frames that are not byte images of one size.
 * @example
 * ```ts
 * import { strictEqual } from "node:assert";
 * import { createImage } from "../../image/image.ts";
 * const frame = createImage({ width: 8, height: 8, channels: 3 });
 * const gif = await writeAnimation([frame, frame], { fps: 2 });
 * strictEqual(new TextDecoder().decode(gif.subarray(0, 6)), "GIF89a");
 * ```
 */
export async function writeAnimation(
  frames: Iterable<Image> | AsyncIterable<Image>,
  { fps = 20, ...options }: AnimationOptions = {},
): Promise<Uint8Array> {
  if (!(fps >= 0.01 && fps <= 50)) {
    throw new OoglError(`an animation has from 0.01 to 50 frames a second, not ${fps}`);
  }
  const { encodeAnimatedGif } = await import("./gif/encode.ts");
  return encodeAnimatedGif(frames, { ...options, delay: 1000 / fps });
}
