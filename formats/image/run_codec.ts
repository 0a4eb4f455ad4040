/** Runs a codec: loads it, checks what it is given, and turns whatever it throws into our error. */

import { prepareDeflate } from "../../core/deflate.ts";
import { counted, OoglError } from "../../core/error.ts";
import { warn, warningOnce } from "../../core/warnings.ts";
import { checkImage, type Image } from "../../image/image.ts";
import type { DecodeOptions, EncodeOptions, ImageCodec } from "./codec.ts";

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
    const detail = cause instanceof Error ? cause.message : String(cause);
    throw new OoglError(`cannot ${what}: ${detail}`, {}, { cause });
  }
}

export function decodeWith(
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

export async function encodeWith(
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
