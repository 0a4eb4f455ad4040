/** Parts of a data set: by a range of values, or on one side of a plane. */

import { finiteRange } from "../../core/arrays.ts";
import { OoglError } from "../../core/error.ts";
import { warn } from "../../core/warnings.ts";
import { sequence } from "../model/cells.ts";
import type { Field, Geom, Mesh } from "../model/geom.ts";
import { nodesOf } from "../model/hierarchy.ts";
import { type CutOptions, keepsAbove } from "../solid/cut/cut.ts";
import { warnOfMiss } from "../solid/cut/plane.ts";
import { CELL } from "../volume/cell_types.ts";
import { keepCells } from "../volume/hidden.ts";
import { surfaceData } from "../volume/layout.ts";
import { cellTotal, unstructured } from "../volume/layout_parts.ts";
import type { Volume } from "../volume/volume.ts";
import { clipCells } from "./clip_cells.ts";
import { measurePoints } from "./contour.ts";
import { CellRange } from "./crossed_cells.ts";
import type { FieldOptions } from "./domain.ts";
import {
  chooseScalar,
  describeRange,
  findDefinedCells,
  inPrecisionOf,
  type ScalarOptions,
  visibleCells,
  warnOfUndefined,
} from "./scalars.ts";

/** Options of {@linkcode threshold}. */
export interface ThresholdOptions extends ScalarOptions {
  /** The least and the greatest value that stay. Either may be infinite. */
  readonly range: readonly [number, number];
  /** Whether to cut cells where a field on points passes the ends of the range. */
  readonly cut?: boolean;
}

/** Whether there are cells that a surface cannot stand for: grids, solids or curved ones. */
export function hasVolumeCells(geom: Geom, options: FieldOptions): boolean {
  return nodesOf(geom, options).some((node) =>
    node.kind === "volume" &&
    (node.layout.type !== "unstructured" ||
      node.layout.cellTypes.some((vtk) => vtk >= CELL.tetrahedron))
  );
}

/** The part where `values` are at `level` or on its `side`. Those within `tolerance` are at it. */
function keepSide(
  volume: Volume,
  { values, level, tolerance }: { values: ArrayLike<number>; level: number; tolerance: number },
  side: 1 | -1,
  options: FieldOptions,
): Volume {
  const heights = new Float64Array(values.length);
  for (let i = 0; i < heights.length; i++) heights[i] = side * (values[i] - level);
  const cells = {
    layout: unstructured(volume.layout, options),
    fields: volume.fields ?? [],
    values: heights,
  };
  const { layout, fields } = clipCells(cells, tolerance, options);
  return keepCells(
    { ...volume, layout, ...volume.fields && { fields } },
    sequence(cellTotal(layout)),
  );
}

function cutToRange(volume: Volume, scalar: Field, range: number[], options: FieldOptions): Volume {
  const { values, name } = scalar, [least, greatest] = finiteRange(values);
  const defined = findDefinedCells(
    { layout: unstructured(volume.layout, options), values },
    name,
    options,
  );
  // The scalar rides along as the first field.
  const own = { ...scalar, values: Float64Array.from(values) };
  let part: Volume = { ...volume, fields: [own, ...volume.fields ?? []] };
  if (defined) part = keepCells(part, defined);
  const tolerance = 2 ** -40 * (greatest - least);
  for (const [level, side] of [[range[0], 1], [range[1], -1]] as const) {
    if (!Number.isFinite(level)) continue;
    part = keepSide(part, { values: part.fields![0].values, level, tolerance }, side, options);
  }
  return { ...part, fields: part.fields!.slice(1) };
}

function pickInRange(
  volume: Volume,
  scalar: Field,
  [low, high]: number[],
  options: FieldOptions,
): Volume {
  const layout = unstructured(volume.layout, options), { values, on } = scalar;
  const range = new CellRange({ layout, values });
  let undefinedCells = 0;
  const picks = sequence(cellTotal(layout)).filter((cell) => {
    if (on === "points") range.atNodes(cell);
    else range.low = range.high = values[cell];
    if (range.low > -Infinity && range.high < Infinity) {
      return range.low >= low && range.high <= high;
    }
    undefinedCells++;
    return false;
  });
  warnOfUndefined(undefinedCells, scalar.name, options);
  return keepCells({ ...volume, layout }, picks);
}

/**
 * The cells whose value, or whose values at all of their points, lie within a range, with every field.
 * With `cut`, cells that pass an end of the range are cut there, as by {@linkcode cutVolume}. A surface
 * stays a mesh. Cells with NaN, and a range that leaves nothing, give a warning.
 *
 * @throws {OoglError} If the field is unknown or has several components, or the range is backward.
 */
export function threshold(geom: Geom, options: ThresholdOptions): Volume | Mesh {
  const [low, high] = options.range;
  if (!(low <= high && low < Infinity && high > -Infinity)) {
    throw new OoglError(`${low} to ${high} is not a range: the least value comes first`);
  }
  const volume = visibleCells(geom, options), scalar = chooseScalar(volume, options);
  const range = options.range.map((end) => inPrecisionOf(scalar, end));
  const keep = options.cut && scalar.on === "points" ? cutToRange : pickInRange;
  const part = keep(volume, scalar, range, options);
  if (cellTotal(part.layout) === 0) {
    const text = `no ${keep === cutToRange ? "part" : "whole cell"} lies within ${low} to ${high}`;
    warn(options, "range-misses", `${text}: ${describeRange(scalar)}`);
  }
  return nodesOf(geom, options).some(({ kind }) => kind === "volume") ? part : surfaceData(part);
}

/**
 * The cells on one side of a plane, with every field. Those that it does not cross stay as they are.
 * The others become tetrahedra and pyramids, which meet straight neighbours face to face; a curved
 * cell is first divided as by `contour`. A plane that misses gives a warning, and all or nothing.
 *
 * @throws {OoglError} If there is no plane, or the cells would pass a limit.
 */
export function cutVolume(geom: Geom, options: CutOptions): Volume {
  const side = keepsAbove(options) ? 1 : -1, volume = visibleCells(geom, options);
  const heights = measurePoints(volume.layout, options.plane),
    part = keepSide(volume, heights, side, options);
  const { level, least, greatest, tolerance } = heights;
  if (greatest <= level + tolerance || least >= level - tolerance) {
    warnOfMiss(heights, cellTotal(part.layout) ? "all of it is kept" : "nothing is left", options);
  }
  return part;
}
