/**
 * Spreads tasks over this thread and workers, and gives their results in order. A task is offered to
 * several threads, and the first that is free claims it in shared memory, so none waits for a busy one.
 */

import { unlessFailing } from "../failure.ts";
import { cleanUpOnInterrupt, guardWorkers, linger, reportFiles } from "../interrupts.ts";
import { system, type Thread } from "../system.ts";
import { type Delta, MirrorReader, MirrorWriter, sharedCopies } from "./mirror.ts";

/** Milliseconds of work that repay the start of one worker, which must also compile all code anew. */
export const WORTH_A_WORKER = 150;
/** Until this many milliseconds have passed, the pace tells more of loading code than of the tasks. */
const WARM_UP = 120;
/** How often this thread looks up from its own tasks to hear from the workers, in milliseconds. */
const LISTEN_EVERY = 10;
/** Milliseconds for the last messages of a dead worker to arrive. */
const DRAIN_DELAY = 50;
/** Takers that are not a worker, whose numbers count from 1. */
const NOBODY = 0, THIS_THREAD = -1;

/** A kind of work. The module at `url` is what a worker runs, so it must call `serve`. */
export interface Service<Task, Result> {
  readonly name: string;
  readonly url: string;
  /** Makes the function that does one thread's tasks. Tasks and results are plain data. */
  open(): (task: Task) => Promise<Result>;
  /** The buffers that are moved, not copied, out of a worker. */
  buffersOf?(result: Result): ArrayBuffer[];
  /** The result of a task whose worker died. Without this, or if it threw, it is done again here. */
  lost?(task: Task, why: string): Result;
  /** Whether tasks write files, which an interrupt must not leave unfinished. */
  readonly writesFiles?: boolean;
}

export interface PoolOptions {
  /** The most threads that work at once. Default: one for each core. */
  readonly threads?: number;
  /** For each thread, how many tasks may be begun before their turn. It bounds the waiting results. */
  readonly ahead?: number;
  /** A part of every task whose arrays are copied once for all workers, into memory that they share. */
  readonly shared?: object;
  /** Milliseconds that a worker needs before its first task, besides its start. */
  readonly setUp?: number;
}

/** Tasks that were added together. */
interface Lot<Task> {
  /** The number of the first, among all of the pool. */
  readonly first: number;
  readonly tasks: readonly Task[];
  /** For each task the thread that took it. Shared. */
  readonly takers: Int32Array;
  readonly offeredTo: Set<number>;
  /** Milliseconds that each is thought to take at the least. */
  readonly guess: number;
  /** None before this one is left to take. */
  cursor: number;
}

interface Offer {
  readonly first: number;
  readonly tasks: Delta;
  readonly takers: Int32Array;
  readonly taker: number;
}

/** The end of a task, with no result if it threw; or else a file that a worker is about to make. */
type Report<Result> = { readonly index: number; readonly result?: Result } | string;

interface Worker {
  readonly thread: Thread;
  readonly mirror: MirrorWriter;
  /** The hidden files of its present task, where it cannot hear an interrupt itself. */
  files: string[];
}

function claim(takers: Int32Array, at: number, taker: number): boolean {
  return Atomics.compareExchange(takers, at, NOBODY, taker) === NOBODY;
}

/** Without workers, or with little to do, all tasks run on this thread. Call `close` at the end. */
export class Pool<Task, Result> {
  readonly #service: Service<Task, Result>;
  readonly #perform: (task: Task) => Promise<Result>;
  readonly #options: PoolOptions;
  #copies?: Map<object, object>;
  readonly #workers = new Map<number, Worker>();
  readonly #lots: Lot<Task>[] = [];
  /** What gives or throws the result of each task that has ended, or else does it again. */
  readonly #outcomes = new Map<number, () => Result | Promise<Result>>();
  /** Whether this thread must stay free while there are workers, to hear an interrupt for them. */
  readonly #guards: boolean;
  readonly #threads: number;
  #room: number;
  #added = 0;
  #given = 0;
  #spawned = 0;
  /** The tasks done on this thread, and their milliseconds. */
  #done = 0;
  #spent = 0;
  #listened = 0;
  #wake?: () => void;

  constructor(service: Service<Task, Result>, options: PoolOptions = {}) {
    const { threads } = options;
    this.#service = service;
    this.#perform = service.open();
    this.#threads = typeof SharedArrayBuffer === "undefined" ? 1 : threads ?? system().cores();
    this.#options = options;
    this.#room = this.#threads - 1;
    this.#guards = !!service.writesFiles && !system().workersHearSignals;
  }

  /** The number of results that are still to be given. */
  get open(): number {
    return this.#added - this.#given;
  }

  /** The threads that are at work, with this one. */
  get size(): number {
    return this.#workers.size + 1;
  }

  /** `work` is a low guess at the milliseconds that other threads could take over. */
  add(tasks: readonly Task[], work: number): void {
    const memory = new (this.#threads > 1 ? SharedArrayBuffer : ArrayBuffer)(4 * tasks.length);
    const takers = new Int32Array(memory), guess = work / tasks.length;
    this.#lots.push({ first: this.#added, tasks, takers, offeredTo: new Set(), guess, cursor: 0 });
    this.#added += tasks.length;
  }

  /**
   * Gives or throws the result of the oldest task, and works until there is one. `coming` is the number
   * of like tasks that are expected but not yet added.
   */
  async next(coming: number = 0): Promise<Result> {
    while (true) {
      this.#grow(coming);
      this.#offer();
      if (this.#workers.size > 0 && performance.now() > this.#listened + LISTEN_EVERY) {
        await system().takeSignals(); // And messages.
        this.#listened = performance.now();
      }
      if (this.#outcomes.has(this.#given)) break;
      if (!await this.#workOnce()) await new Promise<void>((resolve) => this.#wake = resolve);
    }
    const outcome = this.#outcomes.get(this.#given)!;
    this.#outcomes.delete(this.#given++);
    if (this.#given === this.#lots[0].first + this.#lots[0].tasks.length) this.#lots.shift();
    return await outcome();
  }

  /** Stops the workers. Tasks that are added later are done on this thread. */
  async close(): Promise<void> {
    this.#room = 0;
    await Promise.all([...this.#workers.keys()].map((taker) => this.#stop(taker)));
    if (!this.#service.writesFiles) return;
    guardWorkers(undefined);
    await linger(false);
  }

  #isDue({ first }: Lot<Task>): boolean {
    return first < this.#given + (this.#options.ahead ?? Infinity) * this.size;
  }

  /** The number of the lot's tasks that nobody has taken. */
  #waiting(lot: Lot<Task>): number {
    const { takers } = lot;
    while (lot.cursor < takers.length && Atomics.load(takers, lot.cursor) !== NOBODY) lot.cursor++;
    return takers.length - lot.cursor;
  }

  /** Does the oldest task that nobody has taken. False if there is none, and no result either. */
  async #workOnce(): Promise<boolean> {
    if (this.#guards && this.#workers.size > 0) return false;
    const lot = this.#lots.find((lot) => this.#isDue(lot) && this.#waiting(lot) > 0);
    if (!lot) return false;
    const at = lot.cursor, start = performance.now();
    if (!claim(lot.takers, at, THIS_THREAD)) return true;
    const result = this.#perform(lot.tasks[at]);
    await result.catch(() => {}); // It is thrown in its turn.
    this.#outcomes.set(lot.first + at, () => result);
    this.#spent += performance.now() - start;
    this.#done++;
    return true;
  }

  /** Starts as many workers as the work that is left is worth, leaving a task for this thread. */
  #grow(coming: number): void {
    if (this.#room === 0) return;
    const pace = this.#spent > WARM_UP && this.#done > 1 ? this.#spent / this.#done : 0;
    let waiting = coming, work = coming * this.#lots.at(-1)!.guess;
    for (const lot of this.#lots) {
      waiting += this.#waiting(lot);
      work += this.#waiting(lot) * lot.guess;
    }
    const cost = WORTH_A_WORKER + 2 * (this.#options.setUp ?? 0);
    const worth = Math.floor(Math.max(work, pace * (waiting - 1)) / cost);
    const wanted = Math.min(this.#room, worth, waiting - 1);
    try {
      while (wanted > 0 && this.#workers.size < wanted + Number(this.#guards)) this.#start();
    } catch {
      this.#room = 0; // This thread can do it all.
    }
  }

  #start(): void {
    const { url, name } = this.#service, taker = ++this.#spawned;
    const thread = system().startThread(url, name, {
      onMessage: (report) => this.#hear(worker, report as Report<Result>),
      onError: (why) => void setTimeout(() => this.#bury(taker, why), DRAIN_DELAY),
    });
    const mirror = new MirrorWriter(this.#copies ??= sharedCopies(this.#options.shared));
    const worker: Worker = { thread, mirror, files: [] };
    this.#workers.set(taker, worker);
    if (this.#guards) guardWorkers(() => this.close());
  }

  /** Offers each lot to as many workers as it has tasks, the least busy first. */
  #offer(): void {
    const loads = new Map([...this.#workers.keys()].map((taker) => [taker, 0]));
    for (const lot of this.#lots.filter((lot) => this.#isDue(lot))) {
      const { first, tasks, takers, offeredTo } = lot;
      const wanted = Math.min(this.#waiting(lot), loads.size);
      while (offeredTo.size < wanted) {
        const free = [...loads].filter(([taker]) => !offeredTo.has(taker));
        const [taker] = free.reduce((best, other) => other[1] < best[1] ? other : best);
        const { thread, mirror } = this.#workers.get(taker)!;
        offeredTo.add(taker);
        // What cannot be sent is left to this thread.
        unlessFailing(() =>
          mirror.send(tasks, (tasks) => thread.post({ first, tasks, takers, taker }))
        );
      }
      if (this.#outcomes.has(first) || takers[0] === THIS_THREAD) continue;
      for (const taker of offeredTo) loads.set(taker, loads.get(taker)! + 1);
    }
  }

  #settle(index: number, result: (task: Task) => Result | Promise<Result>): void {
    if (index < this.#given || this.#outcomes.has(index)) return;
    const { first, tasks } = this.#lots.findLast(({ first }) => first <= index)!;
    this.#outcomes.set(index, () => result(tasks[index - first]));
    this.#wake?.();
  }

  #hear(worker: Worker, report: Report<Result>): void {
    if (typeof report === "string") return void worker.files.push(report);
    worker.files = [];
    this.#settle(report.index, "result" in report ? () => report.result! : this.#perform);
  }

  async #stop(taker: number): Promise<void> {
    const worker = this.#workers.get(taker);
    await worker?.thread.stop();
    for (const path of worker?.files ?? []) unlessFailing(() => system().remove(path));
    this.#workers.delete(taker);
    for (const { offeredTo } of this.#lots) offeredTo.delete(taker);
  }

  /** Settles the tasks of a dead worker. If it died before it took any, no more are started. */
  async #bury(taker: number, why: string): Promise<void> {
    await this.#stop(taker);
    if (!this.#lots.some(({ takers }) => takers.includes(taker))) this.#room = 0;
    const { lost } = this.#service,
      instead = lost ? (task: Task) => lost(task, why) : this.#perform;
    for (const { first, takers } of this.#lots) {
      takers.forEach((other, at) => other === taker && this.#settle(first + at, instead));
    }
    if (this.#guards && this.#workers.size === 0) guardWorkers(undefined);
    this.#wake?.();
  }
}

/** In a worker that was started for `service`, does the tasks that come. Elsewhere it does nothing. */
export function serve<Task, Result>(service: Service<Task, Result>): void {
  const parent = system().parentThread(service.name);
  if (!parent) return;
  const perform = service.open(), mirror = new MirrorReader();
  if (system().workersHearSignals) cleanUpOnInterrupt(true);
  else reportFiles(parent.post);
  const take = async ({ first, tasks: delta, takers, taker }: Offer): Promise<void> => {
    const tasks = mirror.receive(delta) as Task[];
    for (let at = 0; at < tasks.length; at++) {
      if (!claim(takers, at, taker)) continue;
      const index = first + at;
      await perform(tasks[at]).then(
        (result) => parent.post({ index, result }, service.buffersOf?.(result)),
        () => parent.post({ index }), // An error would lose its class on the way.
      );
    }
    await linger(false);
  };
  let queue = Promise.resolve();
  parent.listen((offer) => queue = queue.then(() => take(offer as Offer)));
}

/**
 * The items of `source`, ending where it fails; `rethrow` then throws that failure. So the results of
 * the items before it can still be given, as they would be one by one.
 */
export function deferringFailure<T>(
  source: Iterable<T> | AsyncIterable<T>,
): { items: AsyncGenerator<T>; rethrow(): void } {
  let failure: { error: unknown } | undefined;
  async function* items(): AsyncGenerator<T> {
    try {
      yield* source;
    } catch (error) {
      failure = { error };
    }
  }
  return {
    items: items(),
    rethrow(): void {
      if (failure) throw failure.error;
    },
  };
}
