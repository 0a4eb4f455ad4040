/** The operations on numbers, each of which runs over a block of them at a time. */

/** Writes `count` results into `out`. An operation ignores the operands that it does not take. */
type Kernel = (
  out: Float64Array,
  a: Float64Array,
  b: Float64Array,
  c: Float64Array,
  count: number,
) => void;

/** An operation on so many numbers. */
export interface Operation {
  readonly arity: number;
  readonly kernel: Kernel;
}

const unary = (f: (a: number) => number): Operation => ({
  arity: 1,
  kernel(out, a, _b, _c, count) {
    for (let i = 0; i < count; i++) out[i] = f(a[i]);
  },
});

const binary = (f: (a: number, b: number) => number): Operation => ({
  arity: 2,
  kernel(out, a, b, _c, count) {
    for (let i = 0; i < count; i++) out[i] = f(a[i], b[i]);
  },
});

/** 1 or 0, but what is unknown stays so: NaN is never taken for false. */
const comparison = (f: (a: number, b: number) => boolean): Operation =>
  binary((a, b) => Number.isNaN(a) || Number.isNaN(b) ? NaN : +f(a, b));

const truth = (a: number): number => Math.abs(Math.sign(a));
const modulo = binary((a, b) => a - b * Math.floor(a / b));
const power = binary(Math.pow), logarithm = unary(Math.log);

/** The commonest have loops of their own, since a shared loop pays for a call on every number. */
export const OPERATIONS: ReadonlyMap<string, Operation> = new Map(Object.entries<Operation>({
  "+": {
    arity: 2,
    kernel(out, a, b, _c, count) {
      for (let i = 0; i < count; i++) out[i] = a[i] + b[i];
    },
  },
  "-": {
    arity: 2,
    kernel(out, a, b, _c, count) {
      for (let i = 0; i < count; i++) out[i] = a[i] - b[i];
    },
  },
  "*": {
    arity: 2,
    kernel(out, a, b, _c, count) {
      for (let i = 0; i < count; i++) out[i] = a[i] * b[i];
    },
  },
  "/": {
    arity: 2,
    kernel(out, a, b, _c, count) {
      for (let i = 0; i < count; i++) out[i] = a[i] / b[i];
    },
  },
  sqrt: {
    arity: 1,
    kernel(out, a, _b, _c, count) {
      for (let i = 0; i < count; i++) out[i] = Math.sqrt(a[i]);
    },
  },
  if: {
    arity: 3,
    kernel(out, a, b, c, count) {
      for (let i = 0; i < count; i++) out[i] = a[i] ? b[i] : a[i] === 0 ? c[i] : NaN;
    },
  },
  "^": power,
  "%": modulo,
  "<": comparison((a, b) => a < b),
  "<=": comparison((a, b) => a <= b),
  ">": comparison((a, b) => a > b),
  ">=": comparison((a, b) => a >= b),
  "==": comparison((a, b) => a === b),
  "!=": comparison((a, b) => a !== b),
  "&&": binary((a, b) => a === 0 || b === 0 ? 0 : truth(a) * truth(b)),
  "||": binary((a, b) => a || b ? 1 : truth(a) + truth(b)),
  "!": unary((a) => 1 - truth(a)),
  abs: unary(Math.abs),
  sign: unary(Math.sign),
  floor: unary(Math.floor),
  ceil: unary(Math.ceil),
  round: unary((a) => Math.sign(a) * Math.round(Math.abs(a))),
  mod: modulo,
  min: binary(Math.min),
  max: binary(Math.max),
  pow: power,
  cbrt: unary(Math.cbrt),
  hypot: binary(Math.hypot),
  exp: unary(Math.exp),
  log: logarithm,
  ln: logarithm,
  log2: unary(Math.log2),
  log10: unary(Math.log10),
  sin: unary(Math.sin),
  cos: unary(Math.cos),
  tan: unary(Math.tan),
  asin: unary(Math.asin),
  acos: unary(Math.acos),
  atan: unary(Math.atan),
  atan2: binary(Math.atan2),
  sinh: unary(Math.sinh),
  cosh: unary(Math.cosh),
  tanh: unary(Math.tanh),
  asinh: unary(Math.asinh),
  acosh: unary(Math.acosh),
  atanh: unary(Math.atanh),
  isnan: unary((a) => +Number.isNaN(a)),
}));
