/** Commands as data, so that only `commander.ts` knows the argument parser. */

import { OoglError } from "../../core/error.ts";

/** Bad usage: exit status 2. */
export class UsageError extends Error {}

/** What to tell the user of anything thrown. */
export function explain(error: unknown): string {
  if (error instanceof OoglError || error instanceof UsageError) return error.message;
  if (error instanceof RangeError && /alloc|array length/i.test(error.message)) {
    return "there is not enough memory for this input";
  }
  return `internal error: ${error}`;
}

export interface Flag {
  /** As the help shows it: `-o, --output <file>`. Its value has the long name in camel case. */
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

/** The long name in a flag's `spec`, without its dashes. */
export function longName(spec: string): string {
  return /--([\w-]+)/.exec(spec)![1];
}

/** The name under which a command finds the value of a flag. */
export function keyOf(spec: string): string {
  return longName(spec).replace(/-(\w)/g, (_, letter) => letter.toUpperCase());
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

/** Parts the shared flags from the other arguments of a `raw` command. */
export function parseRaw(args: readonly string[]): Pick<Invocation, "operands" | "flags"> {
  const operands: string[] = [], flags: Record<string, string[]> = {};
  for (let at = 0; at < args.length; at++) {
    if (args[at] === "--") return { operands: [...operands, ...args.slice(at)], flags };
    const [name, ...rest] = args[at].split("=");
    if (!SHARED_FLAGS.some(({ spec }) => spec.split(" ")[0] === name)) {
      operands.push(args[at]);
      continue;
    }
    const value = rest.length > 0 ? rest.join("=") : args[++at];
    if (value === undefined) throw new UsageError(`${name} needs a value`);
    (flags[keyOf(name)] ??= []).push(value);
  }
  return { operands, flags };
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
  /** All but `--help` and the shared flags are operands: Geomview's filters have such as `-non`. */
  readonly raw?: boolean;
  /** Rewrites the arguments before they are parsed, for an operand that may look like a flag. */
  arrange?(args: string[]): string[];
  /** How many of the first operands are not inputs, and so go to every job of a batch. */
  leading?(operands: readonly string[]): number;
  /** May give an exit status other than 0. */
  run(operands: string[], flags: Flags): Promise<number | void> | number | void;
}

/** A row of the command table. */
export interface CommandRow {
  readonly name: string;
  readonly summary: string;
  /** The heading under which the help lists it, if not the main one. */
  readonly group?: string;
}

/** A command with its arguments, ready to run. */
export interface Invocation {
  readonly name: string;
  readonly command: Command;
  readonly operands: string[];
  readonly flags: Record<string, unknown>;
}
