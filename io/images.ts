/** Images from and to files and URLs. */

import { OoglError, withSource } from "../core/error.ts";
import { gzipChunks } from "../core/zlib.ts";
import { suffixOf } from "../formats/detect/detect.ts";
import {
  type AnimationOptions,
  readImage,
  type ReadImageOptions,
  writeAnimation,
  writeImage,
  type WriteImageOptions,
} from "../formats/image/read_write.ts";
import type { Image } from "../image/image.ts";
import { makeFolder, writeFile } from "./output.ts";
import { outputPath, printingWarnings } from "./save.ts";
import { open } from "./sources.ts";
import { paths, statOf } from "./system.ts";

/** Writes the bytes of an image file as `saveImage` does. */
export async function saveEncoded(
  path: string,
  bytes: Uint8Array | Iterable<Uint8Array>,
  gzip: boolean = /\.gz$/i.test(path),
): Promise<void> {
  if (path.endsWith("/")) throw new OoglError("cannot write: it names a folder", { source: path });
  const folder = paths().dirname(path);
  if (!statOf(folder)) makeFolder(folder, path);
  const chunks = bytes instanceof Uint8Array ? [bytes] : bytes;
  await writeFile(path, () => gzip ? gzipChunks(chunks) : chunks);
}

/**
 * The image in a file or at a URL. Warnings are printed unless `onWarning` is given.
 *
 * @throws {OoglError} If the input cannot be read, or is bad.
 */
export async function loadImage(
  where: string | URL,
  options: ReadImageOptions = {},
): Promise<Image> {
  const input = await open(where, printingWarnings(options));
  return await readImage(input.data, input.options);
}

/**
 * Writes an image to a file, in the format that its suffix names, or PNG if it has none; `.gz` after it
 * packs the file. Missing folders are created, and the file appears whole or not at all.
 *
 * @throws {OoglError} If the format is unknown or cannot hold the image, or the file cannot be written.
 */
export async function saveImage(
  where: string | URL,
  image: Image,
  options: WriteImageOptions = {},
): Promise<void> {
  const path = outputPath(where), format = options.format ?? (suffixOf(path) || undefined);
  const bytes = await writeImage(image, { ...printingWarnings(options), format, gzip: false })
    .catch(
      (error) => Promise.reject(withSource(error, path)),
    );
  await saveEncoded(path, bytes, options.gzip);
}

/**
 * Writes images, such as those of `turntable`, to a GIF file that loops, in the manner of `saveImage`.
 *
 * @throws {OoglError} If the suffix is not `.gif`, a GIF cannot hold the frames, or the file cannot be written.
 */
export async function saveAnimation(
  where: string | URL,
  frames: Iterable<Image> | AsyncIterable<Image>,
  options: AnimationOptions = {},
): Promise<void> {
  const path = outputPath(where);
  if (!["", ".gif"].includes(suffixOf(path))) {
    throw new OoglError("an animation can be written only as .gif", { source: path });
  }
  const bytes = await writeAnimation(frames, printingWarnings(options))
    .catch((error) => Promise.reject(withSource(error, path)));
  await saveEncoded(path, bytes);
}
