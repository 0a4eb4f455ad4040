import { sequence, uniformCells } from "../../../geometry/model/cells.ts";
import { CELL, cellType } from "../../../geometry/volume/cell_types.ts";

const LAGRANGE = {
  lagrangeCurve: [[2], [5]],
  lagrangeTriangle: [[3], [7], [10], [21]],
  lagrangeQuad: [[4], [16], [12, 2, 3, 0]],
  lagrangeTetrahedron: [[4], [15], [20], [56]],
  lagrangeHexahedron: [[8], [64], [24, 1, 3, 2]],
  lagrangeWedge: [[6], [21], [40], [45, 4, 4, 2]],
};

/** Each type with a size of its own, and Lagrange cells of several sizes and degrees, by name. */
export const RECORDS = [
  ...Object.entries(CELL).map(([name, vtk]) => [name, cellType(vtk)]).filter(([, { size }]) =>
    size
  ),
  ...Object.entries(LAGRANGE).flatMap(([name, variants]) =>
    variants.map(([size, ...degrees]) => [
      `${name} of ${size} nodes`,
      { ...cellType(CELL[name]).variant(size, Uint32Array.from(degrees)), degrees },
    ])
  ),
];

/** The lists of a layout that has one cell of `type`. */
export function oneCell({ vtk, size, degrees }, points = sequence(size)) {
  return {
    type: "unstructured",
    cells: uniformCells(Uint32Array.from(points), size),
    cellTypes: Uint8Array.of(vtk),
    ...degrees?.length && { details: uniformCells(Uint32Array.from(degrees), 3) },
  };
}
