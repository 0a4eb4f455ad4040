/** Lists of cells, as legacy and XML files both have them. */

import { counted, OoglError, type SourceLocation } from "../../core/error.ts";
import { warn, type WarningOptions } from "../../core/warnings.ts";
import { carry } from "../../geometry/model/carry.ts";
import { CellPieces, endOfRun, noCells, sequence } from "../../geometry/model/cells.ts";
import type { Cells, Field } from "../../geometry/model/geom.ts";
import { filterFaces } from "../../geometry/model/select.ts";
import { withoutBoxes } from "../../geometry/volume/layout_parts.ts";
import { CELL, cellType } from "../../geometry/volume/cell_types.ts";
import type { UnstructuredLayout } from "../../geometry/volume/volume.ts";

/** The lists of polygon data in the order of its cell data: their names, and their most general type. */
export const POLYDATA_LISTS = [
  { legacy: "VERTICES", xml: "Verts", vtk: CELL.polyVertex },
  { legacy: "LINES", xml: "Lines", vtk: CELL.polyline },
  { legacy: "POLYGONS", xml: "Polys", vtk: CELL.polygon },
  { legacy: "TRIANGLE_STRIPS", xml: "Strips", vtk: CELL.strip },
] as const;

/** The sizes of the curved cells whose nodes some programs list under the linear type. */
const CURVED_SIZES: Readonly<Record<number, readonly number[] | undefined>> = {
  [CELL.triangle]: [6],
  [CELL.quad]: [8, 9],
  [CELL.tetrahedron]: [10],
  [CELL.hexahedron]: [20, 27],
  [CELL.wedge]: [15, 18],
  [CELL.pyramid]: [13],
};

/**
 * Refuses `cells` unless each has the points that its type needs. A linear cell that lists the nodes
 * of a curved one keeps its corners, as in VTK.
 */
export function fitSizes(
  cells: Cells,
  types: Uint8Array,
  location: SourceLocation,
  options: WarningOptions & Pick<SourceLocation, "source">,
): Cells {
  const { offsets, indices } = cells;
  if (types.length !== offsets.length - 1) {
    const counts = `${counted(types.length, "type")} for ${counted(offsets.length - 1, "cell")}`;
    throw new OoglError(`CELL_TYPES gives ${counts}`, location);
  }
  let overlong = 0;
  for (let cell = 0; cell < types.length; cell = endOfRun(offsets, types, cell)) {
    const { size, dimension } = cellType(types[cell]), found = offsets[cell + 1] - offsets[cell];
    if (size ? found === size : found > dimension) continue;
    overlong += endOfRun(offsets, types, cell) - cell;
    if (CURVED_SIZES[types[cell]]?.includes(found)) continue;
    const needs = `its type ${types[cell]} needs ${size || `at least ${dimension + 1}`}`;
    throw new OoglError(`cell ${cell} has ${counted(found, "point")}, but ${needs}`, location);
  }
  if (overlong === 0) return cells;
  const text = `kept only the corners of ${counted(overlong, "linear cell")} with further points`;
  warn(options, "extra-nodes", text, { source: options.source });
  const out = new CellPieces();
  types.forEach((vtk, cell) => {
    const start = offsets[cell], { size } = cellType(vtk);
    out.indices.append(indices.subarray(start, size ? start + size : offsets[cell + 1]));
    out.end(cell);
  });
  return out.cells();
}

/** The first cell that ends before it starts, or −1. */
export function findFall(offsets: Uint32Array): number {
  for (let i = 1; i < offsets.length; i++) if (offsets[i] < offsets[i - 1]) return i - 1;
  return -1;
}

const POLYGONS = 2, STRIPS = 3, NO_LIST = 4;

/** The list of polygon data that holds a type of cell. */
function listOf(vtk: number): number {
  const { dimension, cornerWeights, variant } = cellType(vtk);
  if (dimension < 0) return vtk === CELL.empty ? POLYGONS : NO_LIST;
  return vtk === CELL.strip
    ? STRIPS
    : cornerWeights || variant || dimension === 3
    ? NO_LIST
    : dimension;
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
