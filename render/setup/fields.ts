/** How the fields of a geometry are shown: as colours on surfaces, as a cloud, or as arrows. */

import { OoglError } from "../../core/error.ts";
import { warn } from "../../core/warnings.ts";
import type { Appearance } from "../../geometry/model/appearance.ts";
import type { Geom, Mesh } from "../../geometry/model/geom.ts";
import { mapShapes, nodesOf } from "../../geometry/model/hierarchy.ts";
import { toMesh } from "../../geometry/shapes/tessellate.ts";
import { arrows } from "../../geometry/shapes/arrows.ts";
import { hullPoints } from "../../geometry/volume/layout_parts.ts";
import type { Volume } from "../../geometry/volume/volume.ts";
import type { ColorBarOptions } from "../post/color_bar.ts";
import { defaultField, isSolid, paintField, type SolidPainter } from "./color_by.ts";
import type { ValueRange } from "./color_scale.ts";
import { cached, type SetupOptions } from "./options.ts";
import { toVoxels, type TransferFunction, transferFunctionFor } from "./voxels.ts";

/** Geometry whose fields have become things to draw. */
export interface ShownFields {
  readonly geom: Geom;
  /** The field that gives the colours, if one does. */
  readonly field?: string;
  /** What those colours mean. */
  readonly legend?: ColorBarOptions & { readonly label: string };
  readonly transfer?: TransferFunction;
}

/** The options that these pictures depend on. */
const KEYS = [
  ...["field", "color", "colormap", "range", "log", "volume", "volumeOpacity"] as const,
  ...["arrows", "arrowCount", "arrowScale"] as const,
];

const GLASS: Appearance = {
  transparent: true,
  material: { alpha: 0.1, diffuse: [0.5, 0.55, 0.6] },
};
/** Both ends of the usual colormaps stand out from this. */
const PLAIN: Appearance = { material: { diffuse: [0.9, 0.9, 0.9] } };

/** What shows the shape of a solid and hides nothing in it: the edges of a box, or a glassy skin. */
function shellOf(volume: Volume, { limits }: SetupOptions): Mesh {
  if ("positions" in volume.layout) {
    const { positions, faces } = toMesh(volume, { limits });
    return { kind: "mesh", positions, faces, appearance: GLASS };
  }
  const box = toMesh({ kind: "box", positions: new Float64Array(6) });
  return { ...box, positions: hullPoints(volume.layout) };
}

function painted(
  geom: Geom,
  field: string,
  options: SetupOptions,
  solid?: SolidPainter,
): ShownFields {
  const { colormap, log, dice, limits, onWarning } = options;
  const asked = { field, colormap, log, range: options.range as ValueRange | undefined };
  const { geom: colored, range, label } = paintField(
    geom,
    { ...asked, dice, limits, onWarning },
    solid,
  );
  return { geom: colored, field, legend: { colormap, log, range, label } };
}

function asCloud(geom: Geom, field: string | undefined, options: SetupOptions): ShownFields {
  if (field === undefined) {
    throw new OoglError("the inside of a volume needs a field to be drawn by");
  }
  const solids = nodesOf(geom, options).filter(isSolid), grids: Volume[] = [];
  const shown = painted(geom, field, options, (volume, scalars, scale) => {
    const voxels = scalars && toVoxels(volume, scalars, scale, solids, options);
    if (voxels) grids.push(voxels);
    return { kind: "list", items: [shellOf(volume, options), ...voxels ? [voxels] : []] };
  });
  return { ...shown, transfer: transferFunctionFor(grids, options) };
}

/** Arrows take the colours, unless a cloud does, or a surface for which a field was asked. */
function withArrows(
  geom: Geom,
  cloud: ShownFields | undefined,
  options: SetupOptions,
): ShownFields {
  const { arrows: vectors, arrowCount: count, arrowScale: scale, field, color } = options;
  const { dice, limits, onWarning } = options;
  // One range for the frames of an animation then gives them one scale too.
  const top = (field ?? vectors) === vectors && !cloud ? Math.max(...options.range ?? []) : 0;
  const ceiling = top > 0 ? top : undefined;
  const glyphs = arrows(geom, { field: vectors!, count, scale, ceiling, dice, limits, onWarning });
  const beside = (shown: ShownFields, other: Geom): ShownFields => (
    { ...shown, geom: { kind: "list", items: [shown.geom, other] } }
  );
  if (cloud) return beside(cloud, { ...glyphs, appearance: color ? undefined : PLAIN });
  const rest = mapShapes(
    geom,
    (shape) => isSolid(shape) ? { kind: "list", items: [shellOf(shape, options)] } : shape,
    options,
  );
  const hasSurface = field !== undefined &&
    nodesOf(rest, options).some((node) =>
      (node.kind === "volume" || node.kind === "mesh" && node.faces.indices.length > 2) &&
      node.fields?.length
    );
  if (hasSurface) {
    return beside(painted(rest, field, options), {
      ...glyphs,
      appearance: color ? undefined : PLAIN,
    });
  }
  return beside(
    color && !field ? { geom: glyphs } : painted(glyphs, field ?? vectors!, options),
    rest,
  );
}

function show(geom: Geom, options: SetupOptions, isCurved: boolean): ShownFields {
  const { field = options.color && !options.volume ? undefined : defaultField(geom, options) } =
    options;
  const isCloud = options.volume && !isCurved && nodesOf(geom, options).some(isSolid);
  if (options.volume && !isCloud) {
    const needs = isCurved ? "in an ordinary Euclidean view" : "on a volume with solid cells";
    warn(options, "unused-volume", `render.volume has an effect only ${needs}`);
  }
  const cloud = isCloud ? asCloud(geom, field ?? options.arrows, options) : undefined;
  if (options.arrows !== undefined) return withArrows(geom, cloud, options);
  return cloud ?? (field === undefined ? { geom } : painted(geom, field, options));
}

/** @throws {OoglError} For a field that is missing, or of the wrong kind. */
export function showFields(geom: Geom, options: SetupOptions, isCurved: boolean): ShownFields {
  const inputs = KEYS.map((key) => options[key]);
  return cached(
    geom,
    ["fields", isCurved, ...inputs],
    options,
    () => show(geom, options, isCurved),
  );
}
