import { boundary, type BoundaryOptions } from "../../geometry/mesh/boundary.ts";
import { EDGE_KINDS } from "../../geometry/mesh/defects.ts";
import { type Command, UsageError } from "../args/command.ts";
import { FILTER_FLAGS, runFilter } from "../io/filter.ts";
import type { OutputFlags } from "../io/outputs.ts";
import { distance } from "../args/values.ts";

type Flags = OutputFlags & Pick<BoundaryOptions, "precision" | "segments" | "edges">;

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

export const command: Command<Flags> = {
  operands: "[precision] [input...]",
  details: "The result is a black VECT of the edges used exactly once after welding, joined into " +
    "the fewest polylines. A first operand that is a number is the precision.",
  flags: [
    {
      spec: "-p, --precision <distance>",
      help: "Take vertices no farther apart than this as one (default: 0)",
      parse: distance,
    },
    { spec: "--segments", help: "Write each edge as a polyline of its own, as Geomview does" },
    {
      spec: "--edges <kind>",
      help: "Find edges used once (the default), three times or more, or twice the same way",
      choices: EDGE_KINDS,
    },
    ...FILTER_FLAGS,
  ],
  examples: [
    "oogl bdy scan.stl -o holes.vect",
    "oogl bdy 1e-6 < parts.list | oogl info",
    "oogl bdy --edges non-manifold model.obj -o branches.obj",
  ],
  leading: (operands) => NUMBER.test(operands[0] ?? "") ? 1 : 0,
  async run(operands, flags) {
    const leads = NUMBER.test(operands[0] ?? ""), { segments, edges } = flags;
    if (leads && flags.precision !== undefined) {
      throw new UsageError(`the precision is given twice; for a file, write ./${operands[0]}`);
    }
    const precision = leads ? distance(operands[0]) : flags.precision;
    await runFilter(
      operands.slice(leads ? 1 : 0),
      { ...flags, shareVertices: true },
      (geom, options) => boundary(geom, { ...options, precision, segments, edges }),
    );
  },
};
