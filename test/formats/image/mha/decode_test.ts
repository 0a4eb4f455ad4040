import { Buffer } from "node:buffer";
import { deflateSync } from "node:zlib";
import { decodeMha } from "../../../../formats/image/mha/decode.ts";
import { deepEqual, rejects } from "../../../assert.ts";
import { refuses, withstandsDamage } from "../damage.ts";

function mha({ file = "LOCAL", ...fields }, data = [], newline = "\n") {
  const all = { NDims: 2, DimSize: "2 2", ElementType: "MET_UCHAR", ...fields };
  const lines = [...Object.entries(all), ["ElementDataFile", file]].map((f) => f.join(" = "));
  return Buffer.concat([Buffer.from(lines.join(newline) + newline), Buffer.from(data)]);
}

/** The samples, then the kinds of warning. */
async function read(bytes, options = {}) {
  const kinds = [];
  const { data } = await decodeMha(bytes, { ...options, onWarning: (w) => kinds.push(w.kind) });
  return [...data, ...kinds];
}

const FOUR = [10, 2, 3, 4], DEFLATED = deflateSync(Uint8Array.from(FOUR));
const VOLUME = { NDims: 3, DimSize: "2 2 2" };

Deno.test("every element type keeps its values, in both byte orders", async () => {
  const types = [
    ["UCHAR", Uint8Array, 255, "byte"],
    ["CHAR", Int8Array, -128],
    ["USHORT", Uint16Array, 65534, "short"],
    ["SHORT", Int16Array, -1024],
    ["UINT", Uint32Array, 2 ** 31],
    ["INT", Int32Array, -70000],
    ["ULONG", Uint32Array, 2 ** 31],
    ["LONG", Int32Array, -70000],
    ["ULONG_LONG", BigUint64Array, 2n ** 63n],
    ["LONG_LONG", BigInt64Array, -5n],
    ["FLOAT", Float32Array, -0.375],
    ["DOUBLE", Float64Array, -0.375],
  ];
  for (const [name, Samples, value, type = "float"] of types) {
    for (const big of [false, true]) {
      const data = new Uint8Array(Samples.of(value).buffer);
      const fields = { DimSize: "1 1", ElementType: `MET_${name}`, ElementByteOrderMSB: big };
      const image = await decodeMha(mha(fields, big ? data.reverse() : data));
      deepEqual([image.type, ...image.data], [type, Number(value)]);
    }
  }
});

Deno.test("data is read when compressed, as text, after CRLF or with several channels", async () => {
  deepEqual(await read(mha({ CompressedData: "True" }, DEFLATED)), FOUR);
  deepEqual(await read(mha({ BinaryData: "False" }, "10 2\n3 4 \n")), FOUR);
  deepEqual(await read(mha({}, FOUR, "\r\n")), FOUR);
  const image = await decodeMha(mha({ DimSize: "2 1", ElementNumberOfChannels: 2 }, FOUR));
  deepEqual([image.width, image.height, image.channels, ...image.data], [2, 1, 2, ...FOUR]);
});

Deno.test("a separate data file comes from resolve, and is named in errors", async () => {
  const resolve = (name, from) =>
    Promise.resolve(name === "a b.raw" && from === "a.mhd" ? Uint8Array.of(9, ...FOUR) : undefined);
  const options = { resolve, source: "a.mhd" };
  for (const HeaderSize of [1, -1]) {
    deepEqual(await read(mha({ file: "a b.raw", HeaderSize }), options), FOUR);
  }
  await rejects(read(mha({ file: "a b.raw", HeaderSize: 2 }), options), /a b.raw: byte 5/);
  await refuses(decodeMha, mha({ file: "a b.raw" }), /cannot find the data file "a b.raw"/);
});

Deno.test("a volume gives its first slice, with a warning", async () => {
  const first = [...FOUR, "extra-slices"];
  const resolve = (name) => name === "s007.raw" ? Uint8Array.from(FOUR) : undefined;
  deepEqual(await read(mha(VOLUME, [...FOUR, 5, 6, 7, 8])), first);
  deepEqual(await read(mha({ ...VOLUME, file: "LIST" }, "s007.raw\ns8.raw\n"), { resolve }), first);
  deepEqual(await read(mha({ ...VOLUME, file: "s%03d.raw 7 8 1" }), { resolve }), first);
  deepEqual(await read(mha({ NDims: 3, DimSize: "2 2 1" }, FOUR)), FOUR);
});

Deno.test("rounding a double is warned of", async () => {
  const bytes = mha({ DimSize: "1 1", ElementType: "MET_DOUBLE" }, Float64Array.of(0.1).buffer);
  deepEqual(await read(bytes), [Math.fround(0.1), "rounded-samples"]);
});

Deno.test("a MetaImage header that the data does not bear out is refused", async () => {
  const huge = { DimSize: "16000 16000" };
  await refuses(decodeMha, mha(huge, FOUR), /ends in the pixels/);
  await refuses(decodeMha, mha({ ...huge, BinaryData: "False" }, "1"), /ends in the pixels/);
  await refuses(decodeMha, mha({ ...huge, CompressedData: "True" }, DEFLATED), /holds less/);
  await refuses(decodeMha, mha({ BinaryData: "False" }, "1 2 3 256"), /0 to 255, found "256"/);
  await refuses(decodeMha, mha({ DimSize: "2" }, FOUR), /DimSize must be 2 integers/);
  await refuses(decodeMha, mha({ ElementType: "MET_STRING" }, FOUR), /MET_STRING/);
  await refuses(decodeMha, mha({ ObjectType: "Tube" }, FOUR), /Tube/);
});

Deno.test("a damaged MetaImage is an error with an offset", async () => {
  await withstandsDamage(decodeMha, mha({}, FOUR));
  await withstandsDamage(decodeMha, mha({ CompressedData: "True" }, DEFLATED));
});
