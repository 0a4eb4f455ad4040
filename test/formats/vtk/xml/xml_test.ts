import { Buffer } from "node:buffer";
import { deflateSync } from "node:zlib";
import * as fc from "npm:fast-check@^5";
import { OoglError } from "../../../../core/error.ts";
import { concatenate } from "../../../../core/lists.ts";
import { parseWith } from "../../../../formats/stream/parse.ts";
import { readXmlVtk } from "../../../../formats/vtk/xml/reader.ts";
import {
  writeVti,
  writeVtp,
  writeVtr,
  writeVts,
  writeVtu,
} from "../../../../formats/vtk/xml/writer.ts";
import { deepEqual, equal, ok, throws } from "../../../assert.ts";

const read = (data, options = {}) => parseWith(readXmlVtk, data, { source: "f", ...options });
const written = (writer, geom, options = {}) => concatenate(writer(geom, options));
const file = (type, body, { root = "", set = "", after = "" } = {}) =>
  `<VTKFile type="${type}" ${root}>\n<${type} ${set}>\n${body}</${type}>${after}</VTKFile>`;
const array = (name, text, type = "Int32") =>
  `<DataArray type="${type}" Name="${name}">${text}</DataArray>\n`;
const CORNER = `<Points>${array("p", "0 0 0 1 0 0 0 1 0 0 0 1")}</Points>`;
const tetrahedron = ({ ids = "0 1 2 3", ends = "4", types = "10", values = "1 2 3 4" } = {}) =>
  `<Piece NumberOfPoints="4" NumberOfCells="1">${CORNER}<Cells>${array("connectivity", ids)}${
    array("offsets", ends)
  }${array("types", types)}</Cells><PointData>${array("f", values)}</PointData></Piece>`;

/** An image of five Int16, in blocks of four bytes if `packed`. */
function storedImage({ little, wide, packed, form }) {
  const order = (bytes) => little ? bytes : bytes.reverse();
  const integers = (values, size) =>
    Buffer.concat(
      values.map((n) => order(Buffer.from(BigInt64Array.of(BigInt(n)).buffer, 0, size))),
    );
  const data = integers([1, -2, 300, 60, 15420], 2), size = wide ? 8 : 4;
  const blocks = [0, 4, 8].map((at) => deflateSync(data.subarray(at, at + 4)));
  const runs = packed
    ? [integers([3, 4, 2, ...blocks.map((block) => block.length)], size), Buffer.concat(blocks)]
    : [Buffer.concat([integers([10], size), data])];
  const text = runs.map((run) => run.toString(form === "raw" ? "latin1" : "base64")).join("");
  const inline = form === "inline";
  const content = inline ? `"binary">\n ${text}\n<InformationKey/>` : '"appended" offset="2">';
  const body = `<Piece Extent="0 4 0 0 0 0"><PointData>
    <DataArray type="Int16" Name="f" format=${content}</DataArray></PointData></Piece>`;
  const root = `byte_order="${little ? "Little" : "Big"}Endian" header_type="UInt${8 * size}"` +
    (packed ? ' compressor="vtkZLibDataCompressor"' : "");
  const after = inline ? "" : `<AppendedData encoding="${form}">\n _AA${text}\n</AppendedData>`;
  return new Uint8Array(Buffer.from(file("ImageData", body, { root, after }), "latin1"));
}

const STORAGES = ["inline", "raw", "base64"].flatMap((form) =>
  Array.from({ length: 8 }, (_, i) => ({ form, little: i & 1, wide: i & 2, packed: i & 4 }))
);

Deno.test("every way to store an array gives the same numbers", () => {
  for (const storage of STORAGES) {
    deepEqual(read(storedImage(storage)).fields[0].values, Int16Array.of(1, -2, 300, 60, 15420));
  }
});

Deno.test("pieces of cells number their points from 0", () => {
  const { layout, fields } = read(
    file("UnstructuredGrid", tetrahedron() + tetrahedron({ values: "5 6 7 8" })),
  );
  deepEqual([...layout.cells.indices], [0, 1, 2, 3, 4, 5, 6, 7]);
  deepEqual([...layout.cells.offsets], [0, 4, 8]);
  deepEqual(fields[0].values, Int32Array.of(1, 2, 3, 4, 5, 6, 7, 8));
});

Deno.test("pieces of a grid go where their extents say, and must leave no gap", () => {
  const piece = (x, points, cell) =>
    `<Piece Extent="${x} ${x + 1} 0 1 0 0"><PointData>${array("p", points)}</PointData>
    <CellData>${array("c", cell)}</CellData></Piece>`;
  const set = 'Origin="10 0 0" Spacing="2 1 1" Direction="0 -1 0 1 0 0 0 0 1"';
  const { layout, fields } = read(
    file("ImageData", piece(4, "2 3 5 6", 8) + piece(3, "1 2 4 5", 7), { set }),
  );
  deepEqual([layout.size, layout.origin], [[3, 2, 1], [10, 6, 0]]);
  deepEqual(fields.map(({ values }) => [...values]), [[1, 2, 3, 4, 5, 6], [7, 8]]);
  throws(() => read(file("ImageData", piece(0, "1 2 3 4", 1) + piece(2, "1 2 3 4", 1))), /gap/);
});

Deno.test("bad cells and arrays are errors with their place", () => {
  for (
    const [change, message] of [
      [{ ids: "0 1 2 4" }, /f:4:17: cell 0 names point 4/],
      [{ ids: "0 1 2 -1" }, /names point -1/],
      [{ ends: "-4" }, /f:5:1: .*cannot end at -4/],
      [{ types: "12" }, /f:4:10: cell 0 has 4 points/],
      [{ values: "1 2 3" }, /f:7:20: the array "f" has 3 values, but should have 4/],
      [{ values: "1 2 x 4" }, /f:7:57: expected a number, found "x"/],
    ]
  ) throws(() => read(file("UnstructuredGrid", tetrahedron(change))), message);
});

Deno.test("another compressor, or data past the limit, is refused", () => {
  const text = Buffer.from(storedImage({ form: "inline", packed: true })).toString();
  throws(() => read(text.replace("ZLib", "Zstd")), /f:4:5: .*Zstd is not supported/);
  throws(() => read(text, { limits: { bytes: 9 } }), /f:4:5: .*limit of 9/);
});

Deno.test("a damaged file gives a result or an OoglError with a place", async () => {
  const files = [
    ...STORAGES.map(storedImage),
    Buffer.from(file("UnstructuredGrid", tetrahedron())),
  ];
  await fc.assert(
    fc.property(fc.constantFrom(...files), fc.nat(), fc.nat(255), (good, at, byte) => {
      throws(() => read(good.subarray(0, at % (good.length - 27))), OoglError);
      try {
        read(new Uint8Array(good).with(at % good.length, byte));
      } catch (error) {
        ok(error instanceof OoglError && error.line > 0, error);
      }
    }),
    { seed: 1, numRuns: 1000 },
  );
});

const UNIFORM = { type: "uniform", size: [2, 2, 1], origin: [1, 2, 3], spacing: [0.5, 2, 1] };
const POSITIONS = Float64Array.of(1, 2, 3, 1.5, 2, 3, 1, 4, 3, 1.5, 4, 3);
const AXES = [Float64Array.of(1, 1.5), Float64Array.of(2, 4), Float64Array.of(3)];
const CELLS = { offsets: Uint32Array.of(0, 4), indices: Uint32Array.of(0, 1, 3, 2) };
const QUAD = {
  type: "unstructured",
  positions: POSITIONS,
  cells: CELLS,
  cellTypes: Uint8Array.of(9),
};
const LAYOUTS = new Map([
  [writeVti, UNIFORM],
  [writeVtr, { type: "rectilinear", size: [2, 2, 1], axes: AXES }],
  [writeVts, { type: "structured", size: [2, 2, 1], positions: POSITIONS }],
  [writeVtu, QUAD],
  [writeVtp, QUAD],
]);

Deno.test("each format keeps fields and notes, and widens a grid to its own layout", async () => {
  const types = fc.constantFrom(Int8Array, Uint8Array, Int16Array, Uint32Array, Float64Array);
  const numbers = fc.array(fc.double(), { minLength: 8, maxLength: 8 });
  await fc.assert(
    fc.property(types, numbers, fc.boolean(), (Type, values, binary) => {
      const fields = [
        { name: 'a<b "c"', on: "points", components: 2, values: Type.from(values) },
        { name: "é&", on: "cells", components: 1, values: Int32Array.of(-7) },
      ];
      const notes = [
        { name: "time", components: 1, values: Float64Array.of(0.1) },
        { name: "who", components: 1, values: ["é <", ""] },
      ];
      for (const [writer, layout] of LAYOUTS) {
        const volume = { kind: "volume", layout, fields, notes };
        const onWarning = ({ kind }) => equal(kind, "not-finite");
        const back = writer === writeVtp ? { ...volume, polygonal: true } : volume;
        deepEqual(read(written(writer, volume, { binary, onWarning })), back);
        deepEqual(read(written(writer, { ...volume, layout: UNIFORM }, { binary })), back);
      }
    }),
    { seed: 1, numRuns: 20 },
  );
});

Deno.test("an array of several blocks reads back", () => {
  const values = Float32Array.from({ length: 2 ** 17 }, (_, i) => Math.sin(i));
  const fields = [{ name: "f", on: "points", components: 1, values }];
  const volume = { kind: "volume", layout: { ...UNIFORM, size: [512, 256, 1] }, fields };
  deepEqual(read(written(writeVti, volume, { binary: true })), volume);
});

Deno.test("polygon data sorts its cells with their fields, and makes a pixel a quad", () => {
  const cells = {
    offsets: Uint32Array.of(0, 3, 7, 9),
    indices: Uint32Array.of(0, 1, 2, 0, 1, 2, 3, 0, 3),
  };
  const layout = { ...QUAD, cells, cellTypes: Uint8Array.of(6, 8, 3) };
  const fields = [{ name: "c", on: "cells", components: 1, values: Int32Array.of(6, 8, 3) }];
  const back = read(written(writeVtp, { kind: "volume", layout, fields }));
  deepEqual([...back.layout.cellTypes], [3, 9, 6]);
  deepEqual([...back.layout.cells.indices], [0, 3, 0, 1, 3, 2, 0, 1, 2]);
  deepEqual([...back.fields[0].values], [3, 8, 6]);
  equal(read(written(writeVtp, { kind: "mesh", positions: POSITIONS, faces: CELLS })).kind, "mesh");
});

Deno.test("a format that cannot hold a layout says what to use", () => {
  const turned = { ...UNIFORM, direction: [0, -1, 0, 1, 0, 0, 0, 0, 1] };
  for (
    const [writer, layout, message] of [
      [writeVti, LAYOUTS.get(writeVtr), /use vtr/],
      [writeVtr, turned, /use vti/],
      [writeVts, QUAD, /use vtu/],
      [writeVtp, { ...UNIFORM, size: [2, 2, 2] }, /use vtu/],
    ]
  ) throws(() => written(writer, { kind: "volume", layout }), message);
});

Deno.test("fields that share a name and a place are told apart, as VTK needs", () => {
  const layout = { type: "uniform", size: [1, 1, 1], origin: [0, 0, 0], spacing: [1, 1, 1] };
  const field = (name, on = "points") => ({ name, on, components: 1, values: Int32Array.of(1) });
  const fields = [field("a"), field("a"), field("a_2"), field("a"), field("a", "cells")];
  const kinds = [], onWarning = ({ kind }) => kinds.push(kind);
  const back = read(written(writeVti, { kind: "volume", layout, fields }, { onWarning }));
  deepEqual(back.fields.map(({ name }) => name), ["a", "a_3", "a_2", "a_4", "a"]);
  equal(kinds[0], "field-name");
});
