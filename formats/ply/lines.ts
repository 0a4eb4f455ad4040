/** Reads the commonest text PLY records a block of lines at a time: plain numbers, and bare faces. */

import type { NumberArray } from "../../core/lists.ts";
import { takeCellLines } from "../stream/cells.ts";
import { BLOCK, kernels } from "../stream/kernels.ts";
import type { Scanner } from "../stream/scanner.ts";
import type { Table } from "./table.ts";

const SPACE = 32, POINT = 46;

/** Copies every `stride`th number from `at` up to before `stop`, to every `step`th index from `to` on. */
function spread(
  numbers: Float64Array,
  at: number,
  stop: number,
  stride: number,
  out: NumberArray,
  to: number,
  step: number,
): void {
  for (; at < stop; at += stride, to += step) out[to] = numbers[at];
}

function takeScalarLines(scan: Scanner, table: Table): void {
  const { call, counts, indices: slots, numbers } = kernels();
  const { routes, element: { count } } = table, stride = routes.length;
  for (let p = 0; p < stride; p++) slots[p] = p;
  // The kernel clears a whole block before it looks at the first line, so blocks begin small.
  for (let block = 1; table.rows < count; block = Math.min(4 * block, BLOCK / stride | 0)) {
    const shift = scan.share(), most = Math.min(block, count - table.rows);
    scan.pos = call.takeRows(scan.pos + shift, most, stride, stride, SPACE, POINT) - shift;
    const rows = counts[0];
    if (rows === 0) return;
    routes.forEach(({ column: { values, width }, slot }, p) => {
      const out = values.reserve(rows * width);
      spread(numbers, p, rows * stride, stride, out, values.length + slot, width);
    });
    for (const { column, slot } of routes) {
      if (slot === 0) column.values.length += rows * column.width;
    }
    table.rows += rows;
  }
}

/** Takes the next records of the window, if they are of those kinds. It may leave some. */
export function takeLineBlocks(scan: Scanner, table: Table): void {
  const { routes, element, vertexCount: vertices } = table, [first] = routes;
  if (routes.length === 1 && first.slot < 0 && first.leastIndex === 0) {
    table.flush();
    const limits = { cells: element.count - table.rows, corners: Infinity, vertices };
    table.rows += takeCellLines(scan, first.column.offsets, first.column.values, limits);
  } else if (
    routes.length <= BLOCK &&
    routes.every(({ slot, leastIndex }) => slot >= 0 && Number.isNaN(leastIndex))
  ) {
    table.flush();
    takeScalarLines(scan, table);
  }
}
