/** What can be typed after each command, whatever the shell. */

import { formatNames } from "../../formats/detect/detect.ts";
import { IMAGE_CODECS } from "../../formats/image/table.ts";
import { ROWS } from "../../options/schema.ts";
import {
  type Command,
  type CommandRow,
  type Flag,
  SHARED_FLAGS,
  UsageError,
} from "../args/command.ts";
import { COMMANDS, loadCommand } from "../table.ts";

/** `text` is a value that cannot be guessed; `keys` are words that `=` and a value follow. */
export type Completion =
  | { readonly kind: "file" | "folder" | "text" }
  | { readonly kind: "words" | "keys"; readonly words: readonly string[] };

export interface FlagModel {
  /** With their dashes. */
  readonly names: readonly string[];
  readonly help: string;
  readonly repeats?: boolean;
  /** Absent from a switch. */
  readonly value?: Completion;
}

export interface CommandModel extends CommandRow {
  readonly flags: readonly FlagModel[];
  readonly operand: Completion;
}

const KEYS = Object.keys(ROWS);

/** `KEY=VALUE` for each option that has few values. */
export const ASSIGNMENTS: readonly string[] = Object.entries(ROWS).flatMap(([key, row]) =>
  (row.type === "bool" ? ["true", "false"] : row.choices ?? []).map((value) => `${key}=${value}`)
);

export const OVERVIEW_FLAGS: readonly FlagModel[] = [
  { names: ["-h", "--help"], help: "Show this help" },
  { names: ["-V", "--version"], help: "Show the version" },
];

function accepts({ parse }: Flag, word: string): boolean {
  try {
    return parse?.(word) === word;
  } catch (error) {
    if (error instanceof UsageError) return false;
    throw error;
  }
}

/** The flag itself says which formats it takes: read or written, of geometry or images. */
function formatsFor(flag: Flag): string[] {
  const images = IMAGE_CODECS.map(({ name }) => name);
  return [...new Set([...formatNames("reader"), ...formatNames("writer"), ...images])]
    .filter((name) => accepts(flag, name));
}

function valueOf(flag: Flag): Completion | undefined {
  if (flag.choices) return { kind: "words", words: flag.choices };
  switch (/<(.*)>/.exec(flag.spec)?.[1]) {
    case undefined:
      return undefined;
    case "file":
      return { kind: "file" };
    case "dir":
      return { kind: "folder" };
    case "format":
      return { kind: "words", words: formatsFor(flag) };
    case "name=n":
      return { kind: "keys", words: KEYS.flatMap((key) => /^limits\.(.*)/.exec(key)?.[1] ?? []) };
  }
  return flag.spec.startsWith("--set ") ? { kind: "keys", words: KEYS } : { kind: "text" };
}

function flagModel(flag: Flag): FlagModel {
  return {
    names: flag.spec.split(/,? /).filter((word) => word.startsWith("-")),
    // A menu has room for the first clause, but not for a list.
    help: flag.help.replace(/(;| \(|: (\w+, ){3}).*/, ""),
    repeats: flag.repeats || flag.ordered,
    value: valueOf(flag),
  };
}

/** Geomview's filters parse their own flags, and list them in their help. */
function filterFlags({ raw, details = "" }: Command): Flag[] {
  return [...raw ? details.matchAll(/^ {2}(-\w+)( \S+)? {2,}(.*)$/gm) : []]
    .map(([, name, value, help]) => ({ spec: value ? `${name} <text>` : name, help }));
}

function operandOf({ operands }: Command): Completion {
  const choices = /^<(\w+(?:\|\w+)+)>$|^\[(parse)\]/.exec(operands);
  if (choices) return { kind: "words", words: (choices[1] ?? choices[2]).split("|") };
  return { kind: operands ? "file" : "text" };
}

async function commandModel(row: CommandRow): Promise<CommandModel> {
  const command = await loadCommand(row.name);
  const help = { spec: command.raw ? "--help" : "-h, --help", help: "Show this help" };
  const flags = [...command.flags, ...filterFlags(command), ...SHARED_FLAGS, help];
  return { ...row, flags: flags.map(flagModel), operand: operandOf(command) };
}

/** Every command of the table, and `help`. */
export async function commandModels(): Promise<CommandModel[]> {
  const operand: Completion = { kind: "words", words: COMMANDS.map(({ name }) => name) };
  return [
    ...await Promise.all(COMMANDS.map(commandModel)),
    { name: "help", summary: "Show the help of a command", flags: [], operand },
  ];
}

/** One word for bash or zsh. */
export function shellWord(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}
