/** What `render` writes besides images, and the flags that choose it. */

import { suffixOf } from "../../formats/detect/detect.ts";
import { paths } from "../../io/system.ts";
import type { Pass } from "../../render/passes.ts";
import { PASSES } from "../../render/setup/options.ts";
import type { LineOptions } from "../../render/vector/draw_figure.ts";
import { type Flag, UsageError } from "../args/command.ts";
import { asUsage } from "../args/values.ts";
import { checkBinaryOutput } from "../io/console.ts";
import { checkImageFormat, documentNamed, DOCUMENTS } from "../io/documents.ts";
import { IMAGE_OUTPUT_FLAGS } from "../io/images.ts";
import { isAsked } from "../io/inputs.ts";
import { type BatchFlags, outputFile } from "../io/outputs.ts";
import type { TurntableFlags } from "./turntable.ts";

export interface DocumentFlags extends TurntableFlags, BatchFlags, LineOptions {
  readonly pass?: readonly Pass[];
  readonly cameras?: string;
}

/** The formats that hold the arrays of every view. */
const ARRAYS = ["npy", "npz"];

/** All that `render` writes besides images. */
export const OTHER_FORMATS: readonly string[] = [...Object.keys(DOCUMENTS), ...ARRAYS];

export function isArrays(format: string | undefined): boolean {
  return ARRAYS.includes(format!);
}

/** The format of this name or suffix, or `undefined` if it is an image's. */
function named(word: string): string | undefined {
  const format = documentNamed(word) ??
    ARRAYS.find((name) => name === word.toLowerCase().replace(".", ""));
  if (!format) asUsage(() => checkImageFormat(word, OTHER_FORMATS));
  return format;
}

function passes(text: string): Pass[] {
  const names = [...new Set(text.split(",").map((name) => name.trim()))] as Pass[];
  if (names.every((name) => PASSES.includes(name))) return names;
  throw new UsageError(`Expected some of ${PASSES.join(",")}.`);
}

function withDocuments(flag: Flag): Flag {
  if (!flag.spec.startsWith("--to ")) return flag;
  const help = `${flag.help}, ${OTHER_FORMATS.join(", ")}`;
  return { ...flag, help, parse: (text) => named(text) ?? flag.parse!(text) };
}

export const DOCUMENT_FLAGS: readonly Flag[] = [
  ...IMAGE_OUTPUT_FLAGS.map(withDocuments),
  {
    spec: "--line-drawing",
    help: "In a vector figure, draw only silhouettes, creases, boundaries and intersections",
  },
  {
    spec: "--hidden-lines <how>",
    help: "In a vector figure, what becomes of lines behind faces (default: removed)",
    choices: ["removed", "dashed"],
  },
  {
    spec: "--pass <names>",
    help: `The arrays of an npz (default: ${PASSES.join(",")}), or the one of an npy`,
    parse: passes,
  },
  {
    spec: "--cameras <file>",
    help: "Write each view's camera as JSON, as OpenCV has it; in a batch, to NAME.FILE",
  },
];

/** The format that the flags ask for, unless it is an image's. Call it before the work. */
export function documentOf(flags: DocumentFlags): string | undefined {
  const file = outputFile(flags), { cameras } = flags;
  const pass = isAsked(flags, "pass") ? flags.pass : undefined;
  const document = named(flags.to ?? (suffixOf(file ?? "") || (pass ? "npz" : "png")));
  if (pass && !isArrays(document)) {
    throw new UsageError("--pass makes arrays; write an .npz or .npy");
  }
  if (document === "npy" && (flags.pass?.length ?? 1) > 1) {
    throw new UsageError("an .npy holds one pass; write an .npz");
  }
  const isFigure = document && !isArrays(document) && document !== "html";
  if (!isFigure && (isAsked(flags, "lineDrawing") || isAsked(flags, "hiddenLines"))) {
    throw new UsageError("--line-drawing and --hidden-lines need a figure: svg, pdf, ps or eps");
  }
  if (flags.outDir !== undefined) return document;
  if (cameras === "" || cameras !== undefined && cameras === (file ?? "-")) {
    throw new UsageError("--cameras needs a file of its own");
  }
  if (document === "pdf" || isArrays(document)) checkBinaryOutput(file);
  return document;
}

/** The passes to draw. An npy holds the picture unless told otherwise. */
export function passesOf(format: string | undefined, { pass }: DocumentFlags): readonly Pass[] {
  return !isArrays(format) ? [] : pass ?? (format === "npy" ? ["color"] : PASSES);
}

/** Where the cameras go. Each job of a batch has a file of its own, beside its output. */
export function camerasFile({ cameras, output, outDir }: DocumentFlags): string {
  if (outDir === undefined) return cameras!;
  return `${output!.replace(/\.\w+$/, "")}.${paths().basename(cameras!)}`;
}
