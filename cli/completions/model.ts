/** What can be typed after each command, whatever the shell. */

import { formatNames } from "../../formats/detect/detect.ts";
import { IMAGE_CODECS } from "../../formats/image/table.ts";
import { ROWS } from "../../options/schema.ts";
import { PASSES } from "../../render/setup/options.ts";
import {
  type Command,
  type CommandRow,
  type Flag,
  flagsOf,
  namesOf,
  OVERVIEW_FLAGS as TOP_FLAGS,
  UsageError,
} from "../args/command.ts";
import { OTHER_FORMATS } from "../render/document_flags.ts";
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

export interface CommandModel extends Omit<CommandRow, "group"> {
  readonly flags: readonly FlagModel[];
  readonly operand: Completion;
}

const KEYS = Object.keys(ROWS);

/** `KEY=VALUE` for each option that has few values. */
export const ASSIGNMENTS: readonly string[] = Object.entries(ROWS).flatMap(([key, row]) =>
  (row.type === "bool" ? ["true", "false"] : row.choices ?? []).map((value) => `${key}=${value}`)
);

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
  const pictures = [...IMAGE_CODECS.map(({ name }) => name), ...OTHER_FORMATS];
  return [...new Set([...formatNames("reader"), ...formatNames("writer"), ...pictures])]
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
  if (flag.spec.startsWith("--pass ")) return { kind: "words", words: PASSES };
  return flag.spec.startsWith("--set ") ? { kind: "keys", words: KEYS } : { kind: "text" };
}

function flagModel(flag: Flag): FlagModel {
  return {
    names: namesOf(flag.spec),
    // A menu has room for the first clause, but not for a list.
    help: flag.help.replace(/(;| \(|: (\w+, ){3}).*/, ""),
    repeats: flag.repeats || flag.ordered,
    value: valueOf(flag),
  };
}

export const OVERVIEW_FLAGS: readonly FlagModel[] = TOP_FLAGS.map(flagModel);

function operandOf({ operands }: Command): Completion {
  const choices = /^<(\w+(?:\|\w+)+)>$|^\[(parse)\]/.exec(operands);
  if (choices) return { kind: "words", words: (choices[1] ?? choices[2]).split("|") };
  return { kind: operands ? "file" : "text" };
}

async function commandModel(row: CommandRow): Promise<CommandModel> {
  const command = await loadCommand(row.name);
  return { ...row, flags: flagsOf(command).map(flagModel), operand: operandOf(command) };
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
