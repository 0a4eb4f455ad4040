import { deepEqual, equal, throws } from "../../assert.ts";
import { createMesh, describe, OoglError } from "../../../mod.ts";

const positions = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]];
const faces = [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]];

Deno.test("nested, flat and typed arrays make the same mesh", () => {
  const mesh = createMesh({ positions, faces });
  equal(describe(mesh).volume, 1 / 6);
  deepEqual(createMesh({ positions: positions.flat(), faces: faces.flat() }), mesh);
  const typed = {
    positions: Int8Array.from(positions.flat()),
    faces: faces.map((f) => Uint16Array.from(f)),
  };
  deepEqual(createMesh(typed), mesh);
  deepEqual(createMesh(mesh), mesh);
  equal(createMesh(mesh).positions, mesh.positions);
  equal(createMesh({ positions: [], faces: [], colors: [] }).positions.length, 0);
});

Deno.test("colours may lack alpha or be bytes, and fields tell their own width", () => {
  const mesh = createMesh({
    positions,
    lines: [0, 1, 2, 3],
    lineColors: Uint8Array.of(255, 0, 51, 0, 255, 0),
    fields: [{ name: "u", values: positions }, { name: "id", values: Uint8Array.of(1, 2, 3, 4) }],
  });
  deepEqual([...mesh.lineColors], [1, 0, 0.2, 1, 0, 1, 0, 1]);
  deepEqual(mesh.fields.map(({ on, components }) => [on, components]), [["points", 3], [
    "points",
    1,
  ]]);
  deepEqual(mesh.fields[1].values, Uint8Array.of(1, 2, 3, 4));
});

Deno.test("a fault is named with its array and element", () => {
  const faults = [
    [{ positions: undefined }, "positions must be an array, not undefined"],
    [{ positions: [0, 0, 0, 1] }, "positions has 4 numbers; expected 3 for each element"],
    [{ positions: [[0, 0], [1, 1]] }, "positions[0] has 2 numbers; expected 3"],
    [{ positions: [[0, 0, 0], [1, 1]] }, "positions[1] has 2 numbers; expected 3"],
    [{ positions: [[0, 0, 0], 1] }, "positions[1] must be an array"],
    [{ positions: [[0, "1", 0]] }, "positions[0][1] must be a number, not string"],
    [{ positions: [0, 0, 0, 0, NaN, 0] }, "positions[1] has NaN"],
    [{ faces: [[0, 1, 2], [1, 2, 4]] }, "faces[1] has 4; expected one of the 4 vertices"],
    [{ faces: [0, 1, -1] }, "faces[0] has -1"],
    [{ faces: [0, 1, 1.5] }, "faces[0] has 1.5"],
    [{ faces: [0, 1, 2, 3] }, "faces has 4 numbers; expected 3"],
    [{ faces: { offsets: [0, 4], indices: [0, 1, 2] } }, "faces.offsets must rise from 0"],
    [{ normals: [[0, 0, 1]] }, "normals has 3 numbers; expected 3 for each of 4"],
    [{ faces: [0, 1, 2], faceColors: [[255, 0, 0]] }, "faceColors[0] has 255"],
    [{ faces: [0, 1, 2], faceMaterials: [0] }, "faceMaterials[0] has 0"],
    [{ fields: [{ name: "t", values: [1, 2, 3] }] }, "fields[0].values has 3 numbers"],
    [{ fields: [{ name: "t", on: "edges", values: [] }] }, "fields[0] needs a name"],
    [{ dimension: 4 }, "needs higher coordinates"],
    [{ indices: [0, 1, 2] }, 'a mesh has no "indices"'],
  ];
  for (const [parts, text] of faults) {
    const named = (error) => error instanceof OoglError && error.message.includes(text);
    throws(() => createMesh({ positions, ...parts }), named, text);
  }
});
