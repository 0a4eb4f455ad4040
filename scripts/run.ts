import { dirname } from "node:path";

/** The folder that holds deno.json. */
export const ROOT = dirname(import.meta.dirname!);

/** Gives the program's output, and shows its messages only if it fails. */
export function run(cwd: string, program: string, ...args: string[]): string {
  const { success, stdout, stderr } = new Deno.Command(program, { args, cwd }).outputSync();
  const decoder = new TextDecoder();
  if (!success) throw new Error(`${program} ${args[0]} failed:\n${decoder.decode(stderr)}`);
  return decoder.decode(stdout).trim();
}
