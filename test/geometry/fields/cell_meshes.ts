import { carry } from "../../../geometry/model/carry.ts";
import { sequence } from "../../../geometry/model/cells.ts";
import { CELL, cellType } from "../../../geometry/volume/cell_types.ts";
import { positionsOf, unstructured } from "../../../geometry/volume/layout_parts.ts";
import { splitIntoSimplices } from "../../../geometry/volume/split_cells.ts";

/** `n` cells each way in the unit cube. */
export function cube(n) {
  return {
    type: "uniform",
    size: [n + 1, n + 1, n + 1],
    origin: [0, 0, 0],
    spacing: [1 / n, 1 / n, 1 / n],
  };
}

/** A volume with a field on its points for each of the `formulas`. */
export function sampled(layout, formulas) {
  const p = positionsOf(layout);
  const fields = Object.entries(formulas).map(([name, f]) => ({
    name,
    on: "points",
    components: 1,
    values: Float64Array.from(
      sequence(p.length / 3),
      (i) => f(p[3 * i], p[3 * i + 1], p[3 * i + 2]),
    ),
  }));
  return { kind: "volume", layout, fields };
}

/** The cube, with its columns and cells in turn as hexahedra, wedges, pyramids and `last`. */
function mixed(n, last) {
  const hexes = unstructured(cube(n)), positions = [...hexes.positions], cells = [];
  const { faces } = cellType(CELL.hexahedron);
  for (let cell = 0; cell < n ** 3; cell++) {
    const p = [...hexes.cells.indices.subarray(8 * cell, 8 * cell + 8)];
    const on = (text) => [...text].map((k) => p[k]);
    if (cell % n ** 2 % 3 === 0) cells.push([CELL.wedge, on("021465")], [CELL.wedge, on("032476")]);
    else if (cell % 2) {
      const apex = positions.length / 3;
      for (let k = 0; k < 3; k++) positions.push(positions[3 * p[0] + k] + 0.5 / n);
      for (const { nodes } of faces) cells.push([CELL.pyramid, [...on(nodes).reverse(), apex]]);
    } else if (last === CELL.hexahedron) cells.push([last, on("45670123")]);
    else cells.push([last, p, faces.flatMap(({ nodes }) => [4, ...nodes])]);
  }
  const lists = (k) => {
    const offsets = [0];
    for (const cell of cells) offsets.push(offsets.at(-1) + (cell[k]?.length ?? 0));
    return {
      offsets: Uint32Array.from(offsets),
      indices: Uint32Array.from(cells.flatMap((c) => c[k] ?? [])),
    };
  };
  return {
    type: "unstructured",
    positions: Float64Array.from(positions),
    cells: lists(1),
    cellTypes: Uint8Array.from(cells, ([vtk]) => vtk),
    details: lists(2),
  };
}

/** The unit cube in every kind of layout, by name. */
export function cubes(n) {
  const rising = Float64Array.from(sequence(n + 1), (i) => (i / n) ** 1.2), { size } = cube(n);
  return Object.entries({
    uniform: cube(n),
    turned: { ...cube(n), direction: [0, 1, 0, 1, 0, 0, 0, 0, 1] },
    rectilinear: { type: "rectilinear", size, axes: [rising, rising.toReversed(), rising] },
    structured: { type: "structured", size, positions: positionsOf(cube(n)).toReversed() },
    tetrahedra: asSimplices({ kind: "volume", layout: cube(n) }).layout,
    mixed: mixed(n, CELL.hexahedron),
    polyhedra: mixed(n, CELL.polyhedron),
  });
}

/** The volume with simplices for its cells, and every field carried along. */
export function asSimplices(volume) {
  const layout = unstructured(volume.layout);
  const { cells, cellTypes, sources, added } = splitIntoSimplices(layout);
  const { positions, ...fields } = carry(
    { positions: layout.positions, ...volume.fields && { fields: volume.fields } },
    { faces: sources, ...added.weights.length > 0 && { vertices: added } },
  );
  return { ...volume, ...fields, layout: { type: "unstructured", positions, cells, cellTypes } };
}
