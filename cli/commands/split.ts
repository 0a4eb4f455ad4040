import { OoglError } from "../../core/error.ts";
import { split } from "../../geometry/solid/parts/split.ts";
import { makeFolder } from "../../io/output.ts";
import { paths, statOf } from "../../io/system.ts";
import type { Command } from "../args/command.ts";
import { wholeNumberFrom } from "../args/values.ts";
import { realPath } from "../batch/files.ts";
import { kindOf } from "../batch/kinds.ts";
import { FILTER_FLAGS, runFilter } from "../io/filter.ts";
import { libraryOptions, readScene } from "../io/inputs.ts";
import { type BatchFlags, type OutputFlags, writeGeometry } from "../io/outputs.ts";
import { showingProgress } from "../io/progress.ts";

interface Flags extends OutputFlags, BatchFlags {
  readonly largest?: number;
}

/** A batch gives the job its `output`; standard input has no name, so its files are `part-N`. */
async function writeFiles(operands: readonly string[], flags: Flags): Promise<void> {
  const { dirname, join } = paths(), { largest } = flags;
  const output = flags.output ??
    join(flags.outDir!, `part${(await kindOf("split", flags)).suffix}`);
  const scene = await readScene(operands, flags);
  const parts = await showingProgress(
    flags,
    (onProgress) => split(scene, { ...libraryOptions(flags), largest, onProgress }),
  );
  const files = parts.map((_, i) => output.replace(/\.\w+$/, `-${i + 1}$&`));
  const folder = realPath(dirname(output));
  const isAmongInputs = operands.some((name) => name !== "-" && realPath(dirname(name)) === folder);
  const taken = isAmongInputs && files.find((file) => statOf(file));
  if (taken) throw new OoglError(`${taken} lies among the inputs, and would be replaced`);
  makeFolder(dirname(output));
  // The first comes last, since `--skip-existing` takes it for a sign that all are there.
  for (let i = parts.length - 1; i >= 0; i--) {
    const stem = flags.stem && `${flags.stem}-${i + 1}`, suffixByContent = flags.to === undefined;
    await writeGeometry({ ...parts[i], asset: scene.asset }, {
      ...flags,
      output: files[i],
      stem,
      suffixByContent,
    });
  }
}

export const command: Command<Flags> = {
  operands: "[input...]",
  details:
    "Faces are connected where they have a vertex at one position, and a cavity stays with the " +
    "solid around it. The parts come as a LIST, from the largest area to the least. With " +
    "--out-dir each is a file: NAME-1, NAME-2 and so on, or part-1 for standard input.",
  flags: [
    { spec: "--largest <n>", help: "Keep only this many parts", parse: wholeNumberFrom(1) },
    ...FILTER_FLAGS,
  ],
  examples: [
    "oogl split --largest 1 scan.ply -o statue.ply",
    "oogl split plate.stl --out-dir parts --to stl",
  ],
  fillsFolder: true,
  run(operands, flags) {
    if (flags.outDir !== undefined) return writeFiles(operands, flags);
    return runFilter(operands, flags, (geom, options) => {
      const parts = split(geom, { ...options, largest: flags.largest });
      return { kind: "list", items: parts.map((part, i) => ({ ...part, name: `part-${i + 1}` })) };
    });
  },
};
