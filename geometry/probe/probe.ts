/** The values of fields at any positions. */

import { OoglError, quoted } from "../../core/error.ts";
import { warningOnce } from "../../core/warnings.ts";
import type { Field, Geom } from "../model/geom.ts";
import { asVolume } from "../volume/layout.ts";
import type { Vec3 } from "../math/matrix.ts";
import { cellMethod } from "./cells.ts";
import { delaunayMethod } from "./delaunay.ts";
import { ProbeEngine, type ProbeMethod, type ProbeOptions, type ProbeResult } from "./engine.ts";
import type { ProbeBatch } from "./method.ts";

export type { ProbeBatch, ProbeMethod, ProbeOptions, ProbeResult };

/**
 * Finds the values of a data set's fields at any positions. Build it once and ask it often: it
 * keeps its index. Any geometry will do; its colours are the field `RGBA`, in 0..1, unless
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
  readonly #engine: ProbeEngine;

  /**
   * A prober of `geom`, whose arrays must not change afterwards.
   *
   * @throws {OoglError} If there are no points, a field is unknown, or the method does not suit.
   */
  constructor(geom: Geom, options: ProbeOptions = {}) {
    const once = warningOnce(options);
    this.#engine = new ProbeEngine(asVolume(geom, once), once, { cellMethod, delaunayMethod });
    this.fields = this.#engine.fields;
    this.method = this.#engine.method;
  }

  /** Answers many positions (x, y, z each) in flat arrays. One that is not finite is not found. */
  probe(positions: Float64Array): ProbeBatch {
    return this.#engine.probe(positions);
  }

  /** Answers one position. */
  at(position: Vec3): ProbeResult {
    const positions = packed([position]);
    return resultAt(this.fields, positions, this.probe(positions), 0);
  }
}

function packed(positions: readonly ArrayLike<number>[]): Float64Array {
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
  const triple = (xyz: Float64Array): Vec3 => [xyz[3 * i], xyz[3 * i + 1], xyz[3 * i + 2]];
  const at = triple(positions);
  if (!found[i]) return { at, found: false, values: null };
  const entries = fields.map(({ name, components: n }, f) => [
    name,
    n === 1 ? values[f][i] : Array.from(values[f].subarray(n * i, n * i + n)),
  ]);
  const closest = index && { index: index[i], point: triple(point!), distance: distance![i] };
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
  const flat = packed(positions), prober = new Prober(geom, options), batch = prober.probe(flat);
  return Array.from(positions, (_, i) => resultAt(prober.fields, flat, batch, i));
}
