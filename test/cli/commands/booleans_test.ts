import { read } from "../../../formats/read.ts";
import { write } from "../../../formats/write.ts";
import { volume } from "../../../geometry/mesh/measures.ts";
import { bounds } from "../../../geometry/model/extent.ts";
import { load, save } from "../../../mod.ts";
import { deepEqual, equal, match } from "../../assert.ts";
import { box, joined } from "../../geometry/solid/shapes.ts";
import { inTempDir, oogl, ROOT, run } from "../../support.ts";

const text = async (geom) => new TextDecoder().decode(await write(geom, { format: "off" }));

Deno.test("subtract takes an operand from a pipe, and one for every job by --with", () =>
  inTempDir(async (cwd) => {
    await save(`${cwd}/a.stl`, box()), await save(`${cwd}/peg.stl`, box([1, 1, 1]));
    const piped = await oogl(["subtract", "-", "peg.stl"], { cwd, stdin: await text(box()) });
    equal(volume(await read(piped.stdout)), 7);
    await oogl(["subtract", "a.stl", "--with", "peg.stl", "--out-dir", "out", "--to", "ply"], {
      cwd,
    });
    equal(volume(await load(`${cwd}/out/a.ply`)), 7);
    equal((await oogl(["subtract", "a.stl"], { cwd })).code, 2);
  }));

Deno.test("a boolean without leave to read its WebAssembly says what to allow", async () => {
  const ball = "OFF 4 4 0  0 0 0 1 0 0 0 1 0 0 0 1\n3 0 2 1\n3 0 1 3\n3 0 3 2\n3 1 2 3\n";
  const line = [Deno.execPath(), "run", "-q", "--no-prompt", `${ROOT}cli/main.ts`, "union"];
  const { code, stderr } = await run(line, { stdin: ball });
  equal(code, 1);
  match(stderr, /^oogl: .*manifold\.wasm.*--allow-read\n$/);
});

Deno.test("split --out-dir writes a file for each part, and replaces no input", () =>
  inTempDir(async (cwd) => {
    const pair = joined(box(), box([5, 5, 5], [8, 8, 8])), flags = ["--to", "stl", "--out-dir"];
    await save(`${cwd}/a.off`, pair), await save(`${cwd}/a-2.stl`, box([0, 0, 0], [1, 1, 1]));
    await oogl(["split", "a.off", ...flags, "out"], { cwd });
    await oogl(["split", ...flags, "out"], { cwd, stdin: await text(pair) });
    equal((await oogl(["split", "a.off", ...flags, "."], { cwd })).code, 1);
    const volumes = [];
    for (const name of ["out/a-1", "out/a-2", "out/part-1", "out/part-2", "a-2"]) {
      volumes.push(volume(await load(`${cwd}/${name}.stl`)));
    }
    deepEqual(volumes, [27, 8, 27, 8, 1]);
  }));

Deno.test("--lay-flat and --fit take their turns among the other steps", async () => {
  const steps = ["--scale", "1,1,8", "--lay-flat", "--fit", "z=4", "--translate", "0,0,1"];
  const { stdout } = await oogl(["transform", ...steps], {
    stdin: await text(box([0, 0, 0], [2, 4, 1])),
  });
  const { min, max } = bounds(await read(stdout));
  deepEqual([min[2], max[2], max[0] - min[0]], [1, 5, 16]);
});
