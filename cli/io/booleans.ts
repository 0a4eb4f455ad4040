/** What `union`, `subtract` and `intersect` share. */

import { warningOnce } from "../../core/warnings.ts";
import type { Geom } from "../../geometry/model/geom.ts";
import { asScene, childrenOf } from "../../geometry/model/hierarchy.ts";
import type { union } from "../../geometry/solid/boolean/boolean.ts";
import { type Command, UsageError } from "../args/command.ts";
import { FILTER_FLAGS, warnOfLostTrappings, withSceneKept } from "./filter.ts";
import { inputNames, libraryOptions, readScene } from "./inputs.ts";
import { type BatchFlags, type OutputFlags, writeGeometry, writeOptions } from "./outputs.ts";
import { showingProgress } from "./progress.ts";

export interface BooleanFlags extends OutputFlags, BatchFlags {
  readonly with?: readonly string[];
}

/** `least` is the number of operands below which the command has nothing to do. */
export function booleanCommand(
  operation: typeof union,
  { details, examples, least }: { details: string; examples: string[]; least: 1 | 2 },
): Command<BooleanFlags> {
  return {
    operands: "[input...]",
    details: `${details} Each input is one solid, and "-" is standard input. The result has ` +
      "triangles, with the colours, materials, texture coordinates and fields of the faces that " +
      "they come from. Under Deno, --allow-read must cover manifold.wasm, a file of the package.",
    flags: [
      {
        spec: "--with <file>",
        help: "A further operand, after the inputs; with --out-dir, of every job (may be repeated)",
        repeats: true,
      },
      ...FILTER_FLAGS,
    ],
    examples,
    async run(operands, flags) {
      writeOptions(flags); // Bad usage is seen before anything is read.
      const files = inputNames([...inputNames(operands), ...flags.with ?? []]), solids: Geom[] = [];
      if (files.length < 2 && flags.outDir !== undefined) {
        throw new UsageError(
          "with --out-dir each input is a job: name its other operand by --with",
        );
      }
      if (files.length < least) {
        throw new UsageError('two solids are needed; "-" is standard input');
      }
      for (const file of files) {
        solids.push(await readScene([file], { ...flags, shareVertices: true }));
      }
      const names = files.map((file) => file === "-" ? "<stdin>" : file);
      const options = { ...warningOnce(libraryOptions(flags)), names };
      const combine = (all: Geom): Promise<Geom> =>
        showingProgress(
          flags,
          (onProgress) =>
            operation(solids.length > 1 ? childrenOf(all) : [all], { ...options, onProgress }),
        );
      const scene = asScene(solids);
      const result = await withSceneKept(scene, flags, combine, { makesSolids: true });
      warnOfLostTrappings(scene, result, options);
      await writeGeometry(result, flags);
    },
  };
}
