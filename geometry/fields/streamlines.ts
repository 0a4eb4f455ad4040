/** The lines along which a vector field flows. */

import { counted, listed, OoglError, quoted } from "../../core/error.ts";
import { checkLimit } from "../../core/limits.ts";
import { List } from "../../core/lists.ts";
import { warn, warningOnce, type WarningOptions } from "../../core/warnings.ts";
import { findSpan } from "../delaunay/span.ts";
import { kindOf } from "../expression/tensors.ts";
import type { Vec3 } from "../math/matrix.ts";
import { cross, subtract, vectorAt } from "../math/vector.ts";
import { type Bounds, boundsOf } from "../model/bounds.ts";
import { noCells, sequence } from "../model/cells.ts";
import type { Field, Geom, Mesh } from "../model/geom.ts";
import { packPositions, Prober } from "../probe/probe.ts";
import { checkTriples } from "../spatial/nearest.ts";
import { GHOST_FIELD } from "../volume/hidden.ts";
import { asVolume } from "../volume/layout.ts";
import { cellTotal, findField, hullPoints, solidCount } from "../volume/layout_parts.ts";
import type { Volume } from "../volume/volume.ts";
import { Domain, type FieldOptions } from "./domain.ts";
import { type Ending, type Stepping, Tracer } from "./runge_kutta.ts";

/** Options of {@linkcode streamlines}. */
export interface StreamlineOptions extends FieldOptions {
  /** The name of the vector field. It may be left out if there is only one. */
  readonly field?: string;
  /** How far a line goes each way, at most. Default: ten diagonals of the data, with a warning. */
  readonly length?: number;
  /** With the flow, against it, or both. Default: `forward`. Lines always run with the flow. */
  readonly direction?: "forward" | "backward" | "both";
}

const SENSES = new Map(Object.entries({ forward: [1], backward: [-1], both: [-1, 1] }));
/** A closed orbit has no end of its own. */
const DIAGONALS = 10;
/** How far a step may stray, as a share of the longest. */
const TOLERANCE = 1e-6;
/** Seeds that are followed at once. */
const BATCH = 4096;
/** As ParaView calls it. */
const TIME_FIELD = "IntegrationTime";

function chooseVector(fields: readonly Field[], name: string | undefined): Field {
  const isVector = ({ components }: Field) => components === 2 || components === 3;
  const names = new Set(fields.filter(isVector).map(({ name }) => name));
  const choices = names.size ? `the vectors are ${listed(names)}` : "the data has no vector";
  if (name === undefined && names.size !== 1) {
    throw new OoglError(`name a field to follow; ${choices}`);
  }
  const field = findField(fields, name ?? [...names][0]);
  if (field && isVector(field)) return field;
  if (!field) throw new OoglError(`no field is named ${quoted(name!)}; ${choices}`);
  const kind = kindOf(field.components);
  throw new OoglError(
    `a streamline follows a vector, and ${quoted(field.name)} is ${kind}; ${choices}`,
  );
}

/** The normal of flat data, and zero for any other. */
function findNormal({ layout }: Volume, domain: Domain): Vec3 {
  if (solidCount(layout) > 0) return [0, 0, 0];
  const { dimension, axes } = findSpan(hullPoints(layout));
  if (dimension < 3) return dimension === 2 ? cross(axes[0], axes[1]) : [0, 0, 0];
  if (domain.elements.dimensions[0] === 0) return [0, 0, 0];
  throw new OoglError("streamlines need solid cells or flat data, not a bent surface or line");
}

/** Takes all lines a stage at a time, which lets the prober find their positions in one batch. */
function follow(
  all: readonly Tracer[],
  prober: Prober,
  [nx, ny, nz]: Vec3,
  check: (points: number) => void,
): void {
  const width = prober.fields[0].components, vector = new Float64Array(3);
  const positions = new Float64Array(3 * all.length);
  for (let tracers = all; tracers.length; tracers = tracers.filter(({ ending }) => !ending)) {
    let points = 0;
    for (let i = 0; i < tracers.length; i++) {
      for (let k = 0; k < 3; k++) positions[3 * i + k] = tracers[i].wanted[k];
      points += tracers[i].points.length / 4;
    }
    check(points);
    const { found, values: [v] } = prober.probe(positions.subarray(0, 3 * tracers.length));
    for (let i = 0; i < tracers.length; i++) {
      const x = v[width * i], y = v[width * i + 1], z = width > 2 ? v[width * i + 2] : 0;
      const across = x * nx + y * ny + z * nz;
      vector[0] = x - across * nx, vector[1] = y - across * ny, vector[2] = z - across * nz;
      tracers[i].answer(found[i] === 1, vector);
    }
  }
}

/** Collects the lines, and counts what befell them. */
class Lines {
  readonly positions = new List(Float64Array);
  readonly times = new List(Float64Array);
  readonly offsets = [0];
  readonly endings = new Map<Ending | "outside" | "still", number>();
  readonly #bounds: Bounds;

  constructor(bounds: Bounds) {
    this.#bounds = bounds;
  }

  #count(ending: Ending | "outside" | "still"): void {
    this.endings.set(ending, (this.endings.get(ending) ?? 0) + 1);
  }

  /** Joins what was traced from one seed, in each of `senses`. */
  add(halves: readonly Tracer[], senses: readonly number[]): void {
    if (halves.every(({ points }) => points.length <= 4)) {
      const [{ points, ending }] = halves;
      return this.#count(
        ending === "gap" ? ending : !points.length && ending === "edge" ? "outside" : "still",
      );
    }
    const { min, max } = this.#bounds;
    halves.forEach(({ points: { array, length } }, half) => {
      for (let i = half && 4; i < length; i += 4) {
        const at = senses[half] < 0 ? length - 4 - i : i;
        // A position is found up to a hair beyond the cells.
        for (let k = 0; k < 3; k++) {
          this.positions.push(Math.max(min[k], Math.min(array[at + k], max[k])));
        }
        this.times.push(array[at + 3]);
      }
    });
    this.offsets.push(this.times.length);
    for (const ending of new Set(halves.map(({ ending }) => ending!))) this.#count(ending);
  }
}

function report({ endings }: Lines, length: number | undefined, options: WarningOptions): void {
  const texts = {
    outside: (n: number) => `left out ${counted(n, "seed")} outside the data`,
    still: (n: number) => `left out ${counted(n, "seed")} where the flow rests or leaves at once`,
    gap: (n: number) => `${counted(n, "line")} stopped where the field is not finite`,
    steps: (n: number) => `${counted(n, "line")} stopped short, after very many tiny steps`,
    length: (n: number) =>
      length === undefined &&
      `${counted(n, "line")} stopped after ${DIAGONALS} diagonals of the data; set a length`,
  };
  for (const [ending, describe] of Object.entries(texts)) {
    const count = endings.get(ending as Ending), text = count && describe(count);
    if (text) warn(options, `streamline-${ending}`, text);
  }
}

function chooseStepping({ layout }: Volume, { min, max }: Bounds, length?: number): Stepping {
  const sides = subtract(max, min).filter((side) => side > 0), diagonal = Math.hypot(...sides);
  if (length !== undefined && !(length > 0 && length < Infinity)) {
    throw new OoglError(`the length of a streamline must be above 0, not ${length}`);
  }
  // About a cell, so that no step leaps a wall or an eddy.
  const share = sides.reduce((product, side) => product * side / diagonal, 1) / cellTotal(layout);
  const longestStep = diagonal * Math.max(1e-4, Math.min(share ** (1 / sides.length), 0.02));
  return {
    length: length ?? DIAGONALS * diagonal,
    longestStep,
    tolerance: TOLERANCE * longestStep,
  };
}

/**
 * A polyline from each of `seeds` along a vector field, by adaptive Runge-Kutta steps, to the edge
 * of the data, to where the flow rests, or to a length. Every field comes along on its points, and
 * `IntegrationTime` is the time from the seed. In flat data a line follows the part of the field
 * that lies in the plane.
 *
 * @throws {OoglError} If the field is unknown or no vector, or every seed is outside the data.
 * @example
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * const wind = Float64Array.of(1, 0, 0, 1, 0, 0);
 * const { positions } = streamlines({
 *   kind: "volume",
 *   layout: { type: "uniform", size: [2, 1, 1], origin: [0, 0, 0], spacing: [4, 1, 1] },
 *   fields: [{ name: "wind", on: "points", components: 3, values: wind }],
 * }, [[1, 0, 0]]);
 * deepStrictEqual([...positions.slice(-3)], [4, 0, 0]);
 * ```
 */
export function streamlines(
  geom: Geom,
  seeds: readonly ArrayLike<number>[] | Float64Array,
  options: StreamlineOptions = {},
): Mesh {
  const once = warningOnce(options), volume = asVolume(geom, once);
  const { limits, onWarning, direction = "forward" } = once, senses = SENSES.get(direction);
  if (!senses) {
    throw new OoglError(
      `no direction is named ${quoted(direction)}; there are ${listed(SENSES.keys())}`,
    );
  }
  const starts = seeds instanceof Float64Array ? seeds : packPositions(seeds);
  checkTriples(starts);
  const domain = new Domain(volume, once), fields = volume.fields ?? [];
  // Values that jump from cell to cell can trap a line on the face between.
  const flow = domain.toPoints(chooseVector(fields, once.field));
  const marks = fields.filter(({ name }) => name === GHOST_FIELD);
  const probing = { limits, onWarning, fields: [flow.name] };
  const prober = new Prober({ ...volume, fields: [flow, ...marks] }, probing);
  const bounds = boundsOf(hullPoints(volume.layout));
  if (!bounds) throw new OoglError("the data has no finite point");
  const stepping = chooseStepping(volume, bounds, once.length), normal = findNormal(volume, domain);
  const lines = new Lines(bounds), count = starts.length / 3;
  const check = (more: number) => checkLimit(once, "elements", lines.times.length + more, "points");
  for (let first = 0; first < count; first += BATCH) {
    const tracers = Array.from(
      { length: Math.min(BATCH, count - first) },
      (_, i) => senses.map((sense) => new Tracer(vectorAt(starts, first + i), sense, stepping)),
    );
    follow(tracers.flat(), prober, normal, check);
    for (const halves of tracers) lines.add(halves, senses);
  }
  if (count > 0 && lines.endings.get("outside") === count) {
    const box = `(${bounds.min.join(", ")}) to (${bounds.max.join(", ")})`;
    throw new OoglError(`no seed is within the data, which reaches from ${box}`);
  }
  report(lines, once.length, once);
  const positions = lines.positions.toArray(), times = lines.times.toArray();
  const carrier = new Prober(volume, { limits, onWarning }), { values } = carrier.probe(positions);
  const carried = carrier.fields
    .map(({ name, components }, f): Field => ({
      name,
      on: "points",
      components,
      values: values[f],
    }))
    .filter(({ name }) => name !== GHOST_FIELD && name !== TIME_FIELD);
  return {
    kind: "mesh",
    positions,
    faces: noCells(),
    lines: { offsets: Uint32Array.from(lines.offsets), indices: sequence(times.length) },
    fields: [...carried, { name: TIME_FIELD, on: "points", components: 1, values: times }],
  };
}
