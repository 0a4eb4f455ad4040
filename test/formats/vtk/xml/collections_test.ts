import { Buffer } from "node:buffer";
import { read } from "../../../../formats/read.ts";
import { parseVtkXml } from "../../../../formats/sync.ts";
import { unpackLz4, unpackXz } from "../../../../formats/vtk/xml/compressors.ts";
import { describe } from "../../../../geometry/model/describe.ts";
import { OoglError } from "../../../../core/error.ts";
import { deepEqual, equal, match, ok, rejects, throws } from "../../../assert.ts";
import {
  cubeVtu,
  PACKED,
  packedVti,
  piecesOf,
  rodVti,
  UNPACKED,
  VTM,
} from "../../solver_samples.ts";

const among = (files) => ({ source: "list", resolve: (name) => files[name] });
const CUBES = { a: cubeVtu(0), b: cubeVtu(1) };

Deno.test("pieces share their points, so no wall stands between them", () => {
  const volume = parseVtkXml(piecesOf("UnstructuredGrid", "a", "b"), among(CUBES));
  const { vertices, cells, area } = describe(volume);
  deepEqual({ vertices, cells, area }, { vertices: 12, cells: 2, area: 10 });
  deepEqual(volume.fields[0].values, volume.layout.positions.filter((_, i) => i % 3 === 0));
});

Deno.test("pieces that differ at a shared point are warned of", async () => {
  const warnings = [], options = among({ ...CUBES, b: cubeVtu(1, 5) });
  await read(piecesOf("UnstructuredGrid", "a", "b"), {
    ...options,
    onWarning: (w) => warnings.push(w),
  });
  match(`${warnings}`, /pieces differ in "f"/);
});

Deno.test("where pieces of a grid overlap, a cell has its owner's values", async () => {
  const files = {
    a: rodVti(0, 3, { f: [1, 2, -1], vtkGhostType: [0, 0, 1] }),
    b: rodVti(1, 4, { f: [-1, 3, 4], vtkGhostType: [1, 0, 0] }),
  };
  for (const order of ["ab", "ba"]) {
    const { layout, fields } = await read(piecesOf("ImageData", ...order), among(files));
    deepEqual([layout.size, ...fields.map(({ values }) => [...values])], [[5, 1, 1], [1, 2, 3, 4], [
      0,
      0,
      0,
      0,
    ]]);
  }
});

Deno.test("blocks keep their names and nesting, and the pieces of one are joined", async () => {
  const [inlet, rest, ...more] = (await read(VTM, among(CUBES))).items;
  deepEqual([inlet.name, rest.name, rest.items[0].name, more], ["inlet", "rest", "pipe", []]);
  equal(describe(rest).area, 10);
});

Deno.test("a piece or block that is missing, bad or its own list is named", async () => {
  const list = piecesOf("UnstructuredGrid", "a", "c");
  await rejects(read(list, among(CUBES)), /list:4:1: cannot find the piece "c"/);
  await rejects(
    read(list, among({ ...CUBES, c: CUBES.b.replace(">11<", ">10<") })),
    /c:\d+:\d+: cell 0/,
  );
  await rejects(read(VTM, among({})), /cannot find "a", the block "inlet"/);
  await rejects(read(VTM, among({ a: VTM })), /cycle/);
});

for (const [name, unpack] of [["LZ4", unpackLz4], ["LZMA", unpackXz]]) {
  Deno.test(`${name} is read, within the limit on bytes`, () => {
    deepEqual(parseVtkXml(packedVti(name)).fields[0].values, UNPACKED);
    throws(() => parseVtkXml(packedVti(name), { limits: { bytes: 599 } }), /limit of 599/);
  });

  Deno.test(`${name} that is cut short, or of another length, is refused`, () => {
    const packed = Buffer.from(PACKED[name].split("==")[1], "base64");
    // The index at the end of an .xz stream holds no data.
    for (let end = 0; end < packed.length - (name === "LZMA" ? 24 : 0); end++) {
      throws(() => unpack(packed.subarray(0, end), new Uint8Array(600)), OoglError);
    }
    for (const size of [599, 601]) throws(() => unpack(packed, new Uint8Array(size)), OoglError);
  });
}

Deno.test("no changed byte of LZMA gives other values", () => {
  const packed = Buffer.from(PACKED.LZMA.split("==")[1], "base64"), out = new Uint8Array(600);
  for (let at = 0; at < packed.length; at++) {
    try {
      unpackXz(packed.map((byte, i) => i === at ? byte ^ 0x55 : byte), out);
    } catch (error) {
      ok(error instanceof OoglError);
      continue;
    }
    deepEqual(out, UNPACKED);
  }
});
