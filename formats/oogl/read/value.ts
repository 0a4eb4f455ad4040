/** The grammar that all values but geometry share: braces, `define`, `:`, `<` and attributes. */

import { quoted, type SourceLocation } from "../../../core/error.ts";
import type { Draft } from "../../../geometry/model/geom.ts";
import type { Vec3 } from "../../../geometry/math/matrix.ts";
import { omitUndefined } from "../../../core/lists.ts";
import type { Parsing } from "../../stream/parsing.ts";
import type { Scanner } from "../../stream/scanner.ts";
import type { Context, Kind, ValueReader, Values } from "./context.ts";
import { readInclude } from "./include.ts";
import {
  acceptWord,
  closeBrace,
  EQUALS,
  isCloser,
  mayFollow,
  OPEN_BRACE,
  quickPeek,
  readName,
} from "./words.ts";

/** Reads a value's own content. Inside braces, whatever is not content is an error. */
export type Content<T> = (scan: Scanner, context: Context, braced: boolean) => Parsing<T>;

/** Reads `[KIND] [{] [define NAME] (CONTENT | < FILE | : NAME) [}]`. */
export function* readValue<K extends Kind>(
  scan: Scanner,
  context: Context,
  kind: K,
  content: Content<Values[K]>,
): Parsing<Values[K]> {
  const handles = context.handles(kind), braces: SourceLocation[] = [], names: string[] = [];
  while (true) {
    const byte = quickPeek(scan) ?? (yield* scan.peek());
    if (byte === OPEN_BRACE) braces.push(scan.location());
    if (byte === OPEN_BRACE || byte === EQUALS) scan.pos++;
    else if (mayFollow(scan, "define") && (yield* acceptWord(scan, "define"))) {
      names.push(yield* readName(scan, "a name"));
    } else if (!mayFollow(scan, kind) || !(yield* acceptWord(scan, kind))) break;
  }
  const location = scan.location(), nothing = {} as Values[K];
  let value: Values[K] | undefined;
  if (mayFollow(scan, ":") && (yield* scan.accept(":"))) {
    value = handles.use(yield* readName(scan, "a name"), location);
  } else if (mayFollow(scan, "<") && (yield* scan.accept("<"))) {
    context.enter(scan);
    const file = yield* readInclude(scan, context, kind, (inner) => {
      return readValue(inner, context, kind, content);
    });
    context.leave();
    value = file.value;
    if (file.name !== undefined) names.push(file.name);
  }

  if (!value) {
    value = omitUndefined(yield* content(scan, context, braces.length > 0));
    if (names.length > 0) value = handles.define(names.pop()!, value, location);
  } else if (
    braces.length > 0 && !kind.endsWith("transform") &&
    !isCloser(quickPeek(scan) ?? (yield* scan.peek()))
  ) {
    value = handles.derive(names.pop(), value, yield* content(scan, context, true), location);
  }
  while (braces.length > 0) {
    if (mayFollow(scan, "define") && (yield* acceptWord(scan, "define"))) {
      names.unshift(yield* readName(scan, "a name"));
    } else yield* closeBrace(scan, braces.pop()!);
  }
  for (const name of names.reverse()) {
    if (name !== value.name) value = handles.derive(name, value, nothing, location);
  }
  return value;
}

/** What a keyword in a block does. */
export interface Attribute<T> {
  /** The key that it sets. */
  readonly key: keyof T & string;
  /** Reads the key's value. `on` is false after a `-`; `draft` is the block so far. */
  readonly read: (
    scan: Scanner,
    context: Context,
    on: boolean,
    draft: Draft<T>,
  ) => Parsing<unknown> | string | boolean;
}

/** The keywords of a block. */
export type Attributes<T> = Readonly<Record<string, Attribute<T>>>;

/** Keywords that set the keys of the same name, all in one way. */
export function alike<T>(
  keys: readonly (keyof T & string)[],
  read: Attribute<T>["read"],
): Attributes<T> {
  return Object.fromEntries(keys.map((key) => [key, { key, read }]));
}

export const readNumber: ValueReader<number> = (scan) => scan.number("a number");

export const readColor: ValueReader<Vec3> = function* (scan) {
  const [red, green, blue] = yield* scan.tuple(3, "a colour of three numbers");
  return [red, green, blue];
};

/** Three numbers, and a fourth if there is one. */
export const readThreeOrFour: ValueReader<number[]> = function* (scan) {
  const values = yield* scan.tuple(3, "three or four numbers");
  const fourth = yield* scan.optionalNumber();
  return fourth === undefined ? values : [...values, fourth];
};

/** Adds `key` to the block's `overrides` or `unset`, or takes it out. */
export function mark(block: object, list: "overrides" | "unset", key: string, on: boolean): void {
  const marks = block as Record<typeof list, string[] | undefined>;
  if (!on && !marks[list]) return;
  const keys = (marks[list] ?? []).filter((other) => other !== key);
  if (on) keys.push(key);
  marks[list] = keys.length > 0 ? keys.sort() : undefined;
}

/** Takes those of the `allowed` characters that come next. */
function* readPrefixes(scan: Scanner, allowed: string): Parsing<string> {
  let prefixes = "";
  while (true) {
    const character = String.fromCharCode(quickPeek(scan) ?? (yield* scan.peek()));
    if (!allowed.includes(character)) return prefixes;
    if (!prefixes.includes(character)) prefixes += character;
    scan.pos++;
  }
}

/** The reader of a block of `attributes`, before each of which may stand some of `prefixes`. */
export function blockReader<K extends Kind>(
  kind: K,
  attributes: Attributes<Values[K]>,
  prefixes: string = "",
): ValueReader<Values[K]> {
  function* content(scan: Scanner, context: Context, braced: boolean): Parsing<Values[K]> {
    const draft = {} as Draft<Values[K]>;
    for (let first = true;; first = false) {
      const marks = yield* readPrefixes(scan, prefixes), word = yield* scan.peekWord();
      if (!Object.hasOwn(attributes, word)) {
        const ends = braced ? word === "" || word === "define" : !first;
        if (ends && marks === "") return draft as Values[K];
        throw word ? scan.error(`unknown ${kind} keyword ${quoted(word)}`) : scan.expected(
          `${/^[ai]/.test(kind) ? "an" : "a"} ${kind} keyword`,
        );
      }
      scan.pos += word.length;
      const { key, read } = attributes[word], unset = marks.includes("!");
      mark(draft, "unset", key, unset);
      mark(draft, "overrides", key, marks.includes("*") && !unset);
      const result = unset ? undefined : read(scan, context, !marks.includes("-"), draft);
      // An attribute without a value gives its result at once.
      const value = typeof result === "object" ? yield* result : result;
      Object.assign(draft, { [key]: value });
    }
  }
  return (scan, context) => readValue(scan, context, kind, content);
}
