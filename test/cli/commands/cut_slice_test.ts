import { describe, load, read, save } from "../../../mod.ts";
import { deepEqual, equal, match } from "../../assert.ts";
import { box } from "../../geometry/solid/shapes.ts";
import { inTempDir, oogl } from "../../support.ts";

function withBox(use) {
  return inTempDir(async (cwd) => {
    await save(`${cwd}/box.stl`, box());
    await use((line, stdin) => oogl(line.split(" "), { cwd, stdin }), cwd);
  });
}

Deno.test("cut and slice work in a pipe and in a batch", () =>
  withBox(async (run, cwd) => {
    const corner = await run("cut --plane 2,0,0:-1,-1,-1 --keep above box.stl");
    const section = await run("slice --plane x=1", corner.stdout);
    deepEqual([corner.stderr, section.stderr], ["", ""]);
    equal(describe(await read(section.stdout)).length.toFixed(12), (2 + Math.SQRT2).toFixed(12));
    await run("slice --plane z --count 4 box.stl --out-dir out --to vect");
    equal(describe(await load(`${cwd}/out/box.vect`)).length, 32);
  }));

Deno.test("a plane that is missing, has no place, or clashes with --count is bad usage", () =>
  withBox(async (run) => {
    for (const line of ["cut", "cut --plane z", "slice --plane z", "slice --plane z=1 --count 2"]) {
      const { code, stderr } = await run(`${line} box.stl`);
      equal(code, 2, line), match(stderr, /--plane/);
    }
  }));
