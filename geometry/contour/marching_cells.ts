/** The level set of tetrahedra, pyramids, wedges and hexahedra, by a table of cases for each type. */

import { checkLimit, type LimitOptions } from "../../core/limits.ts";
import { List } from "../../core/lists.ts";
import { sequence } from "../model/cells.ts";
import type { Cells, Floats } from "../model/geom.ts";
import { remembered } from "../model/remembered.ts";
import { CELL, cellType } from "../volume/cell_types.ts";
import type { CellType } from "../volume/reference_cell.ts";
import type { UnstructuredLayout } from "../volume/volume.ts";
import { deriveCases } from "./cases.ts";
import { EdgeNumbers } from "./edge_numbers.ts";
import type { LevelSet } from "./flying_edges.ts";
import { singleMargin } from "./snap.ts";

/** Solid cells that have only corners, and values at their points. */
export interface ScalarCells {
  readonly layout: UnstructuredLayout;
  readonly values: ArrayLike<number>;
  /** The cells to look at. */
  readonly picks: Uint32Array;
  /** 1 for each of those whose faces turn inward. */
  readonly inward: Uint8Array;
}

const TABLES = new Map<number, Cells>();

const tableOf = (vtk: number): Cells => remembered(TABLES, vtk, () => tabulate(cellType(vtk)));

/** For each case, the two nodes between which each vertex of its triangles lies. */
function tabulate({ nodes: corners, parts: [faces] }: CellType): Cells {
  const edges = faces.flatMap((face) => face.map((b, k) => [face.at(k - 1)!, b]))
    .filter(([a, b]) => a < b);
  const { offsets, indices } = deriveCases({ corners, edges, faces });
  return {
    offsets: offsets.map((offset) => 2 * offset),
    indices: Uint32Array.from([...indices].flatMap((edge) => edges[edge])),
  };
}

function placeVertices(
  p: Floats,
  values: ArrayLike<number>,
  level: number,
  ends: Uint32Array,
): Pick<LevelSet, "positions" | "origins" | "held"> {
  const count = ends.length / 2, held = new List(Uint32Array);
  const positions = new Float64Array(3 * count), weights = new Float64Array(2 * count);
  for (let vertex = 0; vertex < count; vertex++) {
    const a = ends[2 * vertex], b = ends[2 * vertex + 1];
    let t = (level - values[a]) / (values[b] - values[a]), reach = 0, length = 0;
    for (let k = 0; k < 3; k++) {
      reach = Math.max(reach, Math.abs(p[3 * a + k]), Math.abs(p[3 * b + k]));
      length = Math.max(length, Math.abs(p[3 * b + k] - p[3 * a + k]));
    }
    const margin = singleMargin(reach, length);
    if (t <= margin) t = margin, held.push(vertex), held.push(a);
    else if (t >= 1 - margin) t = 1 - margin, held.push(vertex), held.push(b);
    for (let k = 0; k < 3; k++) {
      positions[3 * vertex + k] = p[3 * a + k] + t * (p[3 * b + k] - p[3 * a + k]);
    }
    weights[2 * vertex] = 1 - t, weights[2 * vertex + 1] = t;
  }
  const origins = { offsets: sequence(count + 1, 2), indices: ends, weights };
  return { positions, origins, held: held.toArray() };
}

/**
 * The surface on which the values pass `level`, facing the higher ones, as `contourGrid` finds it.
 *
 * @throws {OoglError} If it would pass the limit on elements.
 */
export function contourCells(cells: ScalarCells, level: number, options: LimitOptions): LevelSet {
  const { layout, values, picks, inward } = cells,
    { cells: { offsets, indices }, cellTypes } = layout;
  const edges = new EdgeNumbers(picks.length), triangles = new List(Uint32Array, 4 * picks.length);
  const sources = new List(Uint32Array, 2 * picks.length);
  let vtk = CELL.tetrahedron as number, table = tableOf(vtk);
  for (let i = 0; i < picks.length; i++) {
    const cell = picks[i], start = offsets[cell], size = offsets[cell + 1] - start;
    let above = 0;
    for (let k = 0; k < size; k++) above |= +(values[indices[start + k]] >= level) << k;
    if (cellTypes[cell] !== vtk) table = tableOf(vtk = cellTypes[cell]);
    const nodes = table.indices, end = table.offsets[above + 1];
    for (let at = table.offsets[above]; at < end; at += 6) {
      const a = edges.numberOf(indices[start + nodes[at]], indices[start + nodes[at + 1]]);
      const b = edges.numberOf(indices[start + nodes[at + 2]], indices[start + nodes[at + 3]]);
      const c = edges.numberOf(indices[start + nodes[at + 4]], indices[start + nodes[at + 5]]);
      // Solvers write a wedge as a hexahedron that has some points twice.
      if (a === b || b === c || c === a) continue;
      const out = triangles.reserve(3), to = triangles.length;
      out[to] = a, out[to + 1 + inward[i]] = b, out[to + 2 - inward[i]] = c, triangles.length += 3;
      sources.reserve(1)[sources.length++] = cell;
    }
  }
  checkLimit(options, "elements", sources.length, "triangles in a level set");
  const vertices = placeVertices(layout.positions, values, level, edges.ends());
  return { ...vertices, triangles: triangles.toArray(), sources: sources.toArray() };
}
