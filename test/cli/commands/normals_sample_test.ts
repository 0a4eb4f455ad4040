import { read } from "../../../formats/read.ts";
import { deepEqual, equal, match } from "../../assert.ts";
import { CUBE } from "../../samples.ts";
import { oogl } from "../../support.ts";

Deno.test("creased normals survive a pipe", async () => {
  const { stdout } = await oogl(["normals", "--crease", "30"], { stdin: CUBE });
  const { normals } = await read(stdout);
  equal(normals.length, 3 * 24);
  deepEqual(new Set(normals.map(Math.abs)), new Set([0, 1]));
});

Deno.test("sample writes the points asked for, with normals", async () => {
  const { stdout } = await oogl(["sample", "-n", "50", "--to", "ply", "--ascii"], { stdin: CUBE });
  const { positions, normals } = await read(stdout);
  deepEqual([positions.length, normals.length], [150, 150]);
});

Deno.test("bad usage exits 2, and nothing to sample exits 1", async () => {
  for (const line of ["sample", "normals --crease 181", "normals --by face --crease 1"]) {
    equal((await oogl(line.split(" "))).code, 2, line);
  }
  const { code, stderr } = await oogl(["sample", "-n", "1"], { stdin: "{ LIST }" });
  equal(code, 1);
  match(stderr, /no surface to sample/);
});
