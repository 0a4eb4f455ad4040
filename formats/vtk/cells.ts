/** Lists of cells, as legacy and XML files both have them. */

import { counted, OoglError, type Place } from "../../core/error.ts";
import { carry } from "../../geometry/model/carry.ts";
import { noCells, sequence } from "../../geometry/model/cells.ts";
import type { Cells, Field } from "../../geometry/model/geom.ts";
import { filterFaces } from "../../geometry/model/select.ts";
import { withoutBoxes } from "../../geometry/volume/layout_parts.ts";
import { CELL, cellType } from "../../geometry/volume/cell_types.ts";
import type { UnstructuredLayout } from "../../geometry/volume/volume.ts";

export const CONVEX_POINT_SET = 41, POLYHEDRON = 42;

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

/** The first cell that ends before it starts, or −1. */
export function findFall(offsets: Uint32Array): number {
  for (let i = 1; i < offsets.length; i++) if (offsets[i] < offsets[i - 1]) return i - 1;
  return -1;
}

const POLYGONS = 2, STRIPS = 3, NO_LIST = 4;

/** The list of polygon data that holds a type of cell. */
function listOf(vtk: number): number {
  const { dimension, cornerWeights } = cellType(vtk);
  if (dimension < 0) return vtk === CELL.empty ? POLYGONS : NO_LIST;
  return vtk === CELL.strip ? STRIPS : cornerWeights || dimension === 3 ? NO_LIST : dimension;
}

/** Cells sorted into the `POLYDATA_LISTS`, and the fields in that order. */
export interface Polydata {
  readonly lists: readonly Cells[];
  readonly fields: readonly Field[];
}

/** `undefined` if there are solid or curved cells. */
export function toPolydata(
  layout: UnstructuredLayout,
  fields: readonly Field[],
): Polydata | undefined {
  const { positions, cells: faces, cellTypes } = withoutBoxes(layout),
    homes = cellTypes.map(listOf);
  if (homes.includes(NO_LIST)) return undefined;
  if (homes.every((home) => home === homes[0])) {
    return {
      lists: POLYDATA_LISTS.map((_, list) => list === homes[0] ? faces : noCells()),
      fields,
    };
  }
  const lists = POLYDATA_LISTS.map((_, list) =>
    filterFaces({ kind: "mesh", positions, faces }, (cell) => homes[cell] === list).faces
  );
  const order = sequence(homes.length).sort((a, b) => homes[a] - homes[b] || a - b);
  return { lists, ...carry({ fields }, { faces: order }) };
}
