/** Cells as finite elements: maps from a reference shape, which can be differentiated and integrated. */

import { List } from "../../core/lists.ts";
import { crossInto, dotAt } from "../math/packed.ts";
import { carry, type Stencils } from "../model/carry.ts";
import { recordOf } from "../volume/cell_types.ts";
import { joinTypedCells, pickCells } from "../volume/layout_parts.ts";
import type { CellType } from "../volume/reference_cell.ts";
import { splitIntoSimplices } from "../volume/split_cells.ts";
import type { UnstructuredLayout } from "../volume/volume.ts";

/** Cells that all have shape functions. */
export interface Elements {
  readonly layout: UnstructuredLayout;
  /** The dimensions that occur, the highest first. */
  readonly dimensions: readonly number[];
  /** The cell that each comes of, with those of one cell in a row; absent if they are the cells. */
  readonly sources?: Uint32Array;
  /** The points that follow the original ones. */
  readonly added?: Stencils;
}

/** The cells that are known and not `omitted`. Those without a reference shape become simplices. */
export function asElements(layout: UnstructuredLayout, omitted?: Uint8Array): Elements {
  const count = layout.cellTypes.length, kept = new Uint32Array(count);
  const composites = new List(Uint32Array);
  let keptCount = 0, seen = 0;
  for (let cell = 0; cell < count; cell++) {
    if (omitted?.[cell]) continue;
    const { dimension, domain } = recordOf(layout, cell);
    if (domain) kept[keptCount++] = cell, seen |= 1 << dimension;
    else if (dimension >= 0) composites.push(cell);
  }
  const dimensions = () => [3, 2, 1, 0].filter((dimension) => seen & 1 << dimension);
  if (keptCount === count) return { layout, dimensions: dimensions() };
  const plain = kept.subarray(0, keptCount);
  const simplices = splitIntoSimplices(layout, composites.toArray()), { added } = simplices;
  const sources = new Uint32Array(keptCount + simplices.sources.length);
  sources.set(plain), sources.set(simplices.sources, keptCount);
  for (let i = 0; i < simplices.sources.length; i++) seen |= 1 << recordOf(simplices, i).dimension;
  const doubles = { positions: Float64Array.from(layout.positions) };
  const { positions } = carry(doubles, { vertices: added });
  const cells = joinTypedCells([pickCells(layout, plain), simplices]);
  return {
    layout: { type: "unstructured", positions, ...cells },
    dimensions: dimensions(),
    sources,
    added,
  };
}

/** Beyond this, as in Lagrange cells of high order, shape functions are computed at each use. */
const MOST_TABULATED = 2 ** 22;

/** The shape functions of a type of cell, and their derivatives, at some parametric positions. */
export class ShapeTable {
  /** N, ∂N/∂r, ∂N/∂s, ∂N/∂t of each node, from where `rowAt` says. */
  readonly shapes: Float64Array;
  readonly #type: CellType;
  readonly #positions: readonly Float64Array[];
  readonly #tabulated: boolean;

  constructor(type: CellType, positions: readonly (readonly number[])[]) {
    const width = 4 * type.size;
    this.#type = type;
    this.#positions = positions.map((rst) => Float64Array.from(rst));
    this.#tabulated = width * positions.length <= MOST_TABULATED;
    this.shapes = new Float64Array(width * (this.#tabulated ? positions.length : 1));
    if (!this.#tabulated) return;
    this.#positions.forEach((rst, i) => type.shapeFunctions!(rst, this.shapes.subarray(width * i)));
  }

  /** Where in `shapes` those of position number `index` are, until the next call. */
  rowAt(index: number): number {
    if (this.#tabulated) return 4 * this.#type.size * index;
    this.#type.shapeFunctions!(this.#positions[index], this.shapes);
    return 0;
  }
}

/** One element at a time, with its tangents at one parametric position at a time. */
export class Element {
  /** ∂x/∂r, ∂x/∂s, ∂x/∂t, once `differentiate` has found them. */
  readonly tangents: Float64Array = new Float64Array(9);
  /** Where its points are listed in the layout's `indices`. */
  start = 0;
  size = 0;
  readonly #layout: UnstructuredLayout;
  /** From the first node, so that a far origin costs no digits. */
  #nodes = new Float64Array(0);

  constructor(layout: UnstructuredLayout) {
    this.#layout = layout;
  }

  load(cell: number): void {
    const { positions: p, cells: { offsets, indices } } = this.#layout;
    const start = this.start = offsets[cell], size = this.size = offsets[cell + 1] - start;
    if (this.#nodes.length < 3 * size) this.#nodes = new Float64Array(3 * size);
    const nodes = this.#nodes, first = 3 * indices[start];
    const x = p[first], y = p[first + 1], z = p[first + 2];
    for (let i = 1; i < size; i++) {
      const at = 3 * indices[start + i];
      nodes[3 * i] = p[at] - x, nodes[3 * i + 1] = p[at + 1] - y, nodes[3 * i + 2] = p[at + 2] - z;
    }
  }

  differentiate(shapes: Float64Array, row: number): void {
    const nodes = this.#nodes, t = this.tangents;
    let ax = 0, ay = 0, az = 0, bx = 0, by = 0, bz = 0, cx = 0, cy = 0, cz = 0;
    for (let i = 1, at = row + 4; i < this.size; i++, at += 4) {
      const x = nodes[3 * i], y = nodes[3 * i + 1], z = nodes[3 * i + 2];
      const a = shapes[at + 1], b = shapes[at + 2], c = shapes[at + 3];
      ax += a * x, ay += a * y, az += a * z;
      bx += b * x, by += b * y, bz += b * z;
      cx += c * x, cy += c * y, cz += c * z;
    }
    t[0] = ax, t[1] = ay, t[2] = az, t[3] = bx, t[4] = by, t[5] = bz;
    t[6] = cx, t[7] = cy, t[8] = cz;
  }
}

/** The square of the least sine of an angle, or ratio of sides, that is more than rounding. */
const FLAT = 1e-22;
const cofactors = new Float64Array(9);

/**
 * Replaces the first `dimension` of three vectors by their dual basis, within their own span. The
 * rest become zero. The gradient is then the sum of each times the derivative along it.
 *
 * @returns Whether the vectors were independent.
 */
export function dualize(t: Float64Array, dimension: number): boolean {
  const aa = dotAt(t, 0, t, 0), solid = dimension === 3, n = cofactors;
  if (dimension < 2) {
    t.fill(0, 3, 9), t[0] /= aa, t[1] /= aa, t[2] /= aa;
    return dimension === 1 && aa > 0;
  }
  crossInto(n, 6, t, 0, t, 3);
  if (!solid) t[6] = n[6], t[7] = n[7], t[8] = n[8];
  crossInto(n, 0, t, 3, t, 6), crossInto(n, 3, t, 6, t, 0);
  const bb = dotAt(t, 3, t, 3), cc = dotAt(t, 6, t, 6), det = dotAt(n, 6, t, 6), s = 1 / det;
  for (let k = 0; k < 9; k++) t[k] = solid || k < 6 ? n[k] * s : 0;
  const third = solid ? cc : aa, least = FLAT * (aa + bb + third);
  return det * det > FLAT * aa * bb * cc && aa > least && bb > least && third > least;
}
