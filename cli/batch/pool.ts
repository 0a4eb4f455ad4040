/**
 * Spreads jobs over this thread and workers, which run this same module. Each takes the next job from a
 * shared counter, so that none waits for a thread that is busy.
 */

import { statOf } from "../../io/system.ts";
import type { Job } from "./plan.ts";
import { failureOf, type JobResult, Runner, type Task } from "./runner.ts";
import { cleanUpOnInterrupt, linger } from "../../io/interrupts.ts";

const WORKER_NAME = "oogl batch";
/** Milliseconds of work that repay the start of one worker, which must also compile all code anew. */
const WORTH_A_WORKER = 150;
/** Until this many milliseconds have passed, the pace tells more of loading code than of the jobs. */
const WARM_UP = 120;
/** What a job takes at the least, in milliseconds. */
const PER_JOB = 0.5, PER_BYTE = 1e-5;
/** How often this thread looks up from its own jobs to hear from the workers, in milliseconds. */
const LISTEN_EVERY = 100;
/** Milliseconds for the last messages of a dead worker to arrive. */
const DRAIN_DELAY = 50;

/** What a worker is sent. */
interface WorkOrder {
  readonly task: Task;
  readonly jobs: readonly Job[];
  /** For each job the thread that took it, and then the index of the next job. Shared. */
  readonly takers: Int32Array;
  readonly thread: number;
}

interface Report extends JobResult {
  readonly index: number;
}

/** As much of a worker as is used. Node has none. */
export interface Thread {
  onmessage: ((event: { data: Report }) => void) | null;
  onerror: ((event: { message: string; preventDefault(): void }) => void) | null;
  postMessage(orders: WorkOrder): void;
  terminate(): void;
}

export interface PoolOptions {
  /** The most threads, with this one. */
  readonly threads: number;
  readonly onOutcome: (outcome: JobResult) => void;
  /** Starts a worker; may throw. */
  readonly spawn?: () => Thread;
}

function spawnSelf(): Thread {
  return new Worker(import.meta.url, { type: "module", name: WORKER_NAME }) as Thread;
}

function* takeJobs({ jobs, takers, thread }: WorkOrder): Generator<number> {
  for (let index; (index = Atomics.add(takers, jobs.length, 1)) < jobs.length;) {
    Atomics.store(takers, index, thread);
    yield index;
  }
}

/** A low guess at the milliseconds of work besides the longest job, given up once it is `enough`. */
function leastWork(jobs: readonly Job[], enough: number): number {
  let total = 0, longest = 0;
  for (const { inputs } of jobs) {
    if (total - longest >= enough) break;
    const time = inputs.reduce((sum, path) => sum + (statOf(path)?.size ?? 0) * PER_BYTE, PER_JOB);
    total += time;
    longest = Math.max(longest, time);
  }
  return total - longest;
}

class Pool {
  readonly #orders: WorkOrder;
  readonly #options: PoolOptions;
  readonly #workers = new Set<Thread>();
  readonly #settled: Uint8Array;
  #open: number;
  #room: number;
  #spawned = 0;
  #onFinished?: () => void;

  constructor(task: Task, jobs: readonly Job[], options: PoolOptions) {
    const takers = new Int32Array(new SharedArrayBuffer(4 * (jobs.length + 1)));
    this.#orders = { task, jobs, takers, thread: 0 };
    this.#options = options;
    this.#settled = new Uint8Array(jobs.length);
    this.#open = jobs.length;
    this.#room = options.threads - 1;
  }

  get #waiting(): number {
    const { jobs, takers } = this.#orders;
    return Math.max(0, jobs.length - Atomics.load(takers, jobs.length));
  }

  #settle(index: number, outcome: JobResult): void {
    if (this.#settled[index]) return;
    this.#settled[index] = 1;
    this.#options.onOutcome(outcome);
    if (--this.#open === 0) this.#onFinished?.();
  }

  /** Starts as many workers as `work` milliseconds are worth, leaving a job for this thread. */
  #grow(work: number): void {
    const wanted = Math.min(this.#room, Math.floor(work / WORTH_A_WORKER), this.#waiting - 1);
    try {
      while (this.#workers.size < wanted) this.#start();
    } catch {
      this.#room = 0; // This thread can do it all.
    }
  }

  #start(): void {
    const worker = (this.#options.spawn ?? spawnSelf)(), thread = ++this.#spawned;
    this.#workers.add(worker);
    worker.onmessage = ({ data }) => this.#settle(data.index, data);
    worker.onerror = (event) => {
      event.preventDefault();
      setTimeout(() => this.#failWorker(worker, thread, event.message), DRAIN_DELAY);
    };
    worker.postMessage({ ...this.#orders, thread });
  }

  /** Fails the job of a dead worker. One that died before it took any is not replaced. */
  #failWorker(worker: Thread, thread: number, why: string): void {
    const { jobs, takers } = this.#orders;
    worker.terminate();
    this.#workers.delete(worker);
    if (!takers.subarray(0, -1).includes(thread)) this.#room--;
    jobs.forEach((job, index) => {
      if (takers[index] === thread) this.#settle(index, failureOf(job, `its worker died: ${why}`));
    });
  }

  async run(runner: Runner): Promise<void> {
    const { jobs } = this.#orders, start = performance.now();
    let listened = start, count = 0;
    try {
      this.#grow(leastWork(jobs, this.#room * WORTH_A_WORKER));
      for (const index of takeJobs(this.#orders)) {
        this.#settle(index, await runner.run(jobs[index]));
        const now = performance.now(), pace = (now - start) / ++count;
        if (now - start > WARM_UP) this.#grow(pace * (this.#waiting - 1));
        if (this.#workers.size === 0 || now - listened < LISTEN_EVERY) continue;
        await new Promise((resolve) => setTimeout(resolve));
        listened = now;
      }
      if (this.#open > 0) await new Promise<void>((resolve) => this.#onFinished = resolve);
    } finally {
      for (const worker of this.#workers) worker.terminate();
      await linger(false);
    }
  }
}

/** Runs every job once. Without workers, or with little to do, they all run here, in order. */
export async function runJobs(
  task: Task,
  jobs: readonly Job[],
  options: PoolOptions,
): Promise<void> {
  await new Pool(task, jobs, options).run(await Runner.of(task));
}

interface WorkerScope {
  readonly name?: string;
  onmessage(event: { data: WorkOrder }): void;
  postMessage(report: Report): void;
}

const scope = globalThis as unknown as WorkerScope;
if (scope.name === WORKER_NAME) {
  scope.onmessage = async ({ data: orders }) => {
    cleanUpOnInterrupt(true);
    const runner = await Runner.of(orders.task);
    for (const index of takeJobs(orders)) {
      scope.postMessage({ index, ...await runner.run(orders.jobs[index]) });
    }
    await linger(false);
  };
}
