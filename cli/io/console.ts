/** Standard output and standard error. */

import process from "node:process";
import type { Warning } from "../../core/warnings.ts";
import { toBytes } from "../../formats/stream/text.ts";
import { writeAll } from "../../io/output.ts";
import { fs } from "../../io/system.ts";

/** Writes to standard output. */
export function print(data: string | Uint8Array): void {
  writeAll(1, toBytes(data), "<stdout>");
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
  try {
    writeAll(2, toBytes(text), "<stderr>");
  } catch {
    return;
  }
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

export function isTerminal(fd: 0 | 1 | 2): boolean {
  // The first test spares files and pipes the loading of the terminal's code.
  return fs().fstatSync(fd).isCharacterDevice() && process.getBuiltinModule("node:tty").isatty(fd);
}
