/** Evaluates GCL. It is pure: what it cannot do itself it yields as an effect. */

import { isStackOverflow, OoglError, quoted, type SourceLocation } from "../../core/error.ts";
import { limitError, limitOf } from "../../core/limits.ts";
import { Warning, warningOnce } from "../../core/warnings.ts";
import {
  isList,
  isLiteral,
  isWord,
  type List,
  textOf,
  type Value,
} from "../../formats/gcl/values.ts";
import { bindArguments, described } from "./arguments.ts";
import { currentLiteral, withDefined } from "./literals.ts";
import {
  type Call,
  type Command,
  type Evaluated,
  type Origin,
  type Outcome,
  parametersOf,
} from "./command.ts";
import { type Channel, type Effect, type Running, STEPS_PER_PAUSE } from "./effects.ts";
import { report } from "./interest.ts";
import { commandName, type Statement } from "./reader.ts";
import type { State } from "./state.ts";
import { bindParameters, isLambda, readVariable, runBody, withVariables } from "./variables.ts";

/** Where evaluation stands. */
interface CallSite extends Origin {
  readonly commands: ReadonlyMap<string, Command>;
  readonly location: SourceLocation;
  /** Counts a call of a function as 1, and any other nesting as `NESTING`. */
  readonly depth: number;
  readonly isValueUsed: boolean;
}

const NESTING = 1 / 16;

/** Ends a whole top-level command: each level of a runaway recursion would else fail anew. */
class TooDeep extends Error {
  constructor(readonly state: State, readonly error: OoglError) {
    super(error.message);
  }
}

interface Descent {
  readonly type: "descend";
  readonly into: Running<unknown>;
}

/** Has `flattened` run `into`, so that nesting takes no room on the stack. */
function* descend<T>(into: Running<T>): Running<T> {
  return (yield { type: "descend", into } as Descent as unknown as Effect) as T;
}

/** Runs an evaluation, and yields only its true effects. */
export function* trampoline<T>(root: Running<T>): Running<T> {
  const stack: Running<unknown>[] = [root];
  let answer: unknown, failed = false, calls = 0;
  while (stack.length > 0) {
    try {
      const top = stack[stack.length - 1];
      let step: IteratorResult<Effect | Descent, unknown>;
      try {
        step = failed ? top.throw(answer) : top.next(answer);
      } catch (error) {
        stack.pop();
        throw error;
      }
      [answer, failed] = [step.value, false];
      if (step.done) stack.pop();
      else if (step.value.type !== "descend") answer = yield step.value;
      else {
        if (++calls % STEPS_PER_PAUSE === 0) yield { type: "pause" };
        stack.push(step.value.into);
      }
    } catch (error) {
      [answer, failed] = [error, true];
    }
  }
  if (failed) throw answer;
  return answer as T;
}

function atomValue(state: State, atom: Value): Value {
  const value = isWord(atom) ? readVariable(state, atom.word) ?? atom : atom;
  return isLiteral(value) ? currentLiteral(state.scene, value) : value;
}

function* evaluate(
  state: State,
  expression: Value,
  site: CallSite,
  isValueUsed = true,
): Running<Evaluated> {
  if (state.exited) return { state, value: false };
  if (!isList(expression)) return { state, value: atomValue(state, expression) };
  if (expression.length === 0) return { state, value: false };
  const location = expression.place ?? site.location;
  return yield* descend(evaluateCall(state, expression, { ...site, location, isValueUsed }));
}

function* evaluateTopLevel(state: State, expression: Value, site: CallSite): Running<Evaluated> {
  try {
    return yield* evaluate(state, expression, site, false);
  } catch (thrown) {
    if (!(thrown instanceof TooDeep)) throw thrown;
    yield { type: "error", error: thrown.error };
    return { state: { ...thrown.state, variables: state.variables }, value: false };
  }
}

/** The function or command that a word stands for, itself or as a variable. */
function calleeOf(state: State, head: Value, site: CallSite): Command | List | undefined {
  const named = (value?: Value): Command | List | undefined =>
    isWord(value)
      ? state.functions.get(value.word) ?? site.commands.get(commandName(value.word))
      : isLambda(value)
      ? value
      : undefined;
  return named(head) ?? (isWord(head) ? named(readVariable(state, head.word)) : undefined);
}

function isEvaluated(state: State, argument: Value, type: string, site: CallSite): boolean {
  if (type === "expression" || type === "data") return false;
  if (type !== "list" || !isList(argument)) return true;
  // A sum is never a list, and in a list of folders + stands for the present path.
  if (textOf(argument[0]) === "+") return false;
  return argument.length > 0 && calleeOf(state, argument[0], site) !== undefined;
}

/** A failure gives nil, and keeps what the arguments have done. */
function* evaluateCall(state: State, call: List, outer: CallSite): Running<Evaluated> {
  let head = call[0];
  const name = isWord(head) ? head.word : "lambda";
  if (outer.depth > limitOf(state, "depth")) {
    const { reason } = limitError(state, "depth", "the nested calls");
    throw new TooDeep(state, new OoglError(`${name}: ${reason}`, outer.location));
  }
  const site = { ...outer, depth: outer.depth + NESTING };
  if (isList(head)) ({ state, value: head } = yield* evaluate(state, head, site));
  const callee = calleeOf(state, head, site), values: Value[] = [];
  if (!callee) {
    const error = new OoglError(`unknown command ${described(head)}`, site.location);
    if (!state.exited) yield { type: "error", error };
    return { state, value: false };
  }
  const parameters = "run" in callee ? parametersOf(callee) : [];
  try {
    for (let value of call.slice(1)) {
      const { type = "value" } = parameters[values.length] ?? parameters.at(-1) ?? {};
      if (isEvaluated(state, value, type, site)) {
        ({ state, value } = yield* evaluate(state, value, site));
      }
      values.push(value);
    }
    if (state.exited) return { state, value: false };
    if ("run" in callee) return yield* runCommand(state, callee, values, site);
    return yield* runFunction(state, callee, values, { ...site, depth: outer.depth + 1 });
  } catch (thrown) {
    yield { type: "error", error: failure(thrown, name, site.location) };
    return { state, value: false };
  }
}

function failure(thrown: unknown, name: string, location: SourceLocation): OoglError {
  if (isStackOverflow(thrown)) return new OoglError(`${name}: nested too deeply`, location);
  if (!(thrown instanceof OoglError)) throw thrown;
  const label = name.length > 60 ? quoted(name) : name;
  return new OoglError(`${label}: ${thrown.message}`, location, { cause: thrown });
}

function bodyCall(site: CallSite): Pick<Call, "step" | "isValueUsed"> {
  return {
    isValueUsed: site.isValueUsed,
    step: (state, expression, isValueUsed) => evaluate(state, expression, site, isValueUsed),
  };
}

function runFunction(state: State, lambda: List, values: List, site: CallSite): Running<Evaluated> {
  const call = bodyCall(site);
  const bindings = bindParameters(lambda[1], values);
  return withVariables(state, bindings, (inner) => runBody(inner, lambda.slice(2), call));
}

function* runCommand(
  before: State,
  command: Command,
  values: List,
  site: CallSite,
): Running<Evaluated> {
  const { args, reported } = bindArguments(command, values), warnings: Warning[] = [];
  const call: Call = {
    ...site,
    ...bodyCall(site),
    limits: before.limits,
    ...warningOnce({ onWarning: (warning: Warning) => warnings.push(warning) }),
    evaluate: (state, expression, within) =>
      within
        ? evaluateTopLevel(state, expression, { ...site, ...within, depth: site.depth + 1 })
        : evaluate(state, expression, site),
  };
  const result = command.run(before, args as never, call);
  const outcome: Outcome = ("next" in result ? yield* result : result) ?? {};
  for (const { kind, message } of warnings) {
    const warning = new Warning(kind, `${command.name}: ${message}`, site.location);
    yield { type: "warning", warning };
  }
  let state = outcome.state ?? before;
  if (outcome.scene) state = { ...state, scene: outcome.scene };
  if (state.interests.length > 0) {
    state = yield* report(state, command.name, reported, before.scene);
  }
  return { state, value: outcome.value ?? true };
}

/** Reports what went wrong in reading `statement`, and gives its handles their values. */
export function* admit(state: State, statement: Statement): Running<State> {
  for (const warning of statement.warnings) yield { type: "warning", warning };
  if (statement.error) yield { type: "error", error: statement.error };
  try {
    return withDefined(state, statement.definitions);
  } catch (thrown) {
    const { expression } = statement, location = isList(expression) ? expression.place : undefined;
    yield { type: "error", error: failure(thrown, "define", location ?? {}) };
    return state;
  }
}

/** Runs one top-level command that came from `channel`. No other may run until it has returned. */
export function* evaluateStatement(
  state: State,
  statement: Statement,
  commands: ReadonlyMap<string, Command>,
  channel: Channel,
): Running<Evaluated> {
  const site = { commands, channel, loading: [], location: {}, depth: 0, isValueUsed: false };
  return yield* trampoline(
    evaluateTopLevel(yield* admit(state, statement), statement.expression, site),
  );
}
