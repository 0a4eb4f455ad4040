import { parseDefinition } from "../../geometry/expression/parse.ts";
import { calc } from "../../geometry/fields/calc.ts";
import { type Command, UsageError } from "../args/command.ts";
import { FILTER_FLAGS, runFilter } from "../io/filter.ts";
import type { OutputFlags } from "../io/outputs.ts";
import { asUsage } from "../args/values.ts";

interface Flags extends OutputFlags {
  readonly let?: readonly string[];
}

export const command: Command<Flags> = {
  operands: "[input...]",
  details: "A formula has fields, components (U_0, T_xy), x y z, pi, + - * / ^, comparisons, " +
    "&& || !, A ? B : C, vectors [A, B, C], the usual functions, and mag dot cross grad div curl. " +
    'Put an odd name in quotes: "wall shear". The result is on the cells if a field in it is; ' +
    "points(F) and cells(F) average a field onto the others.",
  flags: [
    {
      spec: "--let <name=formula>",
      help: "A new field, which later ones can use (may be repeated)",
      repeats: true,
    },
    ...FILTER_FLAGS,
  ],
  examples: [
    "oogl calc flow.vtu --let 'speed=mag(U)' --let 'Cp=p/(0.5*1.2*10^2)' -o more.vtu",
    "oogl calc flow.vtu --let 'energy=dot(U,U)/2' | oogl integrate",
    "oogl calc part.stl --let 'height=z' | oogl render --field height -o part.png",
  ],
  async run(operands, flags) {
    const definitions = flags.let;
    if (!definitions) throw new UsageError("say what to compute with --let 'NAME=FORMULA'");
    asUsage(() => definitions.forEach(parseDefinition)); // Seen before anything is read.
    await runFilter(
      operands,
      { ...flags, exactPipe: true },
      (geom, options) => calc(geom, definitions, options),
    );
  },
};
