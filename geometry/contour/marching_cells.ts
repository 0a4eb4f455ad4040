/** The level set of tetrahedra, pyramids, wedges and hexahedra, by a table of cases for each type. */

import { checkLimit, type LimitOptions } from "../../core/limits.ts";
import { List } from "../../core/lists.ts";
import { sequence } from "../model/cells.ts";
import type { Cells, Floats } from "../model/geom.ts";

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

const TABLES = new Array<Cells | undefined>(CELL.pyramid + 1).fill(undefined);

const tableOf = (vtk: number): Cells => TABLES[vtk] ??= tabulate(cellType(vtk));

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

/** Sets each cell's case: its nodes at the level or above, as bits. Returns the number of triangles. */
function classify(
  { layout, values, picks }: ScalarCells,
  level: number,
  cases: Uint8Array,
): number {
  const { cells: { offsets, indices }, cellTypes } = layout;
  let ends = 0;
  for (let i = 0; i < picks.length; i++) {
    const cell = picks[i], start = offsets[cell], table = tableOf(cellTypes[cell]).offsets;
    let above = 0;
    for (let at = offsets[cell + 1] - 1; at >= start; at--) {
      above = above << 1 | +(values[indices[at]] >= level);
    }
    cases[i] = above, ends += table[above + 1] - table[above];
  }
  return ends / 6;
}

/** Fills in the triangles and their cells, and returns how many there are. */
function join(
  { layout, picks, inward }: ScalarCells,
  cases: Uint8Array,
  edges: EdgeNumbers,
  triangles: Uint32Array,
  sources: Uint32Array,
): number {
  const { cells: { offsets, indices }, cellTypes } = layout;
  let count = 0;
  for (let i = 0; i < picks.length; i++) {
    const cell = picks[i],
      start = offsets[cell],
      table = tableOf(cellTypes[cell]),
      nodes = table.indices;
    for (let at = table.offsets[cases[i]], end = table.offsets[cases[i] + 1]; at < end; at += 6) {
      const a = edges.numberOf(indices[start + nodes[at]], indices[start + nodes[at + 1]]);
      const b = edges.numberOf(indices[start + nodes[at + 2]], indices[start + nodes[at + 3]]);
      const c = edges.numberOf(indices[start + nodes[at + 4]], indices[start + nodes[at + 5]]);
      // Solvers write a wedge as a hexahedron that has some points twice.
      if (a === b || b === c || c === a) continue;
      const to = 3 * count;
      triangles[to] = a, triangles[to + 1 + inward[i]] = b, triangles[to + 2 - inward[i]] = c;
      sources[count++] = cell;
    }
  }
  return count;
}

/**
 * The surface on which the values pass `level`, facing the higher ones, as `contourGrid` finds it.
 *
 * @throws {OoglError} If it would pass the limit on elements.
 */
export function contourCells(cells: ScalarCells, level: number, options: LimitOptions): LevelSet {
  const cases = new Uint8Array(cells.picks.length), most = classify(cells, level, cases);
  checkLimit(options, "elements", most, "triangles in a level set");
  const triangles = new Uint32Array(3 * most), sources = new Uint32Array(most);
  const edges = new EdgeNumbers(0.6 * most), count = join(cells, cases, edges, triangles, sources);
  return {
    ...placeVertices(cells.layout.positions, cells.values, level, edges.ends()),
    triangles: triangles.subarray(0, 3 * count),
    sources: sources.subarray(0, count),
  };
}
