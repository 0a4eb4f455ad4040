import { OoglError, quoted, type SourceLocation } from "../../../core/error.ts";
import { scannerOf } from "../../stream/parse.ts";
import { type Parsing, requestFile, type ResolvedFile } from "../../stream/parsing.ts";
import type { Scanner } from "../../stream/scanner.ts";
import type { Context, Kind, ValueReader } from "./context.ts";
import { readName, warnOfLeftovers } from "./words.ts";

/** The value in a file, which all its uses share, and the NAME of `< FILE:NAME`. */
export interface Included<T> {
  readonly value: T;
  readonly name?: string;
}

/** Reads what follows a `<`: a file's name, and then that file with `read`. */
export function* readInclude<T>(
  scan: Scanner,
  context: Context,
  kind: Kind,
  read: ValueReader<T>,
): Parsing<Included<T>> {
  yield* scan.peek();
  const location = scan.location(), written = yield* readName(scan, "a file name");
  const key = JSON.stringify([kind, location.source, written]);
  let included = context.files.get(key) as Included<T> | undefined;
  if (included) return included;

  const { file, name } = yield* findFile(written, location);
  const fileKey = JSON.stringify([kind, file.source]);
  if (!context.files.has(fileKey)) {
    context.includers.push(location.source);
    checkCycle(context.includers, file.source, location);
    const { onWarning, limits } = scan.options;
    const inner = scannerOf(file.bytes, { source: file.source, onWarning, limits });
    context.files.set(fileKey, yield* read(inner, context));
    yield* warnOfLeftovers(inner, `the one ${kind} that an included file holds`);
    context.includers.pop();
  }
  included = { value: context.files.get(fileKey) as T, name };
  context.files.set(key, included);
  return included;
}

/** A colon may be part of the file's name, so the whole is tried first. */
function* findFile(
  written: string,
  location: SourceLocation,
): Parsing<{ file: ResolvedFile; name?: string }> {
  let file = yield* requestFile(written, location.source, { unpack: true });
  if (file) return { file };
  const [, path, name] = /^(.+):([^:/\\]+)$/.exec(written) ?? [];
  if (path) file = yield* requestFile(path, location.source, { unpack: true });
  if (file) return { file, name };
  throw new OoglError(`cannot find the included file "${written}"`, location);
}

function checkCycle(
  open: readonly (string | undefined)[],
  source: string,
  location: SourceLocation,
): void {
  const first = open.indexOf(source);
  if (first < 0) return;
  const chain = [...open.slice(first), source].map((name) => quoted(name ?? "")).join(" -> ");
  throw new OoglError(`cycle: a file includes itself (${chain})`, location);
}
