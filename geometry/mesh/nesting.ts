/** Which closed shells lie inside others, by rays along x from each shell's outermost vertices. */

import type { PlainSurface } from "./edges.ts";
import type { Floats } from "../model/geom.ts";

/** The least and greatest vertex along each axis. */
const PROBES = 6, ALL_PROBES = 2 ** PROBES - 1;

/** For each shell, its vertices of least x, y, z and then greatest x, y, z. */
function outermost(
  { positions: p, faces }: PlainSurface,
  shells: Int32Array,
  count: number,
): Int32Array {
  const probes = new Int32Array(PROBES * count).fill(-1);
  for (let face = 0; face < shells.length; face++) {
    if (shells[face] < 0) continue;
    const first = PROBES * shells[face];
    for (let at = faces.offsets[face]; at < faces.offsets[face + 1]; at++) {
      const vertex = faces.indices[at];
      if (probes[first] < 0) probes.fill(vertex, first, first + PROBES);
      for (let k = 0; k < 3; k++) {
        if (p[3 * vertex + k] < p[3 * probes[first + k] + k]) probes[first + k] = vertex;
        if (p[3 * vertex + k] > p[3 * probes[first + 3 + k] + k]) probes[first + 3 + k] = vertex;
      }
    }
  }
  return probes;
}

/** Whether the box of shell `inner` is strictly within that of `outer`. */
function boxWithin(p: Floats, probes: Int32Array, inner: number, outer: number): boolean {
  for (let k = 0; k < PROBES; k++) {
    const gap = p[3 * probes[PROBES * inner + k] + k % 3] -
      p[3 * probes[PROBES * outer + k] + k % 3];
    if (!(k < 3 ? gap > 0 : gap < 0)) return false;
  }
  return true;
}

/** Twice the area of q, a, b seen along x. Swapping a and b negates it exactly. */
function turn(p: Floats, q: number, a: number, b: number): number {
  return (p[a + 1] - p[q + 1]) * (p[b + 2] - p[q + 2]) -
    (p[a + 2] - p[q + 2]) * (p[b + 1] - p[q + 1]);
}

/** Ties go as if q were moved a little, so a ray through an edge meets just one of its faces. */
function side(p: Floats, q: number, a: number, b: number): number {
  return Math.sign(turn(p, q, a, b) || p[a + 2] - p[b + 2] || p[b + 1] - p[a + 1]);
}

/** Whether the ray from q along x meets triangle a, b, c. All are offsets into `p`. */
function meets(p: Floats, q: number, a: number, b: number, c: number): boolean {
  const sign = side(p, q, a, b);
  if (sign !== side(p, q, b, c) || sign !== side(p, q, c, a)) return false;
  const ahead = turn(p, q, b, c) * (p[a] - p[q]) + turn(p, q, c, a) * (p[b] - p[q]) +
    turn(p, q, a, b) * (p[c] - p[q]);
  return sign * ahead > 0;
}

/** The probes in a k-d tree, stored as an order in which each run is split at its middle. */
class ProbeTree {
  readonly #order: Uint32Array;
  readonly #points: Float64Array;
  /** At the middle of each run, the axis across which it is split. */
  readonly #axes: Uint8Array;

  constructor(positions: Floats, probes: Int32Array) {
    this.#order = Uint32Array.from(probes.keys());
    this.#points = new Float64Array(3 * probes.length)
      .map((_, at) => positions[3 * probes[Math.floor(at / 3)] + at % 3]);
    this.#axes = new Uint8Array(probes.length);
    this.#split(0, probes.length);
  }

  /** Splits across the longest side: parts in a row or on a plate differ little along the others. */
  #split(from: number, to: number): void {
    if (to - from < 2) return;
    const points = this.#points, middle = (from + to) >>> 1, run = this.#order.subarray(from, to);
    const sides = [0, 1, 2].map((k) => {
      let low = Infinity, high = -Infinity;
      for (const probe of run) {
        low = Math.min(low, points[3 * probe + k]), high = Math.max(high, points[3 * probe + k]);
      }
      return high - low || 0;
    });
    const axis = this.#axes[middle] = sides.indexOf(Math.max(...sides));
    run.sort((a, b) => points[3 * a + axis] - points[3 * b + axis]);
    this.#split(from, middle);
    this.#split(middle + 1, to);
  }

  /** Visits every probe in `box` (least x, y, z, then greatest), and a few near it. */
  search(
    box: Float64Array,
    visit: (probe: number) => void,
    from: number = 0,
    to: number = this.#order.length,
  ): void {
    if (from === to) return;
    const middle = (from + to) >>> 1, probe = this.#order[middle], axis = this.#axes[middle];
    const value = this.#points[3 * probe + axis];
    const below = box[axis] <= value, above = value <= box[3 + axis];
    if (below && above) visit(probe);
    if (below) this.search(box, visit, from, middle);
    if (above) this.search(box, visit, middle + 1, to);
  }
}

/** For each shell, 1 if its box has another's within it. Only those need their faces tried. */
function holders(p: Floats, probes: Int32Array, tree: ProbeTree): Uint8Array {
  const box = new Float64Array(PROBES);
  return new Uint8Array(probes.length / PROBES).map((_, outer) => {
    let holds = false;
    for (let k = 0; k < PROBES; k++) box[k] = p[3 * probes[PROBES * outer + k] + k % 3];
    tree.search(box, (probe) => holds ||= boxWithin(p, probes, Math.floor(probe / PROBES), outer));
    return +holds;
  });
}

/**
 * For each of `count` closed shells, 1 if it lies inside an odd number of the others. `shells` has
 * each face's shell, or -1. A shell is inside another if its six outermost vertices are, so solids
 * that merely overlap are not nested.
 */
export function cavities(surface: PlainSurface, shells: Int32Array, count: number): Uint8Array {
  const odd = new Uint8Array(count);
  if (count < 2) return odd;
  const { positions: p, faces: { offsets, indices } } = surface;
  const probes = outermost(surface, shells, count), tree = new ProbeTree(p, probes);
  const holds = holders(p, probes, tree);
  // For each pair of shells, a bit for each probe: whether it has crossed an odd number of faces.
  const crossed = new Map<number, number>(), box = new Float64Array(6);
  let outer = 0, a = 0, b = 0, c = 0;
  const cross = (probe: number): void => {
    const inner = Math.floor(probe / PROBES), pair = outer * count + inner;
    if (!boxWithin(p, probes, inner, outer) || !meets(p, 3 * probes[probe], a, b, c)) return;
    crossed.set(pair, (crossed.get(pair) ?? 0) ^ 1 << probe % PROBES);
  };
  for (let face = 0; face < shells.length; face++) {
    outer = shells[face];
    if (outer < 0 || !holds[outer]) continue;
    for (let at = offsets[face] + 2; at < offsets[face + 1]; at++) {
      a = 3 * indices[offsets[face]], b = 3 * indices[at - 1], c = 3 * indices[at];
      for (let k = 0; k < 3; k++) {
        box[k] = Math.min(p[a + k], p[b + k], p[c + k]);
        box[3 + k] = Math.max(p[a + k], p[b + k], p[c + k]);
      }
      box[0] = p[3 * probes[PROBES * outer]];
      tree.search(box, cross);
    }
  }
  for (const [pair, bits] of crossed) if (bits === ALL_PROBES) odd[pair % count] ^= 1;
  return odd;
}
