/** Writes a film as figures, pages or arrays, and its cameras. */

import { warningOnce } from "../../core/warnings.ts";
import { encodeNpy, encodeNpz } from "../../formats/numpy/npy.ts";
import { toBytes } from "../../formats/stream/text.ts";
import { saveEncoded } from "../../io/images.ts";
import { PassStack } from "../../render/passes.ts";
import { jsonText, print } from "../io/console.ts";
import { DOCUMENTS } from "../io/documents.ts";
import { warnOfIdleQuality } from "../io/images.ts";
import { libraryOptions } from "../io/inputs.ts";
import { outputFile } from "../io/outputs.ts";
import { withProgress } from "../io/progress.ts";
import { camerasFile, type DocumentFlags, isArrays, passesOf } from "./document_flags.ts";
import type { Film, Still } from "./film.ts";
import { frameName } from "./turntable.ts";

async function put(file: string | undefined, data: Uint8Array): Promise<void> {
  if (file === undefined || file === "-") print(data);
  else await saveEncoded(file, data);
}

/** With no `document`, only the cameras are written. They go first: a batch judges by the last file. */
export async function writeDocuments(
  film: Film,
  document: string | undefined,
  flags: DocumentFlags,
): Promise<void> {
  const { keys, isStill } = film, file = outputFile(flags);
  const { onWarning } = warningOnce(libraryOptions(flags));
  async function* shots(isDrawn: boolean): AsyncGenerator<Still> {
    const progress = { total: keys.length, unit: "frames", quiet: flags.quiet || !isDrawn };
    for (const key of withProgress(keys, progress)) {
      const { subject, options } = await film.shotAt(key);
      yield { subject, options: { ...options, onWarning: isDrawn ? onWarning : undefined } };
    }
  }
  if (document) warnOfIdleQuality(flags, document);
  const passes = passesOf(document, flags);
  const stack = new PassStack(passes, isStill ? undefined : keys.length);
  if (passes.length > 0 || flags.cameras) {
    for await (const { subject, options } of shots(passes.length > 0)) stack.add(subject, options);
  }
  const arrays = document === "npy"
    ? encodeNpy(stack.arrays[passes[0]]!)
    : isArrays(document) && await encodeNpz(stack.arrays);
  if (flags.cameras) {
    const lines = stack.cameras.map((camera) => `  ${jsonText(camera)}`);
    await put(camerasFile(flags), toBytes(`[\n${lines.join(",\n")}\n]\n`));
  }
  if (arrays) return await put(file, arrays);
  if (!document) return;
  const { lineDrawing, hiddenLines } = flags;
  let frame = 0;
  for await (const { subject, options } of shots(true)) {
    const bytes = await DOCUMENTS[document](subject, { ...options, lineDrawing, hiddenLines });
    await put(isStill ? file : frameName(file!, frame++, keys.length), bytes);
  }
}
