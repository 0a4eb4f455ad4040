/**
 * From a command line to a command. Loading the full parser takes a fifth of a small job's time, so a
 * line in the ordinary form is taken apart here. A test holds the two to the same result.
 */

import {
  type Command,
  type Invocation,
  keyOf,
  parseRaw,
  SHARED_FLAGS,
  type Step,
  UsageError,
} from "./command.ts";
import { COMMANDS, loadCommand } from "../table.ts";

/** Only operands and whole, known flags with good values; `undefined` for anything else. */
export function parsePlainly(
  command: Command,
  args: readonly string[],
): Pick<Invocation, "operands" | "flags"> | undefined {
  if (command.raw) return args.includes("--help") ? undefined : parseRaw(args);
  if (command.arrange || !/^\[[^\]]*\.\.\.\]$/.test(command.operands)) return undefined;
  if (command.flags.some(({ spec }) => /--no-|\[|\.\.\./.test(spec))) return undefined;
  const operands: string[] = [], steps: Step[] = [], flags: Record<string, unknown> = {};
  for (let at = 0; at < args.length; at++) {
    const word = args[at];
    if (word === "-" || !word.startsWith("-")) {
      operands.push(word);
      continue;
    }
    const flag = [...command.flags, ...SHARED_FLAGS].find(({ spec }) =>
      spec.split(/,? /).includes(word)
    );
    if (!flag) return undefined;
    const key = keyOf(flag.spec);
    if (!flag.spec.includes("<")) {
      flags[key] = true;
      continue;
    }
    const text = args[++at];
    if (text === undefined || flag.choices && !flag.choices.includes(text)) return undefined;
    let value: unknown;
    try {
      value = flag.parse ? flag.parse(text) : text;
    } catch (error) {
      if (error instanceof UsageError) return undefined;
      throw error;
    }
    if (flag.ordered) steps.push({ flag: key, value });
    flags[key] = flag.repeats ? [...flags[key] as unknown[] ?? [], value] : value;
  }
  const clash = command.flags.some(({ spec, conflicts }) =>
    keyOf(spec) in flags && conflicts?.some((other) => other in flags)
  );
  return clash ? undefined : { operands, flags: { ...flags, steps } };
}

/** What `args` ask for, or the exit status if they have been answered with help or an error. */
export async function parseArguments(args: readonly string[]): Promise<Invocation | number> {
  const words = args[0] === "help" ? [...args.slice(1, 2), "--help"] : [...args];
  const command = COMMANDS.some(({ name }) => name === words[0]) && await loadCommand(words[0]);
  const plain = command && parsePlainly(command, words.slice(1));
  if (plain) return { name: words[0], command, ...plain };
  return (await import("./commander.ts")).parseFully(words);
}
