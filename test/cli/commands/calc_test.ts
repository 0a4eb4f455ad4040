import { join } from "node:path";
import { calc } from "../../../geometry/fields/calc.ts";
import { save } from "../../../io.ts";
import { deepEqual, equal, match } from "../../assert.ts";
import { cube, sampled } from "../../geometry/fields/samples.ts";
import { near } from "../../geometry/shapes.ts";
import { inTempDir, oogl } from "../../support.ts";

Deno.test("calc, streamlines and integrate compose through pipes", () =>
  inTempDir(async (cwd) => {
    await save(join(cwd, "box.vti"), sampled(cube(2)));
    await Deno.writeTextFile(join(cwd, "seeds.csv"), "x,y,z\n0.5,0.5,0.5\n");
    const flow = await oogl(["calc", "box.vti", "--let", "a=x/3", "--let", "U=grad(a)"], { cwd });
    const seeds = [
      "--at",
      "0,0.1,0.1",
      "--line",
      "0,0.2,0.2:0,0.8,0.8",
      "-n",
      "2",
      "--points",
      "seeds.csv",
    ];
    const lines = await oogl(["streamlines", ...seeds], { cwd, stdin: flow.bytes });
    const { stdout, stderr } = await oogl(["integrate", "--json"], { stdin: lines.bytes });
    const { measure, integrals } = JSON.parse(stdout);
    near(
      [measure, integrals.a, integrals.IntegrationTime],
      [3.5, 3 / 6 + 1 / 8, 4.5 + 0.375],
      1e-3,
    );
    equal(flow.stderr + lines.stderr + stderr, "");
  }));

Deno.test("integrate reports each step of a series, and each input of a batch", () =>
  inTempDir(async (cwd) => {
    for (const n of [1, 2]) {
      await save(join(cwd, `run${n}.vti`), calc(sampled(cube(2, 0, 2)), `f=${n}*x`));
    }
    const { stdout } = await oogl(["integrate", "run1.vti", "run2.vti", "--time", "all"], { cwd });
    match(
      stdout,
      /^time 1, volume 8\n\nfield.*\nf +8 +1\n\ntime 2, volume 8\n\nfield.*\nf +16 +2\n$/,
    );
    await oogl(["integrate", "run1.vti", "run2.vti", "--out-dir", "out"], { cwd });
    deepEqual(JSON.parse(await Deno.readTextFile(join(cwd, "out/run2.json"))).means, { f: 2 });
  }));

Deno.test("a mistake in a formula is bad usage, seen before the input is opened", async () => {
  const { code, stderr } = await oogl(["calc", "missing.vtu", "--let", "a=(x"]);
  equal(code, 2);
  match(stderr, /no "\)" closes the bracket at character 3/);
});
