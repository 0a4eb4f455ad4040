/** GCL's small Lisp: control, variables, functions, lists and arithmetic. */

import { OoglError } from "../../../core/error.ts";
import {
  isList,
  isNil,
  type List,
  numberOf,
  textOf,
  type Value,
  word,
} from "../../../formats/gcl/values.ts";
import { described } from "../arguments.ts";
import { type Command, command, type Evaluated } from "../command.ts";
import { STEPS_PER_PAUSE } from "../effects.ts";
import {
  itemsOf,
  parseParameters,
  runBody,
  setVariable,
  variableName,
  withVariables,
} from "../variables.ts";

function lambdaOf(parameters: Value, body: List): List {
  parseParameters(parameters);
  return [word("lambda"), parameters, ...body];
}

/** `and` or `or`: the first value that decides, or else the last. */
function connective(name: string, decidedByNil: boolean, help: string): Command {
  return command({
    name,
    args: { tests: "expression..." },
    help,
    *run(state, { tests }, call) {
      let value: Value = decidedByNil;
      for (const test of tests) {
        ({ state, value } = yield* call.evaluate(state, test));
        if (isNil(value) === decidedByNil) break;
      }
      return { state, value };
    },
  });
}

function finite(value: number): { value: number } {
  if (!Number.isFinite(value)) throw new OoglError("the result is too large");
  return { value: value + 0 };
}

function divisor(value: number): number {
  if (value === 0) throw new OoglError("division by zero");
  return value;
}

function operator(name: string, help: string, apply: (a: number, b: number) => number): Command {
  const type = name === "mod" ? "integer" : "number";
  return command({
    name,
    args: { a: type, b: type },
    help,
    run: (_state, { a, b }) => finite(apply(a, b)),
  });
}

/** Negative, zero or positive. Numbers compare as numbers, and other words as text. */
function order(a: Value, b: Value): number {
  const [x, y] = [numberOf(a), numberOf(b)];
  if (x !== undefined && y !== undefined) return x < y ? -1 : +(x > y);
  const [s, t] = [a, b].map((value) => {
    const text = isNil(value) ? "nil" : textOf(value);
    if (text === undefined) throw new OoglError(`${described(value)} has no order`);
    return text;
  });
  return s < t ? -1 : +(s > t);
}

/** Whether two values are the same: numbers by size, words by text, and lists item by item. */
export function areEqual(a: Value, b: Value): boolean {
  if (isNil(a) || isNil(b)) return isNil(a) && isNil(b);
  if (isList(a) && isList(b)) return a.length === b.length && a.every((x, i) => areEqual(x, b[i]));
  return textOf(a) === undefined || textOf(b) === undefined ? a === b : order(a, b) === 0;
}

function comparison(name: string, how: string, test: (a: Value, b: Value) => boolean): Command {
  return command({
    name,
    args: { a: "value", b: "value" },
    help: `Gives t if A is ${how} B, as numbers or else as text.`,
    run: (_state, { a, b }) => ({ value: test(a, b) }),
  });
}

export const LANGUAGE_COMMANDS: readonly Command[] = [
  command({
    name: "progn",
    args: { body: "expression..." },
    help: "Runs the commands in turn, and gives the value of the last.",
    run: (state, { body }, call) => runBody(state, body, call),
  }),
  command({
    name: "if",
    args: { test: "value", then: "expression", otherwise: "expression?" },
    help: "Evaluates THEN, or OTHERWISE if TEST is nil.",
    run: (state, { test, then, otherwise = false }, call) =>
      call.step(state, isNil(test) ? otherwise : then, call.isValueUsed),
  }),
  command({
    name: "while",
    args: { test: "expression", body: "expression..." },
    help: "Runs BODY again and again until TEST is nil.",
    *run(state, { test, body }, call) {
      for (let last: Evaluated = { state, value: false }, turns = 1;; turns++) {
        if (turns % STEPS_PER_PAUSE === 0) yield { type: "pause" };
        const tested = yield* call.evaluate(last.state, test);
        if (isNil(tested.value)) return { state: tested.state, value: last.value };
        last = yield* runBody(tested.state, body, call);
      }
    },
  }),
  connective("and", true, "Gives nil at the first test that is nil, else the value of the last."),
  connective("or", false, "Gives the value of the first test that is not nil."),
  command({
    name: "not",
    args: { test: "value" },
    help: "Gives t if TEST is nil, else nil.",
    run: (_state, { test }) => ({ value: isNil(test) }),
  }),
  command({
    name: "quote",
    args: { expression: "data" },
    help: "Gives EXPRESSION as it is written.",
    run: (_state, { expression }) => ({ value: expression }),
  }),
  command({
    name: "eval",
    args: { expression: "value" },
    help: "Evaluates the value of EXPRESSION.",
    run: (state, { expression }, call) => call.evaluate(state, expression),
  }),
  command({
    name: "setq",
    args: { name: "data", value: "value" },
    help: "Sets the variable NAME, and gives VALUE.",
    run(state, { name, value }) {
      return { state: setVariable(state, variableName(name), value), value };
    },
  }),
  command({
    name: "let",
    args: { bindings: "data", body: "expression..." },
    help: "Runs BODY with variables of its own; BINDINGS lists each as (NAME VALUE) or NAME.",
    *run(state, { bindings, body }, call) {
      const values = new Map<string, Value>();
      for (const binding of itemsOf(bindings, "variables")) {
        const [name = false, ...initial] = isList(binding) ? binding : [binding];
        const key = variableName(name),
          result = yield* runBody(state, initial, { ...call, isValueUsed: true });
        values.set(key, result.value);
        state = result.state;
      }
      return yield* withVariables(state, values, (inner) => runBody(inner, body, call));
    },
  }),
  command({
    name: "lambda",
    args: { parameters: "data", body: "expression..." },
    help: "Gives a function without a name. PARAMETERS may hold &optional and &rest.",
    run: (_state, { parameters, body }) => ({ value: lambdaOf(parameters, body) }),
  }),
  command({
    name: "defun",
    args: { name: "data", parameters: "data", body: "expression..." },
    help: "Defines a function. A command that it hides is still there as -builtin-NAME-.",
    run(state, { name, parameters, body }) {
      const functions = new Map(state.functions).set(
        variableName(name),
        lambdaOf(parameters, body),
      );
      return { state: { ...state, functions }, value: name };
    },
  }),
  command({
    name: "car",
    args: { list: "list" },
    help: "Gives the first item of LIST, or nil.",
    run: (_state, { list }) => ({ value: list[0] ?? false }),
  }),
  command({
    name: "cdr",
    args: { list: "list" },
    help: "Gives LIST without its first item.",
    run: (_state, { list }) => ({ value: list.slice(1) }),
  }),
  command({
    name: "cons",
    args: { item: "value", list: "list" },
    help: "Gives LIST with ITEM before it.",
    run: (_state, { item, list }) => ({ value: [item, ...list] }),
  }),
  operator("+", "Gives the sum.", (a, b) => a + b),
  operator("*", "Gives the product.", (a, b) => a * b),
  operator("/", "Gives the quotient, not rounded.", (a, b) => a / divisor(b)),
  operator("mod", "Gives the remainder, with the sign of A.", (a, b) => a % divisor(b)),
  command({
    name: "-",
    args: { a: "number", b: "number?" },
    help: "Gives the difference, or the negative of A alone.",
    run: (_state, { a, b }) => finite(b === undefined ? -a : a - b),
  }),
  command({
    name: "truncate",
    args: { number: "number" },
    help: "Rounds NUMBER toward zero.",
    run: (_state, { number }) => finite(Math.trunc(number)),
  }),
  comparison("<", "less than", (a, b) => order(a, b) < 0),
  comparison(">", "greater than", (a, b) => order(a, b) > 0),
  comparison("=", "equal to", areEqual),
];
