/** Turns a mesh's normals or texture coordinates into OBJ's `vn` or `vt` list. */

import { cellCount, gather } from "../../geometry/model/cells.ts";
import type { Cells, Floats } from "../../geometry/model/geom.ts";
import { samePosition } from "../../geometry/spatial/same_position.ts";
import { columnsOf } from "../points/columns.ts";

/** A list of vectors, and which of them each corner takes. */
export interface VectorList {
  readonly values: Floats;
  /** For each corner an item counted from 1, or 0 for none. Absent if that is the corner's vertex. */
  readonly picks?: Uint32Array;
}

/** Where a mesh may keep vectors; the first that has one for a corner wins. */
export interface VectorSources {
  readonly corners?: Floats;
  readonly vertices?: Floats;
  readonly faces?: Floats;
}

/** Lists the vectors, of `width` numbers each, that the corners of `faces` have. */
export function listVectors(
  faces: Cells,
  width: number,
  sources: VectorSources,
): VectorList | undefined {
  const { corners, vertices, faces: ofFaces } = sources, { offsets, indices } = faces;
  if (!corners && vertices && !vertices.includes(NaN)) return { values: vertices };
  const given = [corners, vertices, ofFaces].filter((values) => !!values);
  if (given.length === 0) return undefined;
  const single = given.every((source) => source instanceof Float32Array);
  // The vertex hash takes three numbers each.
  const all = new (single ? Float32Array : Float64Array)(3 * indices.length);
  const picks = new Uint32Array(indices.length);
  let count = 0;
  const add = (source: Floats | undefined, item: number): number => {
    if (!source) return 0;
    for (let k = 0; k < width; k++) {
      if (Number.isNaN(all[3 * count + k] = source[item * width + k])) return 0;
    }
    return ++count;
  };
  for (let face = 0; face < cellCount(faces); face++) {
    for (let start = offsets[face], at = start; at < offsets[face + 1]; at++) {
      picks[at] = add(corners, at) || add(vertices, indices[at]) || add(ofFaces, face);
      if (picks[at] !== 0) continue;
      picks.fill(0, start, at); // All corners of a face must have the same form.
      break;
    }
  }
  const { map, firsts } = samePosition(all.subarray(0, 3 * count));
  for (let at = 0; at < picks.length; at++) picks[at] &&= map[picks[at] - 1] + 1;
  return { values: columnsOf(gather(all, 3, firsts), 3, 0, width), picks };
}
