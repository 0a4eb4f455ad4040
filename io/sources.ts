/** Opens files, descriptors and URLs for reading, and finds the files that they name. */

import { OoglError } from "../core/error.ts";
import type { ReadOptions } from "../formats/stream/drive.ts";
import type { ByteSource } from "../formats/stream/feed.ts";
import { CHUNK_SIZE } from "../formats/stream/input.ts";
import type { ResolvedFile } from "../formats/stream/parsing.ts";
import { attempt, codeOf, failure, fs, locate, paths } from "./system.ts";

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

/** The file is opened when the first chunk is asked for. All chunks share one buffer. */
function* chunksOf(file: string | number, source: string): Generator<Uint8Array> {
  const { openSync, readSync, closeSync } = fs(), buffer = new Uint8Array(CHUNK_SIZE);
  const fd = typeof file === "number" ? file : attempt("read", source, () => openSync(file, "r"));
  try {
    const next = (): number => readSync(fd, buffer, 0, CHUNK_SIZE, null);
    for (let count; (count = attempt("read", source, next));) yield buffer.subarray(0, count);
  } finally {
    if (fd !== file) closeSync(fd);
  }
}

/** The whole of a file. */
export function readFile(path: string): Uint8Array {
  const bytes = attempt("read", path, () => fs().readFileSync(path));
  return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** A device or a pipe is never taken for an included file: it might not end. */
function isRegularFile(path: string): boolean {
  try {
    return !path.includes("\0") && fs().statSync(path).isFile();
  } catch (error) {
    if (["ENOENT", "ENOTDIR", "ENAMETOOLONG", "ELOOP"].includes(codeOf(error) ?? "")) return false;
    throw failure("read", path, error);
  }
}

/** The name as written, then as a Windows program meant it, then with `$VAR` expanded. */
function* spellingsOf(name: string): Generator<string> {
  yield name;
  if (name.includes("\\")) yield name.replaceAll("\\", "/");
  if (/^[a-z]:[\\/]/i.test(name)) yield name.replace(/.*[\\/]/, "");
  if (!name.includes("$")) return;
  yield name.replace(/\$\{?(\w+)\}?/g, (whole, variable) => {
    try {
      return globalThis.process.env[variable] ?? whole;
    } catch {
      return whole; // Without permission for the environment, the file is simply not found.
    }
  });
}

/** A resolver that reaches local files only. */
export function localResolver(
  loadPath: readonly string[] = [],
): (name: string, from: string | undefined) => ResolvedFile | undefined {
  return (name, from) => {
    const { dirname, isAbsolute, join } = paths();
    for (const spelling of spellingsOf(name)) {
      for (const folder of [dirname(from ?? "."), ".", ...loadPath]) {
        const source = isAbsolute(spelling) ? spelling : join(folder, spelling);
        if (isRegularFile(source)) return { source, bytes: readFile(source) };
      }
    }
    return undefined;
  };
}

async function request(url: URL, redirect: RequestRedirect): Promise<Response> {
  try {
    return await fetch(url, { redirect });
  } catch (error) {
    throw failure("fetch", url.href, error);
  }
}

/** A resolver that reaches only the origin of `base`, and follows no redirect that could leave it. */
function remoteResolver(base: URL): NonNullable<ReadOptions["resolve"]> {
  return async (name, from = base.href) => {
    const relative = name.replace(/[%?#]/g, encodeURIComponent);
    if (base.origin === "null" || !URL.canParse(relative, from)) return undefined;
    const url = new URL(relative, from);
    if (url.origin !== base.origin) return undefined;
    const response = await request(url, "manual");
    if (!response.ok) return void await response.body?.cancel();
    try {
      return { source: url.href, bytes: new Uint8Array(await response.arrayBuffer()) };
    } catch (error) {
      throw failure("fetch", url.href, error);
    }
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
  const response = await request(url, "follow"), final = new URL(response.url || url);
  const source = final.protocol === "data:" ? "data:" : final.href;
  if (!response.ok) {
    await response.body?.cancel();
    throw new OoglError(`cannot fetch: ${response.status} ${response.statusText}`, { source });
  }
  const mediaType = response.headers.get("content-type") ?? undefined;
  const resolve = options.resolve ?? remoteResolver(final);
  return { data: bodyOf(response, source), options: { source, mediaType, ...options, resolve } };
}

/** Opens a path, a URL, or standard input as 0. */
export async function open(where: string | URL | 0, options: LoadOptions): Promise<Opened> {
  const file = where === 0 || where === "/dev/stdin" ? 0 : locate(where);
  if (typeof file === "object") return await openUrl(file, options);
  const source = file === 0 ? "<stdin>" : file;
  const stat = attempt("read", source, () => file === 0 ? fs().fstatSync(0) : fs().statSync(file));
  if (stat.isDirectory()) throw failure("read", source, { code: "EISDIR" });
  const size = stat.isFile() && stat.size > 0 ? stat.size : undefined;
  const resolve = options.resolve ?? localResolver(options.loadPath);
  return { data: chunksOf(file, source), options: { source, size, ...options, resolve } };
}
