import { quoted } from "../../core/error.ts";
import { dicePatches } from "../../geometry/shapes/patch.ts";
import { type Command, UsageError } from "../args/command.ts";
import { type InputFlags, libraryOptions, readScene } from "../io/inputs.ts";
import { writeGeometry } from "../io/outputs.ts";

export const command: Command<InputFlags> = {
  legacy: true,
  operands: "N [file]",
  details: "Each patch becomes a MESH of N × N points. A negative N turns the patches over.",
  flags: [],
  examples: ["oogl bez2mesh 16 teapot.bez > teapot.list", "oogl bez2mesh -8 < inward.bez"],
  async run([count, ...files], flags) {
    const dice = Math.abs(Number(count));
    if (!Number.isSafeInteger(dice) || dice < 2) {
      throw new UsageError(`N cannot be ${quoted(count)}. Expected a whole number of at least 2.`);
    }
    const options = { ...libraryOptions(flags), dice, turn: count.startsWith("-") };
    await writeGeometry(dicePatches(await readScene(files, flags), options), { to: "oogl" });
  },
};
