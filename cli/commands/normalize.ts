import type { Geom } from "../../geometry/model/geom.ts";
import { type NormalizeMode, normalizer } from "../../geometry/transform/normalize.ts";
import type { Command } from "../args/command.ts";
import { FILTER_FLAGS, type Operation, runFilter } from "../io/filter.ts";
import type { OutputFlags } from "../io/outputs.ts";

interface Flags extends OutputFlags {
  readonly mode?: NormalizeMode;
}

export const command: Command<Flags> = {
  operands: "[input...]",
  details: "The bounding box is centred on the origin and its diagonal scaled to 2. The box is " +
    "that of each object (each), of the first (keep), or of all together (all); where a stream " +
    "goes out as OOGL, all means all so far.",
  flags: [
    {
      spec: "--mode <mode>",
      help: "Which box to fit (default: each)",
      choices: ["each", "all", "keep", "none"],
    },
    ...FILTER_FLAGS,
  ],
  examples: [
    "oogl normalize scan.ply -o unit.ply",
    "oogl normalize --mode all base.stl lid.stl -o both.off",
    "cat frames.oogl | oogl normalize --mode keep",
  ],
  async run(operands, flags) {
    const { mode = "each" } = flags;
    let fit: ((geom: Geom) => Geom) | undefined;
    const operation: Operation = (geom, options) =>
      (fit ??= normalizer({ ...options, mode }))(geom);
    await runFilter(operands, flags, operation, {
      eachObject: mode === "each" || mode === "keep",
      keepsScene: true,
    });
  },
};
