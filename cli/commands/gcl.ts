import process from "node:process";
import { OoglError } from "../../core/error.ts";
import { concatenate } from "../../core/lists.ts";
import { openFeed } from "../../formats/stream/feed.ts";
import type { ResolvedFile } from "../../formats/stream/parsing.ts";
import { failure, fs } from "../../io/system.ts";
import { createState } from "../../scene/gcl/state.ts";
import { createScene } from "../../scene/scene.ts";
import type { Command } from "../args/command.ts";
import { print, printError } from "../io/console.ts";
import type { StandardInput } from "../gcl/host.ts";
import { isRecoverable, Session } from "../gcl/session.ts";
import {
  INPUT_FLAGS,
  type InputFlags,
  inputNames,
  libraryOptions,
  LIMIT_FLAG,
  openInput,
  QUIET_FLAG,
} from "../io/inputs.ts";
import { type SettingsFlags, settingsOf } from "../args/settings.ts";

interface Flags extends InputFlags, SettingsFlags {
  readonly command?: readonly string[];
  readonly allowRun?: boolean;
  readonly modulePath?: readonly string[];
}

/** The chunks of a pipe or a terminal, read so that modules are served meanwhile. */
async function* awaited(name: string, signal: AbortSignal): AsyncGenerator<Uint8Array> {
  const isStandard = name === "-" || name === "/dev/stdin";
  const stream = isStandard ? process.stdin : fs().createReadStream(name);
  // A read that has begun cannot be called off, and would keep the process alive after (exit).
  const leave = (): void => {
    stream.destroy();
    process.getBuiltinModule("node:timers").setTimeout(() => process.exit(), 20).unref();
  };
  signal.addEventListener("abort", leave);
  try {
    yield* stream;
  } catch (error) {
    throw failure("read", isStandard ? "<stdin>" : name, error);
  }
  signal.removeEventListener("abort", leave);
}

async function runFile(
  session: Session,
  name: string,
  flags: Flags,
  signal: AbortSignal,
): Promise<void> {
  const { data, options } = await openInput(name, flags);
  const mayBlock = options.size === undefined && !(Symbol.asyncIterator in (data as object));
  await session.run(flags.allowRun && mayBlock ? awaited(name, signal) : data, options);
}

async function wholeInput(flags: Flags): Promise<ResolvedFile> {
  const { data, options } = await openInput("-", flags), chunks: Uint8Array[] = [];
  const feed = await openFeed(data, options);
  for (let chunk; (chunk = await feed.next());) chunks.push(new Uint8Array(chunk));
  return { source: "<stdin>", bytes: concatenate(chunks) };
}

/** Standard input can be read once. It `isTaken` if it is one of the scripts. */
function standardInput(isTaken: boolean, flags: Flags, run: () => Promise<void>): StandardInput {
  return {
    read() {
      if (isTaken) {
        throw new OoglError("standard input is taken; give the commands by -c or a file");
      }
      isTaken = true;
      return wholeInput(flags);
    },
    async run() {
      if (isTaken) return;
      isTaken = true;
      await run();
    },
  };
}

export const command: Command<Flags> = {
  operands: "[file...]",
  details:
    "Runs the files, then each -c; with neither, standard input. A command runs as soon as " +
    "its parenthesis closes. After an error the next command runs, and the exit status is 1. " +
    '"(help)" tells of the commands.',
  flags: [
    { spec: "-c, --command <text>", help: "Run these commands (may be repeated)", repeats: true },
    { spec: "--allow-run", help: "Let commands start programs: modules, shell and |PROGRAM" },
    {
      spec: "--module-path <dir>",
      help: "Define the modules of the .geomview-* files here (may be repeated)",
      repeats: true,
    },
    ...INPUT_FLAGS.filter(({ spec }) => spec.startsWith("--load-path")),
    LIMIT_FLAG,
    QUIET_FLAG,
  ],
  examples: [
    "oogl gcl scene.gcl",
    "oogl gcl -c '(load model.off) (look) (snapshot c0 model.png)'",
    "oogl gcl --allow-run --module-path examples -c '(emodule-start Ripple)'",
    "simulation | oogl gcl",
  ],
  async run(operands, flags) {
    const { command: texts = [], loadPath, modulePath, allowRun } = flags;
    const names = texts.length > 0 && operands.length === 0 ? [] : inputNames(operands);
    const { limits, onWarning } = libraryOptions(flags), reading = new AbortController();
    let status = 0;
    const onError = (
      error: OoglError,
    ): void => (status = 1, printError(`oogl: ${error.message}\n`));
    const scene = createScene({ look: "geomview", options: settingsOf(flags) });
    const state = createState(scene, { loadPath, modulePath, limits });
    const session: Session = new Session(state, {
      print,
      onError,
      onWarning: onWarning!,
      limits,
      allowRun,
      sharesInput: !names.includes("-"),
      input: standardInput(
        names.includes("-"),
        flags,
        () => runFile(session, "-", flags, reading.signal),
      ),
    });
    try {
      if (modulePath) await session.run("(rehash-emodule-path)", { source: "--module-path" });
      for (const name of names) {
        if (session.state.exited) break;
        await runFile(session, name, flags, reading.signal).catch((error) => {
          if (!isRecoverable(error)) throw error;
          onError(error);
        });
      }
      for (const text of texts) await session.run(text, { source: "-c" });
      await session.finish();
    } finally {
      await session.close();
      reading.abort();
    }
    return status;
  },
};
