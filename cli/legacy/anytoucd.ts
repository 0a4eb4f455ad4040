import type { Command } from "../args/command.ts";
import { type InputFlags, readScene } from "../io/inputs.ts";
import { writeGeometry } from "../io/outputs.ts";

export const command: Command<InputFlags> = {
  legacy: true,
  operands: "[file...]",
  flags: [],
  details: "Colours become the field rgba, and normals the field normal.",
  examples: ["oogl anytoucd < scene.list > scene.inp"],
  async run(files, flags) {
    await writeGeometry(await readScene(files, flags), { ...flags, to: "ucd" });
  },
};
