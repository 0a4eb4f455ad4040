/** For a command that puts many files into one output: a bad one is named, and the rest go on. */

import { OoglError, printable } from "../../core/error.ts";
import { findFiles } from "../batch/files.ts";
import { shardOf, singleJob } from "../batch/jobs.ts";
import { explain } from "../args/command.ts";
import { divertWarnings, printError } from "./console.ts";
import type { InputFlags } from "./inputs.ts";
import { aboveProgress, withProgress } from "./progress.ts";

/**
 * `operands`, with each folder replaced by the geometry files of its tree. A folder that cannot be
 * listed is reported, and makes the status 1. A share is that of a batch over the same operands.
 */
export function filesUnder(
  operands: readonly string[],
  [share, shares]: readonly [number, number] = [1, 1],
): { files: string[]; status: number } {
  const errors: OoglError[] = [], onError = (error: OoglError): void => void errors.push(error);
  const found = [...findFiles(operands, { onError })];
  const files = found.filter((file) =>
    shares === 1 || shardOf(singleJob(file).name, shares) === share
  ).map(({ path }) => path);
  const fatal = found.length === 0 && operands.length > 0 && (errors.pop() ??
    new OoglError("there is no geometry file in this folder", { source: operands[0] }));
  for (const { message } of errors) printError(`oogl: ${printable(message)}\n`);
  if (fatal) throw fatal;
  return { files, status: errors.length > 0 ? 1 : 0 };
}

function complain(lead: string, file: string, message: string): void {
  const name = printable(file === "-" ? "<stdin>" : file), text = printable(message);
  const line = `${lead} ${text.startsWith(`${name}:`) ? text : `${name}: ${text}`}\n`;
  aboveProgress(() => printError(line));
}

/** Hands `use` what `read` makes of each good file, and gives the exit status. */
export async function forEachInput<T>(
  files: readonly string[],
  { quiet }: InputFlags,
  read: (file: string) => Promise<T>,
  use: (result: T, file: string) => void,
): Promise<number> {
  let status = 0;
  for (const file of withProgress(files, { total: files.length, unit: "files", quiet })) {
    let result: T;
    divertWarnings(({ message }) => complain("oogl: warning:", file, message));
    try {
      result = await read(file);
    } catch (error) {
      complain("oogl:", file, explain(error));
      status = 1;
      continue;
    } finally {
      divertWarnings(undefined);
    }
    use(result, file);
  }
  return status;
}
