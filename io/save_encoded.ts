/** Writes an encoded image. Apart from `images.ts`, which leads to every codec. */

import { OoglError } from "../core/error.ts";
import { gzipChunks } from "../core/zlib.ts";
import { makeFolder, writeFile } from "./output.ts";
import { paths } from "./system.ts";

/** Writes the bytes of an image file as `saveImage` does. */
export async function saveEncoded(
  path: string,
  bytes: Uint8Array,
  gzip: boolean = /\.gz$/i.test(path),
): Promise<void> {
  if (path.endsWith("/")) throw new OoglError("cannot write: it names a folder", { source: path });
  makeFolder(paths().dirname(path), path);
  await writeFile(path, () => gzip ? gzipChunks([bytes]) : [bytes]);
}
