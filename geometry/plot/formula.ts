/** What kind of plot a formula or a function asks for. */

import { counted, OoglError } from "../../core/error.ts";
import { compile } from "../expression/compile.ts";
import { call, type Expression, mistake, namesIn, parseFormula } from "../expression/parse.ts";
import { kindOf } from "../expression/tensors.ts";
import type { Equation } from "./roots.ts";
import type { Parametric } from "./window.ts";

/**
 * A formula as code. One that gives a number is a graph y = f(x) or z = f(x, y), or the surface
 * f(x, y, z) = 0, by how many parameters it declares. One that gives a point is a curve in t or a
 * surface in u and v. Where it gives NaN, nothing is drawn.
 */
export type PlotFunction = (a: number, b: number, c: number) => number | ArrayLike<number>;

/** `names` are the variables, in the order of the arguments. */
export type Plot =
  & { readonly names: readonly string[] }
  & (
    | { readonly kind: "implicit"; readonly equation: Equation }
    | {
      readonly kind: "graph" | "parametric";
      readonly evaluate: Parametric["evaluate"];
      /** Parameters that are not angles. */
      readonly straight?: readonly string[];
    }
  );

const AXES = ["x", "y", "z"];

function compileTerms(terms: readonly Expression[], names: readonly string[]) {
  const { widths, run } = compile(terms, names.map((name) => ({ name })));
  const odd = widths.findIndex((width) => width !== 1);
  if (odd >= 0) throw mistake(terms[odd], `expected a number, found ${kindOf(widths[odd])}`);
  return run;
}

/** The map whose coordinates are the `terms`; z is 0 if they are two. */
function compileMap(terms: readonly Expression[], names: readonly string[]) {
  const run = compileTerms(terms, names), single = (): Float64Array => new Float64Array(1);
  const inputs = [single(), single()], xyz = AXES.map(single), outputs = xyz.slice(0, terms.length);
  return (u: number, v: number, out: Float64Array): void => {
    inputs[0][0] = u, inputs[1][0] = v;
    run(inputs, outputs, 1);
    out[0] = xyz[0][0], out[1] = xyz[1][0], out[2] = xyz[2][0];
  };
}

/** The names that stand inside a sine, cosine or tangent. */
function anglesIn(terms: readonly Expression[]): Set<string> {
  const seen = new Set(terms), turns: Expression[] = [];
  for (const term of seen) {
    if (term.kind === "call" && ["sin", "cos", "tan"].includes(term.name)) turns.push(term);
    else if ("args" in term) { for (const arg of term.args) seen.add(arg); }
  }
  return namesIn(turns);
}

function readParametric(terms: readonly Expression[]): Plot {
  if (terms.length > 3) {
    throw mistake(terms[3], `a point has 2 or 3 terms, not ${terms.length},`);
  }
  const used = namesIn(terms), ofSurface = ["u", "v"].filter((name) => used.has(name));
  const names = ofSurface.length ? ofSurface : ["t"], angles = anglesIn(terms);
  const straight = names.filter((name) => !angles.has(name));
  return { kind: "parametric", names, straight, evaluate: compileMap(terms, names) };
}

/** With `inSpace`, a formula without z is a surface all the same. */
export function readFormula(text: string, inSpace: boolean): Plot {
  const { left, terms: list } = parseFormula(text), [term] = list;
  const terms = list.length === 1 && term.kind === "call" && term.name === "[]" ? term.args : list;
  if (terms.length > 1) {
    if (left) throw mistake(terms[1], "an equation has one term on each side, but here is another");
    return readParametric(terms);
  }
  if (!left && term.kind === "call" && /^[<>=!]=$|^[<>]$/.test(term.name)) {
    throw mistake(term, `an equation is written with "=", not "${term.name}",`);
  }
  const used = namesIn(terms), inPlane = !inSpace && !namesIn([left ?? term, term]).has("z");
  const unsaid = used.has("y") || !inPlane ? "z" : "y";
  const height = !left ? unsaid : left.kind === "name" ? left.name : "";
  const axes = inPlane && height !== "z" ? ["x", "y"] : AXES, k = axes.indexOf(height);
  if (k < 0 || used.has(height)) {
    const run = compileTerms([left ? call(term, "-", [left, term]) : term], AXES);
    return { kind: "implicit", names: axes, equation: (xyz, out) => run(xyz, [out], out.length) };
  }
  // In cyclic order, so that the graph faces up its own axis.
  const names = [...axes.slice(k + 1), ...axes.slice(0, k)];
  const coordinates = axes.map((name): Expression =>
    name === height ? term : { text, at: 0, height: 0, kind: "name", name }
  );
  return { kind: "graph", names, evaluate: compileMap(coordinates, names) };
}

/** `givesPoints` says whether `f` is parametric; `isImplicit`, that its zeros are wanted. */
export function readFunction(f: PlotFunction, givesPoints: boolean, isImplicit: boolean): Plot {
  const { length } = f;
  if (length < (isImplicit ? 2 : 1) || length > (givesPoints ? 2 : 3)) {
    const most = givesPoints ? "1 or 2" : isImplicit ? "2 or 3" : "1, 2 or 3";
    throw new OoglError(`the function declares ${counted(length, "parameter")}; expected ${most}`);
  }
  if (givesPoints) {
    const evaluate = (u: number, v: number, out: Float64Array): void => {
      const point = f(u, v, 0) as ArrayLike<number> | undefined;
      out[0] = point?.[0] ?? NaN, out[1] = point?.[1] ?? NaN, out[2] = point?.[2] ?? 0;
    };
    return { kind: "parametric", names: length === 1 ? ["t"] : ["u", "v"], evaluate };
  }
  const names = AXES.slice(0, length);
  if (isImplicit || length === 3) {
    const equation: Equation = ([x, y, z], out) => {
      for (let i = 0; i < out.length; i++) out[i] = f(x[i], y[i], z[i]) as number;
    };
    return { kind: "implicit", names, equation };
  }
  const evaluate = (x: number, y: number, out: Float64Array): void => {
    out[0] = x, out[1] = y, out[2] = 0, out[length] = f(x, y, 0) as number;
  };
  return { kind: "graph", names, evaluate };
}
