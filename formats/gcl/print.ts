/** GCL's values as text. */

import { limitError, limitOf, type LimitOptions } from "../../core/limits.ts";
import { concatenate } from "../../core/lists.ts";
import {
  appearanceText,
  cameraText,
  ntransformText,
  transformText,
  windowText,
} from "../oogl/write/values.ts";
import { writeOogl } from "../oogl/write/writer.ts";
import { decodeText } from "../stream/text.ts";
import { isList, isLiteral, type Literal, textOf, type Value } from "./values.ts";

/** As C's `%g`, with `digits` significant ones. */
export function generalNumber(value: number, digits: number = 6): string {
  if (!Number.isFinite(value)) return value > 0 ? "inf" : value < 0 ? "-inf" : "nan";
  const [mantissa, power] = value.toExponential(digits - 1).split("e").map(Number);
  if (power >= -4 && power < digits) return String(Number(value.toPrecision(digits)));
  return `${mantissa}e${power < 0 ? "-" : "+"}${String(Math.abs(power)).padStart(2, "0")}`;
}

const ESCAPES: Readonly<Record<string, string>> = {
  "\n": "n",
  "\t": "t",
  "\r": "r",
  "\b": "b",
  '"': '"',
  "\\": "\\",
};

/** A string in quotation marks, which reads back the same. */
export function stringText(text: string): string {
  const escape = (character: string): string =>
    `\\${ESCAPES[character] ?? character.charCodeAt(0).toString(8).padStart(3, "0")}`;
  // deno-lint-ignore no-control-regex
  return `"${text.replace(/["\\\x00-\x1f\x7f]/g, escape)}"`;
}

function literalBytes({ kind, value }: Literal, options: LimitOptions): Uint8Array | undefined {
  if (kind === "geometry") {
    return concatenate(Array.from(writeOogl(value, options), (chunk) => chunk.slice()));
  }
  if (kind === "camera") return cameraText(value);
  if (kind === "window") return windowText(value);
  if (kind === "transform") return transformText(value);
  if (kind === "ntransform") return ntransformText(value);
  return kind === "appearance" ? appearanceText(value) : undefined;
}

function literalText(literal: Literal, options: LimitOptions): string {
  const bytes = literalBytes(literal, options);
  if (!bytes) return "{ }";
  const text = decodeText(bytes);
  // The line ends in geometry have a meaning.
  if (literal.kind === "geometry") return text.startsWith("{") ? text.trimEnd() : `{ ${text}}`;
  return text.trimEnd();
}

/** A value as a result prints: a word as it was written, and a string in quotation marks. */
export function printed(value: Value, options: LimitOptions = {}, depth: number = 0): string {
  if (typeof value === "string") return stringText(value);
  if (typeof value === "number") {
    return Number.isSafeInteger(value) ? String(value) : generalNumber(value);
  }
  if (isLiteral(value)) return literalText(value, options);
  if (!isList(value)) return textOf(value)!;
  if (value.length === 0) return "nil";
  if (depth > limitOf(options, "depth")) throw limitError(options, "depth", "the nested lists");
  return `(${value.map((item) => printed(item, options, depth + 1)).join(" ")})`;
}
