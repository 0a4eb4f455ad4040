/** The codecs and flags of a command that handles images, and its writing end. */

import { warn, type WarningOptions } from "../../core/warnings.ts";
import { suffixOf } from "../../formats/detect/detect.ts";
import type { ImageCodec } from "../../formats/image/codec.ts";
import { codecNamed, codecNames } from "../../formats/image/detect.ts";
import { NATIVE_CODECS } from "../../formats/image/native.ts";
import { readImage, writeImage } from "../../formats/image/read_write.ts";
import type { Image } from "../../image/image.ts";
import type { LoadOptions } from "../../io/sources.ts";
import { saveImage } from "../../io/images.ts";
import { type Flag, UsageError } from "../args/command.ts";
import { checkBinaryOutput, isTerminal, print } from "./console.ts";
import { type InputFlags, isAsked, libraryOptions, openInput } from "./inputs.ts";
import { OUTPUT_FLAG, outputFile } from "./outputs.ts";
import { showImage } from "./show_image.ts";
import { asUsage } from "../args/values.ts";

export interface ImageOutputFlags extends InputFlags {
  readonly output?: string;
  readonly to?: string;
  readonly quality?: number;
}

function qualityValue(text: string): number {
  if (/^\d+$/.test(text) && +text >= 1 && +text <= 100) return +text;
  throw new UsageError("Expected a whole number from 1 to 100.");
}

export const IMAGE_FROM_FLAG: Flag = {
  spec: "--from <format>",
  help: `Read as this format, whatever the content: ${codecNames("decoder").join(", ")}`,
  parse: (text) => asUsage(() => codecNamed(text, "decoder").name),
};

export const IMAGE_OUTPUT_FLAGS: readonly Flag[] = [
  OUTPUT_FLAG,
  {
    spec: "--to <format>",
    help: `Write this format (default: by suffix, or png): ${codecNames("encoder").join(", ")}`,
    // The spelling is kept, as a batch makes it the suffix.
    parse(text) {
      asUsage(() => codecNamed(text, "encoder"));
      return text.toLowerCase().replace(".", "");
    },
  },
  { spec: "--quality <n>", help: "From 1 to 100, for JPEG, WebP and AVIF", parse: qualityValue },
];

/** Reads a path or a URL, or standard input for `-`. `flags.from` must name an image format. */
export async function readImageInput(name: string, flags: InputFlags): Promise<Image> {
  const { data, options } = await openInput(name, flags, { format: flags.from });
  return await readImage(data, { ...options, codecs: NATIVE_CODECS });
}

/** How a command that draws reads its geometry. */
export function readingToDraw({ onWarning }: WarningOptions): LoadOptions {
  return {
    textures: true,
    codecs: NATIVE_CODECS,
    onWarning(warning): void {
      // A picture finds its own creases.
      if (warning.kind !== "obj-smoothing") onWarning?.(warning);
    },
  };
}

/** The format that the flags ask for. Call it before the work, so that bad usage is seen at once. */
export function imageOutputCodec(flags: ImageOutputFlags): ImageCodec {
  const file = outputFile(flags);
  if (flags.to !== undefined) checkBinaryOutput(file);
  return asUsage(() => codecNamed(flags.to ?? (suffixOf(file ?? "") || "png"), "encoder"));
}

/** Warns if a quality was asked of `output`, which has none. A configured one is only a default. */
export function warnOfIdleQuality(flags: ImageOutputFlags, output: string): void {
  if (!isAsked(flags, "quality")) return;
  warn(libraryOptions(flags), "unused-quality", `--quality has no effect on ${output}`);
}

/** Writes to the file of `-o`, or else to standard output: a terminal gets the picture itself. */
export async function writeImageOutput(image: Image, flags: ImageOutputFlags): Promise<void> {
  const file = outputFile(flags), codec = imageOutputCodec(flags);
  if (file === undefined && isTerminal(1)) {
    warnOfIdleQuality(flags, "a terminal");
    return await showImage(image);
  }
  if (!codec.quality) warnOfIdleQuality(flags, codec.name);
  const quality = codec.quality ? flags.quality : undefined;
  const options = { ...libraryOptions(flags), format: codec.name, quality, codecs: NATIVE_CODECS };
  if (file === undefined) print(await writeImage(image, options));
  else await saveImage(file, image, options);
}
