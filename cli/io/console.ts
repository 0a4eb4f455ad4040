/** Standard output and standard error. */

import type { Warning } from "../../core/warnings.ts";
import { toBytes } from "../../formats/stream/text.ts";
import { unlessFailing } from "../../io/failure.ts";
import { writeAll } from "../../io/output.ts";
import { type Standard, system } from "../../io/system.ts";

/** Writes to standard output. */
export function print(data: string | Uint8Array): void {
  writeAll(system().standard(1), toBytes(data), "<stdout>");
}

/** JSON that holds no control character that a terminal would obey. */
export function jsonText(value: unknown, indent?: number): string {
  const escape = (c: string): string => `\\u00${c.charCodeAt(0).toString(16)}`;
  return JSON.stringify(value, null, indent).replace(/[\x7f-\x9f]/g, escape);
}

export function printJson(value: unknown): void {
  const oneLineLists = jsonText(value, 2).replace(
    /\[\n[-+\d\s.,enul]+\]/g,
    (list) => `[${list.slice(1, -1).trim().split(/,\s+/).join(", ")}]`,
  );
  print(`${oneLineLists}\n`);
}

/** Writes to standard error. If that fails, there is nowhere left to say so. */
export function printError(text: string): void {
  unlessFailing(() => writeAll(system().standard(2), toBytes(text), "<stderr>"));
}

let warningSink: ((warning: Warning) => void) | undefined;

/** While a job of a batch runs, `sink` takes its warnings. */
export function divertWarnings(sink: typeof warningSink): void {
  warningSink = sink;
}

export function printWarning(warning: Warning): void {
  if (warningSink) warningSink(warning);
  else printError(`oogl: warning: ${warning}\n`);
}

/** Rows as lines, with their columns lined up. */
export function columns(rows: readonly (readonly string[])[]): string {
  const widths = rows[0].map((_, k) =>
    rows.reduce((most, row) => Math.max(most, row[k].length), 0)
  );
  return rows.map((row) => `${row.map((cell, k) => cell.padEnd(widths[k])).join("  ").trimEnd()}\n`)
    .join("");
}

export function isTerminal(stream: Standard): boolean {
  return system().isTerminal(stream);
}
