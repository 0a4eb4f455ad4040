import * as fc from "npm:fast-check@^5";
import { deepEqual, equal } from "../../assert.ts";
import { createMesh, toBuffers, volume } from "../../../mod.ts";
import { splitVertices } from "../../../geometry/mesh/seams.ts";
import { meshOf, prism, SQUARE } from "../solids.ts";

const at = (values, width, i) => [...values.subarray(width * i, width * (i + 1))];

Deno.test("a cube gets a vertex for each face at a corner, and keeps its volume", () => {
  const cube = meshOf(...prism(SQUARE, 1)), { positions, normals, indices } = toBuffers(cube);
  deepEqual([positions.length / 3, indices.length / 3], [24, 12]);
  equal(volume(createMesh({ positions, faces: indices })), 1);
  for (const i of indices) {
    const [p, n] = [at(positions, 3, i), at(normals, 3, i)];
    equal(p.reduce((sum, x, k) => sum + (x - 0.5) * n[k], 0), 0.5);
  }
  equal(toBuffers(cube, { crease: 180 }).positions.length / 3, 8);
});

Deno.test("faces, lines and points each keep their own colour", () => {
  const { colors, indices, lineIndices, pointIndices, normals } = toBuffers(createMesh({
    positions: SQUARE.map((point) => [...point, 0]),
    faces: [[0, 1, 2], [0, 2, 3], [1]],
    faceColors: [[1, 0, 0], [NaN, NaN, NaN], [0, 1, 0]],
    lines: [[0, 1, 2]],
    lineColors: [[0, 0, 1]],
  }));
  const seen = (list) => [...list].map((i) => at(colors, 4, i).join(""));
  deepEqual(seen(indices), ["1001", "1001", "1001", "1111", "1111", "1111"]);
  deepEqual([seen(lineIndices), seen(pointIndices)], [Array(4).fill("0011"), ["0101"]]);
  deepEqual(at(normals, 3, lineIndices[0]), [0, 0, 0]);
});

Deno.test("a cloud is all points, with its own values", () => {
  const cloud = createMesh({ positions: [[1, 2, 3], [4, 5, 6]], colors: [[1, 0, 0], [0, 1, 0]] });
  const { pointIndices, colors } = toBuffers(cloud);
  deepEqual([[...pointIndices], [...colors]], [[0, 1], [1, 0, 0, 1, 0, 1, 0, 1]]);
});

Deno.test("splitVertices() makes one vertex for each distinct vertex and value", async () => {
  const value = fc.constantFrom(0, 1, NaN), corner = fc.tuple(fc.nat(3), value, value, value);
  const holds = (list) => {
    const old = Uint32Array.from(list, ([vertex]) => vertex);
    const values = Float64Array.from(list.flatMap((one) => one.slice(1)));
    const { indices, vertices, corners } = splitVertices(old, 4, [{ values, width: 3 }]);
    equal(new Set(indices).size, new Set(list.map(String)).size);
    deepEqual([...indices].map((i) => [vertices[i], ...at(values, 3, corners[i])]), list);
  };
  await fc.assert(fc.property(fc.array(corner, { maxLength: 60, size: "max" }), holds), {
    seed: 1,
  });
});
