import { withNormals } from "../../geometry/mesh/with_normals.ts";
import { type Command, UsageError } from "../args/command.ts";
import { CREASE_FLAG } from "../args/shared_flags.ts";
import { FILTER_FLAGS, runFilter } from "../io/filter.ts";
import type { OutputFlags } from "../io/outputs.ts";

interface Flags extends OutputFlags {
  readonly by?: "vertex" | "face";
  readonly crease?: number;
}

export const command: Command<Flags> = {
  operands: "[input...]",
  details: "The new normals replace any in the input. Vertices at one position are smoothed " +
    "together, welded or not; one that has several normals is repeated for each.",
  flags: [
    {
      spec: "--by <what>",
      help: "Smooth at each vertex (the default), or flat on each face",
      choices: ["vertex", "face"],
    },
    CREASE_FLAG,
    ...FILTER_FLAGS,
  ],
  examples: [
    "oogl normals scan.ply -o smooth.ply",
    "oogl normals --crease 30 part.stl -o part.obj",
    "oogl normals --by face scene.list > faceted.list",
  ],
  async run(operands, flags) {
    const { by, crease } = flags;
    if (by === "face" && crease !== undefined) {
      throw new UsageError("--crease cannot be used with --by face");
    }
    await runFilter(
      operands,
      flags,
      (geom, options) => withNormals(geom, { ...options, by, crease }),
      { keepsScene: true },
    );
  },
};
