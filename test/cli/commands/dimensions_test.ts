import { read } from "../../../formats/read.ts";
import { describe } from "../../../geometry/model/describe.ts";
import { deepEqual, equal, match, ok } from "../../assert.ts";
import { inTempDir, oogl, ROOT } from "../../support.ts";

Deno.test("transform mixes N-D steps with the others, in order", () =>
  inTempDir(async (folder) => {
    const shift = "ntransform { 5 5 1 0 0 0 10 0 1 0 0 0 0 0 1 0 0 0 0 0 1 0 0 0 0 0 1 }";
    await Deno.writeTextFile(`${folder}/t`, shift);
    const steps = ["--scale", "2", "--rotate-plane", "x,3:90", "--ntransform", `${folder}/t`];
    const { stdout } = await oogl(["transform", ...steps, "--translate", "7,0,0"], {
      stdin: "OFF 1 1 0 1 2 3\n1 0\n",
    });
    const { positions, higher } = await read(stdout);
    deepEqual([...positions, ...higher], [7, 4, 6, 12]);
  }));

Deno.test("a tesseract goes to STL as 32 arcs and 16 balls", () =>
  inTempDir(async (folder) => {
    const flags = ["--stereographic", "--wireframe", "--color-by", "w"];
    const arcs = await oogl(["project", ...flags, `${ROOT}/examples/tesseract.off`]);
    equal(arcs.stderr, "");
    await oogl(["tube", "-o", `${folder}/t.stl`], { stdin: arcs.stdout });
    const { topology, volume } = describe(await read(await Deno.readFile(`${folder}/t.stl`)));
    deepEqual([topology.components, topology.euler, topology.closed], [48, 96, true]);
    ok(volume > 0);
  }));

Deno.test("project warns of refinement that it does not do", async () => {
  const run = (...flags) =>
    oogl(["project", "--space", "hyperbolic", "--depth", "2", ...flags], {
      stdin: "VECT 1 2 0  2 0  0.5 0 0  0 0.5 0",
    });
  const [straight, curved] = await Promise.all([run(), run("--model", "conformal")]);
  match(straight.stderr, /nothing is refined/);
  equal(curved.stderr, "");
});
