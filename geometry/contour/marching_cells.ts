/** The level set of tetrahedra, pyramids, wedges and hexahedra, by a table of cases for each type. */

import { checkLimit, type LimitOptions } from "../../core/limits.ts";
import { List } from "../../core/lists.ts";
import { sequence } from "../model/cells.ts";
import type { Cells, Floats } from "../model/geom.ts";
import { remembered } from "../model/remembered.ts";
import { cellType } from "../volume/cell_types.ts";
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

const TABLES = new Map<CellType, Cells>();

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
  const edges = new EdgeNumbers(), ends = new List(Uint32Array);
  const triangles = new List(Uint32Array), sources = new List(Uint32Array);
  const vertexOn = (a: number, b: number): number => {
    const vertex = edges.numberOf(a, b);
    if (2 * vertex === ends.length) ends.push(a), ends.push(b);
    return vertex;
  };
  for (let i = 0; i < picks.length; i++) {
    const cell = picks[i], start = offsets[cell], size = offsets[cell + 1] - start;
    let above = 0;
    for (let k = 0; k < size; k++) above |= +(values[indices[start + k]] >= level) << k;
    if (above === 0 || above === (1 << size) - 1) continue;
    const type = cellType(cellTypes[cell]);
    const { offsets: cases, indices: nodes } = remembered(TABLES, type, () => tabulate(type));
    for (let at = cases[above]; at < cases[above + 1]; at += 6) {
      const a = vertexOn(indices[start + nodes[at]], indices[start + nodes[at + 1]]);
      const b = vertexOn(indices[start + nodes[at + 2]], indices[start + nodes[at + 3]]);
      const c = vertexOn(indices[start + nodes[at + 4]], indices[start + nodes[at + 5]]);
      // Solvers write a wedge as a hexahedron that has some points twice.
      if (a === b || b === c || c === a) continue;
      triangles.push(a), triangles.push(inward[i] ? c : b), triangles.push(inward[i] ? b : c);
      sources.push(cell);
    }
  }
  checkLimit(options, "elements", sources.length, "triangles in a level set");
  const vertices = placeVertices(layout.positions, values, level, ends.toArray());
  return { ...vertices, triangles: triangles.toArray(), sources: sources.toArray() };
}
