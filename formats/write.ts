/** Writes geometry in any format, to memory or as a stream. */

import { List } from "../core/lists.ts";
import type { Geom } from "../geometry/model/geom.ts";
import { borrowedChunks, type Objects, type WriteOptions } from "./stream/chunks.ts";

export type { Objects, WriteOptions };

/**
 * The bytes of `objects`, in chunks. As OOGL each object is written as it arrives; any other format
 * gathers them into one scene first.
 */
export async function* writeObjects(
  objects: Objects,
  options: WriteOptions = {},
): AsyncGenerator<Uint8Array, void> {
  for await (const chunk of borrowedChunks(objects, options)) {
    yield new Uint8Array(chunk);
  }
}

/**
 * The bytes of a file that holds `geom`. What the format cannot hold is reported to `onWarning`.
 *
 * @throws {OoglError} For an unknown format, or geometry that expands past a limit.
 * @example
 * ```ts
 * import { strictEqual } from "node:assert";
 * import { read } from "./read.ts";
 * const square = await read("QUAD 0 0 0  1 0 0  1 1 0  0 1 0");
 * strictEqual((await write(square, { format: "stl" })).length, 84 + 2 * 50);
 * ```
 */
export async function write(
  geom: Geom,
  options: WriteOptions = {},
): Promise<Uint8Array<ArrayBuffer>> {
  const all = new List(Uint8Array);
  for await (const chunk of borrowedChunks(geom, options)) all.append(chunk);
  return all.array.slice(0, all.length);
}
