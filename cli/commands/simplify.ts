import { simplify } from "../../geometry/solid/simplify/simplify.ts";
import { type Command, UsageError } from "../args/command.ts";
import { distance, finiteNumber, wholeNumberFrom } from "../args/values.ts";
import { FILTER_FLAGS, runFilter } from "../io/filter.ts";
import type { OutputFlags } from "../io/outputs.ts";

interface Flags extends OutputFlags {
  readonly faces?: number;
  readonly ratio?: number;
  readonly error?: number;
}

function share(text: string): number {
  const value = finiteNumber(text);
  if (value > 0 && value <= 1) return value;
  throw new UsageError("Expected a number above 0 and at most 1.");
}

export const command: Command<Flags> = {
  operands: "[input...]",
  details:
    "Vertices are removed, and none is moved. Corners, boundaries, seams and borders of colour " +
    "stay, and a solid stays a solid; a warning says if that takes more triangles than were asked " +
    "for. A scene keeps its hierarchy, and its triangles go where they lessen the error most.",
  flags: [
    {
      spec: "--faces <count>",
      help: "Keep at most this many triangles, counting every copy of an instance",
      parse: wholeNumberFrom(1),
      conflicts: ["ratio", "error"],
    },
    {
      spec: "--ratio <share>",
      help: "Keep this share of the triangles, such as 0.1",
      parse: share,
      conflicts: ["error"],
    },
    {
      spec: "--error <distance>",
      help: 'Stay within this distance of the input, as "oogl distance" measures it',
      parse: distance,
    },
    ...FILTER_FLAGS,
  ],
  examples: [
    "oogl simplify --faces 50000 scan.ply -o light.ply",
    "oogl simplify --error 0.05 part.stl -o light.stl",
    "oogl simplify --ratio 0.25 scene.glb -o light.glb",
  ],
  run(operands, flags) {
    const { faces, ratio, error } = flags;
    if ((faces ?? ratio ?? error) === undefined) {
      throw new UsageError("say how far to simplify, with --faces, --ratio or --error");
    }
    return runFilter(
      operands,
      { ...flags, shareVertices: true },
      (geom, options) => simplify(geom, { ...options, faces, ratio, error }),
      { keepsScene: true },
    );
  },
};
