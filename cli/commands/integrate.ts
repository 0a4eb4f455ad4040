import { printable } from "../../core/error.ts";
import { suffixOf } from "../../formats/detect/detect.ts";
import { toBytes } from "../../formats/stream/text.ts";
import { type Integrals, integrate } from "../../geometry/fields/integrate.ts";
import { type Command, UsageError } from "../args/command.ts";
import { columns, jsonText } from "../io/console.ts";
import { INPUT_FLAGS, type InputFlags, libraryOptions, readScene } from "../io/inputs.ts";
import { BATCH_FLAGS, OUTPUT_FLAG, outputFile } from "../io/outputs.ts";
import { writeTable } from "../probe/table.ts";

interface Flags extends InputFlags {
  readonly json?: boolean;
  readonly output?: string;
}

const MEASURES = ["points", "length", "area", "volume"];

function report({ dimension, measure, integrals, means, fluxes = {} }: Integrals): string {
  const text = (value: number | readonly number[]): string =>
    [value].flat().map((x) => Number(x.toPrecision(7))).join(" ");
  const flows = new Map(Object.entries(fluxes));
  const rows = Object.keys(integrals).map((name) => [
    printable(name),
    text(integrals[name]),
    text(means[name]),
    text(flows.get(name) ?? []),
  ]);
  const heading = ["field", "integral", "mean", flows.size ? "flux" : ""];
  const table = rows.length ? `\n${columns([heading, ...rows])}` : "";
  return `${MEASURES[dimension]}  ${text(measure)}\n${table}`;
}

export const command: Command<Flags> = {
  operands: "[input...]",
  details: "Sums over the cells of highest dimension, by their own shape functions. On a surface " +
    "each vector also has a flux, which is positive the way that the faces look.",
  flags: [
    { spec: "--json", help: "Print JSON, with every digit" },
    OUTPUT_FLAG,
    ...INPUT_FLAGS,
    ...BATCH_FLAGS,
  ],
  examples: [
    "oogl integrate flow.vtu",
    "oogl slice flow.vtu --plane x=2 | oogl integrate --json | jq .fluxes.U",
  ],
  async run(operands, flags) {
    const suffix = suffixOf(outputFile(flags) ?? "");
    if (!["", ".json", ".txt"].includes(suffix)) {
      throw new UsageError(`integrate writes a report, as .json or .txt, not ${suffix}`);
    }
    const found = integrate(await readScene(operands, flags), libraryOptions(flags));
    const text = flags.json || suffix === ".json" ? `${jsonText(found, 2)}\n` : report(found);
    await writeTable([toBytes(text)], flags);
  },
};
