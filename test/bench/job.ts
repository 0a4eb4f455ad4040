/** What a benchmark is. Each file in jobs/ exports a list of them as `jobs`, and is found there. */
import { OOGL, shellLine } from "../support.ts";

/** A generated file or folder. It is cached by name, so new content needs a new name. */
export interface Input {
  name: string;
  generate(path: string): void | Promise<void>;
}

/** A whole process. It runs in a folder that holds the inputs and an empty `out/`. */
export interface Command {
  name: string;
  /** A line for `sh`; `$BENCH` is the folder of this file. */
  command: string;
  /** A line for `sh` that succeeds if the program is installed. */
  installed?: string;
  /** Whether it times itself, and prints the seconds as its last line. */
  selfTimed?: boolean;
  /** Whether it takes so long that one run, with no warm-up, must do. */
  once?: boolean;
  /** Throws unless what the last run left in `folder` is right. */
  verify?(folder: string): void | Promise<void>;
}

/** A library call, timed in a process of its own, in the same kind of folder as a command. */
export interface Call<Result = unknown> {
  name: string;
  /** Does what is not to be timed, imports included, and returns what is. */
  prepare(): (() => Result | Promise<Result>) | Promise<() => Result | Promise<Result>>;
  /** Throws unless the result is right. */
  verify(result: Result): void | Promise<void>;
}

export type Contender = Command | Call;

export interface Job {
  name: string;
  /** The work, in a few words. */
  about: string;
  inputs: Input[];
  ours: Contender;
  /** What ours is compared with: peers or baselines. */
  others: Contender[];
}

/** The `oogl` command with `args`, which are shell text. */
export function oogl(args: string, verify: (folder: string) => void | Promise<void>): Command {
  return { name: "oogl", command: `${shellLine(OOGL)} ${args}`, verify };
}

/** Debian's Python. A command that names it also runs in each recent environment that has its modules. */
export const PYTHON = "/usr/bin/python3";

/** A peer in Python, which needs `modules`. `args` are shell text. */
export function python(name: string, modules: string, args: string): Command {
  return { name, command: `${PYTHON} ${args}`, installed: `${PYTHON} -c 'import ${modules}'` };
}

/** Another program, which is left out where the first word of `command` is not installed. */
export function peer(name: string, command: string): Command {
  // Geomview's tools keep whole meshes on the stack.
  const roomy = `ulimit -s "$(ulimit -Hs)"; ${command}`;
  return { name, command: roomy, installed: `command -v ${command.split(" ")[0]}` };
}
