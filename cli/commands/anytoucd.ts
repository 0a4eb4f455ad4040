import type { Command } from "../args/command.ts";
import { filterCommand } from "../legacy/filter_flags.ts";
import { readScene } from "../io/inputs.ts";
import { writeGeometry } from "../io/outputs.ts";

export const command: Command = filterCommand({
  operands: "[file...]",
  flags: {},
  details: "Colours become the field rgba, and normals the field normal.",
  examples: ["oogl anytoucd < scene.list > scene.inp"],
  async run(files, _, shared) {
    await writeGeometry(await readScene(files, shared), { ...shared, to: "ucd" });
  },
});
