import { targetOf } from "../../formats/write.ts";
import { sliceVolume } from "../../geometry/fields/contour.ts";
import { hasVolumeCells } from "../../geometry/fields/threshold.ts";
import { slice, type SliceOptions } from "../../geometry/solid/cut/slice.ts";
import { type Command, UsageError } from "../args/command.ts";
import { planeOrNormal } from "../args/plane.ts";
import { wholeNumberFrom } from "../args/values.ts";
import { FILTER_FLAGS, runFilter } from "../io/filter.ts";
import { type OutputFlags, writeOptions } from "../io/outputs.ts";

export const command: Command<OutputFlags & Partial<Pick<SliceOptions, "plane" | "count">>> = {
  operands: "[input...]",
  details:
    "The sections of a surface are joined polylines. Seen from where the normal points, a solid's outlines " +
    "run counter-clockwise and its holes clockwise. SVG is in true size, a unit to a millimetre, " +
    "with the layers side by side. The sections of a volume are polygons with all of its fields, " +
    "or in SVG their outlines.",
  flags: [
    {
      spec: "--plane <plane>",
      help: "Such as z=0.5, or a point and a normal as X,Y,Z:NX,NY,NZ; with --count, z or NX,NY,NZ",
      parse: planeOrNormal,
    },
    {
      spec: "--count <n>",
      help: "Divide the model into so many equal layers, and slice each at its middle",
      parse: wholeNumberFrom(1),
    },
    ...FILTER_FLAGS,
  ],
  examples: [
    "oogl slice --plane z=0.5 model.stl | oogl info",
    "oogl slice --plane z --count 12 model.stl -o layers.svg",
    "oogl slice --plane y=0 result.vtu | oogl render --field p -o section.png",
  ],
  run(operands, flags) {
    const { plane, count } = flags;
    if (!plane || !plane.point && !count) {
      throw new UsageError("say where to slice, as in --plane z=0.5 or --plane z --count 10");
    }
    if (plane.point && count) {
      throw new UsageError(
        "--count places the planes, so give only a direction: --plane z or NX,NY,NZ",
      );
    }
    const isDrawing = targetOf(writeOptions(flags)).name === "svg";
    return runFilter(
      operands,
      { ...flags, shareVertices: true, exactPipe: true },
      (geom, options) =>
        (!isDrawing && hasVolumeCells(geom, options) ? sliceVolume : slice)(geom, {
          ...options,
          plane,
          count,
        }),
      { entersCells: true },
    );
  },
};
