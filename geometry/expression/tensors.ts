/** The functions of vectors and tensors, spelt out in operations on their components. */

import type { Assembler, Register } from "./program.ts";

/** A scalar, a vector or a tensor, by its components. A tensor runs row by row. */
export type Value = readonly Register[];

/** A function of whole values. */
export interface TensorFunction {
  readonly arity: number;
  /** What its arguments must be, for a message. */
  readonly takes: string;
  /** Undefined if they are something else. */
  readonly expand: (code: Assembler, a: Value, b: Value) => Value | undefined;
}

const AXES = [0, 1, 2];

/** What a value of so many components is, for a message. */
export function kindOf(components: number): string {
  if (components === 1) return "a scalar";
  if (components === 3) return "a vector";
  return components === 9 ? "a tensor" : `${components} components`;
}

/** Nine components. Six are a symmetric tensor in VTK's order: xx, yy, zz, xy, yz, xz. */
function asTensor(a: Value): Value | undefined {
  if (a.length === 6) return [0, 3, 5, 3, 1, 4, 5, 4, 2].map((k) => a[k]);
  return a.length === 9 ? a : undefined;
}

/** Three components. Two are a vector in the plane z = 0. */
function asVector(code: Assembler, a: Value): Value | undefined {
  if (a.length === 2) return [...a, code.constant(0)];
  return a.length === 3 ? a : undefined;
}

/** The component called `name`: a number from 0, an axis of a vector, or two of a tensor. */
export function componentOf(a: Value, name: string): Register | undefined {
  if (/^(0|[1-9]\d*)$/.test(name)) return a[Number(name)];
  if (!/^[xyz]{1,2}$/i.test(name)) return undefined;
  const [i, j] = [...name.toLowerCase()].map((axis) => "xyz".indexOf(axis));
  if (j !== undefined) return asTensor(a)?.[3 * i + j];
  return a.length === 2 || a.length === 3 ? a[i] : undefined;
}

const rows = (t: Value): Value[] => AXES.map((i) => t.slice(3 * i, 3 * i + 3));
const columns = (t: Value): Value[] => AXES.map((j) => AXES.map((i) => t[3 * i + j]));
const sum = (code: Assembler, a: Value) => a.reduce((total, x) => code.apply("+", total, x));

function inner(code: Assembler, a: Value, b: Value): Register {
  return sum(code, a.map((x, k) => code.apply("*", x, b[k])));
}

function cross(code: Assembler, a: Value, b: Value): Value {
  const product = (i: number, j: number) => code.apply("*", a[i % 3], b[j % 3]);
  return AXES.map((k) => code.apply("-", product(k + 1, k + 2), product(k + 2, k + 1)));
}

function magnitude(code: Assembler, a: Value): Register {
  return a.length === 1 ? code.apply("abs", a[0]) : code.apply("sqrt", inner(code, a, a));
}

/** Sums over the last index of `a` and the first of `b`. */
function dot(code: Assembler, a: Value, b: Value): Value | undefined {
  const s = asTensor(a), t = asTensor(b);
  if (!s && !t && a.length === b.length) return [inner(code, a, b)];
  const u = asVector(code, a), v = asVector(code, b);
  const left = s ? rows(s) : u && [u], right = t ? columns(t) : v && [v];
  return right && left?.flatMap((row) => right.map((column) => inner(code, row, column)));
}

function ofTensor(expand: (code: Assembler, t: Value) => Value): TensorFunction {
  return {
    arity: 1,
    takes: "a tensor",
    expand: (code, a) => asTensor(a) && expand(code, asTensor(a)!),
  };
}

export const TENSOR_FUNCTIONS: ReadonlyMap<string, TensorFunction> = new Map(
  Object.entries<TensorFunction>({
    mag: { arity: 1, takes: "any value", expand: (code, a) => [magnitude(code, a)] },
    unit: {
      arity: 1,
      takes: "any value",
      expand: (code, a) => a.map((x) => code.apply("/", x, magnitude(code, a))),
    },
    dot: { arity: 2, takes: "vectors or tensors", expand: dot },
    cross: {
      arity: 2,
      takes: "two vectors",
      expand(code, a, b) {
        const u = asVector(code, a), v = asVector(code, b);
        return u && v && cross(code, u, v);
      },
    },
    trace: ofTensor((code, t) => [sum(code, [t[0], t[4], t[8]])]),
    transpose: ofTensor((_, t) => columns(t).flat()),
    det: ofTensor((code, t) => [inner(code, rows(t)[0], cross(code, rows(t)[1], rows(t)[2]))]),
  }),
);
