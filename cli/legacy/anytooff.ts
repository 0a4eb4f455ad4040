import { drawnMesh } from "../../geometry/model/drawn_mesh.ts";
import type { Command } from "../args/command.ts";
import { type InputFlags, libraryOptions, readScene } from "../io/inputs.ts";
import { writeGeometry } from "../io/outputs.ts";
import { warnOfViewsLostToMesh } from "../io/lost_views.ts";

type Flags = InputFlags & Partial<Record<"n" | "non" | "noc" | "nd" | "3d", true>>;

export const command: Command<Flags> = {
  legacy: true,
  operands: "[file...]",
  flags: [
    { spec: "-n", help: "Compute the normals that are missing", conflicts: ["non"] },
    { spec: "-non", help: "Write no normals" },
    { spec: "-noc", help: "Write no colours" },
    { spec: "-nd", help: "Keep coordinates beyond the third (the default)", conflicts: ["3d"] },
    { spec: "-3d", help: "Cut N-dimensional points to three coordinates" },
  ],
  examples: ["oogl anytooff scene.list > scene.off", "oogl anytooff -n -noc a.off b.stl"],
  async run(files, flags) {
    const geom = await readScene(files, flags), options = libraryOptions(flags);
    warnOfViewsLostToMesh(geom, options);
    const mesh = drawnMesh(geom, {
      ...options,
      normals: flags.n ? "add" : flags.non ? "drop" : "keep",
      colors: !flags.noc,
      higher: !flags["3d"],
    });
    await writeGeometry(mesh, { to: "off" });
  },
};
