/** The ordinary statements of an OBJ file, by way of `kernels/text/obj.ts`. */

import type { List, NumberArray } from "../../core/lists.ts";
import { BLOCK, copyNumbers, kernels } from "../stream/kernels.ts";
import type { Scanner } from "../stream/scanner.ts";
import type { ObjTables } from "./tables.ts";

/** Where the kernel keeps its counts: four for each table, and then two more. */
const KNOWN = 0, PROMISED = 1, ADDED = 2, CORNERS = 3, FACES = 12, COLORED = 13;

/** A list that outgrows one block is likely to go on, at a number for some bytes of the file. */
function append(
  scan: Scanner,
  list: List<NumberArray>,
  source: NumberArray,
  from: number,
  count: number,
): void {
  if (list.length > BLOCK && list.length + count > list.array.length) {
    list.reserve(scan.plausible(2 ** 26, 16));
  }
  copyNumbers(source, from, count, list.reserve(count), list.length);
  list.length += count;
}

/**
 * Takes as many ordinary `v`, `vt`, `vn` and `f` statements as come next in the window. Stops at the
 * start of any other, which the general reader then takes or refuses.
 */
export function takePlainStatements(scan: Scanner, tables: ObjTables): void {
  const { call, counts, numbers, colors, indices, offsets } = kernels();
  const all = [tables.vertices, tables.uvs, tables.normals];
  while (true) {
    for (let k = 0; k < all.length; k++) {
      counts[4 * k + KNOWN] = all[k].count;
      counts[4 * k + PROMISED] = all[k].most;
    }
    const start = scan.pos, shift = scan.share(), base = tables.faces.indices.length;
    scan.pos = call.takeStatements(start + shift, base) - shift;
    if (scan.pos === start) return;
    if (counts[COLORED] > 0) {
      tables.setColors(counts[KNOWN], colors.subarray(0, 4 * counts[COLORED]));
    }
    for (let k = 0; k < all.length; k++) {
      const { values, width, corners } = all[k];
      append(scan, values, numbers, k * BLOCK, width * counts[4 * k + ADDED]);
      if (counts[4 * k + CORNERS] === 0) continue;
      corners.padTo(base, 0);
      append(scan, corners, indices, k * BLOCK, counts[4 * k + CORNERS]);
    }
    append(scan, tables.faces.offsets, offsets, 0, counts[FACES]);
  }
}
