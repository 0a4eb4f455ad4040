import { counted, OoglError, printable, withSource } from "../../core/error.ts";
import { check, type Fault, type SolidCheck } from "../../geometry/solid/check/check.ts";
import type { Command } from "../args/command.ts";
import { jsonText, print, printError, printJson } from "../io/console.ts";
import { filesUnder, forEachInput } from "../io/each_input.ts";
import { FILTER_FLAGS } from "../io/filter.ts";
import { inputNames, isFolder, libraryOptions, readScene } from "../io/inputs.ts";
import {
  type BatchFlags,
  outputFile,
  type OutputFlags,
  warnOfIdleOutput,
  writeGeometry,
  writeOptions,
} from "../io/outputs.ts";
import { aboveProgress, showingProgress } from "../io/progress.ts";

interface Flags extends OutputFlags, BatchFlags {
  readonly json?: boolean;
  readonly each?: boolean;
}

type Wording = readonly [one: string, many: string, cause: string, color: string];

// deno-fmt-ignore
const WORDS: Record<Fault, Wording> = {
  boundaryEdges: ["boundary edge", "boundary edges", "a hole or a crack", "blue"],
  nonManifoldEdges: ["non-manifold edge", "non-manifold edges", "three or more faces meet", "pink"],
  nonManifoldVertices: ["non-manifold vertex", "non-manifold vertices", "parts meet in a point", "green"],
  flippedEdges: ["flipped edge", "flipped edges", "neighbours face opposite ways", "orange"],
  invertedShells: ["inverted shell", "inverted shells", "inside out", "light blue"],
  degenerateFaces: ["degenerate face", "degenerate faces", "no area", "black"],
  duplicateFaces: ["duplicate face", "duplicate faces", "stored again", "yellow"],
  intersectingFaces: ["intersecting face", "intersecting faces", "the surface crosses or touches itself", "red"],
};

const SHOWN_PLACES = 3;

const faultsOf = ({ places }: SolidCheck): Fault[] => Object.keys(places) as Fault[];

function tally(found: SolidCheck, fault: Fault): string {
  return counted(found[fault], WORDS[fault][0], WORDS[fault][1]);
}

function summary(found: SolidCheck): string {
  const counts = faultsOf(found).map((fault) => tally(found, fault));
  return found.solid ? "solid" : `not a solid: ${counts.join(", ")}`;
}

function report(found: SolidCheck, isMarked: boolean): string {
  if (found.solid) return "solid\n";
  const lines = faultsOf(found).flatMap((fault) => {
    const [, , cause, color] = WORDS[fault], places = found.places[fault];
    const shown = places.slice(0, SHOWN_PLACES)
      .map((place) =>
        `(${place.map((x) => Number(x.toPrecision(Math.abs(x) < 1e3 ? 6 : 10))).join(", ")})`
      );
    return [
      `  ${tally(found, fault)}: ${cause}${isMarked ? ` (marked ${color})` : ""}`,
      `    at ${shown.join(" ")}${places.length > SHOWN_PLACES ? " and elsewhere" : ""}`,
    ];
  });
  return ["not a solid", ...lines, '"oogl repair" makes it one\n'].join("\n");
}

async function examine(names: readonly string[], flags: Flags, mark = false): Promise<SolidCheck> {
  const scene = await readScene(names, { ...flags, shareVertices: true });
  try {
    return await showingProgress(
      flags,
      (onProgress) => check(scene, { ...libraryOptions(flags), onProgress, mark }),
    );
  } catch (error) {
    throw withSource(error, names.length === 1 && names[0] !== "-" ? names[0] : undefined);
  }
}

async function checkEach(operands: readonly string[], flags: Flags): Promise<number> {
  const { files, status } = filesUnder(inputNames(operands));
  let faulty = 0;
  const failed = await forEachInput(
    files,
    flags,
    (file) => examine([file], flags),
    (found, file) => {
      const line = flags.json
        ? jsonText({ file, ...found })
        : `${printable(file)}: ${summary(found)}`;
      aboveProgress(() => print(`${line}\n`));
      if (!found.solid) faulty = 1;
    },
  );
  return status || failed || faulty;
}

export const command: Command<Flags> = {
  operands: "[input...]",
  details:
    "The exit status is 1 unless the input is a solid: closed, manifold, facing outward, and " +
    "nowhere crossing or touching itself. Vertices at one position count as one; there is no other " +
    "tolerance. With -o, the faulty faces, edges and vertices are written in a colour for each " +
    "kind, to be drawn after the model. A folder gives a line for each file in it.",
  flags: [
    { spec: "--json", help: "Print JSON", conflicts: ["outDir"] },
    {
      spec: "--each",
      help: "Give a line for each input, not one report on them all",
      conflicts: ["output", "outDir", "to"],
    },
    ...FILTER_FLAGS.map((flag) =>
      flag.spec.startsWith("-o,") ? { ...flag, help: "Write the faulty parts here, marked" } : flag
    ),
  ],
  examples: [
    "oogl check part.stl",
    "oogl check scan.ply -o faults.oogl; oogl render scan.ply faults.oogl -o faults.png",
    "oogl check --json parts/ | jq -r 'select(.solid | not).file'",
  ],
  async run(operands, flags) {
    const writes = (flags.output ?? flags.to) !== undefined;
    if (writes) writeOptions(flags); // Bad usage is seen before anything is read.
    else {
      warnOfIdleOutput(flags, "-o or --to");
      if (flags.each || operands.some(isFolder)) return await checkEach(operands, flags);
    }
    const { marked, ...found } = await examine(operands, flags, writes);
    if (marked) await writeGeometry(marked, flags);
    if (flags.outDir !== undefined) {
      if (!found.solid) throw new OoglError(summary(found));
    } else if (writes && outputFile(flags) === undefined) {
      printError(flags.json ? `${jsonText(found)}\n` : report(found, true));
    } else if (flags.json) printJson(found);
    else print(report(found, writes));
    return found.solid ? 0 : 1;
  },
};
