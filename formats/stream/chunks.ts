/** Drives a writer, whose code the caller says how to import. */

import { OoglError } from "../../core/error.ts";
import { warningOnce } from "../../core/warnings.ts";
import { gzipChunks } from "../../core/zlib.ts";
import type { Geom } from "../../geometry/model/geom.ts";
import { checkGeom } from "../../geometry/model/hierarchy.ts";
import { flattenPlain, plainMesh } from "../../geometry/model/plain_mesh.ts";
import { formatNamed } from "../detect/detect.ts";
import { gathered } from "./drive.ts";
import type * as Flattening from "../flattening.ts";
import {
  type AsyncWriter,
  type Coordinates,
  type Format,
  type Importer,
  loadPart,
  type MeshWriter,
  type SerializeOptions,
  type Writer,
} from "../format.ts";

/** Options of {@linkcode write} and its like. */
export interface WriteOptions extends SerializeOptions {
  /** The format's name. Default `"oogl"`. */
  readonly format?: string;
  /** Pack the output with gzip. */
  readonly gzip?: boolean;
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

async function flatChunks(
  writer: MeshWriter,
  coordinates: Coordinates,
  geom: Geom,
  options: WriteOptions,
  importer: Importer,
): Promise<Iterable<Uint8Array>> {
  const mesh = plainMesh(geom);
  if (mesh) {
    return writer(coordinates === "cartesian" ? flattenPlain(mesh, options) : mesh, geom, options);
  }
  const { flattening } = await importer("flattening") as typeof Flattening;
  return flattening(writer, coordinates)(geom, options);
}

async function* plainChunks(
  objects: Objects,
  options: WriteOptions,
  importer: Importer,
): AsyncGenerator<Uint8Array> {
  const format = targetOf(options);
  const writer = await loadPart<Writer | AsyncWriter | MeshWriter>(format.writer!, importer);
  if ("kind" in objects || !format.streams) {
    const geom = "kind" in objects ? objects : await gathered(objects);
    if (format.flat) {
      yield* await flatChunks(writer as MeshWriter, format.flat, geom, options, importer);
    } else yield* (writer as Writer | AsyncWriter)(geom, options);
  } else {
    const streaming = { ...options, stream: true };
    for await (const geom of objects) {
      // `yield*` would wait twice more for each object.
      for (const chunk of (writer as Writer)(geom, streaming)) yield chunk;
    }
  }
}

/** Like `writeObjects`, but a chunk is valid only until the next is asked for. */
export function borrowedChunks(
  objects: Objects,
  options: WriteOptions,
  importer: Importer,
): AsyncIterable<Uint8Array> {
  const isSequence = typeof objects === "object" && objects !== null &&
    (Symbol.iterator in objects || Symbol.asyncIterator in objects);
  if (!isSequence) checkGeom(objects);
  const chunks = plainChunks(objects, warningOnce(options), importer);
  return options.gzip ? gzipChunks(chunks) : chunks;
}
