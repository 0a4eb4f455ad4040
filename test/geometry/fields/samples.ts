/** Cells and grids whose fields are known everywhere. */
import { Random } from "../../../geometry/math/random.ts";
import { uniformCells } from "../../../geometry/model/cells.ts";
import { CELL } from "../../../geometry/volume/cell_types.ts";
import { positionsOf, unstructured } from "../../../geometry/volume/layout_parts.ts";
import { oneCell } from "../volume/records.ts";

export const triples = (xyz) =>
  Array.from({ length: xyz.length / 3 }, (_, i) => [...xyz.subarray(3 * i, 3 * i + 3)]);

/** A volume with a field on its points for each function of x, y and z. */
export function sampled(layout, functions = {}) {
  const points = triples(positionsOf(layout));
  const fields = Object.entries(functions).map(([name, f]) => {
    const values = Float64Array.from(points.flatMap((p) => f(...p)));
    return { name, on: "points", components: values.length / points.length, values };
  });
  return { kind: "volume", layout, fields };
}

export const onCells = (name, values, Type = Float64Array) => ({
  name,
  on: "cells",
  components: 1,
  values: Type.from(values),
});

export const withFields = (volume, ...more) => ({ ...volume, fields: [...volume.fields, ...more] });

/** One cell of `type`, with each node moved from its parametric place by `map`. */
export function mappedCell(type, map) {
  return { ...oneCell(type), positions: Float64Array.from(type.nodes.flatMap((p) => map(...p))) };
}

/** The cube from `low` to `high`, with n cells each way. */
export function cube(n, low = 0, high = 1) {
  const [size, origin, spacing] = [n + 1, low, (high - low) / n].map((x) => [x, x, x]);
  return { type: "uniform", size, origin, spacing };
}

/** The unit cube as hexahedra, with each point moved by up to a fifth of a cell. */
export function shaken(n, seed) {
  const layout = unstructured(cube(n)), random = new Random(seed);
  return { ...layout, positions: layout.positions.map((x) => x + 0.4 * (random.next() - 0.5) / n) };
}

/** An L-shaped polyhedron, 1 high and 1 thick. With long arms its centre lies outside it. */
export function ell(arm) {
  const base = [[0, 0], [arm, 0], [arm, 1], [1, 1], [1, arm], [0, arm]];
  const sides = base.map((_, i) => [i, (i + 1) % 6, (i + 1) % 6 + 6, i + 6]);
  const faces = [[5, 4, 3, 2, 1, 0], [6, 7, 8, 9, 10, 11], ...sides].flatMap((
    f,
  ) => [f.length, ...f]);
  return {
    ...oneCell({ vtk: CELL.polyhedron, size: 12 }),
    positions: Float64Array.from([0, 1].flatMap((z) => base.flatMap((p) => [...p, z]))),
    details: uniformCells(Uint32Array.from(faces), faces.length),
  };
}

/** The messages of the warnings that `run` gives, and its result. */
export function watched(run) {
  const warnings = [];
  return [run({ onWarning: ({ message }) => warnings.push(message) }), warnings];
}
