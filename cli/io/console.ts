/** Standard output and standard error. */

import type { Warning } from "../../core/warnings.ts";
import { toBytes } from "../../formats/stream/text.ts";
import { unlessFailing } from "../../io/failure.ts";
import { writeAll } from "../../io/output.ts";
import { type Standard, system } from "../../io/system.ts";
import { printable } from "../../core/error.ts";
import { UsageError } from "../args/command.ts";

/** Writes to standard output as it is: for our own pictures and commands to a terminal. */
export function printRaw(data: string | Uint8Array): void {
  writeAll(system().standard(1), toBytes(data), "<stdout>");
}

/** It keeps a character that two chunks share. */
let decoder: TextDecoder | undefined;

/** Writes to standard output. A terminal is shown control characters, but for tabs and line ends. */
export function print(data: string | Uint8Array): void {
  if (!isTerminal(1)) return printRaw(data);
  const text = (decoder ??= new TextDecoder()).decode(toBytes(data), { stream: true });
  printRaw(text.replaceAll("\r\n", "\n").replace(/[^\t\n]+/g, printable));
}

/** JSON that holds no control character that a terminal would obey. */
export function jsonText(value: unknown, indent?: number): string {
  const escape = (c: string): string => printable(c).replace("\\x", "\\u00");
  return JSON.stringify(value, null, indent).replace(/[\x7f-\u2069]/g, escape);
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

/** Refuses binary data for standard output, where that is a terminal and no `file` is named. */
export function checkBinaryOutput(file: string | undefined): void {
  if (file !== undefined || !isTerminal(1)) return;
  throw new UsageError("binary data is not written to a terminal; use -o FILE or a pipe");
}
