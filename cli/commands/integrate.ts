import { printable } from "../../core/error.ts";
import { warningOnce } from "../../core/warnings.ts";
import { suffixOf } from "../../formats/detect/detect.ts";
import { toBytes } from "../../formats/stream/text.ts";
import { type Integrals, integrate } from "../../geometry/fields/integrate.ts";
import { type Command, UsageError } from "../args/command.ts";
import { columns, jsonText, printJson } from "../io/console.ts";
import {
  INPUT_FLAGS,
  type InputFlags,
  libraryOptions,
  readInputSeries,
  readScene,
} from "../io/inputs.ts";
import { BATCH_FLAGS, OUTPUT_FLAG, outputFile } from "../io/outputs.ts";
import { writeTable } from "../probe/table.ts";

interface Flags extends InputFlags {
  readonly json?: boolean;
  readonly output?: string;
}

type Result = Integrals & { readonly time?: number };

const MEASURES = ["points", "length", "area", "volume"];

function report({ time, dimension, measure, integrals, means, fluxes = {} }: Result): string {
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
  const when = time === undefined ? "" : `time ${time}, `;
  return `${when}${MEASURES[dimension]} ${text(measure)}\n${table}`;
}

export const command: Command<Flags> = {
  operands: "[input...]",
  details: "Sums over the cells of highest dimension, by their own shape functions. On a surface " +
    "each vector also has a flux, which is positive the way that the faces look. With --time all " +
    "there is a report for each step.",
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
    const file = outputFile(flags), suffix = suffixOf(file ?? "");
    if (!["", ".json", ".txt"].includes(suffix)) {
      throw new UsageError(`integrate writes a report, as .json or .txt, not ${suffix}`);
    }
    const options = warningOnce(libraryOptions(flags)), results: Result[] = [];
    if (flags.time === "all") {
      const series = await readInputSeries(operands, flags);
      for (const time of series.times) {
        results.push({ time, ...integrate(await series.at(time), options) });
      }
    } else results.push(integrate(await readScene(operands, flags), options));
    const json = flags.time === "all" ? results : results[0];
    if (flags.json && file === undefined) return printJson(json);
    const text = flags.json || suffix === ".json"
      ? `${jsonText(json)}\n`
      : results.map(report).join("\n");
    await writeTable([toBytes(text)], flags);
  },
};
