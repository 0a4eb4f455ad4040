/**
 * The long mutation test: `deno task fuzz [--trials N] [--from N] [PARSER...]`. It exits with 1 if a
 * parser throws anything but an `OoglError`, or takes over two seconds, and keeps each such input.
 */

import { Buffer } from "node:buffer";
import { parseArgs } from "node:util";
import { TARGET_NAMES } from "./targets.ts";

const MOST_MILLISECONDS = 2000;

const { values, positionals } = parseArgs({
  args: Deno.args,
  options: { trials: { type: "string", default: "5000" }, from: { type: "string", default: "0" } },
  allowPositionals: true,
});
const start = Number(values.from), end = start + Number(values.trials);
if (!(end > start) || positionals.some((name) => !TARGET_NAMES.includes(name))) {
  console.error(`usage: deno task fuzz [--trials N] [--from N] [${TARGET_NAMES.join("|")}]...`);
  Deno.exit(2);
}
const folder = await Deno.makeTempDir({ prefix: "oogl-fuzz-" }), faults = new Set();
const spawn = () => new Worker(new URL("worker.ts", import.meta.url), { type: "module" });
let worker = spawn();

/** Prints a fault, unless it was thrown from the same line as an earlier one. */
function report(name, { number, text }, fault) {
  const key = /\n\s+at .*\n?.*/.exec(fault)?.[0] ?? `${name} ${number}`;
  if (faults.has(key)) return;
  faults.add(key);
  const path = `${folder}/${number}.${name}`;
  Deno.writeFileSync(path, Buffer.from(text, "latin1"));
  console.log(`${path}: ${fault.split("\n").slice(0, 4).join("\n")}`);
}

/** Runs trials from `first` on, and gives the number to go on with. */
function runTrials(name, first, counts) {
  return new Promise((resolve) => {
    let trial, timer;
    const abandon = () => {
      report(name, trial, "took over two seconds");
      worker.onmessage = null;
      worker.terminate();
      worker = spawn();
      resolve(trial.number + 1);
    };
    worker.onmessage = ({ data }) => {
      clearTimeout(timer);
      if (data.done) resolve(end);
      else if (data.fault) report(name, trial, data.fault);
      else if (data.outcome) counts[data.outcome]++;
      else trial = data, timer = setTimeout(abandon, MOST_MILLISECONDS);
    };
    worker.postMessage({ name, first, end, folder });
  });
}

for (const name of positionals.length > 0 ? positionals : TARGET_NAMES) {
  const counts = { read: 0, refused: 0 };
  for (let next = start; next < end;) next = await runTrials(name, next, counts);
  console.log(`${name}: ${counts.read} read, ${counts.refused} refused`);
}
if (faults.size === 0) await Deno.remove(folder, { recursive: true });
Deno.exit(faults.size > 0 ? 1 : 0);
