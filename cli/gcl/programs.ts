/** Starts other programs: shell commands that are waited for, and modules. */

import { messageOf, OoglError } from "../../core/error.ts";
import { type Pipe, type Program, type StartOptions, system } from "../../io/system.ts";
import type { Environment } from "../../scene/gcl/effects.ts";
import { Outbox, settlesWithin } from "./outbox.ts";

/** Seconds that a module gets to end by itself, and again after each signal. */
const GRACE = 0.5;

async function startShell(command: string, options: StartOptions): Promise<Program> {
  try {
    return await system().start(command, options);
  } catch (cause) {
    const message = messageOf(cause);
    const why = /Requires \w+ access|--allow-/.test(message)
      ? "Deno, too, must allow it; run or install oogl with deno's flags --allow-run --allow-env"
      : message;
    throw new OoglError(`cannot run a program: ${why}`, {}, { cause });
  }
}

/** Where a program's output goes, if it is not to share ours. */
export type Capture = (bytes: Uint8Array) => void;

export interface RunOptions {
  readonly environment?: Environment;
  /** Its standard input. */
  readonly input?: Iterable<Uint8Array>;
  /** Whether, without `input`, it may read our standard input. */
  readonly sharesInput?: boolean;
  readonly capture?: Capture;
  /** Takes its standard output instead, up to the very end. */
  readonly collect?: Capture;
}

async function feed(pipe: Pipe, input: Iterable<Uint8Array>): Promise<void> {
  try {
    // A program may end without reading all; its status tells.
    for (const chunk of input) if (await new Promise((done) => pipe.write(chunk, done))) break;
  } finally {
    pipe.end();
  }
}

/** Says how a program ended, unless it succeeded. */
export function describeFailure(status: number | string): string | undefined {
  if (typeof status === "string") return `was stopped by ${status}`;
  return status === 0 ? undefined : `ended with status ${status}`;
}

async function drain(stream?: AsyncIterable<Uint8Array>, take?: Capture): Promise<void> {
  for await (const chunk of stream ?? []) take!(chunk);
}

/** Runs `command` by `sh -c` to its end, and gives its exit status or signal. */
export async function runProgram(command: string, options: RunOptions): Promise<number | string> {
  const { environment, input, sharesInput, capture, collect } = options;
  const stdin = input ? "pipe" : sharesInput ? "inherit" : "ignore";
  const program = await startShell(command, {
    environment,
    stdio: [stdin, collect ?? capture ? "pipe" : "inherit", capture ? "pipe" : "inherit"],
  });
  const streams = [program.errors, collect ? undefined : program.output];
  const captured = Promise.allSettled(streams.map((stream) => drain(stream, capture)));
  await Promise.all([
    input && feed(program.input!, input),
    collect && drain(program.output, collect),
  ])
    .catch((error) => (program.release(), Promise.reject(error)));
  const status = await program.ended;
  await settlesWithin(GRACE, captured); // It may have left a child behind.
  return status;
}

/** A running module. It leads a process group, so that what its shell starts is stopped with it. */
export class ModuleProcess {
  /** Its standard input. */
  readonly input: Outbox;
  /** Its standard output, which is read only as fast as it is used. */
  readonly output: AsyncIterable<Uint8Array>;
  /** Its exit status, or the signal that stopped it. */
  readonly ended: Promise<number | string>;
  /** Whether it was we who stopped it. */
  signalled = false;
  readonly #program: Program;
  #guard?: Program;
  #stopping?: Promise<void>;

  private constructor(program: Program) {
    this.#program = program;
    this.ended = program.ended;
    this.input = new Outbox(program.input!);
    this.output = program.output!;
  }

  /** Starts `command` by `sh -c`, with the folders of `path` first on its PATH. */
  static async start(
    command: string,
    environment: Environment,
    path: readonly string[],
    capture?: Capture,
  ): Promise<ModuleProcess> {
    const stdio = ["pipe", "pipe", capture ? "pipe" : "inherit"] as const;
    const program = await startShell(command, { environment, path, stdio, detached: true });
    drain(program.errors, capture).catch(() => {});
    const module = new ModuleProcess(program);
    // However we end, this pipe closes. A signal handler would not run during a long command.
    module.#guard = await startShell(`read -r line; kill -s HUP -- -${program.pid}`, {
      stdio: ["pipe", "ignore", "ignore"],
      detached: true,
    }).catch((error) => (program.signal("SIGKILL"), Promise.reject(error)));
    return module;
  }

  /** Delivers what was sent, and closes its input; hangs up on it if it goes on, then kills it. */
  stop(): Promise<void> {
    return this.#stopping ??= this.#stop();
  }

  async #stop(): Promise<void> {
    // The shell may end before what it has started, which then still holds the output open.
    const gone = Promise.all([this.ended, this.#program.skipOutput()]);
    await this.input.close(4 * GRACE);
    for (const name of ["SIGHUP", "SIGKILL"] as const) {
      if (await settlesWithin(GRACE, gone)) break;
      this.signalled = true;
      this.#program.signal(name);
    }
    await this.ended;
    this.#program.release();
    this.#guard?.input?.end();
    await this.#guard?.ended;
  }
}
