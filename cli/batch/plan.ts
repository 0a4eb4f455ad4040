/** Decides, before any job runs, which may run: so the outcome does not depend on their timing. */

import { withLocation } from "../../core/error.ts";
import { unlessFailing } from "../../io/failure.ts";
import { KEPT_IN_PENDING_NAME, pendingTarget } from "../../io/output.ts";
import { POSIX_PATHS } from "../../io/paths.ts";
import { paths, resolvePath, statOf, system } from "../../io/system.ts";
import { realPath } from "./files.ts";
import { foldName, type NamedJob, shardOf } from "./jobs.ts";
import type { BatchKind, Flags } from "./kinds.ts";

/** Plain data, for any thread. */
export interface Job {
  readonly inputs: readonly string[];
  readonly output: string;
  /** What the names of its companions begin with, if not with that of the output. */
  readonly stem?: string;
}

export interface Plan {
  readonly jobs: Job[];
  /** Why each job that may not run may not. */
  readonly refusals: string[];
  skipped: number;
}

/** What follows the stem in the name of a material library, a buffer or a texture. */
const COMPANION = /(\.mtl|\.bin|-\d+\.\w+(\.gz|\.z)?)$/i;

/** Equal for stems that some writer spells alike. */
function stemKey(stem: string): string {
  return foldName(stem).replace(/[^\p{L}\p{N}]/gu, "_");
}

/** A folder that takes outputs, as it was before the batch. */
class OutputFolder {
  readonly #real: string;
  readonly #links = new Set<string>();
  /** The files that were being written, each with whether it is known to be this run's to remove. */
  readonly #pending = new Map<string, boolean | undefined>();
  /** The keys of the stems whose companions might replace a file that an input needs. */
  readonly #takenStems = new Set<string>();
  readonly holdsInputs: boolean;

  /** `inputFolders` are real paths. */
  constructor(readonly path: string, inputFolders: ReadonlySet<string>) {
    const real = realPath(path);
    this.#real = real + paths().sep;
    this.holdsInputs = inputFolders.has(real);
    // It may be yet to be made, and else its jobs will say what is wrong with it.
    for (const { name, kind } of unlessFailing(() => system().list(path)) ?? []) {
      if (this.holdsInputs && COMPANION.test(name)) {
        this.#takenStems.add(stemKey(name.replace(COMPANION, "")));
      }
      if (kind === "link") this.#links.add(name);
      else if (pendingTarget(name)) this.#pending.set(name, undefined);
    }
  }

  /** Equal for all names of one file, also for a link whose target is not there yet. */
  identity(name: string): string {
    const path = this.#real + name;
    const target = this.#links.has(name) && unlessFailing(() => system().readLink(path));
    return foldName(target ? realPath(resolvePath(target, this.#real)) : path);
  }

  holds(name: string): boolean {
    return statOf(this.#real + name)?.kind === "file";
  }

  /** A stem for companions that replace nothing, if `stem` will not do. `isJob` knows those of others. */
  spareStem(stem: string, isJob: (stem: string) => boolean): string | undefined {
    if (!this.#takenStems.has(stemKey(stem))) return undefined;
    for (let number = 2;; number++) {
      const spare = `${stem}_${number}`;
      if (!this.#takenStems.has(stemKey(spare)) && !isJob(spare)) return spare;
    }
  }

  /** Notes a job's files. What a job of another shard may be writing right now must stay. */
  expect(files: readonly string[], ours: boolean): void {
    for (const [name, removable] of this.#pending) {
      if (removable !== false && files.some((file) => isPendingFor(name, file))) {
        this.#pending.set(name, ours);
      }
    }
  }

  removeStale(): void {
    for (const [name, removable] of this.#pending) {
      if (removable) unlessFailing(() => system().remove(this.#real + name)); // It harms nothing.
    }
  }
}

/** Whether `name` is an unfinished `file`, or an unfinished texture of it. */
function isPendingFor(name: string, file: string): boolean {
  const target = pendingTarget(name)!, stem = file.replace(/\.\w+$/, "");
  if (target.length === KEPT_IN_PENDING_NAME) {
    return target.startsWith(stem.slice(0, target.length));
  }
  return target === file || target.replace(/-\d+\.\w+$/, "") === stem;
}

/** How messages name a job. */
export function labelOf(inputs: readonly string[]): string {
  return inputs.length > 1 ? `${inputs[0]} (and ${inputs.length - 1} more)` : inputs[0];
}

/** The jobs that read each file: one that is read by two has two entries, and no more are needed. */
function readersOf(jobs: readonly NamedJob[]): Map<string, NamedJob[]> {
  const readers = new Map<string, NamedJob[]>();
  for (const job of jobs) {
    for (const { real } of job.files) {
      const key = foldName(real), first = readers.get(key)?.[0];
      if (first !== job) readers.set(key, first ? [first, job] : [job]);
    }
  }
  return readers;
}

function inputFoldersOf(jobs: readonly NamedJob[]): Set<string> {
  const { dirname } = paths(), folders = new Set<string>();
  for (const { files } of jobs) for (const { path } of files) folders.add(dirname(path));
  return new Set(Array.from(folders, realPath));
}

/**
 * Of two jobs that would write one file the first runs, and none may replace what another reads.
 * Every shard plans the whole batch, so that this holds between shards. Removes what a killed run left.
 */
export function plan(all: readonly NamedJob[], kind: BatchKind, flags: Flags): Plan {
  const { join } = paths(), [shard, shards] = flags.shard ?? [1, 1];
  const result: Plan = { jobs: [], refusals: [], skipped: 0 }, readers = readersOf(all);
  const folders = new Map<string, OutputFolder>(), writers = new Map<string, NamedJob>();
  const inputFolders = inputFoldersOf(all);
  let names: Set<string> | undefined;
  const isJob = (name: string): boolean =>
    (names ??= new Set(all.map((job) => stemKey(job.name)))).has(stemKey(name));
  for (const job of all) {
    const within = POSIX_PATHS.dirname(job.name), stem = POSIX_PATHS.basename(job.name);
    if (!folders.has(within)) {
      folders.set(within, new OutputFolder(join(flags.outDir!, within), inputFolders));
    }
    const folder = folders.get(within)!, { files, last } = kind.written(stem);
    const keys = files.map((file) => folder.identity(file));
    const read = keys.findIndex((key) => readers.get(key)?.some((reader) => reader !== job));
    const written = keys.findIndex((key) => writers.has(key));
    if (read < 0 && written < 0) { for (const key of keys) writers.set(key, job); }
    const ours = shards === 1 || shardOf(job.name, shards) === shard;
    const spare = kind.hasCompanions
      ? folder.spareStem(stem, (other) => isJob(POSIX_PATHS.join(within, other)))
      : undefined;
    folder.expect(spare ? [...files, ...kind.written(spare).files] : files, ours);
    if (!ours) continue;
    const inputs = job.files.map(({ path }) => path);
    const refuse = (at: number, why: string): void => {
      const text = `not run: ${join(folder.path, files[at])} ${why}`;
      result.refusals.push(withLocation(text, { source: labelOf(inputs) }));
    };
    // Where the outputs lie among the inputs, those of an earlier run are inputs too.
    const done = flags.skipExisting && last.some((file) => folder.holds(file));
    const texture = kind.draws && folder.holdsInputs && !flags.skipExisting
      ? files.findIndex((file) => folder.holds(file))
      : -1;
    if (done && (read >= 0 || written < 0)) result.skipped++;
    else if (read >= 0) refuse(read, "is the input of another job");
    else if (texture >= 0) refuse(texture, "lies among the inputs, and may be a texture");
    else if (written < 0) {
      result.jobs.push({ inputs, output: join(folder.path, stem + kind.suffix), stem: spare });
    } else refuse(written, `is also the output of ${writers.get(keys[written])!.files[0].path}`);
  }
  for (const folder of folders.values()) folder.removeStale();
  return result;
}
