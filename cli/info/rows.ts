/** `oogl info` for many files: a line for each, printed as soon as it is known. */

import { printable } from "../../core/error.ts";
import { nameCell } from "../../formats/points/cells.ts";
import { jsonText, print } from "../io/console.ts";
import { filesUnder, forEachInput } from "../io/each_input.ts";
import type { InputFlags } from "../io/inputs.ts";
import { aboveProgress } from "../io/progress.ts";
import type { Found } from "./report.ts";

export interface RowFlags extends InputFlags {
  readonly json?: boolean;
  readonly csv?: boolean;
  readonly shard?: readonly [number, number];
}

type ReportColumn = readonly [
  heading: string,
  width: number,
  cell: (found: Found) => string | number,
];

const rounded = (value: number): number => Number(value.toPrecision(5));

function size({ bounds }: Found): string {
  return bounds?.max.map((max, axis) => rounded(max - bounds.min[axis])).join(" x ") ?? "-";
}

function watertightness({ topology, defects, inverted, overlaps }: Found): string {
  if (!topology.edges) return "-";
  if (defects.length || inverted.shells || overlaps?.faces) return "no";
  return overlaps?.partial ? "?" : "yes";
}

const COLUMNS: readonly ReportColumn[] = [
  ["FORMAT", 6, ({ format }) => format],
  ["VERTICES", 9, ({ vertices }) => vertices],
  ["FACES", 9, ({ faces }) => faces],
  ["AREA", 10, ({ faces, area }) => faces ? rounded(area) : "-"],
  ["VOLUME", 10, ({ volume }) => volume === null ? "-" : rounded(volume)],
  ["WATERTIGHT", 10, watertightness],
  ["SIZE", 0, size],
];

type CsvCell = string | number | boolean | null | undefined;

const xyz = (name: string, point: (found: Found) => readonly number[] | null | undefined) =>
  [..."XYZ"].map((axis, k) => [name + axis, (found: Found) => point(found)?.[k]] as const);

// deno-fmt-ignore
const MEASURES = [
  "format", "vertices", "faces", "triangles", "polylines", "segments", "length", "cells", "area", "volume", "colors",
] as const, COUNTS = [
  "edges", "boundaryEdges", "boundaryLoops", "nonManifoldEdges", "components", "euler", "closed", "oriented",
] as const;

/** The keys of `--json`, flat. */
const CSV_COLUMNS: readonly (readonly [heading: string, cell: (found: Found) => CsvCell])[] = [
  ...MEASURES.map((key) => [key, (found: Found) => found[key]] as const),
  ...xyz("min", ({ bounds }) => bounds?.min),
  ...xyz("max", ({ bounds }) => bounds?.max),
  ...xyz("centroid", ({ centroid }) => centroid),
  ...COUNTS.map((key) => [key, ({ topology }: Found) => topology[key]] as const),
  ["watertight", (found) => ({ yes: true, no: false })[watertightness(found)]],
  ["fields", ({ fields }) => fields.map(({ name }) => name).join(";")],
];

function csvRow(cells: readonly CsvCell[]): string {
  const text = (cell: CsvCell) => typeof cell === "string" ? nameCell(printable(cell), ",") : cell;
  return `${cells.map(text).join(",")}\n`;
}

/** Gives the exit status. */
export async function printRows(
  names: readonly string[],
  flags: RowFlags,
  examine: (file: string) => Promise<Found>,
): Promise<number> {
  const { files, status } = filesUnder(names, flags.shard);
  const width = files.reduce((most, file) => Math.max(most, printable(file).length), "FILE".length);
  const row = (file: string, cell: (column: ReportColumn) => string | number): string => {
    const cells = COLUMNS.map((column) => `${cell(column)}`.padStart(column[1]));
    return `${printable(file).padEnd(width)}  ${cells.join("  ")}\n`;
  };
  if (flags.csv) print(csvRow(["file", ...CSV_COLUMNS.map(([heading]) => heading)]));
  else if (!flags.json) print(row("FILE", ([heading]) => heading));
  return await forEachInput(files, flags, examine, (found, file) => {
    const line = flags.json
      ? `${jsonText({ file, ...found })}\n`
      : flags.csv
      ? csvRow([file, ...CSV_COLUMNS.map(([, cell]) => cell(found))])
      : row(file, ([, , cell]) => cell(found));
    aboveProgress(() => print(line));
  }) || status;
}
