import { warn } from "../../core/warnings.ts";
import type { Feature } from "../../formats/losses.ts";
import { targetOf } from "../../formats/write.ts";
import { settleCollapsed, weld } from "../../geometry/mesh/weld.ts";
import type { Command } from "../args/command.ts";
import { FILTER_FLAGS, type Operation, runFilter } from "../io/filter.ts";
import { type OutputFlags, writeOptions } from "../io/outputs.ts";
import { distance } from "../args/values.ts";

interface Flags extends OutputFlags {
  readonly precision?: number;
  readonly dropCollapsed?: boolean;
}

async function operationFor(flags: Flags, isWelded: () => boolean): Promise<Operation> {
  const { precision } = flags, collapsed = flags.dropCollapsed ? "drop" : "keep";
  // OOGL has no values on corners, and its writer would part the vertices again to keep them.
  const oogl = targetOf(writeOptions(flags)).streams
    ? await import("../../formats/oogl/write/meshes.ts")
    : undefined;
  return (geom, options) => {
    const mesh = geom.kind === "mesh" && !precision && isWelded()
      ? settleCollapsed(geom, { ...options, collapsed })
      : weld(geom, { ...options, precision, collapsed }).mesh;
    if (!oogl) return mesh;
    const lost = new Set<Feature>(), plain = oogl.withoutCorners(mesh, lost);
    if (lost.size > 0) {
      const text = `OOGL cannot hold the ${[...lost].join(" and ")} of welded seams; OBJ can`;
      warn(options, "welded-seams", text);
    }
    return plain;
  };
}

export const command: Command<Flags> = {
  operands: "[input...]",
  details:
    "Each object becomes one mesh. Vertices within the precision merge, chains of them too, and " +
    "take the position, colour and fields of the first. Faces stay, in order.",
  flags: [
    {
      spec: "-p, --precision <distance>",
      help: "Merge vertices no farther apart than this (default: 0)",
      parse: distance,
    },
    { spec: "--drop-collapsed", help: "Remove repeated corners, and faces left with under three" },
    ...FILTER_FLAGS,
  ],
  examples: [
    "oogl weld part.stl -o part.ply",
    "oogl weld --precision 1e-6 --drop-collapsed scan.obj -o clean.obj",
    "cat parts.list | oogl weld | oogl info",
  ],
  async run(operands, flags) {
    const formats: string[] = [], onFormat = (name: string): void => void formats.push(name);
    // The reader of STL has then merged all equal vertices.
    const operation = await operationFor(flags, () => formats.join() === "stl");
    await runFilter(operands, { ...flags, shareVertices: true, onFormat }, operation, {
      keepsVertices: !flags.precision,
    });
  },
};
