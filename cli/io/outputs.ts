/** The writing end of a command. */

import { allFinite } from "../../core/lists.ts";
import { warn, type Warning } from "../../core/warnings.ts";
import { formatNamed, formatNames } from "../../formats/detect/detect.ts";
import { addAssetFeatures, type Feature } from "../../formats/losses.ts";
import type { Rows } from "../../formats/stream/printer.ts";
import { borrowedChunks, targetOf, type WriteOptions } from "../../formats/write.ts";
import type { Geom } from "../../geometry/model/geom.ts";
import { nodesOf } from "../../geometry/model/hierarchy.ts";
import { formatOfOutput, save } from "../../io/save.ts";
import { type Flag, UsageError } from "../args/command.ts";
import { checkBinaryOutput, isTerminal, print } from "./console.ts";
import { following, type InputFlags, isAsked, libraryOptions } from "./inputs.ts";
import { asUsage, wholeNumberFrom } from "../args/values.ts";
import { isMisspelled } from "../../io/failure.ts";
import { statOf, system } from "../../io/system.ts";

/** One scene, or a stream of objects. */
export type Objects = Geom | AsyncGenerator<Geom, void>;

export interface OutputFlags extends InputFlags {
  readonly output?: string;
  readonly to?: string;
  readonly binary?: boolean;
  readonly ascii?: boolean;
  readonly compress?: boolean;
  readonly codec?: "meshopt" | "draco";
  readonly textureSize?: number;
  readonly fan?: boolean;
  /** Set by a command that makes fields: its VTK in a pipe may be binary unless a flag says otherwise. */
  readonly exactPipe?: boolean;
  /** Set by a batch: the geometry decides the format, and so the suffix of `output`. */
  readonly suffixByContent?: boolean;
  /** Set by a batch: what the names of companion files begin with, if not the output's name. */
  readonly stem?: string;
}

export interface BatchFlags {
  readonly outDir?: string;
  readonly jobs?: number;
  readonly skipExisting?: boolean;
  /** Which share, and of how many. */
  readonly shard?: readonly [number, number];
  readonly groupBy?: string;
  readonly groupByFolder?: boolean;
}

export function shard(text: string): [number, number] {
  const [, index, count] = /^(\d{1,9})\/(\d{1,9})$/.exec(text)?.map(Number) ?? [];
  if (index >= 1 && index <= count) return [index, count];
  throw new UsageError("Expected I/N, with I from 1 to N.");
}

/** A command that lists these can run as a batch; `batch/kinds.ts` says what it writes. */
export const BATCH_FLAGS: readonly Flag[] = [
  {
    spec: "--out-dir <dir>",
    help: "Write a file here for each input; a folder's tree is mirrored",
    conflicts: ["output"],
  },
  {
    spec: "--jobs <n>",
    help:
      "Most threads for a batch, frames, a picture, probes, distances or long text (default: one for each core)",
    parse: wholeNumberFrom(1),
  },
  { spec: "--skip-existing", help: "With --out-dir: leave out jobs whose output is there" },
  { spec: "--shard <i/n>", help: "With --out-dir: do only the I-th of N shares", parse: shard },
  { spec: "--group-by <regex>", help: "With --out-dir: paths with equal captures are one job" },
  {
    spec: "--group-by-folder",
    help: "With --out-dir: the files of each folder are one job",
    conflicts: ["groupBy"],
  },
];

export const OUTPUT_FLAG: Flag = {
  spec: "-o, --output <file>",
  help: "Write here, not to standard output; a .gz suffix packs it",
};

export const OUTPUT_FLAGS: readonly Flag[] = [
  OUTPUT_FLAG,
  {
    spec: "--to <format>",
    help: `Write this format (default: by suffix, else oogl, or vtk for cells and fields): ${
      formatNames("writer").join(", ")
    }`,
    parse(text) {
      if (/\.gz$/i.test(text)) throw new UsageError('For gzip, give -o a name that ends in ".gz".');
      return asUsage(() => formatNamed(text, "writer").name);
    },
  },
  { spec: "--binary", help: "Write binary (the default for STL and PLY)", conflicts: ["ascii"] },
  { spec: "--ascii", help: "Write text" },
  { spec: "--compress", help: "Write PCD as compressed binary", conflicts: ["ascii"] },
  { spec: "--codec <name>", help: "Quantize and compress glTF", choices: ["meshopt", "draco"] },
  {
    spec: "--texture-size <n>",
    help: "Shrink the textures of glTF to at most this many pixels a side",
    parse: wholeNumberFrom(1),
  },
];

/** Refuses to make a file or folder under another name than was typed. */
export function checkSpelling(path: string): void {
  if (isMisspelled(path) && !statOf(path)) throw new UsageError(`the name '${path}' is not UTF-8`);
}

/** The file to write, or `undefined` for standard output. */
export function outputFile(
  { output, outDir }: Pick<OutputFlags & BatchFlags, "output" | "outDir">,
): string | undefined {
  if (output === "") throw new UsageError("the name of the output is empty");
  if (output && !outDir) checkSpelling(output);
  return output === "-" || output === "/dev/stdout" ? undefined : output;
}

export function isGltf(format: string | undefined): boolean {
  return format === "glb" || format === "gltf";
}

/** For a run that writes no geometry, for want of the flags `lacking`. */
export function warnOfIdleOutput(flags: OutputFlags, lacking: string): void {
  for (const key of ["binary", "ascii", "compress", "codec", "textureSize"] as const) {
    if (!isAsked(flags, key)) continue;
    const name = key.replace("Size", "-size");
    warn(libraryOptions(flags), `unused-${name}`, `--${name} has no effect without ${lacking}`);
  }
}

/** How the flags say to write. Call it before reading, so that bad usage is seen at once. */
export function writeOptions(flags: OutputFlags): WriteOptions {
  return asUsage(() => {
    const file = outputFile(flags);
    const named = file !== undefined && !flags.suffixByContent;
    const format = flags.to ?? (named ? formatOfOutput(file) : undefined);
    // A configured default holds for the formats that can use it.
    const given = <Key extends keyof OutputFlags>(key: Key, suits: boolean) =>
      suits || isAsked(flags, key) ? flags[key] : undefined;
    const compress = given("compress", format === "pcd"), codec = given("codec", isGltf(format));
    const textureSize = given("textureSize", isGltf(format));
    const binary = flags.ascii ? false : flags.binary ?? (compress || undefined);
    if (compress && format !== "pcd") {
      throw new UsageError("--compress is for PCD; a .gz suffix packs any other format");
    }
    if (codec && !isGltf(format)) throw new UsageError("--codec is for glTF and GLB");
    if (textureSize && !isGltf(format)) throw new UsageError("--texture-size is for glTF and GLB");
    const { encodings } = targetOf({ format, binary });
    if (binary ?? encodings[0] === "binary") checkBinaryOutput(file);
    return {
      ...libraryOptions(flags),
      format,
      binary,
      compress,
      codec,
      textureSize,
      fan: flags.fan,
    };
  });
}

function hasData(geom: Geom, options: WriteOptions): boolean {
  return nodesOf(geom, options).some((node) =>
    node.kind === "volume" || node.kind === "mesh" && node.fields?.length
  );
}

/** With more numbers than this, text is slow and nobody reads it. */
const LONG_TEXT = 1 << 16;

/** Whether text would be slow, or would hold NaN, of which its writer and its reader warn. */
function suffersAsText(geom: Geom, options: WriteOptions): boolean {
  return nodesOf(geom, options).some((node) => {
    if (node.kind !== "volume" && node.kind !== "mesh") return false;
    const shape = node.kind === "volume" ? node.layout : node;
    const points = "positions" in shape ? [shape.positions] : "axes" in shape ? shape.axes : [];
    return [...points, ...node.fields?.map(({ values }) => values) ?? []]
      .some((values) => values.length > LONG_TEXT || !allFinite(values));
  });
}

/** Adds to a warning of what the default format loses the flag that keeps it, if it is from glTF. */
function advisingGltf(geom: Geom, options: WriteOptions): WriteOptions {
  const onWarning = (warning: Warning): void => {
    const found = new Set<Feature>(), { kind, message } = warning;
    if (kind === "lost-data") {
      nodesOf(geom, options).forEach((node) => addAssetFeatures(node, found));
    }
    if (found.size === 0) options.onWarning!(warning);
    else warn(options, kind, `${message}; to keep what glTF holds, add --to glb`);
  };
  return options.onWarning ? { ...options, onWarning } : options;
}

/** The objects, and the format for them if none is asked for. In a stream the first one decides. */
async function withDefaultFormat(
  objects: Objects,
  options: WriteOptions,
  mayBeBinary: boolean,
): Promise<[Objects, WriteOptions]> {
  const first = "kind" in objects ? objects : (await objects.next()).value;
  if (first && !("kind" in objects)) objects = following([first], objects);
  if (first) options = advisingGltf(first, options);
  if (!first || !hasData(first, options)) return [objects, { ...options, format: "oogl" }];
  const binary = options.binary ?? (mayBeBinary && suffersAsText(first, options));
  return [objects, { ...options, format: "vtk", binary }];
}

async function* printedByPool(rows: Rows, jobs?: number): AsyncGenerator<Uint8Array> {
  yield* (await import("../../io/pool/rows.ts")).printRows(rows, jobs);
}

/** `put` takes what goes to standard output. */
export async function writeGeometry(
  objects: Objects,
  flags: OutputFlags & BatchFlags,
  put: (chunk: Uint8Array) => void = print,
): Promise<void> {
  const file = outputFile(flags);
  let options = writeOptions(flags);
  if (options.textureSize) {
    const { NATIVE_CODECS } = await import("../../formats/image/native.ts");
    options = { ...options, codecs: NATIVE_CODECS };
  }
  if (!options.format) {
    const isPiped = !!flags.exactPipe && file === undefined && !isTerminal(1);
    [objects, options] = await withDefaultFormat(objects, options, isPiped);
  }
  // A batch keeps the cores busy with its files.
  const { jobs, outDir } = flags,
    printRest = (rows: Rows): AsyncIterable<Uint8Array> | undefined =>
      !outDir && (jobs ?? system().cores()) > 1 ? printedByPool(rows, jobs) : undefined;
  if (file !== undefined) {
    const path = flags.suffixByContent ? file.replace(/\w+$/, options.format!) : file;
    return await save(path, objects, { ...options, stem: flags.stem, printRest });
  }
  for await (const chunk of borrowedChunks(objects, { ...options, printRest })) put(chunk);
}
