/** One GCL state, and the inputs and modules that send it commands side by side. */

import { OoglError, quoted, withSource } from "../../core/error.ts";
import { warn } from "../../core/warnings.ts";
import { type ByteSource, Feed, openFeed } from "../../formats/stream/feed.ts";
import { codeOf } from "../../io/failure.ts";
import { system } from "../../io/system.ts";
import { type Channel, type Effect, STANDARD } from "../../scene/gcl/effects.ts";
import { evaluateStatement } from "../../scene/gcl/evaluate.ts";
import { CommandReader } from "../../scene/gcl/reader.ts";
import { closeChannel, type State } from "../../scene/gcl/state.ts";
import { COMMANDS } from "../../scene/gcl/table.ts";
import type { Scene } from "../../scene/scene.ts";
import { Host, type HostOptions } from "./host.ts";
import { describeFailure, type ModuleProcess } from "./programs.ts";

export interface SessionOptions extends HostOptions {
  /** Gives the scene to keep after each command, in place of the one that it left. */
  readonly finish?: (scene: Scene) => Promise<Scene>;
  /** Whether a long command must leave time for keys and signals. */
  readonly isInteractive?: boolean;
  /** Called after each command that has changed the state, whoever sent it. */
  readonly onChange?: (state: State) => void;
}

/** What is known of an input. */
export interface Script {
  readonly source?: string;
  readonly size?: number;
}

/** Milliseconds for which one sender may keep the pipes of the others waiting. */
const TURN = 2;
/** The shell's statuses for a program that it could not start. */
const NOT_STARTED: readonly unknown[] = [126, 127];

/** Whether the command that met `error` may fail alone. A reader that has left ends the whole run. */
export function isRecoverable(error: unknown): error is OoglError {
  return error instanceof OoglError && !(codeOf(error) === "EPIPE" && error.source === "<stdout>");
}

/** Runs commands, one at a time, and performs their effects. Call `close` at the end. */
export class Session {
  /** May be replaced between commands. */
  state: State;
  readonly #options: SessionOptions;
  readonly #host: Host;
  /** The modules that have not been stopped. */
  readonly #processes = new Set<ModuleProcess>();
  /** The reading of each module's output. */
  readonly #readings = new Set<Promise<unknown>>();
  /** Settles at `exit`, or fails with what no command can be blamed for. */
  readonly #over: Promise<void>;
  #end!: () => void;
  #abort!: (error: unknown) => void;
  #isOver = false;
  #queue: Promise<unknown> = Promise.resolve();
  #turnEnds = 0;

  constructor(state: State, options: SessionOptions) {
    this.state = state;
    this.#options = options;
    this.#over = new Promise((resolve, reject) => [this.#end, this.#abort] = [resolve, reject]);
    this.#over.catch(() => {}).then(() => this.#isOver = true);
    this.#host = new Host(options, (channel, module, command) => {
      this.#processes.add(module);
      const reading: Promise<unknown> = this.#serve(channel, module, `module ${quoted(command)}`)
        .catch(this.#abort).then(() => this.#readings.delete(reading));
      this.#readings.add(reading);
    });
  }

  /** Runs each command of `data` as it arrives, up to its end or anyone's `exit`. Errors are reported. */
  async run(data: ByteSource, { source, size }: Script = {}): Promise<void> {
    const opening = openFeed(data, { limits: this.#options.limits, size });
    await Promise.race([this.#over, this.#read(opening, source, STANDARD)]);
    await this.#host.settle();
  }

  /** Waits until every module has closed its output, or until `exit`. */
  async finish(): Promise<void> {
    while (this.#readings.size > 0 && !this.#isOver) {
      await Promise.race([this.#over, Promise.all(this.#readings)]);
    }
    if (this.#isOver) await this.#over;
  }

  /** Reads no more, and stops the modules. */
  async close(): Promise<void> {
    this.#isOver = true;
    this.#end();
    await Promise.all([this.#host.close(), ...[...this.#processes].map((module) => module.stop())]);
  }

  /** Performs what `steps` asks for. Only an input's own reader asks for bytes. */
  async #drive<T>(steps: Generator<Effect | { type: "bytes" }, T>, feed?: Feed): Promise<T> {
    let step = steps.next();
    while (!step.done) {
      const request = step.value;
      if (request.type === "bytes") {
        // The writer of a pipe may be waiting for a picture.
        if (feed!.size === undefined) await this.#host.settle();
        step = steps.next(await feed!.next());
        continue;
      }
      let answer: unknown;
      try {
        answer = await this.#host.perform(request);
      } catch (error) {
        if (!isRecoverable(error)) throw error;
        step = steps.throw(error);
        continue;
      }
      const isPause = request.type === "pause";
      if (this.#isTurnOver(isPause && this.#options.isInteractive)) await this.#giveWay();
      if (isPause && this.#isOver) throw new OoglError("the session has ended");
      step = steps.next(answer);
    }
    return step.value;
  }

  #isTurnOver(userWaits = false): boolean {
    return (userWaits || this.#processes.size > 0) && performance.now() > this.#turnEnds;
  }

  async #giveWay(): Promise<void> {
    await system().giveWay();
    this.#turnEnds = performance.now() + TURN;
  }

  /** Makes a change once those that were asked for earlier are made. */
  #inTurn(change: (state: State) => State | Promise<State>): Promise<void> {
    const done = this.#queue.then(async () => {
      const before = this.state;
      if (this.#isOver || before.exited) return;
      let after = await change(before);
      if (after === before) return;
      if (this.#options.finish) {
        after = { ...after, scene: await this.#options.finish(after.scene) };
      }
      this.state = after;
      this.#options.onChange?.(after);
      if (after.exited) this.#end();
    });
    this.#queue = done.catch(this.#abort);
    return done;
  }

  async #read(
    opening: Feed | Promise<Feed>,
    source: string | undefined,
    channel: Channel,
  ): Promise<void> {
    let feed: Feed | undefined;
    try {
      feed = await opening;
      const options = { source, size: feed.size, limits: this.#options.limits };
      const reader = new CommandReader(options, { commands: COMMANDS, state: () => this.state });
      while (!this.#isOver && !this.state.exited) {
        const statement = await this.#drive(reader.next(), feed);
        if (!statement) break;
        await this.#inTurn(async (state) =>
          (await this.#drive(evaluateStatement(state, statement, COMMANDS, channel))).state
        );
        await this.#host.listen();
        await this.#host.rest(channel);
        if (this.#isTurnOver()) await this.#giveWay();
      }
    } catch (error) {
      if (!isRecoverable(error)) throw error;
      await this.#host.settle();
      if (!this.#isOver) this.#options.onError(withSource(error, source) as OoglError);
    } finally {
      await feed?.close();
    }
  }

  /** Runs a module's commands until its output closes. */
  async #serve(channel: Channel, module: ModuleProcess, name: string): Promise<void> {
    await this.#read(new Feed(module.output), name, channel);
    await this.#inTurn((state) => closeChannel(state, channel));
    this.#host.modules.delete(channel);
    if (!this.#isOver && !this.state.exited) this.#retire(module, name).catch(this.#abort);
  }

  /** A module that has no more to say may still work on what it was sent. */
  async #retire(module: ModuleProcess, name: string): Promise<void> {
    module.input.close();
    const status = await module.ended, isUnstarted = NOT_STARTED.includes(status);
    const how = module.signalled && !isUnstarted ? undefined : describeFailure(status);
    if (isUnstarted) this.#options.onError(new OoglError(`${name} ${how}`));
    else if (how) warn(this.#options, "module-failed", `${name} ${how}`);
    await module.stop();
    this.#processes.delete(module);
  }
}
