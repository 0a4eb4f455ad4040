import { tube } from "../../geometry/shapes/tube.ts";
import type { Command } from "../args/command.ts";
import { FILTER_FLAGS, runFilter } from "../io/filter.ts";
import type { OutputFlags } from "../io/outputs.ts";
import { positive, wholeNumberFrom } from "../args/values.ts";

interface Flags extends OutputFlags {
  readonly radius?: number;
  readonly sides?: number;
}

export const command: Command<Flags> = {
  operands: "[input...]",
  details: "Each polyline and each edge of a face becomes a closed, outward tube, with a ball at " +
    "junctions and sharp bends. The pieces overlap and are not united. Colours are kept.",
  flags: [
    {
      spec: "--radius <r>",
      help: "Radius of the tubes (default: 1/100 of the longest side of the bounds)",
      parse: positive("a radius"),
    },
    { spec: "--sides <n>", help: "Faces around a tube (default: 12)", parse: wholeNumberFrom(3) },
    ...FILTER_FLAGS,
  ],
  examples: [
    "oogl tube --radius 0.05 knot.vect -o knot.stl",
    "oogl project --stereographic --wireframe tesseract.off | oogl tube -o tesseract.stl",
  ],
  async run(operands, flags) {
    const { radius, sides } = flags;
    await runFilter(operands, flags, (geom, options) => tube(geom, { ...options, radius, sides }));
  },
};
