import { intersect } from "../../geometry/solid/boolean/boolean.ts";
import type { Command } from "../args/command.ts";
import { booleanCommand, type BooleanFlags } from "../io/booleans.ts";

export const command: Command<BooleanFlags> = booleanCommand(intersect, {
  details: "Keeps what lies in every input, and warns if nothing does.",
  examples: [
    "oogl intersect terrain.ply disc.stl -o coin.stl",
    "oogl intersect gear.stl housing.stl | oogl info",
  ],
  least: 2,
});
