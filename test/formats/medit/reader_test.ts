import { read } from "../../../formats/read.ts";
import { parseMedit } from "../../../formats/sync.ts";
import { deepEqual, equal, match, rejects } from "../../assert.ts";
import { MEDIT } from "../solver_samples.ts";

const source = "a.mesh";

Deno.test("the content tells Medit from OOGL's MESH, and references are fields", async () => {
  const { layout, fields } = await read(MEDIT, { source });
  deepEqual([...layout.cellTypes, ...layout.cells.indices], [5, 10, 0, 1, 3, 0, 1, 2, 3]);
  deepEqual(fields.map(({ name, values }) => [name, ...values]), [["ref", 3, 7], [
    "vertex_ref",
    0,
    0,
    0,
    5,
  ]]);
  equal((await read("MESH 2 1  0 0 0  1 0 0", { source })).kind, "grid");
});

Deno.test("a plane mesh has z = 0, and other sections are left out with a warning", () => {
  const text =
    `MeshVersionFormatted 0\nDimension 2\nIdentifier\n"a b"\nVertices 2\n1 2 0\n3 4 0\nCorners 1\n2\n`;
  const warnings = [], { layout } = parseMedit(text, { onWarning: (w) => warnings.push(w) });
  deepEqual([...layout.positions], [1, 2, 0, 3, 4, 0]);
  match(`${warnings}`, /left out "Corners"/);
});

Deno.test("a false count, a missing vertex and unknown cells are errors", async () => {
  await rejects(read(MEDIT.replace("Vertices 4", "Vertices 5")), /5 Vertices need 20 numbers/);
  await rejects(read(MEDIT.replace("1 2 4 3", "1 2 0 3")), /names the vertex 0/);
  await rejects(read(MEDIT.replace("Triangles", "TrianglesP3")), /cannot read the cells/);
});
