/** From the tree of a formula to code that runs over whole arrays. */

import { counted, listed, quoted } from "../../core/error.ts";
import { suggestion } from "../../core/suggest.ts";
import { OPERATIONS } from "./kernels.ts";
import { type Expression, mistake, parseExpression } from "./parse.ts";
import { Assembler, type Run } from "./program.ts";
import { componentOf, kindOf, TENSOR_FUNCTIONS, type Value } from "./tensors.ts";

type Named = Extract<Expression, { name: string }>;
type Call = Extract<Expression, { kind: "call" }>;

/** A name that a formula may use. It hides a constant of that name. */
export interface Variable {
  readonly name: string;
  /** Default 1. */
  readonly components?: number;
}

/** Compiled terms. */
export interface Program {
  /** The components of each term. */
  readonly widths: readonly number[];
  readonly run: Run;
}

/** What the names of a formula mean, beyond the language's own. */
export interface Scope {
  /** The names, for messages. */
  readonly names: readonly string[];
  /** The value of a name, if it has one. */
  readonly find: (name: string) => Value | undefined;
  /** Further functions, each of one argument. */
  readonly functions?: ReadonlyMap<string, (call: Call) => Value>;
}

const CONSTANTS = new Map(Object.entries({ pi: Math.PI, π: Math.PI, e: Math.E, nan: NaN }));
const FUNCTIONS = [...OPERATIONS.keys(), "clamp", ...TENSOR_FUNCTIONS.keys()]
  .filter((name) => /^\w/.test(name));
/** These take two arguments or more. */
const FOLDS = ["min", "max", "hypot"];
/** Values can double with each bracket, and so can the work. */
const MOST_COMPONENTS = 1024;

function pickComponent(whole: Value, name: string, spot: Named): Value {
  const register = componentOf(whole, name);
  if (register !== undefined) return [register];
  const advice = whole.length > 1 ? `; they run from _0 to _${whole.length - 1}` : "";
  throw mistake(spot, `there is no component _${name} of ${kindOf(whole.length)}`, advice);
}

function valueOfName(code: Assembler, node: Named, scope: Scope): Value {
  const { name } = node, found = scope.find(name);
  if (found) return found;
  if (CONSTANTS.has(name)) return [code.constant(CONSTANTS.get(name)!)];
  const bar = name.lastIndexOf("_"), whole = bar > 0 && scope.find(name.slice(0, bar));
  if (whole) return pickComponent(whole, name.slice(bar + 1), node);
  if (FUNCTIONS.includes(name) || scope.functions?.has(name)) {
    throw mistake(node, `the function ${name} lacks its brackets`, `; write ${name}(...)`);
  }
  const names = [...new Set([...scope.names, "pi", "e"])];
  const guess = suggestion(name, names).replace(/\?$/, "? T") || "; t";
  throw mistake(node, `unknown name ${quoted(name)}`, `${guess}he names are ${listed(names, 40)}`);
}

function unknownFunction(node: Call, scope: Scope): Error {
  const { name } = node, names = [...FUNCTIONS, ...scope.functions?.keys() ?? []].sort();
  const advice = scope.names.includes(name) || CONSTANTS.has(name)
    ? '; a product is written with "*"'
    : suggestion(name, names) || `; the functions are ${names.join(" ")}`;
  return mistake(node, `unknown function ${quoted(name)}`, advice);
}

function checkArity(node: Call, arity: number): void {
  const { name, args: { length } } = node, folds = FOLDS.includes(name);
  if (folds ? length >= arity : length === arity) return;
  const wanted = `${counted(arity, "argument")}${folds ? " or more" : ""}`;
  throw mistake(node, `${name} takes ${wanted}, not ${length},`);
}

/** Applies an operation to each component. A scalar goes with every one. */
function broadcast(code: Assembler, node: Call, name: string, args: readonly Value[]): Value {
  const widest = args.find(({ length }) => length > 1) ?? args[0];
  const odd = args.find(({ length }) => length > 1 && length !== widest.length);
  if (odd) {
    const kinds = `${kindOf(widest.length)} with ${kindOf(odd.length)}`;
    throw mistake(node, `${quoted(node.name)} cannot combine ${kinds}`);
  }
  return widest.map((_, k) => code.apply(name, ...args.map((arg) => arg[k] ?? arg[0])));
}

function valueOfCall(code: Assembler, node: Call, scope: Scope, of: (arg: Expression) => Value) {
  const { name } = node, own = scope.functions?.get(name), whole = TENSOR_FUNCTIONS.get(name);
  const each = (name: string, ...args: Value[]) => broadcast(code, node, name, args);
  if (name === "[]") return node.args.flatMap(of);
  const special = own || name === "negate" ? 1 : name === "clamp" ? 3 : undefined;
  const arity = special ?? (whole ?? OPERATIONS.get(name))?.arity;
  if (arity === undefined) throw unknownFunction(node, scope);
  checkArity(node, arity);
  if (own) return own(node);
  const args = node.args.map(of), [a, b, c] = args;
  if (name === "negate") return each("*", [code.constant(-1)], a);
  if (name === "clamp") return each("min", each("max", a, b), c);
  if (FOLDS.includes(name)) return args.reduce((total, arg) => each(name, total, arg));
  const value = whole ? whole.expand(code, a, b) : each(name, ...args);
  if (value) return value;
  const found = args.map(({ length }) => kindOf(length)).join(" and ");
  throw mistake(node, `${name} takes ${whole!.takes}, not ${found},`);
}

/**
 * Adds the steps that compute `term` to `code`.
 *
 * @throws {OoglError} For an unknown name, or a value of the wrong kind.
 */
export function assemble(code: Assembler, term: Expression, scope: Scope): Value {
  const known = new Map<Expression, Value>(); // The middle of a < b < c stands in the tree twice.
  function valueOf(node: Expression): Value {
    if (node.kind === "number") return [code.constant(node.value)];
    if (node.kind === "name") return valueOfName(code, node, scope);
    if (node.kind === "component") return pickComponent(valueOf(node.args[0]), node.name, node);
    const value = known.get(node) ?? valueOfCall(code, node, scope, valueOf);
    if (value.length > MOST_COMPONENTS) {
      throw mistake(node, `a value has more than ${MOST_COMPONENTS} components`);
    }
    known.set(node, value);
    return value;
  }
  return valueOf(term);
}

/**
 * Code for `terms`, whose inputs are the `variables` in their order.
 *
 * @throws {OoglError} For an unknown name, or a value of the wrong kind.
 */
export function compile(terms: readonly Expression[], variables: readonly Variable[]): Program {
  const code = new Assembler(), names = variables.map(({ name }) => name);
  const find = (name: string): Value | undefined => {
    const input = names.indexOf(name), length = variables[input]?.components ?? 1;
    return input < 0 ? undefined : Array.from({ length }, (_, k) => code.load(input, k, length));
  };
  const values = terms.map((term) => assemble(code, term, { names, find }));
  return { widths: values.map(({ length }) => length), run: code.link(values) };
}

/** The value of a formula without variables, such as `2*pi`. */
export function evaluateConstant(text: string): number {
  const term = parseExpression(text), { widths: [width], run } = compile([term], []);
  if (width !== 1) throw mistake(term, `expected a number, found ${kindOf(width)}`);
  const result = new Float64Array(1);
  run([], [result], 1);
  return result[0];
}
