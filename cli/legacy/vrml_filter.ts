/** The filters that write VRML, which differ only in the version. */

import { inheritAppearance } from "../../geometry/model/appearance.ts";
import type { Command } from "../args/command.ts";
import { filterCommand } from "./filter_flags.ts";
import { readScene } from "../io/inputs.ts";
import { writeGeometry } from "../io/outputs.ts";
import { wholeNumberFrom } from "../args/values.ts";

/** The command `name`, which writes the format `to`. */
export function vrmlFilter(name: string, to: "vrml" | "vrml1"): Command {
  return filterCommand({
    operands: "[file]",
    most: 1,
    details: "The hierarchy is kept, and a shared part is written once.",
    flags: {
      b: { value: "N", parse: wholeNumberFrom(2), help: "Dice each patch into N × N points" },
      s: { help: "Shade smoothly" },
    },
    examples: [
      `oogl ${name} scene.list > scene.wrl`,
      `oogl ${name} -b 16 -s teapot.bez > teapot.wrl`,
    ],
    async run(files, { b, s }, shared) {
      const scene = await readScene(files, shared);
      const geom = s
        ? {
          ...scene,
          appearance: inheritAppearance(scene.appearance ?? {}, {
            shading: "smooth",
            overrides: ["shading"],
          }),
        }
        : scene;
      await writeGeometry(geom, { ...shared, dice: b ?? shared.dice, to });
    },
  });
}
