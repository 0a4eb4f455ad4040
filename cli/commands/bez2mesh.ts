import { dicePatches } from "../../geometry/shapes/dice_patches.ts";
import { type Command, UsageError } from "../args/command.ts";
import { filterCommand, parseWord } from "../legacy/filter_flags.ts";
import { libraryOptions, readScene } from "../io/inputs.ts";
import { writeGeometry } from "../io/outputs.ts";
import { wholeNumberFrom } from "../args/values.ts";

export const command: Command = filterCommand({
  operands: "N [file]",
  most: 2,
  details: "Each patch becomes a MESH of N × N points. A negative N turns the patches over.",
  flags: {},
  examples: ["oogl bez2mesh 16 teapot.bez > teapot.list", "oogl bez2mesh -8 < inward.bez"],
  async run([count, ...files], _, shared) {
    if (count === undefined) throw new UsageError("N, the points along a side, is missing");
    const dice = parseWord("N", count, (text) => wholeNumberFrom(2)(text.replace(/^-/, "")));
    const options = { ...libraryOptions(shared), dice, turn: count.startsWith("-") };
    await writeGeometry(dicePatches(await readScene(files, shared), options), { to: "oogl" });
  },
});
