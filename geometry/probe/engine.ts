/** Chooses a method and runs it. The two large methods are handed in, so the command loads them only at need. */

import { OoglError, quoted } from "../../core/error.ts";
import type { LimitOptions } from "../../core/limits.ts";
import { warn, type WarningOptions } from "../../core/warnings.ts";
import { isFiniteAt } from "../model/bounds.ts";
import type { Field } from "../model/geom.ts";
import { CELL } from "../volume/cell_types.ts";
import { cellTotal, pointCount, positionsOf } from "../volume/layout_parts.ts";
import type { Vec3 } from "../math/matrix.ts";
import { checkTriples } from "../spatial/nearest.ts";
import { cubicMethod, linearGridMethod } from "./grid.ts";
import { latticeOf } from "./lattice.ts";
import type { Method, MethodOptions, ProbeBatch } from "./method.ts";
import { nearestGridMethod, nearestMethod, shepardMethod } from "./samples.ts";
import type { DiceOptions } from "../shapes/tessellate.ts";
import type { Layout, Volume } from "../volume/volume.ts";

/**
 * How values between the stored points are found. `auto` is `linear` where there are cells,
 * `delaunay` for bare points, and `nearest` for a single point.
 */
export type ProbeMethod = "auto" | "nearest" | "linear" | "cubic" | "shepard" | "delaunay";

export const PROBE_METHODS: readonly ProbeMethod[] = [
  "auto",
  "nearest",
  "linear",
  "cubic",
  "shepard",
  "delaunay",
];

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

type Chosen = Exclude<ProbeMethod, "auto">;

type MakeMethod = (volume: Volume, options: MethodOptions) => Method;

/** The methods with much code; only the one that `largeMethodFor` names need be there. */
export interface LargeMethods {
  readonly cellMethod?: MakeMethod;
  readonly delaunayMethod?: MakeMethod;
}

export function largeMethodFor(
  { layout }: Volume,
  method: ProbeMethod = "auto",
): "cells" | "delaunay" | undefined {
  const chosen = chooseMethod(layout, method);
  if (chosen === "linear") return latticeOf(layout) ? undefined : "cells";
  return chosen === "delaunay" ? chosen : undefined;
}

const METHODS: Record<
  Chosen,
  (volume: Volume, options: MethodOptions, large: LargeMethods) => Method
> = {
  linear(volume, options, { cellMethod }) {
    if (!hasCells(volume.layout)) {
      throw new OoglError("the method linear needs cells; for bare points use delaunay or nearest");
    }
    const lattice = latticeOf(volume.layout);
    return lattice
      ? linearGridMethod(lattice, options)
      : cellMethod!(explicit(volume, options), options);
  },
  cubic({ layout }, options) {
    const lattice = layout.type === "uniform" && latticeOf(layout);
    if (lattice) return cubicMethod(lattice, options);
    const actual = layout.type === "uniform" ? "collapsed" : layout.type;
    throw new OoglError(`the method cubic needs a uniform grid, and this data is ${actual}`);
  },
  nearest({ layout }, options) {
    const lattice = latticeOf(layout);
    return lattice?.isOrthogonal
      ? nearestGridMethod(lattice, options)
      : nearestMethod(positionsOf(layout, options), options);
  },
  shepard: ({ layout }, options) => shepardMethod(positionsOf(layout, options), options),
  delaunay: (volume, options, { delaunayMethod }) => delaunayMethod!(volume, options),
};

function hasCells(layout: Layout): boolean {
  if (layout.type !== "unstructured") return pointCount(layout) > 1;
  return layout.cellTypes.some((type) => type >= CELL.line);
}

/** The volume with its points written out. */
function explicit(volume: Volume, options: LimitOptions): Volume {
  const { layout } = volume;
  if ("positions" in layout) return volume;
  const positions = positionsOf(layout, options);
  return { ...volume, layout: { type: "structured", size: layout.size, positions } };
}

function chooseMethod(layout: Layout, method: ProbeMethod): Chosen {
  if (!PROBE_METHODS.includes(method)) {
    const choices = PROBE_METHODS.join(", ");
    throw new OoglError(`no method is named ${quoted(String(method))}; there are ${choices}`);
  }
  if (pointCount(layout) === 0) throw new OoglError("there are no points to probe");
  if (method !== "auto") return method;
  return pointCount(layout) === 1 ? "nearest" : hasCells(layout) ? "linear" : "delaunay";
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

function chooseFields(volume: Volume, method: Chosen, options: ProbeOptions): Field[] {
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

function checkLength({ name, on, components, values }: Field, layout: Layout): void {
  const wanted = components * (on === "points" ? pointCount(layout) : cellTotal(layout));
  if (values.length === wanted) return;
  throw new OoglError(`the field ${quoted(name)} has ${values.length} numbers, not ${wanted}`);
}

export class ProbeEngine {
  readonly fields: readonly Field[];
  readonly method: Exclude<ProbeMethod, "auto">;
  readonly #method: Method;

  constructor(volume: Volume, options: ProbeOptions, large: LargeMethods) {
    this.method = chooseMethod(volume.layout, options.method ?? "auto");
    this.fields = chooseFields(volume, this.method, options);
    for (const field of this.fields) checkLength(field, volume.layout);
    this.#method = METHODS[this.method](volume, { ...options, fields: this.fields }, large);
  }

  probe(positions: Float64Array): ProbeBatch {
    checkTriples(positions);
    const count = positions.length / 3, batch = this.#blank(count);
    for (let start = 0; start < count;) {
      const end = finiteUntil(positions, start, count);
      if (end > start) {
        const part = end - start === count ? batch : this.#part(batch, start, end);
        this.#method.probe(positions.subarray(3 * start, 3 * end), part);
      }
      start = end + 1;
    }
    return batch;
  }

  #blank(count: number): ProbeBatch {
    const unknown = (width: number): Float64Array => new Float64Array(width * count).fill(NaN);
    const found = new Uint8Array(count), values = this.fields.map((f) => unknown(f.components));
    if (this.method !== "nearest") return { found, values };
    const index = new Uint32Array(count);
    return { found, values, index, point: unknown(3), distance: unknown(1) };
  }

  #part(batch: ProbeBatch, start: number, end: number): ProbeBatch {
    return {
      found: batch.found.subarray(start, end),
      values: this.fields.map(({ components: n }, f) =>
        batch.values[f].subarray(n * start, n * end)
      ),
      index: batch.index?.subarray(start, end),
      point: batch.point?.subarray(3 * start, 3 * end),
      distance: batch.distance?.subarray(start, end),
    };
  }
}

function finiteUntil(positions: Float64Array, start: number, end: number): number {
  while (start < end && isFiniteAt(positions, start)) start++;
  return start;
}
