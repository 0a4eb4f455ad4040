/** The flags that give positions: `--at`, `--line` with `-n`, and `--points`. */

import { checkLimit } from "../../core/limits.ts";
import type { Vec3 } from "../../geometry/math/matrix.ts";
import { type Flag, UsageError } from "../args/command.ts";
import { vector, wholeNumberFrom } from "../args/values.ts";
import { type InputFlags, inputNames, libraryOptions, openInput } from "../io/inputs.ts";
import { alongLine, inFile } from "./positions.ts";

export interface PositionFlags extends InputFlags {
  readonly at?: readonly Vec3[];
  readonly line?: readonly (readonly Vec3[])[];
  readonly count?: number;
  readonly points?: readonly string[];
}

/** x, y, z of positions, some at a time. A batch is valid only until the next is asked for. */
export type Batches = Iterable<Float64Array> | AsyncIterable<Float64Array>;

/** `X,Y,Z`, or `X,Y` for a position at z = 0. */
function position(text: string): Vec3 {
  return vector(text.split(",").length === 2 ? `${text},0` : text);
}

function lineEnds(text: string): Vec3[] {
  const ends = text.split(":");
  if (ends.length !== 2) throw new UsageError("Expected two positions, as X,Y,Z:X,Y,Z.");
  return ends.map(position);
}

/** A line has `onALine` positions, unless `-n` says. */
export function positionFlags(onALine: number): Flag[] {
  return [
    { spec: "--at <x,y,z>", help: "A position (may be repeated)", parse: position, repeats: true },
    {
      spec: "--line <x,y,z:x,y,z>",
      help: "Positions at even steps along a line, with both ends",
      parse: lineEnds,
      repeats: true,
    },
    {
      spec: "-n, --count <n>",
      help: `Positions on each line (default: ${onALine})`,
      parse: wholeNumberFrom(1),
    },
    {
      spec: "--points <file>",
      help: "A table of positions, or geometry with vertices at them; - is standard input",
      repeats: true,
    },
  ];
}

export function checkPositionFlags(operands: readonly string[], flags: PositionFlags): void {
  const { at, line, points, count } = flags;
  if (!at && !line && !points) {
    throw new UsageError("say where with --at X,Y,Z, --line X,Y,Z:X,Y,Z or --points FILE");
  }
  if (count !== undefined && !line) throw new UsageError("-n counts the positions of a --line");
  inputNames([...inputNames(operands), ...points ?? []]);
}

/** Files are looked for at once, so that a wrong name is seen before the data is read. */
export async function openPositions(flags: PositionFlags, onALine: number): Promise<Batches[]> {
  const sources: Batches[] = flags.at ? [[Float64Array.from(flags.at.flat())]] : [];
  const { line: lines = [], count = onALine } = flags;
  checkLimit(libraryOptions(flags), "elements", lines.length * count, "positions");
  for (const ends of lines) sources.push(alongLine(ends, count));
  for (const name of flags.points ?? []) sources.push(inFile(await openInput(name, flags)));
  return sources;
}
