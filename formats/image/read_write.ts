/** Images from and to bytes, in any format of the table. */

import { withSource } from "../../core/error.ts";
import { checkLimit, type LimitOptions } from "../../core/limits.ts";
import { concatenate, List } from "../../core/lists.ts";
import { gzipChunks } from "../../core/zlib.ts";
import type { Image } from "../../image/image.ts";
import { type ByteSource, openFeed } from "../stream/feed.ts";
import type { DecodeOptions, EncodeOptions } from "./codec.ts";
import { codecNamed, type CodecOptions, codecsOf, detectCodec } from "./detect.ts";
import { decodeWith, encodeWith } from "./run_codec.ts";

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
