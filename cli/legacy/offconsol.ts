import { weld } from "../../geometry/mesh/weld.ts";
import { type Command, UsageError } from "../args/command.ts";
import { runFilter } from "../io/filter.ts";
import type { InputFlags } from "../io/inputs.ts";

export const command: Command<InputFlags> = {
  legacy: true,
  operands: "[precision] [input...]",
  details:
    "Merges vertices no farther apart than the precision (default: 0), as weld does, and writes " +
    "one OFF. Faces stay. The input may be any geometry.",
  flags: [],
  examples: ["oogl offconsol < soup.off > shared.off", "oogl offconsol 0.001 soup.off"],
  async run(operands, flags) {
    const given = Boolean(operands[0]?.trim()) && !Number.isNaN(Number(operands[0]));
    const precision = given ? Number(operands[0]) : 0, inputs = operands.slice(given ? 1 : 0);
    if (precision < 0) throw new UsageError(`the precision must be 0 or more, not ${precision}`);
    await runFilter(
      inputs,
      { ...flags, to: "off" },
      (geom, options) => weld(geom, { ...options, precision }).mesh,
    );
  },
};
