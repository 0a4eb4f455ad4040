import { smooth, type SmoothingOptions } from "../../geometry/solid/smooth/smooth.ts";
import type { Command } from "../args/command.ts";
import { CREASE_FLAG } from "../args/shared_flags.ts";
import { wholeNumberFrom } from "../args/values.ts";
import { FILTER_FLAGS, runFilter } from "../io/filter.ts";
import type { OutputFlags } from "../io/outputs.ts";

type Flags = OutputFlags & Pick<SmoothingOptions, "iterations" | "boundary" | "crease">;

export const command: Command<Flags> = {
  operands: "[input...]",
  details:
    "The input becomes one welded mesh, whose vertices are moved by Taubin's filter. It takes " +
    "out bumps that are a few edges wide, and does not shrink the shape. To round a coarse model, " +
    "use subdivide.",
  flags: [
    {
      spec: "--iterations <count>",
      help: "More take out wider bumps (default: 10)",
      parse: wholeNumberFrom(0),
    },
    {
      spec: "--boundary <how>",
      help: "Leave boundaries where they are (the default), or smooth them as curves",
      choices: ["fixed", "smooth"],
    },
    CREASE_FLAG,
    ...FILTER_FLAGS,
  ],
  examples: [
    "oogl smooth scan.ply -o smooth.ply",
    "oogl smooth --iterations 50 --crease 60 part.stl -o smooth.stl",
  ],
  run(operands, flags) {
    const { iterations, boundary, crease } = flags;
    return runFilter(
      operands,
      { ...flags, shareVertices: true },
      (geom, options) => smooth(geom, { ...options, iterations, boundary, crease }),
    );
  },
};
