import { describe, load, save } from "../../../mod.ts";
import { deepEqual, equal, match } from "../../assert.ts";
import { box, joined } from "../../geometry/solid/shapes.ts";
import { inTempDir, oogl } from "../../support.ts";

function withModels(use) {
  return inTempDir(async (cwd) => {
    await save(`${cwd}/box.stl`, box());
    await save(`${cwd}/two.off`, joined(box(), box([1, 1, 1])));
    await use((line, stdin) => oogl(line.split(" "), { cwd, stdin }), cwd);
  });
}

Deno.test("check exits with 1 for what is no solid, says where, and writes the faulty parts", () =>
  withModels(async (run, cwd) => {
    const { code, stdout } = await run("check two.off -o faults.off");
    equal(code, 1);
    match(stdout, /6 intersecting faces.*red.*\n +at \(1, 1, 2\)/);
    equal(describe(await load(`${cwd}/faults.off`)).faces, 6);
    const each = await run("check --each --json box.stl two.off");
    deepEqual(
      [each.code, ...each.stdout.trim().split("\n").map((line) => JSON.parse(line).solid)],
      [1, true, false],
    );
    equal((await run("check box.stl")).code, 0);
  }));

Deno.test("info does not call overlapping shells watertight", () =>
  withModels(async (run) => {
    match((await run("info two.off")).stdout, /watertight no\n +6 faces where shells overlap/);
    equal(JSON.parse((await run("info --json two.off")).stdout).overlaps.faces, 6);
    match((await run("info --each box.stl two.off")).stdout, /box.stl.* yes .*\ntwo.off.* no /);
  }));

Deno.test("distance compares the first input with each of the others in a batch", () =>
  withModels(async (run, cwd) => {
    equal((await run("distance box.stl two.off --out-dir out --jobs 1")).code, 0);
    const { hausdorff, forward } = JSON.parse(Deno.readTextFileSync(`${cwd}/out/two.json`));
    deepEqual([hausdorff, forward.max < 1e-14], [Math.sqrt(3), true]);
  }));

Deno.test("distance answers positions from a pipe as CSV, and those of --at as JSON", () =>
  withModels(async (run) => {
    const { stdout } = await run("distance box.stl --signed --points -", "x,y,z\n1,1,0.5\n5,6,1\n");
    equal(stdout, "x,y,z,distance\n1,1,0.5,-0.5\n5,6,1,5\n");
    deepEqual(
      JSON.parse((await run("distance two.off --at 0.5,0.5,-2 --json")).stdout),
      [{ at: [0.5, 0.5, -2], distance: 2, point: [0.5, 0.5, 0], face: 0 }],
    );
  }));

Deno.test("distance names the input that is no surface, and refuses flags that would do nothing", () =>
  withModels(async (run) => {
    match(
      (await run("distance box.stl -", "OFF 1 0 0 0 0 0")).stderr,
      /^oogl: <stdin>: .*cloud of 1 point/,
    );
    equal((await run("distance box.stl two.off --signed")).code, 2);
    equal((await run("distance box.stl two.off -o gap.ply")).code, 2);
  }));
