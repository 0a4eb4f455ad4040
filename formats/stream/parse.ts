/** Drives a parser over input that is all in memory, without waiting for anything. */

import { withSource } from "../../core/error.ts";
import { warningOnce } from "../../core/warnings.ts";
import { gunzip } from "../../core/zlib.ts";
import type { Geom } from "../../geometry/model/geom.ts";
import type { Reader } from "../format.ts";
import { isStillPacked } from "./feed.ts";
import { wholeInput } from "./input.ts";
import type { ParseOptions, Parsing, Resolution, ResolvedFile } from "./parsing.ts";
import { Scanner } from "./scanner.ts";
import { toBytes, utf16Decoder } from "./text.ts";
import { asScene } from "../../geometry/model/hierarchy.ts";

/** A scanner over a whole file, which may be UTF-16. */
export function scannerOf(bytes: Uint8Array, options: Omit<ParseOptions, "resolve">): Scanner {
  const decoder = utf16Decoder(bytes);
  return new Scanner(wholeInput(decoder ? toBytes(decoder.decode(bytes)) : bytes, options));
}

/** One form for whatever a resolver gave for `name`. */
export function resolvedFile(found: Resolution, name: string): ResolvedFile | undefined {
  if (typeof found !== "string" && !(found instanceof Uint8Array)) return found ?? undefined;
  return { source: name, bytes: toBytes(found) };
}

function unpacked(
  bytes: Uint8Array,
  source: string | undefined,
  options: ParseOptions,
): Uint8Array {
  try {
    for (let layers = 0; isStillPacked(bytes, layers); layers++) bytes = gunzip(bytes, options);
    return bytes;
  } catch (error) {
    throw withSource(error, source);
  }
}

/** Runs `parser` over `data`; the objects that it emits go to `onObject`. */
export function runParser<T>(
  parser: (scan: Scanner) => Parsing<T>,
  data: string | Uint8Array,
  options: ParseOptions,
  onObject?: (geom: Geom) => void,
): T {
  const bytes = unpacked(toBytes(data), options.source, options);
  const parsing = parser(scannerOf(bytes, warningOnce(options)));
  let step = parsing.next();
  while (!step.done) {
    const request = step.value;
    let file: ResolvedFile | undefined;
    if (request.type === "object") onObject?.(request.geom);
    else if (request.type === "file") {
      file = resolvedFile(
        options.resolve?.(request.name, request.from, request.beside),
        request.name,
      );
      if (file && request.unpack) {
        file = { ...file, bytes: unpacked(file.bytes, file.source, options) };
      }
    }
    step = parsing.next(file);
  }
  return step.value;
}

/** All the geometry in `data`, as one value. */
export function parseWith(reader: Reader, data: string | Uint8Array, options: ParseOptions): Geom {
  const objects: Geom[] = [];
  runParser(reader, data, options, (geom) => objects.push(geom));
  return asScene(objects);
}
