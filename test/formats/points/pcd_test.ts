import * as fc from "npm:fast-check@^5";
import { OoglError } from "../../../core/error.ts";
import { concatenate } from "../../../core/lists.ts";
import { parseWith } from "../../../formats/stream/parse.ts";
import { packLzf, unpackLzf } from "../../../formats/points/lzf.ts";
import { readPcd } from "../../../formats/points/pcd_reader.ts";
import { writePcd } from "../../../formats/points/pcd_writer.ts";
import { toBytes } from "../../../formats/stream/text.ts";
import { noCells } from "../../../geometry/model/cells.ts";
import { deepEqual, ok, throws } from "../../assert.ts";

const read = (data, options = {}) => parseWith(readPcd, data, options);
const ENCODINGS = [{}, { binary: true }, { compress: true }];
const CLOUD = {
  kind: "mesh",
  positions: Float64Array.of(3603538.71629, 5794698.05946, 1, 0.1, 0.2, 0.3),
  faces: noCells(),
  normals: Float64Array.of(0, 0, 1, 0.5, 0.75, 0),
  colors: Float64Array.of(1, 0, 0.2, 1, 0, 1, 0.4, 1),
  fields: [{ name: "ring", on: "points", components: 2, values: Int16Array.of(-1, 2, 3, 32767) }],
};

Deno.test("a cloud survives each encoding, and binary ones keep the types of fields", () => {
  for (const options of ENCODINGS) {
    const [ring] = CLOUD.fields, isText = options === ENCODINGS[0];
    const fields = [isText ? { ...ring, values: Float64Array.from(ring.values) } : ring];
    const normals = isText ? CLOUD.normals : new Float32Array(CLOUD.normals);
    deepEqual(read(concatenate(writePcd(CLOUD, options))), { ...CLOUD, normals, fields });
  }
});

Deno.test("coordinates are floats, which PCL's algorithms need, unless that loses digits", () => {
  const sizesOf = (positions, options) => {
    const bytes = concatenate(writePcd({ kind: "mesh", positions, faces: noCells() }, options));
    return /^SIZE (.*)/m.exec(new TextDecoder().decode(bytes))[1];
  };
  for (const options of ENCODINGS) {
    deepEqual(sizesOf(Float64Array.of(0.1, 12.3456, -2), options), "4 4 4");
    deepEqual(sizesOf(Float64Array.of(0.1, 1 / 3, -2), options), "8 8 8");
  }
});

Deno.test("binary records may hold padding and 64-bit integers, and the file padding too", () => {
  const header = "FIELDS x y z _ t\nSIZE 1 1 1 1 8\nTYPE U U I U I\nCOUNT 1 1 1 2 1\nPOINTS 1\n";
  const record = Uint8Array.of(32, 10, 255, 9, 9, 254, 255, 255, 255, 255, 255, 255, 255, 0, 0);
  const { positions, fields } = read(concatenate([toBytes(`${header}DATA binary\n`), record]));
  deepEqual([...positions], [32, 10, -1]);
  deepEqual(fields.map(({ name, values }) => [name, ...values]), [["t", -2]]);
});

Deno.test("text under DATA binary is read, and points of NaN are dropped, with warnings", () => {
  const kinds = [], text = "FIELDS x y z\nWIDTH 2\nDATA binary\n# a;b;c\n1;2,5;3\nnan;nan;nan\n";
  deepEqual([...read(text, { onWarning: (w) => kinds.push(w.kind) }).positions], [1, 2.5, 3]);
  deepEqual(kinds, ["text-as-binary", "not-finite"]);
});

Deno.test("a colour in text may be the float that has its bits", () => {
  const [bits] = new Float32Array(Uint32Array.of(0xff3300).buffer);
  const { colors } = read(`FIELDS x y z rgb\nPOINTS 1\nDATA ascii\n0 0 0 ${bits}\n`);
  deepEqual([...colors], [1, 0.2, 0, 1]);
});

Deno.test("a false count, a short row or a bad header is an error with its place", () => {
  throws(() => read("FIELDS x y z\nPOINTS 2\nDATA ascii\n1 2 3\n"), /5:1: .* 1 of 2 points/);
  throws(() => read("FIELDS x y z t\nPOINTS 1\nDATA ascii\n1 2 3\n"), /4:6: expected a number/);
  throws(() => read("FIELDS x y z\nPOINTS 99999999\nDATA binary\n\x01"), /byte 41: unexpected end/);
  throws(() => read("FIELDS x y z\nSIZE 4 4\nPOINTS 0\nDATA ascii\n"), /2:1: SIZE has 2 entries/);
  throws(() => read("FIELDS x z\nPOINTS 0\nDATA ascii\n"), /1:1: .* no field y/);
});

Deno.test("LZF unpacks overlapping copies, and whatever it packed", async () => {
  deepEqual(unpackLzf(Uint8Array.of(1, 7, 8, 2 << 5, 1), 6), Uint8Array.of(7, 8, 7, 8, 7, 8));
  ok(packLzf(new Uint8Array(10000)).length < 200);
  const runs = fc.array(fc.tuple(fc.nat(255), fc.oneof(fc.nat(3), fc.nat(3000))), {
    maxLength: 60,
  });
  const trip = (pieces) => {
    const data = concatenate(pieces.map(([byte, length]) => new Uint8Array(length).fill(byte)));
    deepEqual(unpackLzf(packLzf(data), data.length), data);
  };
  await fc.assert(fc.property(runs, trip), { seed: 1 });
});

Deno.test("a damaged file is read or gives an OoglError", async () => {
  const damage = (options, at, byte, cut) => {
    const bytes = concatenate(writePcd(CLOUD, options));
    bytes[at % bytes.length] = byte;
    try {
      ok(read(bytes.subarray(0, bytes.length - cut)).positions.every(Number.isFinite));
    } catch (error) {
      if (!(error instanceof OoglError)) throw error;
    }
  };
  const choices = [fc.constantFrom(...ENCODINGS), fc.nat(), fc.nat(255), fc.nat(2)];
  await fc.assert(fc.property(...choices, damage), { seed: 1, numRuns: 600 });
});

Deno.test("lines as long as many fields make them are read back", () => {
  const field = (name, components) => ({
    name,
    on: "points",
    components,
    values: new Float64Array(2 * components).fill(-1e-9 / 3),
  });
  const many = Array.from({ length: 2000 }, (_, i) => field(`${"long".repeat(10)}${i}`, 1));
  const fields = [...many, field("wide", 50000)];
  for (const options of ENCODINGS) {
    deepEqual(read(concatenate(writePcd({ ...CLOUD, fields }, options))).fields, fields);
  }
  throws(() => [...writePcd({ ...CLOUD, fields: [field("wide", 2 ** 18)] }, {})], /at most 262144/);
});

Deno.test("a PCD file with only x and y lies in the plane z = 0", () => {
  deepEqual([...read("FIELDS x y\nPOINTS 2\nDATA ascii\n1 2\n3 4\n").positions], [
    1,
    2,
    0,
    3,
    4,
    0,
  ]);
});
