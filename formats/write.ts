/** Writes geometry in any format, to memory or as a stream. */

import { OoglError } from "../core/error.ts";
import { List } from "../core/lists.ts";
import { warningOnce } from "../core/warnings.ts";
import { gzipChunks } from "../core/zlib.ts";
import type { Geom } from "../geometry/model/geom.ts";
import { checkGeom } from "../geometry/model/hierarchy.ts";
import { formatNamed } from "./detect/detect.ts";
import type { Format, SerializeOptions, Writer } from "./format.ts";
import { gathered } from "./stream/drive.ts";
import type { OfferingChunk, Rows } from "./stream/printer.ts";
import { loadPart } from "./table.ts";

/** Options of {@linkcode write} and its like. */
export interface WriteOptions extends SerializeOptions {
  /** The format's name. Default `"oogl"`. */
  readonly format?: string;
  /** Pack the output with gzip. */
  readonly gzip?: boolean;
}

/** What the command adds to the options. */
export interface SharingOptions extends WriteOptions {
  /** Prints the rest of a long table in the writer's place, unless it gives nothing. */
  readonly printRest?: (rows: Rows) => AsyncIterable<Uint8Array> | undefined;
}

/** One scene, or top-level objects one after another. */
export type Objects = Geom | Iterable<Geom> | AsyncIterable<Geom>;

/** The format that `options` ask for. It must have the encoding that they ask for. */
export function targetOf({ format: name = "oogl", binary }: WriteOptions): Format {
  const format = formatNamed(name, "writer"), encoding = binary ? "binary" : "text";
  if (binary !== undefined && !format.encodings.includes(encoding)) {
    throw new OoglError(`the format ${format.name} has no ${encoding} form`);
  }
  return format;
}

async function* restOf(chunk: OfferingChunk, options: SharingOptions): AsyncGenerator<Uint8Array> {
  const printed = options.printRest?.(chunk.rest!);
  if (!printed) return;
  delete chunk.rest;
  yield* printed;
}

async function* plainChunks(objects: Objects, options: SharingOptions): AsyncGenerator<Uint8Array> {
  const format = targetOf(options);
  const writer = await loadPart(format, format.writer!);
  if ("kind" in objects || !format.streams) {
    for await (
      const chunk of writer("kind" in objects ? objects : await gathered(objects), options)
    ) {
      yield chunk;
      if ("rest" in chunk) yield* restOf(chunk as OfferingChunk, options);
    }
  } else {
    const streaming = { ...options, stream: true };
    for await (const geom of objects) {
      // `for await` would wait twice more for each object.
      for (const chunk of (writer as Writer)(geom, streaming)) {
        yield chunk;
        if ("rest" in chunk) yield* restOf(chunk as OfferingChunk, options);
      }
    }
  }
}

/** Like `writeObjects`, but a chunk is valid only until the next is asked for. */
export function borrowedChunks(
  objects: Objects,
  options: SharingOptions,
): AsyncIterable<Uint8Array> {
  const isSequence = typeof objects === "object" && objects !== null &&
    (Symbol.iterator in objects || Symbol.asyncIterator in objects);
  if (!isSequence) checkGeom(objects);
  const chunks = plainChunks(objects, warningOnce(options));
  return options.gzip ? gzipChunks(chunks) : chunks;
}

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
