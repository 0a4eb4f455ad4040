/** The gradient of a field: x, y, z for each of its components, on the items that the field is on. */

import type { NumberArray } from "../../core/lists.ts";
import { carry, type Stencils } from "../model/carry.ts";
import type { Field } from "../model/geom.ts";
import { remembered } from "../model/remembered.ts";
import { recordOf } from "../volume/cell_types.ts";
import { pointCount, stepsOf } from "../volume/layout_parts.ts";
import type { CellType } from "../volume/reference_cell.ts";
import type { Layout, UnstructuredLayout } from "../volume/volume.ts";
import { dualize, Element, type Elements, ShapeTable } from "./elements.ts";

type Values = Pick<Field, "components" | "values">;

/**
 * By differences between the neighbours along each axis of a grid: central, and one-sided at the
 * border. Undefined if the grid collapses anywhere, as it does at a pole.
 */
export function differenceGrid(
  layout: Exclude<Layout, UnstructuredLayout>,
  { components, values }: Values,
): Float64Array | undefined {
  const { size } = layout, axes = [0, 1, 2].filter((axis) => size[axis] > 1);
  const strides = [1, size[0], size[0] * size[1]], out = new Float64Array(3 * values.length);
  const bent = layout.type === "structured" ? layout.positions : undefined;
  const uneven = layout.type === "rectilinear" ? layout.axes : undefined;
  const steps = layout.type === "uniform" ? stepsOf(layout) : [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
  const duals = new Float64Array(9), index = new Int32Array(3);
  const below = new Float64Array(3), above = new Float64Array(3), scales = new Float64Array(3);
  duals.set(axes.flatMap((axis) => steps[axis]));
  if (!dualize(duals, axes.length)) return undefined;
  for (let point = 0, count = pointCount(layout); point < count; point++) {
    for (let a = 0; a < axes.length; a++) {
      const axis = axes[a], i = index[axis], back = +(i > 0), on = +(i + 1 < size[axis]);
      const low = below[a] = point - back * strides[axis];
      const high = above[a] = point + on * strides[axis];
      const span = bent ? 1 : uneven ? uneven[axis][i + on] - uneven[axis][i - back] : on + back;
      if (span === 0) return undefined;
      scales[a] = 1 / span;
      for (let k = 0; bent && k < 3; k++) duals[3 * a + k] = bent[3 * high + k] - bent[3 * low + k];
    }
    if (bent && !dualize(duals, axes.length)) return undefined;
    for (let c = 0, at = 3 * components * point; c < components; c++, at += 3) {
      let x = 0, y = 0, z = 0;
      for (let a = 0; a < axes.length; a++) {
        const rise = values[components * above[a] + c] - values[components * below[a] + c];
        const slope = rise * scales[a];
        x += slope * duals[3 * a], y += slope * duals[3 * a + 1], z += slope * duals[3 * a + 2];
      }
      out[at] = x, out[at + 1] = y, out[at + 2] = z;
    }
    for (let axis = 0; axis < 3 && ++index[axis] === size[axis]; axis++) index[axis] = 0;
  }
  return out;
}

/** At the nodes; then at one, two and three quarters of the way from each to the centre. */
function tabulateNodes(type: CellType): ShapeTable {
  const inward = (share: number) =>
    type.nodes.map((node) => node.map((x, k) => x + share * (type.center[k] - x)));
  return new ShapeTable(type, [0, 0.25, 0.5, 0.75].flatMap(inward));
}

/** A parabola at 0, from its values at 1, 2 and 3. */
const PARABOLA = [3, -3, 1];

/** Sums up at each point the gradients that the elements around it have there. */
class NodalSums {
  readonly sums: Float64Array;
  readonly counts: Uint32Array;
  /** The dimension of the elements that have added to each point; lower ones then may not. */
  readonly #levels: Uint8Array;
  readonly #element: Element;
  readonly #indices: Uint32Array;
  readonly #values: NumberArray;
  readonly #gradient: Float64Array;
  readonly #limit: Float64Array;

  constructor(layout: UnstructuredLayout, { components, values }: Values) {
    this.sums = new Float64Array(3 * values.length);
    this.counts = new Uint32Array(pointCount(layout));
    this.#levels = new Uint8Array(pointCount(layout));
    this.#element = new Element(layout);
    this.#indices = layout.cells.indices;
    this.#values = values;
    this.#gradient = new Float64Array(3 * components);
    this.#limit = new Float64Array(3 * components);
  }

  add(cell: number, { dimension, size }: CellType, table: ShapeTable): void {
    this.#element.load(cell);
    if (size === dimension + 1) {
      if (this.#find(dimension, table, 0)) this.#spread(dimension, 0, size);
      return;
    }
    for (let node = 0; node < size; node++) {
      const found = this.#find(dimension, table, node) || this.#extrapolate(dimension, table, node);
      if (found) this.#spread(dimension, node, node + 1);
    }
  }

  /** Where the map is singular, as at the apex of a pyramid, the gradient is a limit from within. */
  #extrapolate(dimension: number, table: ShapeTable, node: number): boolean {
    const gradient = this.#gradient, { size } = this.#element;
    const limit = this.#limit.fill(0);
    for (let i = 0; i < PARABOLA.length; i++) {
      if (!this.#find(dimension, table, (i + 1) * size + node)) return false;
      for (let k = 0; k < limit.length; k++) limit[k] += PARABOLA[i] * gradient[k];
    }
    gradient.set(limit);
    return true;
  }

  #find(dimension: number, table: ShapeTable, position: number): boolean {
    const element = this.#element, { tangents: d, start, size } = element;
    const row = table.rowAt(position), { shapes } = table;
    element.differentiate(shapes, row);
    if (!dualize(d, dimension)) return false;
    const indices = this.#indices, values = this.#values, gradient = this.#gradient;
    for (let c = 0, width = gradient.length / 3 | 0; c < width; c++) {
      const first = values[width * indices[start] + c];
      let r = 0, s = 0, t = 0;
      for (let i = 1, at = row + 4; i < size; i++, at += 4) {
        const rise = values[width * indices[start + i] + c] - first;
        r += shapes[at + 1] * rise, s += shapes[at + 2] * rise, t += shapes[at + 3] * rise;
      }
      for (let k = 0; k < 3; k++) gradient[3 * c + k] = r * d[k] + s * d[3 + k] + t * d[6 + k];
    }
    return true;
  }

  #spread(dimension: number, from: number, to: number): void {
    const { sums, counts } = this, levels = this.#levels, gradient = this.#gradient;
    for (let node = from, width = gradient.length; node < to; node++) {
      const point = this.#indices[this.#element.start + node];
      if (levels[point] > dimension) continue;
      levels[point] = dimension, counts[point]++;
      for (let k = 0; k < width; k++) sums[width * point + k] += gradient[k];
    }
  }
}

function appendPoints({ components, values }: Values, added: Stencils): NumberArray {
  const field = { name: "", on: "points", components, values: Float64Array.from(values) } as const;
  return carry({ fields: [field] }, { vertices: added }).fields[0].values;
}

/**
 * At each point, the mean of the gradients that the elements of highest dimension around it have
 * there, by their own shape functions. NaN where there is none, or all have collapsed.
 */
export function differentiateElements(elements: Elements, field: Values): Float64Array {
  const { layout, dimensions, added } = elements, { components } = field, width = 3 * components;
  const values = added?.weights.length ? appendPoints(field, added) : field.values;
  const nodal = new NodalSums(layout, { components, values }), { sums, counts } = nodal;
  const tables = new Map<CellType, ShapeTable>();
  for (const dimension of dimensions.filter((dimension) => dimension > 0)) {
    let last: CellType | undefined, table!: ShapeTable;
    for (let cell = 0; cell < layout.cellTypes.length; cell++) {
      const type = recordOf(layout, cell);
      if (type.dimension !== dimension) continue;
      if (type !== last) {
        last = type, table = remembered(tables, type, tabulateNodes.bind(null, type));
      }
      nodal.add(cell, type, table);
    }
  }
  for (let point = 0; point < counts.length; point++) {
    for (let k = 0; k < width; k++) sums[width * point + k] /= counts[point];
  }
  return sums.subarray(0, 3 * field.values.length);
}
