/** What the image formats can do. */

import type { ChannelType } from "../../image/types.ts";
import type { FormatInfo } from "../list.ts";
import { type CodecOptions, codecsOf } from "./detect.ts";

/** What can be done with an image format. */
export interface ImageFormatInfo extends Omit<FormatInfo, "scenes"> {
  /** The channel types that are written. */
  readonly types: readonly ChannelType[];
  /** The channel counts that are written. */
  readonly channels: readonly number[];
}

/** Every image format, in the order of their names. WebP and AVIF need the option `codecs`. */
export function listImageFormats(options: CodecOptions = {}): ImageFormatInfo[] {
  return codecsOf(options).map((row): ImageFormatInfo => ({
    name: row.name,
    description: row.description,
    suffixes: [...row.suffixes],
    encodings: ["binary"],
    read: !!row.decoder,
    write: !!row.encoder,
    types: [...row.types],
    channels: [...row.channels],
  })).sort((a, b) => a.name < b.name ? -1 : 1);
}
