/** Text cells of a size and indices, one a line, as PLY and legacy VTK have them. */

import type { List, NumberArray } from "../../core/lists.ts";
import { BLOCK, kernels } from "./kernels.ts";
import type { Scanner } from "./scanner.ts";

/** What may be taken: a number of `cells` and of `corners`, and indices below `vertices`. */
export interface CellLimits {
  readonly cells: number;
  readonly corners: number;
  readonly vertices: number;
}

/** Appends such cells as come next in the window, and stops at or before any other. Gives how many. */
export function takeCellLines(
  scan: Scanner,
  offsets: List<Uint32Array>,
  indices: List<NumberArray>,
  { cells, corners, vertices }: CellLimits,
): number {
  const kernel = kernels(), { call, counts } = kernel, stop = indices.length + corners;
  let taken = 0;
  // A block with further numbers on a line is read in vain, so blocks begin small.
  for (let block = 1; taken < cells; block = Math.min(4 * block, BLOCK)) {
    const shift = scan.share(), most = Math.min(block, cells - taken);
    const end = call.takeCells(scan.pos + shift, most, vertices, indices.length);
    if (counts[0] === 0 || counts[2] !== 0 || indices.length + counts[1] > stop) break;
    offsets.append(kernel.offsets.subarray(0, counts[0]));
    indices.append(kernel.indices.subarray(0, counts[1]));
    scan.pos = end - shift, taken += counts[0];
  }
  return taken;
}
