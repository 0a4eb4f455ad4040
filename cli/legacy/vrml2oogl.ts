import { token } from "../../formats/oogl/write/names.ts";
import type { Command } from "../args/command.ts";
import { print } from "../io/console.ts";
import { type InputFlags, readScene } from "../io/inputs.ts";
import { writeGeometry } from "../io/outputs.ts";

export const command: Command<InputFlags> = {
  legacy: true,
  operands: "[NAME]",
  details:
    "Reads VRML 1.0 or 2.0 from standard input. With NAME, writes GCL that defines that handle.",
  flags: [],
  examples: [
    "oogl vrml2oogl < scene.wrl > scene.list",
    "oogl vrml2oogl part < part.wrl > part.gcl",
  ],
  async run([name], flags) {
    const scene = await readScene([], { ...flags, from: "vrml" });
    if (name !== undefined) print(`(hdefine geometry ${token(name)} {\n`);
    await writeGeometry(scene, { ...flags, to: "oogl" });
    if (name !== undefined) print("})\n");
  },
};
