/** GCL's values, which are also its expressions. */

import type { SourceLocation } from "../../core/error.ts";
import type { Kind, Values } from "../oogl/read/context.ts";
import { parseDecimal } from "../stream/decimal.ts";

/** A word without quotation marks, as it was written. */
export interface Word {
  readonly word: string;
}

/** An OOGL value inside a command. */
export type Literal = {
  [K in Kind]: {
    readonly kind: K;
    readonly value: Values[K];
    readonly mentions?: readonly Mention[];
  };
}[Kind];

/** A handle inside an OOGL value, and what it stood for when that was read. */
export interface Mention {
  readonly kind: Kind;
  readonly name: string;
  readonly value?: object;
}

/** A list. One that was read from an input knows where it began. */
export interface List extends ReadonlyArray<Value> {
  readonly place?: SourceLocation;
}

/** `true` is `t`; `false` and the empty list are both `nil`. A string prints in quotation marks. */
export type Value = number | string | boolean | Word | Literal | List;

export function word(text: string): Word {
  return { word: text };
}

export function isWord(value: Value | undefined): value is Word {
  return typeof value === "object" && "word" in value;
}

export function isList(value: Value | undefined): value is List {
  return Array.isArray(value);
}

export function isLiteral(value: Value | undefined): value is Literal {
  return typeof value === "object" && "kind" in value;
}

export function isNil(value: Value): boolean {
  if (isWord(value)) return value.word === "nil";
  return value === false || isList(value) && value.length === 0;
}

/** The characters of a word, a string, a number or a truth value. */
export function textOf(value: Value | undefined): string | undefined {
  if (isWord(value)) return value.word;
  if (typeof value === "boolean") return value ? "t" : "nil";
  return typeof value === "object" || value === undefined ? undefined : String(value);
}

/** The number that `value` is or spells. */
export function numberOf(value: Value | undefined): number | undefined {
  if (typeof value === "number") return value;
  const text = textOf(value) ?? "";
  return /^0x[\da-f]+$/i.test(text) ? Number(text) : parseDecimal(text);
}
