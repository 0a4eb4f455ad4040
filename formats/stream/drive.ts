/** Feeds parsers from memory or a stream. */

import type { TextureDetail } from "../image/textures.ts";
import { OoglError, withSource } from "../../core/error.ts";
import { warningOnce } from "../../core/warnings.ts";
import type { Geom } from "../../geometry/model/geom.ts";
import { detect, type FormatHints, formatNamed, formatOfPath, headOf } from "../detect/detect.ts";
import { type ByteSource, type Feed, isStillPacked, openFeed, unpack } from "./feed.ts";
import type { Format } from "../format.ts";
import type { CodecOptions } from "../image/detect.ts";
import { loadPart } from "../table.ts";
import { resolvedFile } from "./parse.ts";
import {
  countUnpacked,
  type Nesting,
  type ParseOptions,
  type Parsing,
  type Request,
  type Resolution,
  type ResolvedFile,
  type Series,
} from "./parsing.ts";
import { Scanner } from "./scanner.ts";
import { asScene } from "../../geometry/model/hierarchy.ts";

/** Options of {@linkcode read} and its like. */
export interface ReadOptions extends Omit<ParseOptions, "resolve">, FormatHints, CodecOptions {
  /** The format's name. Without it, the content decides. */
  readonly format?: string;
  /**
   * Finds the file `name`, which the input `from` mentions; with `beside`, only from the folder of
   * that. Without this there are no other files.
   */
  readonly resolve?: (
    name: string,
    from: string | undefined,
    beside?: boolean,
  ) => Resolution | Promise<Resolution>;
  /** The length in bytes of an input that comes in chunks. With it, a false count is seen sooner. */
  readonly size?: number;
  /**
   * Told the name of the format once it is known; again if a zip archive turns out to be 3MF, or
   * with `content` if all its geometry is of that one format.
   */
  readonly onFormat?: (name: string, content?: string) => void;
  /**
   * Whether textures and background images are decoded, as drawing needs. Default true. What
   * `detailFor` gives decodes them for one kind of picture.
   */
  readonly textures?: boolean | TextureDetail;
  /** Told the times of an input that is a series. */
  readonly onTimes?: (times: readonly number[]) => void;
}

/** What only readers of series and lists add to the options. */
export interface DriveOptions extends ReadOptions {
  /** Takes a series whole, with the names of its `files`. No step of it is then read. */
  readonly onSeries?: (series: Series, files: readonly string[]) => void;
  /** How many lists of files lead to this input. */
  readonly lists?: number;
}

/** A series may list files of blocks, and these list data. Longer chains could multiply without end. */
const MOST_LISTS = 2;

const FEW_LINES = 2048;

async function formatOf(feed: Feed, options: ReadOptions): Promise<Format> {
  if (options.format !== undefined) return formatNamed(options.format, "reader");
  // The format of the suffix is asked first anyway, and a few lines mostly satisfy it.
  const hinted = feed.ahead.length > FEW_LINES ? formatOfPath(options.source ?? "") : undefined;
  const start = feed.ahead.subarray(0, FEW_LINES),
    size = feed.ended ? feed.ahead.length : feed.size;
  if (hinted?.reader && hinted.sniff?.(headOf(start, false, size)) === "yes") return hinted;
  while (true) {
    const format = detect(headOf(feed.ahead, feed.ended, feed.size), options);
    if (format) return format;
    // A small object must not wait for more, but tiny chunks must not each cost a new look.
    const seen = feed.ahead.length;
    await feed.lookAhead(seen < 256 ? seen + 1 : seen * 1.25);
  }
}

async function gunzipped(
  file: ResolvedFile,
  options: ReadOptions,
  nesting?: Nesting,
): Promise<ResolvedFile> {
  let { bytes } = file;
  try {
    for (let layers = 0; isStillPacked(bytes, layers); layers++) {
      bytes = await unpack(bytes, options);
      if (nesting) countUnpacked(nesting, bytes.length, file.source, options);
    }
    return { ...file, bytes };
  } catch (error) {
    throw withSource(error, file.source);
  }
}

async function fileFor(
  request: Request & { type: "file" },
  options: ReadOptions,
  nesting?: Nesting,
): Promise<ResolvedFile | undefined> {
  const file = resolvedFile(
    await options.resolve?.(request.name, request.from, request.beside),
    request.name,
  );
  return file && request.unpack ? await gunzipped(file, options, nesting) : file;
}

/** Only the limits and the animation pass to a file in an archive: not the format, and never the outer resolver. */
async function entryFor(
  { file, nesting, options }: Request & { type: "entry" },
  { limits, animation }: ReadOptions,
): Promise<Geom[] | OoglError> {
  try {
    const { source, bytes } = await gunzipped(file, { limits }, nesting), objects: Geom[] = [];
    const inner = { ...options, source, limits, animation };
    for await (const geom of parseObjects(bytes, inner, nesting)) objects.push(geom);
    return objects;
  } catch (error) {
    if (error instanceof OoglError) return error;
    throw error;
  }
}

function listedFor(
  { file: { source, bytes }, onWarning }: Request & { type: "listed" },
  { resolve, limits, geometryOnly, shareVertices, lists = 0, source: from }: DriveOptions,
  nesting?: Nesting,
): Promise<Geom> {
  if (lists >= MOST_LISTS || source === from) {
    const reason = "lists of files lead round in a cycle, or further than from a series to blocks";
    throw new OoglError(reason, { source: from });
  }
  const options = { resolve, limits, geometryOnly, shareVertices, onWarning, source };
  return gathered(parseObjects(bytes, { ...options, lists: lists + 1 }, nesting));
}

/** Runs a step of parsing that needs no more of its input. */
export async function complete<T>(
  parsing: Parsing<T>,
  options: DriveOptions,
  nesting?: Nesting,
): Promise<T> {
  let step = parsing.next();
  while (!step.done) step = parsing.next(await answer(step.value, options, nesting));
  return step.value;
}

function answer(request: Request, options: DriveOptions, nesting?: Nesting): unknown {
  switch (request.type) {
    case "listed":
      return listedFor(request, options, nesting);
    case "series": {
      const { times, continuous, files = [] } = request;
      const at: Series["at"] = (time) => complete(request.at(time), options, nesting);
      options.onTimes?.(times);
      options.onSeries?.({ times, continuous, at }, files);
      return options.onSeries !== undefined;
    }
    case "file":
      return fileFor(request, options, nesting);
    case "promise":
      return request.promise;
    case "nesting":
      return nesting;
    case "entry":
      return entryFor(request, options);
    case "format":
      return options.onFormat?.(request.name, request.content);
  }
}

/** Runs the parser that `choose` gives: yields the objects that it emits, and returns its result. */
async function* drive<T>(
  data: ByteSource,
  choose: (feed: Feed) => Promise<(scan: Scanner) => Parsing<T>>,
  options: ReadOptions,
  nesting?: Nesting,
): AsyncGenerator<Geom, T> {
  let opened: Feed | undefined;
  try {
    const feed = opened = await openFeed(data, options);
    const parser = await choose(feed);
    const pull = feed.synchronous ? () => feed.pull() : undefined;
    const parsing = parser(new Scanner({ ...warningOnce(options), size: feed.size, pull }));
    let step = parsing.next();
    while (!step.done) {
      const request = step.value;
      if (request.type === "bytes") step = parsing.next(await feed.next());
      else if (request.type === "object") {
        yield request.geom;
        step = parsing.next();
      } else step = parsing.next(await answer(request, options, nesting));
    }
    return step.value;
  } catch (error) {
    throw withSource(error, options.source);
  } finally {
    await opened?.close();
  }
}

/** The result of a parser of something other than geometry, such as a camera. */
export async function readWith<T>(
  parser: (scan: Scanner) => Parsing<T>,
  data: ByteSource,
  options: ReadOptions,
): Promise<T> {
  const steps = drive(data, () => Promise.resolve(parser), options);
  while (true) {
    const step = await steps.next();
    if (step.done) return step.value;
  }
}

/** Each top-level object of `data`, with its images still encoded. */
export function parseObjects(
  data: ByteSource,
  options: DriveOptions,
  nesting?: Nesting,
): AsyncGenerator<Geom, void> {
  return drive(
    data,
    async (feed) => {
      const format = await formatOf(feed, options);
      options.onFormat?.(format.name);
      return loadPart(format, format.reader!);
    },
    options,
    nesting,
  );
}

/** A stream of objects as one scene. */
export async function gathered(objects: Iterable<Geom> | AsyncIterable<Geom>): Promise<Geom> {
  const all: Geom[] = [];
  for await (const geom of objects) all.push(geom);
  return asScene(all);
}
