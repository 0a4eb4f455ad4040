/** From bytes to glTF's JSON and buffers. */

import { OoglError, quoted } from "../../../core/error.ts";
import { checkLimit } from "../../../core/limits.ts";
import { dataUriBytes, findFile, isBeside, plainPath } from "../../companions.ts";
import type { Parsing } from "../../stream/parsing.ts";
import type { Scanner } from "../../stream/scanner.ts";
import { decodeText, latin1, percentDecoded } from "../../stream/text.ts";
import { MESHOPT } from "../components.ts";
import { Entry } from "./json.ts";

/** A file's JSON, and the binary chunk of a GLB. */
export interface Container {
  readonly root: Entry;
  readonly binary?: Uint8Array;
}

const HEADER = 12, CHUNK_HEADER = 8;
/** Those that the specification registers for buffers. */
const BUFFER_SUFFIX = /\.(bin|glbin|glbuf)$/i;

function unreadVersion(version: string | number): OoglError {
  return new OoglError(`this is glTF ${version}, and only glTF 2.0 is read`);
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    const at = /position (\d+)/.exec(error.message)?.[1];
    const lines = text.slice(0, Number(at ?? 0)).split(/\r\n?|\n/);
    const location = at ? { line: lines.length, column: lines.at(-1)!.length + 1 } : {};
    const cause = error.message.replace(/( in JSON)? at position.*/s, "");
    throw new OoglError(`not glTF, or damaged: bad JSON (${cause})`, location);
  }
}

/** `extras` and extensions are kept whatever they hold, and must be printed again. */
const DEEPEST_JSON = 200;

function checkNesting(value: unknown, depth: number = 1): void {
  if (typeof value !== "object" || value === null) return;
  if (depth > DEEPEST_JSON) {
    throw new OoglError(`the JSON is nested more than ${DEEPEST_JSON} deep`);
  }
  for (const inner of Object.values(value)) checkNesting(inner, depth + 1);
}

function rootOf(bytes: Uint8Array): Entry {
  let end = bytes.length;
  while (bytes[end - 1] === 0) end--; // Some exporters pad with zeros.
  const json = parsed(decodeText(bytes.subarray(0, end)).replace(/^\ufeff/, ""));
  const version = (json as { asset?: { version?: unknown } } | null)?.asset?.version;
  if (typeof version !== "string" && typeof version !== "number") {
    throw new OoglError('this JSON is not glTF: it has no "asset" with a "version"');
  }
  if (!/^2(\.|$)/.test(`${version}`)) throw unreadVersion(`${version}`.slice(0, 20));
  checkNesting(json);
  const root = new Entry(json), least = root.child("asset").text("minVersion", "2.0");
  if (least !== "2.0") throw unreadVersion(least.slice(0, 20));
  return root;
}

function unpackGlb(bytes: Uint8Array): Container {
  const cut = (what: string): OoglError =>
    new OoglError(`unexpected end of the file in ${what}`, { offset: bytes.length });
  if (bytes.length < HEADER + CHUNK_HEADER) throw cut("the GLB header");
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const version = view.getUint32(4, true);
  if (version !== 2) throw unreadVersion(`${version}.0`);
  const chunkAt = (at: number, type: string): Uint8Array | undefined => {
    const start = at + CHUNK_HEADER;
    if (!latin1(bytes.subarray(at + 4, start)).startsWith(type)) return undefined;
    const length = view.getUint32(at, true);
    if (start + length > bytes.length) throw cut(`the ${type} chunk of ${length} bytes`);
    return bytes.subarray(start, start + length);
  };
  const json = chunkAt(HEADER, "JSON");
  if (!json) throw new OoglError("the first chunk of the GLB is not JSON", { offset: HEADER });
  // Padding may be missing, or be left out of the length.
  const next = HEADER + CHUNK_HEADER + json.length;
  return { root: rootOf(json), binary: chunkAt(next, "BIN") ?? chunkAt(next + (-next & 3), "BIN") };
}

/** Reads the whole input, as GLB or as JSON. */
export function* readContainer(scan: Scanner): Parsing<Container> {
  const bytes = yield* scan.takeRest((length) =>
    checkLimit(scan.options, "bytes", length, "bytes of glTF")
  );
  return latin1(bytes.subarray(0, 4)) === "glTF" ? unpackGlb(bytes) : { root: rootOf(bytes) };
}

/** What the `uri` of a buffer or image gives. A file that is not found has no `bytes`. */
export function* readUri(
  owner: Entry,
  source: string | undefined,
): Parsing<{ file?: string; bytes?: Uint8Array; path?: string }> {
  const uri = owner.text("uri");
  if (/^data:/i.test(uri)) {
    const bytes = dataUriBytes(uri);
    if (!bytes) throw owner.error("has a data URI that is not valid base64");
    return { bytes };
  }
  const file = plainPath(percentDecoded(uri));
  // Some exporters do not escape, so that "%20" is really in the name.
  for (const name of new Set([file, plainPath(uri)])) {
    const found = yield* findFile(name, source, { unpack: false });
    if (found) return { file, bytes: found.bytes, path: found.source };
  }
  return { file };
}

/** The bytes of each buffer, but for those that only stand for what meshopt has compressed. */
export function* readBuffers(
  { root, binary }: Container,
  source: string | undefined,
): Parsing<Map<Entry, Uint8Array>> {
  const buffers = new Map<Entry, Uint8Array>(), byUri = new Map<unknown, Uint8Array>();
  for (const buffer of root.list("buffers")) {
    const uri = buffer.raw("uri"), length = buffer.whole("byteLength");
    if (MESHOPT.some((name) => buffer.extension(name)?.raw("fallback") === true)) continue;
    const isPlaceholder = uri === undefined && (buffers.size > 0 || !binary);
    if (isPlaceholder && MESHOPT.some((name) => root.array("extensionsUsed").includes(name))) {
      continue;
    }
    const { file, bytes, path } = uri === undefined || byUri.has(uri)
      ? {
        file: undefined,
        path: undefined,
        bytes: byUri.get(uri) ?? (buffers.size === 0 ? binary : undefined),
      }
      : yield* readUri(buffer, source);
    if (file !== undefined && !bytes) throw new OoglError(`cannot find the buffer ${quoted(file)}`);
    // Any bytes make a buffer, so only its name and place tell it from a file that is none of the model's.
    if (path && source && !BUFFER_SUFFIX.test(file!) && !isBeside(path, source)) {
      const remedy = "move it beside the model, or end its name in .bin";
      throw new OoglError(
        `the buffer ${quoted(file!)} is hidden or outside the model's folder; ${remedy}`,
      );
    }
    if (!bytes) throw buffer.error("has no uri, and no binary chunk holds it");
    if (bytes.length < length) {
      const holder = file === undefined ? "its data" : quoted(file);
      throw buffer.error(`claims ${length} bytes, but ${holder} has ${bytes.length}`);
    }
    if (uri !== undefined) byUri.set(uri, bytes);
    buffers.set(buffer, bytes);
  }
  return buffers;
}
