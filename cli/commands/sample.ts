import { sample } from "../../geometry/mesh/sample.ts";
import { type Command, UsageError } from "../args/command.ts";
import { FILTER_FLAGS, runFilter } from "../io/filter.ts";
import type { OutputFlags } from "../io/outputs.ts";
import { wholeNumberFrom } from "../args/values.ts";

interface Flags extends OutputFlags {
  readonly count?: number;
  readonly seed?: number;
}

export const command: Command<Flags> = {
  operands: "[input...]",
  details: "The points are random, even by area, and carry normals, colours, texture coordinates " +
    "and fields. As OOGL, each object of a stream gets that many; other formats sample the scene.",
  flags: [
    { spec: "-n, --count <n>", help: "How many points (required)", parse: wholeNumberFrom(1) },
    {
      spec: "--seed <k>",
      help: "The same seed gives the same points (default: 0)",
      parse: wholeNumberFrom(0),
    },
    ...FILTER_FLAGS,
  ],
  examples: [
    "oogl sample -n 2048 chair.off -o chair.ply",
    "oogl normalize model.stl | oogl sample -n 10000 --seed 7 -o points.ply",
  ],
  async run(operands, flags) {
    const { count, seed } = flags;
    if (count === undefined) throw new UsageError("say how many points with -n N");
    await runFilter(operands, flags, (geom, options) => sample(geom, { ...options, count, seed }));
  },
};
