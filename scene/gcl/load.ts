/** Commands, geometry and cameras from files. */

import { OoglError, quoted } from "../../core/error.ts";
import { detect, headOf } from "../../formats/detect/detect.ts";
import { type Literal, word } from "../../formats/gcl/values.ts";
import { wholeInput } from "../../formats/stream/input.ts";
import type { Kind } from "../../formats/oogl/read/context.ts";
import { startsObject } from "../../formats/oogl/read/reader.ts";
import { OPEN_PAREN, warnOfLeftovers } from "../../formats/oogl/read/words.ts";
import type { Parsing, ResolvedFile } from "../../formats/stream/parsing.ts";
import { END, type Scanner } from "../../formats/stream/scanner.ts";
import { toBytes, utf16Decoder } from "../../formats/stream/text.ts";
import type { Geom } from "../../geometry/model/geom.ts";
import { addModel } from "../models.ts";
import {
  type Call,
  type Command,
  command,
  type Evaluated,
  type Outcome,
  query,
} from "./command.ts";
import { relay, type Running, STANDARD } from "./effects.ts";
import { admit, trampoline } from "./evaluate.ts";
import { output, requireFile, searchPath } from "./files.ts";
import { currentLiteral } from "./literals.ts";
import { CommandReader, type ReaderContext, type Reading, type Statement } from "./reader.ts";
import { closeChannel, type State } from "./state.ts";
import { itemsOf } from "./variables.ts";
import { asScene } from "../../geometry/model/hierarchy.ts";

/** A reader of an input that is all in memory. */
export function readerOf(
  { source, bytes }: { readonly source?: string; readonly bytes: Uint8Array },
  context: ReaderContext,
): CommandReader {
  const decoder = utf16Decoder(bytes), { limits } = context.state();
  const plain = decoder ? toBytes(decoder.decode(bytes)) : bytes;
  return new CommandReader(wholeInput(plain, { source, limits }), context);
}

/** An input that is all in memory never asks for bytes. */
export function inMemory<T>(step: Reading<T> | Parsing<T>): Running<T> {
  return step as Running<T>;
}

function* runFile(state: State, file: ResolvedFile, call: Call): Running<Outcome> {
  const loading = [...call.loading, file.source], first = call.loading.indexOf(file.source);
  if (first >= 0) {
    const chain = loading.slice(first).map(quoted).join(" -> ");
    throw new OoglError(`cycle: a file loads itself (${chain})`);
  }
  const reader = readerOf(file, { commands: call.commands, state: () => state });
  for (let statement; !state.exited && (statement = yield* inMemory(reader.next()));) {
    state = yield* admit(state, statement);
    ({ state } = yield* call.evaluate(state, statement.expression, {
      loading,
      channel: call.channel,
    }));
  }
  return { state };
}

const CAMERA_WORDS = ["camera", "camtoworld", "worldtocam", "perspective", "fov", "halfyfield"];

function* contentOf(scan: Scanner): Parsing<"command" | "camera" | "geometry"> {
  const byte = yield* scan.peek();
  if (byte === OPEN_PAREN || byte === END) return "command";
  while (yield* scan.accept("{"));
  const next = String.fromCharCode(
    ...scan.bytes.subarray(scan.pos, Math.min(scan.pos + 16, scan.end)),
  );
  return CAMERA_WORDS.includes(next.split(/[\s{]/)[0]) ? "camera" : "geometry";
}

function isOogl({ bytes, source }: ResolvedFile): boolean {
  return detect(headOf(bytes, true, bytes.length), { source })?.name === "oogl";
}

/** The OOGL in a file, which shares the scene's handles. */
function* readValues(state: State, file: ResolvedFile, kind: Kind, call: Call): Running<Evaluated> {
  const reader = readerOf(file, { commands: call.commands, state: () => state });
  const statements: Statement[] = [];
  do {
    const statement = yield* inMemory(reader.nextValue(kind));
    if (statement.error) throw statement.error;
    state = yield* admit(state, statement);
    statements.push(statement);
  } while (kind === "geometry" && (yield* inMemory(startsObject(reader.scan))));
  const told = statements.at(-1)!.warnings, count = told.length;
  yield* inMemory(warnOfLeftovers(reader.scan, `the ${kind}`));
  for (const warning of told.slice(count)) yield { type: "warning", warning };
  const value = statements.map(({ expression }) =>
    currentLiteral(state.scene, expression as Literal)
  );
  return { state, value };
}

function* load(
  state: State,
  name: string,
  kind: string | undefined,
  call: Call,
): Running<Outcome | void> {
  if (name === "-" && kind?.startsWith("command")) return void (yield { type: "listen" });
  const file = yield* requireFile(state, name, call), { commands } = call;
  kind ??= yield* inMemory(contentOf(readerOf(file, { commands, state: () => state }).scan));
  if (kind.startsWith("command")) return yield* runFile(state, file, call);
  const options = { name: name === "-" ? "stdin" : name.replace(/.*\//, ""), source: file.source };
  if (kind === "geometry" && !isOogl(file)) {
    return { scene: addModel(state.scene, (yield { type: "parse", file }) as Geom, options).scene };
  }
  const read = yield* readValues(state, file, kind as Kind, call), values = read.value as Literal[];
  if (kind === "camera") {
    const creation = [word("-builtin-new-camera-"), options.name, values[0]];
    return yield* call.evaluate(read.state, creation);
  }
  const geom = asScene(values.map(({ value }) => value as Geom));
  return { state: read.state, scene: addModel(read.state.scene, geom, options).scene };
}

/** Runs a file on a channel of its own, whose answers are then written to `answers`. */
function* runInto(state: State, file: ResolvedFile, answers: string, call: Call): Running<Outcome> {
  const channel = `file ${answers}`, chunks: Uint8Array[] = [];
  const running = trampoline(runFile(state, file, { ...call, channel }));
  const ran = yield* relay(running, function* (effect) {
    if (effect.type === "print" && effect.channel === channel) {
      chunks.push(toBytes(effect.data).slice());
    } else if (effect.type === "snapshot" && effect.channel === channel && effect.file === "-") {
      throw new OoglError("a picture cannot go among the answers: give it a file of its own");
    } else return yield effect.type === "sleep" ? { ...effect, channel: call.channel } : effect;
  });
  yield* output(state, answers, chunks, call);
  return { state: closeChannel(ran.state!, channel) };
}

export const LOAD_COMMANDS: readonly Command[] = [
  command({
    name: "load",
    args: { file: "word", kind: "command|commands|geometry|camera?" },
    help: "Runs the commands in FILE, or adds its geometry, of any format, or its camera.",
    run: (state, { file, kind }, call) => load(state, file, kind, call),
  }),
  command({
    name: "command",
    args: { file: "word", answers: "word?" },
    help: "Runs the commands in FILE. What they write to - goes to ANSWERS, or to standard output.",
    *run(state, { file: name, answers = "-" }, call) {
      if (name === "-" && answers === "-") return void (yield { type: "listen" });
      const file = yield* requireFile(state, name, call);
      if (answers === "-") return yield* runFile(state, file, { ...call, channel: STANDARD });
      return yield* runInto(state, file, answers, call);
    },
  }),
  command({
    name: "read",
    args: {
      kind: "geometry|camera|transform|ntransform|appearance|window|image",
      values: "oogl...",
    },
    help:
      "Reads OOGL for the handles that it defines, even in a branch not taken; (read command { ... }) runs commands.",
    run: () => ({}),
  }),
  query("load-path", "Gives the folders in which files are sought.", ({ loadPath }) => loadPath),
  command({
    name: "set-load-path",
    args: { folders: "data" },
    help: "Seeks files in FOLDERS too, where + stands for the present path.",
    run(state, { folders }) {
      const loadPath = searchPath(state, itemsOf(folders, "folders"), state.loadPath);
      return { state: { ...state, loadPath } };
    },
  }),
];
