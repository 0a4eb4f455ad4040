/** UCD's cells, and how their nodes map to VTK's. */

import { CELL } from "../../geometry/volume/cell_types.ts";

export interface UcdCell {
  readonly word: string;
  /** VTK's number. */
  readonly type: number;
  /** For each node in UCD's order, its place in VTK's. */
  readonly places: readonly number[];
}

/** UCD lists the top or apex of a solid first. VTK does so only for a wedge. */
export const UCD_CELLS: readonly UcdCell[] = [
  { word: "pt", type: CELL.vertex, places: [0] },
  { word: "line", type: CELL.line, places: [0, 1] },
  { word: "tri", type: CELL.triangle, places: [0, 1, 2] },
  { word: "quad", type: CELL.quad, places: [0, 1, 2, 3] },
  { word: "tet", type: CELL.tetrahedron, places: [0, 1, 3, 2] },
  { word: "pyr", type: CELL.pyramid, places: [4, 0, 1, 2, 3] },
  { word: "prism", type: CELL.wedge, places: [0, 1, 2, 3, 4, 5] },
  { word: "hex", type: CELL.hexahedron, places: [4, 5, 6, 7, 0, 1, 2, 3] },
];

/** The field on cells that holds their material ids, named as by VTK. */
export const MATERIAL_FIELD = "Material Id";

/** The material id of every cell where there is no such field. */
export const DEFAULT_MATERIAL = 1;
