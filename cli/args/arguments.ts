/**
 * From a command line to a command. This file and its help text are all that a library such as Cliffy
 * would replace. None keeps flags in order, takes `-1,2,3` for a value and knows `-non` for one flag.
 */

import { print, printError } from "../io/console.ts";
import { COMMANDS, loadCommand, VERSION } from "../table.ts";
import {
  clashIn,
  type Command,
  type Flag,
  flagsOf,
  type Invocation,
  keyOf,
  namesOf,
  parseValueOf,
  type Step,
  takesValue,
  UsageError,
} from "./command.ts";
import { expandWildcards } from "./wildcards.ts";

/** A word that names nothing. What it may have meant is worked out only when it is reported. */
class UnknownWord extends UsageError {
  constructor(what: string, readonly word: string, readonly known: readonly string[]) {
    super(`unknown ${what} '${word}'`);
  }
}

/** `-` and negative numbers are operands. */
function isFlag(word: string): boolean {
  return /^-./.test(word) && !Number.isFinite(Number(word));
}

interface Use {
  readonly flag: Flag;
  /** What is joined to the flag, or `false` for a switch with `--no-` before it. */
  readonly value?: string | false;
  /** The short flags that are joined to a short switch. */
  readonly rest?: string;
}

/** The flag that `word` begins with. */
function splitFlag(word: string, command: Command): Use {
  const known = flagsOf(command);
  const named = (name: string): Flag | undefined =>
    known.find(({ spec }) => namesOf(spec).includes(name));
  const whole = named(word), negated = named(word.replace(/^--no-(?!help)/, "--"));
  if (whole) return { flag: whole };
  if (negated && !takesValue(negated)) return { flag: negated, value: false };
  const [, long, value] = /^(--[^=]+)=(.*)/s.exec(word) ?? [];
  const flag = long ? named(long) : !command.legacy && named(word.slice(0, 2));
  if (flag && takesValue(flag)) return { flag, value: value ?? word.slice(2) };
  if (flag && !long) return { flag, rest: `-${word.slice(2)}` };
  if (flag) throw new UsageError(`option '${long}' takes no value`);
  throw new UnknownWord("option", long ?? word, known.flatMap(({ spec }) => namesOf(spec)));
}

function valueOf(flag: Flag, text: string | undefined): unknown {
  if (text === undefined) throw new UsageError(`option '${flag.spec}' needs a value`);
  try {
    return parseValueOf(flag, text);
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    throw new UsageError(`option '${flag.spec}' cannot be '${text}'. ${error.message}`);
  }
}

/** In `usage`, a name in square brackets may be left out, and one with dots repeated. */
function checkCount(operands: readonly string[], usage: string): void {
  const names = usage.split(" ").filter(Boolean), missing = names[operands.length];
  if (missing && !missing.includes("[")) throw new UsageError(`the argument ${missing} is missing`);
  if (operands.length <= names.length || usage.includes("...")) return;
  const extra = operands[names.length];
  throw new UsageError(`'${extra}' is one argument too many; expected ${usage || "none"}`);
}

/** The operands and flags in `args`, or nothing if they ask for help. The last use of a flag wins. */
export function parseCommand(
  command: Command,
  args: readonly string[],
): Pick<Invocation, "operands" | "flags"> | undefined {
  const words = command.arrange?.([...args]) ?? [...args];
  const typed: string[] = [], steps: Step[] = [], flags: Record<string, unknown> = {};
  for (let at = 0; at < words.length; at++) {
    if (words[at] === "--") typed.push(...words.splice(at + 1));
    else if (!isFlag(words[at])) typed.push(words[at]);
    else {
      const { flag, value: joined, rest } = splitFlag(words[at], command), key = keyOf(flag.spec);
      if (key === "help") return undefined;
      const value = joined !== false && (!takesValue(flag) || valueOf(flag, joined ?? words[++at]));
      if (flag.ordered && (takesValue(flag) || value)) steps.push({ flag: key, value });
      flags[key] = flag.repeats ? [...flags[key] as unknown[] ?? [], value] : value;
      if (rest) words[at--] = rest;
    }
  }
  const clash = clashIn(flags, command.flags);
  if (clash) throw new UsageError(clash);
  const operands = /input|file|<a>/.test(command.operands) ? typed.flatMap(expandWildcards) : typed;
  checkCount(operands, command.operands);
  return { operands, flags: { ...flags, steps } };
}

function isHelp(word: string): boolean {
  return word === "--help" || word === "-h";
}

/** Answers a command line that does not begin with a command. */
async function answerOverview(words: readonly string[]): Promise<number> {
  if (words.includes("--version") || words.includes("-V")) return print(`${VERSION}\n`), 0;
  if (words.length > 0 && !words.some(isHelp)) {
    const names = COMMANDS.map(({ name }) => name);
    if (!isFlag(words[0])) throw new UnknownWord("command", words[0], names);
    if (words.some((word) => names.includes(word))) {
      throw new UsageError("the command must come first");
    }
    throw new UnknownWord("option", words[0], ["--help", "--version"]);
  }
  (words.length > 0 ? print : printError)((await import("./help.ts")).overviewHelp());
  return words.length > 0 ? 0 : 2;
}

/** What `args` ask for, or the exit status if they have been answered with help or an error. */
export async function parseArguments(args: readonly string[]): Promise<Invocation | number> {
  const words = args[0] === "help" ? [...args.slice(1, 2), "--help"] : args;
  const row = COMMANDS.find(({ name }) => name === words[0]);
  const command = row && await loadCommand(row.name);
  try {
    if (!row || !command) return await answerOverview(words);
    const parsed = parseCommand(command, words.slice(1));
    if (parsed) return { name: row.name, command, ...parsed };
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    // Whoever asks for help gets it, whatever else is on the line.
    if (!command || !words.some((word) => word === "--help" || !command.legacy && isHelp(word))) {
      const { usageHelp } = await import("./help.ts");
      printError(usageHelp(error.message, row, error instanceof UnknownWord ? error : undefined));
      return 2;
    }
  }
  print((await import("./help.ts")).commandHelp(row!, command!));
  return 0;
}
