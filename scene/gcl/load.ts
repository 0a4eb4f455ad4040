/** Commands, geometry and cameras from files. */

import { OoglError, quoted } from "../../core/error.ts";
import { detect, headOf } from "../../formats/detect/detect.ts";
import { type Literal, type Value, word } from "../../formats/gcl/values.ts";
import { wholeInput } from "../../formats/stream/input.ts";
import type { Kind } from "../../formats/oogl/read/context.ts";
import { startsObject } from "../../formats/oogl/read/object.ts";
import { OPEN_PAREN, warnOfLeftovers } from "../../formats/oogl/read/words.ts";
import { asScene } from "../../formats/stream/parse.ts";
import type { Parsing, ResolvedFile } from "../../formats/stream/parsing.ts";
import { END, type Scanner } from "../../formats/stream/scanner.ts";
import { toBytes, utf16Decoder } from "../../formats/stream/text.ts";
import type { Geom } from "../../geometry/model/geom.ts";
import { addModel } from "../models.ts";
import { type Call, type Command, command, type Evaluated, type Outcome } from "./command.ts";
import { type Channel, parseFile, type Running, STANDARD } from "./effects.ts";
import { admit, flattened } from "./evaluate.ts";
import { output, requireFile, searchPath } from "./files.ts";
import { currentLiteral } from "./literals.ts";
import { CommandReader, type Reading, type Statement, type Surroundings } from "./reader.ts";
import { closeChannel, type State } from "./state.ts";
import { itemsOf } from "./variables.ts";

/** A reader of an input that is all in memory. */
export function readerOf(
  { source, bytes }: { readonly source?: string; readonly bytes: Uint8Array },
  surroundings: Surroundings,
): CommandReader {
  const decoder = utf16Decoder(bytes), { limits } = surroundings.state();
  const plain = decoder ? toBytes(decoder.decode(bytes)) : bytes;
  return new CommandReader(wholeInput(plain, { source, limits }), surroundings);
}

/** An input that is all in memory never asks for bytes. */
export function inMemory<T>(step: Reading<T> | Parsing<T>): Running<T> {
  return step as Running<T>;
}

function* runFile(
  state: State,
  file: ResolvedFile,
  call: Call,
  channel: Channel,
): Running<Outcome> {
  const loading = [...call.loading, file.source], first = call.loading.indexOf(file.source);
  if (first >= 0) {
    const chain = loading.slice(first).map(quoted).join(" -> ");
    throw new OoglError(`cycle: a file loads itself (${chain})`);
  }
  const reader = readerOf(file, { commands: call.commands, state: () => state });
  for (let statement; !state.exited && (statement = yield* inMemory(reader.next()));) {
    state = yield* admit(state, statement);
    ({ state } = yield* call.evaluate(state, statement.expression, { loading, channel }));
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
  const statements: Statement[] = [], values: Value[] = [];
  do {
    const statement = yield* inMemory(reader.nextValue(kind));
    if (statement.error) throw statement.error;
    state = yield* admit(state, statement);
    statements.push(statement);
  } while (kind === "geometry" && (yield* inMemory(startsObject(reader.scan))));
  const told = statements.at(-1)!.warnings, count = told.length;
  yield* inMemory(warnOfLeftovers(reader.scan, `the ${kind}`));
  for (const warning of told.slice(count)) yield { type: "warning", warning };
  for (const { expression } of statements) {
    values.push(currentLiteral(state.scene, expression as Literal));
  }
  return { state, value: values };
}

function* listen(): Running<Outcome> {
  yield { type: "listen" };
  return {};
}

function* load(state: State, name: string, kind: string | undefined, call: Call): Running<Outcome> {
  if (name === "-" && kind?.startsWith("command")) return yield* listen();
  const file = yield* requireFile(state, name, call), { commands, channel } = call;
  kind ??= yield* inMemory(contentOf(readerOf(file, { commands, state: () => state }).scan));
  if (kind.startsWith("command")) return yield* runFile(state, file, call, channel);
  const options = { name: name === "-" ? "stdin" : name.replace(/.*\//, ""), source: file.source };
  if (kind === "geometry" && !isOogl(file)) {
    return { scene: addModel(state.scene, yield* parseFile(file), options).scene };
  }
  const read = yield* readValues(state, file, kind as Kind, call), values = read.value as Literal[];
  if (kind === "camera") {
    return yield* call.evaluate(read.state, [
      word("-builtin-new-camera-"),
      options.name,
      values[0],
    ]);
  }
  const geom = asScene(values.map(({ value }) => value as Geom));
  return { state: read.state, scene: addModel(read.state.scene, geom, options).scene };
}

/** Runs a file on a channel of its own, whose answers are then written to `answers`. */
function* runInto(state: State, file: ResolvedFile, answers: string, call: Call): Running<Outcome> {
  const channel = `file ${answers}`, chunks: Uint8Array[] = [];
  const running = flattened(runFile(state, file, call, channel));
  let step = running.next();
  while (!step.done) {
    const effect = step.value;
    let answer: unknown;
    try {
      if (effect.type === "print" && effect.channel === channel) {
        chunks.push(toBytes(effect.data).slice());
      } else if (effect.type === "snapshot" && effect.channel === channel && effect.file === "-") {
        throw new OoglError("a picture cannot go among the answers: give it a file of its own");
      } else answer = yield effect.type === "sleep" ? { ...effect, channel: call.channel } : effect;
    } catch (error) {
      step = running.throw(error);
      continue;
    }
    step = running.next(answer);
  }
  yield* output(state, answers, chunks, call);
  return { state: closeChannel(step.value.state!, channel) };
}

export const LOAD_COMMANDS: readonly Command[] = [
  command({
    name: "load",
    class: "language",
    args: { file: "word", kind: "command|commands|geometry|camera?" },
    help: "Runs the commands in FILE, or adds its geometry, of any format, or its camera.",
    run: (state, { file, kind }, call) => load(state, file, kind, call),
  }),
  command({
    name: "command",
    class: "language",
    args: { file: "word", answers: "word?" },
    help: "Runs the commands in FILE. What they write to - goes to ANSWERS, or to standard output.",
    *run(state, { file: name, answers = "-" }, call) {
      if (name === "-" && answers === "-") return yield* listen();
      const file = yield* requireFile(state, name, call);
      if (answers === "-") return yield* runFile(state, file, call, STANDARD);
      return yield* runInto(state, file, answers, call);
    },
  }),
  command({
    name: "read",
    class: "language",
    args: {
      kind: "geometry|camera|transform|ntransform|appearance|window|image",
      values: "oogl...",
    },
    help:
      "Reads OOGL for the handles that it defines, even in a branch not taken; (read command { ... }) runs commands.",
    run: () => ({}),
  }),
  command({
    name: "load-path",
    class: "language",
    args: {},
    help: "Gives the folders in which files are sought.",
    run: ({ loadPath }) => ({ value: loadPath }),
  }),
  command({
    name: "set-load-path",
    class: "language",
    args: { folders: "data" },
    help: "Seeks files in FOLDERS too, where + stands for the present path.",
    run(state, { folders }) {
      const loadPath = searchPath(state, itemsOf(folders, "folders"), state.loadPath);
      return { state: { ...state, loadPath } };
    },
  }),
];
