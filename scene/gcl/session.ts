/** Commands that answer questions, print, give help or end the session. */

import { OoglError, quoted } from "../../core/error.ts";
import { printed } from "../../formats/gcl/print.ts";
import { toBytes } from "../../formats/stream/text.ts";
import { suggestion } from "../../core/suggest.ts";
import { nameOf, resolveIds } from "../ids.ts";
import { usageOf } from "./arguments.ts";
import { type Call, type Command, command, query } from "./command.ts";
import { print } from "./effects.ts";
import { output } from "./files.ts";

/** The release of Geomview whose language this is. Modules compare it with what they need. */
const LANGUAGE_VERSION = "1.9.5";

/** Whether `name` fits the pieces of a pattern, between which anything may stand. */
function fits(name: string, pieces: readonly string[]): boolean {
  let at = pieces[0].length;
  if (!name.startsWith(pieces[0])) return false;
  for (const piece of pieces.slice(1, -1)) {
    at = name.indexOf(piece, at);
    if (at < 0) return false;
    at += piece.length;
  }
  return name.slice(at).endsWith(pieces.at(-1)!);
}

function matching(pattern: string, { commands }: Call): Command[] {
  if (!pattern.includes("*") && commands.has(pattern)) return [commands.get(pattern)!];
  const names = [...commands.keys()], pieces = pattern.split("*");
  const found = pieces.length > 1 ? names.filter((name) => fits(name, pieces)) : [];
  if (found.length === 0) {
    throw new OoglError(`no command matches ${quoted(pattern)}${suggestion(pattern, names)}`);
  }
  const matches = new Set(found.map((name) => commands.get(name)!));
  return [...matches].sort((a, b) => a.name < b.name ? -1 : 1);
}

function explanation(command: Command): string {
  const also = command.aliases?.length ? ` Also spelt ${command.aliases.join(", ")}.` : "";
  return `${usageOf(command)}\n  ${command.help}${also}\n`;
}

function nameList(commands: readonly Command[]): string {
  return `${commands.map(({ name }) => name).join(" ")} `.replace(/(.{1,79}) /g, "$1\n");
}

export const SESSION_COMMANDS: readonly Command[] = [
  command({
    name: "echo",
    args: { items: "expression..." },
    help: "Writes ITEMS to the asker with spaces between and no line end; alone, just a line end.",
    *run(state, { items }, call) {
      const texts: string[] = [];
      for (const item of items) {
        const result = yield* call.evaluate(state, item);
        texts.push(typeof item === "string" ? item : printed(result.value, call));
        state = result.state;
      }
      if (!state.exited) yield* print(call.channel, items.length > 0 ? texts.join(" ") : "\n");
      return { state };
    },
  }),
  command({
    name: "write-sexpr",
    args: { file: "word", value: "value" },
    help: "Writes VALUE to FILE as one line.",
    *run(state, { file, value }, call) {
      yield* output(state, file, [toBytes(`${printed(value, call)}\n`)], call);
    },
  }),
  command({
    name: "exit",
    aliases: ["quit"],
    args: {},
    help: "Ends the session; no later command runs.",
    *run(state) {
      yield { type: "exit" };
      return { state: { ...state, exited: true } };
    },
  }),
  command({
    name: "help",
    aliases: ["?"],
    args: { pattern: "word?" },
    help: "Shows how a command is called, or lists those that fit a PATTERN with *.",
    *run(_state, { pattern = "*" }, call) {
      const found = matching(pattern, call);
      yield* print(call.channel, found.length > 1 ? nameList(found) : `${usageOf(found[0])}\n`);
    },
  }),
  command({
    name: "morehelp",
    aliases: ["??"],
    args: { pattern: "word?" },
    help: "Explains each command that fits PATTERN, in which * stands for anything.",
    *run(_state, { pattern = "*" }, call) {
      yield* print(call.channel, matching(pattern, call).map(explanation).join(""));
    },
  }),
  command({
    name: "all",
    args: { kind: "geometry|camera|emodule", which: "defined|running?" },
    help: "Gives the names of all objects, cameras, or defined or running modules.",
    run({ scene, modules }, { kind, which = "defined" }) {
      const things = { geometry: scene.objects, camera: scene.cameras, emodule: modules[which] };
      return { value: things[kind].map(({ name }) => name) };
    },
  }),
  command({
    name: "real-id",
    args: { id: "id" },
    help: "Gives the name of what ID stands for, or nil if there is no such thing.",
    run({ scene }, { id: word }) {
      const ids = resolveIds(scene, word);
      return { value: ids.length === 1 ? nameOf(scene, ids[0]) ?? ids[0] : ids.length > 0 && word };
    },
  }),
  command({
    name: "setenv",
    args: { name: "word", value: "word" },
    help: "Sets a variable for $NAME in file names and for the programs that are started.",
    run(state, { name, value }) {
      if (name === "" || name.includes("=") || (name + value).includes("\0")) {
        throw new OoglError(`an environment cannot hold ${quoted(`${name}=${value}`)}`);
      }
      return { state: { ...state, environment: { ...state.environment, [name]: value } } };
    },
  }),
  query("geomview-version", "Gives the release whose language this is.", () => LANGUAGE_VERSION),
  query("sgi", "Gives nil: this is no SGI workstation.", () => false),
  query("NeXT", "Gives nil: this is no NeXT workstation.", () => false),
];

/** What only a display, a mouse or Geomview's own insides would notice. */
const IGNORED = [
  ...["cursor", "cursor-still", "cursor-twitch", "dither", "draw", "freeze", "redraw"],
  ...["event-keys", "event-mode", "event-pick", "process-events", "rawevent"],
  ...["dump-handles", "dump-pools", "inhibit-warning", "regtable"],
  ...["ui-cam-focus", "ui-freeze", "ui-html-browser", "ui-motion", "ui-panel", "ui-pdf-viewer"],
];

export const IGNORED_COMMANDS: readonly Command[] = IGNORED.map((name) =>
  command({
    name,
    args: { anything: "data..." },
    help: "Is accepted, and does nothing.",
    run: () => ({}),
  })
);
