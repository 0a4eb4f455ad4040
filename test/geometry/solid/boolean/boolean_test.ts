import { Random } from "../../../../geometry/math/random.ts";
import { vectorAt } from "../../../../geometry/math/vector.ts";
import { area, volume } from "../../../../geometry/mesh/measures.ts";
import { faceNormals } from "../../../../geometry/mesh/normals.ts";
import { filterFaces, reverseFaces } from "../../../../geometry/model/select.ts";
import { check, intersect, subtract, union } from "../../../../geometry/solid/mod.ts";
import { compose, rotation, translation } from "../../../../geometry/transform/motions.ts";
import { transform } from "../../../../geometry/transform/transform.ts";
import { deepEqual, equal, ok, rejects } from "../../../assert.ts";
import { box, joined, torus } from "../shapes.ts";

const near = (a, b, error = 1e-12) => ok(Math.abs(a - b) <= error, `${a} is not ${b}`);
const points = ({ positions }) =>
  Array.from({ length: positions.length / 3 }, (_, i) => vectorAt(positions, i));
const first = box(), second = box([1, 1, 1]);

const random = new Random(1), whole = (n) => Math.floor(n * random.next());
const turn = () => rotation([random.next(), random.next() - 0.5, 0.2], 360 * random.next());
function latticeBoxes(matrix) {
  const corners = [0, 1].map(() => [whole(3), whole(3), whole(3)]);
  return corners.map((min) => transform(box(min, min.map((x) => x + 1 + whole(3))), matrix));
}
const single = (mesh) => ({ ...mesh, positions: Float32Array.from(mesh.positions) });

const PAIRS = {
  "boxes on a lattice": () => latticeBoxes(compose()),
  "boxes at survey coordinates": () => latticeBoxes(translation([500000.001, 4000000.002, 100])),
  "boxes with slanted faces in common": () => latticeBoxes(turn()),
  "such boxes in float32": () => latticeBoxes(turn()).map(single),
  "tori": () => [torus(10), transform(torus(9), compose(turn(), translation([0.3, 0.2, 0.1])))],
};

for (const [name, makePair] of Object.entries(PAIRS)) {
  Deno.test(`booleans of ${name} are solids whose volumes add up`, async () => {
    for (let trial = 0; trial < 10; trial++) {
      const pair = makePair(), [a, b] = pair.map((solid) => volume(solid)), volumes = [];
      for (const operation of [union, intersect, subtract]) {
        const result = await operation(pair), isEmpty = result.positions.length === 0;
        ok(isEmpty || check(result).solid);
        volumes.push(isEmpty ? 0 : volume(result));
      }
      near(volumes[0] + volumes[1], a + b, 2e-5 * (a + b));
      near(volumes[2] + volumes[1], a, 2e-5 * a);
    }
  });
}

Deno.test("a slanted cutter that ends flush with a face leaves no film over its pocket", async () => {
  for (let trial = 0; trial < 10; trial++) {
    const matrix = turn(), pair = [first, box([0.5, 0.25, 1], [1.5, 1.25, 2])];
    near(area(await subtract(pair.map((solid) => transform(solid, matrix)))), 24 + 4, 1e-9);
  }
});

Deno.test("kept vertices keep every digit, and new ones are found in doubles", async () => {
  const matrix = compose(turn(), translation([0.1234567890123, 1e3 / 7, 0]));
  const pair = [first, box([1.1, 0.9, 1.3])].map((solid) => transform(solid, matrix));
  const result = await union(pair), given = new Set(pair.flatMap(points).map(String));
  equal(points(result).filter((point) => given.has(String(point))).length, 14);
  near(volume(result), 16 - 0.9 * 1.1 * 0.7, 1e-11);
});

Deno.test("a cut face has the cutter's colour and field, and its normal turned", async () => {
  const dressed = (mesh, value) => ({
    ...mesh,
    faceColors: new Float64Array(24).fill(value),
    faceNormals: faceNormals(mesh),
    fields: [{ name: "id", on: "cells", components: 1, values: new Int32Array(6).fill(value) }],
  });
  const result = await subtract([dressed(first, 0), dressed(second, 1)]);
  near(area(filterFaces(result, (face) => result.faceColors[4 * face] === 1)), 3);
  near(area(filterFaces(result, (face) => result.fields[0].values[face] === 0)), 21);
  faceNormals(result).forEach((x, at) => near(result.faceNormals[at], x));
});

Deno.test("values at vertices are interpolated, each on its own side of a seam", async () => {
  const sloped = (mesh, sign) => {
    const values = Float64Array.from(points(mesh), ([x, y]) => sign * (1 + x + 2 * y));
    const uvs = Float64Array.from(points(mesh).flatMap(([x, , z]) => [sign * (1 + x), z]));
    return { ...mesh, uvs, fields: [{ name: "f", on: "points", components: 1, values }] };
  };
  const result = await union([sloped(first, 1), sloped(box([0.7, 1.2, 0.4]), -1)]);
  const { values } = result.fields[0], { indices } = result.faces;
  indices.forEach((vertex, at) => {
    const sign = Math.sign(values[indices[at - at % 3]]),
      [x, y] = vectorAt(result.positions, vertex);
    near(values[vertex], sign * (1 + x + 2 * y));
    near(result.uvs[2 * vertex], sign * (1 + x));
  });
});

Deno.test("texture coordinates that differ along a seam go to the corners", async () => {
  const pair = [first, second].map((mesh, i) => ({ ...mesh, uvs: new Float64Array(16).fill(i) }));
  const result = await union(pair);
  equal(new Set(points(result).map(String)).size, points(result).length);
  near(area(filterFaces(result, (face) => result.cornerUvs[6 * face] === 1)), 21);
});

Deno.test("any number of operands are taken, one as well", async () => {
  const pegs = [0.25, 0.75, 1.25].map((x) => box([x, 0.5, -1], [x + 0.25, 1.5, 3]));
  near(volume(await subtract([first, ...pegs])), 8 - 3 * 0.5);
  near(volume(await intersect([first, second, box([1.5, 0, 0])])), 0.5);
  near(volume(await union([first])), 8);
});

Deno.test("a small part far from the other keeps its shape", async () => {
  const far = transform(torus(12), translation([5e5, 4e6, 100]));
  const result = await union([first, far]), given = [first, far].flatMap(points);
  deepEqual(points(result).map(String).sort(), given.map(String).sort());
  ok(check(result).solid);
});

Deno.test("an empty result warns", async () => {
  const kinds = [], onWarning = ({ kind }) => kinds.push(kind);
  equal((await intersect([first, box([5, 5, 5])], { onWarning })).faces.indices.length, 0);
  equal((await subtract([first, first], { onWarning })).faces.indices.length, 0);
  deepEqual(kinds, ["empty-result", "empty-result"]);
});

Deno.test("an operand that is no solid is named, with the way on", async () => {
  const faulty = [
    [filterFaces(second, (face) => face > 0), /b\.stl: not a solid: .*4 boundary edges.*repair/],
    [reverseFaces(second, (face) => face === 0), /b\.stl: .*4 flipped.*repair/],
    [reverseFaces(second), /b\.stl: .*inside out.*repair/],
    [joined(second, box([2.5, 2.5, 2.5])), /b\.stl: .*intersecting faces.*repair/],
    [filterFaces(second, () => false), /b\.stl: .*cloud of 8 points/],
    [{ ...second, positions: second.positions.with(0, NaN) }, /b\.stl: vertex 0 .*NaN/],
  ];
  for (const [operand, message] of faulty) {
    await rejects(union([first, operand], { names: ["a.stl", "b.stl"] }), message);
  }
});

Deno.test("an operand whose shell crosses itself is refused, far from the seams too", async () => {
  const ring = torus(12), pierced = { ...ring, positions: ring.positions.with(0, 1) };
  const names = ["a.stl", "b.stl"];
  await rejects(union([pierced, box([5, 5, 5])], { names }), /a\.stl: .*intersecting/);
});

Deno.test("the normals of one operand do not shade the faces of another", async () => {
  const shaded = { ...second, normals: new Float64Array(24).fill(Math.sqrt(1 / 3)) };
  const plain = await union([first, shaded]);
  deepEqual([plain.normals, plain.cornerNormals], [undefined, undefined]);
  const result = await union([shaded, first]), { cornerNormals } = result;
  const isFlat = (face) => cornerNormals.subarray(9 * face, 9 * face + 9).every(Number.isInteger);
  near(area(filterFaces(result, isFlat)), 21);
});
