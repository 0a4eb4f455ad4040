/** `oogl info` for many files: a line for each, printed as soon as it is known. */

import { printable } from "../../core/error.ts";
import { jsonText, print } from "../io/console.ts";
import { filesUnder, forEachInput } from "../io/each_input.ts";
import type { InputFlags } from "../io/inputs.ts";
import { aboveProgress } from "../io/progress.ts";
import type { Found } from "./report.ts";

type Column = readonly [heading: string, width: number, cell: (found: Found) => string | number];

const rounded = (value: number): number => Number(value.toPrecision(5));

function size({ bounds }: Found): string {
  return bounds?.max.map((max, axis) => rounded(max - bounds.min[axis])).join(" x ") ?? "-";
}

const COLUMNS: readonly Column[] = [
  ["FORMAT", 6, ({ format }) => format],
  ["VERTICES", 9, ({ vertices }) => vertices],
  ["FACES", 9, ({ faces }) => faces],
  ["AREA", 10, ({ faces, area }) => faces ? rounded(area) : "-"],
  ["VOLUME", 10, ({ volume }) => volume === null ? "-" : rounded(volume)],
  [
    "WATERTIGHT",
    10,
    ({ topology, defects, inverted, overlaps }) => {
      if (!topology.edges) return "-";
      if (defects.length || inverted.shells || overlaps?.faces) return "no";
      return overlaps?.partial ? "?" : "yes";
    },
  ],
  ["SIZE", 0, size],
];

/** Gives the exit status. */
export async function printRows(
  names: readonly string[],
  flags: InputFlags & { readonly json?: boolean },
  examine: (file: string) => Promise<Found>,
): Promise<number> {
  const { files, status } = filesUnder(names);
  const width = files.reduce((most, file) => Math.max(most, printable(file).length), "FILE".length);
  const row = (file: string, cell: (column: Column) => string | number): string => {
    const cells = COLUMNS.map((column) => `${cell(column)}`.padStart(column[1]));
    return `${printable(file).padEnd(width)}  ${cells.join("  ")}\n`;
  };
  if (!flags.json) print(row("FILE", ([heading]) => heading));
  return await forEachInput(files, flags, examine, (found, file) => {
    const line = flags.json
      ? `${jsonText({ file, ...found })}\n`
      : row(file, ([, , cell]) => cell(found));
    aboveProgress(() => print(line));
  }) || status;
}
