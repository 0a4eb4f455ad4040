/** The flags and the writing end of `render`, for what is not an image. */

import type { LineOptions } from "../../render/vector/draw_figure.ts";
import { suffixOf } from "../../formats/detect/detect.ts";
import type { Geom } from "../../geometry/model/geom.ts";
import { saveEncoded } from "../../io/images.ts";
import type { RenderOptions } from "../../render/setup/options.ts";
import { type Flag, UsageError } from "../args/command.ts";
import { isTerminal, print } from "../io/console.ts";
import { documentNamed, DOCUMENTS } from "../io/documents.ts";
import { IMAGE_OUTPUT_FLAGS, type ImageOutputFlags, warnOfIdleQuality } from "../io/images.ts";
import { isAsked } from "../io/inputs.ts";
import { outputFile } from "../io/outputs.ts";

export interface DocumentFlags extends ImageOutputFlags, LineOptions {
  readonly sheet?: boolean;
  readonly turntable?: number;
}

/** `IMAGE_OUTPUT_FLAGS`, with a `--to` that takes documents too. */
export const PICTURE_OUTPUT_FLAGS: readonly Flag[] = IMAGE_OUTPUT_FLAGS.map((flag) =>
  !flag.spec.startsWith("--to ") ? flag : {
    ...flag,
    help: `${flag.help}, ${Object.keys(DOCUMENTS).join(", ")}`,
    parse: (text: string) => documentNamed(text) ?? flag.parse!(text),
  }
);

export const LINE_FLAGS: readonly Flag[] = [
  {
    spec: "--line-drawing",
    help: "In a vector figure, draw only silhouettes, creases and boundaries",
  },
  {
    spec: "--hidden-lines <how>",
    help: "In a vector figure, what becomes of lines behind faces (default: removed)",
    choices: ["removed", "dashed"],
  },
];

/** The document that the flags ask for, if any. Call it before the work, to see bad usage at once. */
export function documentAsked(flags: DocumentFlags): string | undefined {
  const file = outputFile(flags), name = documentNamed(flags.to ?? suffixOf(file ?? ""));
  if (!name && (isAsked(flags, "lineDrawing") || isAsked(flags, "hiddenLines"))) {
    throw new UsageError("--line-drawing and --hidden-lines need a figure: svg, pdf, ps or eps");
  }
  if (name && (flags.sheet || flags.turntable || flags.time === "all")) {
    throw new UsageError(`${name} holds one view; --sheet, --turntable and --time all need images`);
  }
  if (name === "pdf" && file === undefined && isTerminal(1)) {
    throw new UsageError("binary data is not written to a terminal; use -o FILE or a pipe");
  }
  return name;
}

export async function writeDocument(
  name: string,
  geom: Geom,
  options: RenderOptions,
  flags: DocumentFlags,
): Promise<void> {
  const { lineDrawing, hiddenLines } = flags, file = outputFile(flags);
  warnOfIdleQuality(flags, name);
  const bytes = await DOCUMENTS[name](geom, { ...options, lineDrawing, hiddenLines });
  if (file === undefined) print(bytes);
  else await saveEncoded(file, bytes);
}
