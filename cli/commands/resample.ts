import type { Vec3 } from "../../geometry/math/matrix.ts";
import { PROBE_METHODS, type ProbeMethod } from "../../geometry/probe/methods.ts";
import { resample, type ResampleGrid } from "../../geometry/probe/resample.ts";
import { type Command, UsageError } from "../args/command.ts";
import { FILTER_FLAGS } from "../io/filter.ts";
import { inputNames, libraryOptions, readScene } from "../io/inputs.ts";
import { type OutputFlags, writeGeometry, writeOptions } from "../io/outputs.ts";
import { box, finiteNumber, gridSize } from "../args/values.ts";

interface Flags extends OutputFlags, Pick<ResampleGrid, "bounds" | "slice"> {
  readonly onto?: string;
  readonly grid?: Vec3;
  readonly method?: ProbeMethod;
  readonly field?: readonly string[];
}

function plane(text: string): ResampleGrid["slice"] {
  const [, axis, value] = /^([xyz])=(.*)$/.exec(text.toLowerCase()) ?? [];
  if (!axis) throw new UsageError("Expected x, y or z and its value, such as z=0.5.");
  return { axis: axis as "x" | "y" | "z", at: finiteNumber(value) };
}

export const command: Command<Flags> = {
  operands: "[input...]",
  details: "The result is the target with the input's fields on its points, and NaN where a " +
    "point is outside the data. Write it in a format that holds fields, such as VTK or PLY.",
  flags: [
    {
      spec: "--onto <file>",
      help: "Onto the vertices of this geometry",
      conflicts: ["grid", "bounds", "slice"],
    },
    { spec: "--grid <nx,ny,nz>", help: "Onto a regular grid of so many points", parse: gridSize },
    {
      spec: "--slice <axis=value>",
      help: "Onto a plane, such as z=0.5 (256 points across, unless --grid says)",
      parse: plane,
    },
    {
      spec: "--bounds <min:max>",
      help: "The box of the grid or slice, as X,Y,Z:X,Y,Z (default: the input's)",
      parse: box,
    },
    { spec: "--method <name>", help: "How to interpolate (default: auto)", choices: PROBE_METHODS },
    { spec: "--field <name>", help: "Only this field (may be repeated)", repeats: true },
    ...FILTER_FLAGS,
  ],
  examples: [
    "oogl resample flow.vtu --onto wing.stl --field pressure -o wing.vtp",
    "oogl resample samples.csv --grid 64,64,64 --method shepard -o filled.vti",
    "oogl resample flow.vtu --slice z=0.5 --to vti | oogl render --field pressure -o slice.png",
  ],
  async run(operands, flags) {
    const { onto, grid: size, bounds, slice, method, field: fields } = flags;
    if ((onto ?? size ?? bounds ?? slice) === undefined) {
      throw new UsageError("say where with --onto FILE, --grid NX,NY,NZ or --slice AXIS=VALUE");
    }
    writeOptions(flags); // Bad usage is seen before anything is read.
    if (onto !== undefined) inputNames([...inputNames(operands), onto]); // At most one is "-".
    const target = onto === undefined
      ? { size, bounds, slice }
      : await readScene([onto], { ...flags, from: undefined });
    const options = { ...libraryOptions(flags), method, fields };
    await writeGeometry(resample(await readScene(operands, flags), target, options), flags);
  },
};
