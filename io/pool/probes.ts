/** Probes many positions on every core. A worker runs this same module, and builds its own index. */

import { warn, type Warning } from "../../core/warnings.ts";
import type { Geom } from "../../geometry/model/geom.ts";
import { type ProbeBatch, type ProbeOptions, Prober } from "../../geometry/probe/probe.ts";
import { deferringFailure, Pool, serve, type Service } from "./pool.ts";

/** What all tasks have in common. The options have no functions. */
interface Subject {
  readonly geom: Geom;
  readonly options: ProbeOptions;
}

/** Warnings wait for the turn of their batch, so that they do not depend on who is quicker. */
interface Held {
  readonly prober: Prober;
  readonly warnings: Warning[];
}

const held = new WeakMap<Subject, Held>();

function hold(subject: Subject): Held {
  const warnings: Warning[] = [],
    onWarning = (warning: Warning): void => void warnings.push(warning);
  const made = { prober: new Prober(subject.geom, { ...subject.options, onWarning }), warnings };
  return held.set(subject, made), made;
}

interface Task {
  readonly subject: Subject;
  readonly positions: Float64Array;
}

const PROBES: Service<Task, { batch: ProbeBatch; warnings: Warning[] }> = {
  name: "oogl probes",
  url: import.meta.url,
  // deno-lint-ignore require-await
  open: () => async ({ subject, positions }) => {
    const { prober, warnings } = held.get(subject) ?? hold(subject);
    return { batch: prober.probe(positions), warnings: warnings.splice(0) };
  },
};

/** A batch of so many positions is not one that somebody waits for: more are likely to follow. */
const LONG_BATCH = 1 << 17;
/** Shepard's method looks at every sample for every position, so its batches are cut up. */
const SHEPARD_TASK = 256;

/** A `Prober` of many batches, whose answers are the same with any number of `jobs`. */
export class ProbePool {
  readonly prober: Prober;
  readonly #subject: Subject;
  readonly #options: ProbeOptions;
  readonly #pool: Pool<Task, { batch: ProbeBatch; warnings: Warning[] }>;

  constructor(geom: Geom, options: ProbeOptions, jobs?: number) {
    const start = performance.now(), { onWarning: _, ...plain } = options;
    const { prober, warnings } = hold(this.#subject = { geom, options: plain });
    this.prober = prober, this.#options = options;
    this.#pass(warnings.splice(0));
    // Which of two simplices a walk ends in depends on the walks before it.
    const threads = prober.method === "delaunay" ? 1 : jobs;
    this.#pool = new Pool(PROBES, { threads, shared: geom, setUp: performance.now() - start });
  }

  #pass(warnings: readonly Warning[]): void {
    for (const { kind, message } of warnings) warn(this.#options, kind, message);
  }

  /** Positions and their answers, in order. A batch need only stay valid until the next is asked for. */
  async *probe(
    batches: Iterable<Float64Array> | AsyncIterable<Float64Array>,
  ): AsyncGenerator<[Float64Array, ProbeBatch]> {
    const pool = this.#pool, subject = this.#subject, asked: Float64Array[] = [];
    const step = this.prober.method === "shepard" ? 3 * SHEPARD_TASK : Infinity;
    let taken = 0;
    const next = async (coming = 0): Promise<[Float64Array, ProbeBatch]> => {
      const { batch, warnings } = await pool.next(coming);
      return this.#pass(warnings), [asked.shift()!, batch];
    };
    const { items, rethrow } = deferringFailure(batches);
    for await (const batch of items) {
      const isLong = batch.length >= 3 * LONG_BATCH, tasks: Task[] = [];
      for (let at = 0; at === 0 || at < batch.length; at += step) {
        const positions = isLong || step < Infinity ? batch.slice(at, at + step) : batch;
        tasks.push({ subject, positions }), asked.push(positions);
      }
      pool.add(tasks, 0);
      // A long input is likely to go on for as long again.
      while (pool.open > (isLong ? 2 * pool.size - 1 : 0)) yield await next(isLong ? ++taken : 0);
    }
    // The answers before a bad row come before its error.
    while (pool.open > 0) yield await next();
    rethrow();
  }

  close(): Promise<void> {
    return this.#pool.close();
  }
}

serve(PROBES);
