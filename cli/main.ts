/**
 * The `oogl` command.
 *
 * @module
 */

import { OoglError, printable } from "../core/error.ts";
import { codeOf } from "../io/failure.ts";
import { system } from "../io/system.ts";
import { parseArguments } from "./args/arguments.ts";
import { explain, type Invocation, keyOf, UsageError } from "./args/command.ts";
import { printError } from "./io/console.ts";
import { cleanUpOnInterrupt } from "../io/interrupts.ts";

const BATCH_ONLY = ["--skip-existing", "--shard", "--group-by", "--group-by-folder"];

async function run(invocation: Invocation): Promise<number> {
  const { command, operands, flags: typed } = invocation;
  const flags = typed.set || typed.config
    ? await (await import("./args/settings.ts")).configuredFlags(invocation)
    : typed;
  cleanUpOnInterrupt(invocation.name !== "view"); // The viewer ends in its own way.
  const fills = command.fillsFolder && flags.outDir && flags.outDir !== "-" &&
    operands.every((name) => name === "-");
  if (flags.outDir !== undefined && !fills) {
    return await (await import("./batch/batch.ts")).runBatch({ ...invocation, flags });
  }
  const batches = command.flags.some(({ spec }) => spec.startsWith("--out-dir "));
  const stray = batches && BATCH_ONLY.find((flag) => keyOf(flag) in typed);
  if (stray) throw new UsageError(`${stray} needs --out-dir DIR`);
  try {
    return await command.run(operands, flags as never) ?? 0;
  } catch (error) {
    if (!batches || !(error instanceof OoglError) || codeOf(error) !== "EISDIR") throw error;
    if (!operands.includes(error.source!) && error.source !== flags.output) throw error;
    throw new OoglError(`${error.reason}; --out-dir DIR writes a file for each input`, error);
  }
}

/** Runs the command line `args`, and gives the exit status: 0, 1 for bad input, or 2 for bad usage. */
export async function main(args: readonly string[]): Promise<number> {
  try {
    const invocation = await parseArguments(args);
    return typeof invocation === "number" ? invocation : await run(invocation);
  } catch (error) {
    if (codeOf(error) === "EPIPE") return 0;
    printError(`oogl: ${printable(explain(error))}\n`);
    return error instanceof UsageError ? 2 : 1;
  } finally {
    cleanUpOnInterrupt(false);
  }
}

// With an `await` out here, the bundler would make a chunk for every import.
if (import.meta.main) main(system().args()).then(system().finish);
