/** The values of fields at any positions. */

import { OoglError, quoted } from "../../core/error.ts";
import type { LimitOptions } from "../../core/limits.ts";
import { warn, warningOnce, type WarningOptions } from "../../core/warnings.ts";
import { allFinite } from "../../core/lists.ts";
import type { Vec3 } from "../math/matrix.ts";
import { vectorAt } from "../math/vector.ts";
import { isFiniteAt } from "../model/bounds.ts";
import type { Field, Geom } from "../model/geom.ts";
import type { DiceOptions } from "../shapes/tessellate.ts";
import { checkTriples } from "../spatial/nearest.ts";
import {
  findHiddenCells,
  findVisiblePoints,
  GHOST_FIELD,
  withoutHidden,
} from "../volume/hidden.ts";
import { asVolume } from "../volume/layout.ts";
import { checkLength, pointCount } from "../volume/layout_parts.ts";
import type { Volume } from "../volume/volume.ts";
import type { Method, MethodOptions, ProbeBatch } from "./method.ts";
import { findLattice } from "./lattice.ts";
import { chooseMethod, METHODS, type ProbeMethod } from "./methods.ts";

export type { ProbeBatch, ProbeMethod };

/** Options of {@linkcode probe} and {@linkcode Prober}. */
export interface ProbeOptions extends DiceOptions, LimitOptions, WarningOptions {
  /** Default: `auto`. */
  readonly method?: ProbeMethod;
  /** Names of the fields to report. Default: all; only `linear` can report those on cells. */
  readonly fields?: readonly string[];
}

/** What was found at one position: an element of `oogl probe --json`. */
export interface ProbeResult {
  /** The position. */
  readonly at: Vec3;
  /** Whether it is within the data. */
  readonly found: boolean;
  /** By field, a number or an array of components; `null` if nothing was found. */
  readonly values: Readonly<Record<string, number | readonly number[]>> | null;
  /** With `nearest`: the number of the closest stored point, counted from 0. */
  readonly index?: number;
  /** With `nearest`: where that point is. */
  readonly point?: Vec3;
  /** With `nearest`: how far away it is. */
  readonly distance?: number;
}

/** Of fields with one name, the first on points wins. */
function fieldsByName(fields: readonly Field[], options: ProbeOptions): Map<string, Field> {
  const named = new Map<string, Field>();
  for (const field of fields) {
    const rival = named.get(field.name);
    if (!rival || rival.on === "cells" && field.on === "points") named.set(field.name, field);
    else if (rival.on === field.on) {
      const text = `several fields are named ${quoted(field.name)}: only the first is probed`;
      warn(options, "hidden-field", text);
    }
  }
  return named;
}

function chooseFields(volume: Volume, method: ProbeMethod, options: ProbeOptions): Field[] {
  const named = fieldsByName(volume.fields ?? [], options), names = options.fields;
  const usable = ({ on }: Field): boolean => on === "points" || method === "linear";
  if (!names) return [...named.values()].filter(usable);
  return [...new Set(names)].map((name) => {
    const field = named.get(name);
    if (!field) {
      const choices = [...named.keys()].map(quoted).join(", ") || "none";
      throw new OoglError(`no field is named ${quoted(name)}; there are ${choices}`);
    }
    if (usable(field)) return field;
    throw new OoglError(`the field ${quoted(name)} is on cells, so only the method linear has it`);
  });
}

/** The method on what is not hidden. A regular grid stays one, and passes over its hidden cells. */
function prepareVisible(volume: Volume, method: Prober["method"], options: MethodOptions): Method {
  const prepare = METHODS[method], { layout } = volume, hidden = findHiddenCells(volume);
  if (!hidden || method === "cubic" || method === "linear" && findLattice(layout)) {
    return prepare(layout, { ...options, hidden });
  }
  const marks = volume.fields!.filter(({ name }) => name === GHOST_FIELD);
  const visible = withoutHidden({ ...volume, fields: [...marks, ...options.fields] });
  if (pointCount(visible.layout) === 0 || method === "linear" && !hidden.includes(0)) {
    return () => {};
  }
  const answer = prepare(visible.layout, {
    ...options,
    fields: visible.fields!.slice(marks.length),
  });
  if (method !== "nearest") return answer;
  const numbers = findVisiblePoints(volume)!;
  return (positions, batch) => {
    answer(positions, batch);
    batch.index!.forEach((point, i, all) => all[i] = numbers[point]);
  };
}

/**
 * Finds the values of a data set's fields at any positions. Build it once and ask it often: it
 * keeps its index. Nothing is found in ghost or hidden cells. Any geometry will do; its colours are the field `RGBA`, in 0..1, unless
 * they came from a field with a name of its own.
 *
 * @example
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * const prober = new Prober({
 *   kind: "volume",
 *   layout: { type: "uniform", size: [2, 1, 1], origin: [0, 0, 0], spacing: [4, 1, 1] },
 *   fields: [{ name: "heat", on: "points", components: 1, values: Float64Array.of(10, 30) }],
 * });
 * deepStrictEqual(prober.at([1, 0, 0]).values, { heat: 15 });
 * deepStrictEqual(prober.probe(Float64Array.of(2, 0, 0, 9, 0, 0)).found, Uint8Array.of(1, 0));
 * ```
 */
export class Prober {
  /** The fields that are reported, in the order of a batch's `values`. */
  readonly fields: readonly Field[];
  /** The method in use, with `auto` resolved. */
  readonly method: Exclude<ProbeMethod, "auto">;
  readonly #answer: Method;

  /**
   * A prober of `geom`, whose arrays must not change afterwards.
   *
   * @throws {OoglError} If there are no points, a field is unknown, or the method does not suit.
   */
  constructor(geom: Geom, options: ProbeOptions = {}) {
    const once = warningOnce(options), volume = asVolume(geom, once);
    this.method = chooseMethod(volume.layout, options.method ?? "auto");
    this.fields = chooseFields(volume, this.method, once);
    for (const field of this.fields) checkLength(field, volume.layout);
    this.#answer = prepareVisible(volume, this.method, { ...once, fields: this.fields });
  }

  /** Answers many positions (x, y, z each) in flat arrays. One that is not finite is not found. */
  probe(positions: Float64Array): ProbeBatch {
    checkTriples(positions);
    const count = positions.length / 3, finite = allFinite(positions);
    const blank = (width: number): Float64Array => new Float64Array(width * count).fill(NaN);
    const batch: ProbeBatch = {
      found: new Uint8Array(count),
      values: this.fields.map(({ components }) => blank(components)),
      ...this.method === "nearest" &&
        { index: new Uint32Array(count), point: blank(3), distance: blank(1) },
    };
    // Methods take only finite positions, so any other gets a stand-in, whose answer is erased.
    this.#answer(finite ? positions : positions.map((x) => Number.isFinite(x) ? x : 0), batch);
    for (let i = 0; !finite && i < count; i++) if (!isFiniteAt(positions, i)) erase(batch, i);
    return batch;
  }

  /** Answers one position. */
  at(position: Vec3): ProbeResult {
    const positions = packPositions([position]);
    return resultAt(this.fields, positions, this.probe(positions), 0);
  }
}

function erase({ found, values, index, point, distance }: ProbeBatch, i: number): void {
  found[i] = 0;
  if (index) index[i] = 0;
  for (const array of index ? [...values, point!, distance!] : values) {
    const width = array.length / found.length;
    array.fill(NaN, width * i, width * (i + 1));
  }
}

/** x, y, z of each position in turn. */
export function packPositions(positions: readonly ArrayLike<number>[]): Float64Array {
  const flat = new Float64Array(3 * positions.length);
  for (let i = 0; i < positions.length; i++) {
    const p = positions[i];
    if (p?.length !== 3 || [0, 1, 2].some((k) => typeof p[k] !== "number")) {
      throw new OoglError(`position ${i} must be three numbers [x, y, z], not ${quoted(`${p}`)}`);
    }
    flat.set(p, 3 * i);
  }
  return flat;
}

/** Position number `i` of a batch, as an object. */
function resultAt(
  fields: readonly Field[],
  positions: Float64Array,
  { found, values, index, point, distance }: ProbeBatch,
  i: number,
): ProbeResult {
  const at = vectorAt(positions, i);
  if (!found[i]) return { at, found: false, values: null };
  const entries = fields.map(({ name, components: n }, f) => [
    name,
    n === 1 ? values[f][i] : Array.from(values[f].subarray(n * i, n * i + n)),
  ]);
  const closest = index && { index: index[i], point: vectorAt(point!, i), distance: distance![i] };
  return { at, found: true, values: Object.fromEntries(entries), ...closest };
}

/**
 * The values of a data set's fields at each of `positions`. A position outside the data has
 * `found: false` and no values. To ask more than once, keep a {@linkcode Prober}.
 *
 * @throws {OoglError} If there are no points, a field is unknown, or the method does not suit.
 * @example
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * const [inside, outside] = probe({
 *   kind: "volume",
 *   layout: { type: "uniform", size: [2, 1, 1], origin: [0, 0, 0], spacing: [4, 1, 1] },
 *   fields: [{ name: "heat", on: "points", components: 1, values: Float64Array.of(10, 30) }],
 * }, [[1, 0, 0], [9, 0, 0]]);
 * deepStrictEqual([inside.values, outside.values], [{ heat: 15 }, null]);
 * ```
 */
export function probe(
  geom: Geom,
  positions: readonly ArrayLike<number>[],
  options: ProbeOptions = {},
): ProbeResult[] {
  const flat = packPositions(positions),
    prober = new Prober(geom, options),
    batch = prober.probe(flat);
  return Array.from(positions, (_, i) => resultAt(prober.fields, flat, batch, i));
}
