/** The cells of a data set that count, and what can be done to a field over them. */

import { checkLimit, type LimitOptions } from "../../core/limits.ts";
import { asFloats } from "../../core/lists.ts";
import type { WarningOptions } from "../../core/warnings.ts";
import { byAxis } from "../math/vector.ts";
import { listMarked, sequence } from "../model/cells.ts";
import type { Field, Floats } from "../model/geom.ts";
import type { DiceOptions } from "../shapes/tessellate.ts";
import { recordOf } from "../volume/cell_types.ts";
import { warnOfBadCells } from "../volume/handedness.ts";
import { findHiddenCells } from "../volume/hidden.ts";
import {
  cellTotal,
  checkLength,
  pickCells,
  pointCount,
  positionsOf,
  unstructured,
} from "../volume/layout_parts.ts";
import type { Layout, UnstructuredLayout, Volume } from "../volume/volume.ts";
import { fitCells } from "./cell_gradient.ts";
import { asElements, type Elements } from "./elements.ts";
import { differenceGrid, differentiateElements } from "./gradient.ts";

/** Options of `calc` and `integrate`. */
export interface FieldOptions extends DiceOptions, LimitOptions, WarningOptions {}

/** Each part is made when it is first needed, so that a grid's cells are seldom listed. */
export class Domain {
  readonly layout: Layout;
  /** 1 for each cell that counts for nothing. */
  readonly hidden: Uint8Array | undefined;
  readonly #options: FieldOptions;
  #listed?: UnstructuredLayout;
  #elements?: Elements;
  #positions?: Field;

  /** @throws {OoglError} If a field does not have an item for each point or cell. */
  constructor(volume: Volume, options: FieldOptions) {
    this.layout = volume.layout;
    this.#options = options;
    for (const field of volume.fields ?? []) checkLength(field, volume.layout);
    this.hidden = findHiddenCells(volume);
  }

  get #cells(): UnstructuredLayout {
    return this.#listed ??= unstructured(this.layout, this.#options);
  }

  /** Asking for these warns of inverted and unknown cells. */
  get elements(): Elements {
    if (this.#elements) return this.#elements;
    const { hidden } = this, cells = this.#cells;
    const shown = hidden && listMarked(hidden, 0);
    if ("positions" in this.layout) {
      warnOfBadCells(shown ? pickCells(cells, shown) : cells, this.#options);
    }
    return this.#elements = asElements(cells, hidden);
  }

  /** x, y and z, as a field on the points. */
  get positions(): Field {
    return this.#positions ??= {
      name: "",
      on: "points",
      components: 3,
      values: positionsOf(this.layout, this.#options),
    };
  }

  /** Room for a field, if the limits allow it. */
  allocate(on: Field["on"], components: number): Float64Array {
    return new Float64Array(this.#checkedLength(on, components));
  }

  #checkedLength(on: Field["on"], components: number): number {
    const count = on === "points" ? pointCount(this.layout) : cellTotal(this.layout);
    checkLimit(this.#options, "elements", count, on);
    checkLimit(this.#options, "bytes", 8 * components * count, "bytes of a field");
    return components * count;
  }

  /** The cells that are shown, for each dimension that has any, the highest first. */
  #byDimension(): { dimension: number; cells: Uint32Array }[] {
    const layout = this.#cells, all = sequence(layout.cellTypes.length), { hidden } = this;
    const dimensions = new Int8Array(all.length).map((_, cell) =>
      hidden?.[cell] ? -1 : recordOf(layout, cell).dimension
    );
    return [3, 2, 1, 0].filter((dimension) => dimensions.includes(dimension))
      .map((dimension) => ({ dimension, cells: all.filter((i) => dimensions[i] === dimension) }));
  }

  /** Each cell gets the mean of its points. */
  toCells(field: Field): Field {
    if (field.on === "cells") return field;
    const { components: width, values } = field, out = this.allocate("cells", width);
    const { offsets, indices } = this.#cells.cells;
    for (let cell = 0; cell + 1 < offsets.length; cell++) {
      for (let k = 0, start = offsets[cell], end = offsets[cell + 1]; k < width; k++) {
        let sum = 0;
        for (let at = start; at < end; at++) sum += values[width * indices[at] + k];
        out[width * cell + k] = sum / (end - start);
      }
    }
    return { ...field, on: "cells", values: out };
  }

  /** Each point gets the mean of the cells of highest dimension at it. */
  toPoints(field: Field): Field {
    if (field.on === "points") return field;
    const { components: width, values } = field, out = this.allocate("points", width);
    const { offsets, indices } = this.#cells.cells, counts = new Uint32Array(out.length / width);
    const levels = new Uint8Array(counts.length);
    for (const { dimension, cells } of this.#byDimension()) {
      for (const cell of cells) {
        for (let at = offsets[cell]; at < offsets[cell + 1]; at++) {
          const point = indices[at];
          if (levels[point] > dimension) continue;
          levels[point] = dimension, counts[point]++;
          for (let k = 0; k < width; k++) out[width * point + k] += values[width * cell + k];
        }
      }
    }
    for (let at = 0; at < out.length; at++) out[at] /= counts[Math.floor(at / width)];
    return { ...field, on: "points", values: out };
  }

  /** The derivatives by x, y and z of each component in turn. On a surface they lie within it. */
  gradient(field: Field): Field {
    const { layout } = this, { name, on } = field, components = 3 * field.components;
    this.#checkedLength(on, components);
    const isGrid = layout.type !== "unstructured" && !this.hidden;
    const values =
      isGrid && differenceGrid(on === "points" ? layout : this.#gridOfCenters(layout), field) ||
      (on === "points" ? differentiateElements(this.elements, field) : this.#fit(field));
    return { name, on, components, values };
  }

  /** The centres of the cells as a grid. A uniform one stays unshifted: only its steps matter. */
  #gridOfCenters(grid: Exclude<Layout, UnstructuredLayout>): Exclude<Layout, UnstructuredLayout> {
    const size = byAxis((axis) => grid.size[axis] - +(grid.size[axis] > 1));
    if (grid.type === "uniform") return { ...grid, size };
    if (grid.type === "structured") {
      return { ...grid, size, positions: asFloats(this.toCells(this.positions).values) };
    }
    const middles = (x: Floats) => Float64Array.from(x.subarray(1), (next, i) => (x[i] + next) / 2);
    return { ...grid, size, axes: byAxis((axis) => middles(grid.axes[axis])) };
  }

  #fit(field: Field): Float64Array {
    const values = this.allocate("cells", 3 * field.components).fill(NaN);
    if (!this.elements.dimensions[0]) return values;
    const centers = this.toCells(this.positions).values;
    for (const group of this.#byDimension()) {
      fitCells(this.#cells, { ...group, centers }, field, values);
    }
    return values;
  }
}
