import { contour } from "../../geometry/fields/contour.ts";
import { type Command, UsageError } from "../args/command.ts";
import { SCALAR_FLAG } from "../args/shared_flags.ts";
import { finiteNumber } from "../args/values.ts";
import { FILTER_FLAGS, runFilter } from "../io/filter.ts";
import type { OutputFlags } from "../io/outputs.ts";

export const command: Command<OutputFlags & { field?: string; value?: number[][] }> = {
  operands: "[input...]",
  details: "A volume gives surfaces, which face the higher values, and a surface gives lines. " +
    "All fields come along. A field on cells is first averaged to the points.",
  flags: [
    SCALAR_FLAG,
    {
      spec: "--value <v>",
      help: "The level, or several as A,B,C",
      parse: (text) => text.split(",").map(finiteNumber),
      repeats: true,
    },
    ...FILTER_FLAGS,
  ],
  examples: [
    "oogl contour scan.vti --value 500 -o bone.stl",
    "oogl contour result.vtu --field T --value 300,350 | oogl render --field p -o shells.png",
  ],
  run(operands, flags) {
    const { field } = flags, values = flags.value?.flat();
    if (!values?.length) throw new UsageError("say at which level, as in --value 0.5");
    return runFilter(
      operands,
      { ...flags, exactPipe: true },
      (geom, options) => contour(geom, { ...options, field, values }),
      { entersCells: true },
    );
  },
};
