/** Integrals of fields over cells, and fluxes through surfaces. */

import { counted, OoglError, quoted } from "../../core/error.ts";
import { allFinite, type NumberArray } from "../../core/lists.ts";
import { warn, warningOnce } from "../../core/warnings.ts";
import { crossInto, dotAt, norm } from "../math/packed.ts";
import { cross, dot } from "../math/vector.ts";
import type { Field, Geom } from "../model/geom.ts";
import { remembered } from "../model/remembered.ts";
import { isAttribute } from "../volume/attribute_fields.ts";
import { CELL, recordOf } from "../volume/cell_types.ts";
import { GHOST_FIELD } from "../volume/hidden.ts";
import { asVolume } from "../volume/layout.ts";
import { cellTotal, pointCount, stepsOf } from "../volume/layout_parts.ts";
import type { CellType } from "../volume/reference_cell.ts";
import type { RectilinearLayout, UniformLayout } from "../volume/volume.ts";
import { Domain, type FieldOptions } from "./domain.ts";
import { Element, type Elements, ShapeTable } from "./elements.ts";
import { gaussRule } from "./quadrature.ts";

/** What {@linkcode integrate} finds: the keys of `oogl integrate --json`. */
export interface Integrals {
  /** That of the cells which were summed: 3 for solids, down to 0 for bare points. */
  readonly dimension: number;
  /** Their volume, area, length or number. */
  readonly measure: number;
  /** By field, a number or an array of components; NaN if it has no value anywhere. */
  readonly integrals: Readonly<Record<string, number | readonly number[]>>;
  /** Each integral divided by the measure of the cells in which the field has values. */
  readonly means: Readonly<Record<string, number | readonly number[]>>;
  /** Of a surface: how much of each vector field passes through it, the way that its faces look. */
  readonly fluxes?: Readonly<Record<string, number>>;
}

/**
 * What each item counts for: its share of the measure, and on a surface then its share of the
 * vector area. So the cells are visited once, however many fields there are.
 */
interface Weights extends Record<Field["on"], Float64Array> {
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

function weighElements(domain: Domain, omitted?: Uint8Array): Weights {
  const { elements } = domain, { layout, sources, added, dimensions: [dimension] } = elements;
  const { offsets, indices } = layout.cells, width = dimension === 2 ? 4 : 1;
  const points = new Float64Array(width * pointCount(layout)), weigher = new Weigher(elements);
  const cells = new Float64Array(width * cellTotal(domain.layout));
  // The simplices of a concave polyhedron differ in sign, so only a whole cell has a handedness.
  for (const whole of dimension === 3 && sources ? [true, false] : [false]) {
    for (let element = 0; element < layout.cellTypes.length; element++) {
      const type = recordOf(layout, element), cell = sources ? sources[element] : element;
      if (type.dimension !== dimension || omitted?.[cell]) continue;
      weigher.weigh(element, type);
      const { shares } = weigher, start = offsets[element];
      for (let k = 0; (whole || dimension < 3 || !sources) && k < width; k++) {
        for (let i = 0; i < type.size; i++) cells[width * cell + k] += shares[width * i + k];
      }
      const sign = dimension === 3 && cells[cell] < 0 ? -1 : 1;
      for (let i = 0; !whole && i < type.size; i++) {
        const at = width * indices[start + i];
        for (let k = 0; k < width; k++) points[at + k] += sign * shares[width * i + k];
      }
    }
  }
  if (dimension === 3) { for (let i = 0; i < cells.length; i++) cells[i] = Math.abs(cells[i]); }
  const own = width * pointCount(domain.layout);
  for (let i = 0; added && i + 1 < added.offsets.length; i++) {
    for (let at = added.offsets[i]; at < added.offsets[i + 1]; at++) {
      for (let k = 0; k < width; k++) {
        points[width * added.indices[at] + k] += added.weights[at] * points[own + width * i + k];
      }
    }
  }
  return { width, points: points.subarray(0, own), cells };
}

/** In a solid grid of boxes, weights are products of those of the trapezoidal rule. */
function weighBoxes(layout: UniformLayout | RectilinearLayout): Weights {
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

/** Σ weights · values over every `width`-th weight from `j` on, by Kahan's compensated sum. */
function sumWeighted(
  weights: Float64Array,
  [width, j]: readonly number[],
  values?: NumberArray,
  [components, c]: readonly number[] = [1, 0],
): number {
  let sum = 0, lost = 0;
  for (; j < weights.length; j += width, c += components) {
    if (weights[j] === 0) continue; // What does not count may well be NaN.
    const term = weights[j] * (values ? values[c] : 1) - lost, next = sum + term;
    lost = next - sum - term, sum = next;
  }
  return sum;
}

/** 1 for each cell that counts, and yet lacks a finite value. Undefined if there is none. */
function findGaps(domain: Domain, field: Field, { cells, width }: Weights): Uint8Array | undefined {
  if (allFinite(field.values)) return undefined;
  const { values, components } = domain.toCells(field), gaps = new Uint8Array(cells.length / width);
  for (let at = 0; at < values.length; at++) {
    const cell = Math.floor(at / components);
    if (!Number.isFinite(values[at]) && cells[width * cell] !== 0) gaps[cell] = 1;
  }
  return gaps.includes(1) ? gaps : undefined;
}

/** The fields by name. One on cells gives way to one on points, and is then `NAME (cells)`. */
function nameFields(fields: readonly Field[]): Map<string, Field> {
  const named = new Map<string, Field>();
  const onPoints = new Set(fields.filter(({ on }) => on === "points").map(({ name }) => name));
  for (const field of fields.filter(({ name }) => name !== GHOST_FIELD)) {
    const name = field.name + (field.on === "cells" && onPoints.has(field.name) ? " (cells)" : "");
    let unique = name;
    for (let n = 2; named.has(unique); n++) unique = `${name} (${n})`;
    named.set(unique, field);
  }
  return named;
}

/**
 * The integral and mean of each field over the cells of highest dimension, and on a surface the flux
 * of each vector. Integrals over solids and flat cells, and fluxes, are exact for the cells' own
 * shape functions. A field's integral leaves out the cells in which it is not finite, with a warning.
 *
 * @throws {OoglError} If there are no cells, or their positions are not finite.
 * @example
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * const { measure, means } = integrate({
 *   kind: "volume",
 *   layout: { type: "uniform", size: [2, 1, 1], origin: [0, 0, 0], spacing: [4, 1, 1] },
 *   fields: [{ name: "heat", on: "points", components: 1, values: Float64Array.of(10, 30) }],
 * });
 * deepStrictEqual([measure, means], [4, { heat: 20 }]);
 * ```
 */
export function integrate(geom: Geom, options: FieldOptions = {}): Integrals {
  const once = warningOnce(options), volume = asVolume(geom, once), { layout } = volume;
  const domain = new Domain(volume, once);
  const boxes = !("positions" in layout) && !domain.hidden && layout.size.every((n) => n > 1);
  const dimension = boxes ? 3 : domain.elements.dimensions[0];
  if (dimension === undefined) throw new OoglError("there are no cells to integrate over");
  const all = boxes ? weighBoxes(layout) : weighElements(domain), { width } = all;
  const measure = sumWeighted(all.cells, [width, 0]), lacking: string[] = [];
  if (!Number.isFinite(measure)) throw new OoglError("some cells have points that are not finite");
  const results = Array.from(nameFields(volume.fields ?? []), ([name, field]) => {
    const { on, components, values } = field, gaps = findGaps(domain, field, all);
    const weights = gaps ? weighElements(domain, gaps) : all;
    const own = gaps ? sumWeighted(weights.cells, [width, 0]) : measure;
    if (gaps) lacking.push(`${quoted(name)} in ${counted(gaps.filter(Boolean).length, "cell")}`);
    const sum = (j: number, c: number): number =>
      gaps && own === 0 ? NaN : sumWeighted(weights[on], [width, j], values, [components, c]);
    const sums = Array.from({ length: components }, (_, c) => sum(0, c));
    const item = (numbers: number[]) => components === 1 ? numbers[0] : numbers;
    const passes = dimension === 2 && components === 3 && !isAttribute(field);
    const flux = passes ? sum(1, 0) + sum(2, 1) + sum(3, 2) : undefined;
    return { name, integral: item(sums), mean: item(sums.map((sum) => sum / own)), flux };
  });
  if (lacking.length) {
    warn(once, "not-finite", `left out values that are not finite: ${lacking.join(", ")}`);
  }
  const fluxes = results.flatMap(({ name, flux }) => flux === undefined ? [] : [[name, flux]]);
  return {
    dimension,
    measure,
    integrals: Object.fromEntries(results.map(({ name, integral }) => [name, integral])),
    means: Object.fromEntries(results.map(({ name, mean }) => [name, mean])),
    ...dimension === 2 && { fluxes: Object.fromEntries(fluxes) },
  };
}
