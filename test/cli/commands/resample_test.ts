import { join } from "node:path";
import { probe } from "../../../geometry/probe/probe.ts";
import { read } from "../../../mod.ts";
import { deepEqual, equal, match } from "../../assert.ts";
import { inTempDir, oogl } from "../../support.ts";

/** f = x + 2y + 4z in the unit cube. */
const stdin = `# vtk DataFile Version 3.0\n\nASCII\nDATASET STRUCTURED_POINTS
DIMENSIONS 2 2 2 ORIGIN 0 0 0 SPACING 1 1 1
POINT_DATA 8\nSCALARS f int\nLOOKUP_TABLE default\n0 1 2 3 4 5 6 7\n`;

Deno.test("--slice writes a plane with the field on it", async () => {
  const args = "resample --slice z=0.5 --grid 3,3,9 --bounds 0,0,0:0.5,1,1 --to vtk".split(" ");
  const slice = await read((await oogl(args, { stdin })).bytes);
  deepEqual(slice.layout.size, [3, 3, 1]);
  deepEqual(probe(slice, [[0.25, 1, 0.5]])[0].values, { f: 4.25 });
});

Deno.test("--onto puts the field on another file's vertices", () =>
  inTempDir(async (cwd) => {
    Deno.writeTextFileSync(join(cwd, "a.off"), "OFF 3 1 0\n0.5 0 0\n0 1 1\n5 5 5\n3 0 1 2\n");
    const result = await oogl("resample --onto a.off --to ply".split(" "), { stdin, cwd });
    deepEqual([...(await read(result.bytes)).fields[0].values], [0.5, 6, NaN]);
    match(result.stderr, /1 of 3 points/);
  }));

Deno.test("a missing or malformed target is bad usage", async () => {
  const lines = ["resample", "resample --slice w=1", "resample --grid 2,2", "resample --onto -"];
  for (const { code } of await Promise.all(lines.map((line) => oogl(line.split(" "))))) {
    equal(code, 2);
  }
});
