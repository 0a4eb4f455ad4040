import * as fc from "npm:fast-check@^5";
import { OoglError } from "../../../../core/error.ts";
import { concatenate } from "../../../../core/lists.ts";
import { parseWith } from "../../../../formats/stream/parse.ts";
import { Scanner } from "../../../../formats/stream/scanner.ts";
import { latin1 } from "../../../../formats/stream/text.ts";
import { readLegacyVtk } from "../../../../formats/vtk/legacy/reader.ts";
import { writeLegacyVtk } from "../../../../formats/vtk/legacy/writer.ts";
import { deepEqual, equal, fail, match, ok, throws } from "../../../assert.ts";

const bytesOf = (text) => Uint8Array.from(text, (character) => character.charCodeAt(0));
const read = (text, options = {}) =>
  parseWith(readLegacyVtk, bytesOf(text), { source: "a.vtk", ...options });
const write = (geom, options = {}) => latin1(concatenate(writeLegacyVtk(geom, options)));
const head = (encoding, kind) => `# vtk DataFile Version 4.2\n\n${encoding}\nDATASET ${kind}\n`;
const ints = (...values) => values.map((x) => String.fromCharCode(0, 0, 0, x)).join("");
const longs = (...values) => values.map((x) => ints(0, x)).join("");
const cellsOf = (offsets, indices) => ({
  offsets: Uint32Array.from(offsets),
  indices: Uint32Array.from(indices),
});

/** Reads from a stream of unknown length, `size` bytes at a time. */
function readInChunks(text, size) {
  const parsing = readLegacyVtk(new Scanner({})), bytes = bytesOf(text);
  let step = parsing.next();
  for (let at = 0; step.value.type === "bytes"; at += size) {
    step = parsing.next(at < bytes.length ? bytes.subarray(at, at + size) : undefined);
  }
  return step.value.geom;
}

const CORNERS = [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1];
const POINTS = `POINTS 4 float\n${CORNERS.join(" ")}\n`;
const TEXT = head("ASCII", "UNSTRUCTURED_GRID") + POINTS;
const BINARY = `${head("BINARY", "UNSTRUCTURED_GRID")}POINTS 4 int\n${ints(...CORNERS)}\n`;
const TETRAHEDRON = `${TEXT}CELLS 1 5\n4 0 1 2 3\nCELL_TYPES 1\n10\n`;
const LAYOUT = {
  type: "unstructured",
  positions: Float64Array.from(CORNERS),
  cells: cellsOf([0, 4, 7], [0, 1, 2, 3, 3, 2, 1]),
  cellTypes: Uint8Array.of(10, 5),
};
const FORMS = [
  `${TEXT}CELLS 2 9\n4 0 1 2 3\n3 3 2 1\nCELL_TYPES 2\n10 5\n`,
  `${TEXT}CELLS 3 7\nOFFSETS vtktypeint64\n0 4 7\nCONNECTIVITY int 0 1 2 3 3 2 1 CELL_TYPES 2 10 5`,
  `${BINARY}CELLS 2 9\n${ints(4, 0, 1, 2, 3, 3, 3, 2, 1)}\nCELL_TYPES 2\n${ints(10, 5)}\n`,
  `${BINARY}CELLS 3 7\nOFFSETS vtktypeint64\n${longs(0, 4, 7)}\nCONNECTIVITY vtktypeint32\n` +
  `${ints(0, 1, 2, 3, 3, 2, 1)}\nCELL_TYPES 2\n${ints(10, 5)}`,
];

Deno.test("both forms of cells read alike in both encodings and any chunking", () => {
  for (const text of [...FORMS, FORMS[0].toLowerCase().replaceAll("\n", "\r\n")]) {
    deepEqual(read(text), { kind: "volume", layout: LAYOUT });
    for (const size of [1, 3, 50]) deepEqual(readInChunks(text, size).layout, LAYOUT);
  }
});

Deno.test("an extent moves the origin, and the parts of a grid come in any order", () => {
  const text = `${head("ASCII", "STRUCTURED_POINTS")}ASPECT_RATIO 2 3 4 EXTENT 1 2 -1 1 0 0\n`;
  deepEqual(read(`${text}ORIGIN 1 1 1`).layout, {
    type: "uniform",
    size: [2, 3, 1],
    origin: [3, -2, 1],
    spacing: [2, 3, 4],
  });
});

Deno.test("binary data may look like blanks, be packed bits, or be longs of either width", () => {
  const text = `${head("BINARY", "STRUCTURED_POINTS")}DIMENSIONS 2 1 1\nPOINT_DATA 2\n` +
    "SCALARS a unsigned_char\nLOOKUP_TABLE t\n\n \nLOOKUP_TABLE t 1\n#\n\r \n" +
    "COLOR_SCALARS b 1\n\x33\xff\nSCALARS c char 1\n\xff\n\nFIELD f 4\nNULL_ARRAY\nd 1 2 bit\n\x40\n" +
    `e 1 2 long\n${ints(10, 7)}\nf 1 2 long\n${longs(10, 7)}\nGLOBAL_IDS g vtkIdType\n${
      ints(1, 2)
    }`;
  for (const { fields } of [read(text), readInChunks(text, 1)]) {
    deepEqual(
      fields.map(({ values }) => [...values]),
      [[10, 32], [0.2, 1], [-1, 10], [0, 1], [10, 7], [10, 7], [1, 2]],
    );
  }
});

Deno.test("metadata is passed, and what is left out is told", () => {
  const warnings = [];
  const { fields } = read(
    `${TETRAHEDRON}CELL_DATA 1\nFIELD f 3\n#a%20b 2 1 float\n0.1 2\nMETADATA\nCOMPONENT_NAMES\n\ny\n` +
      "INFORMATION 1\nNAME N LOCATION L\nDATA 1\n\ns 1 1 string\nx\nc 1 1 int 0.5\n",
    { onWarning: (warning) => warnings.push(warning) },
  );
  deepEqual(fields.map(({ name, values }) => [name, ...values]), [["#a b", 0.1, 2], ["c", 0.5]]);
  equal(warnings.length, 2);
});

Deno.test("polygon data orders its cells by list, whatever the file's order", () => {
  const { layout } = read(
    `${head("ASCII", "POLYDATA")}${POINTS}TRIANGLE_STRIPS 1 5 4 0 1 2 3 VERTICES 1 2 1 3`,
  );
  deepEqual([...layout.cellTypes], [1, 6]);
  deepEqual(layout.cells, cellsOf([0, 1, 5], [3, 0, 1, 2, 3]));
});

Deno.test("colours and normals of polygons are used whatever their names", () => {
  const mesh = read(
    `${head("ASCII", "POLYDATA")}${POINTS}POLYGONS 1 4 3 0 1 2\nCELL_DATA 1\n` +
      "COLOR_SCALARS tint 3 1 0.5 0\nNORMALS up float 0 0 1",
  );
  deepEqual([...mesh.faceColors, ...mesh.faceNormals], [1, 0.5, 0, 1, 0, 0, 1]);
  deepEqual(mesh.fields.map(({ name }) => name), ["tint", "up"]);
});

Deno.test("a polyhedron keeps its points", () => {
  const faces = "17 4 3 0 2 1 3 0 1 3 3 1 2 3 3 2 0 3";
  const { layout } = read(`${TEXT}CELLS 1 18 ${faces} CELL_TYPES 1 42`);
  deepEqual(layout.cells, cellsOf([0, 4], [0, 2, 1, 3]));
});

Deno.test("a fault is an error with its place", () => {
  const faults = [
    [TETRAHEDRON.replace("2 3\n", "2 4\n"), /a.vtk:8:9: cell 0 of CELLS names point 4/],
    [TETRAHEDRON.replace("2 3\n", "2 -1\n"), /:8:9: a point index in CELLS must be from 0/],
    [TETRAHEDRON.replace("\n10", "\n12"), /:9:1: cell 0 has 4 points, but its type 12 needs 8/],
    [TETRAHEDRON.replace("1 5", "1 6"), /:8:\d+: CELLS announces 6 numbers/],
    [TETRAHEDRON.replace("1\n10", "2\n10 10"), /:9:1: CELL_TYPES gives 2 types for 1 cell/],
    [`${TEXT}CELLS 1 5\n4 0 1 2 3\n`, /:9:1: .* ends without CELL_TYPES/],
    [`${TETRAHEDRON}POINT_DATA 5`, /:11:\d+: POINT_DATA is for 5 points/],
    [`${TETRAHEDRON}CELL_DATA 1 FIELD f 1 a 1 2 int 1 2`, /:11:\d+: .*"a" has 2 values for 1 cell/],
    [`${TETRAHEDRON}CELL_DATA 1 VECTORS v int 1 2`, /:11:\d+: expected number 3 of 3/],
    [`${TETRAHEDRON}CELL_DATA 1 VECTORS v int 1 2 3 4`, /:11:\d+: found "4" after all/],
    [FORMS[1].replace("0 4 7", "1 4 7"), /:8:1: the OFFSETS of CELLS must rise from 0 to 7/],
    [FORMS[2].replace(ints(4, 0), ints(4, 9)), new RegExp(`byte ${BINARY.length + 14}: cell 0`)],
    [BINARY.replace("POINTS 4", "POINTS 2000000000"), /byte \d+: unexpected end of the file/],
    [`${head("ASCII", "STRUCTURED_GRID")}DIMENSIONS 3 1 1\n${POINTS}`, /:6:1: POINTS has 4 items/],
    [`${head("ASCII", "STRUCTURED_POINTS")}DIMENSIONS 9999 9999 9999`, /exceed the limit/],
  ];
  for (const [text, message] of faults) throws(() => read(text), message);
});

Deno.test("a binary file that is cut among its cells is an error", () => {
  const text = FORMS[3];
  for (let length = BINARY.length + 1; length < text.length; length++) {
    throws(() => read(text.slice(0, length)), OoglError);
  }
});

Deno.test("a damaged file is read or refused, and nothing else", async () => {
  const damage = fc.tuple(fc.constantFrom(...FORMS), fc.nat(), fc.constantFrom(..."\0\n -19x\xff"));
  await fc.assert(
    fc.property(damage, ([text, place, byte]) => {
      const at = place % text.length;
      try {
        ok(
          read(text.slice(0, at) + byte + text.slice(at + 1)).layout.cells.indices.every((i) =>
            i < 4
          ),
        );
      } catch (error) {
        ok(error instanceof OoglError, error);
      }
    }),
    { seed: 1, numRuns: 1000 },
  );
});

Deno.test("every layout, field and note comes back from what is written", async () => {
  const size = [2, 2, 1], pair = Float64Array.of(0.1, 1e-30);
  const layouts = [
    LAYOUT,
    { type: "uniform", size, origin: [0.1, -2, 3], spacing: [1 / 3, 2, 1] },
    { type: "rectilinear", size, axes: [pair, pair, Float64Array.of(5)] },
    { type: "structured", size, positions: LAYOUT.positions },
  ];
  const name = fc.oneof(
    fc.string({ unit: "grapheme", minLength: 1 }),
    fc.constantFrom("METADATA", "NULL_ARRAY", "#1", "a\nPOINTS %41", "RGB", "Normals", "uv"),
  );
  const types = [
    Int8Array,
    Uint8Array,
    Int16Array,
    Uint16Array,
    Int32Array,
    Uint32Array,
    Float64Array,
  ];
  const field = fc.tuple(name, fc.constantFrom(1, 2, 3, 4, 9), fc.constantFrom(...types))
    .map(([name, components, type]) => {
      const values = new type(4 * components).map((_, i) => 1e5 * Math.sin(i + 1));
      return { name, on: "points", components, values };
    });
  const parts = [
    fc.constantFrom(...layouts),
    fc.uniqueArray(field, { minLength: 1, selector: ({ name }) => name }),
    name,
    fc.boolean(),
  ];
  await fc.assert(
    fc.property(...parts, (layout, fields, text, binary) => {
      const notes = [{ name: text, components: 1, values: ["", text, text.repeat(64), ""] }];
      const volume = { kind: "volume", layout, fields, notes },
        file = write(volume, { binary, onWarning: fail });
      deepEqual(read(file), volume);
      deepEqual(readInChunks(file, 7), volume);
    }),
    { seed: 1, numRuns: 60 },
  );
});

Deno.test("a turned image is written as a bent grid", () => {
  const direction = [0, -1, 0, 1, 0, 0, 0, 0, 1];
  const layout = {
    type: "uniform",
    size: [2, 1, 1],
    origin: [1, 0, 0],
    spacing: [2, 1, 1],
    direction,
  };
  deepEqual([...read(write({ kind: "volume", layout })).layout.positions], [1, 0, 0, 1, 2, 0]);
});

Deno.test("a mesh is written as polygon data, with its lines, colours and normals", () => {
  const mesh = {
    kind: "mesh",
    positions: LAYOUT.positions,
    normals: LAYOUT.positions,
    faces: cellsOf([0, 3], [0, 1, 2]),
    faceColors: Float64Array.of(1, 0.2, 0, 1),
    lines: cellsOf([0, 3], [3, 1, 0]),
    lineColors: Float64Array.of(0, 0, 1, 1),
  };
  for (const binary of [false, true]) {
    const file = write(mesh, { binary });
    match(file, /POLYDATA.*LINES 1 4.*POLYGONS 1 4.*NORMALS Normals.*COLOR_SCALARS RGBA 4/s);
    deepEqual(read(file), mesh);
  }
});

Deno.test("polygon data with a time, strips and fields on lines is POLYDATA again", () => {
  const cells = "LINES 1 3\n2 0 1\nPOLYGONS 1 4\n3 0 1 2\nTRIANGLE_STRIPS 1 5\n4 0 1 2 3\n";
  const time = "FIELD FieldData 1\nTIME 1 1 double\n2.5\n";
  const field = "CELL_DATA 3\nSCALARS c int 1\nLOOKUP_TABLE default\n7 8 9\n";
  const data = read(head("ASCII", "POLYDATA") + time + POINTS + cells + field), text = write(data);
  ok(text.includes("DATASET POLYDATA") && text.includes(cells));
  deepEqual(read(text), data);
});

Deno.test("thousands of text cells are the same however they fall into lines", () => {
  const lists = Array.from({ length: 9000 }, (_, i) => [i % 4, 1, 2, 3, 0].slice(0, 3 + i % 3));
  const indices = lists.flat(), offsets = [0], total = lists.length + indices.length;
  for (const list of lists) offsets.push(offsets.at(-1) + list.length);
  const file = (announced, end) =>
    `${head("ASCII", "POLYDATA")}${POINTS}POLYGONS ${lists.length} ${announced}\n` +
    lists.map((list, i) => `${list.length} ${list.join(" ")}${end(i)}`).join("");
  const ends = [() => "\n", () => " \r\n", () => " ", (i) => i % 501 ? "\n" : " "];
  for (const end of ends) {
    deepEqual(read(file(total, end)).faces, cellsOf(offsets, indices));
    deepEqual(readInChunks(file(total, end), 1000).faces, cellsOf(offsets, indices));
    throws(() => read(file(total - 1, end)), /its cells have more/);
  }
});
