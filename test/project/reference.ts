/** The parts of the manual that are derived from the source. `deno task docs` writes them anew. */
import { join } from "node:path";
import { type Flag, longName, SHARED_FLAGS } from "../../cli/args/command.ts";
import { INPUT_FLAGS } from "../../cli/io/inputs.ts";
import { BATCH_FLAGS, OUTPUT_FLAGS } from "../../cli/io/outputs.ts";
import { RENDER_FLAGS } from "../../cli/render/flags.ts";
import { COMMANDS, loadCommand } from "../../cli/table.ts";
import { ROWS } from "../../options/schema.ts";
import { rangeOf, withDefaults } from "../../options/settings.ts";
import { formatValue } from "../../options/values.ts";
import { TOPICS } from "../../scene/gcl/table.ts";
import { createActions, VIEWER_ACTIONS } from "../../scene/mod.ts";
import { ROOT } from "../support.ts";
import { manualPages, textOf } from "./files.ts";

const code = (text: string) => `\`${text}\``;
const escaped = (text: string) => text.replace(/[*_<|[\\]/g, "\\$&");

/** Laid out as `deno fmt` would. */
function table(rows: string[][]): string {
  const widths = rows[0].map((_, k) => Math.max(...rows.map((row) => row[k].length)));
  return rows.toSpliced(1, 0, widths.map((width) => "-".repeat(width)))
    .map((row) => `| ${row.map((cell, k) => cell.padEnd(widths[k])).join(" | ")} |`).join("\n");
}

const FLAG_SETS = {
  input: INPUT_FLAGS,
  output: OUTPUT_FLAGS,
  batch: BATCH_FLAGS,
  picture: RENDER_FLAGS,
};

const isSame = (a: Flag) => (b: Flag) => a.spec === b.spec && a.help === b.help;
const dashed = ({ spec }: Flag) => code(`--${longName(spec)}`);

function flagItem({ spec, help, choices }: Flag): string {
  const usage = choices ? spec.replace(/<.*>/, choices.join("|")) : spec;
  // The pages of formats have these long lists of names.
  return `- ${code(usage)}: ${escaped(help.replace(/: (\w+, ){8,}\w+$/, ""))}`;
}

function flagSet([name, flags]): string {
  const isOption = (flag) =>
    name === "picture" && Object.values(ROWS).some((row) => row.flag === longName(flag.spec));
  const items = flags.filter((flag) => !isOption(flag)).map(flagItem);
  const options = flags.filter(isOption).map(dashed).join(", ");
  if (options) items.push(`- ${options}: The \`render.*\` [options](options.md) of these names`);
  return `### ${name[0].toUpperCase()}${name.slice(1)} flags\n\n${items.join("\n")}`;
}

async function commandEntry({ name, summary }): Promise<string> {
  const { operands, flags } = await loadCommand(name);
  const sets = Object.entries(FLAG_SETS).filter(([, set]) =>
    set.every(({ spec }) => flags.some((flag) => flag.spec === spec))
  );
  const rest = flags.filter((flag) => !sets.some(([, set]) => set.some(isSame(flag))));
  const isStated = (flag) => Object.values(FLAG_SETS).flat().some(isSame(flag));
  const shared = [...sets.map(([name]) => name), ...rest.filter(isStated).map(dashed)];
  const items = rest.filter((flag) => !isStated(flag)).map(flagItem);
  const also = shared.length > 0 ? ` Shared flags: ${shared.join(", ")}.` : "";
  return [`### ${code(`${name} ${operands}`.trim())}`, `${summary}.${also}`, items.join("\n")]
    .filter(Boolean).join("\n\n");
}

async function commands(): Promise<string> {
  const blocks = [
    "## Shared flags",
    `Every command takes these:\n\n${SHARED_FLAGS.map(flagItem).join("\n")}`,
    ...Object.entries(FLAG_SETS).map(flagSet),
  ];
  for (const [group, rows] of Map.groupBy(COMMANDS, ({ group }) => group)) {
    blocks.push(`## ${group}`, ...await Promise.all(rows.map(commandEntry)));
  }
  return blocks.join("\n\n");
}

function options(): string {
  const defaults = withDefaults();
  const rows = Object.entries(ROWS).map(([name, row]) => [
    code(name),
    row.choices ? rangeOf(row) : [code(row.type), rangeOf(row)].filter(Boolean).join(", "),
    escaped(row.description) +
    (name in defaults ? `; unset, ${code(formatValue(row.type, defaults[name]))}` : ""),
  ]);
  return table([["Option", "Values", "Meaning"], ...rows]);
}

function actions(): string {
  const own = [...createActions(), ...Object.entries(VIEWER_ACTIONS)]
    .filter(([name]) => !(name.replace(/\.\w+$/, "") in ROWS));
  return own.map(([name, { argument, help }]) =>
    `- ${code(argument ? `${name} ${argument}` : name)}: ${escaped(help)}`
  ).join("\n");
}

function gcl(): string {
  return Object.entries(TOPICS).map(([topic, commands]) =>
    `- ${topic}: ${commands.map(({ name }) => code(name)).sort().join(", ")}`
  ).join("\n");
}

export const PARTS = { commands, options, actions, gcl };
export const MARKED = /(<!-- deno task docs: (\w+) -->)[^]*?(<!-- end -->)/g;

/** `page` with each marked part as the source gives it. */
export async function renew(page: string): Promise<string> {
  for (const [old, start, name, end] of page.matchAll(MARKED)) {
    const part = await PARTS[name]();
    page = page.replace(old, () => `${start}\n\n${part}\n\n${end}`);
  }
  return page;
}

if (import.meta.main) {
  for (const page of manualPages()) {
    Deno.writeTextFileSync(join(ROOT, page), await renew(textOf(page)));
  }
}
