/** Commands as data, so that only `arguments.ts` knows the argument parser. */

import { OoglError } from "../../core/error.ts";
import { lacksPermission } from "../../io/failure.ts";

/** Bad usage: exit status 2. */
export class UsageError extends Error {}

/** What to tell the user of anything thrown. */
export function explain(error: unknown): string {
  if (error instanceof OoglError || error instanceof UsageError) return error.message;
  if (error instanceof RangeError && /alloc|array length/i.test(error.message)) {
    return "there is not enough memory for this input";
  }
  // The built command may not read its own chunks.
  if (lacksPermission("read", error)) return (error as Error).message;
  return `internal error: ${error}`;
}

export interface Flag {
  /** As the help shows it: `-o, --output <file>`. Its value has the last name in camel case. */
  readonly spec: string;
  readonly help: string;
  /** Throws a `UsageError` that says what was expected. The result must be plain data. */
  readonly parse?: (text: string) => unknown;
  readonly choices?: readonly string[];
  /** The flag may be repeated, and its value is an array. */
  readonly repeats?: boolean;
  /** The values of all such flags go into `steps`, in the order given. */
  readonly ordered?: boolean;
  /** Names of flags that cannot be given with this one. */
  readonly conflicts?: readonly string[];
}

/** The names in a flag's `spec`, with their dashes. */
export function namesOf(spec: string): string[] {
  return spec.split(/,? /).filter((word) => word.startsWith("-"));
}

/** The last name in a flag's `spec`, without its dashes. */
export function longName(spec: string): string {
  return namesOf(spec).at(-1)!.replace(/^-+/, "");
}

/** The name under which a command finds the value of a flag. */
export function keyOf(spec: string): string {
  return longName(spec).replace(/-(\w)/g, (_, letter) => letter.toUpperCase());
}

export function takesValue({ spec }: Flag): boolean {
  return spec.includes("<");
}

/** The value that `text` stands for. @throws {UsageError} With what was expected. */
export function parseValueOf({ choices, parse }: Flag, text: string): unknown {
  if (choices?.includes(text) === false) {
    throw new UsageError(`Expected one of ${choices.join(", ")}.`);
  }
  return parse ? parse(text) : text;
}

/** Says which two of the `known` flags have `values` though they exclude each other, if any do. */
export function clashIn(values: Invocation["flags"], known: readonly Flag[]): string | undefined {
  const given = known.filter(({ spec }) => (values[keyOf(spec)] ?? false) !== false);
  for (const { spec, conflicts } of given) {
    const other = given.find((flag) => conflicts?.includes(keyOf(flag.spec)));
    if (other) return `${namesOf(spec).at(-1)} cannot be used with ${namesOf(other.spec).at(-1)}`;
  }
}

/** Every command has these flags without listing them. `settings.ts` gives them their effect. */
export const SHARED_FLAGS: readonly Flag[] = [
  {
    spec: "--set <key=value>",
    help: 'Set an option (may be repeated); "oogl options" lists them',
    repeats: true,
  },
  {
    spec: "--config <file>",
    help: "Take options and defaults for flags from this JSON file (may be repeated)",
    repeats: true,
  },
];

const HELP: Flag = { spec: "-h, --help", help: "Show this help" };

/** What may stand in place of a command. */
export const OVERVIEW_FLAGS: readonly Flag[] = [
  HELP,
  { spec: "-V, --version", help: "Show the version" },
];

/** All that `command` takes, in the order of its help. */
export function flagsOf(command: Command): Flag[] {
  return [...command.flags, ...SHARED_FLAGS, command.legacy ? { ...HELP, spec: "--help" } : HELP];
}

/** One use of an `ordered` flag. */
export interface Step<T = unknown> {
  readonly flag: string;
  readonly value: T;
}

/** What a file in `commands/` exports as `command`. */
export interface Command<Flags = never> {
  /** The operands, as the help shows them: `[input...]`. */
  readonly operands: string;
  /** More than the table's summary, for the command's own help. */
  readonly details?: string;
  readonly flags: readonly Flag[];
  /** Whole command lines. */
  readonly examples: readonly string[];
  /** One of Geomview's filters: flags such as `-non` cannot be run together, and `-h` is its own. */
  readonly legacy?: boolean;
  /** Rewrites the arguments before they are parsed, for an operand that may look like a flag. */
  arrange?(args: string[]): string[];
  /** How many of the first operands are not inputs, and so go to every job of a batch. */
  leading?(operands: readonly string[], flags: Flags): number;
  /** Whether it takes standard input with `--out-dir`, and then names the files itself. */
  readonly fillsFolder?: boolean;
  /** May give an exit status other than 0. */
  run(operands: string[], flags: Flags): Promise<number | void> | number | void;
}

/** A row of the command table. */
export interface CommandRow {
  readonly name: string;
  readonly summary: string;
  /** The heading under which the help lists it. */
  readonly group: string;
}

/** A command with its arguments, ready to run. */
export interface Invocation {
  readonly name: string;
  readonly command: Command;
  readonly operands: string[];
  readonly flags: Record<string, unknown>;
}
