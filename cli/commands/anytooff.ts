import { drawnMesh } from "../../geometry/model/drawn_mesh.ts";
import { type Command, UsageError } from "../args/command.ts";
import { filterCommand } from "../legacy/filter_flags.ts";
import { libraryOptions, readScene } from "../io/inputs.ts";
import { writeGeometry } from "../io/outputs.ts";
import { warnOfViewsLostToMesh } from "../io/lost_views.ts";

export const command: Command = filterCommand({
  operands: "[file...]",
  flags: {
    n: { help: "Compute the normals that are missing" },
    non: { help: "Write no normals" },
    noc: { help: "Write no colours" },
    nd: { help: "Keep coordinates beyond the third (the default)" },
    "3d": { help: "Cut N-dimensional points to three coordinates" },
  },
  examples: ["oogl anytooff scene.list > scene.off", "oogl anytooff -n -noc a.off b.stl"],
  async run(files, flags, shared) {
    if (flags.n && flags.non) throw new UsageError("-n and -non cannot be used together");
    if (flags.nd && flags["3d"]) throw new UsageError("-nd and -3d cannot be used together");
    const geom = await readScene(files, shared), options = libraryOptions(shared);
    warnOfViewsLostToMesh(geom, options);
    const mesh = drawnMesh(geom, {
      ...options,
      normals: flags.n ? "add" : flags.non ? "drop" : "keep",
      colors: !flags.noc,
      higher: !flags["3d"],
    });
    await writeGeometry(mesh, { to: "off" });
  },
});
