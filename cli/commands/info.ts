import { formatNamed } from "../../formats/detect/detect.ts";
import { describe } from "../../geometry/model/describe.ts";
import { flatten } from "../../geometry/model/flatten.ts";
import type { Geom } from "../../geometry/model/geom.ts";
import { nodesOf } from "../../geometry/model/hierarchy.ts";
import type { LimitOptions } from "../../core/limits.ts";
import type { LoadOptions } from "../../io/sources.ts";
import type { Command } from "../args/command.ts";
import { print, printJson } from "../io/console.ts";
import { printRows, type RowFlags } from "../info/rows.ts";
import {
  INPUT_FLAGS,
  inputNames,
  isFolder,
  libraryOptions,
  readInputSeries,
  readScene,
} from "../io/inputs.ts";
import { shard } from "../io/outputs.ts";
import { type Found, report } from "../info/report.ts";

interface Flags extends RowFlags {
  readonly each?: boolean;
}

const BARE_FORMATS: Partial<Record<Geom["kind"], string>> = {
  mesh: "off",
  quads: "quad",
  grid: "mesh",
  polylines: "vect",
  skeleton: "skel",
  patches: "bez",
};

/** The name of the format of `scene`, whose inputs were read as `formats`. */
function formatName(scene: Geom, formats: ReadonlySet<string>): string {
  const [name] = formats;
  if (formats.size > 1) return "oogl";
  if (formatNamed(name, "reader").reader !== formatNamed("oogl", "reader").reader) return name;
  return !scene.appearance && BARE_FORMATS[scene.kind] || "oogl";
}

function animationsOf(scene: Geom, options: LimitOptions): Pick<Found, "animations"> {
  const animations = nodesOf(scene, options)
    .flatMap((node) => node.kind === "instance" && node.rig?.animations || [])
    .map(({ name = null, channels }) => {
      const end = channels.reduce((last, { times }) => Math.max(last, times.at(-1)!), 0);
      return { name, duration: Number(end.toPrecision(7)) };
    });
  return animations.length > 0 ? { animations } : {};
}

async function examine(names: readonly string[], flags: Flags): Promise<Found> {
  const formats = new Set<string>();
  let times: readonly number[] | undefined;
  const reading: LoadOptions = {
    onFormat: (name) => formats.add(name),
    onTimes: (found) => times = found,
  };
  const scene = flags.time === "all"
    ? await (await readInputSeries(names, flags, reading)).at()
    : await readScene(names, flags, reading);
  const options = libraryOptions(flags), description = describe(scene, options);
  const found = {
    format: formatName(scene, formats),
    ...times && { times },
    ...animationsOf(scene, options),
    ...description,
  };
  if (description.topology.components < 2 || description.defects.length > 0) {
    return found;
  }
  const { findOverlaps } = await import("../../geometry/solid/check/overlaps.ts");
  return { ...found, overlaps: findOverlaps(flatten(scene, { ...options, onWarning: undefined })) };
}

export const command: Command<Flags> = {
  operands: "[input...]",
  details: "The input is flattened first: instances expanded, patches and spheres diced. " +
    "If a surface is not watertight, the report says why and where; " +
    '"oogl check" also finds a shell that crosses itself. ' +
    "A folder gives a row, or a line of JSON, for each file in it.",
  flags: [
    { spec: "--json", help: "Print JSON, with every digit" },
    { spec: "--csv", help: "Print a table with a row for each input", conflicts: ["json"] },
    { spec: "--each", help: "Give a line for each input, not one report on them all" },
    {
      spec: "--shard <i/n>",
      help: "Give lines only for the I-th of N shares, as a batch divides them",
      parse: shard,
    },
    ...INPUT_FLAGS,
  ],
  examples: [
    "oogl info model.stl",
    "oogl info --csv parts/ > manifest.csv",
    "oogl info --json scene.list | jq .topology.closed",
    "oogl info --json parts/ | jq -r 'select(.topology.closed | not).file'",
  ],
  async run(operands, flags) {
    if (flags.each || flags.csv || flags.shard || operands.some(isFolder)) {
      return await printRows(inputNames(operands), flags, (file) => examine([file], flags));
    }
    const found = await examine(operands, flags);
    if (flags.json) printJson(found);
    else print(`${report(found).trimEnd()}\n`);
  },
};
