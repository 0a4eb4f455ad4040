import { read } from "../../../formats/read.ts";
import { flatten } from "../../../geometry/model/flatten.ts";
import { deepEqual, equal, match } from "../../assert.ts";
import { inTempDir, oogl } from "../../support.ts";

const segment = (from: number, to: number) => `{ VECT 1 2 0 2 0 ${from} 0 0 ${to} 0 0 }\n`;

async function xs(args: string[], stdin?: string) {
  const { stdout, stderr } = await oogl(args, { stdin });
  equal(stderr, "");
  return [...flatten(await read(stdout)).positions].filter((_, i) => i % 3 === 0);
}

Deno.test("transform applies its steps in order, a matrix file among them", () =>
  inTempDir(async (folder) => {
    await Deno.writeTextFile(`${folder}/m.xf`, "transform { 1 0 0 0 0 1 0 0 0 0 1 0 5 0 0 1 }");
    const steps = ["--scale", "2", "--matrix", `${folder}/m.xf`, "--rotate", "0,0,3:180"];
    deepEqual(await xs(["transform", ...steps, "--scale", "3,1,1"], segment(0, 1)), [-15, -21]);
  }));

Deno.test("transform calls a bad step bad usage", async () => {
  for (const step of [["--rotate", "w:9"], ["--rotate", "0,0,0:9"], ["--matrix", "-"]]) {
    const { code, stderr } = await oogl(["transform", ...step], { stdin: "" });
    equal(code, 2);
    match(stderr, /AXIS:DEGREES|no direction|only once/);
  }
});

Deno.test("normalize fits a stream by each box, the first, or all so far", async () => {
  const run = (mode: string) => xs(["normalize", "--mode", mode], segment(0, 4) + segment(4, 8));
  deepEqual(await Promise.all(["each", "keep", "all"].map(run)), [
    [-1, 1, -1, 1],
    [-1, 1, 1, 3],
    [-1, 1, 0, 1],
  ]);
});

Deno.test("normalize fits several inputs apart or together, whatever the output", () =>
  inTempDir(async (folder) => {
    const [a, b] = [`${folder}/a.vect`, `${folder}/b.vect`];
    await Deno.writeTextFile(a, segment(0, 4));
    await Deno.writeTextFile(b, segment(4, 6) + segment(6, 8));
    deepEqual(await xs(["normalize", a, b, "--to", "off"]), [-1, 1, -1, 1, -1, 1]);
    deepEqual(await xs(["normalize", "--mode", "all", a, b]), [-1, 0, 0, 0.5, 0.5, 1]);
  }));

Deno.test("transform --space warns of a matrix that is no isometry, and of points outside the ball", () =>
  inTempDir(async (folder) => {
    const warnings = async (stdin, ...steps) =>
      (await oogl(["transform", "--space", "hyperbolic", ...steps], { stdin })).stderr;
    await Deno.writeTextFile(`${folder}/flat.xf`, "1 0 0 0 0 1 0 0 0 0 1 0 .2 0 0 1");
    await Deno.writeTextFile(`${folder}/boost.xf`, "1.25 0 0 .75 0 1 0 0 0 0 1 0 .75 0 0 1.25");
    const shrunk = `{ INST transform .1 0 0 0 0 .1 0 0 0 0 .1 0 0 0 0 1 geom ${segment(0, 5)} }`;
    match(
      await warnings(segment(0, 0.5), "--matrix", `${folder}/flat.xf`),
      /flat.xf is no isometry/,
    );
    equal(await warnings(segment(0, 1) + shrunk, "--matrix", `${folder}/boost.xf`), "");
    match(await warnings(segment(0, 2), "--translate", "1,0,0"), /outside the unit ball/);
  }));

Deno.test("transform warns of a matrix with its translation in the last column", () =>
  inTempDir(async (folder) => {
    await Deno.writeTextFile(`${folder}/m.txt`, "1 0 0 5\n0 1 0 0\n0 0 1 0\n0 0 0 1\n");
    const { code, stderr } = await oogl(["transform", "--matrix", `${folder}/m.txt`], {
      stdin: segment(0, 1),
    });
    equal(code, 0);
    match(stderr, /m\.txt: .*belongs in the last row/);
  }));
