import { join } from "node:path";
import * as fc from "npm:fast-check@^5";
import { read, readSeries } from "../../formats/read.ts";
import { numbersIn } from "../../formats/series.ts";
import { describe, load, loadSeries } from "../../mod.ts";
import { deepEqual, equal, match, ok, rejects } from "../assert.ts";
import { inTempDir, oogl, withFiles } from "../support.ts";
import { cubeVtu, piecesOf, pvdOf, rodVti } from "./solver_samples.ts";
import { zipOf } from "./zip/archives.ts";

/** At the origin, f is 10 t. */
const STEPS = { "s_0.vtu": cubeVtu(0, 0), "s_2.vtu": cubeVtu(0, 20), "s_10.vtu": cubeVtu(0, 100) };
const PVD = pvdOf([10, "s_10.vtu"], [0, "s_0.vtu"], [2, "s_2.vtu"]);
const resolve = (name) => STEPS[name], atOrigin = ({ fields }) => fields[0].values[0];

Deno.test("a field that is linear in time is exact at any time", async () => {
  const series = await readSeries(PVD, { resolve });
  deepEqual(series.times, [0, 2, 10]);
  await fc.assert(
    fc.asyncProperty(fc.double({ min: 0, max: 10, noNaN: true }), async (time) => {
      ok(Math.abs(atOrigin(await series.at(time)) - 10 * time) < 1e-11);
    }),
    { seed: 1, numRuns: 20 },
  );
});

Deno.test("only the steps around a time are loaded", async () => {
  for (const [time, wanted] of [[2, ["s_2.vtu"]], [3, ["s_2.vtu", "s_10.vtu"]]]) {
    const asked = [];
    await read(PVD, { time, resolve: (name) => (asked.push(name), resolve(name)) });
    deepEqual(asked, wanted);
  }
});

Deno.test("the first step is taken and said; a time outside, or a missing step, is named", async () => {
  const warnings = [];
  equal(atOrigin(await read(PVD, { resolve, onWarning: (w) => warnings.push(w) })), 0);
  match(`${warnings}`, /first of 3 times, from 0 to 10/);
  for (const time of [-1, 10.001, NaN]) await rejects(read(PVD, { resolve, time }), /from 0 to 10/);
  await rejects(read(PVD, { time: 2 }), /cannot find "s_2.vtu", the step at the time 2/);
});

Deno.test("points move between steps, and steps with other cells give the nearer", async () => {
  const files = { a: cubeVtu(0), b: cubeVtu(4), c: rodVti(0, 1, { f: [7] }) }, warnings = [];
  const series = await readSeries(pvdOf([0, "a"], [1, "b"], [2, "c"]), {
    resolve: (name) => files[name],
    onWarning: (w) => warnings.push(w),
  });
  deepEqual(describe(await series.at(0.25)).bounds.min, [1, 0, 0]);
  equal(atOrigin(await series.at(1.6)), 7);
  match(`${warnings}`, /took the step at 2 for the time 1.6/);
});

Deno.test("a .series may have comments and a last comma", async () => {
  const text = `{ "file-series-version": "1.0", // Two steps
    "files": [{ "name": "s_0.vtu", "time": 1 }, { "name": "s_2.vtu", "time": 3 },] }`;
  equal(atOrigin(await read(text, { resolve, time: 2 })), 10);
});

Deno.test("names are numbered if they differ in just one number", () => {
  deepEqual(numbersIn(["r2/a_010.vtu", "r2/a_9.vtu", "r2/a_0.5.vtu"]), [10, 9, 0.5]);
  deepEqual(numbersIn(["1/a1.vtu", "2/a2.vtu"]), [1, 2]);
  for (const names of [["a1"], ["a1", "b2"], ["a1_1", "a2_3"], ["a1", "a01"]]) {
    equal(numbersIn(names), undefined);
  }
});

Deno.test("a zip of steps is a series, with a list or by its numbers", async () => {
  const lists = Object.keys(STEPS).map((
    name,
  ) => [name.replace("vtu", "pvtu"), piecesOf("UnstructuredGrid", name)]);
  const parallel = { ...STEPS, ...Object.fromEntries(lists) };
  const onWarning = (warning) => equal(warning.kind, "first-time");
  for (
    const files of [STEPS, { ...STEPS, "s.pvd": PVD }, parallel, {
      ...parallel,
      "s.pvd": PVD.replaceAll("vtu", "pvtu"),
    }]
  ) {
    const zip = zipOf(files), series = await readSeries(zip, { onWarning });
    deepEqual([series.times, atOrigin(await series.at(6))], [[0, 2, 10], 60]);
    equal(describe(await read(zip, { onWarning })).volume, 1);
  }
});

Deno.test("numbered pieces in a zip stay one scene", async () => {
  equal(describe(await read(zipOf({ "0.vtu": cubeVtu(0), "1.vtu": cubeVtu(1) }))).cells, 2);
});

Deno.test("numbered files are at the times that they state", async () => {
  const files = {
    "1.vtu": cubeVtu(0, 5, { TimeValue: [0.5] }),
    "2.vtu": cubeVtu(0, 7, { TimeValue: [0.75] }),
  };
  await withFiles(files, async (cwd) => {
    const series = await loadSeries(Object.keys(files).map((name) => join(cwd, name)));
    deepEqual([series.times, atOrigin(await series.at(0.625))], [[0.5, 0.75], 6]);
  });
});

Deno.test("--time reaches probe, info and filters", async () => {
  await withFiles({ ...STEPS, "s.pvd": PVD }, async (cwd) => {
    const run = (line) => oogl(line.split(" "), { cwd });
    const history = await run("probe s_0.vtu s_10.vtu --time all --at 0,0,0 --at 2,0,0");
    equal(history.stdout, "time,x,y,z,f\n0,0,0,0,0\n0,2,0,0,\n10,0,0,0,100\n10,2,0,0,\n");
    deepEqual(JSON.parse((await run("info --json s.pvd")).stdout).times, [0, 2, 10]);
    equal(atOrigin(await read((await run("convert s.pvd --time 1")).stdout)), 10);
    equal((await run("convert s.pvd --time all")).code, 2);
  });
});

Deno.test("a missing step or piece is not taken from another folder", async () => {
  await inTempDir((run) =>
    inTempDir(async (other) => {
      Deno.writeTextFileSync(join(other, "a.vtu"), cubeVtu(0));
      Deno.writeTextFileSync(join(run, "a.pvtu"), piecesOf("UnstructuredGrid", "a.vtu"));
      Deno.writeTextFileSync(join(run, "a.series"), '{"files": ["a.vtu"]}');
      for (const name of ["a.pvtu", "a.series"]) {
        await rejects(load(join(run, name), { loadPath: [other] }), /cannot find .*"a.vtu"/);
      }
    })
  );
});
