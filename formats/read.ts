/** Reads geometry of any format, from memory or from a stream. */

import type { Geom } from "../geometry/model/geom.ts";
import { warningOnce } from "../core/warnings.ts";
import { complete, gathered, parseObjects, type ReadOptions } from "./stream/drive.ts";
import type { ByteSource } from "./stream/feed.ts";
import { awaited, type Series } from "./stream/parsing.ts";
import { TextureDecoder } from "./image/textures.ts";

export type { ReadOptions, Series };

/**
 * Each top-level object of `data`, as soon as it is complete. Input is taken only as objects are
 * asked for, so an endless stream runs in constant memory.
 *
 * @throws {OoglError} For bad input, with its location.
 * @example
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * const kinds = [];
 * for await (const geom of readObjects("{ SPHERE 1 0 0 0 } { LIST }")) kinds.push(geom.kind);
 * deepStrictEqual(kinds, ["sphere", "list"]);
 * ```
 */
export function readObjects(
  data: ByteSource,
  options: ReadOptions = {},
): AsyncGenerator<Geom, void> {
  const objects = parseObjects(data, options);
  return options.textures === false ? objects : withTextures(objects, new TextureDecoder(options));
}

async function* withTextures(
  objects: AsyncIterable<Geom>,
  decoder: TextureDecoder,
): AsyncGenerator<Geom, void> {
  for await (const geom of objects) yield decoder.geom(geom);
}

/**
 * The geometry in `data`, which may be in any format that has a reader, and packed with gzip. Several
 * top-level objects become one list. It needs no permission.
 *
 * @throws {OoglError} For bad input, with its location.
 * @example
 * ```ts
 * import { strictEqual } from "node:assert";
 * strictEqual((await read("QUAD 0 0 0  1 0 0  1 1 0  0 1 0")).kind, "quads");
 * ```
 */
export async function read(data: ByteSource, options: ReadOptions = {}): Promise<Geom> {
  return await gathered(readObjects(data, options));
}

/**
 * The series in `data`: a `.pvd`, a `.series`, a zip of steps, a Gmsh file with data at several
 * times, or an animated glTF. Any other input is a series without times, whose geometry never changes.
 *
 * @throws {OoglError} For bad input, with its location.
 * @example
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * import { bounds } from "../geometry/model/extent.ts";
 * const list = `{"file-series-version": "1.0", "files": [
 *   {"name": "1", "time": 0}, {"name": "3", "time": 10}]}`;
 * const series = await readSeries(list, { resolve: (x) => `OFF 1 0 0  ${x} 0 0` });
 * deepStrictEqual(series.times, [0, 10]);
 * deepStrictEqual(bounds(await series.at(5))?.max, [2, 0, 0]);
 * ```
 */
export async function readSeries(data: ByteSource, options: ReadOptions = {}): Promise<Series> {
  let found: Series | undefined;
  const onSeries = (series: Series): void => void (found = series);
  // With any time, numbered files in an archive are steps.
  const still = await gathered(parseObjects(data, { time: NaN, ...options, onSeries }));
  const decoder = new TextureDecoder(options);
  return {
    times: found?.times ?? [],
    ...found?.continuous && { continuous: true },
    async at(time): Promise<Geom> {
      const geom = await found?.at(time) ?? still;
      return options.textures === false ? geom : await decoder.geom(geom);
    },
  };
}

/**
 * The files `names` as the steps of a series: at the times that they state, else at the number in
 * which their names differ, else at 0, 1, 2 and so on.
 */
export async function numberedSeries(
  names: readonly string[],
  open: (name: string) => Promise<Series>,
  options: ReadOptions,
): Promise<Series> {
  const { geomAt, numberedSteps, numbersIn } = await import("./series.ts");
  const load = (file: number) => awaited(open(names[file]).then((step) => step.at()));
  const numbers = numbersIn(names) ?? [...names.keys()], once = warningOnce(options);
  const steps = await complete(numberedSteps(numbers, load), {});
  return { times: steps.times, at: (time) => complete(geomAt(steps, time, once), {}) };
}
