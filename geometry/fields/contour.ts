/** Level sets of a field, and sections by planes. */

import { counted, OoglError } from "../../core/error.ts";
import { allFinite } from "../../core/lists.ts";
import { warn } from "../../core/warnings.ts";
import { carry } from "../model/carry.ts";
import { sequence } from "../model/cells.ts";
import type { Cells, Geom, Mesh } from "../model/geom.ts";
import { type Heights, measureHeights, type Plane, warnOfMiss } from "../solid/cut/plane.ts";
import { checkLayers, middlesOfLayers, type SliceOptions } from "../solid/cut/slice.ts";
import { keepCells } from "../volume/hidden.ts";
import { hullPoints, pointCount, positionsAt, unstructured } from "../volume/layout_parts.ts";
import type { Layout } from "../volume/volume.ts";

import { Domain } from "./domain.ts";
import { findLevelSets } from "./level_sets.ts";
import {
  chooseScalar,
  describeRange,
  findDefinedCells,
  inPrecisionOf,
  type ScalarOptions,
  visibleCells,
} from "./scalars.ts";

/** Options of {@linkcode contour}. */
export interface ContourOptions extends ScalarOptions {
  /** The levels: one or more, in any order. */
  readonly values: readonly number[];
}

/**
 * The level sets of a field: triangles in solid cells, which face the higher values, or else polylines
 * on flat cells and surfaces, with the higher values to their left. Vertices are shared, and every field
 * but normals comes along. A surface that does not meet the border of the data is closed and manifold.
 *
 * A value on a level counts as above it, unless it is the least. A field on cells is first averaged to
 * the points. Curved cells are followed by their shape functions, to about 10⁻³ of each field's range,
 * or only through their nodes where so many are crossed that this would take over 500,000 tetrahedra.
 * Normals, cells with NaN, and a level outside the field's range give a warning.
 *
 * @throws {OoglError} If the field is unknown or has several components, or there are no faces or solids.
 * @example Halfway up a grid
 * ```ts
 * import { ok } from "node:assert";
 * const layout = { type: "uniform", size: [2, 2, 2], origin: [0, 0, 0], spacing: [1, 1, 1] } as const;
 * ok(contour({ kind: "volume", layout }, { field: "z", values: [0.5] }).positions[2] === 0.5);
 * ```
 */
export function contour(geom: Geom, options: ContourOptions): Mesh {
  if (options.values.length === 0 || !allFinite(options.values)) {
    throw new OoglError(`a contour needs one or more finite values, not [${options.values}]`);
  }
  let volume = visibleCells(geom, options);
  const given = chooseScalar(volume, options);
  let { values } = new Domain(volume, options).toPoints(given);
  if (!allFinite(values)) {
    const cells = { layout: unstructured(volume.layout, options), values };
    const defined = findDefinedCells(cells, given.name, options)!;
    const { fields, ...rest } = keepCells(
      { ...volume, fields: [{ ...given, on: "points", values }, ...volume.fields ?? []] },
      defined,
    );
    values = fields![0].values, volume = { ...rest, fields: fields!.slice(1) };
  }
  const levels = [...new Set(options.values.map((value) => inPrecisionOf(given, value)))];
  levels.sort((a, b) => a - b);
  const { mesh, empty } = findLevelSets(volume, { values, levels }, options);
  const missed = options.values.filter((value) => empty.has(inPrecisionOf(given, value)));
  if (missed.length > 0) {
    const where = missed.length > 5 ? counted(missed.length, "value") : missed.join(", ");
    const averaged = given.on === "cells" ? ", once averaged to the points" : "";
    const text = `there is no level set at ${where}: ${describeRange({ ...given, values })}`;
    warn(options, "level-misses", text + averaged);
  }
  return mesh;
}

/** How far each point lies along a plane's normal. Those of a regular grid are never listed. */
export function measurePoints(layout: Layout, plane: Plane): Heights {
  const hull = hullPoints(layout), heights = measureHeights(hull, plane);
  if (!allFinite(hull)) throw new OoglError("the data has a point that is not finite");
  if ("positions" in layout) return heights;
  const [xs, ys, zs] = layout.size.map((n, axis) => {
    const stride = layout.size.slice(0, axis).reduce((a, b) => a * b, 1);
    return measureHeights(positionsAt(layout, sequence(n, stride)), plane).values;
  });
  const values = new Float64Array(pointCount(layout));
  for (let k = 0, at = 0; k < zs.length; k++) {
    for (let j = 0; j < ys.length; j++) {
      const rise = ys[j] - ys[0] + (zs[k] - zs[0]);
      for (let i = 0; i < xs.length; i++) values[at++] = xs[i] + rise;
    }
  }
  return { ...heights, values };
}

/** Fills in the faces and the first triangle of each, and returns how many there are. */
function joinPairs(
  old: Uint32Array,
  cells: Uint32Array,
  { offsets, indices }: Cells,
  firsts: Uint32Array,
): number {
  let count = 0;
  for (let face = 0, end = 0; face < cells.length; face++) {
    const cell = cells[face], at = 3 * face;
    let isPair = face + 1 < cells.length && cells[face + 1] === cell &&
      (face === 0 || cells[face - 1] !== cell) &&
      (face + 2 === cells.length || cells[face + 2] !== cell);
    firsts[count] = face;
    for (let k = 0; k < 3; k++) {
      const from = indices[end++] = old[at + k];
      if (!isPair) continue;
      const to = old[k === 2 ? at : at + k + 1], a = old[at + 3], b = old[at + 4], c = old[at + 5];
      const apex = a === to && b === from
        ? c
        : b === to && c === from
        ? a
        : c === to && a === from
        ? b
        : -1;
      if (apex >= 0) indices[end++] = apex, face++, isPair = false;
    }
    offsets[++count] = end;
  }
  return count;
}

/** Joins the triangles of each cell that has just two, so that a grid's section is a grid. */
function pairTriangles(mesh: Mesh, cells: Uint32Array): Mesh {
  const old = mesh.faces.indices, indices = new Uint32Array(old.length);
  const offsets = new Uint32Array(cells.length + 1), firsts = new Uint32Array(cells.length);
  const count = joinPairs(old, cells, { offsets, indices }, firsts);
  const faces = {
    offsets: offsets.subarray(0, count + 1),
    indices: indices.subarray(0, offsets[count]),
  };
  return { ...carry(mesh, { faces: firsts.subarray(0, count) }), faces };
}

function snapToLevel({ values, level, tolerance }: Heights): void {
  for (let i = 0; i < values.length; i++) {
    if (Math.abs(values[i] - level) <= tolerance) values[i] = level;
  }
}

/**
 * The sections of cells by planes, with every field: polygons of solid cells, which face along the
 * normal, or else polylines of flat ones. Where faces lie in a plane, the section is the one just below
 * them, or just above the base. Cells are followed as by {@linkcode contour}. A plane that misses gives
 * a warning.
 *
 * @throws {OoglError} If there is no plane, or there are no faces or solids.
 */
export function sliceVolume(geom: Geom, options: SliceOptions): Mesh {
  const { plane, count } = options;
  checkLayers(options);
  const volume = visibleCells(geom, options), heights = measurePoints(volume.layout, plane);
  const { values, level, axis, normal } = heights;
  const levels = count ? [...new Set(middlesOfLayers(heights, count))] : [level];
  if (!count) snapToLevel(heights);
  const finish = (mesh: Mesh, level: number, cells?: Uint32Array): Mesh => {
    const { positions } = mesh, coordinate = level * normal[axis] + 0;
    for (let at = axis; axis >= 0 && at < positions.length; at += 3) positions[at] = coordinate;
    return cells ? pairTriangles(mesh, cells) : mesh;
  };
  const { mesh } = findLevelSets(volume, { values, levels, finish }, options);
  if (mesh.positions.length === 0) warnOfMiss(heights, "there is no section", options);
  return mesh;
}
