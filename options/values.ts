/** Option values from text and back, by the name of their type. */

import { OoglError, quoted } from "../core/error.ts";
import { type Color, formatColor, parseColor } from "./color.ts";
import { type Colormap, formatColormap, parseColormap } from "./colormap.ts";
import {
  Expected,
  formatDouble,
  isDecimal,
  parseDouble,
  parseInt32,
  parseRatio,
  tokensOf,
} from "./numbers.ts";
import { suggestion } from "../core/suggest.ts";

/** What paths are resolved against. Each is read only if a path needs it, so it may be a getter. */
export interface Folders {
  /** What `~` stands for. Without it, a path that starts with `~` is an error. */
  readonly home?: string;
  /** Where relative paths start. Without it, they stay relative. */
  readonly cwd?: string;
}

/** `/`, or on Windows `C:\` or `\\`. */
const ROOT = /^(\/|[a-z]:[\\/]|\\\\)/i;

function anchored(path: string, folders: Folders): string {
  if (!/^~([\\/]|$)/.test(path)) {
    return ROOT.test(path) || !folders.cwd ? path : `${folders.cwd}/${path}`;
  }
  if (!folders.home) throw new Expected('a path without "~", as the home folder is not known');
  return `${folders.home}/${path.slice(2)}`;
}

export function parsePath(text: string, folders: Folders): string {
  if (text === "") return "";
  const path = anchored(text, folders), root = ROOT.exec(path)?.[0] ?? "";
  const windows = root.length > 1, parts: string[] = [];
  for (const part of path.slice(root.length).split(windows ? /[\\/]/ : "/")) {
    if (part === "" || part === ".") continue;
    if (part === ".." && (root || (parts.at(-1) ?? "..") !== "..")) parts.pop();
    else parts.push(part);
  }
  const joined = root + parts.join("/") || ".";
  return windows ? joined.replaceAll("/", "\\") : joined;
}

/** A vector of any length. */
export type Direction = readonly [number, number, number];

function parseDirection(text: string): Direction {
  const axes = text && /^([-+]?x)?([-+]?y)?([-+]?z)?$/i.exec(text);
  const tokens = tokensOf(text);
  if (!axes && !(tokens.length === 3 && tokens.every(isDecimal))) {
    throw new Expected("three numbers, or axes in order such as +Z or -X+Y");
  }
  let sign = 1;
  const component = (axis: string | undefined): number => {
    if (axis?.length === 2) sign = axis[0] === "-" ? -1 : 1;
    return axis ? sign : 0;
  };
  const [x, y, z] = axes ? axes.slice(1).map(component) : tokens.map(parseDouble);
  return [x, y, z];
}

function formatDirection(direction: Direction): string {
  const sizes = direction.filter((part) => part !== 0).map(Math.abs), most = Math.max(...sizes);
  // The tolerance shrinks with the vector, or all short ones would become diagonals.
  if (sizes.length === 0 || most - Math.min(...sizes) > 1e-12 * Math.min(most, 1)) {
    return direction.map(formatDouble).join(",");
  }
  let text = "", sign = 0;
  for (const [axis, part] of direction.entries()) {
    if (part === 0) continue;
    if (Math.sign(part) !== sign) text += part < 0 ? "-" : "+";
    sign = Math.sign(part);
    text += "XYZ"[axis];
  }
  return text;
}

/** The value of each type that is not a vector. */
export interface ScalarValues {
  /** `true yes on 1` or `false no off 0`. */
  bool: boolean;
  /** A whole number of 32 bits. */
  int: number;
  /** A finite number. */
  double: number;
  /** A number, `P%`, `A:B` or `A/B`. */
  ratio: number;
  /** Any text, trimmed. */
  string: string;
  /** A path, made absolute. */
  path: string;
  /** A CSS name, `#RRGGBB`, `R,G,B`, `rgb()`, `hsl()`, `hsv()`, `hwb()` or `cmyk()`. */
  color: Color;
  /** `X,Y,Z`, or axes such as `-X+Z`. */
  direction: Direction;
  /** `VALUE,COLOR,...`, or a name such as `viridis`. */
  colormap: Colormap;
}

/** The name of a type. Colormaps make no vector, since nothing would show where one ends. */
export type ValueType = keyof ScalarValues | `vector<${Exclude<keyof ScalarValues, "colormap">}>`;

/** The value of the type named `T`. */
export type Value<T extends ValueType = ValueType> = T extends keyof ScalarValues ? ScalarValues[T]
  : T extends `vector<${infer Item extends keyof ScalarValues}>` ? readonly ScalarValues[Item][]
  : never;

interface Codec<V> {
  parse(text: string, folders: Folders): V;
  format(value: V): string;
  /** What is wrong with the shape of a value shows here, and the rest when its text is parsed. */
  fits(value: unknown): boolean;
}

function parseBool(text: string): boolean {
  if (/^(true|yes|on|1)$/i.test(text)) return true;
  if (/^(false|no|off|0)$/i.test(text)) return false;
  throw new Expected("true, yes, on, 1, false, no, off or 0");
}

const isNumber = (value: unknown): boolean => typeof value === "number";
const isText = (value: unknown): boolean => typeof value === "string";
const isList = (value: unknown): value is number[] =>
  Array.isArray(value) && [...value].every(isNumber);
const isTriple = (value: unknown): boolean => isList(value) && value.length === 3;

const SCALARS: { readonly [T in keyof ScalarValues]: Codec<ScalarValues[T]> } = {
  bool: { parse: parseBool, format: String, fits: (value) => typeof value === "boolean" },
  int: { parse: parseInt32, format: String, fits: isNumber },
  double: { parse: parseDouble, format: formatDouble, fits: isNumber },
  ratio: { parse: parseRatio, format: formatDouble, fits: isNumber },
  string: { parse: String, format: String, fits: isText },
  path: { parse: parsePath, format: String, fits: isText },
  color: { parse: parseColor, format: formatColor, fits: isTriple },
  direction: { parse: parseDirection, format: formatDirection, fits: isTriple },
  colormap: {
    parse: parseColormap,
    format: formatColormap,
    fits: (value) => isList(value) && value.length % 4 === 0,
  },
};

function vectorOf(name: keyof ScalarValues): Codec<unknown[]> {
  const item: Codec<unknown> = SCALARS[name], triples = name === "color" || name === "direction";
  return {
    parse(text, folders) {
      const tokens = tokensOf(text, { brackets: name === "color" }), values: unknown[] = [];
      for (let at = 0; at < tokens.length;) {
        const count = triples && /^[-+]?[\d.]/.test(tokens[at]) ? 3 : 1;
        values.push(item.parse(tokens.slice(at, at += count).join(","), folders));
      }
      return values;
    },
    format(values) {
      const texts = values.map((value) => item.format(value));
      // Without one more comma, an empty last item would be lost on reading.
      return texts.join(",") + (texts.at(-1) === "" ? "," : "");
    },
    fits: (value) => Array.isArray(value) && [...value].every((one) => item.fits(one)),
  };
}

function codecOf(type: string): Codec<unknown> {
  const names = Object.keys(SCALARS) as (keyof ScalarValues)[];
  for (const name of names) {
    if (type === name) return SCALARS[name];
    if (type === `vector<${name}>` && name !== "colormap") return vectorOf(name);
  }
  const known = `${names.join(", ")} or vector<TYPE> (not of colormaps)`;
  throw new OoglError(`unknown type ${quoted(type)}: expected ${known}${suggestion(type, names)}`);
}

/** `name`, if it names a type. */
export function typeNamed(name: string): ValueType {
  codecOf(name);
  return name as ValueType;
}

/**
 * The value of `type` that `text` spells. White space around it is ignored.
 *
 * @throws {OoglError} If it spells none; the message names the text and the type.
 * @example
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * deepStrictEqual(parseValue("color", "hsl(120, 100%, 25%)"), [0, 0.5, 0]);
 * deepStrictEqual(parseValue("path", "~/a/../b", { home: "/users/me" }), "/users/me/b");
 * ```
 */
export function parseValue<T extends ValueType>(
  type: T,
  text: string,
  folders: Folders = {},
): Value<T> {
  try {
    return codecOf(type).parse(text.trim(), folders) as Value<T>;
  } catch (error) {
    if (!(error instanceof Expected)) throw error;
    throw new OoglError(`${quoted(text)} is not a valid ${type}: expected ${error.message}`);
  }
}

/**
 * Text that `parseValue` reads back as `value`, to 15 digits. A direction along an axis or a diagonal
 * loses its length, and a comma in an item of a vector splits it.
 *
 * @example
 * ```ts
 * import { strictEqual } from "node:assert";
 * strictEqual(formatValue("direction", [0, 2, -2]), "+Y-Z");
 * ```
 */
export function formatValue<T extends ValueType>(type: T, value: Value<T>): string {
  const codec = codecOf(type);
  if (codec.fits(value)) return codec.format(value);
  const shown = Array.isArray(value) ? `[${value.join(", ")}]` : String(value);
  throw new OoglError(`${quoted(shown)} is not a valid ${type}`);
}

/** A value of `type` from its text, or from a value that may have come from anywhere. */
export function toValue(type: ValueType, given: unknown, folders: Folders): Value {
  if (typeof given === "string") return parseValue(type, given, folders);
  const text = formatValue(type, given as Value);
  if (type === "vector<path>") {
    return (given as string[]).map((path) => parseValue("path", path, folders));
  }
  parseValue(type, text);
  return given as Value;
}
