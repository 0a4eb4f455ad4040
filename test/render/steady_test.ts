import { readImage, render, steadyOptions } from "../../mod.ts";
import { deepEqual, equal, notDeepEqual } from "../assert.ts";
import { cubeVtu } from "../formats/solver_samples.ts";
import { parseVtkXml } from "../../formats/sync.ts";
import { inTempDir, oogl } from "../support.ts";

const size = [96, 64], cube = (x, base) => parseVtkXml(cubeVtu(x, base));

Deno.test("steps that stay in place are framed as one of them, with the range of all", async () => {
  const steps = [cube(0, 0), cube(0, 9)], options = await steadyOptions(steps, { size });
  deepEqual(options.range, [0, 10]);
  deepEqual(render(steps[1], options).data, render(steps[1], { size, range: [0, 10] }).data);
});

Deno.test("a model that moves is seen to move", async () => {
  const steps = [cube(0, 0), cube(3, 0)];
  const options = await steadyOptions(steps, { size, color: "red" });
  notDeepEqual(render(steps[0], options).data, render(steps[1], options).data);
});

Deno.test("render --time all draws each step with the range of all", async () => {
  await inTempDir(async (cwd) => {
    for (const step of [0, 9]) Deno.writeTextFileSync(`${cwd}/${step}.vtu`, cubeVtu(0, step));
    const line = "render 0.vtu 9.vtu --time all --size 96x64 -o f%d.png";
    equal((await oogl(line.split(" "), { cwd })).code, 0);
    const { data } = await readImage(Deno.readFileSync(`${cwd}/f1.png`));
    deepEqual(data, render(cube(0, 9), { size, range: [0, 10] }).data);
  });
});
