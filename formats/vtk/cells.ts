/** Lists of cells, as legacy and XML files both have them. */

import { counted, OoglError, type Place } from "../../core/error.ts";
import { cellCount, gather } from "../../geometry/model/cells.ts";
import type { Cells, Field } from "../../geometry/model/geom.ts";
import { CELL, cellType } from "../../geometry/volume/cell_types.ts";
import type { UnstructuredLayout } from "../../geometry/volume/volume.ts";

export const CONVEX_POINT_SET = 41, POLYHEDRON = 42;

export type TypedCells = Pick<UnstructuredLayout, "cells" | "cellTypes">;

/** The lists of polygon data in the order of its cell data: their names, and their most general type. */
export const POLYDATA_LISTS = [
  { legacy: "VERTICES", xml: "Verts", vtk: CELL.polyVertex },
  { legacy: "LINES", xml: "Lines", vtk: CELL.polyline },
  { legacy: "POLYGONS", xml: "Polys", vtk: CELL.polygon },
  { legacy: "TRIANGLE_STRIPS", xml: "Strips", vtk: CELL.strip },
] as const;

/** Refuses `cells` unless each has the points that its type needs. */
export function checkSizes({ offsets }: Cells, types: Uint8Array, place: Place): void {
  if (types.length !== offsets.length - 1) {
    const counts = `${counted(types.length, "type")} for ${counted(offsets.length - 1, "cell")}`;
    throw new OoglError(`CELL_TYPES gives ${counts}`, place);
  }
  for (let cell = 0; cell < types.length; cell++) {
    const { size, dimension } = cellType(types[cell]), found = offsets[cell + 1] - offsets[cell];
    if (size ? found === size : found > dimension) continue;
    const needs = `its type ${types[cell]} needs ${size || `at least ${dimension + 1}`}`;
    throw new OoglError(`cell ${cell} has ${counted(found, "point")}, but ${needs}`, place);
  }
}

export function shifted(values: Uint32Array, shift: number): Uint32Array {
  return shift === 0 ? values : values.map((value) => value + shift);
}

/** The lists one after another. */
export function joinCells(lists: readonly TypedCells[]): TypedCells {
  if (lists.length === 1) return lists[0];
  const cellTypes = new Uint8Array(lists.reduce((sum, { cells }) => sum + cellCount(cells), 0));
  const indices = new Uint32Array(lists.reduce((sum, { cells }) => sum + cells.indices.length, 0));
  const offsets = new Uint32Array(cellTypes.length + 1);
  let cell = 0;
  for (const list of lists) {
    indices.set(list.cells.indices, offsets[cell]);
    offsets.set(shifted(list.cells.offsets, offsets[cell]), cell);
    cellTypes.set(list.cellTypes, cell);
    cell += list.cellTypes.length;
  }
  return { cells: { offsets, indices }, cellTypes };
}

/** The cells numbered in `picks`, with pixels as quadrilaterals. */
function pickCells({ cells, cellTypes }: TypedCells, picks: Uint32Array): Cells {
  if (picks.length === cellTypes.length && !cellTypes.includes(CELL.pixel)) return cells;
  const offsets = new Uint32Array(picks.length + 1);
  picks.forEach((cell, i) =>
    offsets[i + 1] = offsets[i] + cells.offsets[cell + 1] - cells.offsets[cell]
  );
  const indices = new Uint32Array(offsets[picks.length]);
  for (let i = 0, at = 0; i < picks.length; i++) {
    for (let from = cells.offsets[picks[i]]; at < offsets[i + 1];) {
      indices[at++] = cells.indices[from++];
    }
    if (cellTypes[picks[i]] === CELL.pixel) indices.subarray(at - 2, at).reverse();
  }
  return { offsets, indices };
}

/** The list of polygon data that holds a type of cell, or −1. */
function listOf(vtk: number): number {
  const { dimension, cornerWeights } = cellType(vtk);
  if (vtk === CELL.empty || vtk === CELL.strip) return vtk === CELL.empty ? 2 : 3;
  return cornerWeights || dimension === 3 ? -1 : dimension;
}

/** Cells sorted into the `POLYDATA_LISTS`, and the fields in that order. */
export interface Polydata {
  readonly lists: readonly Cells[];
  readonly fields: readonly Field[];
}

/** `undefined` if there are solid or curved cells. */
export function toPolydata(layout: TypedCells, all: readonly Field[]): Polydata | undefined {
  const { cellTypes } = layout, order = new Uint32Array(cellTypes.length);
  let end = 0;
  const lists = POLYDATA_LISTS.map((_, list) => {
    const start = end;
    for (let cell = 0; cell < order.length; cell++) {
      if (listOf(cellTypes[cell]) === list) order[end++] = cell;
    }
    return pickCells(layout, order.subarray(start, end));
  });
  if (end < order.length) return undefined;
  const fields = all.map((field) =>
    field.on === "cells"
      ? { ...field, values: gather(field.values, field.components, order) }
      : field
  );
  return { lists, fields };
}
