import { List } from "../../core/lists.ts";
import { type StreamlineOptions, streamlines } from "../../geometry/fields/streamlines.ts";
import type { Command } from "../args/command.ts";
import { positive } from "../args/values.ts";
import { FILTER_FLAGS } from "../io/filter.ts";
import { libraryOptions, readScene } from "../io/inputs.ts";
import { type OutputFlags, writeGeometry, writeOptions } from "../io/outputs.ts";
import {
  checkPositionFlags,
  openPositions,
  type PositionFlags,
  positionFlags,
} from "../probe/where.ts";

type Flags =
  & OutputFlags
  & PositionFlags
  & Pick<StreamlineOptions, "field" | "length" | "direction">;

const SEEDS_ON_A_LINE = 20;

export const command: Command<Flags> = {
  operands: "[input...]",
  details: "A line starts at each position, and ends at the edge of the data, where the flow " +
    "rests, or at the length. It carries every field, and IntegrationTime is the time from its seed.",
  flags: [
    { spec: "--field <name>", help: "The vector field to follow (default: the only one)" },
    ...positionFlags(SEEDS_ON_A_LINE),
    {
      spec: "--length <l>",
      help: "The longest that a line gets each way (default: ten diagonals of the data)",
      parse: positive("a length"),
    },
    {
      spec: "--direction <way>",
      help: "With the flow or against it (default: forward)",
      choices: ["forward", "backward", "both"],
    },
    ...FILTER_FLAGS,
  ],
  examples: [
    "oogl streamlines flow.vtu --field U --at 0,1,1 --length 5 -o line.vtp",
    "oogl streamlines flow.vtu --field U --line 0,0,1:0,2,1 | oogl tube | oogl render --field U -o flow.png",
  ],
  async run(operands, flags) {
    checkPositionFlags(operands, flags);
    writeOptions(flags); // Bad usage is seen before anything is read.
    const seeds = new List(Float64Array), { field, length, direction } = flags;
    for (const source of await openPositions(flags, SEEDS_ON_A_LINE)) {
      for await (const batch of source) seeds.append(batch);
    }
    const options = { ...libraryOptions(flags), field, length, direction };
    await writeGeometry(
      streamlines(await readScene(operands, flags), seeds.toArray(), options),
      { ...flags, exactPipe: true },
    );
  },
};
