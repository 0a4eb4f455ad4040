import { repair } from "../../geometry/solid/repair/repair.ts";
import { type Command, UsageError } from "../args/command.ts";
import { FILTER_FLAGS, runFilter } from "../io/filter.ts";
import type { OutputFlags } from "../io/outputs.ts";

interface Flags extends OutputFlags {
  readonly minPart?: number;
}

function share(text: string): number {
  const value = text.trim() === "" ? NaN : Number(text);
  if (value >= 0 && value <= 1) return value;
  throw new UsageError("Expected a number from 0 to 1, such as 0.01 for 1%.");
}

export const command: Command<Flags> = {
  operands: "[input...]",
  details:
    'The result is a solid that "oogl check" accepts, and a solid passes unchanged. Cracks are ' +
    "closed, faulty faces dropped, holes filled, crossings mended and overlapping shells united. " +
    "An open sheet is thickened, and a part that cannot be mended in place is remeshed. Standard " +
    "error tells what was done, and how far the surface moved.",
  flags: [
    {
      spec: "--min-part <ratio>",
      help: "Drop parts with less than this share of the area (default: keep all)",
      parse: share,
    },
    ...FILTER_FLAGS,
  ],
  examples: [
    "oogl repair scan.ply -o solid.3mf",
    "oogl repair --min-part 0.01 scan.ply | oogl check",
    "oogl repair downloads/ --out-dir solids --to stl",
  ],
  run: (operands, flags) =>
    runFilter(
      operands,
      { ...flags, shareVertices: true },
      (geom, options) => repair(geom, { ...options, minPart: flags.minPart }),
      { makesSolids: true },
    ),
};
