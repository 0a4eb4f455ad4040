import { orient } from "../../geometry/mesh/orient.ts";
import type { Command } from "../args/command.ts";
import { FILTER_FLAGS, runFilter } from "../io/filter.ts";
import type { OutputFlags } from "../io/outputs.ts";

export const command: Command<OutputFlags> = {
  operands: "[input...]",
  details:
    "The input is flattened, and no vertex is moved or merged. Closed shells face outward, " +
    "or into their cavity if they lie inside a solid; open sheets keep the side that most of " +
    "their faces show. A warning gives the places where faces cannot be made to agree.",
  flags: FILTER_FLAGS,
  examples: ["oogl orient scan.stl -o fixed.stl", "oogl weld --precision 1e-6 a.obj | oogl orient"],
  run: (operands, flags) => runFilter(operands, flags, orient),
};
