import { OoglError } from "../../core/error.ts";
import { concatenate } from "../../core/lists.ts";
import { openFeed } from "../../formats/stream/feed.ts";
import type { ResolvedFile } from "../../formats/stream/parsing.ts";
import { failure } from "../../io/failure.ts";
import { statOf, system } from "../../io/system.ts";
import { createState } from "../../scene/gcl/state.ts";
import { createScene } from "../../scene/scene.ts";
import type { Command } from "../args/command.ts";
import { type SettingsFlags, settingsOf } from "../args/settings.ts";
import type { StandardInput } from "../gcl/host.ts";
import { isRecoverable, Session } from "../gcl/session.ts";
import { print, printError } from "../io/console.ts";
import {
  announceInput,
  INPUT_FLAGS,
  type InputFlags,
  inputNames,
  libraryOptions,
  LIMIT_FLAG,
  openInput,
  QUIET_FLAG,
} from "../io/inputs.ts";
import { wholeNumberFrom } from "../args/values.ts";

interface Flags extends InputFlags, SettingsFlags {
  readonly command?: readonly string[];
  readonly jobs?: number;
  readonly allowRun?: boolean;
  readonly modulePath?: readonly string[];
}

/** The chunks of a pipe or a terminal, read so that modules are served meanwhile. */
async function* awaited(
  file: string | 0,
  source: string,
  signal: AbortSignal,
): AsyncGenerator<Uint8Array> {
  try {
    yield* system().stream(file, signal);
  } catch (error) {
    throw failure("read", source, error);
  }
}

async function runFile(
  session: Session,
  name: string,
  flags: Flags,
  signal: AbortSignal,
): Promise<void> {
  const isStandard = name === "-" || name === "/dev/stdin", source = isStandard ? "<stdin>" : name;
  const info = flags.allowRun ? isStandard ? system().statInput() : statOf(name) : undefined;
  if (info?.kind === "device" || info?.kind === "other") {
    if (name === "-") announceInput(flags);
    return await session.run(awaited(isStandard ? 0 : name, source, signal), { source });
  }
  const { data, options } = await openInput(name, flags);
  await session.run(data, options);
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
    {
      spec: "--jobs <n>",
      help: "Most snapshots drawn at once (default: one for each core)",
      parse: wholeNumberFrom(1),
    },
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
    const onError = ({ message }: OoglError): void => {
      status = 1;
      printError(`oogl: ${message}\n`);
    };
    const scene = createScene({ look: "geomview", options: settingsOf(flags) });
    const state = createState(scene, { loadPath, modulePath, limits });
    const session: Session = new Session(state, {
      print,
      onError,
      onWarning: onWarning!,
      limits,
      allowRun,
      jobs: flags.jobs,
      queuesSnapshots: true,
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
