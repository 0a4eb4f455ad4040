import { deepEqual, equal, match, ok, throws } from "../../assert.ts";
import * as fc from "npm:fast-check@^5";
import { concatenate } from "../../../core/lists.ts";
import { readStl } from "../../../formats/stl/reader.ts";
import { writeStl } from "../../../formats/stl/writer.ts";
import { parseWith } from "../../../formats/stream/parse.ts";
import { toBytes } from "../../../formats/stream/text.ts";
import { cells, meshOf, RUNS, streamed, survivesDamage, written } from "../stl_ply_support.ts";

const CORNERS = [0, 0, 0, 2, 0, 0, 0, 3, 0];
const FACET = "facet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 2 0 0\nvertex 0 3 0\n" +
  "endloop\nendfacet\n";
const SOLID = `solid a\n${FACET}${FACET}endsolid a\n`;

function binary(header, spares, count = spares.length) {
  const bytes = new Uint8Array(84 + 50 * spares.length), view = new DataView(bytes.buffer);
  bytes.set([...header].map((character) => character.charCodeAt(0)));
  view.setUint32(80, count, true);
  spares.forEach((spare, i) => {
    CORNERS.forEach((value, k) => view.setFloat32(96 + 50 * i + 4 * k, value, true));
    view.setUint16(132 + 50 * i, spare, true);
  });
  return bytes;
}

Deno.test("binary STL is float32, even under a header that begins with solid", () => {
  const bytes = binary("solid x\nfacet normal 0 0 1\n".padEnd(80), [0]);
  for (const mesh of [parseWith(readStl, bytes, {}), streamed(readStl, bytes, 7).mesh]) {
    deepEqual(mesh.positions, Float32Array.from(CORNERS));
  }
});

Deno.test("a count of zero is repaired, stray bytes are ignored, and a cut file is refused", () => {
  match(streamed(readStl, binary("", [0, 0, 0], 0)).warnings, /read 3 triangles/);
  equal(streamed(readStl, binary("", [])).warnings, "");
  equal(streamed(readStl, concatenate([binary("", [0]), toBytes("\r\n")])).warnings, "");
  match(streamed(readStl, binary("", [0, 0], 1)).warnings, /ignored 50 bytes/);
  throws(() => streamed(readStl, binary("", [0, 0]).subarray(0, 150)), /byte 134: .*2 of 2/);
  throws(() => streamed(readStl, binary("", [0], 2 ** 32 - 1)), /2 of 4294967295/);
});

Deno.test("facet colours are read by either convention, and junk is no colour", () => {
  const colors = (...args) => streamed(readStl, binary(...args)).mesh.faceColors;
  deepEqual([...colors("", [0x801f, 0])], [0, 0, 1, 1, NaN, NaN, NaN, NaN]);
  deepEqual([...colors("COLOR=\0\xff\0\xff", [0x1f, 0x8000])], [1, 0, 0, 1, 0, 1, 0, 1]);
  const meshlab = "COLOR=\x7f\x7f\x7f MATERIAL=";
  deepEqual([...colors(meshlab, [0x801f, 0xfc00])], [1, 0, 0, 1, 0, 0, 1, 1]);
  equal(colors(meshlab, [0, 0]), undefined);
  for (const junk of [[0, 0], [0x2020, 0x801f], [0xcccc, 0xcccc]]) {
    equal(colors("", junk), undefined);
  }
});

Deno.test("text STL reads the same however it is spelled, laid out or cut into chunks", () => {
  const forms = [
    SOLID.toUpperCase(),
    SOLID.replaceAll("\n", "\r"),
    SOLID.replaceAll("\n", " "),
    SOLID.replaceAll("end", "end "),
    SOLID.replaceAll("0 0 1", "-1.#IND nan 1.#QNAN"),
    SOLID.replaceAll("2 0 0", "+0.2D+001\t0,0 0"),
    `\ufeff\r\n${SOLID.trim()}`,
    `${SOLID}\0\0\0`,
  ];
  for (const form of forms) {
    for (const step of [1, 33, 1 << 16]) {
      deepEqual([...streamed(readStl, form, step).mesh.positions], [...CORNERS, ...CORNERS]);
    }
  }
});

Deno.test("solids are parts, and are written again in their order", () => {
  const text = ["#1 é", "", "b", "#1 é"].map((name) => `solid ${name}\n${FACET}endsolid\n`).join(
    "",
  );
  const { mesh } = streamed(readStl, text);
  deepEqual([mesh.parts, [...mesh.faceParts]], [["#1 é", "b"], [0, -1, 1, 0]]);
  deepEqual(streamed(readStl, written(writeStl, mesh, { binary: false }).bytes).mesh, mesh);
});

Deno.test("a part's name cannot add statements", () => {
  const more = { parts: [`x\n${FACET}endsolid`], faceParts: Int32Array.of(0) };
  const { bytes } = written(writeStl, meshOf(CORNERS, [[0, 1, 2]], more), { binary: false });
  deepEqual([...streamed(readStl, bytes).mesh.positions], CORNERS);
});

Deno.test("damaged text is refused with its place", () => {
  throws(() => streamed(readStl, SOLID.replace("2 0 0", "2 0 x")), /5:12: expected a z coordinate/);
  throws(() => streamed(readStl, SOLID.replace("vertex 2 0 0\n", "")), /6:1: expected "vertex"/);
  throws(() => streamed(readStl, ""), /expected "solid"/);
  match(streamed(readStl, `solid\n${FACET}`).warnings, /cut short/);
});

Deno.test("normals are unit vectors, and zero for a flat triangle", () => {
  const mesh = meshOf(CORNERS, [[0, 2, 1], [0, 1, 1]]), { bytes, text } = written(writeStl, mesh);
  const view = new DataView(bytes.buffer);
  const normal = (at) => [0, 4, 8].map((k) => view.getFloat32(at + k, true) + 0);
  deepEqual([normal(84), normal(134)], [[0, 0, -1], [0, 0, 0]]);
  ok(!text.startsWith("solid"));
  match(written(writeStl, mesh, { binary: false }).text, /normal 0 0 -1\n[^]*normal 0 0 0\n/);
});

Deno.test("polygons are cut, and what STL cannot hold is a warning", () => {
  const far = [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0].map((value) => value + 5e6 + 0.1);
  const mesh = meshOf(far, [[0, 1], [0, 1, 2, 3]], { lines: cells([[0, 2]]) });
  const { bytes, warnings } = written(writeStl, mesh);
  equal(bytes.length, 84 + 2 * 50);
  match(warnings, /cannot hold: lines\n.*32-bit/);
});

Deno.test("triangles come back from either encoding, in any chunking", async () => {
  const corners = fc.array(fc.double({ noNaN: true, min: -1e30, max: 1e30 }), {
    minLength: 9,
    maxLength: 9,
  });
  const check = (triangles, binary, step) => {
    const xyz = triangles.flat(), faces = triangles.map((_, i) => [3 * i, 3 * i + 1, 3 * i + 2]);
    const { bytes } = written(writeStl, meshOf(xyz, faces), { binary });
    const { mesh } = streamed(readStl, bytes, step);
    deepEqual([...mesh.positions], binary ? xyz.map(Math.fround) : xyz);
    deepEqual(mesh.faces, cells(faces));
  };
  const step = fc.integer({ min: 1, max: 400 });
  await fc.assert(
    fc.property(fc.array(corners, { maxLength: 30, size: "max" }), fc.boolean(), step, check),
    RUNS,
  );
});

Deno.test("a stream longer than the first guess at its size is read whole", () => {
  const mesh = meshOf(CORNERS, Array(90_000).fill([0, 1, 2]));
  const { positions } = streamed(readStl, written(writeStl, mesh).bytes).mesh;
  equal(positions.length, 9 * 90_000);
  ok(positions.every((value, i) => value === CORNERS[i % 9]));
});

Deno.test("mutated STL gives a mesh or our own error", async () => {
  await survivesDamage(readStl, toBytes(SOLID));
  await survivesDamage(readStl, binary("COLOR=abcd", [0, 1, 2]));
});

Deno.test("a coordinate past 32 bits is refused, rather than written with NaN normals", () => {
  const positions = Float64Array.from(CORNERS, (x) => x * 1e39);
  const faces = { offsets: Uint32Array.of(0, 3), indices: Uint32Array.of(0, 1, 2) };
  throws(() => [...writeStl({ kind: "mesh", positions, faces }, {})], /too large/);
});
