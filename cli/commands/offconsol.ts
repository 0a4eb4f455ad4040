import { quoted } from "../../core/error.ts";
import { weld } from "../../geometry/mesh/weld.ts";
import { type Command, UsageError } from "../args/command.ts";
import { runFilter } from "../io/filter.ts";
import type { InputFlags } from "../io/inputs.ts";

export const command: Command<InputFlags> = {
  operands: "[precision] [input...]",
  details:
    "Merges vertices no farther apart than the precision (default: 0), as weld does, and writes " +
    "one OFF. Faces stay. The input may be any geometry.",
  flags: [],
  raw: true,
  examples: ["oogl offconsol < soup.off > shared.off", "oogl offconsol 0.001 soup.off"],
  async run(operands, shared) {
    const given = Boolean(operands[0]?.trim()) && !Number.isNaN(Number(operands[0]));
    const precision = given ? Number(operands[0]) : 0, inputs = operands.slice(given ? 1 : 0);
    if (precision < 0) throw new UsageError(`the precision must be 0 or more, not ${precision}`);
    const flag = inputs.find((name) => /^-./.test(name));
    if (flag) throw new UsageError(`unknown option ${quoted(flag)}; try "oogl offconsol --help"`);
    await runFilter(
      inputs,
      { ...shared, to: "off" },
      (geom, options) => weld(geom, { ...options, precision }).mesh,
    );
  },
};
