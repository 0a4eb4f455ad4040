/** The single-dash flags of Geomview's filters, such as `-non`, which cannot be run together. */

import { type Command, UsageError } from "../args/command.ts";
import { columns } from "../io/console.ts";
import type { InputFlags } from "../io/inputs.ts";

/** A switch, or with `value` (its name in the help) and `parse` a flag that takes the next word. */
export type FilterFlag =
  | { readonly help: string }
  | { readonly help: string; readonly value: string; readonly parse: (text: string) => unknown };

/** Flags by their names without the dash. */
type Table = Readonly<Record<string, FilterFlag>>;

type Values<T extends Table> = {
  readonly [K in keyof T]?: T[K] extends { parse: (text: string) => infer V } ? V : true;
};

export interface Filter<T extends Table> extends Omit<Command, "flags" | "raw" | "run"> {
  readonly flags: T;
  /** The most operands; any number if absent. */
  readonly most?: number;
  /** `shared` holds what `--set` and `--config` say of limits and dicing. */
  run(operands: string[], flags: Values<T>, shared: InputFlags): Promise<void>;
}

/** Parses one word, and says in an error what the word was for. */
export function parseWord<V>(what: string, text: string, parse: (text: string) => V): V {
  try {
    return parse(text);
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    throw new UsageError(`${what} cannot be "${text}". ${error.message}`);
  }
}

/** `-`, negative numbers and all after `--` are operands. The last use of a flag wins. */
export function parseFilterFlags<T extends Table>(
  args: readonly string[],
  table: T,
): { operands: string[]; flags: Values<T> } {
  const operands: string[] = [], flags: Record<string, unknown> = {};
  for (let at = 0; at < args.length; at++) {
    const word = args[at], name = word.slice(1);
    if (word === "--") {
      operands.push(...args.slice(at + 1));
      break;
    }
    if (!/^-./.test(word) || Number.isFinite(Number(word))) operands.push(word);
    else if (!Object.hasOwn(table, name)) {
      throw new UsageError(`unknown flag "${word}"; --help lists the flags`);
    } else {
      const flag: FilterFlag = table[name];
      if (!("parse" in flag)) flags[name] = true;
      else if (++at < args.length) flags[name] = parseWord(word, args[at], flag.parse);
      else throw new UsageError(`${word} needs a value: ${word} ${flag.value}`);
    }
  }
  return { operands, flags: flags as Values<T> };
}

/** The command for a filter, with its flags listed in its help. */
export function filterCommand<T extends Table>(filter: Filter<T>): Command {
  const rows = Object.entries<FilterFlag>(filter.flags).map((
    [name, flag],
  ) => [`  -${name}${"value" in flag ? ` ${flag.value}` : ""}`, flag.help]);
  const list = rows.length ? `Flags:\n${columns(rows).trimEnd()}` : "";
  return {
    raw: true,
    operands: `${rows.length ? "[flags] " : ""}${filter.operands}`,
    details: [filter.details, list].filter(Boolean).join("\n\n"),
    flags: [],
    examples: filter.examples,
    run(args, shared) {
      const { operands, flags } = parseFilterFlags(args, filter.flags);
      const extra = operands[filter.most ?? operands.length];
      if (extra !== undefined) {
        throw new UsageError(`"${extra}" is one argument too many; expected ${filter.operands}`);
      }
      return filter.run(operands, flags, shared);
    },
  };
}
