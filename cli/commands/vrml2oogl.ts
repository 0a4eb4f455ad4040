import { token } from "../../formats/oogl/write/names.ts";
import type { Command } from "../args/command.ts";
import { print } from "../io/console.ts";
import { filterCommand } from "../legacy/filter_flags.ts";
import { readScene } from "../io/inputs.ts";
import { writeGeometry } from "../io/outputs.ts";

export const command: Command = filterCommand({
  operands: "[NAME]",
  most: 1,
  details:
    "Reads VRML 1.0 or 2.0 from standard input. With NAME, writes GCL that defines that handle.",
  flags: {},
  examples: [
    "oogl vrml2oogl < scene.wrl > scene.list",
    "oogl vrml2oogl part < part.wrl > part.gcl",
  ],
  async run([name], _, shared) {
    const scene = await readScene([], { ...shared, from: "vrml" });
    if (name !== undefined) print(`(hdefine geometry ${token(name)} {\n`);
    await writeGeometry(scene, { ...shared, to: "oogl" });
    if (name !== undefined) print("})\n");
  },
});
