/** Tools that many tests share. */
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** The folder that holds deno.json. */
export const ROOT = fileURLToPath(new URL("..", import.meta.url));

// The scripts that write the docs' tables import this file too, with no such permission.
const seesEnvironment = Deno.permissions.querySync({ name: "env" }).state === "granted";

/**
 * The command line that starts `oogl`, with the permissions that the README gives it. It runs the source,
 * unless `deno task test` has just made the build, which starts sooner.
 */
export const OOGL = [
  Deno.execPath(),
  "run",
  "--quiet",
  "-RW",
  "--no-config",
  join(ROOT, seesEnvironment && Deno.env.get("OOGL_ENTRY") || "cli/main.ts"),
];

export interface RunOptions {
  stdin?: string | Uint8Array;
  cwd?: string;
  /** Added to this process's environment. */
  env?: Record<string, string>;
}

export interface RunResult {
  code: number;
  stdout: string;
  stderr: string;
  /** Standard output, undecoded. */
  bytes: Uint8Array;
}

/** Only a hang lasts this long, however loaded the machine. No test may wait for it to pass. */
export const HANG_MILLISECONDS = 600_000;

// The tests' own servers are not behind a proxy, and the programs' messages are matched as plain text.
if (seesEnvironment) {
  const unproxied = Deno.env.get("NO_PROXY") ?? Deno.env.get("no_proxy") ?? "";
  if (!unproxied.includes("127.0.0.1")) Deno.env.set("NO_PROXY", `${unproxied},127.0.0.1`);
  Deno.env.delete("FORCE_COLOR");
}

async function feed(pipe: WritableStream<Uint8Array>, data: string | Uint8Array) {
  try {
    await new Blob([data as BlobPart]).stream().pipeTo(pipe);
  } catch (error) {
    // A program may end without reading all of its input.
    if (!(error instanceof Deno.errors.BrokenPipe)) throw error;
  }
}

/** Runs a program to its end; one that hangs is stopped. */
export async function run(
  [program, ...args]: readonly string[],
  { stdin, cwd, env }: RunOptions = {},
): Promise<RunResult> {
  const child = new Deno.Command(program, {
    args,
    cwd,
    env: { NO_COLOR: "1", DENO_NO_UPDATE_CHECK: "1", ...env },
    stdin: stdin === undefined ? "null" : "piped",
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  const timer = setTimeout(() => child.kill("SIGKILL"), HANG_MILLISECONDS);
  const [{ code, stdout, stderr }] = await Promise.all([
    child.output(),
    stdin === undefined ? undefined : feed(child.stdin, stdin),
  ]).finally(() => clearTimeout(timer));
  const decoder = new TextDecoder();
  return { code, stdout: decoder.decode(stdout), stderr: decoder.decode(stderr), bytes: stdout };
}

/** Runs the `oogl` command as a process of its own. */
export function oogl(args: readonly string[], options: RunOptions = {}): Promise<RunResult> {
  return run([...OOGL, ...args], options);
}

/** Calls `use` with the path of an empty folder, which is removed afterwards. */
export async function inTempDir<T>(use: (folder: string) => T | Promise<T>): Promise<T> {
  const folder = await Deno.realPath(await Deno.makeTempDir({ prefix: "oogl-" }));
  try {
    return await use(folder);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

/** Calls `use` with the path of a folder that holds `files`, which may be run. */
export function withFiles<T>(
  files: Record<string, string>,
  use: (folder: string) => T | Promise<T>,
): Promise<T> {
  return inTempDir((folder) => {
    for (const [name, text] of Object.entries(files)) {
      Deno.mkdirSync(`${folder}/${name}`.replace(/\/[^/]*$/, ""), { recursive: true });
      Deno.writeTextFileSync(`${folder}/${name}`, text, { mode: 0o755 });
    }
    return use(folder);
  });
}

/** A command as text for a POSIX shell. */
export function shellLine(words: readonly string[]): string {
  return words.map((word) => `'${word.replaceAll("'", `'\\''`)}'`).join(" ");
}
