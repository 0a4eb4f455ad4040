import * as fc from "npm:fast-check@^5";
import { read } from "../../../formats/read.ts";
import { write } from "../../../formats/write.ts";
import { uniformCells } from "../../../geometry/model/cells.ts";
import { describe } from "../../../geometry/model/describe.ts";
import { flatten } from "../../../geometry/model/flatten.ts";
import { determinant } from "../../../geometry/math/matrix.ts";
import { walk } from "../../../geometry/model/walk.ts";
import { deepEqual, equal, ok } from "../../assert.ts";
import { CUBE } from "../../samples.ts";

const again = async (geom, options = {}) =>
  await read(await write(geom, { format: "3mf", ...options }));
const triangle = (more) => ({
  kind: "mesh",
  positions: Float64Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0),
  faces: uniformCells(Uint32Array.of(0, 1, 2), 3),
  ...more,
});

Deno.test("separate triangles are welded", async () => {
  const { positions, faces } = await again(
    await read(await write(await read(CUBE), { format: "stl" })),
  );
  deepEqual([positions.length / 3, faces.indices.length / 3], [8, 12]);
});

Deno.test("a shared part is stored once, and once more for all its mirror images", async () => {
  const cube = await read(CUBE);
  const items = [1, 2, -3, -4].map((x) => ({
    kind: "instance",
    geom: cube,
    transform: { matrix: [x, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 2 * x, 0, 1] },
  }));
  const geom = await again({ kind: "list", name: "row", items }), leaves = [...walk(geom)];
  equal(geom.items[0].name, "row");
  equal(new Set(leaves.map(({ shape }) => shape)).size, 2);
  ok(leaves.every(({ matrix }) => determinant(matrix) > 0));
  ok(Math.abs(describe(flatten(geom)).volume - 10) < 1e-12);
});

Deno.test("coordinates, colours and names come back as they were", async () => {
  const numbers = fc.array(fc.double({ noNaN: true, min: -1e30, max: 1e30 }), {
    minLength: 3,
    maxLength: 3,
  });
  const bytes = fc.array(fc.nat(255), { minLength: 12, maxLength: 12 });
  const names = fc.string({ unit: fc.constantFrom(..."<>&\"' \né𝄞a"), minLength: 1 });
  const property = fc.asyncProperty(numbers, bytes, names, async ([a, b, c], rgba, name) => {
    const positions = Float64Array.of(a, 0, 0, b, 1, 0, c, 2, 1).map((x) => x + 0);
    const colors = Float64Array.from(rgba, (byte) => byte / 255);
    const mesh = await again(triangle({ positions, colors, name }));
    deepEqual([mesh.positions, mesh.colors, mesh.name], [positions, colors, name]);
  });
  await fc.assert(property, { seed: 1 });
});

Deno.test("a named material stays one, and an appearance becomes a colour", async () => {
  const red = { material: { diffuse: [1, 0, 0] } }, materials = [{ name: "a<b", ...red }];
  const faceColors = Float64Array.of(1, 0, 0, 1), onWarning = ({ message }) => ok(false, message);
  const named = triangle({ faceColors, materials, faceMaterials: Int32Array.of(0) });
  deepEqual((await again(named, { onWarning })).materials, materials);
  deepEqual((await again(triangle({ appearance: red }), { onWarning })).faceColors, faceColors);
});

Deno.test("what 3MF cannot hold is one warning", async () => {
  const said = [], geom = await read("LIST { VECT 1 2 0 2 0 0 0 0 1 1 1 } { COMMENT a b {c} }");
  deepEqual((await again(geom, { onWarning: ({ message }) => said.push(message) })).items, []);
  deepEqual(said, ["left out what 3MF cannot hold: lines, comments"]);
});
