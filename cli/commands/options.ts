import { printable } from "../../core/error.ts";
import { ROWS } from "../../options/schema.ts";
import { rangeOf, withDefaults } from "../../options/settings.ts";
import { formatValue, parseValue, typeNamed, type Value } from "../../options/values.ts";
import { type Command, UsageError } from "../args/command.ts";
import { columns, print, printJson } from "../io/console.ts";
import { FOLDERS, type SettingsFlags, settingsOf } from "../args/settings.ts";
import { asUsage } from "../args/values.ts";

interface Flags extends SettingsFlags {
  readonly json?: boolean;
}

function list(flags: Flags): void {
  const defaults: Record<string, Value | undefined> = withDefaults();
  const values: Record<string, Value | undefined> = withDefaults(settingsOf(flags));
  const rows = Object.entries(ROWS).map(([name, row]) => {
    const value = values[name], text = value === undefined ? null : formatValue(row.type, value);
    return { name, ...row, default: defaults[name], value: value ?? null, text };
  });
  if (flags.json) return printJson(rows);
  const cells = rows.map((
    { name, type, text, description },
  ) => [name, type, printable(text ?? "(unset)"), rangeOf(ROWS[name]), description]);
  print(columns([["NAME", "TYPE", "VALUE", "RANGE", "MEANING"], ...cells]));
}

export const command: Command<Flags> = {
  operands: "[parse] [type] [text]",
  details: "The list shows the values in force after --config and --set. " +
    '"parse TYPE TEXT" reads one value and prints it again. TYPE is bool, int, double, ratio, ' +
    "string, path, color, direction, colormap or vector<TYPE>; TEXT may be empty or begin with -.",
  flags: [{ spec: "--json", help: "Print JSON" }],
  examples: [
    "oogl options",
    "oogl options --set limits.depth=64 --json",
    "oogl options parse color 'hsl(30, 100%, 50%)'",
    "oogl options parse direction -XZ --json",
  ],
  arrange(args) {
    const verb = args.indexOf("parse");
    const type = args.findIndex((word, at) => at > verb && !word.startsWith("-"));
    if (verb < 0 || type < 0) return args;
    const others = args.filter((_, at) => at !== verb && at !== type && at !== type + 1);
    return [...others, "--", "parse", ...args.slice(type, type + 2)];
  },
  run(operands, flags) {
    if (operands.length === 0) return list(flags);
    const [verb, name, written] = operands;
    if (verb !== "parse" || written === undefined) {
      throw new UsageError('expected "oogl options" or "oogl options parse TYPE TEXT"');
    }
    const type = asUsage(() => typeNamed(name)), value = parseValue(type, written, FOLDERS);
    const text = formatValue(type, value);
    if (flags.json) printJson({ value, text });
    else print(`${printable(text)}\n`);
  },
};
