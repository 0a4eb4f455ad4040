/** `deno task bench`: times oogl beside the peers that are installed, and prints a table. */
import { parseArgs } from "node:util";
import { allJobs } from "./catalog.ts";
import { CACHE, measure, RECENT } from "./measure.ts";
import { heading, rows } from "./report.ts";

const jobs = await allJobs();

const USAGE = `Usage: deno task bench [JOB...] [--runs N] [--best]

Prints the median (or best) time of N runs, 5 by default. Peak memory needs GNU time.
Inputs are kept in ${CACHE}, which may be deleted. For recent peers:

${
  Object.entries(RECENT).map(([path, packages]) =>
    `  micromamba create -c conda-forge -p ${path} ${packages}`
  ).join("\n")
}

${jobs.map(({ name, about }) => `  ${name.padEnd(18)}${about}`).join("\n")}`;

function parseRequest() {
  const { values, positionals } = parseArgs({
    args: Deno.args,
    allowPositionals: true,
    options: {
      runs: { type: "string", default: "5" },
      best: { type: "boolean", default: false },
      help: { type: "boolean", short: "h" },
    },
  });
  if (!/^[1-9]\d*$/.test(values.runs)) throw new Error(`"${values.runs}" is not a number of runs`);
  const named = positionals.map((name) => {
    const job = jobs.find((job) => job.name === name);
    if (!job) throw new Error(`there is no job "${name}"`);
    return job;
  });
  return { ...values, runs: Number(values.runs), chosen: named.length ? named : jobs };
}

async function race({ chosen, runs, best }: ReturnType<typeof parseRequest>) {
  console.log(heading(runs, best));
  for (const job of chosen) {
    const outcomes = await measure(job, runs);
    console.log(rows(job, outcomes, best));
    for (const { name, problem } of outcomes) {
      if (problem) console.error(`${job.name}: ${name}: ${problem}`);
    }
    if (outcomes[0].problem) Deno.exitCode = 1;
  }
}

let request;
try {
  request = parseRequest();
} catch (error) {
  console.error(`${(error as Error).message}\n\n${USAGE}`);
  Deno.exit(2);
}
if (request.help) console.log(USAGE);
else await race(request);
