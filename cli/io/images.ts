/** The codecs and flags of a command that handles images, and its writing end. */

import { withSource } from "../../core/error.ts";
import { warn, type WarningOptions } from "../../core/warnings.ts";
import { suffixOf } from "../../formats/detect/detect.ts";
import type { ImageCodec } from "../../formats/image/codec.ts";
import { codecNamed, codecNames, needsNative } from "../../formats/image/detect.ts";
import { encodeWith } from "../../formats/image/run_codec.ts";
import { IMAGE_CODECS } from "../../formats/image/table.ts";
import type { Image } from "../../image/image.ts";
import type { LoadOptions } from "../../io/sources.ts";
import { outputPath } from "../../io/save.ts";
import { saveEncoded } from "../../io/save_encoded.ts";
import { type Flag, UsageError } from "../args/command.ts";
import { isTerminal, print } from "./console.ts";
import { type InputFlags, isAsked, libraryOptions } from "./inputs.ts";
import { OUTPUT_FLAG, outputFile } from "./outputs.ts";
import { asUsage } from "../args/values.ts";

export interface ImageOutputFlags extends InputFlags {
  readonly output?: string;
  readonly to?: string;
  readonly quality?: number;
}

function quality(text: string): number {
  if (/^\d+$/.test(text) && +text >= 1 && +text <= 100) return +text;
  throw new UsageError("Expected a whole number from 1 to 100.");
}

export const IMAGE_FROM_FLAG: Flag = {
  spec: "--from <format>",
  help: `Read as this format, whatever the content: ${
    codecNames("decoder", IMAGE_CODECS).join(", ")
  }`,
  parse: (text) => asUsage(() => codecNamed(text, "decoder", IMAGE_CODECS).name),
};

export const IMAGE_OUTPUT_FLAGS: readonly Flag[] = [
  OUTPUT_FLAG,
  {
    spec: "--to <format>",
    help: `Write this format (default: by suffix, or png): ${
      codecNames("encoder", IMAGE_CODECS).join(", ")
    }`,
    // The spelling is kept, as a batch makes it the suffix.
    parse: (
      text,
    ) => (asUsage(() => codecNamed(text, "encoder", IMAGE_CODECS)),
      text.toLowerCase().replace(".", "")),
  },
  { spec: "--quality <n>", help: "From 1 to 100, for JPEG, WebP and AVIF", parse: quality },
];

/** `codec`, or the native one that it names. Its package is fetched only when it is needed. */
export async function usableCodec(codec: ImageCodec): Promise<ImageCodec> {
  if (!needsNative(codec)) return codec;
  const module = await import("../../formats/image/native.ts");
  return codecNamed(codec.name, "decoder", module.NATIVE_CODECS);
}

/** The formats that need a native decoder, which is fetched when one of them is met. */
export function inputCodecs(): ImageCodec[] {
  return IMAGE_CODECS.filter(needsNative).map((row): ImageCodec => ({
    ...row,
    decoder: async () => (await usableCodec(row)).decoder!(),
  }));
}

/** How a command that draws reads its geometry. */
export function readingToDraw({ onWarning }: WarningOptions): LoadOptions {
  return {
    textures: true,
    codecs: inputCodecs(),
    onWarning(warning): void {
      // A picture finds its own creases.
      if (warning.kind !== "obj-smoothing") onWarning?.(warning);
    },
  };
}

/** The format that the flags ask for. Call it before the work, so that bad usage is seen at once. */
export function imageOutputCodec(flags: ImageOutputFlags): ImageCodec {
  const file = outputFile(flags);
  if (file === undefined && flags.to !== undefined && isTerminal(1)) {
    throw new UsageError("binary data is not written to a terminal; use -o FILE or a pipe");
  }
  return asUsage(() =>
    codecNamed(flags.to ?? (suffixOf(file ?? "") || "png"), "encoder", IMAGE_CODECS)
  );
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
    return await (await import("./show_image.ts")).showImage(image);
  }
  if (!codec.quality) warnOfIdleQuality(flags, codec.name);
  const encoder = await usableCodec(codec);
  const bytes = await encodeWith(encoder, image, {
    ...libraryOptions(flags),
    quality: codec.quality ? flags.quality : undefined,
  })
    .catch((error) => Promise.reject(withSource(error, file)));
  if (file === undefined) print(bytes);
  else await saveEncoded(outputPath(file), bytes);
}
