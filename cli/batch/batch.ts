/** A command with `--out-dir`. Nothing in this folder is loaded for a single job. */

import { counted, OoglError, printable } from "../../core/error.ts";
import { makeFolder } from "../../io/output.ts";
import { paths } from "../../io/system.ts";
import { type Command, type Invocation, keyOf, longName, UsageError } from "../args/command.ts";
import { printError } from "../io/console.ts";
import { isFolder } from "../io/inputs.ts";
import { Progress } from "../io/progress.ts";
import { findFiles, realPath } from "./files.ts";
import { groupPattern } from "./groups.ts";
import { namedJobs } from "./jobs.ts";
import { type BatchKind, type Flags, kindOf } from "./kinds.ts";
import { type Plan, plan } from "./plan.ts";
import { runJobs } from "./pool.ts";
import { Runner, type Task } from "./runner.ts";
import { checkSpelling } from "../io/outputs.ts";

function checkUsage(command: Command, inputs: readonly string[], flags: Flags): void {
  if (flags.outDir === "") throw new UsageError("the name of the output folder is empty");
  if (flags.outDir === "-") throw new UsageError("--out-dir needs a folder, not standard output");
  checkSpelling(flags.outDir!);
  if (inputs.length === 0 || inputs.includes("-")) {
    throw new UsageError("--out-dir needs files or folders: standard input has no name");
  }
  for (const { spec } of command.flags) {
    if (spec.endsWith("<file>") && [Reflect.get(flags, keyOf(spec))].flat().includes("-")) {
      throw new UsageError(
        `with --out-dir every job reads --${longName(spec)}, so it needs a file`,
      );
    }
  }
  try {
    if (flags.groupBy !== undefined) groupPattern(flags.groupBy);
  } catch (error) {
    throw new UsageError(`--group-by cannot have this value. ${(error as Error).message}`);
  }
}

function planFor(inputs: readonly string[], kind: BatchKind, flags: Flags): Plan {
  const except = realPath(flags.outDir!), unlisted: string[] = [];
  const onPassed = (path: string, why: string): void => {
    if (!flags.quiet) printError(`oogl: warning: ${printable(`${path}: passed over: ${why}`)}\n`);
  };
  // On a second run, `*` matches the output folder too.
  const others = !isFolder(except) || inputs.length === 1 ? inputs : inputs.filter((input) => {
    const isOutput = isFolder(input) && realPath(input) === except;
    if (isOutput) onPassed(input, "it is the output folder");
    return !isOutput;
  });
  const onError = ({ message }: OoglError): void => void unlisted.push(message);
  const found = findFiles(others, { takes: kind.takes, except, onError, onPassed });
  const jobs = namedJobs(found, flags);
  if (jobs.length + unlisted.length === 0) {
    throw new OoglError(`there is no ${kind.noun} file in this folder`, { source: inputs[0] });
  }
  const planned = plan(jobs, kind, flags);
  return { ...planned, refusals: [...unlisted, ...planned.refusals] };
}

/** Gives the number of jobs that failed. */
async function work(task: Task, { jobs }: Plan): Promise<number> {
  const progress = new Progress({ total: jobs.length, unit: "jobs", quiet: task.flags.quiet });
  let failures = 0;
  try {
    for await (const { failed, text } of runJobs(task, jobs)) {
      if (failed) failures++;
      if (text) progress.log(text);
      progress.advance(1);
    }
  } finally {
    progress.finish();
  }
  return failures;
}

/** Runs the command once for each input or group, and gives the exit status. */
export async function runBatch(
  { name, command, operands, flags: given }: Invocation,
): Promise<number> {
  const flags: Flags = { ...given, suffixByContent: given.to === undefined };
  const start = performance.now(), count = command.leading?.(operands, flags as never) ?? 0;
  const task = { name, leading: operands.slice(0, count), flags }, inputs = operands.slice(count);
  checkUsage(command, inputs, flags);
  const kind = await kindOf(name, flags);
  await (await Runner.of(task)).check(paths().join(flags.outDir!, `output${kind.suffix}`));
  const planned = planFor(inputs, kind, flags), { jobs, refusals, skipped } = planned;
  makeFolder(flags.outDir!);
  for (const refusal of refusals) printError(`oogl: ${printable(refusal)}\n`);
  const failures = await work(task, planned), failed = failures + refusals.length;
  if (failed > 0 || !flags.quiet) {
    const total = counted(jobs.length + refusals.length + skipped, "job");
    const seconds = ((performance.now() - start) / 1000).toFixed(1);
    const done = jobs.length - failures;
    printError(
      `oogl: ${total}: ${done} done, ${skipped} skipped, ${failed} failed, in ${seconds} s\n`,
    );
  }
  return failed > 0 ? 1 : 0;
}
