/** The filters that write VRML, which differ only in the version. */

import { inheritAppearance } from "../../geometry/model/appearance.ts";
import type { Command } from "../args/command.ts";
import { type InputFlags, readScene } from "../io/inputs.ts";
import { writeGeometry } from "../io/outputs.ts";
import { wholeNumberFrom } from "../args/values.ts";

type Flags = InputFlags & { readonly b?: number; readonly s?: true };

/** The command `name`, which writes the format `to`. */
export function vrmlFilter(name: string, to: "vrml" | "vrml1"): Command<Flags> {
  return {
    legacy: true,
    operands: "[file]",
    details: "The hierarchy is kept, and a shared part is written once.",
    flags: [
      { spec: "-b <n>", parse: wholeNumberFrom(2), help: "Dice each patch into N × N points" },
      { spec: "-s", help: "Shade smoothly" },
    ],
    examples: [
      `oogl ${name} scene.list > scene.wrl`,
      `oogl ${name} -b 16 -s teapot.bez > teapot.wrl`,
    ],
    async run(files, { b, s, ...flags }) {
      const scene = await readScene(files, flags);
      const geom = s
        ? {
          ...scene,
          appearance: inheritAppearance(scene.appearance ?? {}, {
            shading: "smooth",
            overrides: ["shading"],
          }),
        }
        : scene;
      await writeGeometry(geom, { ...flags, dice: b ?? flags.dice, to });
    },
  };
}

export const command = vrmlFilter("oogl2vrml", "vrml1");
