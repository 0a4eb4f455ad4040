import { gzipSync } from "node:zlib";
import * as fc from "npm:fast-check@^5";
import { OoglError } from "../../../core/error.ts";
import { read } from "../../../formats/read.ts";
import { write } from "../../../formats/write.ts";
import { flatten } from "../../../geometry/model/flatten.ts";
import { deepEqual, equal, ok, rejects } from "../../assert.ts";
import { CUBE, TETRAHEDRON } from "../../samples.ts";
import { zipOf } from "./archives.ts";

const source = "a.zip";
const faceCount = async (data, options = {}) =>
  flatten(await read(data, { source, ...options })).faces.offsets.length - 1;

Deno.test("stored, deflated and zip64 archives read alike, in any chunks", async () => {
  for (const claims of [{}, { stored: true }, { zip64: true }]) {
    const bytes = zipOf({ "cube.off": CUBE, "in/t.off.gz": gzipSync(TETRAHEDRON) }, claims);
    equal(await faceCount(bytes), 10);
    equal(await faceCount(Array.from(bytes, (byte) => Uint8Array.of(byte)), { source: "-" }), 10);
  }
});

Deno.test("included and hidden files are not read by themselves", async () => {
  const onWarning = (warning) => ok(false, warning.message);
  const bytes = zipOf({
    "m/parts/Cube.off": CUBE,
    "m/red.oogl": "material { diffuse 1 0 0 }",
    "m/scene": "LIST { appearance { < red.oogl } < parts/cube.off } { < ../m/parts/Cube.off }",
    "__MACOSX/m/scene.off": "junk",
    "m/.old.off": "junk",
    "README.txt": "Hello",
  });
  equal(await faceCount(bytes, { onWarning }), 12);
});

Deno.test("an OBJ finds its materials and texture, and other files stay packed", async () => {
  const warnings = [];
  const mesh = await read(
    zipOf({
      "m/a.obj": "mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl red\nf 1 2 3\n",
      "m/a.mtl": "newmtl red\nKd 1 0 0\nmap_Kd maps\\t.png\n",
      "m/maps/t.png": Uint8Array.of(1, 2, 3),
      "big.blend": new Uint8Array(1e5),
    }),
    {
      textures: false,
      limits: { bytes: 1000 },
      onWarning: ({ message }) => warnings.push(message),
    },
  );
  deepEqual([...mesh.faceColors], [1, 0, 0, 1]);
  deepEqual([...mesh.materials[0].texture.image.layers[0].bytes], [1, 2, 3]);
  deepEqual(warnings, ['passed over 1 file in the archive: "big.blend"']);
});

Deno.test("no name reaches outside the archive", async () => {
  for (const name of ["../cube.off", "/tmp/cube.off", "other.off", "x/../../cube.off"]) {
    const bytes = zipOf({ "s.list": `LIST { < ${name} }`, "cube.off": CUBE });
    await rejects(
      read(bytes, { source, resolve: () => CUBE }),
      /a\.zip\/s\.list:1:\d+: cannot find/,
    );
  }
});

Deno.test("errors name the archive, the entry and the cause", async () => {
  const files = { "c.off": CUBE };
  for (
    const [bytes, message] of [
      [zipOf(files, { crc: 1 }), /a\.zip\/c\.off: .*CRC/],
      [zipOf(files, { flags: 1 }), /a\.zip\/c\.off: it is encrypted/],
      [zipOf(files, { method: 14 }), /a\.zip\/c\.off: .*LZMA/],
      [zipOf(files, { size: 5 }), /a\.zip\/c\.off: .*more than the 5 bytes/],
      [zipOf(files).subarray(0, 90), /a\.zip: .*cut short/],
      [zipOf({}), /a\.zip: found no geometry/],
      [zipOf({ "c.off": "OFF\n3 1 0\n0 0 x" }), /a\.zip\/c\.off:3:5/],
      [zipOf({ "a.list": "LIST { < b.list }", "b.list": "LIST { < a.list }" }), /cycle/],
    ]
  ) await rejects(read(bytes, { source }), message);
});

Deno.test("the limit on bytes holds across entries, inner archives and gzip", async () => {
  const padded = CUBE.padEnd(4000), limits = { bytes: 10000 };
  for (
    const [suffix, entry] of [["off", padded], ["zip", zipOf({ "c.off": padded })], [
      "off.gz",
      gzipSync(padded),
    ]]
  ) {
    const copies = (...names) =>
      zipOf(Object.fromEntries(names.map((name) => [`${name}.${suffix}`, entry])));
    equal(await faceCount(copies("a", "b"), { limits }), 12);
    await rejects(
      read(copies("a", "b", "c"), { limits }),
      /unpacked bytes exceed the limit of 10000/,
    );
  }
});

Deno.test("archives nest as deep as the limit", async () => {
  let bytes = zipOf({ "c.off": CUBE });
  for (let depth = 1; depth < 512; depth++) bytes = zipOf({ "z.zip": bytes }, { stored: true });
  equal(await faceCount(bytes), 6);
  await rejects(read(zipOf({ "z.zip": bytes })), /nested archives exceed the limit of 512/);
});

Deno.test("a stored 3MF is one file of its archive", async () => {
  const model = await write(await read(TETRAHEDRON), { format: "3mf" });
  equal(await faceCount(zipOf({ "t.3mf": model, "c.off": CUBE }, { stored: true })), 10);
});

Deno.test("a changed byte gives the same geometry or an OoglError", async () => {
  const bytes = zipOf({ "c.off": CUBE }, { zip64: true });
  const property = fc.asyncProperty(fc.nat(bytes.length - 1), fc.nat(255), async (at, byte) => {
    const result = await faceCount(bytes.with(at, byte), { format: "zip" }).catch((error) => error);
    ok(result === 6 || result instanceof OoglError, `${result}`);
  });
  await fc.assert(property, { seed: 1, numRuns: 400 });
});

Deno.test("limits count across archives within archives, and a bomb stops early", async () => {
  const nested = (levels) => {
    const inner = levels > 1 ? nested(levels - 1) : TETRAHEDRON,
      suffix = levels > 1 ? "zip" : "off";
    return zipOf(Object.fromEntries([..."abcdefgh"].map((name) => [`${name}.${suffix}`, inner])));
  };
  equal(await faceCount(nested(2), { limits: { elements: 256 } }), 256);
  await rejects(read(nested(2), { limits: { elements: 255 } }), /256 vertices.*limit/);
  await rejects(read(nested(7), { limits: { bytes: 2 ** 26 } }), /zip bomb.*limit/);
});

Deno.test("a file may be packed with gzip several times, but not without end", async () => {
  const packed = (times) => times ? gzipSync(packed(times - 1)) : TETRAHEDRON;
  equal(await faceCount(packed(2)), 4);
  equal(await faceCount(zipOf({ "a.off.gz.gz": packed(2) })), 4);
  equal(await faceCount("< a", { resolve: () => packed(2) }), 4);
  await rejects(read(packed(5)), /gzip more than 4 times/);
});
