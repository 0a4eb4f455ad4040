/** What an image format provides. */

import type { LimitOptions } from "../../core/limits.ts";
import type { WarningOptions } from "../../core/warnings.ts";
import type { ChannelType, Halving, Image } from "../../image/types.ts";
import type { Resolution } from "../stream/parsing.ts";

/** Options of every image decoder. */
export interface DecodeOptions extends LimitOptions, WarningOptions {
  /** The input's name, for messages and as a hint at its format. */
  readonly source?: string;
  /** Whether to turn the picture as its EXIF orientation says. Default true. */
  readonly exif?: boolean;
  /** Finds the file `name`, which the input `from` mentions. Without it there are no other files. */
  readonly resolve?: (name: string, from: string | undefined) => Resolution | Promise<Resolution>;
  /**
   * For textures alone.
   *
   * @ignore
   */
  readonly halving?: Halving;
}

/** Options of every image encoder. */
export interface EncodeOptions extends WarningOptions {
  /** From 1 to 100, for JPEG, WebP and AVIF. Other formats warn of it. */
  readonly quality?: number;
}

/** A row of the table of image formats. */
export interface ImageCodec {
  /** The name that the option `format` takes. */
  readonly name: string;
  /** What it is. */
  readonly description: string;
  /** In lower case, with the dot; the first is the usual one. */
  readonly suffixes: readonly string[];
  /** Whether a file is of this format. `head` is its first 512 bytes, one character each. */
  readonly sniff?: (head: string) => boolean;
  /** The channel types that are written. */
  readonly types: readonly ChannelType[];
  /** The channel counts that are written. */
  readonly channels: readonly number[];
  /** Whether metadata is written. */
  readonly metadata?: boolean;
  /** Whether the option `quality` has an effect. */
  readonly quality?: boolean;
  /** Loads the decoder. It is given a whole file, and the caller names the source in errors. */
  readonly decoder?: () => Promise<
    (bytes: Uint8Array, options: DecodeOptions) => Image | Promise<Image>
  >;
  /** Loads the encoder. It is given only images that are not empty and that this row allows. */
  readonly encoder?: () => Promise<
    (image: Image, options: EncodeOptions) => Uint8Array | Promise<Uint8Array>
  >;
}
