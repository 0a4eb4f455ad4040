/** The cells that a level may pass through. */

import { countBelow } from "../../core/arrays.ts";
import type { NumberArray } from "../../core/lists.ts";
import type { Field } from "../model/geom.ts";
import { CELL, recordOf } from "../volume/cell_types.ts";
import type { CellType } from "../volume/reference_cell.ts";
import type { UnstructuredLayout } from "../volume/volume.ts";

/** Listed cells with their fields, and a value at each point. */
export interface ValuedCells {
  readonly layout: UnstructuredLayout;
  readonly fields: readonly Field[];
  readonly values: NumberArray;
}

type FieldValues = Pick<Field, "values" | "components">;

/** How far the values at a curved cell's nodes are, at most, from those that its corners would give. */
export function departure(
  layout: UnstructuredLayout,
  cell: number,
  type: CellType,
  column: FieldValues,
): number {
  const { offsets, indices } = layout.cells, { values, components: width } = column;
  const start = offsets[cell], all = type.cornerWeights ?? [];
  let most = 0;
  for (let node = type.corners.length; node < all.length; node++) {
    for (let k = 0, weights = all[node]; k < width; k++) {
      let gap = values[width * indices[start + node] + k];
      for (let c = 0; c < weights.length; c++) {
        gap -= weights[c] * values[width * indices[start + c] + k];
      }
      if (Math.abs(gap) > most) most = Math.abs(gap);
    }
  }
  return most;
}

/** Up to this share of a cell's range of values, a bulge is the rounding of a float32 file. */
const NOISE = 1e-5;

/** The least and greatest value in one cell at a time; NaN if it has NaN. */
export class CellRange {
  low = 0;
  high = 0;
  readonly #layout: UnstructuredLayout;
  readonly #column: FieldValues;

  constructor({ layout, values }: Omit<ValuedCells, "fields">) {
    this.#layout = layout, this.#column = { values, components: 1 };
  }

  atNodes(cell: number): void {
    const { offsets, indices } = this.#layout.cells, { values } = this.#column;
    let low = Infinity, high = -Infinity;
    for (let at = offsets[cell], end = offsets[cell + 1]; at < end; at++) {
      const value = values[indices[at]];
      low = Math.min(low, value), high = Math.max(high, value);
    }
    this.low = low, this.high = high;
  }

  /** With room for what a curved cell has between its nodes. */
  within(cell: number): void {
    this.atNodes(cell);
    if (this.#layout.cellTypes[cell] < CELL.quadraticEdge) return;
    const type = recordOf(this.#layout, cell);
    const bulge = (type.lebesgue ?? 0) * departure(this.#layout, cell, type, this.#column);
    if (bulge > NOISE * (this.high - this.low)) this.low -= bulge, this.high += bulge;
  }
}

/** For each value, twice the number of levels below it, and 1 more if it lies on one. */
function rankValues(values: NumberArray, levels: readonly number[]): Uint32Array {
  const ranks = new Uint32Array(values.length);
  for (let i = 0; i < ranks.length; i++) {
    const below = countBelow(levels, values[i]);
    ranks[i] = 2 * below + +(below < levels.length && levels[below] === values[i]);
  }
  return ranks;
}

/** The next cell from `cell` on that is curved, or whose points differ in rank; or else the count of all. */
function nextSuspect(
  { cells, cellTypes }: UnstructuredLayout,
  ranks: Uint32Array,
  cell: number,
): number {
  const { offsets, indices } = cells;
  for (let at = offsets[cell]; cell < cellTypes.length; cell++) {
    const end = offsets[cell + 1], first = ranks[indices[at]];
    let differ = 0;
    // Most cells are tetrahedra, and a loop would take twice as long.
    if (end - at === 4) {
      differ = first ^ ranks[indices[at + 1]] | first ^ ranks[indices[at + 2]] |
        first ^ ranks[indices[at + 3]];
    } else while (++at < end) differ |= first ^ ranks[indices[at]];
    if (differ !== 0 || cellTypes[cell] >= CELL.quadraticEdge) break;
    at = end;
  }
  return cell;
}

/** The cells that may reach one of the rising `levels`. */
export function pickCrossed(cells: ValuedCells, levels: readonly number[]): Uint32Array {
  const { layout } = cells, { cellTypes } = layout, ranks = rankValues(cells.values, levels);
  const range = new CellRange(cells), found = new Uint32Array(cellTypes.length);
  let count = 0;
  for (let cell = 0; (cell = nextSuspect(layout, ranks, cell)) < cellTypes.length; cell++) {
    if (cellTypes[cell] >= CELL.quadraticEdge) {
      range.within(cell);
      if (!(levels[countBelow(levels, range.low)] <= range.high)) continue;
    }
    found[count++] = cell;
  }
  return found.subarray(0, count);
}
