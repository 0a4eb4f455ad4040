/** Geometry to files. Apart from `load`, so that a command that only writes loads no image codec. */

import { OoglError, quoted } from "../core/error.ts";
import type { Warning, WarningOptions } from "../core/warnings.ts";
import { formatNames, formatOfPath, refusePicture, suffixOf } from "../formats/detect/detect.ts";
import { borrowedChunks, type Objects, type SharingOptions, targetOf } from "../formats/write.ts";
import { takesCompanions, writeFile } from "./output.ts";
import { locate, paths } from "./system.ts";

/** `options`, with warnings printed unless the caller takes them. */
export function printingWarnings<T extends WarningOptions>(options: T): T {
  const print = (warning: Warning): void => console.warn(`oogl: warning: ${warning}`);
  return { ...options, onWarning: options.onWarning ?? print };
}

/** The path that `where` names, for writing. */
export function outputPath(where: string | URL): string {
  const path = locate(where);
  if (typeof path === "string") return path;
  throw new OoglError("cannot write to a URL; use write and send the bytes", { source: path.href });
}

/** The name of the format that the suffix of `path` stands for; `undefined` if it has no suffix. */
export function formatOfOutput(path: string): string | undefined {
  const suffix = suffixOf(path), format = formatOfPath(path);
  if (format || !suffix) return format?.name;
  refusePicture(suffix, path);
  const choices = formatNames("writer").join(", ");
  throw new OoglError(`the suffix ${quoted(suffix)} names no format; choose from ${choices}`, {
    source: path,
  });
}

/**
 * Writes geometry to a file, in the format that its suffix names; `.gz` after it packs the file. The
 * file appears whole or not at all, and companions such as a material library are put beside it.
 * Warnings are printed unless `onWarning` is given.
 *
 * @throws {OoglError} If the format is unknown, or the file cannot be written.
 */
export async function save(
  where: string | URL,
  geom: Objects,
  options: SharingOptions,
): Promise<void> {
  const path = outputPath(where), format = options.format ?? formatOfOutput(path);
  const gzip = options.gzip ?? /\.gz$/i.test(path);
  const stem = options.stem ??
    paths().basename(path.replace(/\.gz$/i, "")).replace(/(?<=.)\.[^.]*$/s, "");
  await writeFile(path, (beside) => {
    const onFile = options.onFile ?? (takesCompanions(path) ? beside : undefined);
    return borrowedChunks(geom, { ...printingWarnings(options), format, gzip, stem, onFile });
  }, { mayStall: !("kind" in geom) && targetOf({ format }).streams });
}
