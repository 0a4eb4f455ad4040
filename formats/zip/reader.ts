/** Reads the geometry in a zip archive. The files that it names are found there, or not at all. */

import { counted, listed, OoglError } from "../../core/error.ts";
import { limitError, limitOf } from "../../core/limits.ts";
import { warn, type Warning } from "../../core/warnings.ts";
import type { Geom } from "../../geometry/model/geom.ts";
import { nodesOf } from "../../geometry/model/hierarchy.ts";
import { pointCount } from "../../geometry/volume/layout_parts.ts";
import { readPackage, startPart } from "../3mf/package.ts";
import { formatOfPath, headOf, suffixOf } from "../detect/detect.ts";
import { refusalOf } from "../detect/foreign.ts";
import type { Reader } from "../format.ts";
import { emit, excessOf, type Parsing, type ResolvedFile } from "../stream/parsing.ts";
import { FORMATS } from "../table.ts";
import { type Archive, openArchive } from "./archive.ts";
import { asScene } from "../../geometry/model/hierarchy.ts";

const HIDDEN = /(^|\/)(\.|__MACOSX\/|(Thumbs\.db|desktop\.ini)$)/i;
const PAPERS = /\.(txt|md|pdf|html?|url)$|(^|\/)(readme|licen[cs]e|copying)$/i;
/** Files with these suffixes are as often something other than geometry. */
const DOUBTFUL = [".csv", ".tsv", ".m", ".wl", ".inp"];

/** What came of reading one file by itself. It counts only if no other file includes this one. */
interface Attempt {
  readonly result: Geom[] | OoglError;
  readonly format: string;
  readonly warnings: Warning[];
  readonly includes: Set<string>;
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
  let format = "", isArchive = false;
  const options = {
    resolve,
    onFormat: (own: string, content = own) => {
      format = content, isArchive = own === "zip";
    },
    onWarning: (warning: Warning) => void warnings.push(warning),
  };
  const { nesting } = archive, file = archive.file(name);
  const result = (yield { type: "entry", file, nesting, options }) as Attempt["result"];
  if (result instanceof OoglError) {
    // Another file may yet turn out to include this one, but none includes an archive.
    if (isArchive || excessOf(nesting, file.source, archive.options)) throw result;
  } else if (!isArchive) countVertices(archive, result, file.source);
  return { result, format, warnings, includes };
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

function* readFiles(archive: Archive): Parsing<Geom> {
  const { options } = archive, place = { source: options.source };
  const visible = [...archive.entries.keys()].filter((name) => !HIDDEN.test(name));
  const roots = yield* readRoots(archive, candidatesOf(archive, visible));
  if (roots.size === 0) {
    for (const name of visible) {
      const refusal = refusalOf("", suffixOf(name));
      if (refusal) throw new OoglError(refusal, { source: archive.sourceOf(name) });
    }
    const content = visible.length > 0 ? `it holds ${listed(visible, 3)}` : "it is empty";
    throw new OoglError(`found no geometry in the zip archive; ${content}`, place);
  }
  const used = new Set(roots.keys());
  const objects = [...roots.values()].flatMap(({ result, warnings, includes }) => {
    if (result instanceof OoglError) throw result;
    for (const warning of warnings) options.onWarning?.(warning);
    for (const name of includes) used.add(name);
    return result;
  });
  const unused = visible.filter((name) => !used.has(name) && !PAPERS.test(name));
  if (unused.length > 0) {
    const text = `passed over ${counted(unused.length, "file")} in the archive: ${
      listed(unused, 3)
    }`;
    warn(options, "unused-entries", text, place);
  }
  // Which way is up depends on the format of the content.
  const [content, other] = new Set([...roots.values()].map(({ format }) => format));
  if (other === undefined) yield { type: "format", name: "zip", content };
  return asScene(objects);
}

/** Reads the files of an archive that no other file there includes, as one scene. */
export const readZip: Reader = function* (scan) {
  const archive = yield* openArchive(scan), model = startPart(archive);
  if (model !== undefined) yield { type: "format", name: "3mf" };
  yield* emit(model === undefined ? yield* readFiles(archive) : readPackage(archive, model));
};
