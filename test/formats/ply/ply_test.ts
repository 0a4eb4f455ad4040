import { deepEqual, equal, match, throws } from "../../assert.ts";
import * as fc from "npm:fast-check@^5";
import { concatenate } from "../../../core/lists.ts";
import { readPly } from "../../../formats/ply/reader.ts";
import { writePly } from "../../../formats/ply/writer.ts";
import { toBytes } from "../../../formats/stream/text.ts";
import { cells, meshOf, RUNS, streamed, survivesDamage, written } from "../stl_ply_support.ts";

const CORNERS = [0, 0, 0, 2, 0, 0, 0, 3, 0];
const XYZ = "property float x\nproperty float y\nproperty float z\n";
const FACES = "property list uchar int vertex_indices\n";
const header = (lines, format = "ascii") => `ply\nformat ${format} 1.0\n${lines}end_header\n`;
const HEAD = header(`element vertex 3\n${XYZ}element face 1\n${FACES}`);
const BODY = "0 0 0\n2 0 0\n0 3 0\n3 0 1 2\n";
const read = (...args) => streamed(readPly, ...args);

/** Typed arrays are compared bit by bit, and NaN has many patterns. */
const comparable = (mesh) => ({ ...mesh, cornerUvs: [...mesh.cornerUvs ?? []] });

const RICH = meshOf([...CORNERS, 0.1 + 0.2, 1, 1], [[0, 1, 2], [1, 3], [0, 1, 3, 2]], {
  normals: Float64Array.from({ length: 12 }, (_, i) => 1 / (i + 3)),
  colors: Float64Array.from({ length: 16 }, (_, i) => i / 255),
  uvs: Float64Array.from({ length: 8 }, (_, i) => i / 7),
  faceColors: Float64Array.of(1, 0, 0, 1, 0, 1, 0, 1, 0, 0, 1, 1),
  faceNormals: Float64Array.from({ length: 9 }, (_, i) => i / 7),
  cornerUvs: Float64Array.from({ length: 18 }, (_, i) => i === 6 || i > 6 && i < 10 ? NaN : i / 7),
  lines: cells([[0, 3], [2]]),
  lineColors: Float64Array.of(1, 1, 0, 0.2, 0, 0, 0, 1),
  fields: [
    { name: "Heat", on: "points", components: 1, values: Float32Array.of(0.1, -2, 3, 1e20) },
    { name: "id", on: "points", components: 1, values: Uint32Array.of(0, 1, 2, 2 ** 32 - 1) },
    { name: "tag", on: "cells", components: 1, values: Int16Array.of(-300, 0, 300) },
  ],
});

Deno.test("all that PLY can hold comes back from either encoding", () => {
  const { uvs: _, ...withoutUvs } = RICH, { cornerUvs: __, ...withoutCorners } = RICH;
  for (const mesh of [withoutUvs, withoutCorners]) {
    for (const binary of [true, false]) {
      const { bytes, warnings } = written(writePly, mesh, { binary });
      equal(warnings, "");
      for (const step of [1, 1 << 16]) {
        const back = read(bytes, step);
        equal(back.warnings, "");
        deepEqual(comparable(back.mesh), comparable(mesh));
      }
    }
  }
});

Deno.test("every type is read under both its names, in either byte order", () => {
  const types = { char: "Int8", uchar: "Uint8", short: "Int16", ushort: "Uint16" };
  Object.assign(types, { int: "Int32", uint: "Uint32", float: "Float32", double: "Float64" });
  for (const [name, kind] of Object.entries(types)) {
    for (const order of ["little", "big"]) {
      const type = globalThis[`${kind}Array`], values = type.of(1, 2, 3, -4);
      const view = new DataView(new ArrayBuffer(values.byteLength)), size = type.BYTES_PER_ELEMENT;
      values.forEach((value, i) => view[`set${kind}`](i * size, value, order === "little"));
      const lines = `element vertex 1\nproperty ${name} z\nproperty ${name} x\n` +
        `property ${kind.toLowerCase()} y\nproperty ${name} own\n`;
      const head = toBytes(header(lines, `binary_${order}_endian`));
      const { mesh } = read(concatenate([head, new Uint8Array(view.buffer)]));
      deepEqual([...mesh.positions], [2, 3, 1]);
      deepEqual(mesh.fields[0].values, type.of(-4));
    }
  }
});

Deno.test("a binary body starts after exactly one line end", () => {
  const lines = `element vertex 1\n${XYZ.replaceAll("float", "uchar")}`;
  for (const end of ["\n", "\r\n", "\r"]) {
    const text = `${header(lines, "binary_big_endian").replaceAll("\n", end)}\n\r\n`;
    for (const step of [1, 999]) deepEqual([...read(text, step).mesh.positions], [10, 13, 10]);
  }
});

Deno.test("text reads the same however it is laid out", () => {
  const forms = [
    `\ufeff${HEAD}${BODY.trim()}`.replaceAll("\n", " \r\n\r\n"),
    (HEAD + BODY).replaceAll("\n", "\r").replaceAll(" ", "\t"),
    HEAD + BODY.replaceAll("\n", " "),
    (HEAD + BODY).replaceAll(" ", "\u00a0"),
    HEAD + BODY.replaceAll(" ", "\n"),
    HEAD.replace("end_", "element edge 0\nelement other 0\nend_") + BODY.replace("2", "0.2D+001"),
  ];
  for (const form of forms) {
    deepEqual(read(form, 5), { mesh: meshOf(CORNERS, [[0, 1, 2]]), warnings: "" });
  }
  match(read(HEAD + BODY.replace("2", "2,0")).warnings, /comma/);
  match(read(HEAD + BODY.replace("2 0 0", "2 0 0 9 9 9")).warnings, /no property/);
  match(read(`${HEAD}${BODY}3 0 1 2`).warnings, /after the records/);
});

Deno.test("damage is refused with its place", () => {
  throws(() => read(HEAD + BODY.replace("1 2", "1 3")), /13:7: vertex index 3 .* 3 vertices/);
  throws(() => read(HEAD + BODY.replace("2 0 0", "2 0")), /11:4: expected "z" of vertex 2 of 3/);
  throws(() => read(HEAD + BODY.slice(0, -3)), /13:6: .*end of the file/);
  throws(() => read(HEAD.replace("float", "real")), /4:10: expected a type/);
  const { bytes } = written(writePly, meshOf(CORNERS, [[0, 1, 2]]));
  throws(() => read(bytes.subarray(0, -1)), /byte \d+: .*face 1 of 1/);
  throws(() => read(bytes.fill(255, -4)), new RegExp(`byte ${bytes.length - 4}: vertex index -1`));
  throws(
    () => read(header(`element vertex 2000000000\n${XYZ}`, "binary_big_endian")),
    /vertex 1 of/,
  );
});

Deno.test("colours are scaled by their type", () => {
  for (
    const [type, values] of [["float", "1 .2 0"], ["float", "255 51 0"], [
      "ushort",
      "65535 13107 0",
    ]]
  ) {
    const rgb = ["red", "green", "blue"].map((name) => `property ${type} ${name}\n`).join("");
    const { mesh } = read(`${header(`element vertex 1\n${XYZ}${rgb}`)}0 0 0 ${values}`);
    deepEqual([...mesh.colors], [1, 0.2, 0, 1]);
  }
});

Deno.test("strips alternate their order, restart at -1, and follow the faces", () => {
  const lines = `element vertex 4\n${XYZ}element face 1\n${FACES}property int n\n` +
    `element tristrips 1\n${FACES}element camera 1\nproperty float f\n`;
  const body = `${"0 0 0\n".repeat(4)}3 3 2 1 7\n9 0 1 2 3 -1 0 0 1 3\n35\n`;
  const { mesh, warnings } = read(header(lines) + body);
  deepEqual(mesh.faces, cells([[3, 2, 1], [0, 1, 2], [2, 1, 3], [1, 0, 3]]));
  deepEqual([...mesh.fields[0].values], [7, 0, 0, 0]);
  match(warnings, /ignored element "camera"/);
});

Deno.test("types are widened only where they must be", () => {
  const head = (mesh) => written(writePly, mesh).text;
  match(head(meshOf([0.1, 2, 3], [Array(255).fill(0)])), /float x[^]*list uchar int/);
  const wide = meshOf([612345.678, 2, 3], [Array(256).fill(0)]);
  match(head(wide), /double x[^]*list int int/);
  deepEqual(read(written(writePly, wide).bytes).mesh, wide);
});

Deno.test("a field's name stays one word of its own", () => {
  const field = (name) => ({ name, on: "points", components: 1, values: Int8Array.of(1) });
  const mesh = meshOf([1, 2, 3], [], { fields: [field("x"), field("a b\nend_header")] });
  const { bytes, warnings } = written(writePly, mesh);
  deepEqual(read(bytes).mesh.fields, [field("x_2"), field("a_b_end_header")]);
  match(warnings, /"x" as "x_2"/);
});

Deno.test("a texture is fetched, and written as a companion file", () => {
  const text = HEAD.replace("element", "comment TextureFile my skin.png\nelement") + BODY;
  match(read(text).warnings, /cannot find the texture "my skin.png"/);
  const picture = new TextEncoder().encode("P5 1 1 255\na"), files = {};
  const { mesh } = read(text, 99, { "my skin.png": picture });
  const out = written(writePly, mesh, { stem: "a", onFile: (name, bytes) => files[name] = bytes });
  deepEqual([files, out.warnings], [{ "a-1.pnm": picture }, ""]);
  match(out.text, /comment TextureFile a-1.pnm\n/);
});

Deno.test("any mesh comes back in its order, in any chunking", async () => {
  const xyz = fc.float32Array({
    minLength: 15,
    maxLength: 15,
    noNaN: true,
    noDefaultInfinity: true,
  });
  const faces = fc.array(fc.array(fc.nat(4), { minLength: 1 }));
  const check = (positions, lists, binary, step) => {
    const { bytes } = written(writePly, meshOf([], lists, { positions }), { binary });
    const { mesh } = read(bytes, step);
    deepEqual(binary ? mesh.positions : Float32Array.from(mesh.positions), positions);
    deepEqual(mesh.faces, cells(lists));
  };
  await fc.assert(
    fc.property(xyz, faces, fc.boolean(), fc.integer({ min: 1, max: 99 }), check),
    RUNS,
  );
});

Deno.test("meshes of many blocks come back whole", () => {
  const xyz = Array.from({ length: 30_000 }, (_, i) => i / 7);
  for (const sizes of [1, 2]) {
    const face = (_, i) => [i, i + 1, i + 2, i + 3].slice(0, 3 + i % sizes);
    const mesh = meshOf(xyz, Array.from({ length: 9000 }, face));
    for (const binary of [true, false]) {
      deepEqual(read(written(writePly, mesh, { binary }).bytes).mesh, mesh);
    }
  }
});

Deno.test("mutated PLY gives a mesh or our own error", async () => {
  for (const binary of [true, false]) {
    await survivesDamage(readPly, written(writePly, RICH, { binary }).bytes);
  }
});

Deno.test("long binary elements read like their text, whatever the runs of equal faces", async () => {
  const runs = fc.array(fc.tuple(fc.integer({ min: 1, max: 5 }), fc.integer({ min: 1, max: 400 })));
  const property = fc.property(runs, fc.integer({ min: 100, max: 9000 }), (sizes, step) => {
    const faces = sizes.flatMap(([size, count]) =>
      Array.from(
        { length: count },
        (_, i) => [i, i + 1, 7, 2 * i, 3].slice(0, size).map((v) => v % 40),
      )
    );
    const mesh = meshOf(Array.from({ length: 120 }, (_, i) => i / 4), faces, {
      normals: Float64Array.from({ length: 120 }, (_, i) => 1 / (i + 3)),
      faceColors: Float64Array.from({ length: 4 * faces.length }, (_, i) => i % 256 / 255),
      lines: cells(Array.from({ length: 39 }, (_, i) => [i, i + 1])),
    });
    const found = read(written(writePly, mesh).bytes, step).mesh;
    const expected = read(written(writePly, mesh, { binary: false }).bytes).mesh;
    deepEqual({ ...found, positions: Float64Array.from(found.positions) }, expected);
  });
  await fc.assert(property, { seed: 1, numRuns: 20 });
});

Deno.test("a bad index among many binary faces is found and placed", () => {
  for (const bad of [3, -1]) {
    const { bytes } = written(writePly, meshOf(CORNERS, Array(100).fill([0, 1, 2])));
    new DataView(bytes.buffer).setInt32(bytes.length - 50 * 13 - 4, bad, true);
    throws(() => read(bytes), new RegExp(`index ${bad} in face 50 of 100`));
  }
});

Deno.test("a property's name keeps its spaces, but not a remark", () => {
  const names = [
    "y error",
    "x (mm)",
    "y { north }",
    "z # up",
    "Scan Angle  ",
    "Scan Time",
    "band #2",
  ];
  const lines = names.map((name) => `property float ${name}\r\n`).join("");
  const { mesh } = read(header(`element vertex 1\n${lines}`) + "9 1 2 3 4 5 6\n", 3);
  deepEqual([...mesh.positions], [1, 2, 3]);
  deepEqual(mesh.fields.map(({ name }) => name), ["y error", "Scan Angle", "Scan Time", "band #2"]);
});

Deno.test("an odd line among thousands of plain ones is read like them, or refused in its place", () => {
  const count = 9000, points = Array.from({ length: count }, (_, i) => [i, 1 - i / 4, i % 7]);
  const faces = points.map((_, i) => [i, 0, 1, 2, 3].slice(0, 1 + i % 5));
  const lines = [...points, ...faces.map((face) => [face.length, ...face])].map((x) => x.join(" "));
  const head = header(`element vertex ${count}\n${XYZ}element face ${count}\n${FACES}`);
  const changed = (at, change) => head + lines.with(at, change(lines[at])).join("\r\n");
  for (const at of [0, 700, count - 1, count, count + 700, 2 * count - 1]) {
    for (const tail of [" ", "\t", " # note", " 1 2"]) {
      const { mesh, warnings } = read(changed(at, (line) => line + tail));
      deepEqual(mesh, meshOf(points.flat(), faces));
      equal(warnings !== "", tail === " 1 2");
    }
  }
  throws(() => read(changed(count + 700, () => `1 ${count}`)), /9000 in face 701 of 9000/);
});
