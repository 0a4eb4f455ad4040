/** Puts the fields of one data set on the points of another. */

import { counted, OoglError } from "../../core/error.ts";
import { checkLimit } from "../../core/limits.ts";
import { warn, warningOnce } from "../../core/warnings.ts";
import { ATTRIBUTES, columnsOf, isDirection } from "../model/attributes.ts";
import { type Bounds, boundsOf } from "../model/bounds.ts";
import type { Field, Geom, Mesh } from "../model/geom.ts";
import { keyOfField } from "../volume/attribute_fields.ts";
import { withoutHidden } from "../volume/hidden.ts";
import { asVolume } from "../volume/layout.ts";
import { hullPoints, pointCount, positionsAt } from "../volume/layout_parts.ts";
import type { UniformLayout, Volume } from "../volume/volume.ts";
import { type ProbeOptions, Prober } from "./probe.ts";
import type { Vec3 } from "../math/matrix.ts";
import { byAxis, subtract } from "../math/vector.ts";
import { sequence } from "../model/cells.ts";
import { flatten, type FlattenOptions } from "../model/flatten.ts";
import { nodesOf } from "../model/hierarchy.ts";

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

function probeFields(prober: Prober, carrier: Mesh | Volume, options: ProbeOptions): Field[] {
  const count = countPoints(carrier);
  const width = prober.fields.reduce((sum, { components }) => sum + components, 0);
  checkLimit(options, "elements", count, "points");
  checkLimit(options, "bytes", count * width * Float64Array.BYTES_PER_ELEMENT, "bytes of fields");
  const fields = prober.fields.map(({ name, components, role, values }): Field => ({
    name,
    on: "points",
    components,
    values: new Float64Array(components * count),
    // Colours in doubles run from 0 to 1, which those from bytes do not.
    ...role && !(role === "colors" && values instanceof Uint8Array) && { role },
  }));
  let missed = count;
  for (const [start, block] of blocksOf(carrier)) {
    const { found, values } = prober.probe(block);
    fields.forEach((field, f) => field.values.set(values[f], start * field.components));
    missed -= found.reduce((sum, one) => sum + one, 0);
  }
  if (missed > 0) {
    const text = `outside the data, and so without values (NaN): ${missed} of `;
    warn(options, "outside the data", text + counted(count, "point"));
  }
  return fields;
}

/**
 * `mesh` with the attribute that a resampled field stands for. Colours take the place of the mesh's own and
 * of their field; any other only fills a gap. Directions belong to the source's shape, and stay mere fields.
 */
function withAttribute(mesh: Mesh, field: Field): Mesh {
  const key = keyOfField(field);
  if (!key || isDirection(ATTRIBUTES[key])) return mesh;
  const filled = { ...mesh, [key]: field.values };
  if (key === "colors") return { ...filled, fields: mesh.fields!.filter((own) => own !== field) };
  return columnsOf(mesh).some(({ label }) => label === ATTRIBUTES[key].label) ? mesh : filled;
}

/**
 * The target with the fields of `source` on its points, in doubles; NaN where a point is outside
 * the data. The target's own fields stay unless one is replaced. A grid, and a target that holds
 * volumes, gives a volume. Any other is flattened to a mesh, and takes the source's vertex colours,
 * and its texture coordinates if it has none.
 *
 * @throws {OoglError} As {@linkcode Prober} does, or if the source has no fields.
 * @example
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * const finer = resample({
 *   kind: "volume",
 *   layout: { type: "uniform", size: [2, 1, 1], origin: [0, 0, 0], spacing: [4, 1, 1] },
 *   fields: [{ name: "heat", on: "points", components: 1, values: Float64Array.of(10, 30) }],
 * }, { size: [3, 1, 1] });
 * deepStrictEqual(finer.fields?.[0].values, Float64Array.of(10, 20, 30));
 * ```
 */
export function resample(
  source: Geom,
  target: Geom | ResampleGrid,
  options: ProbeOptions = {},
): Mesh | Volume {
  const once = warningOnce(options), volume = asVolume(source, once);
  const prober = new Prober(volume, once);
  if (prober.fields.length === 0) {
    throw new OoglError(`the source has no fields that the method ${prober.method} can resample`);
  }
  const carrier = chooseCarrier(
    target,
    () => boundsOf(hullPoints(withoutHidden(volume).layout)),
    once,
  );
  const added = probeFields(prober, carrier, once), fields = joinFields(carrier, added);
  if (carrier.kind === "volume") return { ...carrier, fields };
  return added.reduce(withAttribute, { ...carrier, fields });
}
