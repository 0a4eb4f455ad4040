import { cutVolume, hasVolumeCells } from "../../geometry/fields/threshold.ts";
import { cut, type CutOptions } from "../../geometry/solid/cut/cut.ts";
import { type Command, UsageError } from "../args/command.ts";
import { plane } from "../args/plane.ts";
import { FILTER_FLAGS, runFilter } from "../io/filter.ts";
import type { OutputFlags } from "../io/outputs.ts";

export const command: Command<OutputFlags & Partial<Pick<CutOptions, "plane" | "keep">>> = {
  operands: "[input...]",
  details:
    "A solid stays a solid: the cut is capped, in the colour around it. An open surface is " +
    "only cut. A volume keeps its cells and fields; those that are cut become tetrahedra and " +
    "pyramids. Below is the side away from the normal, or of lower x, y or z.",
  flags: [
    {
      spec: "--plane <plane>",
      help: "Where to cut: such as z=0.5, or a point and a normal as X,Y,Z:NX,NY,NZ",
      parse: plane,
    },
    {
      spec: "--keep <side>",
      help: "The side that stays (default: below)",
      choices: ["below", "above"],
    },
    ...FILTER_FLAGS,
  ],
  examples: [
    "oogl cut --plane z=0.5 --keep above scan.ply -o flat-based.stl",
    "oogl cut --plane 0,0,0:1,1,0 model.off | oogl render -o inside.png",
    "oogl cut --plane y=0 result.vtu -o half.vtu",
  ],
  run(operands, flags) {
    const { plane, keep } = flags;
    if (!plane) throw new UsageError("say where to cut, as in --plane z=0.5");
    return runFilter(
      operands,
      { ...flags, shareVertices: true, exactPipe: true },
      (geom, options) =>
        (hasVolumeCells(geom, options) ? cutVolume : cut)(geom, { ...options, plane, keep }),
      { makesSolids: true },
    );
  },
};
