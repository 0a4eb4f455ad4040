/** The bindings in force, as text for a terminal. */

import { parseAction } from "./action.ts";
import { type ActionOptions, type Actions, createActions, VIEWER_ACTIONS } from "./actions.ts";
import { shownKeys } from "./keys.ts";
import type { Bindings } from "./presets.ts";

/** Options of {@linkcode cheatSheet}. */
export interface CheatSheetOptions extends ActionOptions {
  /** The most characters in a line; 80 if absent. */
  readonly width?: number;
  /** The lines to stay within, where the width allows enough columns; 23 if absent. */
  readonly height?: number;
}

/** Keys and a label, or a title alone. */
type Row = readonly [string, string?];

const TITLES = new Map([
  ["camera", "Camera"],
  ["render", "Drawing"],
  ["appearance", "Drawing"],
  ["object", "Objects"],
  ["target", "Objects"],
  ["scene", "Objects"],
  ["space", "Space"],
  ["viewer", "Viewer"],
]);
const PREFIXES = "First a number (0.5vn, 1as) or a target (g2ae; g*, c0), if you like.";
const GAP = 2, TIGHT_KEYS = 3;

/** Keys in a row, with arrows that follow the same keys run together: `shift+←→`. */
function listed(sequences: readonly string[]): string {
  return sequences.map(shownKeys).reduce((text, keys, i, all) => {
    const lead = (shown: string) => /^(.*)[←→↑↓]$/.exec(shown)?.[1];
    const joins = lead(keys) !== undefined && lead(keys) === lead(all[i - 1]);
    return text + (joins ? keys.at(-1) : ` ${keys}`);
  });
}

/** For each title, its row and then a row for each action. */
function groupsOf({ keys }: Bindings, actions: Actions): Row[][] {
  const groups = new Map<string, Map<string, string[]>>();
  // An object lists digits first, wherever they were written.
  const isDigit = (sequence: string) => +/^\d$/.test(sequence);
  for (const sequence of Object.keys(keys).sort((a, b) => isDigit(a) - isDigit(b))) {
    const { name, argument = "", target } = parseAction(keys[sequence]);
    const title = TITLES.get(name.split(".")[0]) ?? "Other";
    const { label = name } = actions.get(name) ?? VIEWER_ACTIONS.get(name) ?? {};
    // Steps of one action share a row; a word makes a row of its own.
    const word = /^[a-z]/i.test(argument) ? argument : "";
    const text = [label, word, target === "allgeoms" ? "all" : target].filter(Boolean).join(" ");
    const rows = groups.get(title) ?? new Map<string, string[]>();
    groups.set(title, rows.set(text, [...rows.get(text) ?? [], sequence]));
  }
  return [...groups].map(([title, rows]) => [
    [title],
    ...[...rows].map(([label, sequences]): Row => [listed(sequences), label]),
  ]);
}

/** Columns of at most `height` rows. A group that fits in one is not split. */
function columnsOf(groups: readonly Row[][], height: number, isTight: boolean): Row[][] {
  const columns: Row[][] = [[]];
  for (const group of groups) {
    const used = columns.at(-1)!.length, needed = isTight ? 2 : group.length + 1;
    if (used > 0 && used + needed > height) columns.push([]);
    else if (used > 0 && !isTight) columns.at(-1)!.push([""]);
    for (const row of group) {
      if (columns.at(-1)!.length >= height) columns.push([]);
      columns.at(-1)!.push(row);
    }
  }
  return columns;
}

const widest = (texts: readonly string[]): number => Math.max(0, ...texts.map((t) => t.length));

/** Keys longer than `aligned` push their label aside. */
function linesOf(columns: readonly Row[][], aligned = Infinity): string[] {
  const cells = columns.map((rows) => {
    const indent = Math.min(aligned, widest(rows.map(([keys, label]) => label ? keys : "")));
    return rows.map(([keys, label]) => label ? ` ${keys.padEnd(indent)} ${label}` : keys);
  });
  const widths = cells.map((column) => widest(column) + GAP);
  return Array.from(
    { length: Math.max(...cells.map(({ length }) => length)) },
    (_, y) => cells.map((column, x) => (column[y] ?? "").padEnd(widths[x])).join("").trimEnd(),
  );
}

/** The lines of a summary of `bindings`, grouped by topic and set in columns. */
export function cheatSheet(bindings: Bindings, options: CheatSheetOptions = {}): string[] {
  const { width = 80, height = 23, actions = createActions() } = options;
  const groups = groupsOf(bindings, actions), notes = bindings.prefixes ? [PREFIXES] : [];
  const all = groups.flat().length, room = Math.max(2, Math.min(height - notes.length, 2 * all));
  let lines = linesOf(columnsOf(groups, room, false));
  if (widest(lines) > width) lines = linesOf(columnsOf(groups, room, false), TIGHT_KEYS);
  for (let rows = room; widest(lines) > width && rows <= Math.max(all, room); rows++) {
    lines = linesOf(columnsOf(groups, rows, true), TIGHT_KEYS);
  }
  return [...lines, ...notes].map((line) => line.replace(/\p{Cc}/gu, " ").slice(0, width));
}
