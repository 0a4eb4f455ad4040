/** The reading end of a command. */

import type { Limits } from "../../core/limits.ts";
import { warn } from "../../core/warnings.ts";
import { formatNamed, formatNames } from "../../formats/detect/detect.ts";
import type { SpanningOptions } from "../../formats/points/rows.ts";
import { readObjects, type Series } from "../../formats/read.ts";
import { gathered } from "../../formats/stream/drive.ts";
import type { ByteSource } from "../../formats/stream/feed.ts";
import type { Geom } from "../../geometry/model/geom.ts";
import { withGroupSettings } from "../../geometry/spaces/group_content.ts";
import type { GroupOptions } from "../../geometry/spaces/group_elements.ts";
import { type LoadOptions, open, type Opened } from "../../io/sources.ts";
import { statOf, system } from "../../io/system.ts";
import { type Flag, UsageError } from "../args/command.ts";
import { asUsage, distance, finiteNumber, limit, wholeNumberFrom } from "../args/values.ts";
import { isTerminal, printError, printWarning } from "./console.ts";
import { aboveProgress, withProgress } from "./progress.ts";
import { asScene } from "../../geometry/model/hierarchy.ts";

type Objects = AsyncGenerator<Geom, void>;

/** A smaller file is read before a bar would show. */
const LONG_FILE = 1 << 20;
/** A smaller table does not repay a worker. */
const SHARED_FILE = 1 << 26;

export interface InputFlags {
  readonly from?: string;
  readonly loadPath?: readonly string[];
  readonly dice?: number;
  readonly enumDepth?: number;
  readonly enumDist?: number;
  readonly dirichlet?: boolean;
  readonly geometryOnly?: boolean;
  readonly time?: number | "all";
  readonly animation?: string;
  readonly limit?: readonly Partial<Limits>[];
  readonly quiet?: boolean;
  readonly jobs?: number;
  /** The flags that only a configuration file gave. They are defaults, so no warning calls them idle. */
  readonly standing?: readonly string[];
  /** Set by a command that merges equal vertices, so that a reader may do so first. */
  readonly shareVertices?: boolean;
  /** Set by a command that must know what it has read. */
  readonly onFormat?: LoadOptions["onFormat"];
}

/** Whether a flag has a value that is more than a configured default. */
export function isAsked<T extends InputFlags>(flags: T, key: keyof T & string): boolean {
  return (flags[key] ?? false) !== false && !flags.standing?.includes(key);
}

export const LIMIT_FLAG: Flag = {
  spec: "--limit <name=n>",
  help: "Change a limit: depth, elements, bytes or pixels",
  parse: limit,
  repeats: true,
};

export const QUIET_FLAG: Flag = { spec: "-q, --quiet", help: "Print no warnings and no progress" };

export const INPUT_FLAGS: readonly Flag[] = [
  {
    spec: "--from <format>",
    help: `Read as this format, whatever the content: ${formatNames("reader").join(", ")}`,
    parse: (text) => asUsage(() => formatNamed(text, "reader").name),
  },
  {
    spec: "--time <t>",
    help:
      'Take this time of a series, numbered files or an animation; probe, integrate and render take "all" too',
    parse: (text) => text === "all" ? text : finiteNumber(text),
  },
  {
    spec: "--animation <name>",
    help: 'Play or keep this animation of a glTF: a name, a number from 1, or "all"',
  },
  {
    spec: "--load-path <dir>",
    help: "Look for included files here too (may be repeated)",
    repeats: true,
  },
  {
    spec: "--dice <n>",
    help: "Points along a side of a patch or a sphere's octant (default: the file's, or 10)",
    parse: wholeNumberFrom(2),
  },
  {
    spec: "--enum-depth <n>",
    help: "Most letters in the words of a discrete group (default: the file's, or 2)",
    parse: wholeNumberFrom(0),
  },
  {
    spec: "--enum-dist <d>",
    help: "Keep words that move the origin less than this (default: the file's, or 5)",
    parse: distance,
  },
  { spec: "--dirichlet", help: "Replace each discrete group by one Dirichlet domain" },
  { spec: "--geometry-only", help: "Ignore the cameras and lights of a scene, such as glTF" },
  LIMIT_FLAG,
  QUIET_FLAG,
];

/** What the library's functions need to know of the flags. */
export function libraryOptions(
  flags: InputFlags,
): GroupOptions & { readonly dice?: number } {
  return {
    dice: flags.dice,
    enumDepth: flags.enumDepth,
    enumDistance: flags.enumDist,
    limits: Object.assign({}, ...flags.limit ?? []),
    onWarning: flags.quiet ? () => {} : (warning) => aboveProgress(() => printWarning(warning)),
  };
}

/** Tells someone at a terminal why nothing happens. */
export function announceInput({ quiet }: InputFlags): void {
  if (!quiet && isTerminal(0)) printError("oogl: reading standard input; Ctrl-D ends it\n");
}

/** Opens a path or a URL, or standard input for `-`. */
export function openInput(name: string, flags: InputFlags, extra?: LoadOptions): Promise<Opened> {
  if (name === "-") announceInput(flags);
  const { loadPath, geometryOnly, shareVertices, animation, onFormat } = flags;
  const reading = { loadPath, geometryOnly, shareVertices, animation, onFormat };
  return open(name === "-" ? 0 : name, { ...libraryOptions(flags), ...reading, ...extra });
}

/** `input`, with a progress bar while it is read, if it is a long file. */
function withReadingBar(input: Opened, { quiet }: InputFlags): Opened {
  const { size: total = 0 } = input.options;
  if (quiet || total < LONG_FILE || !isTerminal(2)) return input;
  const chunks = input.data as Iterable<Uint8Array>;
  return {
    ...input,
    data: withProgress(chunks, { total, unit: "bytes" }, (chunk) => chunk.length),
  };
}

/** Writes the flags into each discrete group, so that they hold in pictures and OOGL output too. */
export function withGroupFlags(geom: Geom, flags: InputFlags): Geom {
  const { enumDepth, enumDist, dirichlet } = flags;
  if (enumDepth === undefined && enumDist === undefined && !dirichlet) return geom;
  return withGroupSettings(geom, { ...libraryOptions(flags), dirichlet });
}

/** Lets other cores parse a long file, if they can open it for themselves. */
function sharing(
  { source: path = "", size = 0 }: Opened["options"],
  { jobs }: InputFlags,
): SpanningOptions {
  if (size < SHARED_FILE || /^<stdin>$|^\/dev\/fd\//.test(path)) return {};
  return (jobs ?? system().cores()) === 1 ? {} : {
    async *parseSpans(layout, offset) {
      const { parseSpans } = await import("../../io/pool/spans.ts");
      yield* parseSpans(layout, offset, { path, size, jobs });
    },
  };
}

/** The objects of an input. Textures stay encoded unless its options ask for them. */
async function* objectsOf({ data, options }: Opened, flags: InputFlags): Objects {
  const reading = { textures: false, ...options, ...sharing(options, flags) };
  for await (const geom of readObjects(data, reading)) yield withGroupFlags(geom, flags);
}

/** The operands, or standard input if there are none. */
export function inputNames(operands: readonly string[]): readonly string[] {
  if (operands.indexOf("-") !== operands.lastIndexOf("-")) {
    throw new UsageError('standard input ("-") can be read only once');
  }
  return operands.length > 0 ? operands : ["-"];
}

/** What cannot be looked at is no folder: opening it will say why. */
export function isFolder(name: string): boolean {
  return name !== "-" && statOf(name)?.kind === "folder";
}

/** All the inputs as one series. Its code is loaded only for `--time`. */
export async function readInputSeries(
  operands: readonly string[],
  flags: InputFlags,
  extra?: LoadOptions,
): Promise<Series> {
  return await (await import("./series.ts")).seriesOf(operands, flags, extra);
}

/** All the inputs as one scene. `extra` adds to the options with which each is read. */
export async function readScene(
  operands: readonly string[],
  flags: InputFlags,
  extra?: LoadOptions,
): Promise<Geom> {
  const { time } = flags, scenes: Geom[] = [];
  if (time === "all") throw new UsageError("this command takes one time, not --time all");
  if (time !== undefined) return await (await readInputSeries(operands, flags, extra)).at(time);
  let isIdle = flags.animation !== undefined;
  const onTimes: LoadOptions["onTimes"] = (times) => (isIdle = false, extra?.onTimes?.(times));
  for (const name of inputNames(operands)) {
    const input = await openInput(name, flags, { format: flags.from, ...extra, onTimes });
    scenes.push(await gathered(objectsOf(withReadingBar(input, flags), flags)));
  }
  const idle = "--animation has no effect on an input without animations";
  if (isIdle) warn(libraryOptions(flags), "unused-animation", idle);
  return asScene(scenes);
}

/** The chunks of an opened input, with a call between each two. */
function announced(data: ByteSource, between: () => void): ByteSource {
  function* local(chunks: Iterable<Uint8Array>): Generator<Uint8Array> {
    for (const chunk of chunks) yield chunk, between();
  }
  async function* remote(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    for await (const chunk of chunks) yield chunk, between();
  }
  const chunks = data as Iterable<Uint8Array> | AsyncIterable<Uint8Array>;
  return Symbol.iterator in chunks ? local(chunks) : remote(chunks);
}

/** The objects that were `taken` from a stream, and then the `rest` of it. */
export async function* following(taken: Geom[], rest: Objects): AsyncGenerator<Geom> {
  try {
    yield* taken.splice(0);
    yield* rest;
  } finally {
    await rest.return();
  }
}

/**
 * The objects of one input, each as it arrives; or one scene, where there are several inputs or a file
 * with a single object. A pipe always gives a stream: to look for a second object might block.
 * `beforeWait` is called whenever more input is about to be asked for.
 */
export async function readStream(
  operands: readonly string[],
  flags: InputFlags & { readonly output?: string },
  beforeWait: () => void = () => {},
): Promise<Geom | Objects> {
  const names = inputNames(operands);
  if (names.length > 1 || (flags.time ?? flags.animation) !== undefined) {
    return await readScene(names, flags);
  }
  const input = await openInput(names[0], flags, { format: flags.from });
  // Objects that go to the terminal as they are read would run into the bar.
  const echoes = (input.options.size ?? 0) >= LONG_FILE && (flags.output ?? "-") === "-" &&
    isTerminal(1);
  const { data, options } = echoes ? input : withReadingBar(input, flags);
  const objects = objectsOf({ data: announced(data, beforeWait), options }, flags);
  const taken: Geom[] = [];
  while (options.size !== undefined && taken.length < 2) {
    const step = await objects.next();
    if (step.done) return asScene(taken);
    taken.push(step.value);
  }
  return taken.length > 0 ? following(taken, objects) : objects;
}
