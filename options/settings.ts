/** Settings: values for the options of the schema. */

import { OoglError, quoted } from "../core/error.ts";
import { omitUndefined } from "../core/lists.ts";
import { type Folders, toValue, type Value } from "./values.ts";
import type { Row, Schema } from "./row.ts";
import { ROWS, type SCHEMA } from "./schema.ts";
import { suggestion } from "../core/suggest.ts";

/** The name of an option. */
export type OptionName = keyof typeof SCHEMA;

/** The value of the option that `R` declares. */
export type RowValue<R extends Row> = R extends { choices: readonly (infer Choice)[] } ? Choice
  : Value<R["type"]>;

/** Options as they are given: typed values, or their text. */
export type Settings = {
  readonly [N in OptionName]?: (typeof SCHEMA)[N] extends { choices: readonly (infer C)[] } ? C
    : RowValue<(typeof SCHEMA)[N]> | string | (N extends "render.size" ? number : never);
};

/** Options as typed values that have been checked. */
export type CheckedSettings = { readonly [N in OptionName]?: RowValue<(typeof SCHEMA)[N]> };

/** The name of an option that has a default. */
export type DefaultedName = {
  [N in OptionName]: (typeof SCHEMA)[N] extends { default: unknown } ? N : never;
}[OptionName];

/** Checked options, in which only those that are computed when unset may be missing. */
export type FullSettings = CheckedSettings & Required<Pick<CheckedSettings, DefaultedName>>;

/** The values that a row allows, in words; empty if it allows all of its type. */
export function rangeOf({ choices, min, max, whole }: Row): string {
  if (choices) return choices.join(", ");
  const bounds = min === undefined
    ? max === undefined ? "" : `${max} or less`
    : `${min} ${max === undefined ? "or more" : `to ${max}`}`;
  return [whole ? "whole" : "", bounds].filter(Boolean).join(", ");
}

function allows({ choices, min = -Infinity, max = Infinity, whole }: Row, item: unknown): boolean {
  if (typeof item !== "number") return choices?.includes(item as string) ?? true;
  return item >= min && item <= max && (!whole || Number.isSafeInteger(item));
}

/** A size may be written as its flag takes it: `800x600`, or one number for a square. */
function asSides(given: unknown): unknown {
  if (typeof given === "number") return [given, given];
  if (typeof given !== "string") return given;
  return /^\s*\d+\s*$/.test(given) ? `${given},${given}` : given.replace(/[x×]/i, ",");
}

/** The checked value of the option `name`, from a value or its text. */
export function optionValue(
  name: string,
  given: unknown,
  folders: Folders = {},
  schema: Schema = ROWS,
): Value {
  if (!Object.hasOwn(schema, name)) {
    const hint = suggestion(name, Object.keys(schema)) || '; "oogl options" lists them';
    throw new OoglError(`unknown option ${quoted(name)}${hint}`);
  }
  const row = schema[name];
  let value: Value;
  try {
    value = toValue(row.type, row.flag === "size" ? asSides(given) : given, folders);
  } catch (error) {
    throw error instanceof OoglError ? new OoglError(`${name}: ${error.reason}`) : error;
  }
  if ([value].flat().every((item) => allows(row, item))) return value;
  const text = String(value), range = rangeOf(row) + suggestion(text, row.choices ?? []);
  throw new OoglError(
    `${name} cannot be ${quoted(text)}: it must be ${row.choices ? "one of " : ""}${range}`,
  );
}

/**
 * `settings` with text turned into values, and without those that are `undefined`.
 *
 * @throws {OoglError} For an unknown name, with a suggestion, or a value that the option cannot have.
 */
export function checkSettings(settings: Settings, folders: Folders = {}): CheckedSettings {
  const given = Object.entries(omitUndefined(settings));
  return Object.fromEntries(
    given.map(([name, value]) => [name, optionValue(name, value, folders)]),
  );
}

/**
 * `settings`, checked, and the default of every other option that has one.
 *
 * @example
 * ```ts
 * import { strictEqual } from "node:assert";
 * const settings = withDefaults({ "limits.depth": "8" });
 * strictEqual(settings["limits.depth"], 8);
 * strictEqual(settings["compare.threshold"], 0.04);
 * ```
 */
export function withDefaults(settings: Settings = {}, folders: Folders = {}): FullSettings {
  const defaults = Object.fromEntries(
    Object.entries(ROWS).map(([name, row]) => [name, row.default]),
  );
  return { ...checkSettings(defaults), ...checkSettings(settings, folders) } as FullSettings;
}
