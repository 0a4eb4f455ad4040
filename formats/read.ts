/** Reads geometry of any format, from memory or from a stream. */

import type { Geom } from "../geometry/model/geom.ts";
import { gathered, parseObjects, type ReadOptions } from "./stream/drive.ts";
import type { ByteSource } from "./stream/feed.ts";
import { importCodec } from "./image/modules.ts";
import { TextureDecoder } from "./image/textures.ts";
import { importFormat } from "./modules.ts";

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
export async function* readObjects(
  data: ByteSource,
  options: ReadOptions = {},
): AsyncGenerator<Geom, void> {
  const decoder = options.textures === false ? undefined : new TextureDecoder(options, importCodec);
  for await (const geom of parseObjects(data, options, importFormat)) {
    yield decoder?.geom(geom) ?? geom;
  }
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
