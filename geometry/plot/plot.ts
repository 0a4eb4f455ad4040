/** Curves and surfaces from formulas. */

import { listed, OoglError, quoted } from "../../core/error.ts";
import type { LimitOptions } from "../../core/limits.ts";
import type { WarningOptions } from "../../core/warnings.ts";
import { evaluateConstant } from "../expression/compile.ts";
import type { Mesh } from "../model/geom.ts";
import { plotCurve } from "./curve.ts";
import { type Plot, type PlotFunction, readFormula, readFunction } from "./formula.ts";
import { plotImplicit } from "./implicit.ts";
import { plotSurface } from "./surface.ts";
import { describeRanges, type Interval, type Parametric } from "./window.ts";

/** The ends of a range, as numbers or as text such as `"0:2*pi"`. */
export type PlotRange = readonly [number, number] | string;

/** Options of {@linkcode plot}. */
export interface PlotOptions extends LimitOptions, WarningOptions {
  /** Default −5 to 5. Where the coordinate is computed, its range trims the plot. */
  readonly x?: PlotRange;
  /** As `x`. */
  readonly y?: PlotRange;
  /** As `x`. It makes a surface of an equation in x and y. */
  readonly z?: PlotRange;
  /** Default 0 to 2π, or half of that for a sphere's latitude; −1 to 1 if the text has it in no sin, cos or tan. */
  readonly u?: PlotRange;
  /** As `u`. */
  readonly v?: PlotRange;
  /** As `u`. */
  readonly t?: PlotRange;
  /**
   * How far an edge may stray, as a share of the plot's extent along each axis. Default 0.0005, and
   * for curves 0.00005. For an implicit plot it sets the grid, and holds where bends are gentle.
   */
  readonly tolerance?: number;
  /** Whether a function of x and y stands for the curve f(x, y) = 0, and not for its graph. */
  readonly implicit?: boolean;
}

const VARIABLES = ["x", "y", "z", "u", "v", "t"] as const;
const TURN: Interval = [0, 2 * Math.PI];

/** The ends of a range, the lower first. */
export function readRange(range: PlotRange): Interval {
  const ends = typeof range === "string" ? range.split(":") : range;
  const [a, b] = typeof range === "string" && ends.length === 2
    ? range.split(":").map(evaluateConstant)
    : ends as Interval;
  if (ends.length === 2 && Number.isFinite(b - a) && a !== b) return a < b ? [a, b] : [b, a];
  const found = quoted(ends.join(":"));
  throw new OoglError(`a range is two different finite numbers, as in 0:2*pi, not ${found}`);
}

/** A whole turn of both angles covers a sphere twice. Gives the half turn of parameter `k` that covers it once. */
function halfTurn(evaluate: Parametric["evaluate"], k: number): Interval | undefined {
  const p = new Float64Array(3), q = new Float64Array(3);
  const pole = [0, -Math.PI / 2].find((pole) =>
    [[0.4, 0.9], [2.3, 0.2]].every(([around, away]) => {
      const one = [around, pole + away], other = [around + Math.PI, pole - away];
      evaluate(one[1 - k], one[k], p), evaluate(other[1 - k], other[k], q);
      return p.every((x, i) => Math.abs(x - q[i]) <= 1e-9 * Math.hypot(...p));
    })
  );
  return pole === undefined ? undefined : [pole, pole + Math.PI];
}

function rangesOf(plot: Plot, given: ReadonlyMap<string, Interval>): Interval[] {
  const { names } = plot, stray = ["u", "v", "t"].find((n) => given.has(n) && !names.includes(n));
  if (stray) {
    throw new OoglError(`${stray} has a range, but the formula is one in ${listed(names, 3)}`);
  }
  if (plot.kind !== "parametric") return names.map((name) => given.get(name) ?? [-5, 5]);
  const ranges = names.map((name): Interval =>
    given.get(name) ?? (plot.straight?.includes(name) ? [-1, 1] : TURN)
  );
  for (const k of names.length > 1 ? [1, 0] : []) {
    const [from, to] = ranges[1 - k];
    if (ranges[k] === TURN && to - from >= TURN[1]) ranges[k] = halfTurn(plot.evaluate, k) ?? TURN;
  }
  return ranges;
}

/**
 * Draws a graph (`z = f(x, y)`, `y = f(x)`), the solutions of an equation in x, y and perhaps z, a
 * surface (three terms in u and v) or a curve (two or three terms in t). Graphs and parametric plots
 * are refined where they bend, and end where they are undefined or jump; poles are cut short, with
 * a warning. Borders that meet are joined, and a closed surface then faces outward. An implicit
 * surface faces where the left side is the greater.
 *
 * @throws {OoglError} For a mistake in the formula or a range, or if there is nothing to draw.
 * @example
 * ```ts
 * import { ok } from "node:assert";
 * ok(plot("x^2 + y^2 + z^2 = 1").faces.indices.length > 0);
 * ok(plot((t) => [Math.cos(t), Math.sin(t), t], { t: [0, 20] }).lines);
 * ```
 */
export function plot(formula: string | PlotFunction, options: PlotOptions = {}): Mesh {
  const given = new Map<string, Interval>();
  for (const name of VARIABLES) {
    if (options[name] !== undefined) given.set(name, readRange(options[name]));
  }
  const givesPoints = (f: PlotFunction): boolean =>
    ["u", "v", "t"].some((name) => given.has(name)) ||
    [0.1, 1, 3, 5].some((x) => Object(f(x, x, x)).length > 1);
  const read = typeof formula === "string"
    ? readFormula(formula, given.has("z"))
    : readFunction(formula, givesPoints(formula), options.implicit ?? false);
  const { names } = read, ranges = rangesOf(read, given);
  const isCurve = names.length === (read.kind === "implicit" ? 2 : 1);
  const { tolerance = isCurve ? 5e-5 : 5e-4 } = options, sampling = { ...options, tolerance };
  if (!(tolerance > 0 && tolerance < 1)) {
    throw new OoglError(`the tolerance must be above 0 and below 1, not ${tolerance}`);
  }
  if (read.kind === "implicit") return plotImplicit(read.equation, ranges, sampling);

  const clip = ["x", "y", "z"].map((name) => names.includes(name) ? undefined : given.get(name));
  const map = { evaluate: read.evaluate, names, ranges, clip, isGraph: read.kind === "graph" };
  const mesh = isCurve ? plotCurve(map, sampling) : plotSurface(map, sampling);
  if (mesh.positions.some((x, at, all) => x !== all[at % 3])) return mesh;
  const what = isCurve ? "length" : "area";
  throw new OoglError(
    `the formula gives nothing with ${what} for ${describeRanges(names, ranges)}`,
  );
}
