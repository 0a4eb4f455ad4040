/** A GCL command as data: its arguments drive reading, coercion and help. */

import type { SourceLocation } from "../../core/error.ts";
import type { LimitOptions } from "../../core/limits.ts";
import type { WarningOptions } from "../../core/warnings.ts";
import type { List, Literal, Value } from "../../formats/gcl/values.ts";
import type { Values } from "../../formats/oogl/read/context.ts";
import { remembered } from "../../geometry/model/remembered.ts";
import type { Scene } from "../scene.ts";
import type { Channel, Running } from "./effects.ts";
import type { State } from "./state.ts";

/** What `run` gets for each type of argument. Each kind of OOGL value is a type, too. */
interface ArgumentTypes extends Values {
  /** Finite. */
  number: number;
  integer: number;
  /** The text of a word, a string or a number. */
  word: string;
  /** As written, for `resolveIds`. */
  id: string;
  /** `yes`, `on`, `true`, `t` or 1; `no`, `off`, `false`, `nil` or 0. */
  switch: boolean;
  /** An OOGL value of the kind that the command's first argument names. */
  oogl: Literal;
  /** A list as written, or what it gives if it begins with the name of a function. */
  list: List;
  /** Anything, evaluated. */
  value: Value;
  /** A command or a word, not evaluated. */
  expression: Value;
  /** Like `expression`, but a list is not taken for a command while it is read. */
  data: Value;
}

type Choices<T> = T extends `${infer First}|${infer Rest}` ? First | Choices<Rest> : T;
type Single<T> = T extends keyof ArgumentTypes ? ArgumentTypes[T] : Choices<T>;
type Argument<T> = T extends `${infer Type}...` ? Single<Type>[]
  : T extends `${infer Type}?` ? Single<Type> | undefined
  : Single<T>;

/**
 * The arguments' names and types, in order. A type is a key of `ArgumentTypes`, or else keywords, as
 * in `"center|origin"`. After it, `?` makes it optional and `...` takes all that follow. An optional
 * argument is passed over if the value does not fit it.
 */
export type Signature = Readonly<Record<string, string>>;

export type Arguments<S extends Signature> = { readonly [Name in keyof S]: Argument<S[Name]> };

/** A state and a value. */
export interface Evaluated {
  readonly state: State;
  readonly value: Value;
}

/** What a command gives. What it leaves out is unchanged, and the value is then `t`. */
export interface Outcome {
  readonly state?: State;
  /** Short for a state that differs only in its scene. */
  readonly scene?: Scene;
  readonly value?: Value;
}

/** One call of a command. It serves as the options of whatever warns or has limits. */
export interface Call extends LimitOptions, WarningOptions {
  /** The asker, to whom output named `-` goes. */
  readonly channel: Channel;
  /** Where the call was written. */
  readonly location: SourceLocation;
  /** The command files being loaded, outermost first. */
  readonly loading: readonly string[];
  /** Every command, by name and by alias. */
  readonly commands: ReadonlyMap<string, Command>;
  /** False where the script cannot see what the call gives, as at the top level. */
  readonly isValueUsed: boolean;
  /** Evaluates one step of a body. */
  step(state: State, expression: Value, isValueUsed: boolean): Running<Evaluated>;
  /** Evaluates an expression. `[word("delete"), "a"]` calls another command. */
  evaluate(state: State, expression: Value, within?: Partial<Origin>): Running<Evaluated>;
}

/** Where a command comes from. */
export type Origin = Pick<Call, "channel" | "loading">;

export interface Command<S extends Signature = Signature> {
  readonly name: string;
  readonly aliases?: readonly string[];
  readonly args: S;
  /** One line, which calls the arguments by their names in capitals. */
  readonly help: string;
  /** Pure. To fail, throw an `OoglError` with a reason: the location and the name are added. */
  run(state: State, args: Arguments<S>, call: Call): Outcome | Running<Outcome | void>;
}

/**
 * A row of the command table, with the types of `run`'s arguments inferred:
 *
 *     command({
 *       name: "dice", args: { id: "id", count: "integer?" }, help: "…",
 *       run: ({ scene }, { id, count = 10 }) => ({ scene: diced(scene, id, count) }),
 *     })
 */
export function command<const S extends Signature>(definition: Command<S>): Command {
  return definition as unknown as Command;
}

/** A command that takes nothing, changes nothing and gives a value. */
export function query(
  name: string,
  help: string,
  of: (state: State, call: Call) => Value,
): Command {
  return { name, help, args: {}, run: (state, _, call) => ({ value: of(state, call) }) };
}

/** One argument of a signature, taken apart. */
export interface Parameter {
  readonly name: string;
  readonly type: string;
  readonly optional: boolean;
  readonly rest: boolean;
}

const PARAMETERS = new WeakMap<Signature, readonly Parameter[]>();

export function parametersOf({ args }: Command): readonly Parameter[] {
  return remembered(PARAMETERS, args, () =>
    Object.entries(args).map(([name, text]) => {
      const type = text.replace(/(\?|\.\.\.)$/, "");
      return { name, type, optional: type !== text, rest: text.endsWith("...") };
    }));
}
