/**
 * Rougher frames, for as long as the view moves on a machine that is too slow for fine ones. Without a
 * graphics card WebGL is: it then takes ten times as long as our own renderer, which would however make
 * the script five times as large, and leave a graphics card idle.
 */

import { List } from "../core/lists.ts";
import { remembered } from "../geometry/model/remembered.ts";
import type { Part } from "../render/page/types.ts";

/** What a frame may spend: pixels along one of CSS, and elements. */
export interface Quality {
  readonly density: number;
  readonly elements: number;
}

export const FINE: Quality = { density: Infinity, elements: Infinity };
const QUALITIES: readonly Quality[] = [
  FINE,
  { density: 1, elements: 1e6 },
  { density: 0.7, elements: 1e5 },
  { density: 0.5, elements: 3e4 },
  { density: 0.5, elements: 1.5e4 },
];
/** Milliseconds: a frame that is slow, and one that leaves time to spare. */
const SLOW = 45, QUICK = 20;

/** The fewest elements of a draft, and the fewest cells along a unit for its lines. */
const FEWEST = 512, LINE_CELLS = 50;

/** Chooses a quality by how long frames take. */
export class Pace {
  #level = 0;
  /** The frames in a row that were slow, or less than 0, quick. */
  #run = 0;
  /** The quick frames after which finer ones are tried; more each time. */
  #patience = 30;
  #before = 0;

  get quality(): Quality {
    return QUALITIES[this.#level];
  }

  record(milliseconds: number): void {
    // Frames are queued, so a slow one can seem quick after a slower.
    const run = this.#run, last = QUALITIES.length - 1, mean = (milliseconds + this.#before) / 2;
    this.#before = milliseconds;
    this.#run = milliseconds > SLOW
      ? Math.max(run, 0) + 1
      : milliseconds < QUICK
      ? Math.min(run, 0) - 1
      : 0;
    if (this.#run >= 2) {
      this.#level = Math.min(
        this.#level + Math.ceil(Math.log(mean / SLOW) / Math.log(2.5)),
        last,
      );
      this.#run = 0;
    } else if (this.#run <= -this.#patience && this.#level > 0) {
      this.#level--, this.#run = 0, this.#patience *= 4;
    }
  }
}

export function elementsIn({ indices }: Part): number {
  return indices.values.length / indices.width;
}

/** The elements left to a part where there is room for this `share`: a power of two, so that drafts last. */
export function keptOf(part: Part, share: number): number {
  return Math.max(2 ** Math.round(Math.log2(share * elementsIn(part))), FEWEST);
}

/** For each vertex, the first in its cell of a grid that has `cells` along a unit. */
function leadersOf({ positions: { width, values: p } }: Part, cells: number): Uint32Array {
  const firsts = new Map<number, number>(), side = 2 * Math.ceil(cells) + 2;
  return new Uint32Array(p.length / width).map((_, vertex) => {
    const at = width * vertex, scale = cells / (width > 3 ? p[at + 3] : 1);
    const cell = Math.round(scale * p[at]) +
      side * (Math.round(scale * p[at + 1]) + side * Math.round(scale * p[at + 2]));
    return remembered(firsts, cell, () => vertex);
  });
}

/** The corners of the elements that do not fall together. */
function survivors({ indices: { width, values } }: Part, leaders: Uint32Array): Uint32Array {
  const kept = new List(Uint32Array);
  for (let at = 0; at < values.length; at += width) {
    const a = leaders[values[at]],
      b = leaders[values[at + (width >> 1)]],
      c = leaders[values[at + width - 1]];
    if (width === 1 ? a !== values[at] : a === b || width === 3 && (b === c || c === a)) continue;
    for (let k = at; k < at + width; k++) kept.push(values[k]);
  }
  return kept.toArray();
}

/** Whether two vertices are on the same side of any crease or seam. */
function areAlike({ normals, uvs }: Part, a: number, b: number): boolean {
  let product = 0, square = 0, gap = 0;
  for (let k = 0; normals && k < 3; k++) {
    const own = normals.values[normals.width * a + k];
    product += own * normals.values[normals.width * b + k], square += own * own;
  }
  for (let k = 0; uvs && k < 2; k++) {
    gap += Math.abs(uvs.values[uvs.width * a + k] - uvs.values[uvs.width * b + k]);
  }
  return product >= 0.85 * square && gap < 0.1;
}

/**
 * The part with about `most` elements, to be drawn and not picked. Rossignac and Borrel,
 * "Multi-resolution 3D approximations for rendering complex scenes" (1993).
 */
export function coarsened(part: Part, most: number): Part {
  const least = part.indices.width === 2 ? LINE_CELLS : 1;
  let cells = Math.max(Math.sqrt(most) / 4, least),
    leaders = leadersOf(part, cells),
    kept = survivors(part, leaders);
  for (let round = 0; round < 3; round++) {
    const ratio = most * part.indices.width / (kept.length + 1);
    if (ratio > 0.9 && ratio < 1.3) break;
    cells = Math.max(cells * Math.min(Math.sqrt(ratio), 4), least);
    leaders = leadersOf(part, cells), kept = survivors(part, leaders);
  }
  const { width, values: from } = part.positions;
  const values = from.map((_, at) => from[width * leaders[Math.floor(at / width)] + at % width]);
  const indices = kept.map((vertex) =>
    areAlike(part, vertex, leaders[vertex]) ? leaders[vertex] : vertex
  );
  return {
    ...part,
    positions: { width, values },
    indices: { width: part.indices.width, values: indices },
  };
}
