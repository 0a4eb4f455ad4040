/** What a batch must know of a command before running it: which files it takes, and which it writes. */

import { canRead, formatNamed, suffixOf } from "../../formats/detect/detect.ts";
import { IMAGE_CODECS } from "../../formats/image/table.ts";
import { UsageError } from "../args/command.ts";
import type { BatchFlags, OutputFlags } from "../io/outputs.ts";
import { arrayFormatOf } from "../probe/table.ts";
import type { DocumentFlags } from "../render/document_flags.ts";

export interface Flags extends OutputFlags, BatchFlags {
  readonly json?: boolean;
  readonly turntable?: number;
  readonly views?: number;
}

/** The files of one job. */
export interface Written {
  /** All that it may write, but for textures, whose names follow from these. */
  readonly files: readonly string[];
  /** If one of these is there, the job is done. */
  readonly last: readonly string[];
}

export interface BatchKind {
  /** What it reads, for a message. */
  readonly noun: string;
  takes(name: string): boolean;
  /** What follows a job's name in its `--output`. */
  readonly suffix: string;
  /** Whether it may write a material library, a buffer or textures beside its output. */
  readonly hasCompanions?: boolean;
  /** Whether its output could be taken for a texture of an input. */
  readonly draws?: boolean;
  /** `stem` is the name of the output, with no folder and no suffix. */
  written(stem: string): Written;
}

function plainKind(suffix: string): BatchKind {
  const written = (stem: string): Written => ({ files: [stem + suffix], last: [stem + suffix] });
  return { noun: "geometry", takes: canRead, suffix, written };
}

function withCompanion(suffix: string, companion: (stem: string) => string): BatchKind {
  return {
    ...plainKind(suffix),
    hasCompanions: true,
    written: (stem) => ({ files: [stem + suffix, companion(stem)], last: [stem + suffix] }),
  };
}

async function geometryKind({ to }: Flags): Promise<BatchKind> {
  if (to === undefined) {
    const either = (stem: string): string[] => [`${stem}.oogl`, `${stem}.vtk`];
    return { ...plainKind(".oogl"), written: (s) => ({ files: either(s), last: either(s) }) };
  }
  const [suffix] = formatNamed(to === "vrml1" ? "vrml" : to, "writer").suffixes;
  if (to === "gltf") return withCompanion(suffix, (stem) => `${stem}.bin`);
  if (to !== "obj") return { ...plainKind(suffix), hasCompanions: /^(ply|vrml)/.test(to) };
  const { libraryStem } = await import("../../formats/obj/mtl_writer.ts");
  return withCompanion(suffix, (stem) => `${libraryStem(stem)}.mtl`);
}

const IMAGE_SUFFIXES = new Set(IMAGE_CODECS.flatMap((row) => row.suffixes));

/** A format that is no image has its name for a suffix. */
function pictureSuffix(to: string): string {
  const row = IMAGE_CODECS.find(({ name }) => name === to);
  return row && !IMAGE_SUFFIXES.has(`.${to}`) ? row.suffixes[0] : `.${to}`;
}

function imageKind({ to = "png", json }: Flags): BatchKind {
  if (json) throw new UsageError("--json cannot be used with --out-dir");
  const takes = (file: string): boolean => IMAGE_SUFFIXES.has(suffixOf(file));
  return { ...plainKind(pictureSuffix(to)), noun: "image", takes };
}

async function renderKind(flags: Flags & DocumentFlags): Promise<BatchKind> {
  const { camerasFile, documentOf, isArrays } = await import("../render/document_flags.ts");
  const { isAnimation, turntableFiles } = await import("../render/turntable.ts");
  const document = documentOf(flags), to = document ?? flags.to ?? "png";
  const suffix = pictureSuffix(to), frames = flags.turntable ?? flags.views;
  const written = (stem: string): Written => {
    const output = stem + suffix;
    const files = frames && !isArrays(document) ? turntableFiles(output, to, frames) : [output];
    const cameras = flags.cameras ? [camerasFile({ ...flags, output })] : [];
    // Only the job learns how many steps there are, so it looks for the last itself.
    const isUncounted = flags.time === "all" && !isArrays(document) && !isAnimation(output, to);
    return { files: [...cameras, ...files], last: isUncounted ? [] : files.slice(-1) };
  };
  return { ...plainKind(suffix), draws: !document, written };
}

/** The kind of the command `name`, as `flags` make it. */
export async function kindOf(name: string, flags: Flags): Promise<BatchKind> {
  const table = `.${flags.json ? "json" : arrayFormatOf(flags) ?? "csv"}`;
  if (name === "distance" && !("grid" in flags || "bounds" in flags || "onto" in flags)) {
    return plainKind("at" in flags || "points" in flags ? table : ".json");
  }
  if (name === "integrate") return plainKind(".json");
  if (name === "probe") return plainKind(table);
  if (name === "render") return await renderKind(flags);
  if (name === "image") return imageKind(flags);
  const kind = await geometryKind(flags);
  return name === "split" ? { ...kind, written: (stem) => kind.written(`${stem}-1`) } : kind;
}
