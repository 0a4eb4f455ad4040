import type { Command } from "../args/command.ts";
import { filterCommand } from "../legacy/filter_flags.ts";
import { readScene } from "../io/inputs.ts";
import { writeGeometry } from "../io/outputs.ts";

export const command: Command = filterCommand({
  operands: "[file]",
  most: 1,
  flags: {},
  details: "Reads Graphics3D[...] as InputForm prints it, and the words that OOGL.m writes.",
  examples: ["oogl math2oogl < plot.m > plot.list"],
  async run(files, _, shared) {
    const scene = await readScene(files, { ...shared, from: "mathematica" });
    await writeGeometry(scene, { ...shared, to: "oogl" });
  },
});
