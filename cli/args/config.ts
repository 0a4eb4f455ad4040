/** The file of `--config`: options and flag defaults, for all commands or for one, and key bindings. */

import { OoglError, quoted } from "../../core/error.ts";
import { concatenate } from "../../core/lists.ts";
import { decodeText, utf16Decoder } from "../../formats/stream/text.ts";
import { chunksOf } from "../../io/sources.ts";
import { locate, paths, resolvePath } from "../../io/system.ts";
import { type JsonMember, type JsonNode, parseJson, placeIn } from "../../options/json.ts";
import { type Folders, parseValue } from "../../options/values.ts";
import { ROWS } from "../../options/schema.ts";
import { type CheckedSettings, optionValue } from "../../options/settings.ts";
import { suggestion } from "../../core/suggest.ts";
import type { Bindings } from "../../scene/actions/presets.ts";
import { COMMANDS, loadCommand } from "../table.ts";
import {
  clashIn,
  type Flag,
  keyOf,
  longName,
  parseValueOf,
  type Step,
  takesValue,
  UsageError,
} from "./command.ts";

/** What one part of a file gives to a command. */
export interface Layer {
  readonly options: CheckedSettings;
  readonly flags: Record<string, unknown>;
  /** In a file's first layer: the key bindings in force after it, if any file has changed them. */
  readonly bindings?: Bindings;
}

interface ConfigFile {
  readonly folders: Folders;
  /** An error at an index into the text. */
  error(at: number, reason: string): OoglError;
}

const VERSION = 1;
const MOST_BYTES = 1 << 20;
const MOST_KEYS = 1000;
const LAYER_KEYS = ["options", "flags"];
const TOP_KEYS = ["version", ...LAYER_KEYS, "commands", "bindings"];
/** A file may have come with someone else's data, so it grants no permission. */
const TYPED_ONLY = /^(allow.*|config|set|help)$/;

function readText(path: string): string {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for (const chunk of chunksOf(path, path)) {
    size += chunk.length;
    if (size > MOST_BYTES) {
      throw new OoglError("a configuration has at most 1 MiB", { source: path });
    }
    chunks.push(chunk.slice());
  }
  const bytes = concatenate(chunks);
  return (utf16Decoder(bytes)?.decode(bytes) ?? decodeText(bytes)).replace(/^\uFEFF/, "");
}

/** Runs `step`, whose errors are the fault of what stands at `at`. */
function locateErrors<T>(file: ConfigFile, at: number, step: () => T): T {
  try {
    return step();
  } catch (error) {
    const ours = error instanceof OoglError || error instanceof UsageError;
    throw ours ? file.error(at, error.message) : error;
  }
}

function membersOf(file: ConfigFile, node: JsonNode | undefined): readonly JsonMember[] {
  if (node && !node.members) throw file.error(node.at, "expected an object in braces");
  return node?.members ?? [];
}

/** The members of an object whose keys must be among `names`, each once. */
function sections(
  file: ConfigFile,
  node: JsonNode | undefined,
  what: string,
  names: readonly string[],
): Map<string, JsonNode> {
  const found = new Map<string, JsonNode>();
  for (const { key, at, node: value } of membersOf(file, node)) {
    if (!names.includes(key)) {
      const hint = suggestion(key, names) || `; expected one of ${names.join(", ")}`;
      throw file.error(at, `unknown ${what} ${quoted(key)}${hint}`);
    }
    if (found.has(key)) throw file.error(at, `${quoted(key)} is given twice`);
    found.set(key, value);
  }
  return found;
}

function* flattenKeys(members: readonly JsonMember[], prefix = ""): Generator<JsonMember> {
  for (const { key, at, node } of members) {
    if (node.members && !Object.hasOwn(ROWS, prefix + key)) {
      yield* flattenKeys(node.members, `${prefix}${key}.`);
    } else yield { key: prefix + key, at, node };
  }
}

function optionsIn(file: ConfigFile, section: JsonNode | undefined): CheckedSettings {
  const options: Record<string, unknown> = {};
  for (const { key, at, node } of flattenKeys(membersOf(file, section))) {
    if (Object.hasOwn(options, key)) throw file.error(at, `${quoted(key)} is given twice`);
    const fault = Object.hasOwn(ROWS, key) ? node.at : at;
    options[key] = locateErrors(file, fault, () => optionValue(key, node.value, file.folders));
  }
  return options;
}

/** The value of one use of a flag. A list of numbers stands for them with commas between. */
function useOf(flag: Flag, given: unknown, folders: Folders): unknown {
  const isNumbers = [given].flat().every((item) => typeof item === "number");
  if (typeof given !== "string" && !isNumbers) throw new UsageError("Expected text or a number.");
  let text = String(given);
  if (/<(file|dir|path)>/.test(flag.spec) && text !== "-" && locate(text) === text) {
    text = parseValue("path", text, folders);
  }
  return parseValueOf(flag, text);
}

/** The value of each use of a flag. */
function usesOf(flag: Flag, given: unknown, folders: Folders): unknown[] {
  try {
    if (!takesValue(flag)) {
      if (typeof given === "boolean") return [given || undefined];
      throw new UsageError("Expected true or false.");
    }
    const several = (flag.repeats || flag.ordered) && Array.isArray(given) &&
      !(given.length > 0 && given.every((item) => typeof item === "number"));
    return (several ? given : [given]).map((item) => useOf(flag, item, folders));
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    throw new UsageError(`--${longName(flag.spec)} cannot have this value. ${error.message}`);
  }
}

/** Flags may be written `load-path`, `--load-path` or `loadPath`. */
function flagName(key: string): string {
  return key.replace(/^--/, "").replace(/(?<=[a-z])[A-Z]/g, "-$&").toLowerCase();
}

/** The one-dash flags of Geomview's filters mean something else in each, so a file sets none. */
async function configurableFlags(name: string): Promise<readonly Flag[]> {
  const { legacy, flags } = await loadCommand(name);
  return legacy ? [] : flags;
}

/** Refuses a key that is a flag of none of `commands`, of which it loads no more than it must. */
async function checkFlagName(
  file: ConfigFile,
  { key, at }: JsonMember,
  commands: readonly string[],
): Promise<void> {
  const name = flagName(key), known: string[] = [];
  if (TYPED_ONLY.test(name)) {
    throw file.error(at, `--${name} can be given on the command line only`);
  }
  for (const command of commands) {
    known.push(...(await configurableFlags(command)).map(({ spec }) => longName(spec)));
    if (known.includes(name)) return;
  }
  throw file.error(at, `unknown flag ${quoted(key)}${suggestion(name, known)}`);
}

/** The values for those of `members` that are flags in `known`. */
function flagsIn(
  file: ConfigFile,
  members: readonly JsonMember[],
  known: readonly Flag[],
): Record<string, unknown> {
  const flags: Record<string, unknown> = {}, steps: Step[] = [];
  for (const { key: written, at, node } of members) {
    const flag = known.find(({ spec }) => longName(spec) === flagName(written));
    if (!flag) continue;
    const key = keyOf(flag.spec);
    if (key in flags) throw file.error(at, `${quoted(written)} is given twice`);
    const uses = locateErrors(file, node.at, () => usesOf(flag, node.value, file.folders));
    if (flag.ordered) steps.push(...uses.map((value) => ({ flag: key, value })));
    flags[key] = flag.repeats ? uses : uses.at(-1);
    const clash = clashIn(flags, known);
    if (clash) throw file.error(at, clash);
  }
  return { ...flags, steps };
}

/** One part of a file, as the first of `commands` sees it; its flags may be those of any of them. */
async function layerOf(
  file: ConfigFile,
  parts: Map<string, JsonNode>,
  commands: readonly string[],
): Promise<Layer> {
  const options = optionsIn(file, parts.get("options"));
  const members = membersOf(file, parts.get("flags"));
  for (const member of members) await checkFlagName(file, member, commands);
  const known = members.length > 0 ? await configurableFlags(commands[0]) : [];
  return { options, flags: flagsIn(file, members, known) };
}

/** `lower` as a `bindings` section changes it. One that names a preset starts afresh. */
async function bindingsIn(file: ConfigFile, node: JsonNode, lower?: Bindings): Promise<Bindings> {
  const { bind, clashes, createBindings } = await import("../../scene/actions/bindings.ts");
  const { sequenceOf } = await import("../../scene/actions/keys.ts");
  const parts = sections(file, node, "key", ["preset", "prefixes", "keys"]);
  const preset = parts.get("preset"), prefixes = parts.get("prefixes");
  let bindings = preset
    ? locateErrors(file, preset.at, () => createBindings({ preset: String(preset.value) }))
    : lower ?? createBindings();
  if (prefixes) {
    if (typeof prefixes.value !== "boolean") {
      throw file.error(prefixes.at, "expected true or false");
    }
    bindings = { ...bindings, prefixes: prefixes.value };
  }
  const actions = (await import("../../scene/actions/actions.ts")).createActions(),
    bound: string[] = [];
  const members = membersOf(file, parts.get("keys"));
  if (members.length > MOST_KEYS) {
    throw file.error(node.at, `at most ${MOST_KEYS} keys can be bound`);
  }
  for (const { key, at, node: { value, at: valueAt } } of members) {
    const sequence = locateErrors(file, at, () => sequenceOf(key));
    if (typeof value !== "string" && value !== null) {
      throw file.error(valueAt, "expected an action in quotes, or null to remove the binding");
    }
    const other = bound.find((other) => clashes(other, sequence));
    if (other === sequence) throw file.error(at, `${quoted(key)} is given twice`);
    if (other && value !== null) {
      throw file.error(
        at,
        `${quoted(key)} and ${quoted(other)} cannot both be typed: one begins the other`,
      );
    }
    if (value !== null) bound.push(sequence);
    bindings = locateErrors(file, valueAt, () => bind(bindings, sequence, value, { actions }));
  }
  return bindings;
}

/** The file at `path`, and its outermost sections. */
function openConfig(
  path: string,
  folders: Folders,
): { file: ConfigFile; top: Map<string, JsonNode> } {
  const text = readText(path), root = parseJson(text, path);
  const file: ConfigFile = {
    error: (at, reason) => new OoglError(reason, placeIn(text, at, path)),
    folders: {
      cwd: resolvePath(paths().dirname(path), folders.cwd),
      get home() {
        return folders.home;
      },
    },
  };
  // The version comes first: a later one may have keys that this one lacks.
  const version = membersOf(file, root).find(({ key }) => key === "version")?.node;
  if (version && typeof version.value !== "number") {
    throw file.error(version.at, `the version must be a number, without quotes: ${VERSION}`);
  }
  if (version && version.value !== VERSION) {
    throw file.error(version.at, `this oogl reads configurations of version ${VERSION} only`);
  }
  return { file, top: sections(file, root, "key", TOP_KEYS) };
}

/** Checks the whole file at `path`, and gives what it holds for `command`, the weakest first. */
export async function readConfig(
  path: string,
  command: string,
  folders: Folders,
  lower?: Bindings,
): Promise<Layer[]> {
  const { file, top } = openConfig(path, folders), section = top.get("bindings");
  const bindings = section ? await bindingsIn(file, section, lower) : lower;
  const names = COMMANDS.map(({ name }) => name);
  const layers: Layer[] = [{ ...await layerOf(file, top, [command, ...names]), bindings }];
  for (const [name, node] of sections(file, top.get("commands"), "command", names)) {
    const layer = await layerOf(file, sections(file, node, "key", LAYER_KEYS), [name]);
    if (name === command) layers.push(layer);
  }
  return layers;
}
