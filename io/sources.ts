/** Opens files, descriptors and URLs for reading, and finds the files that they name. */

import { OoglError } from "../core/error.ts";
import type { ReadOptions } from "../formats/stream/drive.ts";
import type { ByteSource } from "../formats/stream/feed.ts";
import { CHUNK_SIZE } from "../formats/stream/input.ts";
import type { ResolvedFile } from "../formats/stream/parsing.ts";
import { attempt, codeOf, failure, unlessFailing } from "./failure.ts";
import { type FileInfo, locate, paths, system } from "./system.ts";

/** Options of `load` and its like. */
export interface LoadOptions extends ReadOptions {
  /** Folders in which to look for included files, after the includer's own and the current one. */
  readonly loadPath?: readonly string[];
}

/** An input, and the options with which to read it. */
export interface Opened {
  readonly data: ByteSource;
  readonly options: ReadOptions;
}

/** A long file repays larger chunks. With the end of the last, one still fits into the kernels' text. */
const LONG_FILE = 1 << 21, LARGE_CHUNK = 124 << 10;

/** The file is opened when the first chunk is asked for. All chunks share one buffer. */
export function* chunksOf(
  path: string | 0,
  source: string,
  length: number = 0,
): Generator<Uint8Array> {
  const buffer = new Uint8Array(length > LONG_FILE ? LARGE_CHUNK : CHUNK_SIZE);
  const file = path === 0
    ? system().standard(0)
    : attempt("read", source, () => system().open(path, "read"));
  try {
    const next = (): number => file.read(buffer);
    for (let count; (count = attempt("read", source, next));) yield buffer.subarray(0, count);
  } finally {
    if (path !== 0) file.close();
  }
}

/** A device or a pipe is never taken for an included file: it might not end. */
function isRegularFile(path: string): boolean {
  try {
    return !path.includes("\0") && system().stat(path)?.kind === "file";
  } catch (error) {
    if (["ENOTDIR", "ENAMETOOLONG", "ELOOP"].includes(codeOf(error) ?? "")) return false;
    throw failure("read", path, error);
  }
}

/** The name as written, then as a Windows program meant it, then with `$VAR` expanded. */
function* spellingsOf(name: string): Generator<string> {
  yield name;
  if (name.includes("\\")) yield name.replaceAll("\\", "/");
  if (/^[a-z]:[\\/]/i.test(name)) yield name.replace(/.*[\\/]/, "");
  if (!name.includes("$")) return;
  // Without permission for the environment, the file is simply not found.
  const expand = (whole: string, key: string): string =>
    unlessFailing(() => system().env(key)) ?? whole;
  yield name.replace(/\$\{?(\w+)\}?/g, expand);
}

/** A resolver that reaches local files only. */
export function localResolver(
  loadPath: readonly string[] = [],
): (name: string, from: string | undefined, beside?: boolean) => ResolvedFile | undefined {
  return (name, from, beside) => {
    const { dirname, isAbsolute, join } = paths();
    for (const spelling of spellingsOf(name)) {
      for (const folder of [dirname(from ?? "."), ...beside ? [] : [".", ...loadPath]]) {
        const source = isAbsolute(spelling) ? spelling : join(folder, spelling);
        if (!isRegularFile(source)) continue;
        return { source, bytes: attempt("read", source, () => system().readFile(source)) };
      }
    }
    return undefined;
  };
}

/** Turns a failure to fetch `source` into our error. */
function fetching<T>(source: string, step: Promise<T>): Promise<T> {
  return step.catch((error) => Promise.reject(failure("fetch", source, error)));
}

/** A resolver that reaches only the origin of `base`, and follows no redirect that could leave it. */
function remoteResolver(base: URL): NonNullable<ReadOptions["resolve"]> {
  return async (name, from = base.href) => {
    const relative = name.replace(/[%?#]/g, encodeURIComponent);
    if (base.origin === "null" || !URL.canParse(relative, from)) return undefined;
    const url = new URL(relative, from);
    if (url.origin !== base.origin) return undefined;
    const response = await fetching(url.href, fetch(url, { redirect: "manual" }));
    if (!response.ok) return void await response.body?.cancel();
    const body = await fetching(url.href, response.arrayBuffer());
    return { source: url.href, bytes: new Uint8Array(body) };
  };
}

async function* bodyOf(response: Response, source: string): AsyncGenerator<Uint8Array> {
  try {
    if (response.body) yield* response.body;
  } catch (error) {
    throw failure("fetch", source, error);
  }
}

async function openUrl(url: URL, options: LoadOptions): Promise<Opened> {
  const response = await fetching(url.href, fetch(url)), final = new URL(response.url || url);
  const source = final.protocol === "data:" ? "data:" : final.href;
  if (!response.ok) {
    await response.body?.cancel();
    throw new OoglError(`cannot fetch: ${response.status} ${response.statusText}`, { source });
  }
  const mediaType = response.headers.get("content-type") ?? undefined;
  const resolve = options.resolve ?? remoteResolver(final);
  return { data: bodyOf(response, source), options: { source, mediaType, ...options, resolve } };
}

/** What is known of an input before it is parsed. */
interface Start {
  readonly data: Iterable<Uint8Array>;
  readonly info?: FileInfo;
}

function startFile(path: string): Start {
  const info = attempt("read", path, () => system().stat(path));
  if (info && info.kind !== "folder") return { data: chunksOf(path, path, info.size), info };
  throw failure("read", path, { code: info ? "EISDIR" : "ENOENT" });
}

/** Deno is slow to tell whether standard input is a file, and only a long one gains by that. */
function startInput(): Start {
  const chunks = chunksOf(0, "<stdin>"), first = chunks.next();
  function* data(): Generator<Uint8Array> {
    if (!first.done) yield first.value, yield* chunks;
  }
  return {
    data: data(),
    info: first.value?.length === CHUNK_SIZE ? system().statInput() : undefined,
  };
}

/** Opens a path, a URL, or standard input as 0, for whose first bytes it waits. */
export async function open(where: string | URL | 0, options: LoadOptions): Promise<Opened> {
  const file = where === 0 || where === "/dev/stdin" ? 0 : locate(where);
  if (typeof file === "object") return await openUrl(file, options);
  const { data, info } = file === 0 ? startInput() : startFile(file);
  const size = info?.kind === "file" && info.size > 0 ? info.size : undefined;
  const resolve = options.resolve ?? localResolver(options.loadPath);
  return { data, options: { source: file === 0 ? "<stdin>" : file, size, ...options, resolve } };
}
