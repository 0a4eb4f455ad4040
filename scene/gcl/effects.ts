/** What evaluating GCL cannot do itself, and so yields to its host. */

import type { OoglError, SourceLocation } from "../../core/error.ts";
import type { Warning } from "../../core/warnings.ts";
import type { ResolvedFile } from "../../formats/stream/parsing.ts";
import type { Scene } from "../scene.ts";

/** Names a sender of commands, to which the answers go back. */
export type Channel = string;

/** The channel of scripts and standard input. Its answers go to standard output. */
export const STANDARD: Channel = "standard";

/** Variables that `setenv` has set, to be added to a program's environment. */
export type Environment = Readonly<Record<string, string>>;

/**
 * A request to the host, which resumes the evaluation with the answer, if there is one. If it fails
 * or is not allowed, the host throws an `OoglError` into the generator, and the command gives nil.
 */
export type Effect =
  /** Sends `data` to standard output, or to the standard input of the module on `channel`. */
  | { readonly type: "print"; readonly channel: Channel; readonly data: string | Uint8Array }
  /** A command has failed, and the next will run. */
  | { readonly type: "error"; readonly error: OoglError }
  /** Something was repaired or left out. */
  | { readonly type: "warning"; readonly warning: Warning }
  /** Asks for the file that `from` calls `name`. Answer: a `ResolvedFile`, or `undefined`. */
  | {
    readonly type: "file";
    readonly name: string;
    readonly from?: string;
    /** Whether gzip data is wanted unpacked. */
    readonly unpack: boolean;
  }
  /** Asks for all of standard input. Answer: a `ResolvedFile`, or `undefined`. */
  | { readonly type: "input" }
  /** Asks that the commands on standard input be run as they come, once this one has ended. */
  | { readonly type: "listen" }
  /** Asks for the geometry in a file whose format is not OOGL. Answer: a `Geom`. */
  | { readonly type: "parse"; readonly file: ResolvedFile }
  /** Asks what is in a folder. Answer: the names, none if there is no such folder. */
  | { readonly type: "list"; readonly folder: string }
  /** Writes a file. */
  | { readonly type: "write"; readonly name: string; readonly chunks: Iterable<Uint8Array> }
  /** Draws what a camera sees into `file`, which may be `-` (for `channel`) or `|PROGRAM`. */
  | {
    readonly type: "snapshot";
    readonly scene: Scene;
    /** The camera's id, such as `c0`. */
    readonly camera: string;
    readonly file: string;
    /** An image format's name. Without it the suffix decides. */
    readonly format?: string;
    readonly width: number;
    readonly height: number;
    /** Where the command stands, for a failure that is reported after it has ended. */
    readonly place?: SourceLocation;
    /** Whether it may be written later, since the script does not ask if it worked. */
    readonly mayWait?: boolean;
    readonly channel: Channel;
    readonly environment?: Environment;
  }
  /** Holds back the next command of `channel`. The clock has already been advanced. */
  | { readonly type: "sleep"; readonly channel: Channel; readonly seconds: number }
  /** Gives `command` to `sh -c`, with `input` as its standard input, and waits for it. */
  | {
    readonly type: "run";
    readonly command: string;
    readonly environment: Environment;
    readonly input?: Iterable<Uint8Array>;
  }
  /** Starts a module by `sh -c`, with `path` added to PATH. It talks on the new `channel`. */
  | {
    readonly type: "start";
    readonly channel: Channel;
    readonly command: string;
    readonly environment: Environment;
    readonly path: readonly string[];
  }
  /** Passes each later file that begins with `prefix` through `command`. */
  | {
    readonly type: "translate";
    readonly prefix: string;
    readonly command: string;
    readonly environment: Environment;
  }
  /** Comes now and then in a long command, so that the host can attend to its user, or give up. */
  | { readonly type: "pause" }
  /** Nothing more is to be read. */
  | { readonly type: "exit" };

/** A step of evaluation that gives a `T`. Call it with `yield*`. */
export type Running<T> = Generator<Effect, T, unknown>;

/** Calls, or turns of a loop, from one `pause` to the next. */
export const STEPS_PER_PAUSE = 64;

/** Sends `data` to a channel: the asker's, or a module's. */
export function* print(channel: Channel, data: string | Uint8Array): Running<void> {
  yield { type: "print", channel, data };
}

/** Runs `steps`, and answers each of its requests by `answer`. A failure to answer is thrown into it. */
export function* relay<Request, Passed, T>(
  steps: Generator<Request, T, unknown>,
  answer: (request: Request) => Generator<Passed, unknown, unknown>,
): Generator<Passed, T, unknown> {
  let step = steps.next();
  while (!step.done) {
    let reply: unknown;
    try {
      reply = yield* answer(step.value);
    } catch (error) {
      step = steps.throw(error);
      continue;
    }
    step = steps.next(reply);
  }
  return step.value;
}
