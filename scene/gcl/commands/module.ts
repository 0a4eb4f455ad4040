/** The table of external modules, and the commands that run programs. */

import { OoglError, quoted } from "../../../core/error.ts";
import { printed } from "../../../formats/gcl/print.ts";
import { word } from "../../../formats/gcl/values.ts";
import { type Call, type Command, command, type Outcome, query } from "../command.ts";
import { print, type Running } from "../effects.ts";
import { searchPath } from "../files.ts";
import { type Module, type ModuleTable, slice, type State } from "../state.ts";

/** How many modules have been started. A channel's name is never used twice. */
const STARTED = slice("modules started", 0);
/** A module that starts itself must not take all the system's processes. */
const MOST_RUNNING = 256;

function withModules(state: State, change: Partial<ModuleTable>): State {
  return { ...state, modules: { ...state.modules, ...change } };
}

function shellLine(words: readonly string[]): string {
  const line = words.join(" ");
  if (line.trim() === "") throw new OoglError("expected a shell command");
  return line;
}

/** By its name in the table, or else by its command line or its program. */
function named<T extends Module>(modules: readonly T[], name: string): T | undefined {
  return modules.find((module) => module.name === name) ??
    modules.find(({ command }) => {
      const [program] = command.trim().split(/\s/);
      return [command, program, program.replace(/.*\//, "")].includes(name);
    });
}

function* start(state: State, module: Module): Running<Outcome> {
  const { environment, modules: { path, running } } = state, count = STARTED.get(state) + 1;
  if (running.length >= MOST_RUNNING) {
    throw new OoglError(`${MOST_RUNNING} modules are running already`);
  }
  const channel = `module ${count}`;
  yield { type: "start", channel, command: module.command, environment, path };
  const started = withModules(state, { running: [...running, { ...module, channel }] });
  return { state: STARTED.set(started, count) };
}

/** The last definition of a name holds, so the first folder of the path is read last. */
function* rehash(state: State, call: Call): Running<Outcome> {
  const folders = state.modules.path.toReversed();
  state = withModules(state, { defined: [] });
  for (const folder of folders) {
    for (const name of ((yield { type: "list", folder }) ?? []) as string[]) {
      if (!name.startsWith(".geomview-") || name.endsWith("~")) continue;
      const load = [word("load"), `${folder}/${name}`, "command"];
      ({ state } = yield* call.evaluate(state, Object.assign(load, { place: call.location })));
    }
  }
  return { state };
}

export const MODULE_COMMANDS: readonly Command[] = [
  command({
    name: "emodule-clear",
    args: {},
    help: "Forgets every module's definition. Those that are running go on.",
    run: (state) => ({ state: withModules(state, { defined: [] }) }),
  }),
  command({
    name: "emodule-define",
    aliases: ["ui-emotion-program"],
    args: { name: "word", words: "word..." },
    help: "Defines the module NAME as the shell command WORDS.",
    run(state, { name, words }) {
      const others = state.modules.defined.filter((module) => module.name !== name);
      const defined = [...others, { name, command: shellLine(words) }];
      return { state: withModules(state, { defined }) };
    },
  }),
  command({
    name: "emodule-defined",
    args: { name: "word" },
    help: "Gives the shell command of the module NAME, or nil.",
    run: ({ modules }, { name }) => ({ value: named(modules.defined, name)?.command ?? false }),
  }),
  command({
    name: "emodule-isrunning",
    args: { name: "word" },
    help: "Whether a module with this NAME, or of this program, is running.",
    run: ({ modules }, { name }) => ({ value: named(modules.running, name) !== undefined }),
  }),
  query(
    "emodule-path",
    "Gives the folders in which modules are sought.",
    ({ modules }) => modules.path,
  ),
  command({
    name: "emodule-run",
    aliases: ["|"],
    args: { words: "word..." },
    help: "Starts the shell command WORDS as a module. Needs --allow-run.",
    run: (state, { words }) => start(state, { name: shellLine(words), command: shellLine(words) }),
  }),
  command({
    name: "emodule-sort",
    args: {},
    help: "Sorts the defined modules by name.",
    run(state) {
      const key = ({ name }: Module): string => name.toLowerCase();
      const order = (a: Module, b: Module): number => +(key(a) > key(b)) - +(key(a) < key(b));
      return { state: withModules(state, { defined: state.modules.defined.toSorted(order) }) };
    },
  }),
  command({
    name: "emodule-start",
    aliases: ["ui-emotion-run"],
    args: { name: "word" },
    help: "Starts the defined module NAME. Needs --allow-run.",
    run(state, { name }) {
      const module = named(state.modules.defined, name);
      if (module) return start(state, module);
      throw new OoglError(`no module is called ${quoted(name)}; see --module-path`);
    },
  }),
  command({
    name: "emodule-transmit",
    args: { name: "word", list: "data" },
    help: "Sends LIST as one line to the module NAME, or gives nil if it is not running.",
    *run({ modules }, { name, list }, call) {
      const module = named(modules.running, name);
      if (module) yield* print(module.channel, `${printed(list, call)}\n`);
      return { value: module !== undefined };
    },
  }),
  command({
    name: "input-translator",
    args: { prefix: "word", program: "word" },
    help:
      "Reads files that begin with PREFIX through the shell command PROGRAM. Needs --allow-run.",
    *run({ environment }, { prefix, program }) {
      if (prefix === "") throw new OoglError("the prefix is empty");
      const command = shellLine([program]);
      yield { type: "translate", prefix, command, environment };
    },
  }),
  command({
    name: "rehash-emodule-path",
    args: {},
    help: "Defines the modules anew from the .geomview-* files on the module path.",
    run: (state, _, call) => rehash(state, call),
  }),
  command({
    name: "set-emodule-path",
    args: { folders: "list" },
    help: "Seeks modules in FOLDERS, where + stands for the present path, and defines them anew.",
    run(state, { folders }, call) {
      const path = searchPath(state, folders, state.modules.path);
      return rehash(withModules(state, { path }), call);
    },
  }),
  command({
    name: "shell",
    aliases: ["!"],
    args: { words: "word..." },
    help: "Runs the shell command WORDS and waits for it. Needs --allow-run.",
    *run({ environment }, { words }) {
      yield { type: "run", command: shellLine(words), environment };
    },
  }),
];
