import * as fc from "npm:fast-check@^5";
import { read } from "../../../formats/read.ts";
import { write } from "../../../formats/write.ts";
import { uniformCells } from "../../../geometry/model/cells.ts";
import { describe } from "../../../geometry/model/describe.ts";
import { flatten } from "../../../geometry/model/flatten.ts";
import { determinant } from "../../../geometry/math/matrix.ts";
import { edgeTable } from "../../../geometry/mesh/edges.ts";
import { walk } from "../../../geometry/model/walk.ts";
import { deepEqual, equal, match, ok } from "../../assert.ts";
import { meshOf, prism, SQUARE } from "../../geometry/solids.ts";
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
  const faceColors = Float64Array.of(1, 0, 0, 1),
    onWarning = ({ message }) => match(message, /3 open edges/);
  const named = triangle({ faceColors, materials, faceMaterials: Int32Array.of(0) });
  deepEqual((await again(named, { onWarning })).materials, materials);
  deepEqual((await again(triangle({ appearance: red }), { onWarning })).faceColors, faceColors);
});

Deno.test("what 3MF cannot hold is one warning", async () => {
  const said = [], geom = await read("LIST { VECT 1 2 0 2 0 0 0 0 1 1 1 } { COMMENT a b {c} }");
  deepEqual((await again(geom, { onWarning: ({ message }) => said.push(message) })).items, []);
  deepEqual(said, ["left out what 3MF cannot hold: lines, comments"]);
});

const [CORNERS, SIDES] = prism(SQUARE, 1);

Deno.test("cubes that touch stay solids of their own, also from a triangle soup", async () => {
  const cells = fc.uniqueArray(fc.nat(26), { minLength: 2 });
  const property = fc.asyncProperty(cells, fc.boolean(), async (cells, isSoup) => {
    const points = cells.flatMap((i) =>
      CORNERS.map(([x, y, z]) => [x + i % 3, y + Math.floor(i / 3) % 3, z + Math.floor(i / 9)])
    ).map(([x, y, z]) => [x + 0.3 * z, y + 0.1 * x, z + 0.7 * y]);
    let mesh = meshOf(points, cells.flatMap((_, i) => SIDES.map((f) => f.map((v) => v + 8 * i))));
    if (isSoup) mesh = await read(await write(mesh, { format: "stl" }));
    const result = await again(mesh, { onWarning: ({ message }) => ok(false, message) });
    const { forward, backward } = edgeTable(result);
    ok([...forward, ...backward].every((uses) => uses === 1));
    // Those that share no more than corners may share vertices.
    if (cells.length > 8) equal(result.positions.length / 3, 8 * cells.length);
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

Deno.test("a mesh that is no solid gets a warning that names its fault", async () => {
  const turned = SIDES.map((face) => face.toReversed());
  const inner = CORNERS.map((point) => point.map((x) => 0.25 + x / 2));
  const within = (faces) => [...SIDES, ...faces.map((face) => face.map((v) => v + 8))];
  const cases = [
    [SIDES.slice(1), /has 4 open edges;/],
    [[turned[0], ...SIDES.slice(1)], /has 4 flipped edges;/],
    [turned, /has 1 inside-out shell;/],
    [within(turned), /^$/],
    [within(SIDES), /^$/],
  ];
  for (const [faces, expected] of cases) {
    let said = "";
    const points = faces.length > 6 ? [...CORNERS, ...inner] : CORNERS;
    await again(meshOf(points, faces), { onWarning: ({ message }) => said += message });
    match(said, expected);
  }
});
