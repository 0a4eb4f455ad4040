/** Parts vertices where their corners have different values. */

import { checkLimit, type LimitOptions } from "../../core/limits.ts";
import { List } from "../../core/lists.ts";
import type { Column } from "../model/attributes.ts";
import { NO_ORIGIN } from "../model/carry.ts";
import { gather, sequence } from "../model/cells.ts";
import { samePosition } from "../spatial/same_position.ts";
import type { Floats } from "../model/geom.ts";

type Values = Pick<Column, "values" | "width">;

/** Vertices that each have one set of values. The old ones keep their numbers, and copies follow. */
export interface Split {
  /** The vertex of each corner. */
  readonly indices: Uint32Array;
  /** For each vertex, the old one that it copies. */
  readonly vertices: Uint32Array;
  /** For each vertex, a corner that has its values; `NO_ORIGIN` if none uses it. */
  readonly corners: Uint32Array;
}

function agree(columns: readonly Values[], a: number, b: number): boolean {
  for (let i = 0; i < columns.length; i++) {
    const { values, width } = columns[i];
    for (let k = 0; k < width; k++) {
      const x = values[width * a + k], y = values[width * b + k];
      if (x !== y && (x === x || y === y)) return false;
    }
  }
  return true;
}

/** The vertex hash groups triples: here the group so far, and components `k` and `k + 1`. */
function fillKeys(
  keys: Float64Array,
  groups: Uint32Array,
  corners: Uint32Array,
  { values, width }: Values,
  k: number,
): Float64Array {
  for (let i = 0; i < corners.length; i++) {
    const at = width * corners[i] + k, x = values[at], y = k + 1 < width ? values[at + 1] : 0;
    keys[3 * i] = groups[i];
    keys[3 * i + 1] = Number.isNaN(x) ? Number.MAX_VALUE : x;
    keys[3 * i + 2] = Number.isNaN(y) ? Number.MAX_VALUE : y;
  }
  return keys;
}

/**
 * Adds a copy of a vertex for each further set of values that `columns` have at its corners, which
 * are the elements of `old`. The time is linear whatever the degree of a vertex.
 */
export function splitVertices(
  old: Uint32Array,
  count: number,
  columns: readonly Values[],
  options: LimitOptions = {},
): Split {
  const firstCorners = new Uint32Array(count).fill(NO_ORIGIN), list = new List(Uint32Array);
  for (let corner = 0; corner < old.length; corner++) {
    if (firstCorners[old[corner]] === NO_ORIGIN) firstCorners[old[corner]] = corner;
    else if (!agree(columns, corner, firstCorners[old[corner]])) list.push(corner);
  }
  const differing = list.toArray(), keys = new Float64Array(3 * differing.length);
  let groups = { map: gather(old, 1, differing), firsts: sequence(0) };
  for (const column of columns) {
    for (let k = 0; k < column.width; k += 2) {
      groups = samePosition(fillKeys(keys, groups.map, differing, column, k));
    }
  }
  const added = gather(differing, 1, groups.firsts), total = count + added.length;
  checkLimit(options, "elements", total, "vertices");
  const vertices = sequence(total), corners = new Uint32Array(total), indices = old.slice();
  vertices.set(gather(old, 1, added), count);
  corners.set(firstCorners), corners.set(added, count);
  for (let i = 0; i < differing.length; i++) indices[differing[i]] = count + groups.map[i];
  return { indices, vertices, corners };
}

/**
 * Writes into `out`, at each vertex, the values that its corners have. `undefined` if those of two
 * corners are more than `tolerance` apart.
 */
export function shareCorners<T extends Floats>(
  indices: Uint32Array,
  { values, width }: Values,
  out: T,
  tolerance: number = 0,
): T | undefined {
  const seen = new Uint8Array(out.length / width);
  for (let corner = 0; corner < indices.length; corner++) {
    const vertex = indices[corner], from = width * corner, to = width * vertex;
    if (Number.isNaN(values[from])) continue;
    for (let k = 0; k < width; k++) {
      if (!seen[vertex]) out[to + k] = values[from + k];
      else if (Math.abs(out[to + k] - values[from + k]) > tolerance) return undefined;
    }
    seen[vertex] = 1;
  }
  return out;
}
