/** The points and cells of any layout. */

import { OoglError, quoted } from "../../core/error.ts";
import { checkLimit, type LimitOptions } from "../../core/limits.ts";
import { concatenate } from "../../core/lists.ts";
import { CELL, cellType, recordOf, type TypedCells } from "./cell_types.ts";
import { gather, gatherCells, joinCells, uniformCells } from "../model/cells.ts";
import type { Field, Floats } from "../model/geom.ts";
import type { Vec3 } from "../math/matrix.ts";
import { byAxis } from "../math/vector.ts";
import type { Layout, RectilinearLayout, UniformLayout, UnstructuredLayout } from "./volume.ts";

/** How many points a layout has. */
export function pointCount(layout: Layout): number {
  if (layout.type === "unstructured") return layout.positions.length / 3;
  return layout.size[0] * layout.size[1] * layout.size[2];
}

/** How many cells a layout has, flat ones too: the length of a field on `"cells"`. */
export function cellTotal(layout: Layout): number {
  if (layout.type === "unstructured") return layout.cellTypes.length;
  return layout.size.reduce((total, n) => total * (n > 1 ? n - 1 : n), 1);
}

/** The field of this name. Some solvers write each twice, on the points and on the cells. */
export function findField(
  fields: readonly Field[],
  name: string,
  rather: Field["on"] = "points",
): Field | undefined {
  const named = fields.filter((field) => field.name === name);
  return named.find(({ on }) => on === rather) ?? named[0];
}

/** Refuses a field that does not have an item for each point, or each cell. */
export function checkLength({ name, on, components, values }: Field, layout: Layout): void {
  const wanted = components * (on === "points" ? pointCount(layout) : cellTotal(layout));
  if (values.length === wanted) return;
  throw new OoglError(`the field ${quoted(name)} has ${values.length} numbers, not ${wanted}`);
}

/** Whether the axes of a uniform grid differ from x, y and z. */
export function isTurned({ direction = [] }: Pick<UniformLayout, "direction">): boolean {
  return direction.some((entry, i) => entry !== +(i % 4 === 0));
}

/** The step from a point to the next along each axis of a uniform grid. */
export function stepsOf({ spacing, direction }: UniformLayout): Vec3[] {
  const d = direction ?? [1, 0, 0, 0, 1, 0, 0, 0, 1];
  return spacing.map((s, axis) => [d[axis] * s, d[3 + axis] * s, d[6 + axis] * s]);
}

function gridPositions(layout: UniformLayout | RectilinearLayout, picks?: Uint32Array): Floats {
  const [nx, ny] = layout.size, count = picks?.length ?? pointCount(layout);
  const axes = layout.type === "rectilinear" ? layout.axes : undefined;
  const single = axes?.every((axis) => axis instanceof Float32Array);
  const xyz = new (single ? Float32Array : Float64Array)(3 * count);
  const [a, b, c] = layout.type === "uniform" ? stepsOf(layout) : [];
  const origin = layout.type === "uniform" ? layout.origin : [];
  for (let n = 0, at = 0; n < count; n++, at += 3) {
    const point = picks ? picks[n] : n, row = Math.floor(point / nx), k = Math.floor(row / ny);
    const i = point - row * nx, j = row - k * ny;
    if (axes) xyz[at] = axes[0][i], xyz[at + 1] = axes[1][j], xyz[at + 2] = axes[2][k];
    else for (let d = 0; d < 3; d++) xyz[at + d] = origin[d] + (i * a[d] + j * b[d] + k * c[d]);
  }
  return xyz;
}

/**
 * x, y, z of every point. Stored positions are not copied.
 *
 * @throws {OoglError} If a grid has more points than the limit `elements`.
 */
export function positionsOf(layout: Layout, options: LimitOptions = {}): Floats {
  if ("positions" in layout) return layout.positions;
  checkLimit(options, "elements", pointCount(layout), "points");
  return gridPositions(layout);
}

/** x, y, z of the points numbered in `picks`. */
export function positionsAt(layout: Layout, picks: Uint32Array): Floats {
  return "positions" in layout ? gather(layout.positions, 3, picks) : gridPositions(layout, picks);
}

/** Any layout with its cells listed: a grid's as hexahedra, quadrilaterals, lines or a vertex. */
export function unstructured(layout: Layout, options: LimitOptions = {}): UnstructuredLayout {
  if (layout.type === "unstructured") return layout;
  const positions = positionsOf(layout, options), [nx, ny] = layout.size, total = cellTotal(layout);
  const strides = [1, nx, nx * ny].filter((_, axis) => layout.size[axis] > 1), [u, v, w] = strides;
  const corners = [0, u, u + v, v, w, w + u, w + u + v, w + v].slice(0, 2 ** strides.length);
  const [cx, cy] = layout.size.map((n) => Math.max(n - 1, 1));
  const indices = new Uint32Array(corners.length * total);
  for (let cell = 0, at = 0; cell < total; cell++) {
    const row = Math.floor(cell / cx), k = Math.floor(row / cy);
    const first = cell - row * cx + nx * (row - k * cy + ny * k);
    for (let c = 0; c < corners.length; c++) indices[at++] = first + corners[c];
  }
  const type = [CELL.vertex, CELL.line, CELL.quad, CELL.hexahedron][strides.length];
  return {
    type: "unstructured",
    positions,
    cells: uniformCells(indices, corners.length),
    cellTypes: new Uint8Array(total).fill(type),
  };
}

/** How many cells of a layout are solid. */
export function solidCount(layout: Layout): number {
  if (layout.type !== "unstructured") {
    return layout.size.every((n) => n > 1) ? cellTotal(layout) : 0;
  }
  const { cellTypes } = layout;
  let count = 0;
  for (let i = 0; i < cellTypes.length; i++) if (cellType(cellTypes[i]).dimension === 3) count++;
  return count;
}

/** Points with the same convex hull as all: those that are stored, or the corners of a grid. */
export function hullPoints(layout: Layout): Floats {
  if ("positions" in layout || pointCount(layout) === 0) return positionsOf(layout);
  if (layout.type === "uniform") {
    const spacing = byAxis((axis) => layout.spacing[axis] * (layout.size[axis] - 1));
    return positionsOf({ ...layout, size: [2, 2, 2], spacing });
  }
  const ends = (sorted: Floats) => Float64Array.of(sorted[0], sorted[sorted.length - 1]);
  const axes = byAxis((axis) => ends(layout.axes[axis].slice().sort()));
  return positionsOf({ ...layout, size: [2, 2, 2], axes });
}

/** The layout with its pixels as quadrilaterals, and its voxels as hexahedra. */
export function withoutBoxes(layout: UnstructuredLayout): UnstructuredLayout {
  const { cells: { offsets, indices: old }, cellTypes: types } = layout;
  if (!types.includes(CELL.pixel) && !types.includes(CELL.voxel)) return layout;
  const indices = old.slice();
  const cellTypes = types.map((type, cell) => {
    if (type !== CELL.pixel && type !== CELL.voxel) return type;
    const start = offsets[cell], { substitute } = recordOf(layout, cell);
    if (!substitute) return type;
    substitute.cells[0].forEach((node, k) => indices[start + k] = old[start + node]);
    return substitute.vtk;
  });
  return { ...layout, cells: { offsets, indices }, cellTypes };
}

/** The layout with only the cells numbered in `picks`, on all of its points. */
export function pickCells(layout: UnstructuredLayout, picks: Uint32Array): UnstructuredLayout {
  const { cells, cellTypes, details } = layout;
  return {
    ...layout,
    cells: gatherCells(cells, picks),
    cellTypes: gather(cellTypes, 1, picks),
    ...details && { details: gatherCells(details, picks) },
  };
}

/** The types and details of the cells of all `lists` in turn. */
export function joinTypes(lists: readonly TypedCells[]): Omit<TypedCells, "cells"> {
  const cellTypes = concatenate(lists.map(({ cellTypes }) => cellTypes));
  if (!lists.some(({ details }) => details)) return { cellTypes };
  const details = lists.map(({ details, cellTypes: { length } }) =>
    details ?? { offsets: new Uint32Array(length + 1), indices: new Uint32Array(0) }
  );
  return { cellTypes, details: joinCells(details) };
}

/** The lists one after another, with their points numbered as they are. */
export function joinTypedCells(lists: readonly TypedCells[]): TypedCells {
  return { cells: joinCells(lists.map(({ cells }) => cells)), ...joinTypes(lists) };
}
