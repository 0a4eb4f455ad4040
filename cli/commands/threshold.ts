import { threshold, type ThresholdOptions } from "../../geometry/fields/threshold.ts";
import { type Command, UsageError } from "../args/command.ts";
import { SCALAR_FLAG } from "../args/shared_flags.ts";
import { finiteNumber } from "../args/values.ts";
import { FILTER_FLAGS, runFilter } from "../io/filter.ts";
import type { OutputFlags } from "../io/outputs.ts";

function ends(text: string): [number, number] {
  const parts = text.split(/[,:]/);
  if (parts.length !== 2) throw new UsageError("Expected two numbers, as A,B.");
  const [low, high] = parts.map((part, k) =>
    part === "" ? (k ? Infinity : -Infinity) : finiteNumber(part)
  );
  if (low > high) throw new UsageError("Expected the least number first.");
  return [low, high];
}

type Flags = OutputFlags & Partial<Pick<ThresholdOptions, "field" | "range" | "cut">>;

export const command: Command<Flags> = {
  operands: "[input...]",
  details: "A cell stays if its value, or that at each of its points, lies within the range, " +
    "ends included. All fields come along, and a surface stays a surface.",
  flags: [
    SCALAR_FLAG,
    {
      spec: "--range <a,b>",
      help: "The least and the greatest value; leave one out for no limit, as in 300,",
      parse: ends,
    },
    { spec: "--cut", help: "Cut the cells in which the field passes an end of the range" },
    ...FILTER_FLAGS,
  ],
  examples: [
    "oogl threshold result.vtu --field region --range 2,2 -o rotor.vtu",
    "oogl threshold result.vtu --field T --range 350, --cut | oogl integrate",
  ],
  run(operands, flags) {
    const { field, range, cut } = flags;
    if (!range) throw new UsageError("say which values stay, as in --range 0,1");
    return runFilter(
      operands,
      { ...flags, exactPipe: true },
      (geom, options) => threshold(geom, { ...options, field, range, cut }),
    );
  },
};
