import { equal, match } from "../../assert.ts";
import { oogl } from "../../support.ts";

const stdin = "OFF\n5 0 0\n0 0 0\n4 0 0\n0 4 0\n0 0 4\n1 1 1\n";

Deno.test("delaunay joins a point inside a tetrahedron to its four faces", async () => {
  const { code, stdout } = await oogl(["delaunay", "--to", "vtk"], { stdin });
  equal(code, 0);
  match(stdout, /CELL_TYPES 4\s+10\s+10\s+10\s+10\s/);
});

Deno.test("delaunay --xy merges points that lie above each other, and says so", async () => {
  const { stdout, stderr } = await oogl(["delaunay", "--xy", "--to", "off"], { stdin });
  match(stdout, /^OFF\s+4 3 /);
  match(stderr, /merged 1 of 5 points/);
});
