/** Runs one job, on whichever thread. */

import { OoglError, printable } from "../../core/error.ts";
import { makeFolder } from "../../io/output.ts";
import { paths, statOf } from "../../io/system.ts";
import { type Command, explain } from "../args/command.ts";
import { divertWarnings } from "../io/console.ts";
import { loadCommand } from "../table.ts";
import type { Flags } from "./kinds.ts";
import { type Job, labelOf } from "./plan.ts";
import { linger } from "../../io/interrupts.ts";

/** What all the jobs of a batch share. Plain data. */
export interface Task {
  readonly name: string;
  /** Operands that come before the inputs. */
  readonly leading: readonly string[];
  readonly flags: Flags;
}

export interface JobResult {
  readonly failed: boolean;
  /** Warnings and the error, a line each. */
  readonly text: string;
}

/** Among many jobs, a message is of no use unless it names its input. */
function nameInput({ inputs }: Job, message: string): string {
  const named = inputs.some((input) => message.startsWith(`${printable(input)}:`));
  return printable(named ? message : `${labelOf(inputs)}: ${message}`);
}

export function failureOf(job: Job, message: string): JobResult {
  return { failed: true, text: `oogl: ${nameInput(job, message)}\n` };
}

/** Jobs between two collections. */
const COLLECT_EVERY = 12;

/**
 * Jobs leave dead buffers, which V8 frees when its young generation is full: ever later, as that grows
 * in a long batch. Over 32 MiB of new buffers make it collect at once, and untouched ones take no memory.
 */
function promptCollection(): void {
  void new ArrayBuffer(33 << 20);
}

/** A job is expected to be quick if the last took fewer milliseconds, and its input has fewer bytes. */
const QUICK_JOB = 50, SMALL_FILE = 1 << 20;

function isSmallFile(path: string): boolean {
  const info = statOf(path);
  return info?.kind === "file" && info.size < SMALL_FILE;
}

export class Runner {
  #folder?: string;
  #count = 0;
  #wasQuick = false;

  private constructor(private readonly task: Task, private readonly command: Command) {}

  static async of(task: Task): Promise<Runner> {
    return new Runner(task, await loadCommand(task.name));
  }

  async #call({ inputs, output, stem }: Job, onWarning: (message: string) => void): Promise<void> {
    const { leading, flags } = this.task;
    divertWarnings((warning) => onWarning(warning.message));
    try {
      await this.command.run([...leading, ...inputs], { ...flags, output, stem } as never);
    } finally {
      divertWarnings(undefined);
    }
  }

  /**
   * Throws what would fail every job alike, such as bad usage or a missing camera file. A command looks
   * at these before its input, so it is given an input that no file can be.
   */
  async check(output: string): Promise<void> {
    try {
      await this.#call({ inputs: [""], output }, () => {});
    } catch (error) {
      if (!(error instanceof OoglError && error.source === "")) throw error;
    }
  }

  async run(job: Job): Promise<JobResult> {
    let text = "";
    await linger(this.#wasQuick && job.inputs.length === 1 && isSmallFile(job.inputs[0]));
    const start = performance.now();
    try {
      if (++this.#count % COLLECT_EVERY === 0) promptCollection();
      const folder = paths().dirname(job.output);
      if (folder !== this.#folder) makeFolder(folder);
      this.#folder = folder;
      await this.#call(job, (message) => text += `oogl: warning: ${nameInput(job, message)}\n`);
      return { failed: false, text };
    } catch (error) {
      return { failed: true, text: text + failureOf(job, explain(error)).text };
    } finally {
      this.#wasQuick = performance.now() - start < QUICK_JOB;
    }
  }
}
