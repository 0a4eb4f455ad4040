/** Reads the geometry in a zip archive. The files that it names are found there, or not at all. */

import { counted, listed, OoglError } from "../../core/error.ts";
import { limitError, limitOf } from "../../core/limits.ts";
import { warn, type Warning } from "../../core/warnings.ts";
import type { Geom } from "../../geometry/model/geom.ts";
import { bounds } from "../../geometry/model/extent.ts";
import { asScene, nodesOf } from "../../geometry/model/hierarchy.ts";
import { pointCount } from "../../geometry/volume/layout_parts.ts";
import { readPackage, startPart } from "../3mf/package.ts";
import { formatOfPath, headOf, suffixOf } from "../detect/detect.ts";
import { refusalOf } from "../detect/foreign.ts";
import type { Reader } from "../format.ts";
import {
  emitSeries,
  numberedSteps,
  numbersIn,
  sharedTimes,
  type Steps,
  timeOf,
} from "../series.ts";
import {
  awaited,
  emit,
  emitAnimation,
  excessOf,
  type Parsing,
  type ResolvedFile,
  type Series,
} from "../stream/parsing.ts";
import { FORMATS } from "../table.ts";
import { type Archive, openArchive } from "./archive.ts";

const HIDDEN = /(^|\/)(\.|__MACOSX\/|(Thumbs\.db|desktop\.ini)$)/i;
const PAPERS = /\.(txt|md|pdf|html?|url)$|(^|\/)(readme|licen[cs]e|copying)$/i;
/** Files with these suffixes are as often something other than geometry. */
const DOUBTFUL = [".csv", ".tsv", ".m", ".wl", ".inp"];

/** The suffixes of a solver's results, and of files that list others: each may list those before it. */
const RESULTS = /^\.(p?vt[upirs]|vt(k|m|p[cd])|msh)$/;
const LISTS = [/^\.pvt[upirs]$/, /^\.vt(m|p[cd])$/, /^\.(pvd|series)$/];

/** What came of reading one file by itself. It counts only if no other file includes this one. */
interface Attempt {
  readonly result: Geom[] | OoglError;
  readonly format: string;
  readonly warnings: Warning[];
  readonly includes: Set<string>;
  /** If it is a series, of which no step has then been read. */
  readonly series?: Series;
}

/** The files that may be geometry: by their suffix, or by their content if they have none. */
function candidatesOf(archive: Archive, visible: string[]): string[] {
  const names = visible.filter((name) => {
    if (archive.entries.get(name)!.isLink || PAPERS.test(name)) return false;
    if (suffixOf(name)) return formatOfPath(name)?.reader;
    const head = headOf(archive.file(name).bytes, true);
    return FORMATS.some(({ sniff, reader }) => reader && sniff?.(head) === "yes");
  });
  const likely = names.filter((name) => !DOUBTFUL.includes(suffixOf(name)));
  return likely.length > 0 ? likely : names;
}

/** The entry that the file `from` means by `path`: from its own folder, or else from the top. */
function locate(archive: Archive, path: string, from: string): string | undefined {
  const folder = from.slice(0, from.lastIndexOf("/") + 1);
  if (/^[a-z]:[\\/]/i.test(path)) return archive.find(folder + path.replace(/.*[\\/]/s, ""));
  return (/^[\\/]/.test(path) ? undefined : archive.find(folder + path)) ?? archive.find(path);
}

/** Adds what `objects` store to the count that all the archives of one input share. */
function countVertices(
  { nesting: { unpacked }, options }: Archive,
  objects: Geom[],
  source: string,
): void {
  for (const node of objects.flatMap((geom) => nodesOf(geom, options))) {
    if (node.kind === "volume") unpacked.vertices += pointCount(node.layout);
    else if ("positions" in node) unpacked.vertices += node.positions.length / 3;
  }
  if (unpacked.vertices > limitOf(options, "elements")) {
    throw limitError(options, "elements", `${unpacked.vertices} vertices`, { source });
  }
}

function* attempt(archive: Archive, name: string): Parsing<Attempt> {
  const warnings: Warning[] = [], includes = new Set<string>(), top = archive.sourceOf("");
  const resolve = (path: string, from: string = top + name): ResolvedFile | undefined => {
    const found = locate(archive, path, from.slice(top.length));
    if (found === undefined) return undefined;
    if (found !== name) includes.add(found);
    return archive.file(found);
  };
  let format = "", isArchive = false, series: Series | undefined;
  const options = {
    resolve,
    onFormat: (own: string, content = own) => {
      format = content, isArchive = own === "zip";
    },
    // The steps of a series are read after the attempt has been judged.
    onWarning: (warning: Warning) =>
      series ? archive.options.onWarning?.(warning) : warnings.push(warning),
    onSeries(found: Series, files: readonly string[]): void {
      series = found;
      for (const path of files) includes.add(locate(archive, path, name) ?? name);
      includes.delete(name);
    },
  };
  const { nesting } = archive, file = archive.file(name);
  const result = (yield { type: "entry", file, nesting, options }) as Attempt["result"];
  if (result instanceof OoglError) {
    // Another file may yet turn out to include this one, but none includes an archive.
    if (isArchive || excessOf(nesting, file.source, archive.options)) throw result;
  } else if (!isArchive) countVertices(archive, result, file.source);
  return { result, format, warnings, includes, series };
}

/** The attempts at those of `names` that no other file includes. */
function* readRoots(archive: Archive, names: string[]): Parsing<Map<string, Attempt>> {
  const attempts = new Map<string, Attempt>(), included = new Set<string>();
  for (const name of names) {
    if (included.has(name)) continue;
    const tried = yield* attempt(archive, name);
    attempts.set(name, tried);
    for (const other of tried.includes) included.add(other);
  }
  // A file that is skipped includes nothing, so one file of each cycle stays, with its error.
  return new Map([...attempts].filter(([name]) => !included.has(name)));
}

/** The objects of an attempt that counts; of a series, those at `time`. */
function* objectsOf({ options }: Archive, tried: Attempt, time?: number): Parsing<Geom[]> {
  const { result, series, warnings } = tried;
  if (result instanceof OoglError) throw result;
  for (const warning of warnings) options.onWarning?.(warning);
  return series ? [yield* awaited(series.at(time))] : result;
}

/** Loads steps one at a time: each has the limits to itself, and none stays in memory. */
function oneAtATime(archive: Archive, load: Steps["load"]): Steps["load"] {
  const { unpacked } = archive.nesting, before = { ...unpacked };
  return function* (step) {
    archive.forget();
    Object.assign(unpacked, before);
    return yield* load(step);
  };
}

/** Whether two data sets lie mostly in one place, as steps do and pieces do not. */
function isSamePlace(a: Geom, b: Geom): boolean {
  const [p, q] = [bounds(a), bounds(b)];
  return !!p && !!q && p.min.every((low, k) => {
    const shared = Math.min(p.max[k], q.max[k]) - Math.max(low, q.min[k]);
    return shared >= 0.9 * Math.min(p.max[k] - low, q.max[k] - q.min[k]);
  });
}

/** Numbered files as a series, if a time is asked for, or they are results that would hide each other. */
function* numberedIn(archive: Archive, names: string[]): Parsing<Steps | undefined> {
  const numbers = numbersIn(names);
  if (!numbers) return undefined;
  const load = oneAtATime(archive, function* (file) {
    return asScene(yield* objectsOf(archive, yield* attempt(archive, names[file])));
  });
  if (archive.options.time === undefined) {
    if (!RESULTS.test(suffixOf(names[0]))) return undefined;
    const first = yield* load(0), second = yield* load(1);
    const [one, other] = [timeOf(first), timeOf(second)];
    if (one === undefined ? !isSamePlace(first, second) : one === other) return undefined;
  }
  return yield* numberedSteps(numbers, load);
}

function warnOfUnused({ options }: Archive, unused: string[]): void {
  if (unused.length === 0) return;
  const text = `passed over ${counted(unused.length, "file")} in the archive: ${listed(unused, 3)}`;
  warn(options, "unused-entries", text, { source: options.source });
}

function* readFiles(archive: Archive): Parsing<void> {
  const { options } = archive, location = { source: options.source };
  const visible = [...archive.entries.keys()].filter((name) => !HIDDEN.test(name));
  const rank = (name: string) => LISTS.findLastIndex((pattern) => pattern.test(suffixOf(name)));
  const candidates = candidatesOf(archive, visible).sort((a, b) => rank(b) - rank(a));
  const tops = candidates.filter((name) => rank(name) === rank(candidates[0]));
  const isListed = tops.length > 0 && rank(tops[0]) === LISTS.length - 1;
  const numbered = isListed ? undefined : yield* numberedIn(archive, tops);
  // Where steps are lists, those that are not read have pieces too.
  const hasPieces = candidates.some((name) => RESULTS.test(suffixOf(name)) && rank(name) >= 0);
  const isPiece = (name: string) =>
    hasPieces && RESULTS.test(suffixOf(name)) && rank(name) < rank(tops[0]);
  const others = (numbered || isListed ? visible.filter((name) => !isPiece(name)) : visible)
    .filter((name) => !PAPERS.test(name));
  if (numbered) {
    warnOfUnused(archive, others.filter((name) => !tops.includes(name)));
    return yield* emitSeries(archive, numbered);
  }
  const roots = yield* readRoots(archive, candidates.filter((name) => !isListed || !isPiece(name)));
  if (roots.size === 0) {
    for (const name of visible) {
      const refusal = refusalOf("", suffixOf(name));
      if (refusal) throw new OoglError(refusal, { source: archive.sourceOf(name) });
    }
    const content = visible.length > 0 ? `it holds ${listed(visible, 3)}` : "it is empty";
    throw new OoglError(`found no geometry in the zip archive; ${content}`, location);
  }
  const attempts = [...roots.values()];
  for (const { result } of attempts) if (result instanceof OoglError) throw result;
  const used = new Set([...roots.keys(), ...attempts.flatMap(({ includes }) => [...includes])]);
  // Which way is up depends on the format of the content.
  const [content, other] = new Set(attempts.map(({ format }) => format));
  if (other === undefined) yield { type: "format", name: "zip", content };
  const times = sharedTimes(attempts.map(({ series }) => series?.times ?? []));
  function* at(time?: number): Parsing<Geom> {
    const objects: Geom[][] = [];
    for (const tried of attempts) objects.push(yield* objectsOf(archive, tried, time));
    return asScene(objects.flat());
  }
  const load = oneAtATime(archive, (step) => at(times[step]));
  const still = times.length === 0 && (yield* load(0));
  warnOfUnused(archive, others.filter((name) => !used.has(name)));
  if (still) return yield* emit(still);
  const isAnimated = attempts.every(({ series }) => !series?.times.length || series.continuous);
  yield* isAnimated ? emitAnimation(options, times, at) : emitSeries(archive, { times, load });
}

/** Reads the files of an archive that no other file there includes, as one scene. */
export const readZip: Reader = function* (scan) {
  const archive = yield* openArchive(scan), model = startPart(archive);
  if (model !== undefined) yield { type: "format", name: "3mf" };
  yield* model === undefined ? readFiles(archive) : emit(readPackage(archive, model));
};
