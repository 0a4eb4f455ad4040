import { Pool } from "../../../io/pool/pool.ts";
import { system, useSystem } from "../../../io/system.ts";
import { deepEqual, equal, ok } from "../../assert.ts";
import { inTempDir } from "../../support.ts";
import { SQUARES } from "./squares.ts";

const NUMBERS = [...Array(20).keys()], MUCH = 1e4;
const newGate = () => new Int32Array(new SharedArrayBuffer(4));

/** The result or the error of a task for each number. */
async function resultsOf(task, { service = SQUARES, work = MUCH, singly = false } = {}) {
  const pool = new Pool(service, { threads: 2, ahead: 3 }), results = [];
  const tasks = NUMBERS.map((n) => ({ n, ...task }));
  for (const lot of singly ? tasks.map((one) => [one]) : [tasks]) pool.add(lot, work);
  while (pool.open > 0) results.push(await pool.next().catch((error) => error));
  await pool.close();
  return results;
}

function expectSquares(results) {
  deepEqual(results.map(({ square }) => square), NUMBERS.map((n) => n * n));
}

/** How often a worker was asked for during `use`, on a system that has none. */
async function triesDuring(use) {
  let tries = 0;
  const startThread = () => {
    throw new ReferenceError(`no worker number ${++tries}`);
  };
  useSystem({ ...system(), startThread });
  await use().finally(() => useSystem(undefined));
  return tries;
}

Deno.test("results come in order, whichever thread made them", async () => {
  for (const singly of [false, true]) {
    const results = await resultsOf({ gate: newGate() }, { singly });
    expectSquares(results);
    ok(results.some(({ byWorker }) => byWorker));
  }
});

Deno.test("little work starts no worker", async () => {
  equal(await triesDuring(async () => expectSquares(await resultsOf({}, { work: 1 }))), 0);
});

Deno.test("where no worker can start or load, this thread does it all", async () => {
  equal(await triesDuring(async () => expectSquares(await resultsOf({}))), 1);
  const service = { ...SQUARES, url: "data:text/javascript,throw new Error('bad')" };
  expectSquares(await resultsOf({}, { service }));
});

Deno.test("an error comes in its turn, with its class", async () => {
  const errors = await resultsOf({ gate: newGate(), fault: "throw" });
  deepEqual(errors, NUMBERS.map((n) => new RangeError(`no ${n}`)));
});

Deno.test("the task of a worker that dies is done again, or else reported", async () => {
  expectSquares(await resultsOf({ gate: newGate(), fault: "die" }));
  const service = { ...SQUARES, lost: (_, why) => why };
  const results = await resultsOf({ gate: newGate(), fault: "die" }, { service });
  const lost = results.filter((result) => typeof result === "string");
  ok(lost.length > 0 && lost.every((why) => why.includes("gone")), `${lost}`);
  equal(results.length, NUMBERS.length);
});

Deno.test("where workers hear no signals, this thread stays free, and removes what they leave", () =>
  inTempDir(async (folder) => {
    const real = system(), path = `${folder}/.a.1.part`;
    // Each worker makes a file just as it is stopped.
    const startThread = (url, name, events) => {
      const { post, stop } = real.startThread(url, name, events);
      return {
        post,
        stop: () => (stop(), events.onMessage(path), Deno.writeTextFileSync(path, "")),
      };
    };
    useSystem({ ...real, workersHearSignals: false, startThread });
    const results = await resultsOf({}, { service: { ...SQUARES, writesFiles: true } })
      .finally(() => useSystem(undefined));
    expectSquares(results);
    ok(results.every(({ byWorker }) => byWorker));
    deepEqual([...Deno.readDirSync(folder)], []);
  }));
