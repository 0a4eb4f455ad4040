/**
 * The level set of a grid, after Schroeder, Maynard and Geveci ("Flying edges: a high-performance
 * scalable isocontouring algorithm", 2015): rows of edges are classified, counted and then filled in,
 * so the output is allocated once and vertices are shared without a search. Here a point's class is
 * one bit, and 32 edges or cells are passed over at a time, which takes the place of trimming.
 */

import { checkLimit, type LimitOptions } from "../../core/limits.ts";
import { List, type NumberArray } from "../../core/lists.ts";
import type { Stencils } from "../model/carry.ts";
import { sequence } from "../model/cells.ts";
import type { Cells, Floats } from "../model/geom.ts";
import { CUBE, deriveCases } from "./cases.ts";

/** Values at the points of a grid whose edges run along the axes. */
export interface ScalarGrid {
  /** The coordinates of the points along x, y and z, each strictly rising or strictly falling. */
  readonly axes: readonly [ArrayLike<number>, ArrayLike<number>, ArrayLike<number>];
  /** One for each point; x varies fastest, then y. */
  readonly values: NumberArray;
}

/** Options of {@linkcode contourGrid}. */
export interface GridContourOptions extends LimitOptions {
  /**
   * The share of an edge by which vertices stay clear of the grid's points, so that no two coincide.
   * By default 2⁻⁴⁰, or what the doubles at the grid's coordinates need. A surface that will be
   * rounded to float32 needs far more.
   */
  readonly margin?: number;
  /** Whether to say where each vertex and triangle came from. */
  readonly origins?: boolean;
  /** Whether positions are float32. */
  readonly single?: boolean;
}

/** The triangles of a level set. */
export interface LevelSet {
  readonly positions: Floats;
  /** Three vertices each. */
  readonly triangles: Uint32Array;
  /** If asked for: each vertex as a blend of two points, for `carry`. */
  readonly origins?: Stencils;
  /** If origins are asked for: the cell of each triangle. */
  readonly sources?: Uint32Array;
  /** Each vertex that the margin keeps off a point, and then that point. */
  readonly held: Uint32Array;
}

/** In one cube. Room for so many spares a count, and pages that are never written cost nothing. */
const MOST_TRIANGLES = 5;

let cubeCases: Cells | undefined;

function countBits(x: number): number {
  x -= x >>> 1 & 0x55555555;
  x = (x & 0x33333333) + (x >>> 2 & 0x33333333);
  return Math.imul(x + (x >>> 4) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

const lowestBit = (x: number): number => 31 - Math.clz32(x & -x);

function leastMargin({ axes }: ScalarGrid): number {
  let margin = 2 ** -40;
  for (const x of axes) {
    for (let i = 1; i < x.length; i++) {
      margin = Math.max(margin, 4 * Number.EPSILON * Math.abs(x[i] / (x[i] - x[i - 1])));
    }
  }
  return margin;
}

/** The passes over a grid. Row j + ny k holds the points (i, j, k), and owns the edges that start there. */
class Rows {
  readonly count: number;
  /** The first vertex on each row's edges along x, y and z; then the number of all. */
  readonly firsts: Float64Array;
  readonly held = new List(Uint32Array);
  readonly #nx: number;
  readonly #ny: number;
  readonly #words: number;
  /** A bit for each point, set if it is at the level or above; `#words` numbers a row. */
  readonly #above: Int32Array;
  /** The bits of a row's points, but for the last. */
  readonly #inner: Int32Array;
  readonly #ids = new Uint32Array(12);
  readonly #cases = cubeCases ??= deriveCases(CUBE);
  readonly #axes: readonly Float64Array[];
  readonly #values: NumberArray;
  readonly #level: number;

  constructor({ axes, values }: ScalarGrid, level: number) {
    this.#axes = axes.map((x) => Float64Array.from(x)), this.#values = values, this.#level = level;
    this.#nx = axes[0].length, this.#ny = axes[1].length, this.count = this.#ny * axes[2].length;
    this.#words = this.#nx + 31 >> 5;
    this.#above = new Int32Array(this.#words * this.count + 1);
    this.#inner = new Int32Array(this.#words);
    for (let i = 0; i + 1 < this.#nx; i++) this.#inner[i >> 5] |= 1 << i;
    this.firsts = new Float64Array(3 * this.count + 1);
  }

  classify(row: number): void {
    const values = this.#values, level = this.#level, end = (row + 1) * this.#nx;
    for (let at = row * this.#nx, word = row * this.#words; at < end; at += 32) {
      let bits = 0;
      for (let i = Math.min(at + 32, end) - 1; i >= at; i--) {
        bits = bits << 1 | +(values[i] >= level);
      }
      this.#above[word++] = bits;
    }
  }

  /** The classes of the points that follow those of a word. */
  #following(word: number): number {
    return this.#above[word] >>> 1 | this.#above[word + 1] << 31;
  }

  #hasEdges(row: number, axis: number): boolean {
    return axis === 0 || (axis === 1 ? (row + 1) % this.#ny > 0 : row + this.#ny < this.count);
  }

  /** Which of 32 edges along `axis` are crossed. */
  #crossed(row: number, axis: number, w: number): number {
    const word = row * this.#words + w, own = this.#above[word];
    if (axis === 0) return (own ^ this.#following(word)) & this.#inner[w];
    return own ^ this.#above[word + this.#words * (axis === 1 ? 1 : this.#ny)];
  }

  countVertices(row: number): void {
    for (let axis = 0; axis < 3; axis++) {
      const words = this.#hasEdges(row, axis) ? this.#words : 0;
      let count = 0;
      for (let w = 0; w < words; w++) count += countBits(this.#crossed(row, axis, w));
      this.firsts[3 * row + axis + 1] = this.firsts[3 * row + axis] + count;
    }
  }

  placeVertices(row: number, margin: number, out: Floats, origins?: Stencils): void {
    const values = this.#values, level = this.#level, nx = this.#nx, ny = this.#ny;
    const xs = this.#axes[0], j = row % ny, k = (row - j) / ny;
    const y = this.#axes[1][j], z = this.#axes[2][k];
    for (let axis = 0, vertex = this.firsts[3 * row] >>> 0; axis < 3; axis++) {
      const end = this.firsts[3 * row + axis + 1], along = this.#axes[axis];
      const stride = axis === 0 ? 1 : axis === 1 ? nx : nx * ny;
      for (let w = 0; vertex < end; w++) {
        for (let bits = this.#crossed(row, axis, w); bits; bits &= bits - 1, vertex++) {
          const i = 32 * w + lowestBit(bits), from = row * nx + i, a = values[from];
          let t = (level - a) / (values[from + stride] - a);
          if (!(t > margin && t < 1 - margin)) {
            t = t <= margin ? margin : t > 0 ? 1 - margin : 0.5;
            if (t !== 0.5) this.held.push(vertex), this.held.push(t < 0.5 ? from : from + stride);
          }
          const n = axis === 0 ? i : axis === 1 ? j : k;
          out[3 * vertex] = xs[i], out[3 * vertex + 1] = y, out[3 * vertex + 2] = z;
          out[3 * vertex + axis] = along[n] + t * (along[n + 1] - along[n]);
          if (!origins) continue;
          origins.indices[2 * vertex] = from, origins.indices[2 * vertex + 1] = from + stride;
          origins.weights[2 * vertex] = 1 - t, origins.weights[2 * vertex + 1] = t;
        }
      }
    }
  }

  /** Which of 32 cells have corners of both classes. */
  #mixed(word: number, w: number): number {
    const above = this.#above, dy = this.#words, dz = dy * this.#ny, own = above[word];
    let differ = own ^ above[word + dy] | own ^ above[word + dz] | own ^ above[word + dy + dz];
    differ |= own ^ this.#following(word) | own ^ this.#following(word + dy);
    differ |= own ^ this.#following(word + dz) | own ^ this.#following(word + dy + dz);
    return differ & this.#inner[w];
  }

  countCells(row: number): number {
    const words = this.#hasEdges(row, 1) && this.#hasEdges(row, 2) ? this.#words : 0;
    let count = 0;
    for (let w = 0; w < words; w++) count += countBits(this.#mixed(row * words + w, w));
    return count;
  }

  /** Writes the corners of a row's triangles from `at` on, and returns their end. */
  joinVertices(row: number, at: number, out: Uint32Array, sources?: Uint32Array): number {
    if (!this.#hasEdges(row, 1) || !this.#hasEdges(row, 2)) return at;
    const above = this.#above,
      ids = this.#ids,
      { firsts } = this,
      { offsets, indices } = this.#cases;
    const dy = this.#words, dz = dy * this.#ny, near = 3 * row, far = 3 * (row + this.#ny);
    const firstCell = (row - Math.floor(row / this.#ny)) * (this.#nx - 1);
    // The next vertex on each of the eight rows of edges around these cells.
    ids[0] = firsts[near],
      ids[1] = firsts[near + 3],
      ids[2] = firsts[far],
      ids[3] = firsts[far + 3];
    ids[4] = firsts[near + 1], ids[6] = firsts[far + 1];
    ids[8] = firsts[near + 2], ids[10] = firsts[near + 5];
    for (let w = 0, word = row * dy; w < dy; w++, word++) {
      const c0 = above[word], c1 = this.#following(word);
      const c2 = above[word + dy], c3 = this.#following(word + dy);
      const c4 = above[word + dz], c5 = this.#following(word + dz);
      const c6 = above[word + dy + dz], c7 = this.#following(word + dy + dz);
      for (let bits = this.#mixed(word, w); bits; bits &= bits - 1) {
        const i = lowestBit(bits);
        const cube = c0 >>> i & 1 | (c1 >>> i & 1) << 1 | (c2 >>> i & 1) << 2 |
          (c3 >>> i & 1) << 3 |
          (c4 >>> i & 1) << 4 | (c5 >>> i & 1) << 5 | (c6 >>> i & 1) << 6 | (c7 >>> i & 1) << 7;
        const start = offsets[cube], end = offsets[cube + 1];

        const x = cube ^ cube >> 1, y = cube ^ cube >> 2, z = cube ^ cube >> 4;
        ids[5] = ids[4] + (y & 1), ids[7] = ids[6] + (y >> 4 & 1);
        ids[9] = ids[8] + (z & 1), ids[11] = ids[10] + (z >> 2 & 1);
        for (let corner = start; corner < end; corner += 3, at += 3) {
          out[at] = ids[indices[corner]], out[at + 1] = ids[indices[corner + 1]];
          out[at + 2] = ids[indices[corner + 2]];
          if (sources) sources[at / 3] = firstCell + 32 * w + i;
        }
        ids[0] += x & 1, ids[1] += x >> 2 & 1, ids[2] += x >> 4 & 1, ids[3] += x >> 6 & 1;
        ids[4] = ids[5], ids[6] = ids[7], ids[8] = ids[9], ids[10] = ids[11];
      }
    }
    return at;
  }
}

/**
 * The surface on which a grid's values pass `level`, facing the higher ones. Unless it meets the
 * grid's border it is closed and manifold, and does not touch itself. A value at the level counts as
 * above it. NaN counts as below, and an edge with such an end is crossed at its middle. A grid
 * without cells has no surface.
 *
 * @throws {OoglError} If the surface would pass the limit on elements.
 */
export function contourGrid(
  grid: ScalarGrid,
  level: number,
  options: GridContourOptions = {},
): LevelSet {
  const rows = new Rows(grid, level), count = grid.axes.every((x) => x.length > 1) ? rows.count : 0;
  // Loops of its own would have the engine compile this function, and all passes, once for each.
  const eachRow = (pass: (row: number) => unknown): void => {
    for (let row = 0; row < count; row++) pass(row);
  };
  let cells = 0, corners = 0;
  eachRow((row) => rows.classify(row));
  eachRow((row) => rows.countVertices(row));
  eachRow((row) => cells += rows.countCells(row));
  checkLimit(options, "elements", cells, "triangles in a level set");

  const vertices = rows.firsts[3 * count];
  const margin = Math.min(Math.max(options.margin ?? 0, leastMargin(grid)), 0.5);
  const positions = new (options.single ? Float32Array : Float64Array)(3 * vertices),
    room = new Uint32Array(3 * MOST_TRIANGLES * cells);
  const origins = options.origins
    ? {
      offsets: sequence(vertices + 1, 2),
      indices: new Uint32Array(2 * vertices),
      weights: new Float64Array(2 * vertices),
    }
    : undefined;
  const owners = origins && new Uint32Array(room.length / 3);
  eachRow((row) => rows.placeVertices(row, margin, positions, origins));
  eachRow((row) => corners = rows.joinVertices(row, corners, room, owners));
  checkLimit(options, "elements", corners / 3, "triangles in a level set");
  const triangles = room.subarray(0, corners), sources = owners?.subarray(0, corners / 3);

  const isMirrored = grid.axes.filter((x) => x[1] < x[0]).length % 2 === 1;
  // Backward, the list holds the same triangles, each turned over.
  if (isMirrored) triangles.reverse(), sources?.reverse();
  return { positions, triangles, held: rows.held.toArray(), ...origins && { origins, sources } };
}
