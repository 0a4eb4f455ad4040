/** Runs the jobs of a batch on every core. A worker runs this same module. */

import { Pool, serve, type Service, WORTH_A_WORKER } from "../../io/pool/pool.ts";
import { statOf, system } from "../../io/system.ts";
import type { Job } from "./plan.ts";
import { failureOf, type JobResult, Runner, type Task } from "./runner.ts";

/** What a job takes at the least, in milliseconds. */
const PER_JOB = 0.5, PER_BYTE = 1e-5;

const BATCH: Service<{ task: Task; job: Job }, JobResult> = {
  name: "oogl batch",
  url: import.meta.url,
  writesFiles: true,
  open() {
    let runner: Runner | undefined;
    return async ({ task, job }) => await (runner ??= await Runner.of(task)).run(job);
  },
  lost: ({ job }, why) => failureOf(job, `its worker died: ${why}`),
};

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

/** Runs every job once, and gives their results in order. */
export async function* runJobs(task: Task, jobs: readonly Job[]): AsyncGenerator<JobResult> {
  const threads = task.flags.jobs ?? system().cores(), pool = new Pool(BATCH, { threads });
  // The cores are taken, so a job starts no workers of its own.
  const shared = jobs.length > 1 ? { ...task, flags: { ...task.flags, jobs: 1 } } : task;
  const work = leastWork(jobs, threads * WORTH_A_WORKER);
  try {
    pool.add(jobs.map((job) => ({ task: shared, job })), work);
    while (pool.open > 0) yield await pool.next();
  } finally {
    await pool.close();
  }
}

serve(BATCH);
