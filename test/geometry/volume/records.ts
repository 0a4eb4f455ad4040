import { uniformCells } from "../../../geometry/model/cells.ts";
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
      cellType(CELL[name]).variant(size, Uint32Array.from(degrees)),
    ])
  ),
];

export const list = (lists) => ({
  offsets: Uint32Array.from([[], ...lists], (_, i) => lists.slice(0, i).flat().length),
  indices: Uint32Array.from(lists.flat()),
});

/** A volume with the field `f` on its `points`. A cell is a type, points, and perhaps its faces. */
export function volumeOf(points, cells, f = ([x, y, z]) => 1 + 2 * x + 3 * y - z) {
  const details = cells.map(([, , faces = []]) => faces.flatMap((face) => [face.length, ...face]));
  return {
    kind: "volume",
    layout: {
      type: "unstructured",
      positions: Float64Array.from(points.flat()),
      cells: list(cells.map(([, nodes]) => nodes)),
      cellTypes: Uint8Array.from(cells, ([vtk]) => vtk),
      details: list(details),
    },
    fields: [{ name: "f", on: "points", components: 1, values: Float64Array.from(points, f) }],
  };
}

export function prismFaces(n) {
  const base = [...Array(n).keys()], next = (k) => (k + 1) % n;
  const sides = base.map((k) => [k, next(k), n + next(k), n + k]);
  return [base.toReversed(), base.map((k) => n + k), ...sides];
}

/** One polyhedron of height 1 on an outline. */
export function prismOn(outline, faces = prismFaces(outline.length)) {
  const points = [0, 1].flatMap((z) => outline.map(([x, y]) => [x, y, z]));
  return volumeOf(points, [[CELL.polyhedron, [...points.keys()], faces]]);
}

/** Of area 7. The mean of its corners is outside it. */
export const ELL = [[0, 0], [4, 0], [4, 1], [1, 1], [1, 4], [0, 4]];

/** Where the nodes are in a straight cell on the parametric corners. */
export function straightNodes({ corners, nodes }) {
  return corners.length === 5 ? nodes.map(([r, s, t]) => [r * (1 - t), s * (1 - t), t]) : nodes;
}

/** The lists of a layout that has one cell of `type`. */
export function oneCell({ vtk, size, degrees }, points = [...Array(size).keys()]) {
  return {
    type: "unstructured",
    cells: uniformCells(Uint32Array.from(points), size),
    cellTypes: Uint8Array.of(vtk),
    ...degrees && { details: uniformCells(Uint32Array.from(degrees), 3) },
  };
}
