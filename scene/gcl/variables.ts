/** Variables, whose scope is dynamic, and the parameters of functions. */

import { counted, OoglError } from "../../core/error.ts";
import {
  isList,
  isNil,
  isWord,
  type List,
  numberOf,
  type Value,
} from "../../formats/gcl/values.ts";
import { search, withItem, withoutItem } from "../sorted_set.ts";
import { described } from "./arguments.ts";
import type { Call, Evaluated } from "./command.ts";
import type { Running } from "./effects.ts";
import type { State, Variable } from "./state.ts";

const byName = (a: Variable, b: Variable): number => a.name < b.name ? -1 : +(a.name > b.name);

export function readVariable({ variables }: State, name: string): Value | undefined {
  const { item } = search(variables, (variable) => variable.name >= name);
  return item?.name === name ? item.value : undefined;
}

/** With no `value`, the variable is removed. */
export function setVariable(state: State, name: string, value: Value | undefined): State {
  const variables = value === undefined
    ? withoutItem(state.variables, { name, value: false }, byName)
    : withItem(state.variables, { name, value }, byName);
  return { ...state, variables };
}

export function isLambda(value: Value | undefined): value is List {
  return isList(value) && value.length > 1 && isWord(value[0]) && value[0].word === "lambda";
}

/** The text of a word that may name a variable or a function. */
export function variableName(value: Value): string {
  if (isWord(value) && numberOf(value) === undefined && !isNil(value)) return value.word;
  throw new OoglError(`expected a name, found ${described(value)}`);
}

/** The items of a list, which may be written `nil`. */
export function itemsOf(value: Value, what: string): List {
  if (isNil(value)) return [];
  if (isList(value)) return value;
  throw new OoglError(`expected a list of ${what}, found ${described(value)}`);
}

/** The parameters of a function, taken apart. */
export function parseParameters(list: Value): { names: string[]; least: number; rest?: string } {
  const all = itemsOf(list, "parameters").map(variableName), restAt = all.indexOf("&rest");
  if (restAt >= 0 && restAt !== all.length - 2) throw new OoglError("one name must follow &rest");
  const fixed = restAt < 0 ? all : all.slice(0, restAt), optionalAt = fixed.indexOf("&optional");
  return {
    names: fixed.filter((name) => name !== "&optional"),
    least: optionalAt < 0 ? fixed.length : optionalAt,
    rest: restAt < 0 ? undefined : all[restAt + 1],
  };
}

/** Pairs a function's parameters with the values of a call. */
export function bindParameters(list: Value, values: List): Map<string, Value> {
  const { names, least, rest } = parseParameters(list);
  if (values.length < least || rest === undefined && values.length > names.length) {
    const tooFew = values.length < least, exact = least === names.length && rest === undefined;
    const bound = exact ? "" : tooFew ? "at least " : "at most ";
    const wanted = counted(tooFew ? least : names.length, "argument");
    throw new OoglError(`expected ${bound}${wanted}, found ${values.length}`);
  }
  const bindings = new Map(names.map((name, i) => [name, values[i] ?? false]));
  return rest === undefined ? bindings : bindings.set(rest, values.slice(names.length));
}

/** Runs `body` with `bindings`, whose names then get their earlier values back. */
export function* withVariables(
  outer: State,
  bindings: ReadonlyMap<string, Value>,
  body: (state: State) => Running<Evaluated>,
): Running<Evaluated> {
  let inner = outer;
  for (const [name, value] of bindings) inner = setVariable(inner, name, value);
  let { state, value } = yield* body(inner);
  for (const name of bindings.keys()) state = setVariable(state, name, readVariable(outer, name));
  return { state, value };
}

/** Evaluates the expressions of `body` in turn, and gives the value of the last. */
export function* runBody(
  state: State,
  body: List,
  call: Pick<Call, "step" | "isValueUsed">,
): Running<Evaluated> {
  let value: Value = false;
  for (const [i, step] of body.entries()) {
    ({ state, value } = yield* call.step(state, step, call.isValueUsed && i === body.length - 1));
  }
  return { state, value };
}
