import * as fc from "npm:fast-check@^5";
import { OoglError } from "../../../core/error.ts";
import { detect, headOf } from "../../../formats/detect/detect.ts";
import { parseWith } from "../../../formats/stream/parse.ts";
import { read } from "../../../formats/read.ts";
import { readUcd } from "../../../formats/ucd/reader.ts";
import { writeUcd } from "../../../formats/ucd/writer.ts";
import { everyFace, outerSurface } from "../../../geometry/volume/outer_surface.ts";
import { deepEqual, equal, match, ok, throws } from "../../assert.ts";

const parse = (text, options = {}) => parseWith(readUcd, text, options);
const print = (geom, options = {}) =>
  Array.from(writeUcd(geom, options), (chunk) => new TextDecoder().decode(chunk)).join("");
const formatOf = (text, source) =>
  detect(headOf(new TextEncoder().encode(text), true), { source }).name;

const SOLIDS = `# The top of a unit cube, and then its bottom
8 4 1 2 0
9 0 0 1\n2 1 0 1\n3 1 1 1\n4 0 1 1\n5 0 0 0\n6 1 0 0\n7 1 1 0\n-8 0 1 0
40 7 hex 9 2 3 4 5 6 7 -8
30 7 prism 9 2 3 5 6 7
20 2 pyr 9 5 6 7 -8
10 2 tet 9 5 6 7
1 1
heat flow, W
-8 0\n7 1\n6 2\n5 3\n4 4\n3 5\n2 6\n9 7
1 2
pair,
10 1 2\n20 3 4\n30 5\n6\n40 7 8
`;

Deno.test("solids get VTK's node order, and data goes by id", () => {
  const { layout, fields } = parse(SOLIDS);
  deepEqual([...layout.cellTypes], [12, 13, 14, 10]);
  equal(layout.cells.indices.join(""), "45670123" + "012456" + "45670" + "0465");
  deepEqual(fields.map(({ name, values }) => [name, values.join("")]), [
    ["heat flow", "76543210"],
    ["pair", "78563412"],
    ["Material Id", "7722"],
  ]);
});

Deno.test("a volume survives writing, and any chunking", async () => {
  deepEqual(parse(print(parse(SOLIDS))), parse(SOLIDS));
  const bytes = new TextEncoder().encode(SOLIDS.replaceAll("\n", " \r\n"));
  for (const size of [1, 2, 7]) {
    const chunks = Array.from(bytes, (_, i) => bytes.subarray(i * size, (i + 1) * size));
    deepEqual(await read(ReadableStream.from(chunks), { format: "ucd" }), parse(SOLIDS));
  }
});

Deno.test("two voxels have 10 outer faces, and 12 in all", () => {
  const layout = { type: "uniform", size: [3, 2, 2], origin: [0, 0, 0], spacing: [1, 1, 1] };
  const volume = parse(print({ kind: "volume", layout }));
  equal(outerSurface(volume).faces.offsets.length, 11);
  equal(everyFace(volume).faces.offsets.length, 13);
});

Deno.test("a pentagon is cut up and keeps its colour, and a name stays on its line", () => {
  const text = print({
    kind: "mesh",
    positions: Float64Array.of(0, 0, 0, 2, 0, 0, 2, 2, 0, 1, 1, 0, 0, 2, 0),
    faces: { offsets: Uint32Array.of(0, 5), indices: Uint32Array.of(0, 1, 2, 3, 4) },
    faceColors: Float64Array.of(1, 0, 0, 1),
    fields: [{ name: "#a,b\nc", on: "points", components: 1, values: new Float64Array(5) }],
  });
  match(text, /^rgba,/m);
  const mesh = parse(text);
  equal(mesh.faceColors.join(""), "1001".repeat(3));
  deepEqual(mesh.fields.map(({ name }) => name), ["_a_b_c"]);
});

Deno.test("bad input is refused with its line and cause", () => {
  for (
    const [from, to, message] of [
      ["2 1 0 1", "9 1 0 1", /^4:.*two nodes/],
      ["2 1 0 1", "2 1 0", /^4:.*the z of node 2/],
      ["tet 9", "tet 99", /^14:.*no node with the id 99/],
      ["tet", "tetra", /^14:.*a cell type/],
      ["6 2\n", "7 2\n", /^19:.*two rows/],
      ["8 4 1", "2000000000 4 1", /^2:.*limit/],
    ]
  ) throws(() => parse(SOLIDS.replace(from, to)), { message });
});

Deno.test("five columns are a table, and Abaqus is named", () => {
  equal(formatOf(SOLIDS), "ucd");
  ok(/csv|xyz/.test(formatOf("1 2 3 4 5\n2 3 4 5 6\n3 4 5 6 7\n")));
  equal(formatOf("1,2,3,4,5\n2,3,4,5,6\n"), "csv");
  throws(() => formatOf("** Job\r\n*Heading\r\n", "a.inp"), /Abaqus/);
  throws(() => parse("*NODE\n1, 0, 0, 0\n"), /Abaqus/);
});

Deno.test("damaged input gives only our error", async () => {
  const damage = fc.tuple(
    fc.nat(SOLIDS.length),
    fc.nat(9),
    fc.stringMatching(/^[-\d .\n#e]{0,4}$/),
  );
  await fc.assert(
    fc.property(damage, ([at, cut, text]) => {
      try {
        print(parse(SOLIDS.slice(0, at) + text + SOLIDS.slice(at + cut)));
      } catch (error) {
        ok(error instanceof OoglError, error);
      }
    }),
    { seed: 1, numRuns: 500 },
  );
});
