/** From marks on elements to where they lie. */

import { DisjointSets } from "../../math/disjoint_sets.ts";
import type { Vec3 } from "../../math/matrix.ts";
import { byAxis } from "../../math/vector.ts";
import type { PlainSurface } from "../../mesh/edges.ts";
import type { Cells } from "../../model/geom.ts";

const MOST_PLACES = 10;

/** The middle of the first cell in each of the first few groups that share vertices. */
export function placesOf({ positions }: PlainSurface, { offsets, indices }: Cells): Vec3[] {
  const groups = new DisjointSets(positions.length / 3), places = new Map<number, Vec3>();
  for (let cell = 0; cell + 1 < offsets.length; cell++) {
    for (let at = offsets[cell] + 1; at < offsets[cell + 1]; at++) {
      groups.join(indices[at - 1], indices[at]);
    }
  }
  for (let cell = 0; cell + 1 < offsets.length && places.size < MOST_PLACES; cell++) {
    const group = groups.find(indices[offsets[cell]]);
    if (places.has(group)) continue;
    const own = indices.subarray(offsets[cell], offsets[cell + 1]);
    places.set(
      group,
      byAxis((k) => own.reduce((sum, v) => sum + positions[3 * v + k] / own.length, 0)),
    );
  }
  return [...places.values()];
}
