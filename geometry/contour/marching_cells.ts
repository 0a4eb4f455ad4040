/** The level set of tetrahedra, pyramids, wedges and hexahedra, by a table of cases for each type. */

import { checkLimit, type LimitOptions } from "../../core/limits.ts";
import { List } from "../../core/lists.ts";
import type { Stencils } from "../model/carry.ts";
import { sequence } from "../model/cells.ts";
import type { Cells, Floats } from "../model/geom.ts";

import { EdgeNumbers } from "../spatial/edge_numbers.ts";
import { CELL, cellType } from "../volume/cell_types.ts";
import type { CellType } from "../volume/reference_cell.ts";
import type { UnstructuredLayout } from "../volume/volume.ts";
import { deriveCases } from "./cases.ts";
import type { LevelSet } from "./flying_edges.ts";
import { MOST_MARGIN, singleMargin } from "./snap.ts";

/** Solid cells that have only corners, and values at their points. */
export interface ScalarCells {
  readonly layout: UnstructuredLayout;
  readonly values: ArrayLike<number>;
  /** The cells to look at. */
  readonly picks: Uint32Array;
  /** 1 for each of those whose faces turn inward. */
  readonly inward: Uint8Array;
}

/** Those of a hexahedron. */
const MOST_EDGES = 12;

const TABLES = new Array<Cells | undefined>(CELL.pyramid + 1).fill(undefined);

const tableOf = (vtk: number): Cells => TABLES[vtk] ??= tabulate(cellType(vtk));

/**
 * For each case: the numbers of its vertices and triangles, the two nodes between which each vertex
 * lies, and the three vertices of each triangle.
 */
function tabulate({ nodes: corners, parts: [faces] }: CellType): Cells {
  const edges = faces.flatMap((face) => face.map((b, k) => [face.at(k - 1)!, b]))
    .filter(([a, b]) => a < b);
  const cases = deriveCases({ corners, edges, faces }), indices: number[] = [];
  const offsets = cases.offsets.map((start, k) => {
    const all = [...cases.indices.subarray(start, cases.offsets[k + 1])], own = [...new Set(all)];
    const offset = indices.length;
    indices.push(own.length, all.length / 3, ...own.flatMap((edge) => edges[edge]));
    indices.push(...all.map((edge) => own.indexOf(edge)));
    return offset;
  });
  return { offsets, indices: Uint32Array.from(indices) };
}

/** Fills in the position and weights of each edge's vertex, and lists those held off a point. */
function placeVertices(
  { layout: { positions: p }, values }: ScalarCells,
  level: number,
  { indices: ends, weights }: Stencils,
  positions: Float64Array,
  held: List<Uint32Array>,
): void {
  for (let vertex = 0; 2 * vertex < ends.length; vertex++) {
    const a = ends[2 * vertex], b = ends[2 * vertex + 1];
    let t = (level - values[a]) / (values[b] - values[a]);
    if (t <= MOST_MARGIN || t >= 1 - MOST_MARGIN) {
      const margin = marginOf(p, a, b);
      if (t <= margin || t >= 1 - margin) held.push(vertex), held.push(t <= margin ? a : b);
      t = Math.min(Math.max(t, margin), 1 - margin);
    }
    for (let k = 0; k < 3; k++) {
      positions[3 * vertex + k] = p[3 * a + k] + t * (p[3 * b + k] - p[3 * a + k]);
    }
    weights[2 * vertex] = 1 - t, weights[2 * vertex + 1] = t;
  }
}

function marginOf(p: Floats, a: number, b: number): number {
  let reach = 0, length = 0;
  for (let k = 0; k < 3; k++) {
    reach = Math.max(reach, Math.abs(p[3 * a + k]), Math.abs(p[3 * b + k]));
    length = Math.max(length, Math.abs(p[3 * b + k] - p[3 * a + k]));
  }
  return singleMargin(reach, length);
}

/** Sets each cell's case: its nodes at the level or above, as bits. Returns the number of triangles. */
function classify(
  { layout, values, picks }: ScalarCells,
  level: number,
  cases: Uint8Array,
): number {
  const { cells: { offsets, indices }, cellTypes } = layout;
  let count = 0;
  for (let i = 0; i < picks.length; i++) {
    const cell = picks[i], start = offsets[cell], table = tableOf(cellTypes[cell]);
    let above = 0;
    for (let at = offsets[cell + 1] - 1; at >= start; at--) {
      above = above << 1 | +(values[indices[at]] >= level);
    }
    cases[i] = above, count += table.indices[table.offsets[above] + 1];
  }
  return count;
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
  const vertices = new Uint32Array(MOST_EDGES);
  let count = 0;
  for (let i = 0; i < picks.length; i++) {
    const cell = picks[i], start = offsets[cell], table = tableOf(cellTypes[cell]);
    const row = table.indices, first = table.offsets[cases[i]];
    let at = first + 2;
    for (let k = 0, size = row[first]; k < size; k++, at += 2) {
      vertices[k] = edges.numberOf(indices[start + row[at]], indices[start + row[at + 1]]);
    }
    for (const end = at + 3 * row[first + 1]; at < end; at += 3) {
      const a = vertices[row[at]], b = vertices[row[at + 1]], c = vertices[row[at + 2]];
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
  const positions = new Float64Array(3 * edges.count), weights = new Float64Array(2 * edges.count);
  const origins = { offsets: sequence(edges.count + 1, 2), indices: edges.ends(), weights };
  const held = new List(Uint32Array);
  placeVertices(cells, level, origins, positions, held);
  return {
    positions,
    origins,
    held: held.toArray(),
    triangles: triangles.subarray(0, 3 * count),
    sources: sources.subarray(0, count),
  };
}
