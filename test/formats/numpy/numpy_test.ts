import * as fc from "npm:fast-check@^5";
import { decodeNpy, encodeNpy, encodeNpz, read, write } from "../../../formats/mod.ts";
import { createMesh } from "../../../geometry/model/create_mesh.ts";
import { deepEqual, equal, match, rejects, throws } from "../../assert.ts";

/** A file as NEP 1 lays it out. */
function npy(descr, shape, data, isFortran = false) {
  const text = `{'descr': ${descr}, 'fortran_order': ${
    isFortran ? "True" : "False"
  }, 'shape': ${shape}, }\n`;
  return Uint8Array.from([0x93, ...[..."NUMPY\x01\0"].map((c) => c.charCodeAt(0)), text.length, 0]
    .concat([...new TextEncoder().encode(text), ...data]));
}

const array = (shape, values) => ({
  shape,
  values: Array.isArray(values) ? Float64Array.from(values) : values,
});

async function withWarnings(work) {
  const warnings = [], result = await work({ onWarning: ({ message }) => warnings.push(message) });
  return [result, warnings.join("\n")];
}

const TETRAHEDRON = {
  positions: [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1],
  faces: [0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3],
};

Deno.test("arrays of any type and shape come back, after a header of 64-byte blocks", () => {
  const types = [
    Int8Array,
    Uint8Array,
    Int16Array,
    Uint16Array,
    Int32Array,
    Uint32Array,
    Float32Array,
    Float64Array,
  ];
  return fc.assert(
    fc.property(fc.array(fc.nat(4), { maxLength: 5 }), fc.constantFrom(...types), (shape, type) => {
      const values = new type(shape.reduce((a, b) => a * b, 1)).map((_, i) => 7 * i - 3);
      const bytes = encodeNpy({ shape, values });
      equal((bytes.length - values.byteLength) % 64, 0);
      deepEqual(decodeNpy(bytes), { shape: [...shape], values });
    }),
    { seed: 1 },
  );
});

Deno.test("big-endian, Fortran order, halves, booleans and 64-bit integers are read", () => {
  const shorts = [1, 4, 2, 5, 3, 6].flatMap((x) => [0, x]);
  deepEqual(
    decodeNpy(npy("'>i2'", "(2L, 3L)", shorts, true)).values,
    Int16Array.of(1, 2, 3, 4, 5, 6),
  );
  deepEqual(
    decodeNpy(npy("'|u1'", "(2, 2, 2)", [0, 4, 2, 6, 1, 5, 3, 7], true)).values,
    Uint8Array.of(0, 1, 2, 3, 4, 5, 6, 7),
  );
  deepEqual(decodeNpy(npy("'<f2'", "(2,)", [0, 0x3c, 0, 0xc1])).values, Float32Array.of(1, -2.5));
  deepEqual(decodeNpy(npy("'|b1'", "()", [1])), { shape: [], values: Uint8Array.of(1) });
  deepEqual(decodeNpy(npy("'<i8'", "(1,)", Array(8).fill(255))).values, Int32Array.of(-1));
  deepEqual(
    decodeNpy(npy("'<u8'", "(1,)", [0, 0, 0, 0, 1, 0, 0, 0])).values,
    Float64Array.of(2 ** 32),
  );
});

Deno.test("pickles, records and a shape that the data lack are refused", async () => {
  throws(() => decodeNpy(npy("'|O'", "(1,)", [])), /pickled objects/);
  throws(() => decodeNpy(npy("[('x', '<f4')]", "(1,)", [])), /records/);
  throws(() => decodeNpy(npy("'<u8'", "(1,)", Array(8).fill(255))), /53 bits/);
  throws(
    () => decodeNpy(npy("'<f8'", "(99999999999, 3)", [0])),
    /takes 2399999999976 bytes, but 1 follow/,
  );
  throws(() => decodeNpy(npy("'<f8'", "(1,)", []).subarray(0, 20)), /cut short/);
  throws(() => encodeNpy(array([2, 2], [1])), /do not have the shape \(2, 2\)/);
  await rejects(read(encodeNpy(array([3], [1, 2, 3])), { source: "a.npy" }), /a\.npy.*\(3,\)/);
});

Deno.test("a mesh keeps its attributes and fields, though it has as many faces as vertices", async () => {
  const mesh = createMesh({
    ...TETRAHEDRON,
    lines: [0, 3],
    normals: TETRAHEDRON.positions,
    faceColors: Array(16).fill(0.5),
    fields: [
      { name: "heat", values: [1, 2, 3, 4] },
      { name: "heat", on: "cells", values: Int16Array.of(1, 2, 3, 4, 5, 6, 7, 8) },
      { name: "direction", on: "cells", values: [4, 3, 2, 1] },
    ],
  });
  const [bytes, warnings] = await withWarnings((options) =>
    write(mesh, { ...options, format: "npz" })
  );
  equal(warnings, "");
  deepEqual(await read(bytes), mesh);
});

Deno.test("a field with the name of an attribute is renamed, and a polygon's value goes to its triangles", async () => {
  const fields = [{ name: "points", on: "cells", values: [7] }];
  const square = createMesh({ positions: TETRAHEDRON.positions, faces: [[0, 1, 2, 3]], fields });
  const [bytes, warnings] = await withWarnings((options) =>
    write(square, { ...options, format: "npz" })
  );
  match(warnings, /"points" as "points_"/);
  deepEqual((await read(bytes)).fields, [{
    name: "points_",
    on: "cells",
    components: 1,
    values: Float64Array.of(7, 7),
  }]);
});

Deno.test("a grid is indexed by x, y and z, and comes back", async () => {
  const layout = { type: "uniform", size: [3, 2, 1], origin: [1, 2, 3], spacing: [0.5, 1, 2] };
  const onPoints = {
    name: "d",
    on: "points",
    components: 1,
    values: Float32Array.of(0, 1, 2, 10, 11, 12),
  };
  const onCells = { name: "v", on: "cells", components: 2, values: Uint8Array.of(1, 2, 3, 4) };
  for (const fields of [[onPoints, onCells], [onCells]]) {
    const volume = { kind: "volume", layout, fields };
    deepEqual(await read(await write(volume, { format: "npz" })), volume);
  }
  const [bytes, warnings] = await withWarnings((options) =>
    write({ kind: "volume", layout, fields: [onPoints] }, { ...options, format: "npy" })
  );
  deepEqual(decodeNpy(bytes), array([3, 2, 1], Float32Array.of(0, 10, 1, 11, 2, 12)));
  match(warnings, /origin and spacing/);
  deepEqual((await read(bytes)).fields[0].values, onPoints.values);
});

Deno.test("tetrahedra come back", async () => {
  const cells = { offsets: Uint32Array.of(0, 4), indices: Uint32Array.of(0, 1, 2, 3) };
  const layout = {
    type: "unstructured",
    positions: Float64Array.from(TETRAHEDRON.positions),
    cells,
    cellTypes: Uint8Array.of(10),
  };
  const volume = {
    kind: "volume",
    layout,
    fields: [{ name: "k", on: "cells", components: 1, values: Float64Array.of(2) }],
  };
  deepEqual(await read(await write(volume, { format: "npz" })), volume);
});

Deno.test("other programs' names and byte colours are understood, and what fits nothing is named", async () => {
  const bytes = await encodeNpz({
    vertices: array([4, 3], TETRAHEDRON.positions),
    faces: array([4, 3], TETRAHEDRON.faces),
    colors: array([4, 3], Int32Array.from({ length: 12 }, (_, i) => i % 3 ? 0 : 255)),
    label: array([], [3]),
  });
  const [mesh, warnings] = await withWarnings((options) => read(bytes, options));
  deepEqual([...mesh.faces.indices], TETRAHEDRON.faces);
  deepEqual([...mesh.colors.subarray(0, 4)], [1, 0, 0, 1]);
  match(warnings, /fits neither.*"label"/);
  const broken = await encodeNpz({
    points: array([1, 3], [0, 0, 0]),
    faces: array([1, 3], [0, 0, 1]),
  });
  await rejects(read(broken, { source: "b.npz" }), /b\.npz.*faces\[0\] has 1/);
});

Deno.test("a table's further columns are fields, and two columns lie in the plane", async () => {
  const wide = await read(encodeNpy(array([2, 4], [1, 2, 3, 4, 5, 6, 7, 8])));
  deepEqual([...wide.positions], [1, 2, 3, 5, 6, 7]);
  deepEqual([wide.fields[0].name, ...wide.fields[0].values], ["column4", 4, 8]);
  deepEqual([...(await read(encodeNpy(array([1, 2], [1, 2])))).positions], [1, 2, 0]);
});

const readArrays = (arrays) =>
  withWarnings(async (options) => read(await encodeNpz(arrays), options));

Deno.test("records are points, with their colours and fields; pickles in them are refused", async () => {
  const descr = "[('x', '|u1'), ('', '|V1'), ('y', '>i2'), ('z', '|i1'), ('uv', '|u1', (2,))]";
  const cloud = await read(npy(descr, "(2,)", [1, 9, 0, 2, 3, 4, 5, 6, 9, 1, 0, 255, 7, 8]));
  deepEqual([...cloud.positions], [1, 2, 3, 6, 256, -1]);
  deepEqual(cloud.fields, [{
    name: "uv",
    on: "points",
    components: 2,
    values: Uint8Array.of(4, 5, 7, 8),
  }]);
  const names = ["x", "y", "z", "red", "green", "blue"].map((name) => `('${name}', '|u1')`);
  deepEqual([...(await read(npy(`[${names}]`, "(1,)", [1, 2, 3, 255, 0, 0]))).colors], [
    1,
    0,
    0,
    1,
  ]);
  await rejects(read(npy("[('x', '|O')]", "(1,)", [])), /pickled/);
  await rejects(read(npy("[('p', [('x', '|u1')])]", "(1,)", [0])), /nested records/);
  await rejects(read(npy(descr, "(99999999999,)", [0])), /but 1 follow/);
});

Deno.test("a mesh is found under any names, in a batch of one, and points in columns", async () => {
  const { positions } = TETRAHEDRON, faces = Int32Array.of(0, 2, 1);
  const [unnamed, warnings] = await readArrays({
    arr_0: array([4, 3], positions),
    arr_1: array([1, 3], faces),
  });
  match(warnings, /"arr_0" \(4, 3\) for points\n.*"arr_1" \(1, 3\) for faces/);
  const [batch] = await readArrays({
    verts: array([1, 4, 3], positions),
    faces: array([1, 1, 3], faces),
  });
  for (const mesh of [unnamed, batch]) deepEqual(mesh, createMesh({ positions, faces }));
  const [columns] = await readArrays({ a: array([3, 20], [...Array(60).keys()]) });
  deepEqual([...columns.positions.subarray(0, 6)], [0, 20, 40, 1, 21, 41]);
});

Deno.test("a batch of one grid is that grid, and pictures of one size are one flat grid", async () => {
  const [{ layout }] = await readArrays({ a: array([1, 1, 2, 3, 5], new Uint8Array(30)) });
  deepEqual(layout.size, [2, 3, 5]);
  const [flat] = await readArrays({
    depth: array([2, 5], new Float32Array(10)),
    color: array([2, 5, 3], new Uint8Array(30)),
  });
  deepEqual([flat.layout.size, flat.fields.map(({ components }) => components)], [[2, 5, 1], [
    1,
    3,
  ]]);
});

Deno.test("a rectilinear grid comes back, also out of a scene; its axes must be in order", async () => {
  const axes = [[0, 1], [0, 5], [1, 9]].map((axis) => Float64Array.from(axis));
  for (const [on, length] of [["points", 8], ["cells", 1]]) {
    const fields = [{
      name: "t",
      on,
      components: 1,
      values: new Float32Array(length).map((_, i) => i),
    }];
    const volume = {
      kind: "volume",
      layout: { type: "rectilinear", size: [2, 2, 2], axes },
      fields,
    };
    deepEqual(
      await read(await write({ kind: "list", items: [volume] }, { format: "npz" })),
      volume,
    );
  }
  const one = array([1], [0]);
  await rejects(readArrays({ x: array([3], [0, 2, 1]), y: one, z: one }), /x must rise/);
});

Deno.test("a bent grid comes back", async () => {
  const positions = new Float32Array(36).map((_, i) => i * i),
    layout = { type: "structured", size: [3, 2, 2], positions };
  const fields = [{ name: "t", on: "cells", components: 1, values: Float32Array.of(1, 2) }];
  deepEqual(await read(await write({ kind: "volume", layout, fields }, { format: "npz" })), {
    kind: "volume",
    layout,
    fields,
  });
});

Deno.test("the normals and texture coordinates of corners come back", async () => {
  const numbers = (length) => Array.from({ length }, (_, i) => i);
  const mesh = createMesh({ ...TETRAHEDRON, cornerNormals: numbers(36), cornerUvs: numbers(24) });
  deepEqual(
    await withWarnings(async (options) => read(await write(mesh, { ...options, format: "npz" }))),
    [mesh, ""],
  );
});
