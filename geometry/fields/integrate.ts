/** Integrals of fields over cells, and fluxes through surfaces. */

import { counted, OoglError, quoted } from "../../core/error.ts";
import { allFinite, type NumberArray } from "../../core/lists.ts";
import { warn, warningOnce } from "../../core/warnings.ts";
import { survey } from "../mesh/topology.ts";
import type { Field, Geom } from "../model/geom.ts";
import { isAttribute } from "../volume/attribute_fields.ts";
import { GHOST_FIELD } from "../volume/hidden.ts";
import { asVolume } from "../volume/layout.ts";
import { everyFace } from "../volume/outer_surface.ts";
import { Domain, type FieldOptions } from "./domain.ts";
import { weighBoxes, weighElements, type Weights } from "./weights.ts";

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
  const all = boxes ? weighBoxes(layout) : weighElements(domain.elements, layout), { width } = all;
  const measure = sumWeighted(all.cells, [width, 0]), lacking: string[] = [];
  if (!Number.isFinite(measure)) throw new OoglError("some cells have points that are not finite");
  const results = Array.from(nameFields(volume.fields ?? []), ([name, field]) => {
    const { on, components, values } = field, gaps = findGaps(domain, field, all);
    const weights = gaps ? weighElements(domain.elements, layout, gaps) : all;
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
  if (fluxes.length && once.onWarning && !survey(everyFace(volume)).topology.oriented) {
    warn(
      once,
      "not-oriented",
      'neighbouring faces look opposite ways, so fluxes partly cancel; "orient" turns them',
    );
  }
  return {
    dimension,
    measure,
    integrals: Object.fromEntries(results.map(({ name, integral }) => [name, integral])),
    means: Object.fromEntries(results.map(({ name, mean }) => [name, mean])),
    ...dimension === 2 && { fluxes: Object.fromEntries(fluxes) },
  };
}
