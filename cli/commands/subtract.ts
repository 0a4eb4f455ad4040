import { subtract } from "../../geometry/solid/boolean/boolean.ts";
import type { Command } from "../args/command.ts";
import { booleanCommand, type BooleanFlags } from "../io/booleans.ts";

export const command: Command<BooleanFlags> = booleanCommand(subtract, {
  details: "Takes the later inputs away from the first. A cut face has the cutter's colour.",
  examples: [
    "oogl subtract plate.stl peg.stl slot.stl -o part.3mf",
    "oogl repair scan.ply | oogl subtract - peg.stl -o part.stl",
    "oogl subtract parts/ --with peg.stl --out-dir drilled --to stl",
  ],
  least: 2,
});
