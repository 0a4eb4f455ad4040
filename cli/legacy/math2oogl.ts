import type { Command } from "../args/command.ts";
import { type InputFlags, readScene } from "../io/inputs.ts";
import { writeGeometry } from "../io/outputs.ts";

export const command: Command<InputFlags> = {
  legacy: true,
  operands: "[file]",
  flags: [],
  details: "Reads Graphics3D[...] as InputForm prints it, and the words that OOGL.m writes.",
  examples: ["oogl math2oogl < plot.m > plot.list"],
  async run(files, flags) {
    const scene = await readScene(files, { ...flags, from: "mathematica" });
    await writeGeometry(scene, { ...flags, to: "oogl" });
  },
};
