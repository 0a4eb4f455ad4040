/** The mesh or grid on whose points new fields are put. */

import { OoglError } from "../../core/error.ts";
import type { Vec3 } from "../math/matrix.ts";
import { byAxis, subtract } from "../math/vector.ts";
import type { Bounds } from "../model/bounds.ts";
import { sequence } from "../model/cells.ts";
import { flatten, type FlattenOptions } from "../model/flatten.ts";
import type { Field, Geom, Mesh } from "../model/geom.ts";
import { nodesOf } from "../model/hierarchy.ts";
import { asVolume } from "../volume/layout.ts";
import { pointCount, positionsAt } from "../volume/layout_parts.ts";
import type { UniformLayout, Volume } from "../volume/volume.ts";

/** A regular grid along the axes, or one plane of it. */
export interface ResampleGrid {
  /**
   * Points along x, y and z; a single one lies midway. By default the cells are about cubes, with
   * 64 points along the longest side, or 256 in a plane.
   */
  readonly size?: Vec3;
  /** The box that the grid fills. Default: that of the source. */
  readonly bounds?: Bounds;
  /** Only the plane in which this coordinate has this value, whatever `size` and `bounds` say of it. */
  readonly slice?: { readonly axis: "x" | "y" | "z"; readonly at: number };
}

const AXES = ["x", "y", "z"], SOLID_POINTS = 64, FLAT_POINTS = 256;
/** Points that are probed at once, so that the positions of a grid are never all stored. */
const BLOCK = 2 ** 18;

function boxOf({ bounds, slice }: ResampleGrid, sourceBounds: () => Bounds | null): Bounds {
  const box = bounds ?? sourceBounds();
  if (!box) throw new OoglError("the source has no finite point to take bounds from");
  if (!subtract(box.max, box.min).every((length) => length >= 0 && length < Infinity)) {
    throw new OoglError(`bounds must be finite and rise, unlike (${box.min}) to (${box.max})`);
  }
  if (!slice) return box;
  if (!AXES.includes(slice.axis) || !Number.isFinite(slice.at)) {
    throw new OoglError(`a slice needs x, y or z and a number, not ${slice.axis}=${slice.at}`);
  }
  const cut = (corner: Vec3): Vec3 => byAxis((k) => AXES[k] === slice.axis ? slice.at : corner[k]);
  return { min: cut(box.min), max: cut(box.max) };
}

function evenSize(lengths: Vec3): Vec3 {
  const steps = (lengths.includes(0) ? FLAT_POINTS : SOLID_POINTS) - 1,
    longest = Math.max(...lengths);
  return byAxis((k) =>
    lengths[k] ? 1 + Math.max(1, Math.round(steps * (lengths[k] / longest))) : 1
  );
}

function gridLayout(grid: ResampleGrid, sourceBounds: () => Bounds | null): UniformLayout {
  const { min, max } = boxOf(grid, sourceBounds), lengths = subtract(max, min);
  const wanted = grid.size ?? evenSize(lengths);
  if (wanted.length !== 3 || !wanted.every((n) => Number.isInteger(n) && n >= 1)) {
    throw new OoglError(`the size of a grid must be three whole numbers from 1, not [${wanted}]`);
  }
  const size = byAxis((k) => lengths[k] === 0 ? 1 : wanted[k]);
  return {
    type: "uniform",
    size,
    origin: byAxis((k) => size[k] > 1 ? min[k] : min[k] + lengths[k] / 2),
    spacing: byAxis((k) => size[k] > 1 ? lengths[k] / (size[k] - 1) : 1),
  };
}

/** A grid, and a target that holds volumes, gives a volume. Any other is flattened. */
export function chooseCarrier(
  target: Geom | ResampleGrid,
  sourceBounds: () => Bounds | null,
  options: FlattenOptions,
): Mesh | Volume {
  if (!("kind" in target)) return { kind: "volume", layout: gridLayout(target, sourceBounds) };
  const hasVolume = nodesOf(target, options).some(({ kind }) => kind === "volume");
  return hasVolume ? asVolume(target, options) : flatten(target, options);
}

export function countPoints(carrier: Mesh | Volume): number {
  return carrier.kind === "mesh" ? carrier.positions.length / 3 : pointCount(carrier.layout);
}

/** The positions of the points, a block at a time, each with the number of its first point. */
export function* blocksOf(carrier: Mesh | Volume): Generator<[start: number, Float64Array]> {
  for (let start = 0, count = countPoints(carrier); start < count; start += BLOCK) {
    const block = carrier.kind === "mesh"
      ? carrier.positions.subarray(3 * start, 3 * (start + BLOCK))
      : positionsAt(carrier.layout, sequence(Math.min(BLOCK, count - start)).map((i) => start + i));
    yield [start, new Float64Array(block)];
  }
}

/** The carrier's own fields, but for those that the `added` ones on its points replace, and then these. */
export function joinFields(carrier: Mesh | Volume, added: readonly Field[]): Field[] {
  const names = new Set(added.map(({ name }) => name));
  const kept = carrier.fields?.filter(({ name, on }) => on === "cells" || !names.has(name)) ?? [];
  return [...kept, ...added];
}
