/** What `--set` and `--config` do to a command. */

import { quoted } from "../../core/error.ts";
import { system } from "../../io/system.ts";
import type { Folders } from "../../options/values.ts";
import { ROWS } from "../../options/schema.ts";
import { type CheckedSettings, optionValue } from "../../options/settings.ts";
import { type Flag, type Invocation, keyOf, type Step, UsageError } from "./command.ts";
import type * as Config from "./config.ts";
import { asUsage } from "./values.ts";

type Layer = Config.Layer;
type Flags = Record<string, unknown>;

export interface SettingsFlags {
  /** The text of each `--set`. */
  readonly set?: readonly string[];
  /** The options of the configuration files. */
  readonly configured?: CheckedSettings;
  /** Their key bindings, if they have any. */
  readonly bindings?: Layer["bindings"];
}

/** Getters, since asking needs a permission that most runs can do without. */
export const FOLDERS: Folders = {
  get cwd() {
    return system().cwd();
  },
  get home() {
    try {
      return system().env("HOME") || system().env("USERPROFILE");
    } catch {
      throw new UsageError('to expand "~", run again with --allow-env=HOME,USERPROFILE');
    }
  },
};

function assignment(text: string): [string, unknown] {
  const at = text.indexOf("="), name = text.slice(0, at).trim();
  if (at < 0) throw new UsageError(`--set needs KEY=VALUE, not ${quoted(text)}`);
  return [name, asUsage(() => optionValue(name, text.slice(at + 1), FOLDERS))];
}

/** The options that `--config` and `--set` give, without defaults. */
export function settingsOf({ set = [], configured }: SettingsFlags): CheckedSettings {
  return { ...configured, ...Object.fromEntries(set.map(assignment)) };
}

/** The flags of the command `name` that `settings` stand for. */
function flagsFor(settings: CheckedSettings, name: string): Flags {
  const flags: Flags = {};
  for (const [option, value] of Object.entries(settings)) {
    const { flag, commands } = ROWS[option];
    if (flag === undefined || commands?.includes(name) === false) continue;
    flags[keyOf(`--${flag}`)] = flag === "limit"
      ? [...flags.limit as unknown[] ?? [], { [option.slice("limits.".length)]: value }]
      : value;
  }
  return flags;
}

/** `upper`, and whatever of `lower` neither repeats nor contradicts it. */
function overlay(lower: Flags, upper: Flags, known: readonly Flag[]): Flags {
  const kept = { ...lower }, steps = (upper.steps as Step[] | undefined)?.length;
  for (const { spec, conflicts = [], ordered } of known) {
    const key = keyOf(spec);
    if (upper[key]) { for (const other of conflicts) delete kept[other]; }
    if (conflicts.some((other) => upper[other]) || ordered && steps) delete kept[key];
  }
  const limit = [lower.limit ?? [], upper.limit ?? []].flat();
  return { ...kept, ...upper, limit, steps: (steps ? upper : lower).steps ?? [] };
}

/** Whether the command line names the file to write, and so by its suffix the format. */
function namesOutput({ name, operands, flags }: Invocation): boolean {
  if (flags.output !== undefined) return flags.output !== "-";
  return name === "convert" && operands.length === 2 && flags.outDir === undefined;
}

/** The flags of `invocation`, with defaults from `--set` and, below those, from `--config`. */
export async function configuredFlags(invocation: Invocation): Promise<Flags> {
  const { name, command, flags: typed } = invocation, layers: Layer[] = [];
  const set = flagsFor(settingsOf(typed), name);
  let bindings: Layer["bindings"];
  for (const file of typed.config as string[] | undefined ?? []) {
    const { readConfig } = await import("./config.ts");
    const read = await readConfig(file, name, FOLDERS, bindings);
    bindings = read[0].bindings;
    layers.push(...read);
  }
  const defaults = [
    ...layers.flatMap(({ options, flags }) => [flagsFor(options, name), flags]),
    set,
  ]
    .reduce((lower, upper) => overlay(lower, upper, command.flags), {});
  if (namesOutput(invocation)) { for (const key of ["to", "output"]) delete defaults[key]; }
  const configured = Object.assign({}, ...layers.map(({ options }) => options));
  const standing = Object.keys(defaults).filter((key) => (typed[key] ?? set[key]) === undefined);
  const flags = overlay(defaults, typed, command.flags);
  return { ...flags, configured, standing, ...bindings && { bindings } };
}
