import { OoglError } from "../../core/error.ts";
import { warningOnce } from "../../core/warnings.ts";
import { suffixOf } from "../../formats/detect/detect.ts";
import { columnNames } from "../../formats/points/cells.ts";
import type { Series } from "../../formats/read.ts";
import { toBytes } from "../../formats/stream/text.ts";
import { PROBE_METHODS, type ProbeMethod } from "../../geometry/probe/methods.ts";
import { type ProbeOptions, Prober } from "../../geometry/probe/probe.ts";
import { ProbePool } from "../../io/pool/probes.ts";
import { type Command, UsageError } from "../args/command.ts";
import { isTerminal } from "../io/console.ts";
import { INPUT_FLAGS, libraryOptions, readInputSeries, readScene } from "../io/inputs.ts";
import { BATCH_FLAGS, OUTPUT_FLAG, outputFile } from "../io/outputs.ts";
import { type AnswerPrinter, csvPrinter, jsonPrinter } from "../probe/output.ts";
import { arrayFormatOf, chartFormatOf, checkTableName, writeTable } from "../probe/table.ts";
import {
  type Batches,
  checkPositionFlags,
  openPositions,
  type PositionFlags,
  positionFlags,
} from "../probe/where.ts";
import { pixelSize } from "../args/values.ts";

interface Flags extends PositionFlags {
  readonly field?: readonly string[];
  readonly method?: ProbeMethod;
  readonly json?: boolean;
  readonly jobs?: number;
  readonly output?: string;
  readonly to?: string;
  readonly size?: readonly number[];
}

const POINTS_ON_A_LINE = 100;

function checkChartUsage({ at, line, points, time, json }: Flags): void {
  if (json) throw new UsageError("--json cannot be written as a picture");
  if (line ? !at && !points : time === "all") return;
  throw new UsageError("a chart needs either --line, or --time all with --at or --points");
}

function checkUsage(operands: readonly string[], flags: Flags): void {
  const { size, output = "" } = flags;
  checkPositionFlags(operands, flags);
  if (chartFormatOf(output)) checkChartUsage(flags);
  else if (size) {
    throw new UsageError("--size is that of a chart, which -o FILE.png or FILE.svg asks for");
  } else if (!arrayFormatOf(flags)) {
    const writes = "probe writes CSV, TSV, JSON, NumPy's arrays, or a chart as an image or SVG";
    checkTableName(output, writes, '"oogl resample" writes geometry');
  }
}

type Printer = AnswerPrinter<string | Uint8Array | Promise<Uint8Array | string>>;

async function* answers(
  pool: ProbePool,
  sources: readonly Batches[],
  printer: Printer,
): AsyncGenerator<Uint8Array> {
  for (const source of sources) {
    for await (const [positions, batch] of pool.probe(source)) {
      yield* printer.batch(positions, batch);
    }
  }
  yield toBytes(await printer.end());
}

/** The answers at each time in turn. Every step is asked for the fields that the first has. */
async function* history(
  series: Series,
  sources: readonly Batches[],
  options: ProbeOptions,
  printerFor: (prober: Prober) => Printer,
): AsyncGenerator<Uint8Array> {
  const batches: Float64Array[] = [];
  for (const source of sources) for await (const batch of source) batches.push(batch.slice());
  let printer: Printer | undefined, columns: string | undefined;
  for (const time of series.times) {
    const prober = new Prober(await series.at(time), options);
    const own = prober.fields.flatMap(columnNames).join();
    if (own !== (columns ??= own)) {
      throw new OoglError(`the fields at the time ${time} have other components than the first`);
    }
    printer ??= printerFor(prober);
    options = { ...options, fields: prober.fields.map(({ name }) => name) };
    for (const positions of batches) yield* printer.batch(positions, prober.probe(positions), time);
  }
  yield toBytes(await printer!.end());
}

/** A chart, arrays, JSON or a table, as the flags and the output's name ask. */
async function choosePrinter(flags: Flags): Promise<(prober: Prober) => Printer> {
  const file = outputFile(flags), suffix = suffixOf(file ?? ""), format = chartFormatOf(file ?? "");
  if (format) {
    const { chartPrinter } = await import("../probe/chart.ts");
    const { line: lines = [], count = POINTS_ON_A_LINE, size } = flags;
    return (prober) =>
      chartPrinter(prober, { ...libraryOptions(flags), format, lines, count, size });
  }
  const arrays = arrayFormatOf(flags);
  if (arrays) {
    const { arrayPrinter } = await import("../probe/arrays.ts");
    return (prober) => arrayPrinter(prober, arrays, libraryOptions(flags));
  }
  if (flags.json || suffix === ".json") return ({ fields }) => jsonPrinter(fields);
  const separator = suffix === ".tsv" ? "\t" : ",",
    toTerminal = file === undefined && isTerminal(1);
  return (prober) => csvPrinter(prober, separator, toTerminal, flags.time === "all");
}

export const command: Command<Flags> = {
  operands: "[input...]",
  details: "Prints CSV with a row for each position: those of --at, then --line, then --points. " +
    "A position without z is at z = 0. Outside the data the values are empty. Rows from a pipe are answered as they arrive. " +
    "With -o FILE.png or FILE.svg it draws a chart, with a panel for each field: along --line, or over time with --time all.",
  flags: [
    ...positionFlags(POINTS_ON_A_LINE),
    { spec: "--field <name>", help: "Report only this field (may be repeated)", repeats: true },
    {
      spec: "--method <name>",
      help: "How values between points are found; auto is linear in cells, else delaunay",
      choices: PROBE_METHODS,
    },
    { spec: "--json", help: "Print JSON; nearest adds the index, point and distance" },
    {
      spec: "--size <WxH>",
      help: "The size of a chart in pixels (default: 800 wide, and high to suit)",
      parse: pixelSize,
    },
    OUTPUT_FLAG,
    {
      spec: "--to <format>",
      help: "Write NumPy's arrays (default: by suffix)",
      choices: ["npz", "npy"],
    },
    ...INPUT_FLAGS,
    ...BATCH_FLAGS,
  ],
  examples: [
    "oogl probe flow.vtu --at 1,2,3",
    "oogl probe flow.vtu --line 0,0,0:1,0,0 -n 50 --field pressure -o profile.csv",
    "oogl probe flow.vtu --line 0,0,0:1,0,0 -o profile.svg",
    "oogl probe run.pvd --time all --at 1,2,3",
    "oogl probe samples.csv --points sensors.csv --method nearest --json",
  ],
  async run(operands, flags) {
    checkUsage(operands, flags);
    const sources = await openPositions(flags, POINTS_ON_A_LINE);
    const options = warningOnce({
      ...libraryOptions(flags),
      method: flags.method,
      fields: flags.field,
    });
    const timed = flags.time === "all", printerFor = await choosePrinter(flags);
    if (timed) {
      const series = await readInputSeries(operands, flags);
      return await writeTable(history(series, sources, options, printerFor), flags);
    }
    const pool = new ProbePool(await readScene(operands, flags), options, flags.jobs);
    try {
      await writeTable(answers(pool, sources, printerFor(pool.prober)), flags);
    } finally {
      await pool.close();
    }
  },
};
