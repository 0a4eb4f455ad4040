/** Runs the contenders of a job in turn, and takes their times and peak memory. */
import { cpSync, existsSync, mkdirSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { inTempDir, ROOT, run, shellLine } from "../support.ts";
import { type Command, type Contender, type Input, type Job, PYTHON } from "./job.ts";

const BENCH = join(ROOT, "test/bench");
const CACHES = Deno.env.get("XDG_CACHE_HOME") || join(homedir(), ".cache");
export const CACHE = join(CACHES, "oogl/bench");
/** Environments from conda-forge, whose libraries are years ahead of Debian's, and what each holds. */
export const RECENT = {
  [join(CACHES, "oogl-peers")]: "python=3.12 numpy vtk-base=9.7 igl",
  [join(CACHES, "oogl-open3d")]: "python=3.12 numpy open3d=0.19",
};

export interface Sample {
  seconds: number;
  /** Of the largest process; NaN without GNU time. */
  bytes: number;
}

/** The samples of one contender, or why it has none. */
export interface Outcome {
  name: string;
  samples: Sample[];
  problem?: string;
}

async function succeeds(line: string): Promise<boolean> {
  return (await run(["sh", "-c", line], { env: { BENCH } })).code === 0;
}

const hasGnuTime = await succeeds("env time -f %M true");

async function cached({ name, generate }: Input): Promise<string> {
  const path = join(CACHE, name), partial = `${path}.${Deno.pid}.partial`;
  if (existsSync(path)) return path;
  console.error(`Generating ${name}`);
  mkdirSync(CACHE, { recursive: true });
  await generate(partial);
  renameSync(partial, path);
  return path;
}

function asCommand(contender: Contender, job: Job): Command {
  if ("command" in contender) return contender;
  const { name } = contender;
  const deno = [Deno.execPath(), "run", "--quiet", "-A", join(BENCH, "call.ts")];
  return { name, command: shellLine([...deno, job.name, name]), selfTimed: true };
}

async function sample({ command, selfTimed }: Command, folder: string): Promise<Sample> {
  const out = join(folder, "out"), memoryFile = join(folder, "peak-kilobytes");
  rmSync(out, { recursive: true, force: true });
  mkdirSync(out);
  const line = [...hasGnuTime ? ["time", "-f", "%M", "-o", memoryFile] : [], "sh", "-c", command];
  const start = performance.now();
  const { code, stdout, stderr } = await run(line, { cwd: folder, env: { BENCH } });
  const elapsed = (performance.now() - start) / 1000;
  if (code !== 0) throw new Error(`exit ${code}: ${stderr.trim()}`);
  const seconds = selfTimed ? parseFloat(stdout.trim().split("\n").at(-1)!) : elapsed;
  if (Number.isNaN(seconds)) throw new Error("it printed no time");
  return { seconds, bytes: hasGnuTime ? 1024 * Number(Deno.readTextFileSync(memoryFile)) : NaN };
}

/** Those of `command` and its twin in a recent environment that are installed. */
async function installedAs(command: Command): Promise<Command[]> {
  const isInstalled = async ({ installed }: Command) => !installed || await succeeds(installed);
  const found = await isInstalled(command) ? [command] : [];
  for (const environment of command.installed?.includes(PYTHON) ? Object.keys(RECENT) : []) {
    const moved = (line: string) =>
      line.replace(PYTHON, shellLine([join(environment, "bin/python")]));
    const name = `${command.name} (conda-forge)`;
    const twin = {
      ...command,
      name,
      command: moved(command.command),
      installed: moved(command.installed!),
    };
    if (await isInstalled(twin)) return [...found, twin];
  }
  return found;
}

/** The least that a job takes: to read the inputs of `ours`, and write what that has just left in `out`. */
function bytesAlone({ inputs }: Job, [ours, ...others]: Command[], folder: string): Command {
  const names = ({ command }: Command, { name }: Input) => command.split(/[\s'"]/).includes(name);
  const own = inputs.filter((input) =>
    names(ours, input) || !others.some((other) => names(other, input))
  );
  cpSync(join(folder, "out"), join(folder, "kept"), { recursive: true });
  const reading = own.length
    ? `find -L ${shellLine(own.map(({ name }) => name))} -type f -exec cat {} +`
    : ":";
  return { name: "its bytes alone", command: `${reading} > /dev/null && cp -R kept/. out` };
}

/** One outcome for each installed contender, ours first. */
export function measure(job: Job, runs: number): Promise<Outcome[]> {
  return inTempDir(async (folder) => {
    for (const input of job.inputs) symlinkSync(await cached(input), join(folder, input.name));
    const commands: Command[] = [];
    for (const command of [job.ours, ...job.others].map((each) => asCommand(each, job))) {
      const found = await installedAs(command);
      if (found.length === 0) console.error(`${job.name}: ${command.name} is not installed`);
      commands.push(...found);
    }
    const outcomes = commands.map(({ name }): Outcome => ({ name, samples: [] }));
    // Taking turns spreads a busy spell over all. Round 0 warms the caches and checks the results.
    for (let round = 0; round <= runs; round++) {
      for (const [i, command] of commands.entries()) {
        if (outcomes[i].problem || command.once && round > 0) continue;
        try {
          const taken = await sample(command, folder);
          if (round === 0) await command.verify?.(folder);
          if (round === 0 && i === 0 && !command.selfTimed) {
            commands.push(bytesAlone(job, commands, folder));
            outcomes.push({ name: commands.at(-1)!.name, samples: [] });
          }
          if (round > 0 || command.once) outcomes[i].samples.push(taken);
        } catch (error) {
          outcomes[i].problem = String(error);
        }
      }
    }
    return outcomes;
  });
}
