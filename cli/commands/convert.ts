import { quoted } from "../../core/error.ts";
import { suffixOf } from "../../formats/detect/detect.ts";
import { targetOf } from "../../formats/write.ts";
import { diced, triangulated } from "../../geometry/shapes/tessellate.ts";
import { lacksPermission } from "../../io/failure.ts";
import { system } from "../../io/system.ts";
import { type Command, UsageError } from "../args/command.ts";
import { FILTER_FLAGS, type Operation, runFilter } from "../io/filter.ts";
import { type OutputFlags, writeOptions } from "../io/outputs.ts";

interface Flags extends OutputFlags {
  readonly triangulate?: boolean;
}

function mayBeFile(name: string): boolean {
  try {
    return system().stat(name)?.kind === "file";
  } catch (error) {
    return lacksPermission("read", error);
  }
}

/** Whether the second of two operands is the output. */
function endsWithOutput(operands: readonly string[], { output, to }: Flags): boolean {
  if (operands.length !== 2 || output !== undefined) return false;
  const [input, last] = operands;
  if (last === "-" || !mayBeFile(last)) return true;
  if (to !== undefined) return false;
  if (suffixOf(input) !== suffixOf(last)) return true;
  throw new UsageError(
    `${quoted(last)} exists, and may be a second input. To overwrite it, put -o before it; ` +
      "to join the two, add -o FILE or --to FORMAT",
  );
}

function operationFor(flags: Flags): Operation {
  const { triangulate, fan, dice } = flags;
  if (triangulate || fan) return (geom, options) => triangulated(geom, { ...options, fan });
  // Other formats dice as they flatten; OOGL would keep the patches.
  return dice && targetOf(writeOptions(flags)).streams ? diced : (geom) => geom;
}

export const command: Command<Flags> = {
  operands: "[input...]",
  details:
    "OOGL, glTF, 3MF and VRML keep instances, and RIB its nesting; other targets are flattened. " +
    "Several inputs are one scene. Of exactly two names with no -o, the second is the output, " +
    "unless it exists and --to is given.",
  flags: [
    ...FILTER_FLAGS,
    { spec: "--triangulate", help: "Cut polygons into triangles, within their outline" },
    { spec: "--fan", help: "Cut polygons into fans of triangles, with no check for concavity" },
  ],
  examples: [
    "oogl convert model.off model.stl",
    "oogl convert teapot.bez --dice 20 -o teapot.ply.gz",
    "oogl convert base.stl lid.obj -o both.off",
    "oogl convert scans --out-dir meshes --to ply --skip-existing",
    "cat scene.list | oogl convert --to oogl --binary > scene.oogl",
  ],
  async run(operands, flags) {
    if (endsWithOutput(operands, flags)) {
      [operands, flags] = [[operands[0]], { ...flags, output: operands[1] }];
    }
    await runFilter(operands, flags, operationFor(flags), { keepsScene: true });
  },
};
