/** The faces and lines that a primitive's mode makes of its indices. */

import { cellCount, uniformCells } from "../../../geometry/model/cells.ts";
import type { Cells } from "../../../geometry/model/geom.ts";
import type { Entry } from "./json.ts";

export const POINTS = 0, TRIANGLES = 4;
const LINES = 1, LINE_LOOP = 2, LINE_STRIP = 3, STRIP = 5, FAN = 6;

/** Triangles that repeat a vertex only join one strip to the next, and are left out. */
function unrolled(run: Uint32Array, isFan: boolean): Uint32Array {
  const triangles = new Uint32Array(3 * Math.max(run.length - 2, 0));
  let at = 0;
  for (let i = 0; i + 2 < run.length; i++) {
    const odd = isFan ? 0 : i & 1;
    const a = run[isFan ? 0 : i], b = run[i + 1 + odd], c = run[i + 2 - odd];
    if (a === b || b === c || a === c) continue;
    triangles[at++] = a, triangles[at++] = b, triangles[at++] = c;
  }
  return triangles.subarray(0, at);
}

/** Faces if `mode` is `TRIANGLES` or above, else polylines. */
export function cellsOf(primitive: Entry, mode: number, run: Uint32Array): Cells {
  if (mode > FAN) throw primitive.error(`has the unknown mode ${mode}`);
  if (mode >= STRIP) return uniformCells(unrolled(run, mode === FAN), 3);
  if (run.length > 0 && (mode === LINE_LOOP || mode === LINE_STRIP)) {
    const indices = new Uint32Array(run.length + (mode === LINE_LOOP ? 1 : 0)).fill(run[0]);
    indices.set(run);
    return uniformCells(indices, indices.length);
  }
  const size = mode === TRIANGLES ? 3 : mode === LINES ? 2 : 1;
  if (run.length % size === 0) return uniformCells(run, size);
  throw primitive.error(`has ${run.length} corners, which is not a multiple of ${size}`);
}

/** The cells of all `parts` in turn. */
export function joined(parts: readonly Cells[]): Cells {
  if (parts.length === 1) return parts[0];
  const offsets = new Uint32Array(parts.reduce((sum, part) => sum + cellCount(part), 1));
  const indices = new Uint32Array(parts.reduce((sum, part) => sum + part.indices.length, 0));
  let cell = 0;
  for (const part of parts) {
    const start = offsets[cell];
    indices.set(part.indices, start);
    for (let i = 1; i < part.offsets.length; i++) offsets[++cell] = start + part.offsets[i];
  }
  return { offsets, indices };
}
