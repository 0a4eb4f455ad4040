/** Reads geometry of any format, from memory or from a stream. */

import type { Geom } from "../geometry/model/geom.ts";
import { gathered, parseObjects, type ReadOptions } from "./stream/drive.ts";
import type { ByteSource } from "./stream/feed.ts";
import { TextureDecoder } from "./image/textures.ts";

export type { ReadOptions };

/**
 * Each top-level object of `data`, as soon as it is complete. Input is taken only as objects are
 * asked for, so an endless stream runs in constant memory.
 *
 * @throws {OoglError} For bad input, with its place.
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
 * @throws {OoglError} For bad input, with its place.
 * @example
 * ```ts
 * import { strictEqual } from "node:assert";
 * strictEqual((await read("QUAD 0 0 0  1 0 0  1 1 0  0 1 0")).kind, "quads");
 * ```
 */
export async function read(data: ByteSource, options: ReadOptions = {}): Promise<Geom> {
  return await gathered(readObjects(data, options));
}
