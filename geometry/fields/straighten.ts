/** Straight simplices that follow curved cells, by their own shape functions. */

import { finiteRange } from "../../core/arrays.ts";
import { counted } from "../../core/error.ts";
import { List } from "../../core/lists.ts";
import { warn, type WarningOptions } from "../../core/warnings.ts";
import { norm } from "../math/packed.ts";
import { Blends, carry, type Stencils } from "../model/carry.ts";
import { CellPieces } from "../model/cells.ts";
import type { Field } from "../model/geom.ts";
import { remembered } from "../model/remembered.ts";
import { EdgeNumbers } from "../spatial/edge_numbers.ts";
import { CELL, recordOf } from "../volume/cell_types.ts";
import type { CellType } from "../volume/reference_cell.ts";
import { type Simplices, splitIntoSimplices } from "../volume/split_cells.ts";
import type { UnstructuredLayout } from "../volume/volume.ts";
import { departure, type ValuedCells } from "./crossed_cells.ts";
import { Element } from "./elements.ts";

/** Simplices may miss a curved cell's positions and fields by about this share of their ranges. */
export const TOLERANCE = 1e-3;
/** Simplices are not halved into more than so many. Large meshes are fine already. */
const MOST_SIMPLICES = 2 ** 19;

/** By about what share of its range straight pieces between the nodes of `picks` miss the positions, or a field. */
export function measureBend(
  layout: UnstructuredLayout,
  picks: Uint32Array,
  column: Pick<Field, "values" | "components"> = { values: layout.positions, components: 3 },
): number {
  let most = 0, span = 0;
  for (let i = 0; i < picks.length; i++) {
    const cell = picks[i], vtk = layout.cellTypes[cell];
    if (vtk < CELL.quadraticEdge || vtk === CELL.polyhedron) continue;
    const type = recordOf(layout, cell);
    most = Math.max(most, departure(layout, cell, type, column) / type.order ** 2);
  }
  for (let k = 0; most > 0 && k < column.components; k++) {
    const [low, high] = finiteRange(column.values, k, column.components);
    span = Math.max(span, high - low);
  }
  return span > 0 ? most / span : 0;
}

/** How often to halve the edges of the simplices of `picks`. Each time leaves a quarter of the bend. */
function countHalvings(
  cells: ValuedCells,
  picks: Uint32Array,
  simplices: Simplices,
  known?: number,
): number {
  const { layout, fields, values } = cells;
  const growth = simplices.cellTypes.includes(CELL.tetrahedron) ? 8 : 4;
  const most = Math.floor(Math.log(MOST_SIMPLICES / simplices.sources.length) / Math.log(growth));
  if (most < 1) return 0;
  const bend = known ?? [{ values, components: 1 }, ...fields.filter(({ on }) => on === "points")]
    .reduce(
      (most, field) => Math.max(most, measureBend(layout, picks, field)),
      measureBend(layout, picks),
    );
  return Math.min(Math.max(Math.ceil(Math.log(bend / TOLERANCE) / Math.log(4)), 0), most, 4);
}

/**
 * By the number of a simplex's corners: its edges, and its children on the corners and then those
 * edges' middles, all turned as it is (Bey, "Tetrahedral grid refinement", 1995).
 */
const HALVES = [
  ["", ""],
  ["", "0"],
  ["01", "02 21"],
  ["01 02 12", "034 315 452 354"],
  ["01 02 03 12 13 23", "0456 4178 5729 6893 5847 5879 5896 5864"],
].map((texts) =>
  texts.map((text) => (text.match(/\d+/g) ?? []).map((word) => [...word].map(Number)))
);

/** A point, and its parametric place in the cell in hand. */
type Node = readonly [point: number, r: number, s: number, t: number];

/** Halves simplices at points that their cells' shape functions give, and that neighbours share. */
class Halver {
  readonly added = new Blends();
  readonly out = new CellPieces();
  readonly #edges = new EdgeNumbers();
  readonly #layout: UnstructuredLayout;
  readonly #element: Element;
  readonly #firstAdded: number;
  readonly #shapes = new Map<CellType, Float64Array>();
  readonly #place = new Float64Array(3);
  /** The cell in hand, and whether it has a point twice, as a wedge has that is stored as a brick. */
  #cell = -1;
  #isCollapsed = false;

  constructor(layout: UnstructuredLayout, firstAdded: number) {
    this.#layout = layout, this.#element = new Element(layout), this.#firstAdded = firstAdded;
  }

  add(cell: number, points: Uint32Array, times: number): void {
    const { offsets, indices } = this.#layout.cells, type = recordOf(this.#layout, cell);
    const own = indices.subarray(offsets[cell], offsets[cell + 1]);
    if (cell !== this.#cell) {
      this.#cell = cell;
      this.#isCollapsed = type.domain > 0 && type.corners.length !== 5 &&
        new Set(own).size < own.length;
    }
    const nodes = Array.from(points, (point): Node => {
      const [r = 0, s = 0, t = 0] = type.nodes[own.indexOf(point)] ?? type.center;
      return [point, r * taper(type, t), s * taper(type, t), t];
    });
    this.#halve(cell, type, nodes, times);
  }

  #halve(cell: number, type: CellType, nodes: Node[], times: number): void {
    if (times === 0) {
      for (const node of nodes) this.out.indices.push(node[0]);
      return this.out.end(cell);
    }
    const [edges, children] = HALVES[nodes.length];
    for (const [a, b] of edges) nodes.push(this.#middle(cell, type, nodes[a], nodes[b]));
    for (const child of children) this.#halve(cell, type, child.map((k) => nodes[k]), times - 1);
  }

  #shapesAt(type: CellType, r: number, s: number, t: number): Float64Array {
    const shapes = remembered(this.#shapes, type, () => new Float64Array(4 * type.size)),
      place = this.#place;
    place[0] = r / taper(type, t), place[1] = s / taper(type, t), place[2] = t;
    type.shapeFunctions!(place, shapes);
    return shapes;
  }

  /** How far a node moves with each of its parameters. */
  #speeds(cell: number, type: CellType, [, r, s, t]: Node): number[] {
    const shapes = this.#shapesAt(type, r, s, t);
    const element = this.#element, { tangents: d } = element;
    element.load(cell), element.differentiate(shapes, 0);
    return [0, 3, 6].map((at) => norm(d[at], d[at + 1], d[at + 2]));
  }

  #middle(cell: number, type: CellType, a: Node, b: Node): Node {
    let r = (a[1] + b[1]) / 2, s = (a[2] + b[2]) / 2, t = (a[3] + b[3]) / 2;
    if (this.#isCollapsed) {
      // At a collapsed edge a parameter moves nothing, so its value there must not count.
      const u = this.#speeds(cell, type, a), v = this.#speeds(cell, type, b);
      [r, s, t] = u.map((_, k) =>
        a[k + 1] + (b[k + 1] - a[k + 1]) * (u[k] + v[k] > 0 ? v[k] / (u[k] + v[k]) : 0.5)
      );
    }
    const known = this.#edges.count, edge = this.#edges.numberOf(a[0], b[0]);
    if (edge === known && !type.domain) this.added.between(a[0], b[0], 0.5);
    else if (edge === known) {
      const { offsets, indices } = this.#layout.cells, shapes = this.#shapesAt(type, r, s, t);
      for (let k = 0; k < type.size; k++) {
        if (Math.abs(shapes[4 * k]) > 1e-15) {
          this.added.add(indices[offsets[cell] + k], shapes[4 * k]);
        }
      }
      this.added.end();
    }
    return [this.#firstAdded + edge, r, s, t];
  }
}

/** A pyramid's parameters fill a cube, so straight lines need r and s scaled by this. */
function taper({ dimension, corners }: CellType, t: number): number {
  return dimension === 3 && corners.length === 5 ? 1 - t : 1;
}

/** The same cells, with the points that `added` appends. Positions become doubles. */
export function withPoints(cells: ValuedCells, added: Stencils): ValuedCells {
  const own: Field = {
    name: "",
    on: "points",
    components: 1,
    values: Float64Array.from(cells.values),
  };
  const { positions, fields } = carry(
    { positions: Float64Array.from(cells.layout.positions), fields: [own, ...cells.fields] },
    { vertices: { ...added, appended: true } },
  );
  return {
    layout: { ...cells.layout, positions },
    fields: fields.slice(1),
    values: fields[0].values,
  };
}

/**
 * Simplices in place of the cells in `picks`, without cracks, each turned as its cell is. The old
 * points keep their numbers, and fields on cells stay as they are: `sources` has each simplex's cell.
 * They follow the positions and all fields, or else are as fine as `bend` asks.
 */
export function straighten(
  cells: ValuedCells,
  picks: Uint32Array,
  options: WarningOptions = {},
  bend?: number,
): ValuedCells & { sources: Uint32Array } {
  const simplices = splitIntoSimplices(cells.layout, picks), { offsets, indices } = simplices.cells;
  if (simplices.overlapping) {
    const text = `the result is inexact at ${counted(simplices.overlapping, "cell")} ` +
      "so concave that no point within sees all the faces";
    warn(options, "concave-cells", text);
  }
  const times = countHalvings(cells, picks, simplices, bend),
    centered = withPoints(cells, simplices.added);
  const halver = new Halver(cells.layout, centered.values.length), types = new List(Uint8Array);
  for (let i = 0; times > 0 && i < simplices.sources.length; i++) {
    halver.add(simplices.sources[i], indices.subarray(offsets[i], offsets[i + 1]), times);
    types.padTo(halver.out.sources.length, simplices.cellTypes[i]);
  }
  const all = times > 0 ? withPoints(centered, halver.added.stencils()) : centered;
  const { sources, cells: lists, cellTypes } = times > 0
    ? {
      sources: halver.out.sources.toArray(),
      cells: halver.out.cells(),
      cellTypes: types.toArray(),
    }
    : simplices;
  const { positions } = all.layout;
  return { ...all, layout: { type: "unstructured", positions, cells: lists, cellTypes }, sources };
}
