import { delaunay } from "../../geometry/delaunay/delaunay.ts";
import type { Command } from "../args/command.ts";
import { FILTER_FLAGS, runFilter } from "../io/filter.ts";
import type { OutputFlags } from "../io/outputs.ts";

interface Flags extends OutputFlags {
  readonly xy?: boolean;
}

export const command: Command<Flags> = {
  operands: "[input...]",
  details: "The vertices become tetrahedra that fill their convex hull, or triangles if they lie " +
    "in a plane, or a polyline if on a line. They keep their fields and colours; of repeated " +
    "points the first stays. Only .vtu and .vtk hold tetrahedra: other formats get the hull.",
  flags: [
    { spec: "--xy", help: "Triangulate from x and y alone and keep z, as for terrain" },
    ...FILTER_FLAGS,
  ],
  examples: [
    "oogl delaunay samples.csv -o samples.vtu",
    "oogl delaunay --xy survey.xyz -o land.ply",
  ],
  async run(operands, flags) {
    const plane = flags.xy ? "xy" : undefined;
    await runFilter(operands, flags, (geom, options) => delaunay(geom, { ...options, plane }));
  },
};
