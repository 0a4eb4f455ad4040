/** The cells of one row of a table, as text. */

import { parseNumber } from "../stream/decimal.ts";

/** A space stands for any run of white space. */
export type Separator = ";" | "\t" | "," | " ";

/** In the order of trial: a table with semicolons or tabs may have commas in its numbers. */
export const SEPARATORS: readonly Separator[] = [";", "\t", ",", " "];

export interface Cell {
  /** Without its quotes, or the blanks around it. */
  readonly text: string;
  /** Where in the row it starts. */
  readonly start: number;
}

function cellPattern(separator: Separator): RegExp {
  const quoted = '"([^"]*(?:""[^"]*)*)"';
  if (separator === " ") return new RegExp(`(\\s*)(?:${quoted}(?!\\S)|(\\S*))`, "y");
  const blanks = `[^\\S${separator}]*`;
  return new RegExp(`(${blanks})(?:${quoted}${blanks}|([^${separator}]*))(?:${separator}|$)`, "y");
}

const PATTERNS: Partial<Record<Separator, RegExp>> = {};

/** The cells of `row`, without the empty ones at its end. */
export function splitRow(row: string, separator: Separator): Cell[] {
  const cells: Cell[] = [], pattern = PATTERNS[separator] ??= cellPattern(separator);
  for (pattern.lastIndex = 0; pattern.lastIndex < row.length;) {
    const match = pattern.exec(row)!, text = match[2]?.replaceAll('""', '"') ?? match[3].trimEnd();
    cells.push({ text, start: match.index + match[1].length });
  }
  while (cells.at(-1)?.text === "") cells.pop();
  return cells;
}

const WIDE_OR_MINUS = /[\u2212＋-９]/g;

/** The number in a cell, however a spreadsheet spells it. */
export function numberOf(cell: string): number | undefined {
  const ordinary = parseNumber(cell);
  if (ordinary !== undefined) return ordinary;
  const text = cell.trim().replace(
    WIDE_OR_MINUS,
    (sign) => sign === "\u2212" ? "-" : sign.normalize("NFKC"),
  );
  const plain = parseNumber(text.replace(/^([-+]?),/, (_, sign) => `${sign}0,`));
  if (plain !== undefined) return plain;
  // Thousands set apart, where the mark cannot be the decimal one: 1.234,5 and 1,234,567.
  const grouped = /^([-+]?[1-9]\d{0,2}([.,'\xa0\u202f])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?$/
    .exec(text);
  return grouped
    ? Number(`${grouped[1].replaceAll(grouped[2], "")}.${grouped[3] ?? 0}`)
    : undefined;
}

/** Whether a cell says that there is no value. */
export function isMissing(cell: string): boolean {
  return /^(|-+|\?|#?n\/?a|null|none)$/i.test(cell.trim());
}

/** Whether a row has nothing but blanks and separators. */
export function isEmptyRow(row: string): boolean {
  // deno-lint-ignore no-control-regex
  return !/[^\s,;"\x1a]/.test(row);
}

/** The separator under which `row` has three numbers side by side, or else the most numbers. */
export function separatorOf(row: string): Separator {
  let best = SEPARATORS[0], most = -1;
  for (const separator of SEPARATORS) {
    const shape = shapeOf(splitRow(row, separator)), count = shape.replaceAll("t", "").length;
    if (shape.includes("nnn")) return separator;
    if (count > most) best = separator, most = count;
  }
  return best;
}

/** A letter for each cell: `n` for a number, `t` for anything else. */
export function shapeOf(cells: readonly Cell[]): string {
  return cells.map(({ text }) => numberOf(text) === undefined ? "t" : "n").join("");
}

/** A column's name as a cell that a spreadsheet takes for text. */
export function nameCell(name: string, separator: Separator): string {
  const text = /^'*[-=+@\t\r]/.test(name) ? `'${name}` : name;
  const plain = !/[",;\t\r\n]|^\s|\s$/.test(text) && !(separator === " " && /\s|^[[(]/.test(text));
  return plain ? text : `"${text.replaceAll('"', '""')}"`;
}

/** The name that `nameCell` was given. */
export function nameOf(cell: string): string {
  return /^'+[-=+@\t\r]/.test(cell) ? cell.slice(1) : cell;
}

/** `NAME`, or `NAME_0`, `NAME_1` and so on. */
export function columnNames(field: { name: string; components: number }): string[] {
  const { name, components } = field;
  return components === 1 ? [name] : Array.from({ length: components }, (_, k) => `${name}_${k}`);
}
