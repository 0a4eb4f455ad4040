/** Geometry from and to files and URLs. With `io/`, the only part of the library that has effects. */

import type { WriteImageOptions } from "./formats/image/read_write.ts";
import { OoglError } from "./core/error.ts";
import { warningOnce } from "./core/warnings.ts";
import { suffixOf } from "./formats/detect/detect.ts";
import { numberedSeries, read, readSeries, type Series } from "./formats/read.ts";
import type { Objects, WriteOptions } from "./formats/write.ts";
import type { Geom } from "./geometry/model/geom.ts";
import type { Image } from "./image/image.ts";
import { saveEncoded, saveImage } from "./io/images.ts";
import { outputPath, printingWarnings, save as saveGeometry } from "./io/save.ts";
import { type LoadOptions, open } from "./io/sources.ts";
import type { Page } from "./render/page/page.ts";
import type { Passes } from "./render/passes.ts";

/**
 * Writes geometry or an image to a file, in the format that its suffix names; `.gz` after it packs the
 * file. The file appears whole or not at all, and companions such as a material library are put beside
 * it. Warnings are printed unless `onWarning` is given.
 *
 * It also takes bytes, such as those of `renderFigure`; the page of `renderPage`; and the arrays of
 * `renderPasses`, without their cameras, for an `.npz` or, if there is one array, an `.npy`.
 *
 * @throws {OoglError} If the format is unknown, or the file cannot be written.
 */
export async function save(
  where: string | URL,
  data: Objects | Image | Uint8Array | Page | Passes,
  options: WriteOptions & WriteImageOptions = {},
): Promise<void> {
  const put = (bytes: Uint8Array) => saveEncoded(outputPath(where), bytes, options.gzip);
  if (data instanceof Uint8Array) return await put(data);
  if (has(data, "html")) return await put(new TextEncoder().encode(data.html));
  if (has(data, "arrays")) {
    return await put(await encodePasses(data, outputPath(where), options));
  }
  if (has(data, "channels")) return await saveImage(where, data, options);
  await saveGeometry(where, data, options);
}

function has<T, Key extends string>(data: T, key: Key): data is Extract<T, Record<Key, unknown>> {
  return typeof data === "object" && data !== null && key in data;
}

async function encodePasses(
  { arrays }: Passes,
  source: string,
  { format = suffixOf(source).slice(1) }: WriteOptions,
): Promise<Uint8Array> {
  const { encodeNpy, encodeNpz } = await import("./formats/numpy/npy.ts");
  const all = Object.values(arrays);
  if (format === "npz") return await encodeNpz(arrays);
  if (format === "npy" && all.length === 1) return encodeNpy(all[0]);
  throw new OoglError("passes go to an .npz, or one of them to an .npy", { source });
}

/**
 * The geometry in a file or at a URL, in any format that has a reader. A local file can include only
 * local files, and a URL only files of its own origin. Warnings are printed unless `onWarning` is given.
 * A notebook shows the result as a model that can be turned.
 *
 * @throws {OoglError} If the input cannot be read, or is bad.
 */
export async function load(where: string | URL, options: LoadOptions = {}): Promise<Geom> {
  const input = await open(where, printingWarnings(options));
  const geom = await read(input.data, input.options);
  const value = async () =>
    (await import("./render/page/page.ts")).displayGeometry(geom, `${where}`);
  return Object.defineProperty(geom, Symbol.for("Jupyter.display"), { value, configurable: true });
}

/**
 * The series in a file or at a URL, as `readSeries` gives it. Several files are its steps: at the times
 * that they state as `TimeValue`, else at the number in which their names differ, else at 0, 1, 2…
 *
 * @throws {OoglError} If the input cannot be read, or is bad.
 */
export async function loadSeries(
  where: string | URL | readonly (string | URL)[],
  options: LoadOptions = {},
): Promise<Series> {
  const once = warningOnce(printingWarnings(options));
  if (typeof where === "string" || where instanceof URL) {
    const input = await open(where, once);
    return await readSeries(input.data, input.options);
  }
  if (where.length === 0) throw new OoglError("a series needs at least one file");
  return await numberedSeries(where.map(String), (name) => loadSeries(name, once), once);
}
