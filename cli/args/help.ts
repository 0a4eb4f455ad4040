/** The text of `--help`, and of a mistake on the command line. */

import { printable } from "../../core/error.ts";
import { suggestion } from "../../core/suggest.ts";
import { COMMANDS, EXAMPLES, OVERVIEW } from "../table.ts";
import { wrapText } from "../view/text.ts";
import { type Command, type CommandRow, type Flag, flagsOf, OVERVIEW_FLAGS } from "./command.ts";

const WIDTH = 100;

type Entry = readonly [term: string, meaning: string];

/** Breaks lines between words, for text that starts at the column `indent`. */
function wrap(text: string, indent: number = 0): string {
  const rows = wrapText(`${text} `, WIDTH - indent + 1).map((row) => row.trimEnd());
  return rows.join(`\n${" ".repeat(indent)}`);
}

/** Headed lists of terms, with their meanings in one column. */
function lists(sections: readonly (readonly [heading: string, entries: Entry[]])[]): string[] {
  const width = Math.max(
    ...sections.flatMap(([, entries]) => entries.map(([term]) => term.length)),
  );
  const line = ([term, meaning]: Entry): string =>
    `  ${term.padEnd(width)}  ${wrap(meaning, width + 4)}`;
  return sections.map(([heading, entries]) => [`${heading}:`, ...entries.map(line)].join("\n"));
}

function entryOf({ spec, help, choices }: Flag): Entry {
  return [spec, choices ? `${help} (choices: ${choices.join(", ")})` : help];
}

function page(usage: string, paragraphs: readonly string[], examples: readonly string[]): string {
  const parts = [`Usage: oogl ${usage}`.trim(), ...paragraphs];
  return `${[...parts, ["Examples:", ...examples].join("\n  ")].join("\n\n")}\n`;
}

/** What `oogl --help` prints. */
export function overviewHelp(): string {
  const groups = [...new Set(COMMANDS.map(({ group }) => group))].map((heading) => {
    const rows = COMMANDS.filter(({ group }) => group === heading);
    return [heading, rows.map(({ name, summary }): Entry => [name, summary])] as const;
  });
  const sections = lists([...groups, ["Options", OVERVIEW_FLAGS.map(entryOf)]]);
  return page("<command> [options]", [OVERVIEW, ...sections], EXAMPLES);
}

/** What `oogl NAME --help` prints. */
export function commandHelp({ name, summary }: CommandRow, command: Command): string {
  const prose = [`${summary}.`, ...command.details?.split("\n\n") ?? []].map((text) => wrap(text));
  const options = lists([["Options", flagsOf(command).map(entryOf)]]);
  return page(`${name} [options] ${command.operands}`, [...prose, ...options], command.examples);
}

/** The `message` of bad usage, with what an `unknown` word may have meant and where help is. */
export function usageHelp(
  message: string,
  row?: CommandRow,
  unknown?: { readonly word: string; readonly known: readonly string[] },
): string {
  const hint = unknown ? suggestion(unknown.word, unknown.known) : "";
  return `oogl: ${printable(message + hint)}\nTry "oogl${row ? ` ${row.name}` : ""} --help".\n`;
}
