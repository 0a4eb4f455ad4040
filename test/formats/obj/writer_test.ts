import { deepStrictEqual, match, ok, strictEqual } from "../../assert.ts";
import * as fc from "npm:fast-check@^5";
import { read, toCells, TRIANGLE, write } from "./support.ts";

const positions = Float64Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0);
const triangle = { kind: "mesh", positions, faces: toCells([[0, 1, 2]]) };
const pair = { ...triangle, faces: toCells([[0, 1, 2], [2, 1, 0]]) };

function writtenAndRead(mesh) {
  const { text, files } = write(mesh), back = read(text, files);
  deepStrictEqual(back.warnings, []);
  return back.mesh;
}

function atCorners(mesh, corners, vertices, width) {
  const of = (vertex) => [...vertices.subarray(width * vertex, width * (vertex + 1))];
  return corners ? [...corners] : [...mesh.faces.indices].flatMap(of);
}

Deno.test("writeObj() writes polygons, segments, points and polylines in order", () => {
  const mesh = {
    ...triangle,
    faces: toCells([[0, 1], [0, 1, 2], [2]]),
    lines: toCells([[0, 1, 2]]),
  };
  deepStrictEqual(write(mesh), {
    text: `${TRIANGLE}l 1 2\nf 1 2 3\np 3\nl 1 2 3\n`,
    files: {},
    warnings: [],
  });
});

Deno.test("writeObj() lists a shared normal once, and float32 with its own digits", () => {
  const { text } = write({ ...pair, faceNormals: Float32Array.of(0, 0.6, 0.8, 0, 0.6, 0.8) });
  strictEqual(text, `${TRIANGLE}vn 0 0.6 0.8\nf 1//1 2//1 3//1\nf 3//1 2//1 1//1\n`);
});

Deno.test("writing and then reading OBJ is the identity", async () => {
  const any = fc.double({ noNaN: true, noDefaultInfinity: true });
  const unit = fc.constantFrom(0, 0.1, 1 / 3, 1);
  const floats = (value, length) =>
    fc.array(value, { minLength: length, maxLength: length }).map((a) => Float64Array.from(a));
  const cells = (minLength) => fc.array(fc.array(fc.nat(4), { minLength }), { minLength: 1 });
  const meshes = fc.tuple(cells(3), cells(1)).chain(([faces, lines]) =>
    fc.record({
      kind: fc.constant("mesh"),
      positions: floats(any, 15),
      colors: floats(unit, 20).map((colors) => colors.map((c, i) => i % 4 === 3 ? 1 : c)),
      faces: fc.constant(toCells(faces)),
      lines: fc.constant(toCells(lines)),
      faceColors: floats(unit, 4 * faces.length),
      lineColors: floats(unit, 4 * lines.length),
      cornerUvs: floats(unit, 2 * faces.flat().length),
      normals: floats(any, 15),
    })
  );
  const claim = fc.property(meshes, (mesh) => {
    const back = writtenAndRead(mesh), { cornerUvs, ...rest } = mesh;
    for (const key of Object.keys(rest)) deepStrictEqual(back[key], mesh[key], key);
    deepStrictEqual(atCorners(back, back.cornerUvs, back.uvs, 2), [...cornerUvs]);
  });
  await fc.assert(claim, { seed: 1 });
});

Deno.test("a mesh of many chunks survives", () => {
  const lists = Array.from({ length: 12000 }, (_, i) => [i, i + 1, i + 2]);
  const many = Float64Array.from({ length: 3 * 12002 }, (_, i) => i / 8);
  const mesh = { kind: "mesh", positions: many, faces: toCells(lists) };
  deepStrictEqual(writtenAndRead(mesh), mesh);
});

Deno.test("a face without a colour or part takes none from the face before", () => {
  const faceColors = Float64Array.of(1, 0, 0, 1, NaN, NaN, NaN, NaN);
  const faceParts = Int32Array.of(0, -1);
  const back = writtenAndRead({ ...pair, faceColors, parts: ["left wing"], faceParts });
  deepStrictEqual([back.faceColors, back.parts, back.faceParts], [
    faceColors,
    ["left wing"],
    faceParts,
  ]);
});

Deno.test("names stay text, and materials of one name stay apart", async () => {
  const unit = fc.constantFrom("\n", "\r", "\\", "#", " ", "é", "1", "v 1 2 3", "\0", "\u2028");
  const claim = fc.property(fc.string({ unit }), (name) => {
    const picks = Int32Array.of(0, 1);
    const materials = [1, 2].map((shininess) => ({ name, material: { shininess } }));
    const parts = [name, "other"];
    const back = writtenAndRead({
      ...pair,
      parts,
      faceParts: picks,
      materials,
      faceMaterials: picks,
    });
    deepStrictEqual([back.positions, back.faces, back.faceParts], [positions, pair.faces, picks]);
    deepStrictEqual(back.materials.map(({ material }) => material.shininess), [1, 2]);
  });
  await fc.assert(claim, { seed: 1, numRuns: 300 });
});

Deno.test("companion files are named after the output, whatever the input called them", () => {
  const bytes = Uint8Array.of(0x89, 0x50, 0x4e, 0x47);
  const texture = { clamp: "st", image: { layers: [{ mask: "AUTO", file: "../x.sh", bytes }] } };
  const mesh = { ...triangle, materials: [{ texture }], faceMaterials: Int32Array.of(0) };
  const { text, files } = write(mesh, { stem: "my box" });
  deepStrictEqual(Object.keys(files), ["my box-1.png", "my box.mtl"]);
  const back = read(text, files).mesh.materials[0].texture;
  deepStrictEqual([back.clamp, back.image.layers[0].bytes], ["st", bytes]);
});

Deno.test("writeObj() warns of colours that it cannot keep", () => {
  const faceColors = Float64Array.of(1, 0, 0, 1);
  const { text, warnings } = write({ ...triangle, faceColors }, { onFile: undefined });
  ok(!text.includes("mtl"));
  match(warnings.join(), /face colours/);
  match(write({ ...triangle, colors: new Float64Array(12) }).warnings.join(), /alpha/);
});

Deno.test("an empty mesh is not written as an empty file", () => {
  const empty = { kind: "mesh", positions: new Float64Array(0), faces: toCells([]) };
  match(write(empty).text, /^#/);
  strictEqual(writtenAndRead(empty).positions.length, 0);
});
