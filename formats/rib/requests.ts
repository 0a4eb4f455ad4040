/** The syntax of RenderMan's text encoding. */

import type { Chunks } from "../format.ts";
import type { Printer } from "../stream/printer.ts";
import { toBytes } from "../stream/text.ts";

/** An array, after the name of its parameter if it has one, and how many numbers go on a line. */
export interface Argument {
  readonly name?: string;
  readonly values: ArrayLike<number>;
  readonly width: number;
}

/** A RIB string. All but printable ASCII is escaped, so no text can end it or start a request. */
export function ribString(text: string): string {
  const escaped = (byte: number): string => {
    if (byte < 32 || byte > 126) return `\\${byte.toString(8).padStart(3, "0")}`;
    return (byte === 34 || byte === 92 ? "\\" : "") + String.fromCharCode(byte);
  };
  return `"${Array.from(toBytes(text), escaped).join("")}"`;
}

/** A short array of numbers. */
export function ribArray(values: readonly number[]): string {
  return `[${values.join(" ")}]`;
}

/** Prints a request that begins with `head` and goes on with arrays of any length. */
export function* request(out: Printer, head: string, args: readonly Argument[]): Chunks {
  out.text(head);
  for (const { name, values, width } of args) {
    out.text(name ? `\n  "${name}" [` : " [");
    yield* out.table(values, width);
    out.text("]");
  }
  out.text("\n");
  if (out.full) yield out.flush();
}
