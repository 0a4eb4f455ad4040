import { union } from "../../geometry/solid/boolean/boolean.ts";
import type { Command } from "../args/command.ts";
import { booleanCommand, type BooleanFlags } from "../io/booleans.ts";

export const command: Command<BooleanFlags> = booleanCommand(union, {
  details: "Keeps all that lies in any input, with no walls inside.",
  examples: [
    "oogl union body.stl handle.stl -o mug.stl",
    "oogl union figures/ --with base.stl --out-dir mounted --to stl",
  ],
  least: 1,
});
