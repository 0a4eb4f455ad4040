/** The part of `project` that starts from N dimensions. */

import { targetOf } from "../../formats/write.ts";
import {
  axisField,
  projectN,
  type ProjectNOptions,
  viewAxes,
} from "../../geometry/spaces/project_n.ts";
import { axes, axis, W_AS_AXIS_FLAG } from "./axes.ts";
import { type Flag, UsageError } from "./command.ts";
import type { Operation } from "../io/filter.ts";
import { type OutputFlags, writeOptions } from "../io/outputs.ts";
import { asUsage, finiteNumber } from "./values.ts";

export interface DimensionFlags extends OutputFlags {
  readonly axes?: readonly number[];
  readonly perspective?: number;
  readonly stereographic?: boolean;
  readonly wAsAxis?: boolean;
  readonly colorBy?: number;
  readonly colormap?: string;
  readonly wireframe?: boolean;
}

const FLAGS: readonly Flag[] = [
  {
    spec: "--axes <i,j,k>",
    help: "Show these axes of N-D geometry as x, y and z; each is x, y, z, w or a number from 0",
    parse: axes,
  },
  {
    spec: "--perspective <d>",
    help: "Project from 4-D, with the eye this far along the fourth axis",
    parse: finiteNumber,
  },
  { spec: "--stereographic", help: "Project from the 3-sphere in 4-D, with edges as arcs" },
  W_AS_AXIS_FLAG,
  { spec: "--color-by <axis>", help: "Colour by a coordinate of N-D geometry", parse: axis },
  { spec: "--colormap <map>", help: "The colours of --color-by (default: viridis)" },
];

export const DIMENSION_FLAGS = FLAGS.map((flag) => ({ ...flag, conflicts: ["space", "model"] }));

/** Formats that hold fields. Others would warn of them, and the default would turn from OOGL to VTK. */
const WITH_FIELDS = /^(ply|vt.|csv|pcd)$/;

/** The projection from N dimensions that the flags ask for, if any. */
export async function dimensionOperation(
  flags: DimensionFlags,
  refinement: ProjectNOptions,
): Promise<Operation | undefined> {
  const { axes, perspective, stereographic, wAsAxis, wireframe, colorBy } = flags;
  if (flags.colormap !== undefined && colorBy === undefined) {
    throw new UsageError("--colormap needs --color-by");
  }
  if ((axes ?? perspective ?? stereographic ?? wAsAxis ?? colorBy) === undefined) return undefined;
  const view = { ...refinement, axes, perspective, stereographic, wAsAxis, wireframe };
  asUsage(() => viewAxes(view));
  const holdsFields = WITH_FIELDS.test(targetOf(writeOptions(flags)).name);
  if (colorBy === undefined) {
    const fieldAxes = holdsFields ? undefined : [];
    return (geom, options) => projectN(geom, { ...options, ...view, fieldAxes });
  }
  const { colorByField } = await import("../../render/setup/color_by.ts");
  const { mapShapes } = await import("../../geometry/model/hierarchy.ts");
  const { parseValue } = await import("../../options/values.ts");
  const colormap = asUsage(() => parseValue("colormap", flags.colormap ?? "viridis"));
  const coloring = { field: axisField(colorBy), colormap, vertexColors: true };
  return (geom, options) => {
    const image = projectN(geom, { ...options, ...view, fieldAxes: [colorBy] });
    if (image.kind === "list" && image.items.length === 0) return image;
    const colored = colorByField(image, { ...options, ...coloring }).geom;
    return holdsFields ? colored : mapShapes(colored, (shape) => ({ ...shape, fields: undefined }));
  };
}
