import { hull } from "../../geometry/solid/parts/hull.ts";
import type { Command } from "../args/command.ts";
import { FILTER_FLAGS, runFilter } from "../io/filter.ts";
import type { OutputFlags } from "../io/outputs.ts";

export const command: Command<OutputFlags> = {
  operands: "[input...]",
  details:
    "All inputs get one hull, of triangles; a point cloud will do. Its vertices are some of theirs, " +
    "with every digit, colour and field. A flat model is an error, since its hull has no volume.",
  flags: FILTER_FLAGS,
  examples: ["oogl hull part.stl -o collider.stl", "oogl hull cloud.xyz | oogl info"],
  run: (operands, flags) =>
    runFilter(operands, { ...flags, shareVertices: true }, hull, { makesSolids: true }),
};
