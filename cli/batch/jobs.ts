/** From files to jobs: which go together, what each output is called, and to which shard it belongs. */

import { scramble } from "../../geometry/math/random.ts";
import { locate, paths, resolvePath } from "../../io/system.ts";
import type { BatchFlags } from "../io/outputs.ts";
import type { FoundFile } from "./files.ts";
import { groupPaths } from "./groups.ts";

export interface NamedJob {
  /** The output's path within the output folder, with `/` between its parts and no suffix. */
  readonly name: string;
  readonly files: readonly FoundFile[];
}

/** Equal for names that some file system takes for the same. */
export function foldName(name: string): string {
  return name.normalize("NFC").toLowerCase();
}

/** The parts of a path, but for those that could lead out of a folder. */
function partsOf(path: string): string[] {
  return path.split(paths().sep === "/" ? "/" : /[\\/:]/).filter((part) => !/^\.{0,2}$/.test(part));
}

/** A folder's tree is mirrored; of any other path only the last part is kept. */
function mirrorPath(path: string, { root, path: member }: FoundFile): string {
  if (root !== undefined && path.startsWith(root)) path = path.slice(root.length);
  else if (root === undefined || root.startsWith(path)) path = partsOf(path).at(-1) ?? "";
  const { basename, dirname } = paths();
  return partsOf(path).join("/") || basename(resolvePath(root ?? dirname(member))) || "root";
}

export function singleJob(file: FoundFile): NamedJob {
  const where = locate(file.path), path = typeof where === "string" ? where : where.pathname;
  const name = mirrorPath(path, file).replace(/(?<=[^/])\.gz$/i, "");
  return { name: name.replace(/(?<=[^/])\.[^./]+$/, ""), files: [file] };
}

function byFolder(files: readonly FoundFile[]): NamedJob[] {
  const jobs = new Map<string, { name: string; files: FoundFile[] }>();
  for (const file of files) {
    const folder = paths().dirname(file.path);
    if (!jobs.has(folder)) jobs.set(folder, { name: mirrorPath(folder, file), files: [] });
    jobs.get(folder)!.files.push(file);
  }
  return [...jobs.values()];
}

/** The jobs, in the order of their first files. A path that comes twice counts once. */
export function namedJobs(found: Iterable<FoundFile>, flags: BatchFlags): NamedJob[] {
  const files = new Map<string, FoundFile>();
  for (const file of found) if (!files.has(file.path)) files.set(file.path, file);
  if (flags.groupByFolder) return byFolder([...files.values()]);
  if (flags.groupBy === undefined) return Array.from(files.values(), singleJob);
  return groupPaths([...files.keys()], flags.groupBy).map(({ name, paths, matched }) => {
    const members = paths.map((path) => files.get(path)!);
    return matched ? { name: mirrorPath(name, members[0]), files: members } : singleJob(members[0]);
  });
}

/**
 * The share, from 1 to `count`, of the job called `name`. It depends on nothing else, and must never
 * change: machines with different versions may divide one folder. FNV-1a, mixed as in MurmurHash3.
 */
export function shardOf(name: string, count: number): number {
  let hash = 0x811c9dc5;
  for (const letter of foldName(name)) hash = Math.imul(hash ^ letter.codePointAt(0)!, 0x01000193);
  return (scramble(hash) >>> 0) % count + 1;
}
