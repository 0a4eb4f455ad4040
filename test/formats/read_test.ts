import { deepEqual, equal, ok, rejects } from "../assert.ts";
import { Buffer } from "node:buffer";
import { gunzipSync, gzipSync } from "node:zlib";
import * as fc from "npm:fast-check@^5";
import {
  describe,
  listFormats,
  ParseStream,
  read,
  readObjects,
  SerializeStream,
  write,
} from "../../mod.ts";
import { CUBE, SQUARE, TETRAHEDRON } from "../samples.ts";

const cube = await read(CUBE);
const encoded = [];
for (const format of ["off", "stl", "ply", "obj"]) {
  for (const encoding of listFormats().find(({ name }) => name === format).encodings) {
    encoded.push([format, await write(cube, { format, binary: encoding === "binary" })]);
  }
}

async function* pieces(bytes, sizes) {
  for (let at = 0, i = 0; at < bytes.length; i++) {
    yield bytes.subarray(at, at += sizes[i % sizes.length]);
  }
}

Deno.test("the content tells the format, whatever the suffix says", async () => {
  for (const [format, bytes] of encoded) {
    for (const source of [undefined, "a.OFF", "a.stl", "a.ply", "a.obj", "a.txt"]) {
      let found;
      const geom = await read(bytes, { source, onFormat: (name) => found = name });
      ok(found === format || found === "oogl" && format === "off", `${format} as ${source}`);
      ok(Math.abs(describe(geom).volume - 1) < 1e-12);
    }
  }
});

Deno.test("any chunking of any format, packed or not, reads the same", async () => {
  const sizes = fc.array(fc.integer({ min: 1, max: 90 }), { minLength: 1 });
  const same = async ([_, bytes], sizes, packed) =>
    deepEqual(await read(pieces(packed ? gzipSync(bytes) : bytes, sizes)), await read(bytes));
  const property = fc.asyncProperty(fc.constantFrom(...encoded), sizes, fc.boolean(), same);
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

Deno.test("a binary STL is known by its size, even if its header is another format's", async () => {
  const bytes = await write(cube, { format: "stl" });
  bytes.set(new TextEncoder().encode("OFF the shelf "));
  equal(describe(await read(bytes)).faces, 12);
});

Deno.test("UTF-16 of either byte order reads like UTF-8", async () => {
  const little = Buffer.from(`\ufeff${CUBE}`, "utf16le");
  deepEqual(await read(pieces(little, [3])), cube);
  deepEqual(await read(Buffer.from(little).swap16()), cube);
});

Deno.test("known foreign formats, empty input and plain prose are refused by name", async () => {
  await rejects(read("ISO-10303-21;\nHEADER;", { source: "a.stl" }), /a\.stl: .*STEP/);
  await rejects(read(Uint8Array.of(0x89, 72, 68, 70, 13, 10, 26, 10)), /HDF5/);
  await rejects(read("Kaydara FBX Binary  \0"), /FBX/);
  await rejects(read("version https://git-lfs.github.com/spec/v1\n", { source: "a.obj" }), /LFS/);
  await rejects(read('{\n "asset": {} }'), /glTF/);
  await rejects(read(""), /empty/);
  await rejects(read("Dear reader,\n"), /unknown format: it begins "Dear reader,"/);
  await rejects(read(CUBE, { format: "of" }), /unknown format "of"; choose from/);
});

Deno.test("damaged or oversized gzip data is our own error", async () => {
  const packed = gzipSync(CUBE);
  await rejects(read(packed.subarray(0, 40), { source: "a.gz" }), /OoglError: a\.gz: .*cut short/);
  await rejects(read(packed, { limits: { bytes: 50 } }), /exceed the limit of 50/);
  equal(gunzipSync(await write(cube, { format: "stl", gzip: true })).length, 84 + 12 * 50);
});

Deno.test("an object of an endless stream is given before more input is taken", async () => {
  let taken = 0, closed = false, seen = 0;
  async function* endless() {
    try {
      while (true) yield (taken++, `{ ${SQUARE} }\n`);
    } finally {
      closed = true;
    }
  }
  for await (const _ of readObjects(endless())) {
    equal(taken, ++seen);
    if (seen === 5) break;
  }
  ok(closed);
});

Deno.test("the web streams carry objects through, and fail with the parser's error", async () => {
  const through = (text, options) =>
    ReadableStream.from(text.match(/[^]{1,7}/g)).pipeThrough(new ParseStream())
      .pipeThrough(new SerializeStream(options));
  const objects = await Array.fromAsync(
    readObjects(through(`{ LIST ${SQUARE} } ${TETRAHEDRON}${SQUARE}`)),
  );
  deepEqual(objects.map(({ kind }) => kind), ["list", "mesh", "quads"]);
  equal(describe(await read(through(CUBE + CUBE, { format: "ply" }))).area, 12);
  await rejects(read(through(CUBE.replace("4 0 3", "4 9 3"))), /11:3: /);
});

Deno.test("a web stream takes no more input than its reader asks for", async () => {
  let taken = 0;
  const source = new ReadableStream({ pull: (out) => out.enqueue((taken++, `{ ${SQUARE} }`)) });
  const reader = source.pipeThrough(new ParseStream()).getReader();
  await reader.read();
  await new Promise((resolve) => setTimeout(resolve, 20));
  ok(taken < 10, `${taken} taken`);
  await reader.cancel();
});

Deno.test("a binary STL of unknown size is known by what follows its header", async () => {
  for (const header of ["OFF the shelf", "ply\n", "v 1 2 3", "{ a", "LIST of parts"]) {
    const bytes = await write(cube, { format: "stl" });
    bytes.set(new TextEncoder().encode(header));
    equal(describe(await read(pieces(bytes, [256]))).faces, 12);
  }
  equal(describe(await read(pieces(await write(cube, { binary: true }), [256]))).faces, 6);
});

Deno.test("text that merely begins with a digit is not taken for OFF", async () => {
  await rejects(read("404: Not Found", { source: "a.stl" }), /expected "solid"/);
  await rejects(read("1,2,3\nx,y,z\n"), /unknown format/);
  equal((await read("1 # vertices\n0 0\n1 2 3\n")).kind, "mesh");
});

Deno.test("a no-break space ends a name", async () => {
  const text = "LIST { define é SPHERE 1 0 0 0 } { : é }";
  deepEqual(await read(text.replaceAll(" ", "\xa0")), await read(text));
});
