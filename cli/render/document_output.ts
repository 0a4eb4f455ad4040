/** Writes a film as figures, pages or arrays, and its cameras. */

import { warningOnce } from "../../core/warnings.ts";
import { npyChunks, npzChunks } from "../../formats/numpy/npy.ts";
import { toBytes } from "../../formats/stream/text.ts";
import { saveEncoded } from "../../io/images.ts";
import { release } from "../../io/pool/frames.ts";
import { type Pass, type Passes, PassStack } from "../../render/passes.ts";
import { jsonText, print } from "../io/console.ts";
import { DOCUMENTS } from "../io/documents.ts";
import { warnOfIdleQuality } from "../io/images.ts";
import { libraryOptions } from "../io/inputs.ts";
import { outputFile } from "../io/outputs.ts";
import { withProgress } from "../io/progress.ts";
import { camerasFile, type DocumentFlags, isArrays, passesOf } from "./document_flags.ts";
import type { Film } from "./film.ts";
import { frameName, warnOfIdleFps } from "./turntable.ts";
import { framesOf } from "./turntable_output.ts";

async function put(file: string | undefined, chunks: Iterable<Uint8Array>): Promise<void> {
  if (file !== undefined && file !== "-") return await saveEncoded(file, chunks);
  for (const chunk of chunks) print(chunk);
}

/** The views of a film. With no pass there are only cameras, and what draws the pictures warns. */
async function stackOf(film: Film, passes: readonly Pass[], flags: DocumentFlags): Promise<Passes> {
  const options = libraryOptions(flags), quiet = flags.quiet || passes.length === 0;
  const stack = new PassStack(film.isStill ? undefined : film.keys.length, options);
  const views = framesOf<Passes>(film, quiet ? {} : options, { ...flags, quiet }, { passes });
  for await (const view of views) {
    stack.add(view);
    if (!film.isStill) { for (const { values } of Object.values(view.arrays)) release(values); }
  }
  return stack;
}

/** With no `document`, only the cameras are written. They go first: a batch judges by the last file. */
export async function writeDocuments(
  film: Film,
  document: string | undefined,
  flags: DocumentFlags,
  inputs: readonly string[],
): Promise<void> {
  const { keys, isStill } = film, output = outputFile(flags), passes = passesOf(document, flags);
  if (document) warnOfIdleQuality(flags, document), warnOfIdleFps(flags);
  if (isArrays(document) || flags.cameras) {
    const { arrays, cameras } = await stackOf(film, passes, flags);
    if (flags.cameras) {
      const text = `[\n${cameras.map((camera) => `  ${jsonText(camera)}`).join(",\n")}\n]\n`;
      await put(camerasFile(flags), [toBytes(text)]);
    }
    if (document === "npy") return await put(output, npyChunks(arrays[passes[0]]!));
    if (document === "npz") return await put(output, npzChunks(Object.entries(arrays)));
  }
  if (!document) return;
  const { lineDrawing, hiddenLines, quiet } = flags, total = keys.length;
  const { onWarning } = warningOnce(libraryOptions(flags));
  let frame = 0;
  for (const key of withProgress(keys, { total, unit: "frames", quiet })) {
    const { subject, options } = await film.shotAt(key);
    const own = { ...options, onWarning, lineDrawing, hiddenLines };
    const bytes = await DOCUMENTS[document](subject, own, inputs);
    await put(isStill ? output : frameName(output!, frame++, total), [bytes]);
  }
}
