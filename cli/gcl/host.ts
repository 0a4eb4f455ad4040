/** Performs the effects that evaluating GCL yields. */

import { OoglError, quoted, withSource } from "../../core/error.ts";
import { checkLimit } from "../../core/limits.ts";
import { concatenate } from "../../core/lists.ts";
import { warn, type Warning } from "../../core/warnings.ts";
import { gzipChunks } from "../../core/zlib.ts";
import { read } from "../../formats/read.ts";
import { unpack } from "../../formats/stream/feed.ts";
import type { ResolvedFile } from "../../formats/stream/parsing.ts";
import { toBytes } from "../../formats/stream/text.ts";
import { codeOf, failure } from "../../io/failure.ts";
import { writeFile } from "../../io/output.ts";
import { localResolver } from "../../io/sources.ts";
import { system } from "../../io/system.ts";
import { type Channel, type Effect, type Environment, STANDARD } from "../../scene/gcl/effects.ts";
import { expandVariables } from "../../scene/gcl/files.ts";
import { type Capture, describeFailure, ModuleProcess, runProgram } from "./programs.ts";
import { type SnapshotOptions, Snapshots } from "./snapshots.ts";

/** Standard input, for `(load -)` and `(command -)`. */
export interface StandardInput {
  /** All of it. */
  read(): Promise<ResolvedFile>;
  /** Runs its commands as they come, unless that is done already. */
  run(): Promise<void>;
}

export interface HostOptions extends SnapshotOptions {
  /** Takes the answers to all but modules. The bytes are only lent. */
  readonly print: (bytes: Uint8Array) => void;
  readonly onWarning: (warning: Warning) => void;
  /** Whether programs may be started. */
  readonly allowRun?: boolean;
  /** Whether `shell` may read standard input, which nothing else is reading. */
  readonly sharesInput?: boolean;
  readonly input?: StandardInput;
  /** Takes what programs would write to our standard output and error. */
  readonly capture?: Capture;
  /** Whether a script may run on while its snapshots are drawn, until it could tell. */
  readonly queuesSnapshots?: boolean;
}

type Of<Type> = Extract<Effect, { type: Type }>;

/** The longest delay that a timer takes, in milliseconds. */
const LONGEST_DELAY = 2 ** 31 - 1;

/** Replaces `$NAME` and `~`. Deno asks for a permission at the first look, so no sooner than this. */
function withVariables(name: string): string {
  return expandVariables(name, (key, whole) => {
    try {
      return system().env(key);
    } catch (cause) {
      const why = `cannot expand ${whole}; run again with deno's flag --allow-env`;
      throw new OoglError(why, {}, { cause });
    }
  });
}

function namesIn(folder: string): string[] {
  try {
    return system().list(folder).map(({ name }) => name).sort();
  } catch (error) {
    if (["ENOENT", "ENOTDIR"].includes(codeOf(error) ?? "")) return [];
    throw failure("read", folder, error);
  }
}

function writePacking(path: string, chunks: Iterable<Uint8Array>): Promise<void> {
  return writeFile(path, () => /\.gz$/i.test(path) ? gzipChunks(chunks) : chunks);
}

/** The effects that cannot show that a snapshot is still to be written, or that look for themselves. */
const HEEDLESS: readonly Effect["type"][] = ["pause", "sleep", "snapshot", "file"];

/** The files, pictures and programs of one run of GCL. */
export class Host {
  /** The modules whose output is open. */
  readonly modules = new Map<Channel, ModuleProcess>();
  readonly #options: HostOptions;
  readonly #onStart: (channel: Channel, module: ModuleProcess, command: string) => void;
  readonly #resolve = localResolver();
  readonly #snapshots: Snapshots;
  readonly #translations = new Map<string, Of<"translate">>();
  /** Seconds by which the next command of each channel is to be held back. */
  readonly #naps = new Map<Channel, number>();
  readonly #sleepers = new Set<() => void>();
  /** Standard input, if its commands are to come next. */
  #awaited?: StandardInput;

  /** `onStart` is told of each new module, whose output is to be read. */
  constructor(
    options: HostOptions,
    onStart: (channel: Channel, module: ModuleProcess, command: string) => void,
  ) {
    this.#options = options;
    this.#onStart = onStart;
    this.#snapshots = new Snapshots(options, writePacking);
  }

  /** The answer to an effect, or a promise of it. @throws {OoglError} If it fails or is not allowed. */
  perform(effect: Effect): unknown {
    const settling = HEEDLESS.includes(effect.type) ? undefined : this.settle();
    return settling ? settling.then(() => this.#perform(effect)) : this.#perform(effect);
  }

  /** Writes the snapshots that are queued. */
  settle(): Promise<void> | void {
    return this.#snapshots.settle();
  }

  /** Ends every sleep, and stops the threads that draw. */
  close(): Promise<void> {
    this.#wake();
    return this.#snapshots.close();
  }

  #perform(effect: Effect): unknown {
    switch (effect.type) {
      case "print":
        return this.#print(effect.channel, toBytes(effect.data));
      case "error":
        return this.#options.onError(effect.error);
      case "warning":
        return this.#options.onWarning(effect.warning);
      case "file":
        return this.#file(effect);
      case "input":
        return this.#input().read();
      case "listen":
        return void (this.#awaited = this.#input());
      case "parse":
        return this.#parse(effect.file);
      case "list":
        return namesIn(withVariables(effect.folder));
      case "write":
        return writePacking(withVariables(effect.name), effect.chunks);
      case "snapshot":
        return this.#snapshot(effect);
      case "sleep":
        return void this.#naps.set(
          effect.channel,
          (this.#naps.get(effect.channel) ?? 0) + effect.seconds,
        );
      case "run":
        return this.#run(effect.command, effect.environment, effect.input);
      case "start":
        return this.#start(effect);
      case "translate":
        this.#checkAllowed();
        return void this.#translations.set(effect.prefix, effect);
      case "exit":
        return this.#wake();
    }
  }

  /** Waits for as long as `channel` has asked to. The clock is not real, so only if a module runs. */
  rest(channel: Channel): Promise<void> | void {
    const seconds = this.#naps.get(channel) ?? 0;
    this.#naps.delete(channel);
    if (seconds > 0 && this.modules.size > 0) return this.#sleep(seconds);
  }

  /** Runs the commands on standard input, if the last command asked for that. */
  listen(): Promise<void> | void {
    const input = this.#awaited;
    this.#awaited = undefined;
    return input?.run();
  }

  #wake(): void {
    for (const wake of this.#sleepers) wake();
  }

  #input(): StandardInput {
    if (!this.#options.input) throw new OoglError("standard input cannot be read here");
    return this.#options.input;
  }

  #checkAllowed(): void {
    if (!this.#options.allowRun) throw new OoglError("a program is run only with --allow-run");
  }

  #print(channel: Channel, bytes: Uint8Array): Promise<void> | void {
    if (channel === STANDARD) return this.#options.print(bytes);
    return this.modules.get(channel)?.input.send(bytes);
  }

  async #file({ name, from, unpack: packed }: Of<"file">): Promise<ResolvedFile | undefined> {
    const path = name.startsWith("~/") ? withVariables(name) : name;
    let file = this.#resolve(path, from);
    if (this.#snapshots.mayWrite(file?.source ?? path)) {
      await this.settle();
      file = this.#resolve(path, from);
    }
    if (!file || !packed) return file;
    try {
      return { ...file, bytes: await this.#translate(await unpack(file.bytes, this.#options)) };
    } catch (error) {
      throw withSource(error, file.source);
    }
  }

  async #translate(bytes: Uint8Array): Promise<Uint8Array> {
    const translation = [...this.#translations.values()].findLast(({ prefix }) =>
      toBytes(prefix).every((byte, at) => bytes[at] === byte)
    );
    if (!translation) return bytes;
    await this.settle();
    const { command, environment } = translation, chunks: Uint8Array[] = [];
    let length = 0;
    const collect = (chunk: Uint8Array): void => {
      checkLimit(this.#options, "bytes", length += chunk.length, "bytes");
      chunks.push(chunk);
    };
    const { capture } = this.#options;
    const how = describeFailure(
      await runProgram(command, { environment, input: [bytes], capture, collect }),
    );
    if (how) throw new OoglError(`the translator ${quoted(command)} ${how}`);
    return concatenate(chunks);
  }

  #parse({ bytes, source }: ResolvedFile): Promise<unknown> {
    const { limits, onWarning } = this.#options;
    return read(bytes, { source, limits, onWarning, resolve: this.#resolve });
  }

  async #snapshot(effect: Of<"snapshot">): Promise<void> {
    const { file, channel, environment = {} } = effect, snapshots = this.#snapshots;
    if (file === "-") return await this.#print(channel, await snapshots.take(effect));
    if (file.startsWith("|")) {
      this.#checkAllowed();
      return await this.#run(file.slice(1), environment, [await snapshots.take(effect)]);
    }
    // A module may look at a file at any time.
    const path = withVariables(file),
      mayWait = effect.mayWait && this.#options.queuesSnapshots && !this.modules.size;
    if (mayWait && snapshots.canQueue(effect, path)) await snapshots.queue(effect, path);
    else await writePacking(path, [await snapshots.take(effect)]);
  }

  #sleep(seconds: number): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => (clearTimeout(timer), this.#sleepers.delete(wake), resolve());
      const timer = setTimeout(wake, Math.min(1000 * seconds, LONGEST_DELAY));
      this.#sleepers.add(wake);
    });
  }

  /** A program that was to take our output has lost it if it fails; any other is only warned of. */
  async #run(
    command: string,
    environment: Environment,
    input?: Iterable<Uint8Array>,
  ): Promise<void> {
    this.#checkAllowed();
    const { sharesInput, capture } = this.#options;
    const how = describeFailure(
      await runProgram(command, { environment, input, sharesInput, capture }),
    );
    if (how && input) throw new OoglError(`${quoted(command)} ${how}`);
    if (how) warn(this.#options, "program-failed", `${quoted(command)} ${how}`);
  }

  async #start({ channel, command, environment, path }: Of<"start">): Promise<void> {
    this.#checkAllowed();
    const folders = path.map(withVariables), { capture } = this.#options;
    const module = await ModuleProcess.start(command, environment, folders, capture);
    this.modules.set(channel, module);
    this.#onStart(channel, module, command);
  }
}
