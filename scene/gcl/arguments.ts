/** Fits values to a command's signature. */

import { OoglError, quoted } from "../../core/error.ts";
import { printed } from "../../formats/gcl/print.ts";
import {
  isList,
  isLiteral,
  isNil,
  numberOf,
  textOf,
  type Value,
  word,
} from "../../formats/gcl/values.ts";
import { HANDLE_KINDS } from "../scene.ts";
import { type Command, type Parameter, parametersOf } from "./command.ts";

interface ArgumentType {
  /** For the message "expected …". */
  readonly expected: string;
  /** Gives `undefined` for a value that does not fit. */
  readonly coerce: (value: Value) => unknown;
}

const SWITCHES = new Map([
  ...["yes", "on", "true", "t", "1"].map((text) => [text, true] as const),
  ...["no", "off", "false", "nil", "0"].map((text) => [text, false] as const),
]);

function numberIf(test: (value: unknown) => boolean): ArgumentType["coerce"] {
  return (value) => test(numberOf(value)) ? numberOf(value) : undefined;
}

function ooglType(kind: string): [string, ArgumentType] {
  const coerce = (value: Value): unknown => {
    if (isLiteral(value)) return value.kind === kind ? value.value : undefined;
    if (kind !== "transform" || !isList(value) || value.length !== 16) return undefined;
    const matrix = value.map(numberOf);
    return matrix.every(Number.isFinite) ? { matrix } : undefined;
  };
  return [kind, { expected: `an OOGL ${kind}`, coerce }];
}

/** A command that failed gives `false`, which must not pass for a name. */
const nameOf = (value: Value): string | undefined => value === false ? undefined : textOf(value);
const ANYTHING: ArgumentType = { expected: "a value", coerce: (value) => value };

const TYPES: ReadonlyMap<string, ArgumentType> = new Map([
  ["number", { expected: "a number", coerce: numberIf(Number.isFinite) }],
  ["integer", { expected: "a whole number", coerce: numberIf(Number.isInteger) }],
  ["word", { expected: "a word or a string", coerce: nameOf }],
  ["id", { expected: "an id", coerce: nameOf }],
  ["switch", {
    expected: "yes or no",
    coerce: (value) => isNil(value) ? false : SWITCHES.get(textOf(value)?.toLowerCase() ?? ""),
  }],
  ["oogl", { expected: "an OOGL value", coerce: (value) => isLiteral(value) ? value : undefined }],
  ["list", {
    expected: "a list",
    coerce: (value) => isList(value) ? value : isNil(value) ? [] : undefined,
  }],
  ["value", ANYTHING],
  ["expression", ANYTHING],
  ["data", ANYTHING],
  ...HANDLE_KINDS.map(ooglType),
]);

function typeNamed(type: string): ArgumentType {
  return TYPES.get(type) ?? {
    expected: type.includes("|") ? `one of ${type.replaceAll("|", ", ")}` : type,
    coerce(value: Value): string | undefined {
      const text = textOf(value)?.toLowerCase();
      return type.split("|").find((keyword) => keyword.toLowerCase() === text);
    },
  };
}

/** How a command is called, as in `(dice ID [COUNT])`. */
export function usageOf(command: Command): string {
  const parts = parametersOf(command).map(({ name, type, optional, rest }) => {
    const text = TYPES.has(type) ? name.toUpperCase() : type;
    return optional ? `[${text}${rest ? "..." : ""}]` : text;
  });
  return `(${[command.name, ...parts].join(" ")})`;
}

/** A value for a message. */
export function described(value: Value): string {
  if (isLiteral(value)) return `an OOGL ${value.kind}`;
  return isNil(value) ? "nil" : quoted(textOf(value) ?? printed(value));
}

function misfit({ name, type }: Parameter, value: Value): OoglError {
  const { expected } = typeNamed(type);
  return new OoglError(`expected ${expected} for ${name.toUpperCase()}, found ${described(value)}`);
}

/** The arguments of one call. */
export interface Bound {
  /** By name, for `run`. */
  readonly args: Record<string, unknown>;
  /** In order, as the interested are told them. */
  readonly reported: Value[];
}

function reportedAs(type: string, value: Value, coerced: unknown): Value {
  if (!TYPES.has(type)) return word(coerced as string);
  return ["number", "integer", "word", "id"].includes(type) ? coerced as Value : value;
}

/** Gives each value to the next parameter that it fits. */
export function bindArguments(command: Command, values: readonly Value[]): Bound {
  const args: Record<string, unknown> = {}, reported: Value[] = [];
  let passedOver: Parameter | undefined;
  for (const parameter of parametersOf(command)) {
    const { name, type, optional, rest } = parameter, { coerce } = typeNamed(type);
    const taken: unknown[] = [];
    while (reported.length < values.length && (rest || taken.length === 0)) {
      const value = values[reported.length], coerced = coerce(value);
      if (coerced === undefined) {
        if (!optional) throw misfit(parameter, value);
        passedOver ??= parameter;
        break;
      }
      passedOver = undefined;
      taken.push(coerced);
      reported.push(reportedAs(type, value, coerced));
    }
    if (taken.length === 0 && !optional) {
      throw new OoglError(`${name.toUpperCase()} is missing: use ${usageOf(command)}`);
    }
    args[name] = rest ? taken : taken[0];
  }
  if (reported.length === values.length) return { args, reported };
  if (passedOver) throw misfit(passedOver, values[reported.length]);
  throw new OoglError(`too many arguments: use ${usageOf(command)}`);
}
