import { subdivide, type SubdivideOptions } from "../../geometry/solid/smooth/subdivide.ts";
import type { Command } from "../args/command.ts";
import { CREASE_FLAG } from "../args/shared_flags.ts";
import { wholeNumberFrom } from "../args/values.ts";
import { FILTER_FLAGS, runFilter } from "../io/filter.ts";
import type { OutputFlags } from "../io/outputs.ts";

type Flags = OutputFlags & Pick<SubdivideOptions, "levels" | "scheme" | "crease">;

export const command: Command<Flags> = {
  operands: "[input...]",
  details: "The input becomes one welded mesh. Boundaries and creases become smooth curves; with " +
    "--crease their sharp bends stay too. Colours, materials, texture coordinates and fields are kept.",
  flags: [
    {
      spec: "--levels <count>",
      help: "Subdivide this often, making about four faces of one each time (default: 1)",
      parse: wholeNumberFrom(0),
    },
    {
      spec: "--scheme <name>",
      help: "The rules (default: loop if all faces are triangles)",
      choices: ["loop", "catmull-clark"],
    },
    CREASE_FLAG,
    ...FILTER_FLAGS,
  ],
  examples: [
    "oogl subdivide --levels 3 cage.obj -o round.obj",
    "oogl subdivide --crease 40 part.stl -o fine.stl",
  ],
  run(operands, flags) {
    const { levels, scheme, crease } = flags;
    return runFilter(
      operands,
      { ...flags, shareVertices: true },
      (geom, options) => subdivide(geom, { ...options, levels, scheme, crease }),
    );
  },
};
