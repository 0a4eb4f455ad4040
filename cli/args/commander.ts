/** The one file that knows the argument parser: help, usage errors and the rarer spellings. */

import {
  Command as Parser,
  CommanderError,
  InvalidArgumentError,
  Option,
} from "npm:@commander-js/extra-typings@^14";
import { printable } from "../../core/error.ts";
import {
  type CommandRow,
  type Flag,
  type Invocation,
  parseRaw,
  SHARED_FLAGS,
  type Step,
  UsageError,
} from "./command.ts";
import { print, printError } from "../io/console.ts";
import { COMMANDS, EXAMPLES, loadCommand, OVERVIEW, VERSION } from "../table.ts";

function newParser(name: string, description: string, examples: readonly string[]): Parser {
  return new Parser(name).description(description).exitOverride()
    .helpOption("-h, --help", "Show this help")
    .addHelpText("after", `\nExamples:\n${examples.map((line) => `  ${line}`).join("\n")}`)
    .showHelpAfterError(`Try "${name} --help".`)
    .configureOutput({
      writeOut: print,
      writeErr: printError,
      outputError: (text, write) =>
        write(text.replace(/^error:/, "oogl:").split("\n").map(printable).join("\n")),
      // The defaults would read the environment and load the terminal's code.
      getOutHasColors: () => false,
      getErrHasColors: () => false,
      getOutHelpWidth: () => 100,
      getErrHelpWidth: () => 100,
    });
}

function optionOf(flag: Flag, steps: Step[]): Option {
  const option = new Option<string>(flag.spec, flag.help);
  if (flag.choices) option.choices(flag.choices);
  if (flag.conflicts) option.conflicts([...flag.conflicts]);
  if (!flag.parse && !flag.repeats && !flag.ordered) return option;
  option.argParser((text: string, previous: unknown) => {
    try {
      const value = flag.parse ? flag.parse(text) : text;
      if (flag.ordered) steps.push({ flag: option.attributeName(), value });
      return flag.repeats ? [...previous as unknown[] ?? [], value] : value;
    } catch (error) {
      throw error instanceof UsageError ? new InvalidArgumentError(error.message) : error;
    }
  });
  return option;
}

async function parseCommand(
  { name, summary }: CommandRow,
  args: string[],
): Promise<Invocation> {
  const command = await loadCommand(name), steps: Step[] = [];
  const description = command.details ? `${summary}.\n\n${command.details}` : `${summary}.`;
  const parser = newParser(`oogl ${name}`, description, command.examples);
  for (const flag of [...command.flags, ...SHARED_FLAGS]) parser.addOption(optionOf(flag, steps));
  if (command.raw) {
    parser.usage(command.operands);
    if (args.includes("--help")) parser.helpOption("--help", "Show this help").help();
    return { name, command, ...parseRaw(args) };
  }
  if (command.operands) parser.arguments(command.operands);
  parser.parse(command.arrange?.(args) ?? args, { from: "user" });
  return { name, command, operands: parser.args, flags: { ...parser.opts(), steps } };
}

/** Prints the overview, the version, or that the command is unknown; it always throws. */
function parseOverview(args: string[]): never {
  const parser = newParser("oogl", OVERVIEW, EXAMPLES).usage("<command> [options]")
    .version(VERSION, "-V, --version", "Show the version").helpCommand(false);
  for (const { name, summary, group } of COMMANDS) {
    parser.command(name).summary(summary).helpGroup(group ?? "Commands:");
  }
  parser.parse(args, { from: "user" });
  throw new UsageError("the command must come first");
}

/** What `words` ask for, or the exit status if they have been answered with help or an error. */
export async function parseFully(words: string[]): Promise<Invocation | number> {
  const row = COMMANDS.find(({ name }) => name === words[0]);
  try {
    return row ? await parseCommand(row, words.slice(1)) : parseOverview(words);
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    throw error;
  }
}
