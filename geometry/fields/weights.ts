/** The weights by which an integral is a sum over the points, or over the cells. */

import { crossInto, dotAt, norm, tripleProduct } from "../math/packed.ts";
import { cross, dot } from "../math/vector.ts";
import { cellCount } from "../model/cells.ts";
import type { Field } from "../model/geom.ts";
import { remembered } from "../model/remembered.ts";
import { CELL, recordOf } from "../volume/cell_types.ts";
import { cellTotal, pointCount, stepsOf } from "../volume/layout_parts.ts";
import type { CellType } from "../volume/reference_cell.ts";
import type { Layout, RectilinearLayout, UniformLayout } from "../volume/volume.ts";
import { Element, type Elements, ShapeTable } from "./elements.ts";

/** ∫ f is the sum of each weight times f at its position. */
interface Rule {
  readonly positions: number[][];
  readonly weights: number[];
}

/** The Jacobi polynomial Pₙ^(α,0) at x, and its derivative times 1 − x². */
function jacobi(n: number, α: number, x: number): [number, number] {
  let before = 1, p = (α + (α + 2) * x) / 2;
  for (let k = 2; k <= n; k++) {
    const m = 2 * k + α;
    const next = (m - 1) * (m * (m - 2) * x + α * α) * p - 2 * (k + α - 1) * (k - 1) * m * before;
    before = p, p = next / (2 * k * (k + α) * (m - 2));
  }
  const m = 2 * n + α;
  return [p, n * ((α - m * x) * p + 2 * (n + α) * before) / m];
}

/** The n positions and weights for ∫₀¹ (1 − t)^α f(t) dt that are exact up to degree 2n − 1. */
function gaussJacobi(n: number, α: number): [t: number, weight: number][] {
  const roots: number[] = [];
  for (let k = 0; k < n; k++) {
    // Newton's method, with the roots that are known divided out.
    let x = -Math.cos(Math.PI * (k + 0.5) / n);
    if (k > 0) x = (x + roots[k - 1]) / 2;
    for (let step = 1, turn = 0; Math.abs(step) > 1e-15 && turn < 100; turn++) {
      const [p, slope] = jacobi(n, α, x);
      x -= step = p / (slope / (1 - x * x) - p * roots.reduce((sum, r) => sum + 1 / (x - r), 0));
    }
    roots.push(x);
  }
  return roots.map((x) => [(1 + x) / 2, (1 - x * x) / jacobi(n, α, x)[1] ** 2]);
}

/** For each parameter of a shape, how many of those before it shrink to nothing as it nears 1. */
const COLLAPSES: Readonly<Record<number, readonly number[]>> = {
  [CELL.line]: [0],
  [CELL.triangle]: [0, 1],
  [CELL.quad]: [0, 0],
  [CELL.tetrahedron]: [0, 1, 2],
  [CELL.wedge]: [0, 1, 0],
  [CELL.hexahedron]: [0, 0, 0],
};

/**
 * The product of rules with `n` points each, exact up to degree 2n − 1, on the shape `domain`. A
 * simplex is a collapsed cube (Stroud, "Approximate calculation of multiple integrals", 1971).
 */
export function gaussRule(domain: number, n: number): Rule {
  let rule: Rule = { positions: [[0, 0, 0]], weights: [1] };
  COLLAPSES[domain]?.forEach((α, axis) => {
    const line = gaussJacobi(n, α);
    const place = (rst: number[], t: number) => rst.map((x) => α ? x * (1 - t) : x).with(axis, t);
    rule = {
      positions: line.flatMap(([t]) => rule.positions.map((rst) => place(rst, t))),
      weights: line.flatMap(([, weight]) => rule.weights.map((other) => weight * other)),
    };
  });
  return rule;
}

/**
 * What each item counts for: its share of the measure, and on a surface then its share of the
 * vector area. So the cells are visited once, however many fields there are.
 */
export interface Weights extends Record<Field["on"], Float64Array> {
  readonly width: 1 | 4;
}

interface Quadrature {
  readonly table: ShapeTable;
  readonly weights: Float64Array;
}

/**
 * Enough points for a field of the cell's order times the Jacobian. The length or area of a bent
 * cell is a square root, which no rule has exactly, so those get more. The centre comes last.
 */
function quadratureOf(type: CellType): Quadrature {
  const { dimension, domain, order, size, center } = type;
  const solid = domain === CELL.tetrahedron ? 2 * order - 1 : 2 * order;
  const n = size === dimension + 1 ? 1 : dimension === 3 ? solid : 4 * order - 1;
  const { positions, weights } = gaussRule(domain, n);
  return {
    table: new ShapeTable(type, [...positions, center]),
    weights: Float64Array.from(weights),
  };
}

/** Finds the weights of one element's nodes. */
class Weigher {
  /** `width` numbers for each node; those of a solid have the sign of its handedness. */
  shares = new Float64Array(0);
  readonly #element: Element;
  readonly #normals = new Float64Array(6);
  readonly #quadratures = new Map<CellType, Quadrature>();
  #type?: CellType;
  #quadrature!: Quadrature;

  constructor({ layout }: Elements) {
    this.#element = new Element(layout);
  }

  #prepare(type: CellType): void {
    this.#type = type;
    this.#quadrature = remembered(this.#quadratures, type, () => quadratureOf(type));
    if (this.shares.length < 4 * type.size) this.shares = new Float64Array(4 * type.size);
  }

  weigh(cell: number, type: CellType): void {
    if (type !== this.#type) this.#prepare(type);
    const element = this.#element, t = element.tangents, n = this.#normals, { shares } = this;
    const { table, weights } = this.#quadrature, { shapes } = table, { dimension, size } = type;
    element.load(cell);
    for (let i = 0; i < 4 * size; i++) shares[i] = 0;
    // A concave quadrilateral folds over its notch, and there its area counts against it.
    const mayFold = dimension === 2 && size === 4;
    if (mayFold) {
      element.differentiate(shapes, table.rowAt(weights.length));
      crossInto(n, 3, t, 0, t, 3);
    }
    for (let q = 0; q < weights.length; q++) {
      const row = table.rowAt(q);
      element.differentiate(shapes, row);
      crossInto(n, 0, t, 0, t, 3);
      if (dimension === 2) {
        const area = norm(n[0], n[1], n[2]) * (mayFold && dotAt(n, 0, n, 3) < 0 ? -1 : 1);
        for (let i = 0; i < size; i++) {
          const share = weights[q] * shapes[row + 4 * i];
          shares[4 * i] += share * area;
          for (let k = 0; k < 3; k++) shares[4 * i + 1 + k] += share * n[k];
        }
      } else {
        const scale = dimension === 3 ? dotAt(n, 0, t, 6) : dimension ? norm(t[0], t[1], t[2]) : 1;
        for (let i = 0; i < size; i++) shares[i] += weights[q] * scale * shapes[row + 4 * i];
      }
    }
  }
}

/** Adds the weights of each element of highest dimension to its points and its cell. */
function addElements(
  elements: Elements,
  weights: Weights,
  omitted?: Uint8Array,
  signs?: Float64Array,
): void {
  const { layout, sources, dimensions: [dimension] } = elements, { width, points, cells } = weights;
  const { positions, cells: { offsets, indices }, cellTypes } = layout,
    weigher = new Weigher(elements);
  for (let element = 0; element < cellTypes.length; element++) {
    const cell = sources ? sources[element] : element, start = offsets[element];
    if (omitted?.[cell]) continue;
    if (cellTypes[element] === CELL.tetrahedron) {
      const a = indices[start],
        b = indices[start + 1],
        c = indices[start + 2],
        d = indices[start + 3];
      const volume = tripleProduct(positions, a, b, c, d) / 6;
      const share = ((signs ? signs[cell] : volume) < 0 ? -volume : volume) / 4;
      cells[cell] += volume;
      points[a] += share, points[b] += share, points[c] += share, points[d] += share;
      continue;
    }
    const type = recordOf(layout, element), { size } = type;
    if (type.dimension !== dimension) continue;
    weigher.weigh(element, type);
    const { shares } = weigher;
    for (let k = 0; k < width; k++) {
      let total = 0;
      for (let i = 0; i < size; i++) total += shares[width * i + k];
      cells[width * cell + k] += total;
      const sign = dimension === 3 && total < 0 ? -1 : 1;
      for (let i = 0; i < size; i++) {
        points[width * indices[start + i] + k] += sign * shares[width * i + k];
      }
    }
  }
}

/** The weights of the points and cells of `layout`, from its elements of highest dimension. */
export function weighElements(elements: Elements, layout: Layout, omitted?: Uint8Array): Weights {
  const { added, dimensions: [dimension] } = elements, width = dimension === 2 ? 4 : 1;
  const points = new Float64Array(width * pointCount(elements.layout));
  const cells = new Float64Array(width * cellTotal(layout)), own = width * pointCount(layout);
  addElements(elements, { width, points, cells }, omitted);
  if (dimension === 3) {
    // The simplices of a concave polyhedron differ in sign, so only the whole cell has a handedness.
    if (elements.sources) {
      addElements(
        elements,
        { width, points: points.fill(0), cells: cells.slice() },
        omitted,
        cells,
      );
    }
    for (let cell = 0; cell < cells.length; cell++) cells[cell] = Math.abs(cells[cell]);
  }
  for (let i = 0; added && i < cellCount(added); i++) {
    for (let at = added.offsets[i]; at < added.offsets[i + 1]; at++) {
      for (let k = 0; k < width; k++) {
        points[width * added.indices[at] + k] += added.weights[at] * points[own + width * i + k];
      }
    }
  }
  return { width, points: points.subarray(0, own), cells };
}

/** In a solid grid of boxes, weights are products of those of the trapezoidal rule. */
export function weighBoxes(layout: UniformLayout | RectilinearLayout): Weights {
  const [a, b, c] = layout.type === "uniform" ? stepsOf(layout) : [];
  const unit = layout.type === "uniform" ? Math.abs(dot(a, cross(b, c))) : 1;
  const sides = layout.size.map((n, axis) =>
    Array.from(
      { length: n - 1 },
      (_, i) =>
        layout.type === "uniform" ? 1 : Math.abs(layout.axes[axis][i + 1] - layout.axes[axis][i]),
    )
  );
  const halves = sides.map((side) =>
    [0, ...side].map((before, i) => (before + (side[i] ?? 0)) / 2)
  );
  const multiply = ([xs, ys, zs]: number[][]): Float64Array => {
    const out = new Float64Array(xs.length * ys.length * zs.length);
    let at = 0;
    for (const z of zs) for (const y of ys) for (const x of xs) out[at++] = unit * x * y * z;
    return out;
  };
  return { width: 1, points: multiply(halves), cells: multiply(sides) };
}
