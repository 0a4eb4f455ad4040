/** Turns a mesh's normals or texture coordinates into OBJ's `vn` or `vt` list. */

import { List } from "../../core/lists.ts";
import { cellCount } from "../../geometry/model/cells.ts";
import type { Cells, Floats } from "../../geometry/model/geom.ts";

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
  const distinct = new DistinctVectors(width, indices.length);
  const picks = new Uint32Array(indices.length);
  for (let face = 0; face < cellCount(faces); face++) {
    const start = offsets[face], end = offsets[face + 1];
    for (let at = start; at < end; at++) {
      picks[at] = distinct.add(corners, at) || distinct.add(vertices, indices[at]) ||
        distinct.add(ofFaces, face);
      if (picks[at] !== 0) continue;
      picks.fill(0, start, at); // All corners of a face must have the same form.
      break;
    }
  }
  const values = distinct.list.toArray();
  const single = given.every((source) => source instanceof Float32Array);
  return { values: single ? new Float32Array(values) : values, picks };
}

/** Numbers vectors by open addressing on their bits. */
class DistinctVectors {
  readonly list = new List(Float64Array);
  readonly #slots: Uint32Array;
  readonly #vector: Float64Array;
  readonly #words: Int32Array;

  constructor(width: number, most: number) {
    this.#slots = new Uint32Array(2 ** Math.ceil(Math.log2(1.25 * most + 2)));
    this.#vector = new Float64Array(width);
    this.#words = new Int32Array(this.#vector.buffer);
  }

  /** The number, from 1, of vector `item` of `source`; 0 if there is none. */
  add(source: Floats | undefined, item: number): number {
    if (!source) return 0;
    const vector = this.#vector, words = this.#words, slots = this.#slots, width = vector.length;
    for (let k = 0; k < width; k++) {
      if (Number.isNaN(vector[k] = source[item * width + k])) return 0;
    }
    let hash = 0;
    for (let k = 0; k < words.length; k++) {
      hash = Math.imul(hash ^ words[k], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    const mask = slots.length - 1, known = this.list.array;
    for (let slot = hash & mask;; slot = slot + 1 & mask) {
      if (slots[slot] === 0) {
        this.list.append(vector);
        return slots[slot] = this.list.length / width;
      }
      let k = 0;
      while (k < width && Object.is(known[(slots[slot] - 1) * width + k], vector[k])) k++;
      if (k === width) return slots[slot];
    }
  }
}
